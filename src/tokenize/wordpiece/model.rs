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
        tokens: impl Iterator<Item = (u32, &'a str)>,
        prefix: &str,
        normalizer: Normalizer,
        unknown: u32,
        longest_word: usize,
    ) -> Result<Self> {
        let is_word = |text: &str| {
            !text.is_empty() && text.chars().all(|c| normalizer.class(c) == Class::Letter)
        };
        let (mut first, mut later, mut alone) = (Vec::new(), Vec::new(), HashMap::new());
        for (id, token) in tokens {
            if let Some(rest) = token.strip_prefix(prefix).filter(|rest| is_word(rest)) {
                later.push((id, rest.chars()));
            }
            if is_word(token) {
                first.push((id, token.chars()));
            } else if let Ok(character) = token.parse() {
                alone.insert(character, id);
            }
        }
        alone.retain(|&character, _| normalizer.class(character) == Class::Alone);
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
