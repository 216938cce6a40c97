//! Finds added tokens, such as `[MASK]`, in a text.

use std::ops::Range;

use super::unicode::is_word_character;
use crate::fst::sort_by;
use crate::tokenize::json::AddedToken;

/// Tokens that are matched as they stand: the leftmost first, and there the longest.
pub(super) struct AddedTokens {
    /// Sorted by content.
    tokens: Vec<AddedToken>,
    /// The distinct first bytes, sorted.
    initials: Vec<u8>,
}

impl AddedTokens {
    pub fn new(mut tokens: Vec<AddedToken>) -> Self {
        tokens.retain(|token| !token.content.is_empty());
        sort_by(&mut tokens, &|a, b| a.content.cmp(&b.content));
        tokens.dedup_by(|a, b| a.content == b.content);
        let mut initials = Vec::from_iter(tokens.iter().map(|token| token.content.as_bytes()[0]));
        initials.dedup();
        Self { tokens, initials }
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    /// Calls `visit` with each stretch of `text` in order, and with its id if it is an added token.
    #[inline]
    pub fn split(&self, text: &str, mut visit: impl FnMut(Range<usize>, Option<u32>)) {
        let (mut done, mut from) = (0, 0);
        while let Some((start, token)) = self.find(text.as_bytes(), from) {
            let (before, after) = (&text[..start], &text[start + token.content.len()..]);
            if token.is_single_word
                && (before.ends_with(is_word_character) || after.starts_with(is_word_character))
            {
                from = start + 1;
                continue;
            }
            let start =
                if token.strips[0] { done + before[done..].trim_end().len() } else { start };
            from = text.len() - if token.strips[1] { after.trim_start() } else { after }.len();
            visit(done..start, None);
            visit(start..from, Some(token.id));
            done = from;
        }
        visit(done..text.len(), None);
    }

    fn find(&self, text: &[u8], mut from: usize) -> Option<(usize, &AddedToken)> {
        loop {
            let rest = &text[from..];
            from += match self.initials[..] {
                [] => None,
                [only] => memchr::memchr(only, rest),
                [first, second] => memchr::memchr2(first, second, rest),
                _ => rest.iter().position(|byte| self.initials.binary_search(byte).is_ok()),
            }?;
            if let Some(token) = self.longest_prefix(&text[from..]) {
                return Some((from, token));
            }
            from += 1;
        }
    }

    fn longest_prefix(&self, text: &[u8]) -> Option<&AddedToken> {
        let (mut candidates, mut longest) = (&self.tokens[..], None);
        for (depth, byte) in text.iter().enumerate() {
            let byte_of = |token: &AddedToken| token.content.as_bytes().get(depth).copied();
            candidates = &candidates[candidates.partition_point(|t| byte_of(t) < Some(*byte))..];
            candidates = &candidates[..candidates.partition_point(|t| byte_of(t) == Some(*byte))];
            let Some(shortest) = candidates.first() else { break };
            if shortest.content.len() == depth + 1 {
                longest = Some(shortest);
            }
        }
        longest
    }
}
