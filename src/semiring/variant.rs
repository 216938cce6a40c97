//! The ways to add two strings, which tell string and Gallic semirings apart.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::hash::Hash;

use super::{PathSemiring, Semiring};

pub(super) mod sealed {
    /// What the sum of two different strings is.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Sum {
        CommonPrefix,
        CommonSuffix,
        Conflict,
        Shorter,
    }

    pub trait Rule {
        const SUM: Sum;
    }
}
use sealed::{Rule, Sum};

/// One of the four variants in this module.
pub trait Variant: Rule + Copy + Eq + Hash + Debug + Send + Sync + 'static {}

/// A variant that can be paired with the weights `W`.
pub trait VariantFor<W>: Variant {
    /// Which of two terms is kept alone. `Equal` adds them.
    #[doc(hidden)]
    fn rank(_first: &W, _second: &W) -> Ordering {
        Ordering::Equal
    }
}

macro_rules! variants {
    ($($(#[$doc:meta])* $name:ident => $sum:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {}

        impl Rule for $name {
            const SUM: Sum = Sum::$sum;
        }

        impl Variant for $name {}
    )*};
}

variants! {
    /// ⊕ is the longest common prefix. ⊗ distributes only from the left.
    Left => CommonPrefix,
    /// ⊕ is the longest common suffix. ⊗ distributes only from the right.
    Right => CommonSuffix,
    /// ⊕ of two different strings is a conflict, which shows that a machine is not functional.
    Restricted => Conflict,
    /// ⊕ keeps the term with the better weight, then the shorter string, then the lower labels.
    Best => Shorter
}

impl<W: Semiring> VariantFor<W> for Left {}
impl<W: Semiring> VariantFor<W> for Right {}
impl<W: Semiring> VariantFor<W> for Restricted {}

impl<W: PathSemiring> VariantFor<W> for Best {
    fn rank(first: &W, second: &W) -> Ordering {
        first.compare(second)
    }
}

/// A variant that has a mirror image.
pub trait Mirrored: Variant {
    /// The variant that adds reversed strings to the reverse of this one's sum.
    type Mirror: Mirrored<Mirror = Self>;
}

impl Mirrored for Left {
    type Mirror = Right;
}

impl Mirrored for Right {
    type Mirror = Left;
}

impl Mirrored for Restricted {
    type Mirror = Restricted;
}
