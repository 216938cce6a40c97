//! Costs as fixed-point numbers, which add up exactly and in any order.

use crate::{Error, Result};

/// The extremes of a grammar's weights.
#[derive(Clone, Copy, Debug)]
pub(super) struct WeightRange {
    /// The smallest magnitude and the largest. One lies between them.
    smallest: f64,
    largest: f64,
    /// The most negative weight, or zero.
    pub least: f64,
}

impl Default for WeightRange {
    fn default() -> Self {
        Self { smallest: 1.0, largest: 1.0, least: 0.0 }
    }
}

impl WeightRange {
    /// A weight this small is what rounding left of zero, and need not be kept.
    const NOISE: f64 = 1e-9;

    #[inline]
    pub fn add(&mut self, weight: f64) -> Result<()> {
        let is_within = || (self.smallest..=self.largest).contains(&weight);
        if weight == 0.0 || is_within() { Ok(()) } else { self.widen(weight) }
    }

    #[cold]
    fn widen(&mut self, weight: f64) -> Result<()> {
        if !weight.is_finite() {
            return Err(Error::invalid(format!("the grammar has the weight {weight}")));
        }
        (self.largest, self.least) = (weight.abs().max(self.largest), weight.min(self.least));
        if weight.abs() > Self::NOISE {
            self.smallest = weight.abs().min(self.smallest);
        }
        Ok(())
    }
}

/// How many units make a cost of one. It is a power of two, chosen for each grammar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale(f64);

impl Scale {
    /// The bits that the largest weight takes. The rest of the 64 hold the gap that opens between
    /// two paths over a long line.
    const USUAL_BITS: i32 = 38;
    /// The bits that it may take where the smallest weight would be lost otherwise.
    const MOST_BITS: i32 = 58;
    /// The bits that the smallest weight should keep.
    const SMALLEST_BITS: i32 = 8;

    pub const WHOLE_NUMBERS: Self = Self(1.0);

    /// The scale for a grammar with these weights.
    pub fn fitting(WeightRange { smallest, largest, .. }: WeightRange) -> Result<Self> {
        let bits = |cost: f64| libm::ilogb(cost) + 1;
        let wanted = (Self::USUAL_BITS - bits(largest)).max(Self::SMALLEST_BITS - bits(smallest));
        let exponent = wanted.min(Self::MOST_BITS - bits(largest));
        if exponent + bits(smallest) < 1 {
            let range = format!("weights of {smallest:e} and {largest:e}");
            return Err(Error::invalid(format!("{range} cannot be added up exactly in 64 bits")));
        }
        Ok(Self(libm::ldexp(1.0, exponent)))
    }

    #[inline]
    pub fn units(self, cost: f64) -> i64 {
        (cost * self.0 + 0.5f64.copysign(cost)) as i64
    }

    pub fn cost(self, units: i64) -> f64 {
        units as f64 / self.0
    }
}

#[cold]
pub(super) fn overflow() -> Error {
    Error::invalid("the costs of two paths are too far apart for 64 bits")
        .with_hint("split the line, or make the grammar's largest weights smaller")
}
