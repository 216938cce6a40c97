//! Plain probabilities, and bottlenecks.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Display};
use std::hash::{Hash, Hasher};

use ordered_float::OrderedFloat;

use super::cost::{float_wrapper, round_to_multiple};
use super::{Commutative, Divisible, Float, Idempotent, PathSemiring, Semiring, Star};

/// Probabilities or other real scores: ⊕ is `+`, and ⊗ is `×`.
///
/// Rounding and closeness are relative, so `delta` means what it does for [`Log`](super::Log)
/// weights. Prefer those for long paths, whose product would fall to zero here.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct ProbabilityOf<T>(T);

/// Probabilities in 32 bits.
pub type Probability = ProbabilityOf<f32>;
/// Probabilities in 64 bits.
pub type Probability64 = ProbabilityOf<f64>;

/// Costs where a path is as bad as its worst arc, and the best path wins: ⊕ is `min`, and ⊗ is `max`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct MinMaxOf<T>(T);

/// Min-max weights in 32 bits.
pub type MinMax = MinMaxOf<f32>;
/// Min-max weights in 64 bits.
pub type MinMax64 = MinMaxOf<f64>;

macro_rules! plain_numbers {
    ($($name:ident),*) => {$(
        impl<T: Float> $name<T> {
            /// The weight with this value, which must not be NaN.
            #[inline]
            pub const fn new(value: T) -> Self {
                Self(value)
            }

            /// The value.
            #[inline]
            pub const fn value(self) -> T {
                self.0
            }
        }

        impl<T: Float> Commutative for $name<T> {}

        float_wrapper!($name);
    )*};
}

plain_numbers!(ProbabilityOf, MinMaxOf);

impl<T: Float> Semiring for ProbabilityOf<T> {
    #[inline]
    fn zero() -> Self {
        Self(T::zero())
    }

    #[inline]
    fn one() -> Self {
        Self(T::one())
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    fn star(&self) -> Star<Self> {
        if self.0.abs() < T::one() {
            Star::Sum(Self((T::one() - self.0).recip()))
        } else {
            Star::Diverges
        }
    }

    fn quantize(&self, delta: f64) -> Self {
        let (fraction, exponent) = libm::frexp(self.0.as_());
        // Steps that divide a power of two meet at its multiples, and leave one as it is.
        let step = if delta > 0.0 { libm::ldexp(0.5, libm::ilogb(delta.min(1.0))) } else { 0.0 };
        Self(T::nearest(libm::ldexp(round_to_multiple(fraction, step), exponent)))
    }

    #[inline]
    fn is_close(&self, other: &Self, delta: f64) -> bool {
        let (a, b): (f64, f64) = (self.0.as_(), other.0.as_());
        self == other || (a - b).abs() <= delta * a.abs().min(b.abs())
    }
}

impl<T: Float> Divisible for ProbabilityOf<T> {
    #[inline]
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| Self(self.0 / divisor.0))
    }

    #[inline]
    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        self.divide_left(divisor)
    }
}

impl<T: Float> Semiring for MinMaxOf<T> {
    #[inline]
    fn zero() -> Self {
        Self(T::infinity())
    }

    #[inline]
    fn one() -> Self {
        Self(T::neg_infinity())
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        if other.0 < self.0 { *other } else { *self }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if other.0 > self.0 { *other } else { *self }
    }

    fn quantize(&self, delta: f64) -> Self {
        Self(round_to_multiple(self.0, delta))
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self == other || (self.0 - other.0).abs().as_() <= delta
    }
}

impl<T: Float> Idempotent for MinMaxOf<T> {}

impl<T: Float> PathSemiring for MinMaxOf<T> {
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        OrderedFloat(self.0).cmp(&OrderedFloat(other.0))
    }
}

/// A weight has many quotients by itself. This gives one, the best of them.
impl<T: Float> Divisible for MinMaxOf<T> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        match self.compare(divisor) {
            _ if divisor.is_zero() => None,
            Ordering::Less => None,
            Ordering::Equal => Some(Self::one()),
            Ordering::Greater => Some(*self),
        }
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        self.divide_left(divisor)
    }
}
