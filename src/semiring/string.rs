//! Strings of labels as weights.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use super::rope::{End, Rope};
use super::variant::sealed::Sum;
use super::variant::{Best, Left, Mirrored, Right, Variant};
use super::{Divisible, Factor, Idempotent, PathSemiring, Reversible, Semiring, Star};
use crate::Label;

/// A string of labels. ⊗ joins two, and the [variant](super::variant) `V` says what ⊕ does.
///
/// Strings share their parts: ⊗, cloning and hashing take constant time, and ⊕, division and `==`
/// pass a shared part in one step. So the weights along a chain take linear time and memory.
///
/// Division cuts a string off one end. A sum divides its terms only from the left for
/// [`LeftString`], and only from the right for [`RightString`].
///
/// ```
/// use lazyfst::semiring::{LeftString, Semiring};
///
/// let word = |text: &str| LeftString::from_iter(text.chars());
/// assert_eq!(word("ca").times(&word("t")).plus(&word("car")), word("ca"));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct StringWeight<L: Label, V = Left>(Value<L>, PhantomData<V>);

/// Strings whose sum is their longest common prefix.
pub type LeftString<L> = StringWeight<L, Left>;
/// Strings whose sum is their longest common suffix.
pub type RightString<L> = StringWeight<L, Right>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value<L: Label> {
    Zero,
    Labels(Rope<L>),
    Conflict,
}

impl<L: Label, V: Variant> StringWeight<L, V> {
    pub(super) fn of_rope(rope: Rope<L>) -> Self {
        Self(Value::Labels(rope), PhantomData)
    }

    pub(super) fn rope(&self) -> Option<&Rope<L>> {
        match &self.0 {
            Value::Labels(rope) => Some(rope),
            Value::Zero | Value::Conflict => None,
        }
    }

    /// The labels. Zero and a conflict have none.
    pub fn labels(&self) -> impl Iterator<Item = L> {
        self.rope().into_iter().flat_map(|rope| rope.labels(End::Front))
    }

    /// How many labels it has.
    pub fn label_count(&self) -> usize {
        self.rope().map_or(0, Rope::len)
    }

    /// Whether it is the sum of two different [restricted](super::variant::Restricted) strings.
    pub fn is_conflict(&self) -> bool {
        matches!(self.0, Value::Conflict)
    }

    fn divide(&self, divisor: &Self, end: End) -> Option<Self> {
        match (&self.0, &divisor.0) {
            (_, Value::Zero) | (Value::Labels(_), Value::Conflict) => None,
            (Value::Zero | Value::Conflict, _) => Some(self.clone()),
            (Value::Labels(whole), Value::Labels(affix)) => {
                whole.strip(affix, end).map(Self::of_rope)
            }
        }
    }
}

impl<L: Label, V: Variant> FromIterator<L> for StringWeight<L, V> {
    fn from_iter<T: IntoIterator<Item = L>>(labels: T) -> Self {
        Self::of_rope(Rope::grown(labels, End::Back))
    }
}

impl<L: Label, V: Variant> Semiring for StringWeight<L, V> {
    const DISTRIBUTES_LEFT: bool = !matches!(V::SUM, Sum::CommonSuffix);
    const DISTRIBUTES_RIGHT: bool = !matches!(V::SUM, Sum::CommonPrefix);

    fn zero() -> Self {
        Self(Value::Zero, PhantomData)
    }

    fn one() -> Self {
        Self::of_rope(Rope::Empty)
    }

    fn plus(&self, other: &Self) -> Self {
        let (a, b) = match (&self.0, &other.0) {
            (Value::Zero, _) | (_, Value::Conflict) => return other.clone(),
            (_, Value::Zero) | (Value::Conflict, _) => return self.clone(),
            (Value::Labels(a), Value::Labels(b)) => (a, b),
        };
        let shorter = if b.len() < a.len() { b } else { a };
        let common = |end| Self::of_rope(shorter.only(a.common_length(b, end), end));
        match V::SUM {
            Sum::CommonPrefix => common(End::Front),
            Sum::CommonSuffix => common(End::Back),
            Sum::Conflict if a != b => Self(Value::Conflict, PhantomData),
            Sum::Shorter if b.shortlex(a).is_lt() => other.clone(),
            Sum::Conflict | Sum::Shorter => self.clone(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Value::Labels(a), Value::Labels(b)) => Self::of_rope(a.then(b)),
            (Value::Zero, _) | (Value::Conflict, Value::Labels(_)) => self.clone(),
            _ => other.clone(),
        }
    }

    fn star(&self) -> Star<Self> {
        Star::Sum(Self::one().plus(self))
    }
}

impl<L: Label, V: Variant> Idempotent for StringWeight<L, V> {}

impl<L: Label> PathSemiring for StringWeight<L, Best> {}

impl<L: Label, V: Variant> Divisible for StringWeight<L, V> {
    fn divide_left(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, End::Front)
    }

    fn divide_right(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, End::Back)
    }
}

impl<L: Label, V: Mirrored> Reversible for StringWeight<L, V> {
    type Reverse = StringWeight<L, V::Mirror>;

    fn reverse(&self) -> Self::Reverse {
        match self.rope() {
            Some(rope) => StringWeight::of_rope(Rope::grown(rope.labels(End::Front), End::Front)),
            None => StringWeight(self.0.clone(), PhantomData),
        }
    }
}

impl<L: Label, V: Variant> Factor for StringWeight<L, V> {
    fn factors(&self) -> impl Iterator<Item = (Self, Self)> {
        std::iter::once(match self.rope() {
            Some(rope) if rope.len() > 1 => {
                (self.labels().take(1).collect(), Self::of_rope(rope.without(1, End::Front)))
            }
            _ => (self.clone(), Self::one()),
        })
    }
}

impl<L: Label, V: Variant> Debug for StringWeight<L, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Zero => f.write_str("zero"),
            Value::Conflict => f.write_str("conflict"),
            Value::Labels(_) => {
                write!(f, "{}", crate::Witness::from_iter(self.labels().map(Label::describe)))
            }
        }
    }
}
