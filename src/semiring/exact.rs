//! Semirings that only say whether there is a path, or how many.

use std::fmt::{self, Display};

use super::{Commutative, Divisible, Idempotent, PathSemiring, Semiring, Star};

/// Whether there is a path: ⊕ is "or", and ⊗ is "and". It is the weight of an unweighted machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Boolean(bool);

impl Boolean {
    /// One for `true`, and zero for `false`.
    pub const fn new(value: bool) -> Self {
        Self(value)
    }

    /// Whether this is one.
    pub const fn value(self) -> bool {
        self.0
    }
}

impl From<bool> for Boolean {
    fn from(value: bool) -> Self {
        Self(value)
    }
}

impl Semiring for Boolean {
    #[inline]
    fn zero() -> Self {
        Self(false)
    }

    #[inline]
    fn one() -> Self {
        Self(true)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Commutative for Boolean {}
impl Idempotent for Boolean {}
impl PathSemiring for Boolean {}

impl Divisible for Boolean {
    #[inline]
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        divisor.0.then_some(*self)
    }

    #[inline]
    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        self.divide_left(divisor)
    }
}

impl Display for Boolean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How many paths there are: ⊕ is `+`, and ⊗ is `×`.
///
/// A count never wraps round. One that reaches `u64::MAX` stays "too many", and has no
/// [`value`](Self::value).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count(u64);

impl Count {
    /// This many.
    pub const fn new(count: u64) -> Self {
        Self(count)
    }

    /// The number, unless it is too large to hold.
    pub const fn value(self) -> Option<u64> {
        if self.0 == u64::MAX { None } else { Some(self.0) }
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Self(count)
    }
}

impl Semiring for Count {
    #[inline]
    fn zero() -> Self {
        Self(0)
    }

    #[inline]
    fn one() -> Self {
        Self(1)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(self.0.saturating_mul(other.0))
    }

    fn star(&self) -> Star<Self> {
        if self.is_zero() { Star::Sum(Self::one()) } else { Star::Diverges }
    }
}

impl Commutative for Count {}

impl Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value() {
            Some(count) => count.fmt(f),
            None => f.write_str("too many"),
        }
    }
}
