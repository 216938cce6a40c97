//! Numbers with units.

use super::decimal::{decimals, quantity, scale, small_quantity};
use super::fraction::{mixed, simple};
use super::numbers::{sign, small, up_to};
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

pub fn class() -> Expr {
    let link = to() | infix(one_of("x×"), "by") | infix("*", "times");
    let amount = (small_quantity() + link).repeat(..=2) + quantity() + scale().optional();
    // A unit that is spelled out stays as it is, but shows that `1500` is no year.
    let spelled =
        union(rows(UNITS).map(|row| row[1]).filter(|name| !name.contains(' '))).optimize();
    let plural = space() + units(|_, plural| plural.into()) | " " + spelled;
    // These signs are words or letters too, so each counts only where it is hardly anything else.
    let doubtful = cross("in", " inches") | cross(" s", " seconds");
    let height = up_to(1) + cross(one_of("'′"), " foot ") + up_to(2) + delete(one_of("\"″"));
    let measure = union([
        cross("1", "one") + space() + singular(),
        (amount | mixed()).weight(SECOND_BEST) + (plural | doubtful),
        simple() + space() + units(part_of),
        small_quantity() + "-" + singular(),
        small() + insert(" ") + decimals() + cross("s", " seconds"),
        height,
    ]);
    let rate = small_quantity() + cross("/", " per ") + singular();
    sign() + (measure + per().optional() | rate)
}
