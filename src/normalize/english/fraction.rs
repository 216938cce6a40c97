//! `3/4`, `1 1/2`, `⅔`.

use super::numbers::{sign, small};
use super::ordinal::{ordinal_name, suffix};
use super::shared;
use super::words::SECOND_BEST;
use crate::grammar::*;

const GLYPHS: &str =
    "½1/2 ⅓1/3 ⅔2/3 ¼1/4 ¾3/4 ⅕1/5 ⅖2/5 ⅗3/5 ⅘4/5 ⅙1/6 ⅚5/6 ⅐1/7 ⅛1/8 ⅜3/8 ⅝5/8 ⅞7/8 ⅑1/9";

/// The slash and the denominator, after a numerator of one or of more.
fn denominator(is_plural: bool) -> Expr {
    let nth = shared!((small() - one_of("0124")) >> ordinal_name());
    let parts = if is_plural {
        string_map([("2", "halves"), ("4", "quarters")]) | nth + insert("s")
    } else {
        string_map([("2", "half"), ("4", "quarter")]) | nth
    };
    cross(one_of("/⁄") | " / ", " ") + (parts | string_map([("0", "over zero"), ("1", "over one")]))
}

/// What makes a fraction of a number other than 1.
pub fn parts() -> Expr {
    denominator(true).weight(SECOND_BEST)
}

/// `1/3`.
pub fn one_part() -> Expr {
    cross("1", "one") + denominator(false)
}

fn slashed() -> Expr {
    one_part() | small() + parts()
}

pub fn glyph() -> Expr {
    shared!({
        let parted = GLYPHS.split(' ').map(|entry| entry.split_at(entry.len() - "1/2".len()));
        string_map(parted) >> slashed()
    })
}

/// The fraction that follows a whole number.
pub fn remainder() -> Expr {
    let spaced =
        string_map([("1/2", "a half"), ("1/4", "a quarter")]) | slashed().weight(SECOND_BEST);
    let glyphs = string_map([("½", "a half"), ("¼", "a quarter")]) | glyph().weight(SECOND_BEST);
    insert(" and ") + (delete(one_of(" -")) + spaced | delete(" ").optional() + glyphs)
}

pub fn class() -> Expr {
    let fraction = one_part() | glyph() | small() + (parts() | remainder());
    sign() + fraction + delete(suffix() + text("s").optional()).optional()
}
