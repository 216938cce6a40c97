//! The [`Semiring`] trait and its refinements.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::hash::Hash;

/// A weight. A path weighs the product (⊗) of its arcs, and a set of paths their sum (⊕).
///
/// ⊕ is associative and commutative, with the identity `zero`. ⊗ is associative, with the
/// identity `one`; it distributes over ⊕, and `zero` annihilates it.
///
/// Equality is exact, so that it agrees with `Hash`. Rounding is the explicit step
/// [`quantize`](Self::quantize).
pub trait Semiring: Clone + Eq + Hash + Debug + Send + Sync + 'static {
    /// Whether a ⊗ (b ⊕ c) = a ⊗ b ⊕ a ⊗ c, which summing paths from their ends needs.
    /// Only a one-sided semiring, such as [`RightString`](super::RightString), says no.
    const DISTRIBUTES_LEFT: bool = true;

    /// Whether (a ⊕ b) ⊗ c = a ⊗ c ⊕ b ⊗ c, which summing paths from their start needs.
    /// Only a one-sided semiring, such as [`LeftString`](super::LeftString), says no.
    const DISTRIBUTES_RIGHT: bool = true;

    /// The weight of no path at all, and the final weight of a state that is not final.
    fn zero() -> Self;

    /// The weight of the empty path.
    fn one() -> Self;

    /// ⊕: the weight of either path.
    #[must_use]
    fn plus(&self, other: &Self) -> Self;

    /// ⊗: the weight of this path followed by the other.
    #[must_use]
    fn times(&self, other: &Self) -> Self;

    /// Whether this is [`zero`](Self::zero).
    #[inline]
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }

    /// Whether this is [`one`](Self::one).
    #[inline]
    fn is_one(&self) -> bool {
        *self == Self::one()
    }

    /// Whether ⊗ distributes over the sum of these two on both sides, so that paths which meet may be
    /// added up halfway. The default is right for every semiring. A one-sided one may know more cases.
    #[inline]
    fn distributes_over(&self, other: &Self) -> bool {
        (Self::DISTRIBUTES_LEFT && Self::DISTRIBUTES_RIGHT)
            || self == other
            || self.is_zero()
            || other.is_zero()
    }

    /// The sum 1 ⊕ w ⊕ w² ⊕ …, which is the weight of any number of turns of a cycle.
    ///
    /// The default knows only that the sum is one when 1 ⊕ w is. Where the answer is
    /// [`Star::Unknown`], algorithms add terms until the sum settles.
    fn star(&self) -> Star<Self> {
        if Self::one().plus(self).is_one() { Star::Sum(Self::one()) } else { Star::Unknown }
    }

    /// Rounds to a multiple of `delta`, so that weights which differ by rounding errors alone
    /// become equal. An exact semiring keeps the default, which changes nothing.
    #[must_use]
    #[inline]
    fn quantize(&self, _delta: f64) -> Self {
        self.clone()
    }

    /// Whether two weights are within `delta` of each other. The default is equality.
    #[inline]
    fn is_close(&self, other: &Self, _delta: f64) -> bool {
        self == other
    }
}

/// What is known of the sum 1 ⊕ w ⊕ w² ⊕ …
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Star<W> {
    /// It has this value.
    Sum(W),
    /// It has no value in the semiring.
    Diverges,
    /// The semiring has no formula for it.
    Unknown,
}

impl<W> Star<W> {
    /// Changes the value, if there is one.
    pub fn map<V>(self, change: impl FnOnce(W) -> V) -> Star<V> {
        match self {
            Self::Sum(sum) => Star::Sum(change(sum)),
            Self::Diverges => Star::Diverges,
            Self::Unknown => Star::Unknown,
        }
    }

    /// Both values, if both sums have one. It diverges if either does.
    pub fn zip<V>(self, other: Star<V>) -> Star<(W, V)> {
        match (self, other) {
            (Self::Sum(first), Star::Sum(second)) => Star::Sum((first, second)),
            (Self::Diverges, _) | (_, Star::Diverges) => Star::Diverges,
            _ => Star::Unknown,
        }
    }
}

/// A semiring in which a ⊗ b = b ⊗ a. Composition needs it, since it interleaves two paths' weights.
pub trait Commutative: Semiring {}

/// A semiring in which a ⊕ a = a, so a path may be counted twice.
pub trait Idempotent: Semiring {}

/// A semiring in which a ⊕ b is a or b, so "the best path" has a meaning.
pub trait PathSemiring: Idempotent {
    /// Orders weights from best to worst: `Less` when ⊕ picks `self` and the two differ.
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        } else if self.plus(other) == *self {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }
}

/// A semiring in which a sum divides each of its terms, as determinization and pushing need.
pub trait Divisible: Semiring {
    /// The `q` with `divisor ⊗ q = self`. `None` when there is none, or the divisor is zero.
    fn divide_left(&self, divisor: &Self) -> Option<Self>;

    /// The `q` with `q ⊗ divisor = self`. `None` when there is none, or the divisor is zero.
    fn divide_right(&self, divisor: &Self) -> Option<Self>;
}

/// A semiring whose weights can be read backwards, as reversing a machine needs.
///
/// The reverse of a ⊕ b is the sum of their reverses, and that of a ⊗ b is their product in the
/// other order. Where ⊗ commutes, each weight is its own reverse.
pub trait Reversible: Semiring {
    /// The semiring of the reversed weights.
    type Reverse: Semiring;

    /// This weight, read backwards.
    fn reverse(&self) -> Self::Reverse;
}

/// A semiring whose weights can be taken apart, as a string can into its labels.
pub trait Factor: Semiring {
    /// Pairs of a head and a rest, whose products add up to this weight.
    ///
    /// A head cannot be taken apart: its only pair is itself and one. Each rest is nearer to one
    /// than this weight is.
    fn factors(&self) -> impl Iterator<Item = (Self, Self)>;
}
