//! Street addresses in the United States.

use super::numbers::{digits_of, padded, two_digits, unit, up_to};
use super::ordinal;
use super::words::{SECOND_BEST, capitalized_word, period, rows, spoken};
use crate::grammar::*;
use crate::normalize::classes::neighbor;

const STREETS: &str = include_str!("words/streets.tsv");

fn house_number() -> Expr {
    let in_pairs =
        (unit() | two_digits()) + (insert(" ") + padded("zero ") | cross("00", " hundred"));
    let plain = up_to(4) & (digit().repeat(1..=2) | digit() + "000");
    plain | in_pairs.weight(SECOND_BEST) | digits_of(5)
}

fn direction() -> Expr {
    let main = [("N", "North"), ("S", "South"), ("E", "East"), ("W", "West")];
    let between =
        [("NE", "Northeast"), ("NW", "Northwest"), ("SE", "Southeast"), ("SW", "Southwest")];
    string_map(main.into_iter().chain(between))
}

pub fn class() -> Expr {
    let numbered = ordinal::class() & digit().repeat(1..=3) + ordinal::suffix();
    let name = (capitalized_word() - direction() + " ").repeat(1..=3) | numbered + " ";
    let kind = spoken(STREETS) | string_map(rows(STREETS).map(|row| row[0]));
    let heading = direction() + delete(".").optional() + " ";
    let street = house_number() + " " + heading.optional() + name + kind;

    let state = ", " + spoken(include_str!("words/states.tsv"));
    let zip =
        text(",").optional() + " " + digits_of(5) + (cross("-", ", ") + digits_of(4)).optional();
    let city = ", " + capitalized_word() + (" " + capitalized_word()).repeat(..=2);
    let quarter = " " + (direction() & any().times(2));
    let rest =
        delete(".").optional() + (quarter.optional() + city + &state + zip.optional() | quarter);

    let short_street =
        neighbor(capitalized_word()) + " " + string_map([("St", "Street"), ("Rd", "Road")]);
    street + (period() | rest)
        | short_street + period()
        | neighbor(capitalized_word()) + state + zip
}
