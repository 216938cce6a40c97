//! Real numbers of either sign, held as logarithms.

use std::fmt::{self, Debug};

use super::cost::{log_star, log_sum};
use super::{Commutative, Cost, Divisible, Float, LogOf, Semiring, Star};

/// A real number as its sign and the [`Log`](super::Log) weight of its magnitude, so that paths
/// can cancel without the product of a long one falling to zero.
///
/// ```
/// use lazyfst::semiring::{Semiring, SignedLog64};
///
/// let sum = SignedLog64::from_real(0.25).plus(&SignedLog64::from_real(-1.0));
/// assert!((sum.to_real() + 0.75).abs() < 1e-12);
/// ```
#[derive(Clone, Copy)]
pub struct SignedLogOf<T> {
    is_negative: bool,
    magnitude: LogOf<T>,
}

/// Signed log weights in 32 bits.
pub type SignedLog = SignedLogOf<f32>;
/// Signed log weights in 64 bits.
pub type SignedLog64 = SignedLogOf<f64>;

impl<T: Float> SignedLogOf<T> {
    /// The number with this sign and magnitude. Zero is never negative.
    pub fn new(is_negative: bool, magnitude: LogOf<T>) -> Self {
        Self { is_negative: is_negative && !magnitude.is_zero(), magnitude }
    }

    /// The weight nearest to `real`.
    pub fn from_real(real: f64) -> Self {
        Self::new(real < 0.0, LogOf::from_cost(0.0 - libm::log(real.abs())))
    }

    /// The number that this stands for.
    pub fn to_real(self) -> f64 {
        let magnitude = libm::exp(-self.magnitude.cost());
        if self.is_negative { -magnitude } else { magnitude }
    }

    /// Whether it is below zero.
    pub fn is_negative(self) -> bool {
        self.is_negative
    }

    /// The weight without its sign.
    pub fn magnitude(self) -> LogOf<T> {
        self.magnitude
    }
}

impl<T: Float> std::ops::Neg for SignedLogOf<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(!self.is_negative, self.magnitude)
    }
}

impl<T: Float> Semiring for SignedLogOf<T> {
    fn zero() -> Self {
        Self::new(false, LogOf::zero())
    }

    fn one() -> Self {
        Self::new(false, LogOf::one())
    }

    fn plus(&self, other: &Self) -> Self {
        let (a, b) = (self.magnitude.cost(), other.magnitude.cost());
        if self.is_negative == other.is_negative {
            return Self::new(self.is_negative, self.magnitude.plus(&other.magnitude));
        }
        let difference = a.min(b) - libm::log(-libm::expm1(-(a - b).abs()));
        Self::new(if a < b { self } else { other }.is_negative, LogOf::from_cost(difference))
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.is_negative != other.is_negative, self.magnitude.times(&other.magnitude))
    }

    fn star(&self) -> Star<Self> {
        let cost = self.magnitude.cost();
        let Some(if_positive) = log_star(cost) else { return Star::Diverges };
        let sum = if self.is_negative { -log_sum(0.0, cost) } else { if_positive };
        Star::Sum(Self::new(false, LogOf::from_cost(sum)))
    }

    fn quantize(&self, delta: f64) -> Self {
        Self::new(self.is_negative, self.magnitude.quantize(delta))
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self.is_negative == other.is_negative && self.magnitude.is_close(&other.magnitude, delta)
    }
}

impl<T: Float> Commutative for SignedLogOf<T> {}

impl<T: Float> Divisible for SignedLogOf<T> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        let magnitude = self.magnitude.divide_left(&divisor.magnitude)?;
        Some(Self::new(self.is_negative != divisor.is_negative, magnitude))
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        self.divide_left(divisor)
    }
}

impl<T: Float> std::hash::Hash for SignedLogOf<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.is_negative, self.magnitude).hash(state);
    }
}

impl<T: Float> PartialEq for SignedLogOf<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.is_negative, self.magnitude) == (other.is_negative, other.magnitude)
    }
}

impl<T: Float> Eq for SignedLogOf<T> {}

impl<T: Float> Debug for SignedLogOf<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}exp({})",
            if self.is_negative { "-" } else { "" },
            T::zero() - self.magnitude.value()
        )
    }
}
