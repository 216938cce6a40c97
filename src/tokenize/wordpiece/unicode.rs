//! Classes of characters, as version 1.0 of Hugging Face's `tokenizers` has them.
//!
//! It mixes versions of Unicode, and equal ids need the same mix. Controls and marks are those of
//! `unicode_categories`. Punctuation and letter case are newer, so their additions are listed here.

use unicode_categories::UnicodeCategories;

/// The blocks of CJK ideographs. The first 256 characters of extension E are not counted.
#[inline]
pub(super) fn is_ideograph(character: char) -> bool {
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

#[rustfmt::skip]
pub(super) fn is_punctuation(character: char) -> bool {
    match u32::from(character) {
        0x166D | 0x111C9 => false,
        0x61D | 0x9FD | 0xA76 | 0xC77 | 0xC84 | 0x1B4E..=0x1B4F | 0x1B7D..=0x1B7F
        | 0x2E43..=0x2E4F | 0x2E52..=0x2E5D | 0x10D6E | 0x10EAD | 0x10F55..=0x10F59
        | 0x10F86..=0x10F89 | 0x113D4..=0x113D5 | 0x113D7..=0x113D8 | 0x1144B..=0x1144F
        | 0x1145A..=0x1145B | 0x1145D | 0x11660..=0x1166C | 0x116B9 | 0x1183B | 0x11944..=0x11946
        | 0x119E2 | 0x11A3F..=0x11A46 | 0x11A9A..=0x11A9C | 0x11A9E..=0x11AA2 | 0x11B00..=0x11B09
        | 0x11BE1 | 0x11C41..=0x11C45 | 0x11C70..=0x11C71 | 0x11EF7..=0x11EF8 | 0x11F43..=0x11F4F
        | 0x11FFF | 0x12FF1..=0x12FF2 | 0x16D6D..=0x16D6F | 0x16E97..=0x16E9A | 0x16FE2 | 0x1E5FF
        | 0x1E95E..=0x1E95F => true,
        _ => character.is_punctuation(),
    }
}

/// Orders the marks on one letter. Those that are new in Unicode 18 keep their places.
#[rustfmt::skip]
pub(super) fn combining_class(character: char) -> u8 {
    match u32::from(character) {
        0x5C8..=0x5C9 | 0x1ADE..=0x1ADF | 0x1AEC..=0x1AF0 | 0x10ECB..=0x10ECF | 0x10EF0..=0x10EF9
        | 0x1D127..=0x1D128 | 0x1D250..=0x1D252 | 0x1D25B..=0x1D25C | 0x1D25F
        | 0x1D280..=0x1D281 => 0,
        _ => unicode_normalization::char::canonical_combining_class(character),
    }
}

/// Calls `part` with each character of the lower case. The pairs listed are those that the oldest
/// supported Rust does not know.
pub(super) fn lowercase(character: char, part: impl FnMut(char)) {
    let point = u32::from(character);
    let newer = match point {
        0xA7DD => Some(0x277),
        0xA7E2 => Some(0x27C),
        0xAB6C..=0xAB6D => Some(point - 0x21),
        0x16EA0..=0x16EB8 => Some(point + 0x1B),
        0xA7CE | 0xA7D2 | 0xA7D4 | 0x1DF40 | 0x1DF48 | 0x1DF4A | 0x1DF4D | 0x1DF51 => {
            Some(point + 1)
        }
        0x1DF68..=0x1DF6E | 0x1DF72..=0x1DF7E => Some(point | 1),
        _ => None,
    };
    newer.and_then(char::from_u32).unwrap_or(character).to_lowercase().for_each(part);
}

/// Whether `character` keeps an added token beside it from being a word of its own.
pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphabetic()
        || character.is_mark()
        || character.is_number_decimal_digit()
        || character.is_punctuation_connector()
        || matches!(character, '\u{200C}' | '\u{200D}')
}
