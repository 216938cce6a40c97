//! Times of day, and spans between them.

use super::numbers::{between, one_digit, padded, two_digits};
use super::words::{any_of, period, space, to};
use crate::grammar::*;

const ZONES: &str = "UTC GMT BST CET CEST IST JST EST EDT ET CST CDT CT MST MDT PST PDT PT";

/// Reads capitals that may be written small, and with periods between them. `last` follows those.
fn initials(names: &str, last: &Expr) -> Expr {
    let forms = |separator: &'static str| {
        string_map(names.split(' ').flat_map(move |name| {
            let written = itertools::join(name.chars(), separator);
            [(written.to_lowercase(), name), (written, name)]
        }))
    };
    forms("") | forms(".") + last
}

/// A time, with `last` after any dotted letters that end it.
fn time(last: Expr) -> Expr {
    let spoken = |hours| between(hours) >> (one_digit() | two_digits());
    let hour = spoken(0..=24);
    let sixty = range('0'..='5') + digit();
    let minutes = insert(" ") + (padded("o ") & &sixty);
    let counted = |numbers: Expr, unit: &str| {
        let one = text("0").optional() + "1";
        (&numbers & &one) + insert(format!(" {unit}"))
            | (numbers - one) + insert(format!(" {unit}s"))
    };
    let sixtieths = spoken(0..=59) & sixty;
    let with_seconds = concat([
        counted(hour.clone(), "hour"),
        cross(":", " "),
        counted(sixtieths.clone(), "minute"),
        cross(":", " and "),
        counted(sixtieths, "second"),
    ]);
    let exact = &hour + delete(":") + (&minutes | cross("00", " o'clock")) | &with_seconds;
    let past = delete(one_of(":.")) + (minutes | delete("00"));
    let in_half_day = hour + past.optional() | with_seconds;

    // "et al." is no zone, and "5 pt" is a size.
    let zone = space() + (initials(ZONES, &last) - any_of("et ct pt"));
    let half = |last: &Expr| space() + initials("AM PM", last);
    let after_half = half(&last) | half(&delete(".").optional()) + &zone;
    exact + zone.optional() | in_half_day + after_half
}

pub fn class() -> Expr {
    let from = time(delete(".").optional());
    let bare_hour = between(1..=12) >> (one_digit() | two_digits());
    ((from | bare_hour) + to()).optional() + time(period())
}
