//! Numbers with units.

use super::decimal::{decimals, perhaps_decimals, scale, small_quantity};
use super::fraction::{glyph, one_part, parts, remainder};
use super::numbers::{between, large, sign, unit, up_to};
use super::shared;
use super::words::{SECOND_BEST, any_of, infix, lower_word, period, rows, space, to};
use crate::grammar::*;

/// Each row is a singular, a plural, and the signs for them.
const UNITS: &str = include_str!("words/units.tsv");

/// Reads the sign of a unit as what `name` makes of its singular and its plural.
fn units(name: fn(&str, &str) -> String) -> Expr {
    let signs = string_map(rows(UNITS).flat_map(|row| {
        let name = name(row[0], row[1]);
        (2..row.len()).map(move |at| (row[at], name.clone()))
    }));
    let dotted = &signs & any_of("ft yd mi lb lbs oz gal tsp tbsp min hr hrs");
    signs | dotted + (period() - "")
}

fn singular() -> Expr {
    shared!(units(|singular, _| singular.into()))
}

/// The `/h` of `km/h`.
pub fn per() -> Expr {
    shared!({
        let short = string_map([
            ("s", "second"),
            ("d", "day"),
            ("s2", "second squared"),
            ("s²", "second squared"),
        ]);
        cross("/", " per ") + (singular() | short | lower_word().weight(SECOND_BEST))
    })
}

fn part_of(singular: &str, _plural: &str) -> String {
    let is_vowel = singular.starts_with(['a', 'e', 'i', 'o', 'u']) && !singular.starts_with("eu");
    format!("of {} {singular}", if is_vowel || singular == "hour" { "an" } else { "a" })
}

/// `51°28'38"N`.
fn coordinate() -> Expr {
    let count = |number: &Expr, marks: &str, name: &str| {
        let one = cross(text("0").optional() + "1", format!("one {name}"));
        let several = number.clone().weight(SECOND_BEST) + insert(format!(" {name}s"));
        (one | several) + delete(one_of(marks))
    };
    let sixtieths = perhaps_decimals(between(0..=59) >> up_to(2));
    let part = |marks: &str, name: &str| space() + count(&sixtieths, marks, name);
    let side = string_map([("N", "north"), ("S", "south"), ("E", "east"), ("W", "west")]);
    count(&up_to(3), "°", "degree")
        + part("'′", "minute")
        + part("\"″", "second").optional()
        + (space() + side).optional()
}

pub fn class() -> Expr {
    let link =
        cross("%", " percent").optional() + to() | infix(one_of("x×"), "by") | infix("*", "times");
    // A unit that is spelled out stays as it is, but shows that `1500` is no year.
    let spelled = string_map(rows(UNITS).map(|row| row[1]).filter(|name| !name.contains(' ')));
    let plural = space() + units(|_, plural| plural.into()) | " " + spelled;
    // These signs are words or letters too, so each counts only where it is hardly anything else.
    let doubtful = cross("in", " inches") | cross(" s", " seconds");
    let many = (link + small_quantity()).repeat(..=2) + scale().optional() | remainder();
    let of_a = space() + units(part_of);
    let after_number = union([
        many.weight(SECOND_BEST) + (plural | doubtful),
        ("-" | cross("/", " per ")) + singular(),
        insert(" ") + decimals() + cross("s", " seconds"),
    ]);
    let inches = up_to(2) + delete(one_of("\"″")) | between(1..=11) >> up_to(2);
    let measure = union([
        perhaps_decimals(large()) + after_number,
        cross("1", "one") + space() + singular(),
        (one_part() | up_to(2) + parts() | glyph()) + of_a,
        unit() + cross(one_of("'′"), " foot ") + inches,
    ]);
    sign() + measure + per().optional() | coordinate()
}
