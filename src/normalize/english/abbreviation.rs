//! Common abbreviations, and fixed phrases.

use super::numbers::{digits, up_to};
use super::words::{any_of, period, space, spoken};
use crate::grammar::*;

const SAINTS: &str = "Albans Andrew Andrews Anne Anthony Augustine Bernard Catherine Charles Clair \
    Cloud Croix Francis George Helena Helens James John Johns Joseph Jude Kitts Lawrence Louis Lucia \
    Luke Mark Martin Mary Matthew Michael Moritz Nicholas Patrick Paul Peter Petersburg Stephen \
    Thomas Valentine Vincent";

pub fn class() -> Expr {
    // These hardly ever end a sentence, so their period goes with them.
    let leading = spoken(include_str!("words/leading.tsv"));
    let trailing = spoken(include_str!("words/trailing.tsv")) + period();
    // "No." is a word unless a number follows.
    let number = up_to(4) | digits() & digit().repeat(5..);
    let numbered = spoken(include_str!("words/numbered.tsv")) + space() + number;
    let saint = cross("St" + text(".").optional(), "Saint") + " " + any_of(SAINTS);
    let many = cross("100s", "hundreds") | cross(any_of("1000s 1,000s"), "thousands");
    leading | trailing | numbered | saint | many
}
