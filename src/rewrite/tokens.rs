//! How text becomes labels, and labels become text.

use std::any::TypeId;

use crate::{Error, ErrorKind, Label, Rejection, SymbolTable};

/// What one label of a grammar stands for in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenType {
    /// A byte. This is how Pynini compiles grammars unless it is told otherwise.
    ///
    /// Such a grammar may also have *generated* labels, for names in brackets such as `[noun]`. They
    /// are private-use code points. One grammar of a cascade can write them for the next to read.
    Byte,
    /// A Unicode code point.
    Utf8,
    /// A symbol of this table. White space parts the symbols that are read, and one space those
    /// that are written.
    Symbols(SymbolTable),
    /// The label's own number, in decimal, and parted like symbols. A grammar may have any labels.
    Numbers,
}

/// A generated label in a text, where it takes the place of one [`PLACEHOLDER`].
#[derive(Clone, Copy)]
pub(super) struct Marker {
    pub offset: usize,
    pub label: u32,
}

const PLACEHOLDER: u8 = b'?';

/// The label of a token that no arc can read: an unknown symbol, or a byte that is not UTF-8.
pub(super) const UNREADABLE: u32 = u32::MAX;

/// The label that follows the last token of a text. A final weight reads it.
pub(super) const END: u32 = u32::MAX - 1;

impl TokenType {
    /// Code points for `char`, and bytes for every other label type.
    pub(super) fn of<L: Label>() -> Self {
        if TypeId::of::<L>() == TypeId::of::<char>() { Self::Utf8 } else { Self::Byte }
    }

    /// Each token's byte offset and label.
    pub(super) fn split<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = (usize, u32)> + 'a {
        let mut offset = 0;
        std::iter::from_fn(move || {
            loop {
                let (label, length) = self.first_token(&text[offset..])?;
                offset += length;
                if let Some(label) = label {
                    return Some((offset - length, label));
                }
            }
        })
    }

    /// The byte offset of the token at `position`, or the text's length if it has not so many.
    pub(super) fn offset(&self, text: &[u8], position: usize) -> usize {
        match self {
            Self::Byte => position.min(text.len()),
            _ => self.split(text).nth(position).map_or(text.len(), |(offset, _)| offset),
        }
    }

    /// The label and the length of what `text` begins with. White space and ε have no label.
    #[inline(always)]
    pub(super) fn first_token(&self, text: &[u8]) -> Option<(Option<u32>, usize)> {
        let &first = text.first()?;
        Some(match self {
            Self::Utf8 if !first.is_ascii() => match first_char(text) {
                Some(found) => (Some(found.into()), found.len_utf8()),
                None => (Some(UNREADABLE), 1),
            },
            Self::Byte | Self::Utf8 => (Some(first.into()), 1),
            Self::Symbols(_) | Self::Numbers if first.is_ascii_whitespace() => (None, 1),
            Self::Symbols(_) | Self::Numbers => {
                let word = first_word(text);
                let number = match self {
                    Self::Symbols(table) => table.number_of_bytes(word),
                    _ => str::from_utf8(word).ok().and_then(|word| word.parse().ok()),
                };
                let number = number.filter(|&number| number < END - 2);
                (Some(number.unwrap_or(UNREADABLE)).filter(|&number| number != 0), word.len())
            }
        })
    }

    /// The character or symbol that covers `offset`, and where it begins.
    pub(super) fn show(&self, text: &[u8], offset: usize) -> (usize, String) {
        if self.is_spaced() {
            return (offset, String::from_utf8_lossy(first_word(&text[offset..])).into_owned());
        }
        let covering = |start: usize| {
            let found = first_char(&text[start..]).filter(|c| start + c.len_utf8() > offset)?;
            let shown =
                if found.is_control() { found.escape_default().collect() } else { found.into() };
            Some((start, shown))
        };
        let covered = (offset.saturating_sub(3)..=offset).find_map(covering);
        covered.unwrap_or_else(|| (offset, text[offset].describe()))
    }

    /// Whether some text holds this label.
    pub(super) fn has(&self, label: u32) -> bool {
        match self {
            Self::Byte => label <= 0xFF,
            Self::Utf8 => char::from_u32(label).is_some(),
            Self::Symbols(table) => label < END - 2 && table.symbol_bytes(label).is_some(),
            Self::Numbers => label < END - 2,
        }
    }

    /// It [has](Self::has) all labels below this one.
    pub(super) fn first_gap(&self) -> u32 {
        match self {
            Self::Byte => 0x100,
            Self::Utf8 => 0xD800,
            Self::Symbols(_) => 0,
            Self::Numbers => END - 2,
        }
    }

    /// Whether this is a generated label, which no text holds but a grammar may use.
    #[inline]
    pub(super) fn is_marker(&self, label: u32) -> bool {
        let is_private = matches!(label, 0xE000..0xF900) || (0xF_0000..END - 2).contains(&label);
        is_private && !self.has(label)
    }

    /// Whether a grammar may have this label.
    #[inline]
    pub(super) fn allows(&self, label: u32) -> bool {
        self.has(label) || self.is_marker(label)
    }

    /// Whether white space parts the tokens.
    pub(super) fn is_spaced(&self) -> bool {
        matches!(self, Self::Symbols(_) | Self::Numbers)
    }

    /// Appends the text of a label that this type [allows](Self::allows).
    #[inline]
    pub(super) fn write(&self, label: u32, text: &mut Vec<u8>) {
        match self {
            Self::Byte => text.push(label.try_into().unwrap_or(PLACEHOLDER)),
            Self::Utf8 => {
                let written = char::from_u32(label).unwrap_or(char::REPLACEMENT_CHARACTER);
                text.extend_from_slice(written.encode_utf8(&mut [0; 4]).as_bytes());
            }
            Self::Symbols(table) => {
                text.extend_from_slice(table.symbol_bytes(label).unwrap_or(&[PLACEHOLDER]));
                text.push(b' ');
            }
            Self::Numbers => text.extend_from_slice(format!("{label} ").as_bytes()),
        }
    }

    /// Ends the text that was written from `start` on.
    pub(super) fn finish(&self, text: &mut Vec<u8>, start: usize) {
        if self.is_spaced() && text.len() > start {
            text.pop();
        }
    }

    pub(super) fn noun(&self) -> &'static str {
        match self {
            Self::Byte => "a byte",
            Self::Utf8 => "a code point",
            Self::Symbols(_) => "in the symbol table",
            Self::Numbers => "below 4294967292",
        }
    }
}

impl Marker {
    /// The error for a marker in the output of the last of `stages`.
    pub fn refusal(self, stages: usize) -> Error {
        let (stage, found) = (stages - 1, Some(self.name()));
        let rejection =
            Rejection { stage, stages, role: None, offset: self.offset, found, is_output: true };
        Error::from(ErrorKind::Rejected(rejection))
            .with_hint("add a grammar that rewrites or deletes it")
    }

    pub fn name(self) -> String {
        format!("[{}]", self.label)
    }
}

#[inline]
fn first_char(text: &[u8]) -> Option<char> {
    let length = text.first()?.leading_ones().max(1) as usize;
    str::from_utf8(text.get(..length)?).ok()?.chars().next()
}

fn first_word(text: &[u8]) -> &[u8] {
    text.split(u8::is_ascii_whitespace).next().unwrap_or(text)
}
