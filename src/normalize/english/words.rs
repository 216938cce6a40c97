//! Word lists, and the pieces of plain text that many classes need.

use super::shared;
use crate::grammar::*;
use crate::normalize::classes::neighbor;

/// A cost that settles a choice inside one class, and is too small to change the classes' order.
pub const SECOND_BEST: f32 = 0.125;

/// The columns of each row of a word list.
pub fn rows(list: &str) -> impl Iterator<Item = Vec<&str>> {
    list.lines().map(|row| row.split('\t').collect())
}

/// Reads a list whose rows are a spoken form, and then the ways to write it.
pub fn spoken(list: &str) -> Expr {
    string_map(rows(list).flat_map(|row| (1..row.len()).map(move |at| (row[at], row[0]))))
}

/// Copies any one of some words, which are parted by spaces.
pub fn any_of(words: &str) -> Expr {
    string_map(words.split_whitespace())
}

/// Writes one space, whether or not the text has one.
pub fn space() -> Expr {
    " " | insert(" ")
}

/// Reads a sign as a word, with a space on both sides of it or on neither.
pub fn infix(sign: impl Into<Expr>, word: &str) -> Expr {
    let sign = sign.into();
    cross(&sign | " " + &sign + " ", format!(" {word} "))
}

/// The dash of a range.
pub fn to() -> Expr {
    infix(one_of("-–") | "--", "to")
}

pub fn ascii_letter() -> Expr {
    shared!(range('a'..='z') | range('A'..='Z'))
}

pub fn lower_word() -> Expr {
    shared!(range('a'..='z').plus())
}

pub fn capitalized_word() -> Expr {
    shared!(range('A'..='Z') + ascii_letter().plus())
}

/// What may follow an abbreviation. Its period goes where the sentence plainly goes on, and
/// elsewhere it is left in the text, as it may end the sentence too.
pub fn period() -> Expr {
    shared!({
        let weekday = any_of("Mon Tues Wednes Thurs Fri Satur Sun") + "day";
        let goes_on = one_of(",;:?!.)") | " " + neighbor(lower_word() | weekday);
        (delete(".") + goes_on).optional()
    })
}

/// Changes how a reading ends: by `irregular` where that fits, and else by adding `regular`.
pub fn ending(irregular: Expr, regular: &str) -> Expr {
    let stem = (range('a'..='z') | " ").star();
    (&stem + irregular).or_else(stem + insert(regular)).optimize()
}
