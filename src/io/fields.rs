//! The fields of a line in OpenFst's text formats.

use smallvec::SmallVec;

use super::labels::HIGHEST_NUMBER;
use crate::{Error, Result};

/// The characters that part fields. A run of them counts as one.
#[derive(Clone, Debug)]
pub(super) struct Separators(Vec<char>);

impl Default for Separators {
    fn default() -> Self {
        Self(vec!['\t', ' '])
    }
}

impl Separators {
    /// No characters at all mean the default.
    pub fn new(characters: &str) -> Self {
        if characters.is_empty() { Self::default() } else { Self(characters.chars().collect()) }
    }

    /// The one that is written.
    pub fn first(&self) -> char {
        self.0[0]
    }

    #[inline]
    pub fn split<'a>(&self, line: &'a str) -> SmallVec<[&'a str; 6]> {
        line.split(|character| self.0.contains(&character))
            .filter(|field| !field.is_empty())
            .collect()
    }
}

/// A state or a label in decimal.
#[inline]
pub(super) fn parse_number(field: &str, what: &str) -> Result<u32> {
    let number = field.trim_ascii().parse().ok().filter(|&number| number <= HIGHEST_NUMBER);
    number.ok_or_else(|| not_a_number(field, what))
}

#[cold]
fn not_a_number(field: &str, what: &str) -> Error {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let fault = match field.strip_prefix('-') {
        Some(rest) if is_digits(rest) => "is negative".into(),
        None if is_digits(field) => format!("is too large: the highest is {HIGHEST_NUMBER}"),
        _ => "is not a whole number".into(),
    };
    Error::malformed(format!("the {what} {} {fault}", excerpt(field)))
}

/// Quotes a field for a message, and cuts a long one short.
pub(super) fn excerpt(field: &str) -> String {
    const SHOWN: usize = 60;
    match field.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{:?}…", &field[..end]),
        None => format!("{field:?}"),
    }
}
