//! One weight that decides, and another that breaks ties.

use std::cmp::Ordering;

use super::{Commutative, Divisible, Idempotent, PathSemiring, Reversible, Semiring, Star};

/// Two weights, of which ⊕ keeps the pair with the better first one, and adds the second ones on a
/// tie. Nest it for more ranks.
///
/// Multiplying must keep two different first weights apart, as it does for tropical ones and does
/// not for min-max ones. If either weight is zero, so is the pair.
///
/// ```
/// use lazyfst::semiring::{Count, Lexicographic, Semiring, Tropical};
///
/// // The cost of the best paths, and how many of them there are.
/// let path = |cost| Lexicographic::new(Tropical::new(cost), Count::one());
/// assert_eq!(*path(1.0).plus(&path(2.0)).plus(&path(1.0)).second(), Count::new(2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lexicographic<A, B>(A, B);

impl<A: PathSemiring, B: Semiring> Lexicographic<A, B> {
    /// The pair of these two.
    pub fn new(first: A, second: B) -> Self {
        if first.is_zero() || second.is_zero() { Self::zero() } else { Self(first, second) }
    }

    /// The weight that decides.
    pub fn first(&self) -> &A {
        &self.0
    }

    /// The weight that breaks ties.
    pub fn second(&self) -> &B {
        &self.1
    }
}

impl<A: PathSemiring, B: Semiring> Semiring for Lexicographic<A, B> {
    const DISTRIBUTES_LEFT: bool = A::DISTRIBUTES_LEFT && B::DISTRIBUTES_LEFT;
    const DISTRIBUTES_RIGHT: bool = A::DISTRIBUTES_RIGHT && B::DISTRIBUTES_RIGHT;

    fn zero() -> Self {
        Self(A::zero(), B::zero())
    }

    fn one() -> Self {
        Self(A::one(), B::one())
    }

    fn plus(&self, other: &Self) -> Self {
        match self.0.compare(&other.0) {
            Ordering::Less => self.clone(),
            Ordering::Greater => other.clone(),
            Ordering::Equal => Self::new(self.0.clone(), self.1.plus(&other.1)),
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.0.times(&other.0), self.1.times(&other.1))
    }

    fn star(&self) -> Star<Self> {
        match self.0.compare(&A::one()) {
            Ordering::Less => Star::Diverges,
            Ordering::Equal => self.1.star().map(|second| Self::new(A::one(), second)),
            Ordering::Greater => Star::Sum(Self::one()),
        }
    }

    fn quantize(&self, delta: f64) -> Self {
        Self::new(self.0.quantize(delta), self.1.quantize(delta))
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self.0.is_close(&other.0, delta) && self.1.is_close(&other.1, delta)
    }
}

impl<A: PathSemiring + Commutative, B: Commutative> Commutative for Lexicographic<A, B> {}
impl<A: PathSemiring, B: Idempotent> Idempotent for Lexicographic<A, B> {}

impl<A: PathSemiring, B: PathSemiring> PathSemiring for Lexicographic<A, B> {
    fn compare(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0).then_with(|| self.1.compare(&other.1))
    }
}

impl<A: PathSemiring + Divisible, B: Divisible> Divisible for Lexicographic<A, B> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        Some(Self::new(self.0.divide_left(&divisor.0)?, self.1.divide_left(&divisor.1)?))
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        Some(Self::new(self.0.divide_right(&divisor.0)?, self.1.divide_right(&divisor.1)?))
    }
}

impl<A, B: Reversible> Reversible for Lexicographic<A, B>
where
    A: PathSemiring + Reversible<Reverse: PathSemiring>,
{
    type Reverse = Lexicographic<A::Reverse, B::Reverse>;

    fn reverse(&self) -> Self::Reverse {
        Lexicographic::new(self.0.reverse(), self.1.reverse())
    }
}
