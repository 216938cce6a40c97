//! Sums, equations, sizes and ratios.

use super::decimal::small_quantity;
use super::numbers::unit;
use super::words::{ascii_letter, infix};
use crate::grammar::*;

fn signs<const N: usize>(signs: [(&str, &str); N]) -> Expr {
    union(signs.map(|(sign, word)| infix(sign, word)))
}

pub fn class() -> Expr {
    let operator = signs([
        ("+", "plus"),
        ("−", "minus"),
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
    let sum = &operator + number.join(&operator);
    let sum = &number + (sum | &by + number.join(&by) | cross(":", " to ") + unit());

    // Only in an equation are a dash and a slash sure to be operators.
    let operator =
        operator | signs([("-", "minus"), ("/", "divided by")]) | cross(" x ", " times ");
    let variable = ascii_letter();
    let term = number + (insert(" ") + &variable).optional() | variable;
    let side = cross("-", "minus ").optional() + term.join(operator);
    let anything = byte(1..=u8::MAX).star();
    let shape = (&anything + one_of("=≠<>≤≥") + &anything) & (&anything + digit() + &anything);
    sum | side.join(relation) & shape
}
