//! Two numbers with a dash between them.

use super::date::{decade, year};
use super::decimal::small_quantity;
use super::numbers::{padded, up_to};
use super::words::{SECOND_BEST, any_of, infix, lower_word, space, to};
use crate::grammar::*;
use crate::normalize::classes::neighbor;

pub fn class() -> Expr {
    let years = (year() | decade()) + to() + (year() | decade() | padded("oh "));
    let season = (year() & any_of("19 20") + digit().times(2)) + cross("/", " to ") + padded("oh ");

    let end = small_quantity() - (digit().repeat(5..) + any().star());
    let span = &end + to() + &end;
    let pages = cross("pp" + text(".").optional(), "pages") + space();
    let cue = neighbor(any_of("pages Pages ages aged lines chapters verses")) + " " | pages;
    let surely_a_range = union([
        cue + &span,
        span + (" " | text("-")) + neighbor(lower_word()),
        &end + infix("–", "to") + &end,
    ]);
    // Alone it may as well be a score or a code, so the dash stays, and spaces keep `20-5` from
    // sounding like 25.
    let pair = up_to(4) + cross("-", " - ") + up_to(4);
    let years_before_word = &years + " " + neighbor(lower_word());
    years
        | years_before_word
        | season
        | surely_a_range.weight(SECOND_BEST)
        | pair.weight(SECOND_BEST)
}
