//! `3.14`, `.5`, `2.5 million`.

use super::numbers::{digits, large, number, sign, small};
use super::words::{any_of, space};
use crate::grammar::*;

/// The point and what follows it.
pub fn decimals() -> Expr {
    cross(".", "point ") + digits()
}

/// A number of `whole` that may have decimals, or decimals alone.
pub fn perhaps_decimals(whole: Expr) -> Expr {
    whole + (insert(" ") + decimals()).optional() | decimals()
}

/// Reads a number that may have decimals: `1,200.05` is "one thousand two hundred point zero five".
pub fn quantity() -> Expr {
    perhaps_decimals(number())
}

/// A [`quantity`] below a million.
pub fn small_quantity() -> Expr {
    perhaps_decimals(small())
}

/// A word such as "million" after a number.
pub fn scale() -> Expr {
    let lower = any_of("thousand million billion trillion quadrillion");
    space() + (lower | any_of("Thousand Million Billion Trillion"))
}

pub fn class() -> Expr {
    let exponent = cross(one_of("eE"), " times ten to the power ") + sign() + small();
    // `1e5` may be a code, but `1e-5` is not.
    let signed_exponent = &exponent & one_of("eE") + one_of("-−+") + digit().plus();
    let decimal = decimals() + (exponent | scale()).optional();
    sign() + (large() + (insert(" ") + &decimal | scale() | signed_exponent) | decimal)
}
