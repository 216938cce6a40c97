//! Steps on weights that algorithms share, with errors for those that a semiring cannot take.

use std::fmt::{Debug, Display};

use super::{Divisible, Semiring};
use crate::{Error, ErrorKind, Result};

/// The sum of two paths that meet and go on, or an error where ⊗ would not distribute over it.
#[inline]
pub(crate) fn halfway_sum<W: Semiring>(first: &W, second: &W) -> Result<W> {
    if first.distributes_over(second) {
        return Ok(first.plus(second));
    }
    Err(one_sided(format_args!(
        "paths that meet with the weights {first:?} and {second:?} cannot be summed"
    )))
}

/// The sum of two ways to end, which the path before them multiplies on the left.
#[inline]
pub(crate) fn ending_sum<W: Semiring>(first: &W, second: &W) -> Result<W> {
    if W::DISTRIBUTES_LEFT { Ok(first.plus(second)) } else { halfway_sum(first, second) }
}

/// The error of an operation that needs the other distributive law.
#[cold]
pub(crate) fn one_sided(consequence: impl Display) -> Error {
    Error::invalid(format!("⊗ distributes on one side only in this semiring, so {consequence}"))
}

/// [`Divisible::divide_left`], with an error for a quotient that does not exist.
#[inline]
pub(crate) fn left_quotient<W: Divisible>(dividend: &W, divisor: &W) -> Result<W> {
    dividend.divide_left(divisor).ok_or_else(|| not_divisible(dividend, divisor))
}

/// [`Divisible::divide_right`], with an error for a quotient that does not exist.
#[inline]
pub(crate) fn right_quotient<W: Divisible>(dividend: &W, divisor: &W) -> Result<W> {
    dividend.divide_right(divisor).ok_or_else(|| not_divisible(dividend, divisor))
}

#[cold]
fn not_divisible(dividend: &dyn Debug, divisor: &dyn Debug) -> Error {
    let (dividend, divisor) = (format!("{dividend:?}"), format!("{divisor:?}"));
    ErrorKind::NotDivisible { dividend, divisor }.into()
}

/// One if `holds`, and else zero.
#[inline]
pub(crate) fn indicator<W: Semiring>(holds: bool) -> W {
    if holds { W::one() } else { W::zero() }
}

/// A weight without its size: zero stays zero, and any other becomes one.
#[inline]
pub(crate) fn support<W: Semiring, V: Semiring>(weight: &W) -> V {
    indicator(!weight.is_zero())
}

/// Whether a ⊕ a = a. By distributivity that holds for all weights when it holds for one.
#[inline]
pub(crate) fn is_idempotent<W: Semiring>() -> bool {
    W::one().plus(&W::one()).is_one()
}
