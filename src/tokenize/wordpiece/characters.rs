//! What BERT does with each character: cleaning, accent stripping, lower-casing and splitting.

use unicode_categories::UnicodeCategories;
use unicode_normalization::char::decompose_canonical;

use super::unicode::{combining_class, is_ideograph, is_punctuation, lowercase};

/// The switches of BERT's normalizer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Normalizer {
    pub cleans: bool,
    pub splits_cjk: bool,
    pub strips_accents: bool,
    pub lowercases: bool,
}

/// What a character of the normalized text does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// It is part of a word.
    Letter,
    /// It parts words.
    Space,
    /// It is a word of its own.
    Alone,
}

impl Normalizer {
    /// Calls `part` with each character that `character` becomes, and its combining class. `None`
    /// is a stripped mark that other marks may not be moved across.
    pub fn expand(&self, character: char, mut part: impl FnMut(Option<char>, u8)) {
        let character = match character {
            _ if !self.cleans => character,
            '\t' | '\n' | '\r' => ' ',
            _ if character == char::REPLACEMENT_CHARACTER || character.is_other() => return,
            _ if character.is_whitespace() => ' ',
            _ => character,
        };
        let mut finish = |piece: char| {
            let class = if self.strips_accents { combining_class(piece) } else { 0 };
            match self.strips_accents && piece.is_mark_nonspacing() {
                true if class == 0 => part(None, 0),
                true => {}
                false if self.lowercases => lowercase(piece, |lower| part(Some(lower), class)),
                false => part(Some(piece), class),
            }
        };
        if self.strips_accents { decompose_canonical(character, finish) } else { finish(character) }
    }

    /// Whether the normalizer puts spaces around `character`.
    #[inline]
    pub fn spaces_out(&self, character: char) -> bool {
        self.splits_cjk && is_ideograph(character)
    }

    #[inline]
    pub fn class(&self, character: char) -> Class {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' => Class::Letter,
            _ if character.is_ascii_punctuation() || self.spaces_out(character) => Class::Alone,
            _ if character.is_whitespace() => Class::Space,
            _ if is_punctuation(character) => Class::Alone,
            _ => Class::Letter,
        }
    }
}
