//! Normalizes, splits and matches in one pass, when only the ids are wanted.

use unicode_normalization::char::decompose_canonical;

use super::WordPiece;
use super::table::Action;
use crate::tokenize::trie::START;

impl WordPiece {
    /// Appends the ids of a text that holds no added token.
    pub(super) fn append_plain(&self, text: &str, ids: &mut Vec<u32>) {
        let mut at = 0;
        while at < text.len() {
            at = match self.action_at(text, at) {
                (Action::Part | Action::Skip, next) => next,
                (Action::Write(id), next) => {
                    ids.push(id);
                    next
                }
                _ => match self.append_whole_word(text, at, ids) {
                    Some(next) => next,
                    None => self.append_word(text, at, ids),
                },
            };
        }
    }

    /// What to do with the character at `at`, and where the next one begins. The end parts words.
    #[inline(always)]
    fn action_at(&self, text: &str, at: usize) -> (Action, usize) {
        let Some(&byte) = text.as_bytes().get(at) else { return (Action::Part, at) };
        if let Some(action) = self.table.ascii(byte) {
            return (action, at + 1);
        }
        let character = text[at..].chars().next().unwrap_or_default();
        (self.row(character).0, at + character.len_utf8())
    }

    /// [`append_word`](Self::append_word) for a short ASCII word that is one token.
    #[inline]
    fn append_whole_word(&self, text: &str, start: usize, ids: &mut Vec<u32>) -> Option<usize> {
        let (length, id) = self.whole_words.find(text.as_bytes(), start)?;
        let (action, next) = self.action_at(text, start + length);
        match action {
            Action::Part => ids.push(id),
            Action::Write(mark) => ids.extend([id, mark]),
            _ => return None,
        }
        Some(next)
    }

    /// Appends the ids of the word at `start` and of what ends it, and tells where to go on.
    fn append_word(&self, text: &str, start: usize, ids: &mut Vec<u32>) -> usize {
        let (first, mut at) = (ids.len(), start);
        let (mut node, mut length) = (START, 0);
        let after_word = loop {
            let action;
            (action, at) = self.action_at(text, at);
            if let Action::Read(code) = action {
                (node, length) = (self.model.words.trie.step(node, code, ids), length + 1);
            } else if action == Action::Normalize
                && let Some(syllable @ '가'..='힣') = text[..at].chars().next_back()
            {
                // Stripping accents takes each Hangul syllable apart, into plain letters. Korean
                // text is spared the slower way.
                decompose_canonical(syllable, |letter| {
                    if let (Action::Read(code), _) = self.row(letter) {
                        (node, length) = (self.model.words.trie.step(node, code, ids), length + 1);
                    }
                });
            } else if action != Action::Skip {
                break action;
            }
        };
        if after_word == Action::Normalize {
            ids.truncate(first);
            let end = text[at..].find(' ').map_or(text.len(), |space| at + space);
            self.visit_tokens(text, start..end, &mut |token| ids.push(token.id));
            return end;
        }
        self.model.end_word(node, length, first, ids);
        if let Action::Write(id) = after_word {
            ids.push(id);
        }
        at
    }
}
