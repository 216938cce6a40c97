//! Normalizes, splits and matches in one pass, when only the ids are wanted.

use super::WordPiece;
use super::table::Action;
use crate::tokenize::trie::START;

impl WordPiece {
    /// Appends the ids of a text that holds no added token.
    pub(super) fn append_plain(&self, text: &str, ids: &mut Vec<u32>) {
        let (model, bytes) = (&self.model, text.as_bytes());
        let mut at = 0;
        while at < bytes.len() {
            let (start, first) = (at, ids.len());
            let (mut node, mut length) = (START, 0);
            let after_word = loop {
                let Some(&byte) = bytes.get(at) else { break Action::Part };
                let (action, width) = match self.table.ascii(byte) {
                    Some(action) => (action, 1),
                    None => {
                        let character = text[at..].chars().next().unwrap_or_default();
                        (self.row(character).0, character.len_utf8())
                    }
                };
                at += width;
                if let Action::Read(code) = action {
                    (node, length) = (model.words.trie.step(node, code, ids), length + 1);
                } else if action != Action::Skip {
                    break action;
                }
            };
            if after_word == Action::Normalize {
                ids.truncate(first);
                at = memchr::memchr(b' ', &bytes[at..]).map_or(bytes.len(), |space| at + space);
                self.visit_tokens(text, start..at, &mut |token| ids.push(token.id));
                continue;
            }
            model.end_word(node, length, first, ids);
            if let Action::Write(id) = after_word {
                ids.push(id);
            }
        }
    }
}
