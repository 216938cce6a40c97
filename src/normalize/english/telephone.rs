//! Telephone numbers, and the other groups of digits that are read one by one.

use super::numbers::{digits, digits_of};
use super::words::SECOND_BEST;
use crate::grammar::*;

fn pause(separator: impl Into<Expr>) -> Expr {
    cross(separator, ", ")
}

fn in_brackets(group: &Expr) -> Expr {
    delete("(") + group + delete(")")
}

/// Numbers of the North American plan, whose last digits may be spelled as a word.
fn american() -> Expr {
    let separator = one_of("-. ");
    let area = cross("800", "eight hundred") | digits_of(3).weight(SECOND_BEST);
    let local = |separator: &Expr| digits_of(3) + pause(separator) + digits_of(4);
    let bracketed = in_brackets(&area) + pause(separator.optional());
    let national = (bracketed | &area + pause(&separator)) + local(&separator);

    let key = range('A'..='Z') | digit();
    let seven_keys = &key + (text("-").optional() + &key).repeat(6..=8);
    let (letters, gap) = (range('A'..='Z').plus(), cross("-", " "));
    let word = (digits() + &gap).optional() + letters.join(gap);
    let spelled = area + pause("-") + (word & seven_keys);

    let country = cross("+", "plus ").optional() + cross("1", "one") + pause(&separator);
    let mark = pause("-") | cross(" x" | text(" ext") + text(".").optional() + " ", ", extension ");
    let extension = mark + (digits() & digit().repeat(1..=5));
    country.optional() + (national + extension.optional() | spelled)
}

/// A plus sign, and at least eight digits in any groups.
fn international() -> Expr {
    let separator = one_of("-. ");
    let groups = digits().join(pause(&separator));
    let area = pause(separator.optional()) + in_brackets(&digits()) + pause(separator.optional());
    let enough = (one_of("-. ()").repeat(..=2) + digit()).repeat(8..=15);
    cross("+", "plus ") + (((digits() + area).optional() + groups) & enough)
}

pub fn class() -> Expr {
    let social_security = digits_of(3) + pause("-") + digits_of(2) + pause("-") + digits_of(4);
    let card = digits_of(4) + (pause(one_of("- ")) + digits_of(4)).times(3);
    let years = (one_of("12") + one_of("089") + digit().times(2)).join(" ");
    let octet = digits() & digit().repeat(1..=3);
    let internet = &octet + (cross(".", " dot ") + &octet).times(3);
    union([
        american(),
        international().weight(2.0 * SECOND_BEST),
        social_security,
        card - years,
        internet,
    ])
}
