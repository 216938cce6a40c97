//! Whole numbers that stand alone.

use super::numbers::{digits, one_digit, plural, sign, small, up_to, with_commas};
use super::words::{SECOND_BEST, lower_word};
use crate::grammar::*;
use crate::normalize::classes::neighbor;

pub fn class() -> Expr {
    let count = with_commas() | up_to(4);
    // Without commas, a long number is more often a code than a count, unless it is round and a
    // word follows.
    let code = digits() & ("0" + digit().plus() | digit().repeat(5..));
    let round = (small() & digit().repeat(3..=4) + "00") + " " + neighbor(lower_word());
    let signed = (sign() - "") + small();
    let several = (small() & (one_of("01") | digit().repeat(2..=3))) >> plural();
    let hexadecimal = (insert(" ") + (one_digit() | one_of("abcdefABCDEF"))).plus();
    // A space may as well part two numbers, so it groups digits only where they are zeros.
    let spaced = string_map([(" 000", " thousand"), (" 000 000", " million")]);
    union([
        sign() + count + cross("+", " plus").optional(),
        up_to(3) + spaced,
        cross("0x", "zero x") + hexadecimal,
        signed.weight(SECOND_BEST),
        code,
        round,
        cross("#", "number ") + up_to(4),
        several + delete(text("'").optional() + "s"),
    ])
}
