//! The names of whole numbers.

use super::shared;
use super::words::ending;
use crate::grammar::*;

const SCALES: [&str; 6] =
    ["thousand", "million", "billion", "trillion", "quadrillion", "quintillion"];

fn named(first: u32, names: &str) -> Expr {
    string_map((first..).map(|number| number.to_string()).zip(names.split(' ')))
}

pub fn zero() -> Expr {
    cross("0", "zero")
}

/// 1 to 9.
pub fn unit() -> Expr {
    shared!(named(1, "one two three four five six seven eight nine"))
}

/// 0 to 9.
pub fn one_digit() -> Expr {
    zero() | unit()
}

/// 10 to 99.
pub fn two_digits() -> Expr {
    shared!({
        let teens =
            "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen";
        let tens = named(2, "twenty thirty forty fifty sixty seventy eighty ninety");
        named(10, teens) | tens + (delete("0") | insert(" ") + unit())
    })
}

/// 01 to 99, with `zero` for a leading 0.
pub fn padded(zero: &str) -> Expr {
    cross("0", zero) + unit() | two_digits()
}

/// Reads digits one by one: `007` is "zero zero seven".
pub fn digits() -> Expr {
    one_digit().join(insert(" "))
}

/// Exactly `count` digits, one by one.
pub fn digits_of(count: usize) -> Expr {
    one_digit() + (insert(" ") + one_digit()).times(count - 1)
}

/// Numbers from 0, of up to `scales` groups of three digits after the first group. The last
/// `loose` groups need no comma before them.
fn grouped(scales: usize, loose: usize) -> Expr {
    let hundred = unit() + insert(" hundred");
    let round = &hundred + delete("00");
    let first = unit() | two_digits() | &round | &hundred + insert(" ") + padded("");
    let group = insert(" ") + (round | (delete("0") | hundred + insert(" ")) + padded(""));
    // The first group's scale picks where to enter one chain of groups, so each is built once.
    let mut chain = nothing();
    for place in (0..scales).rev() {
        let entry = insert(format!(" {}", SCALES[place]));
        let scale = if place == 0 { empty() } else { insert(format!(" {}", SCALES[place - 1])) };
        let comma = if place < loose { delete(",").optional() } else { delete(",") };
        chain = (chain | entry) + comma + (delete("000") | &group + scale);
    }
    (zero() | first + chain.optional()).optimize()
}

/// Reads a whole number of up to 21 digits, with or without commas: `1,204` is "one thousand two
/// hundred four".
pub fn number() -> Expr {
    shared!(grouped(SCALES.len(), SCALES.len()))
}

/// A number with all of its commas.
pub fn with_commas() -> Expr {
    grouped(SCALES.len(), 0)
}

/// A [`number`] that needs its commas from a billion up, which leaves fewer lengths to guess at.
pub fn large() -> Expr {
    shared!(grouped(SCALES.len(), 2))
}

/// A number below a million, for a class that needs many copies.
pub fn small() -> Expr {
    shared!(grouped(1, 1))
}

/// A number of at most `length` digits, and no comma.
pub fn up_to(length: usize) -> Expr {
    small() & digit().repeat(1..=length)
}

/// The numbers in a range, with or without a leading zero, as plain digits.
pub fn between(numbers: std::ops::RangeInclusive<u32>) -> Expr {
    let forms = |n: u32| [(n.to_string(), n.to_string()), (format!("{n:02}"), n.to_string())];
    string_map(numbers.flat_map(forms))
}

/// The sign before a number, if it has one.
pub fn sign() -> Expr {
    let signs = [
        ("-", "minus "),
        ("−", "minus "),
        ("+", "plus "),
        ("±", "plus or minus "),
        ("+/-", "plus or minus "),
        ("~", "approximately "),
        ("≈", "approximately "),
        ("≤", "at most "),
        ("≥", "at least "),
    ];
    string_map(signs).optional()
}

/// Makes the name of a number plural.
pub fn plural() -> Expr {
    shared!(ending(string_map([("ty", "ties"), ("six", "sixes")]), "s"))
}
