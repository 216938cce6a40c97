//! Many outputs, each with its weight.

use std::fmt::{self, Debug};

use itertools::Itertools;

use super::variant::Restricted;
use super::{Divisible, Factor, Gallic, GallicWeight, Idempotent, Reversible, Semiring, Star};
use crate::Label;

type Term<L, W> = Gallic<L, W, Restricted>;

/// A finite set of strings, each with a weight: the Gallic semiring of a transducer that is not
/// functional. ⊕ is union, and ⊗ joins each string of one set to each of the other.
///
/// Only a set of one term divides anything but itself.
///
/// ```
/// use lazyfst::semiring::{GallicSet, GallicWeight, Semiring, Tropical};
///
/// let writes = |label| GallicSet::of_arc(Some(label), Tropical::one());
/// let either = writes('a').plus(&writes('b'));
/// assert_eq!(either.times(&either).terms().len(), 4);
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct GallicSet<L: Label, W>(Vec<Term<L, W>>);

impl<L: Label, W: Semiring> GallicSet<L, W> {
    /// The terms: shorter strings first, and then by their labels. None is zero.
    pub fn terms(&self) -> &[Gallic<L, W, Restricted>] {
        &self.0
    }

    fn divide(
        &self,
        divisor: &Self,
        divide: impl Fn(&Term<L, W>, &Term<L, W>) -> Option<Term<L, W>>,
    ) -> Option<Self> {
        match divisor.terms() {
            [] => None,
            [only] => self.0.iter().map(|term| divide(term, only)).collect(),
            _ if self.is_zero() => Some(Self::zero()),
            _ => (self == divisor).then(Self::one),
        }
    }
}

/// The sum of the terms.
impl<L: Label, W: Semiring> FromIterator<Gallic<L, W, Restricted>> for GallicSet<L, W> {
    fn from_iter<T: IntoIterator<Item = Term<L, W>>>(terms: T) -> Self {
        let by_string =
            |a: &Term<L, W>, b: &Term<L, W>| match (a.string().rope(), b.string().rope()) {
                (Some(a), Some(b)) => a.shortlex(b),
                (a, b) => a.is_none().cmp(&b.is_none()),
            };
        let sorted = terms.into_iter().filter(|term| !term.is_zero()).sorted_by(by_string);
        let merged = sorted
            .coalesce(|a, b| if a.string() == b.string() { Ok(a.plus(&b)) } else { Err((a, b)) });
        Self(merged.filter(|term| !term.is_zero()).collect())
    }
}

impl<L: Label, W: Semiring> Semiring for GallicSet<L, W> {
    const DISTRIBUTES_LEFT: bool = W::DISTRIBUTES_LEFT;
    const DISTRIBUTES_RIGHT: bool = W::DISTRIBUTES_RIGHT;

    fn zero() -> Self {
        Self(Vec::new())
    }

    fn one() -> Self {
        Self(vec![Term::one()])
    }

    fn plus(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    fn times(&self, other: &Self) -> Self {
        self.0.iter().cartesian_product(&other.0).map(|(a, b)| a.times(b)).collect()
    }

    fn star(&self) -> Star<Self> {
        match self.terms() {
            [] => Star::Sum(Self::one()),
            [only] if only.string().is_one() => only.star().map(|sum| Self::from_iter([sum])),
            _ => Star::Diverges,
        }
    }

    fn quantize(&self, delta: f64) -> Self {
        self.0.iter().map(|term| term.quantize(delta)).collect()
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(a, b)| a.is_close(b, delta))
    }
}

impl<L: Label, W: Idempotent> Idempotent for GallicSet<L, W> {}

impl<L: Label, W: Divisible> Divisible for GallicSet<L, W> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, Term::divide_left)
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, Term::divide_right)
    }
}

impl<L: Label, W: Reversible> Reversible for GallicSet<L, W> {
    type Reverse = GallicSet<L, W::Reverse>;

    fn reverse(&self) -> Self::Reverse {
        self.0.iter().map(Term::reverse).collect()
    }
}

impl<L: Label, W: Semiring> Factor for GallicSet<L, W> {
    fn factors(&self) -> impl Iterator<Item = (Self, Self)> {
        let alone = |term| Self(vec![term]);
        self.0.iter().flat_map(Term::factors).map(move |(head, rest)| (alone(head), alone(rest)))
    }
}

impl<L: Label, W: Semiring> GallicWeight for GallicSet<L, W> {
    type Label = L;
    type Weight = W;

    fn of_arc(output: Option<L>, weight: W) -> Self {
        Self::from_iter([Term::of_arc(output, weight)])
    }

    fn to_arc(&self) -> Option<(Option<L>, W)> {
        match self.terms() {
            [] => Some((None, W::zero())),
            [only] => only.to_arc(),
            _ => None,
        }
    }
}

impl<L: Label, W: Semiring> Debug for GallicSet<L, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(&self.0).finish()
    }
}
