//! The vocabulary, compiled for one normalizer.

use hashbrown::HashMap;

use super::characters::{Class, Normalizer};
use super::table::{Action, Row};
use crate::Result;
use crate::tokenize::MaxMatch;
use crate::tokenize::trie::Node;

/// What turns the words of a normalized text into tokens.
pub(super) struct Model {
    pub normalizer: Normalizer,
    /// The tokens that can be part of a word of letters.
    pub words: MaxMatch<char>,
    /// The tokens of the characters that are a word of their own.
    pub alone: HashMap<char, u32>,
    pub unknown: u32,
    pub longest_word: usize,
}

impl Model {
    pub fn new<'a>(
        tokens: impl Iterator<Item = (u32, &'a str)> + Clone,
        prefix: &str,
        normalizer: Normalizer,
        unknown: u32,
        longest_word: usize,
    ) -> Result<Self> {
        let is_word = |text: &str| {
            let is_letter = |character| normalizer.class(character) == Class::Letter;
            !text.is_empty() && text.chars().all(is_letter)
        };
        let mut alone = HashMap::new();
        let first = tokens.clone().filter_map(|(id, token)| {
            if is_word(token) {
                return Some((id, token.chars()));
            }
            let single = token.parse().ok().filter(|&c| normalizer.class(c) == Class::Alone);
            alone.extend(single.map(|character| (character, id)));
            None
        });
        let later = tokens.filter_map(|(id, token)| {
            // Most tokens differ from the prefix at once, which spares a call to compare.
            let may_match = prefix.bytes().next().is_none_or(|byte| token.as_bytes()[0] == byte);
            let rest = may_match.then(|| token.strip_prefix(prefix))??;
            is_word(rest).then(|| (id, rest.chars()))
        });
        let words = MaxMatch::with_continuations(first, later)?;
        Ok(Self { normalizer, words, alone, unknown, longest_word })
    }

    /// What to do with a character of the original text.
    #[cold]
    pub fn row(&self, character: char) -> Row {
        let mut row = (Action::Skip, character);
        self.normalizer.expand(character, |part, class| {
            row = match part {
                None => row,
                Some(part) if class == 0 && row.0 == Action::Skip => (self.action(part), part),
                Some(_) => (Action::Normalize, character),
            }
        });
        row
    }

    /// What to do with a character of the normalized text.
    pub fn action(&self, normal: char) -> Action {
        match self.normalizer.class(normal) {
            Class::Letter => Action::Read(self.words.code(normal)),
            Class::Space => Action::Part,
            Class::Alone => {
                let token = self.alone.get(&normal).filter(|_| self.longest_word > 0);
                Action::Write(token.copied().unwrap_or(self.unknown))
            }
        }
    }

    /// Ends a word of `length` characters that led to `node`, and whose tokens begin at `ids[first]`.
    /// Tells whether it is known.
    #[inline]
    pub fn end_word(&self, node: Node, length: usize, first: usize, ids: &mut Vec<u32>) -> bool {
        let is_known = length <= self.longest_word && self.words.trie.finish(node, ids);
        if !is_known {
            ids.truncate(first);
            ids.push(self.unknown);
        }
        is_known
    }
}
