//! Turns readings of single tokens into a grammar for any line.

use super::Normalizer;
use crate::Result;
use crate::grammar::{Expr, byte, cascade, digit, nothing, range, text, union};

// A token is cheaper than a word, and both are dearer than what parts them, so the best path has
// the fewest pieces. The costs inside classes only settle what these leave equal.
const TOKEN: f32 = 900.0;
const WORD: f32 = 1000.0;
const SPACE: f32 = 100.0;
const PUNCTUATION: f32 = 200.0;
/// Two hyphens are cheaper than one, so the second is never a minus sign.
const DASH: f32 = 150.0;
/// Leaving out `$` or `£` is dearer than one more word, or `$5 miles` would be a distance.
const SYMBOL: f32 = 1200.0;

/// A normalizer in the making: named classes, each of which reads one kind of token.
///
/// A token may span words, as `5 kg` does, but never begins or ends inside one. The line is cut
/// into as few pieces as can be, so a longer token beats a shorter one. Where two classes read the
/// same text the cheaper reading wins. The English classes cost from 1 to 30, so a class without
/// costs beats them. Keep costs below 100, at which the text is better left as it is.
///
/// What no class reads is copied, in any script, and even if it is not UTF-8.
///
/// ```
/// use lazyfst::grammar::*;
/// use lazyfst::normalize::Classes;
///
/// let chat = Classes::new().with("slang", string_map([("u", "you"), ("gr8", "great")])).build()?;
/// assert_eq!(chat.normalize("u look gr8, Sue")?, "you look great, Sue");
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Classes(Vec<(String, Expr)>);

impl Classes {
    /// No classes, so all text is copied.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a class, or replaces the one that has this name.
    ///
    /// To add to a class and keep its readings, give the new ones a name of their own.
    pub fn with(self, name: &str, reading: impl Into<Expr>) -> Self {
        let mut classes = self.without(name);
        classes.0.push((name.into(), reading.into()));
        classes
    }

    /// Drops the class that has this name, if there is one.
    pub fn without(mut self, name: &str) -> Self {
        self.0.retain(|(known, _)| known != name);
        self
    }

    /// The class that has this name, to try out or to build on.
    pub fn get(&self, name: &str) -> Option<&Expr> {
        self.iter().find(|(known, _)| *known == name).map(|(_, reading)| reading)
    }

    /// Each class with its name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Expr)> {
        self.0.iter().map(|(name, reading)| (name.as_str(), reading))
    }

    /// The grammar for a whole line, as one expression.
    pub fn line(&self) -> Expr {
        let token = self.iter().fold(nothing(), |all, (_, reading)| all | reading);
        let word = (word_letter() | digit()).plus();
        let marks = [1..=0x1F, b'!'..=b'#', b'%'..=b'/', b':'..=b'@', b'['..=b'`', b'{'..=0x7F];
        let gap = union([
            text(" ").weight(SPACE),
            text("--").weight(DASH),
            union(marks.map(byte)).weight(PUNCTUATION),
            ("$" | byte(0x80..=u8::MAX)).weight(SYMBOL),
        ]);
        let pieces = (token.weight(TOKEN) | word.weight(WORD)).join(gap.plus());
        gap.star() + (pieces + gap.star()).optional()
    }

    /// Compiles the grammar for a whole line.
    ///
    /// # Errors
    /// The first error in any class.
    pub fn build(&self) -> Result<Normalizer> {
        cascade([self.line()]).map(Normalizer)
    }
}

/// A letter of the alphabets that part their words with spaces. Next to Chinese, say, a token needs
/// none.
pub(super) fn word_letter() -> Expr {
    union(['A'..='Z', 'a'..='z', 'À'..='Ö', 'Ø'..='ö', 'ø'..='ԯ', 'Ḁ'..='ῼ'].map(range)).optimize()
}

/// A reading that gives way where its last word can begin another token, as in `size/5 kg`.
pub(super) fn reluctant(reading: Expr) -> Expr {
    reading.weight(PUNCTUATION - SPACE / 2.0)
}

/// A word that a token takes in only as its context. It costs what it would outside the token, so
/// that it stays free to be part of another.
pub(super) fn neighbor(word: impl Into<Expr>) -> Expr {
    word.into().weight(WORD)
}
