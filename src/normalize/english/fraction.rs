//! `3/4`, `1 1/2`, `⅔`.

use super::numbers::{sign, small};
use super::ordinal::{ordinal_name, suffix};
use super::shared;
use super::words::SECOND_BEST;
use crate::grammar::*;

const GLYPHS: &str =
    "½1/2 ⅓1/3 ⅔2/3 ¼1/4 ¾3/4 ⅕1/5 ⅖2/5 ⅗3/5 ⅘4/5 ⅙1/6 ⅚5/6 ⅐1/7 ⅛1/8 ⅜3/8 ⅝5/8 ⅞7/8 ⅑1/9";

/// A numerator and a denominator.
fn slashed() -> Expr {
    shared!({
        let slash = cross(one_of("/⁄") | " / ", " ");
        let nth = (small() - one_of("0124")) >> ordinal_name();
        let one =
            cross("1", "one") + &slash + (string_map([("2", "half"), ("4", "quarter")]) | &nth);
        let parts = string_map([("2", "halves"), ("4", "quarters")]) | nth + insert("s");
        let over = string_map([("0", "over zero"), ("1", "over one")]);
        one | (small() - "1") + &slash + parts | small() + slash + over
    })
}

fn glyph() -> Expr {
    shared!({
        let parted = GLYPHS.split(' ').map(|entry| entry.split_at(entry.len() - "1/2".len()));
        string_map(parted) >> slashed()
    })
}

/// A fraction without a whole part.
pub fn simple() -> Expr {
    slashed() | glyph()
}

/// A whole number and a fraction.
pub fn mixed() -> Expr {
    let spaced =
        string_map([("1/2", "a half"), ("1/4", "a quarter")]) | slashed().weight(SECOND_BEST);
    let glyphs = string_map([("½", "a half"), ("¼", "a quarter")]) | glyph().weight(SECOND_BEST);
    small() + insert(" and ") + (delete(" ") + spaced | delete(" ").optional() + glyphs)
}

pub fn class() -> Expr {
    sign() + (simple() | mixed()) + delete(suffix() + text("s").optional()).optional()
}
