//! Weights: how they multiply along a path, and add over paths.
//!
//! | Semiring | ⊕ | ⊗ | The sum over paths gives |
//! |---|---|---|---|
//! | [`Boolean`] | or | and | whether there is one |
//! | [`Tropical`], [`Tropical64`] | min | + | the cost of the cheapest |
//! | [`Log`], [`Log64`] | −ln(e⁻ᵃ + e⁻ᵇ) | + | their probability, as a cost |
//! | [`Probability`], [`Probability64`] | + | × | their probability |
//! | [`SignedLog`], [`SignedLog64`] | + | × | a real number of either sign, as a cost |
//! | [`Count`] | + | × | how many there are |
//! | [`MinMax`], [`MinMax64`] | min | max | the lowest worst arc |
//! | [`Expectation`] | each part | product rule | a probability and an expected value |
//! | [`LeftString`], [`RightString`] | common prefix, suffix | join | what all of them begin or end with |
//! | [`Product`], [`Power`] | each part | each part | several sums at once |
//! | [`Lexicographic`] | better first part | each part | the best, with ties settled |
//! | [`Gallic`], [`GallicSet`] | by [`variant`] | each part | outputs with their weights |
//!
//! A semiring of your own implements [`Semiring`], and the refinements that it obeys. With the
//! feature `quickcheck`, the module `laws` checks those claims.

mod checked;
mod cost;
mod exact;
mod expectation;
mod gallic;
mod gallic_set;
#[cfg(feature = "quickcheck")]
pub mod laws;
mod lexicographic;
mod product;
mod real;
pub(crate) mod rope;
pub(crate) mod rounding;
mod signed;
mod string;
mod traits;
pub mod variant;

pub(crate) use checked::{
    ending_sum, halfway_sum, indicator, is_idempotent, left_quotient, one_sided, right_quotient,
    support,
};
pub use cost::{Cost, Float, Log, Log64, LogOf, Tropical, Tropical64, TropicalOf};
pub use exact::{Boolean, Count};
pub use expectation::Expectation;
pub use gallic::{Gallic, GallicWeight};
pub use gallic_set::GallicSet;
pub use lexicographic::Lexicographic;
pub use product::{Power, Product};
pub use real::{MinMax, MinMax64, MinMaxOf, Probability, Probability64, ProbabilityOf};
pub use signed::{SignedLog, SignedLog64, SignedLogOf};
pub use string::{LeftString, RightString, StringWeight};
pub use traits::{
    Commutative, Divisible, Factor, Idempotent, PathSemiring, Reversible, Semiring, Star,
};

macro_rules! their_own_reverses {
    ($($name:ident $(<$float:ident>)?),*) => {$(
        impl $(<$float: Float>)? Reversible for $name $(<$float>)? {
            type Reverse = Self;

            #[inline]
            fn reverse(&self) -> Self {
                *self
            }
        }
    )*};
}

their_own_reverses!(
    Boolean,
    Count,
    TropicalOf<T>,
    LogOf<T>,
    ProbabilityOf<T>,
    MinMaxOf<T>,
    SignedLogOf<T>
);
