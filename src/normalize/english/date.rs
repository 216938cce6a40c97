//! Dates, years, decades and quarters.

use super::numbers::{between, padded, plural, small, two_digits, unit, up_to};
use super::ordinal::{ordinal_name, suffix};
use super::words::{SECOND_BEST, any_of, period, rows, space};
use super::{shared, time};
use crate::grammar::*;
use crate::normalize::classes::neighbor;

const MONTHS: &str = include_str!("words/months.tsv");

/// Reads a year from 1000 to 2999: `1905` is "nineteen oh five", and `2005` "two thousand five".
pub fn year() -> Expr {
    shared!({
        let millennium = one_of("12") + "00" + digit();
        let in_pairs = two_digits() + (cross("00", " hundred") | insert(" ") + padded("oh "));
        (in_pairs & one_of("12") + digit().times(3)) - &millennium | small() & millennium
    })
}

/// `1960s`, `'60s`.
pub fn decade() -> Expr {
    shared!({
        let round = digit().star() + "0";
        let long = ((year() & &round) >> plural()) + delete(one_of(" '’").optional());
        let short = delete(one_of("'’").optional()) + ((two_digits() & round) >> plural());
        (long | short) + delete("s")
    })
}

/// The names of months, or else their abbreviations, in the three usual cases.
fn months(abbreviated: bool) -> Expr {
    string_map(rows(MONTHS).flat_map(|row| {
        let (name, written) = (row[0], if abbreviated { &row[1..] } else { &row[..1] });
        let cases =
            written.iter().flat_map(|it| [it.to_string(), it.to_lowercase(), it.to_uppercase()]);
        cases.map(|form| (form, name)).collect::<Vec<_>>()
    }))
}

fn month_number() -> Expr {
    between(1..=12) >> string_map(rows(MONTHS).zip(1..).map(|(row, n)| (n.to_string(), row[0])))
}

fn day() -> Expr {
    shared!(between(1..=31) >> (unit() | two_digits()) >> ordinal_name())
}

fn short_year() -> Expr {
    padded("zero ") | cross("00", "two thousand")
}

/// Dates that name their month.
fn named() -> Expr {
    let (full, short) = (months(false), months(true));
    let month = &full | &short + delete(".").optional();
    let last_month = full | short + period();
    let any_day = day() + delete(suffix()).optional();
    let then_year = text(",").optional() + " " + (year() | delete(one_of("'’")) + short_year());
    let days = &any_day + (cross(one_of("-–"), " to ") + &any_day).optional();
    let month_first = &month + (" " + days + then_year.optional() | &then_year);

    let the = any_of("the The") + " " | insert("the ");
    let of = insert(" of") + " " | " of ";
    // In "step 2 may fail" there is no date.
    let sure_month = &last_month - any_of("may march mar DEC");
    let after_day = union([
        delete(suffix()).optional() + &of + &month + then_year,
        delete(suffix()) + of + last_month,
        insert(" of") + " " + sure_month,
    ]);
    let until = delete(suffix()).optional() + cross(one_of("-–"), " to the ") + day();
    let day_first = the + day() + until.optional() + after_day;

    let dash = cross(one_of("-/"), " ");
    let dashed = &month + &dash + day() | insert("the ") + day() + insert(" of") + &dash + month;
    month_first | day_first | dashed + dash + (year() | short_year())
}

/// Dates in digits. The month comes first where it can.
fn numeric() -> Expr {
    let rest = |middle: Expr| {
        let with = |separator: &str, year: Expr| {
            cross(separator, " ") + &middle + cross(separator, " ") + year
        };
        with("/", year() | short_year()) | with("-", year() | short_year()) | with(".", year())
    };
    let day_first = insert("the ") + day() + insert(" of") + rest(month_number());
    month_number() + rest(day()) | day_first.weight(SECOND_BEST)
}

/// `03/2020`, and `on 12/25`. Without the two digits or the word before, each is a fraction.
fn partial() -> Expr {
    let slash = cross("/", " ");
    let cue = neighbor(any_of("on On until Until since Since due Due")) + " ";
    // Sixteenths are common, and so are the parts up to twelfths.
    let late_day = day() & (between(13..=31) - "16" | "0" + digit());
    (month_number() & digit().times(2)) + &slash + (year() & recent_year())
        | cue + month_number() + slash + late_day
}

pub fn recent_year() -> Expr {
    any_of("19 20") + digit().times(2)
}

/// Dates in digits that begin with the year.
fn year_first() -> Expr {
    let separator = delete(one_of("-/."));
    let month_and_day = (&separator + month_number() + insert(" ") + &separator + day()).optimize();
    // Each year that is said last costs a copy of the month and the day, so the rest keep their place.
    let recent = recent_year();
    swap(insert(" ") + (year() & &recent), &month_and_day)
        | (year() - recent) + insert(", ") + month_and_day
}

fn with_era() -> Expr {
    let era = |name: &str| {
        let dotted = itertools::join(name.chars(), ".");
        name | cross(dotted, name) + period()
    };
    let in_pairs = unit() + insert(" ") + padded("oh ") | small() & range('3'..='9') + "000";
    let years = year() | in_pairs | up_to(3).weight(SECOND_BEST);
    years + space() + union(["AD", "BC", "BCE", "CE"].map(era))
}

/// `3Q24`, `1H2025`.
fn fiscal() -> Expr {
    let part = |numbers: &str, letter: &str, name: &str| {
        (day() & one_of(numbers)) + cross(letter, format!(" {name} of "))
    };
    insert("the ")
        + (part("1234", "Q", "quarter") | part("12", "H", "half"))
        + (year() | padded("oh "))
}

pub fn class() -> Expr {
    let stamp = year_first() + (cross("T", " at ") + time::of_stamp()).optional();
    union([year(), decade(), named(), numeric(), partial(), stamp, with_era(), fiscal()])
}
