//! Two numbers with a dash between them.

use super::date::{decade, recent_year, year};
use super::decimal::small_quantity;
use super::numbers::padded;
use super::ordinal;
use super::words::{SECOND_BEST, any_of, infix, lower_word, space, to};
use crate::grammar::*;
use crate::normalize::classes::neighbor;

pub fn class() -> Expr {
    let then_word = one_of(" -") + neighbor(lower_word());
    let period = year() | decade();
    let years = &period + to() + (period | padded("oh ")) + then_word.optional();
    let season = (year() & recent_year()) + cross("/", " to ") + padded("oh ");

    let end = small_quantity() - (digit().repeat(5..) + (digit() | one_of(".,")).star());
    let pages = cross("pp" + text(".").optional(), "pages") + space();
    let cue = neighbor(any_of("pages Pages ages aged lines chapters verses")) + " " | pages;
    let rest = union([
        to() + &end + then_word,
        infix(any_of("– --"), "to") + &end,
        // Alone it may as well be a score or a code, so the dash stays, and spaces keep `20-5`
        // from sounding like 25.
        cross("-", " - ") + &end,
    ]);
    let rank = ordinal::class() & digit().repeat(1..=2) + ordinal::suffix();
    years
        | season
        | &rank + to() + &rank
        | (cue + &end + to() + &end | end + rest).weight(SECOND_BEST)
}
