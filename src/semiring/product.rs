//! Several weights side by side, each going its own way.

use super::{Commutative, Divisible, Idempotent, Reversible, Semiring, Star};

/// Two weights that add and multiply separately, so that one pass gives two sums.
///
/// ```
/// use lazyfst::semiring::{Count, Product, Semiring, Tropical};
///
/// let path = |cost| Product(Tropical::new(cost), Count::one());
/// assert_eq!(path(3.0).plus(&path(1.0)), Product(Tropical::new(1.0), Count::new(2)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Product<A, B>(pub A, pub B);

impl<A: Semiring, B: Semiring> Semiring for Product<A, B> {
    const DISTRIBUTES_LEFT: bool = A::DISTRIBUTES_LEFT && B::DISTRIBUTES_LEFT;
    const DISTRIBUTES_RIGHT: bool = A::DISTRIBUTES_RIGHT && B::DISTRIBUTES_RIGHT;

    fn zero() -> Self {
        Self(A::zero(), B::zero())
    }

    fn one() -> Self {
        Self(A::one(), B::one())
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0), self.1.plus(&other.1))
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0.times(&other.0), self.1.times(&other.1))
    }

    fn distributes_over(&self, other: &Self) -> bool {
        self.0.distributes_over(&other.0) && self.1.distributes_over(&other.1)
    }

    fn star(&self) -> Star<Self> {
        self.0.star().zip(self.1.star()).map(|(first, second)| Self(first, second))
    }

    fn quantize(&self, delta: f64) -> Self {
        Self(self.0.quantize(delta), self.1.quantize(delta))
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self.0.is_close(&other.0, delta) && self.1.is_close(&other.1, delta)
    }
}

impl<A: Commutative, B: Commutative> Commutative for Product<A, B> {}
impl<A: Idempotent, B: Idempotent> Idempotent for Product<A, B> {}

/// One part of a divisor may be zero while the whole is not. That part divides zero alone.
fn divide_part<W: Divisible>(part: &W, by: &W, divide: fn(&W, &W) -> Option<W>) -> Option<W> {
    if part.is_zero() { Some(W::zero()) } else { divide(part, by) }
}

impl<A: Divisible, B: Divisible> Divisible for Product<A, B> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        let first = divide_part(&self.0, &divisor.0, A::divide_left)?;
        let second = divide_part(&self.1, &divisor.1, B::divide_left)?;
        (!divisor.is_zero()).then_some(Self(first, second))
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        let first = divide_part(&self.0, &divisor.0, A::divide_right)?;
        let second = divide_part(&self.1, &divisor.1, B::divide_right)?;
        (!divisor.is_zero()).then_some(Self(first, second))
    }
}

impl<A: Reversible, B: Reversible> Reversible for Product<A, B> {
    type Reverse = Product<A::Reverse, B::Reverse>;

    fn reverse(&self) -> Self::Reverse {
        Product(self.0.reverse(), self.1.reverse())
    }
}

/// `N` weights of one semiring that add and multiply separately: a vector of features.
///
/// ```
/// use lazyfst::semiring::{Count, Power, Semiring};
///
/// let counts = Power([2, 3].map(Count::new));
/// assert_eq!(counts.times(&counts), Power([4, 9].map(Count::new)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Power<W, const N: usize>(pub [W; N]);

impl<W: Semiring, const N: usize> Power<W, N> {
    fn from_fn(part: impl FnMut(usize) -> W) -> Self {
        Self(std::array::from_fn(part))
    }
}

impl<W: Semiring, const N: usize> Semiring for Power<W, N> {
    const DISTRIBUTES_LEFT: bool = W::DISTRIBUTES_LEFT;
    const DISTRIBUTES_RIGHT: bool = W::DISTRIBUTES_RIGHT;

    fn zero() -> Self {
        Self::from_fn(|_| W::zero())
    }

    fn one() -> Self {
        Self::from_fn(|_| W::one())
    }

    fn plus(&self, other: &Self) -> Self {
        Self::from_fn(|at| self.0[at].plus(&other.0[at]))
    }

    fn times(&self, other: &Self) -> Self {
        Self::from_fn(|at| self.0[at].times(&other.0[at]))
    }

    fn distributes_over(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a.distributes_over(b))
    }

    fn star(&self) -> Star<Self> {
        (0..N).fold(Star::Sum(Self::one()), |sums, at| {
            sums.zip(self.0[at].star()).map(|(mut sums, sum)| {
                sums.0[at] = sum;
                sums
            })
        })
    }

    fn quantize(&self, delta: f64) -> Self {
        Self::from_fn(|at| self.0[at].quantize(delta))
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a.is_close(b, delta))
    }
}

impl<W: Commutative, const N: usize> Commutative for Power<W, N> {}
impl<W: Idempotent, const N: usize> Idempotent for Power<W, N> {}

impl<W: Divisible, const N: usize> Power<W, N> {
    fn divide(&self, divisor: &Self, divide: fn(&W, &W) -> Option<W>) -> Option<Self> {
        let mut quotient = self.clone();
        for (part, by) in quotient.0.iter_mut().zip(&divisor.0) {
            *part = divide_part(part, by, divide)?;
        }
        (!divisor.is_zero()).then_some(quotient)
    }
}

impl<W: Divisible, const N: usize> Divisible for Power<W, N> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, W::divide_left)
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, W::divide_right)
    }
}

impl<W: Reversible, const N: usize> Reversible for Power<W, N> {
    type Reverse = Power<W::Reverse, N>;

    fn reverse(&self) -> Self::Reverse {
        Power(self.0.each_ref().map(W::reverse))
    }
}
