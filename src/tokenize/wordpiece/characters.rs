//! What BERT does with each character: cleaning, accent stripping, lower-casing and splitting.

use unicode_categories::UnicodeCategories;
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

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
            let class = if self.strips_accents { canonical_combining_class(piece) } else { 0 };
            match self.strips_accents && piece.is_mark_nonspacing() {
                true if class == 0 => part(None, 0),
                true => {}
                false if self.lowercases => piece.to_lowercase().for_each(|c| part(Some(c), class)),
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
            _ if character.is_punctuation() => Class::Alone,
            _ => Class::Letter,
        }
    }
}

/// The blocks of CJK ideographs as Hugging Face lists them, which is without the first 256
/// characters of extension E.
#[inline]
fn is_ideograph(character: char) -> bool {
    matches!(
        u32::from(character),
        0x3400..=0x4DBF
            | 0x4E00..=0x9FFF
            | 0xF900..=0xFAFF
            | 0x20000..=0x2A6DF
            | 0x2A700..=0x2B81F
            | 0x2B920..=0x2CEAF
            | 0x2F800..=0x2FA1F
    )
}

/// Whether `\w` of a regular expression matches `character`.
pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphabetic()
        || unicode_normalization::char::is_combining_mark(character)
        || character.is_number_decimal_digit()
        || character.is_punctuation_connector()
        || matches!(character, '\u{200C}' | '\u{200D}')
}
