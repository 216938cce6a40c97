//! Roman numerals, after a word that shows them to be numbers.

use super::numbers::small;
use super::ordinal::ordinal_name;
use super::words::{any_of, capitalized_word};
use crate::grammar::*;

const HEADINGS: &str = "Act Article Book Bowl Canto Chapter Class Division Episode Grade Level \
    Part Phase Scene Schedule Section Series Stage System Title Type Version Volume War";
const RULERS: &str = "Alexander Alfonso Benedict Boniface Catherine Charles Christian Clement \
    Constantine Edward Elizabeth Ferdinand Francis Frederick George Gregory Gustav Henry Innocent \
    Isabella Ivan James John Leo Louis Mary Napoleon Nicholas Otto Paul Peter Philip Pius Ramesses \
    Richard Robert Urban Victor Wilhelm William";
const TITLES: &str = "Emperor Empress Kaiser King Pope Prince Queen Tsar";

fn numeral(number: usize) -> String {
    const TENS: [&str; 10] = ["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"];
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    [TENS[number / 10], UNITS[number % 10]].concat()
}

fn up_to(last: usize) -> Expr {
    string_map((1..=last).map(|number| (numeral(number), number.to_string()))) >> small()
}

pub fn class() -> Expr {
    let count = up_to(99) - "L";
    // In "the part I like" and "I told Mary I would", `I` is a word.
    let heading = any_of(HEADINGS) + " " + &count
        | any_of(&HEADINGS.to_lowercase()) + " " + (count - one_of("IVX"));
    let nth = " " + insert("the ") + (up_to(39) >> ordinal_name());
    let titled = any_of(TITLES) + " " + capitalized_word() + &nth;
    let named = any_of(RULERS) + (&nth - " I" | nth + one_of(",.;)"));
    heading | titled | named
}
