//! An output string together with a weight, so that a transducer becomes an acceptor.

use std::cmp::Ordering;
use std::fmt::{self, Debug};

use super::variant::{Best, Left, Mirrored, VariantFor};
use super::{
    Divisible, Factor, Idempotent, PathSemiring, Reversible, Semiring, Star, StringWeight,
};
use crate::Label;

/// A weight that holds a transducer's output: [`Gallic`] or [`GallicSet`](super::GallicSet).
pub trait GallicWeight: Factor {
    /// The labels of the output.
    type Label: Label;
    /// The transducer's own weights.
    type Weight: Semiring;

    /// The weight that writes at most one label.
    fn of_arc(output: Option<Self::Label>, weight: Self::Weight) -> Self;

    /// Undoes [`of_arc`](Self::of_arc). `None` for a weight that no one arc stands for.
    fn to_arc(&self) -> Option<(Option<Self::Label>, Self::Weight)>;
}

/// A [string](StringWeight) and a weight, which multiply side by side. The
/// [variant](super::variant) `V` says how they add.
///
/// `Left` and `Right` serve to push labels, `Restricted` to determinize a function, and `Best` to
/// keep each input's best output. If either part is zero, so is the whole; so weights other than
/// zero must not add up to zero, as signed ones can. With `Restricted` and `Best`, a sum of different
/// strings need not divide its terms.
///
/// ```
/// use lazyfst::semiring::{Gallic, Semiring, Tropical};
///
/// let term = |text: &str, cost| Gallic::<_, _>::new(text.chars().collect(), Tropical::new(cost));
/// assert_eq!(term("cat", 2.0).plus(&term("car", 1.0)), term("ca", 1.0));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Gallic<L: Label, W, V = Left> {
    string: StringWeight<L, V>,
    weight: W,
}

impl<L: Label, W: Semiring, V: VariantFor<W>> Gallic<L, W, V> {
    /// The pair of these two.
    pub fn new(string: StringWeight<L, V>, weight: W) -> Self {
        if string.is_zero() || weight.is_zero() { Self::zero() } else { Self { string, weight } }
    }

    /// The output.
    pub fn string(&self) -> &StringWeight<L, V> {
        &self.string
    }

    /// The weight.
    pub fn weight(&self) -> &W {
        &self.weight
    }
}

impl<L: Label, W: Semiring, V: VariantFor<W>> Semiring for Gallic<L, W, V> {
    const DISTRIBUTES_LEFT: bool = StringWeight::<L, V>::DISTRIBUTES_LEFT && W::DISTRIBUTES_LEFT;
    const DISTRIBUTES_RIGHT: bool = StringWeight::<L, V>::DISTRIBUTES_RIGHT && W::DISTRIBUTES_RIGHT;

    fn zero() -> Self {
        Self { string: StringWeight::zero(), weight: W::zero() }
    }

    fn one() -> Self {
        Self { string: StringWeight::one(), weight: W::one() }
    }

    fn plus(&self, other: &Self) -> Self {
        match V::rank(&self.weight, &other.weight) {
            Ordering::Less => self.clone(),
            Ordering::Greater => other.clone(),
            Ordering::Equal => {
                Self::new(self.string.plus(&other.string), self.weight.plus(&other.weight))
            }
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.string.times(&other.string), self.weight.times(&other.weight))
    }

    fn distributes_over(&self, other: &Self) -> bool {
        self.string.distributes_over(&other.string) && self.weight.distributes_over(&other.weight)
    }

    fn star(&self) -> Star<Self> {
        self.weight.star().map(|weight| Self::new(Self::one().plus(self).string, weight))
    }

    fn quantize(&self, delta: f64) -> Self {
        Self::new(self.string.clone(), self.weight.quantize(delta))
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self.string == other.string && self.weight.is_close(&other.weight, delta)
    }
}

impl<L: Label, W: Idempotent, V: VariantFor<W>> Idempotent for Gallic<L, W, V> {}

impl<L: Label, W: PathSemiring> PathSemiring for Gallic<L, W, Best> {}

impl<L: Label, W: Divisible, V: VariantFor<W>> Divisible for Gallic<L, W, V> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        let string = self.string.divide_left(&divisor.string)?;
        Some(Self::new(string, self.weight.divide_left(&divisor.weight)?))
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        let string = self.string.divide_right(&divisor.string)?;
        Some(Self::new(string, self.weight.divide_right(&divisor.weight)?))
    }
}

impl<L: Label, W: Reversible, V> Reversible for Gallic<L, W, V>
where
    V: VariantFor<W> + Mirrored<Mirror: VariantFor<W::Reverse>>,
{
    type Reverse = Gallic<L, W::Reverse, V::Mirror>;

    fn reverse(&self) -> Self::Reverse {
        Gallic::new(self.string.reverse(), self.weight.reverse())
    }
}

impl<L: Label, W: Semiring, V: VariantFor<W>> Factor for Gallic<L, W, V> {
    fn factors(&self) -> impl Iterator<Item = (Self, Self)> {
        let paired =
            |(head, rest)| (Self::new(head, self.weight.clone()), Self::new(rest, W::one()));
        self.string.factors().map(paired)
    }
}

impl<L: Label, W: Semiring, V: VariantFor<W>> GallicWeight for Gallic<L, W, V> {
    type Label = L;
    type Weight = W;

    fn of_arc(output: Option<L>, weight: W) -> Self {
        Self::new(output.into_iter().collect(), weight)
    }

    fn to_arc(&self) -> Option<(Option<L>, W)> {
        let fits = self.string.label_count() <= 1 && !self.string.is_conflict();
        fits.then(|| (self.string.labels().next(), self.weight.clone()))
    }
}

impl<L: Label, W: Semiring, V: VariantFor<W>> Debug for Gallic<L, W, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}/{:?}", self.string, self.weight)
    }
}
