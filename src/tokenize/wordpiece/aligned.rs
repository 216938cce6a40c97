//! Tokenizes in separate passes, and keeps track of where each character came from.

use std::ops::Range;

use super::table::Action;
use super::{Token, WordPiece};
use crate::fst::sort_by_key;
use crate::tokenize::trie::START;

/// A normalized text.
#[derive(Default)]
pub(super) struct Aligned {
    pub text: String,
    /// For each of its bytes, where the original character begins.
    origins: Vec<usize>,
    /// Marks that wait to be put in canonical order: their combining class, and their origin.
    marks: Vec<(u8, char, usize)>,
}

impl Aligned {
    #[inline]
    fn push(&mut self, character: char, origin: usize) {
        self.text.push(character);
        self.origins.resize(self.text.len(), origin);
    }

    #[inline]
    fn settle_marks(&mut self) {
        if !self.marks.is_empty() {
            let mut marks = std::mem::take(&mut self.marks);
            sort_by_key(&mut marks, |&(class, ..)| u32::from(class));
            marks.into_iter().for_each(|(_, mark, origin)| self.push(mark, origin));
        }
    }

    /// The part of `original` that a part of the normalized text came from.
    fn source(&self, original: &str, part: Range<usize>) -> Range<usize> {
        let origins = self.origins[part].iter().copied();
        let (first, last) = origins.fold((usize::MAX, 0), |(a, b), at| (a.min(at), b.max(at)));
        first..last + original[last..].chars().next().map_or(0, char::len_utf8)
    }
}

impl WordPiece {
    pub(super) fn normalized(&self, text: &str, part: Range<usize>) -> Aligned {
        let normalizer = &self.model.normalizer;
        let mut aligned = Aligned::default();
        aligned.text.reserve(3 * part.len());
        aligned.origins.reserve(3 * part.len());
        for (at, character) in text[part.clone()].char_indices() {
            let origin = part.start + at;
            match self.row(character) {
                (Action::Skip | Action::Normalize, _) => {
                    normalizer.expand(character, |piece, class| {
                        if class == 0 {
                            aligned.settle_marks();
                            piece.into_iter().for_each(|piece| aligned.push(piece, origin));
                        } else {
                            aligned.marks.extend(piece.map(|mark| (class, mark, origin)));
                        }
                    });
                }
                (_, normal) => {
                    aligned.settle_marks();
                    let space = normalizer.spaces_out(character).then_some(' ');
                    for piece in [space, Some(normal), space].into_iter().flatten() {
                        aligned.push(piece, origin);
                    }
                }
            }
        }
        aligned.settle_marks();
        aligned
    }

    /// Visits the tokens of a part of `text` that holds no unnormalized added token.
    pub(super) fn visit_tokens(
        &self,
        text: &str,
        part: Range<usize>,
        visit: &mut dyn FnMut(Token),
    ) {
        let aligned = self.normalized(text, part);
        let mut visit = |id, part| visit(Token { id, offsets: aligned.source(text, part) });
        self.added_after.split(&aligned.text, |part, added| match added {
            Some(id) => visit(id, part),
            None => self.visit_words(&aligned.text, part, &mut visit),
        });
    }

    /// Visits each token of a part of a normalized text, with its place in that text.
    fn visit_words(
        &self,
        text: &str,
        part: Range<usize>,
        mut visit: impl FnMut(u32, Range<usize>),
    ) {
        let (mut node, mut length, mut start, mut ids) = (START, 0, part.start, Vec::new());
        let characters = text[part.clone()].char_indices().map(|(at, c)| (part.start + at, c));
        for (at, character) in characters.chain([(part.end, ' ')]) {
            let action = match self.row(character) {
                (Action::Skip | Action::Normalize, _) => self.model.action(character),
                (action, normal) if normal == character => action,
                _ => self.model.action(character),
            };
            if let Action::Read(code) = action {
                (node, length) = (self.model.words.trie.step(node, code, &mut ids), length + 1);
                continue;
            }
            if self.model.end_word(node, length, 0, &mut ids) {
                let mut prefix = 0;
                for &id in &ids {
                    let end = start + self.vocabulary.get(id).map_or(0, str::len) - prefix;
                    visit(id, start..end);
                    (start, prefix) = (end, self.prefix_length);
                }
            } else {
                visit(self.model.unknown, start..at);
            }
            ids.clear();
            (node, length, start) = (START, 0, at + character.len_utf8());
            if let Action::Write(id) = action {
                visit(id, at..start);
            }
        }
    }
}
