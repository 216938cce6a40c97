//! Sums, equations, sizes and ratios.

use super::decimal::small_quantity;
use super::numbers::{small, unit};
use super::words::{ascii_letter, infix};
use crate::grammar::*;

fn signs<const N: usize>(signs: [(&str, &str); N]) -> Expr {
    union(signs.map(|(sign, word)| infix(sign, word)))
}

pub fn class() -> Expr {
    let operator = signs([
        ("+", "plus"),
        ("−", "minus"),
        ("±", "plus or minus"),
        ("+/-", "plus or minus"),
        ("*", "times"),
        ("×", "times"),
        ("÷", "divided by"),
        ("^", "to the power of"),
    ]);
    let relation = signs([
        ("=", "equals"),
        ("≠", "is not equal to"),
        ("<", "is less than"),
        (">", "is greater than"),
        ("<=", "is at most"),
        ("≤", "is at most"),
        (">=", "is at least"),
        ("≥", "is at least"),
    ]);
    let number = small_quantity();
    let by = infix("x", "by");
    let minus = cross(one_of("-−"), "minus ");
    let power = string_map([("²", " squared"), ("³", " cubed")]);
    let sum = (&operator + minus.optional() + &number).plus() + power.optional() | power;
    let sum = &number + (sum | &by + number.join(&by) | cross(":", " to ") + unit());
    let scale = cross("1:", "one to ") + (small() & (digit() | ",").plus() + "00");

    // Only in an equation are a dash and a slash sure to be operators.
    let operator =
        operator | signs([("-", "minus"), ("/", "divided by")]) | cross(" x ", " times ");
    let variable = ascii_letter();
    let term = number + (insert(" ") + &variable).optional() | variable;
    let side = minus.optional() + term.join(operator);
    let anything = byte(1..=u8::MAX).star();
    let shape = (&anything + one_of("=≠<>≤≥") + &anything) & (&anything + digit() + &anything);
    sum | scale | side.join(relation) & shape
}
