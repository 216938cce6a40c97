//! Probabilities that do not underflow.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, Mul};

/// A number that is not negative, as a float and a count of factors of 2²⁵⁶.
///
/// It has the range of a logarithm, and yet a sum is one addition, with the same bits everywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mass {
    /// Zero, or above `LOW` and at most `HIGH`, so each number has one form.
    value: f64,
    scale: i64,
}

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

const STEP: f64 = power_of_two(256);
const LOW: f64 = power_of_two(-200);
const HIGH: f64 = LOW * STEP;
const LN_STEP: f64 = 256.0 * std::f64::consts::LN_2;
/// The scale of zero. It is below every other, and twice it does not overflow.
const LOWEST: i64 = i64::MIN / 4;

impl Mass {
    pub const ZERO: Self = Self { value: 0.0, scale: LOWEST };
    pub const ONE: Self = Self { value: 1.0, scale: 0 };

    /// `value` must be finite.
    #[inline]
    pub fn new(value: f64) -> Self {
        Self::scaled(value, 0)
    }

    #[inline]
    fn scaled(mut value: f64, mut scale: i64) -> Self {
        if value == 0.0 || scale <= LOWEST {
            return Self::ZERO;
        }
        while value <= LOW {
            (value, scale) = (value * STEP, scale - 1);
        }
        while value > HIGH {
            (value, scale) = (value / STEP, scale + 1);
        }
        Self { value, scale }
    }

    pub fn from_ln(ln: f64) -> Self {
        if ln == f64::NEG_INFINITY {
            return Self::ZERO;
        }
        let rest = libm::fmod(ln, LN_STEP);
        Self::scaled(libm::exp(rest), libm::round((ln - rest) / LN_STEP) as i64)
    }

    pub fn ln(self) -> f64 {
        libm::log(self.value) + self.scale as f64 * LN_STEP
    }

    /// The nearest float, which may be zero.
    pub fn to_f64(self) -> f64 {
        libm::scalbn(self.value, 256 * self.scale.clamp(-8, 8) as i32)
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.value == 0.0
    }
}

impl Add for Mass {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (low, high) = if self.scale < other.scale { (self, other) } else { (other, self) };
        match high.scale - low.scale {
            0 => Self::scaled(high.value + low.value, high.scale),
            1 => Self::scaled(high.value + low.value / STEP, high.scale),
            _ => high,
        }
    }
}

impl AddAssign for Mass {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl std::iter::Sum for Mass {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Mul for Mass {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::scaled(self.value * other.value, self.scale + other.scale)
    }
}

impl Div for Mass {
    type Output = Self;

    /// A share of nothing is zero.
    #[inline]
    fn div(self, other: Self) -> Self {
        match other.is_zero() {
            true => Self::ZERO,
            false => Self::scaled(self.value / other.value, self.scale - other.scale),
        }
    }
}

impl Eq for Mass {}

impl Ord for Mass {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.scale.cmp(&other.scale).then(self.value.total_cmp(&other.value))
    }
}

impl PartialOrd for Mass {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::super::distribution::log_add;
    use super::*;

    #[test]
    fn agrees_with_logarithms_over_a_wide_range() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..10_000 {
            let a = -rng.f64() * 10f64.powi(rng.i32(0..6));
            let b = a + (rng.f64() - 0.5) * 10f64.powi(rng.i32(0..4));
            let (x, y) = (Mass::from_ln(a), Mass::from_ln(b));
            for (got, wanted) in [(x * y, a + b), (x / y, a - b), (x + y, log_add(a, b))] {
                assert!((got.ln() - wanted).abs() < 1e-9, "{a} and {b}");
            }
            assert_eq!(x.cmp(&y), a.total_cmp(&b));
            assert_eq!((x + Mass::ZERO, x * Mass::ZERO), (x, Mass::ZERO));
        }
    }
}
