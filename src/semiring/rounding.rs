//! Tells the semirings of real numbers from the rest, so that their rounding can be allowed for.
//!
//! Each test of a type is settled by the compiler.

use std::any::Any;

use super::{Cost, Log, Log64, Probability, Probability64, Semiring, Tropical, Tropical64};
use crate::{Error, Result};

/// `value`, if it is a `T`.
#[inline]
pub(crate) fn downcast<T: Clone + 'static>(value: &dyn Any) -> Option<T> {
    value.downcast_ref().cloned()
}

/// The cost, if this is a tropical or a log weight.
#[inline]
pub(crate) fn cost_of<W: Semiring>(weight: &W) -> Option<f64> {
    (downcast(weight).map(Tropical::cost))
        .or(downcast(weight).map(Tropical64::cost))
        .or(downcast(weight).map(Log::cost))
        .or(downcast(weight).map(Log64::cost))
}

/// The relative error of one operation, if `W` is a float of 32 bits. For any other it is zero.
#[inline]
pub(crate) fn coarseness<W: Semiring>() -> f64 {
    let one: &dyn Any = &W::one();
    let is_narrow = one.is::<Tropical>() || one.is::<Log>() || one.is::<Probability>();
    if is_narrow { f32::EPSILON.into() } else { 0.0 }
}

/// The same probability in [`Log64`], if this is one. `W` must not be idempotent.
pub(crate) fn widen<W: Semiring>(weight: &W) -> Option<Log64> {
    let narrow = downcast::<Probability>(weight).map(|weight| f64::from(weight.value()));
    let plain = narrow.or(downcast(weight).map(Probability64::value));
    let cost = plain.filter(|&plain| plain >= 0.0).map(|plain| -libm::log(plain));
    cost.or(cost_of(weight)).map(Log64::new)
}

/// Undoes [`widen`].
pub(crate) fn narrow<W: Semiring>(weight: Log64) -> W {
    let plain = || libm::exp(-weight.cost());
    downcast(&weight)
        .or_else(|| downcast(&Log::from_cost(weight.cost())))
        .or_else(|| downcast(&Probability64::new(plain())))
        .or_else(|| downcast(&Probability::new(plain() as f32)))
        .unwrap_or_else(W::zero)
}

/// Fails on a tolerance that is negative or no number.
pub(crate) fn check_delta(delta: f64) -> Result<()> {
    if delta >= 0.0 && delta.is_finite() {
        Ok(())
    } else {
        Err(Error::invalid(format!("delta is {delta}, not a finite number from zero up")))
    }
}
