//! Weights: how they multiply along a path, and add over paths.

mod cost;
mod traits;

pub use cost::{Cost, Float, Log, Log64, LogOf, Tropical, Tropical64, TropicalOf};
pub use traits::{Commutative, Divisible, Idempotent, PathSemiring, Semiring, Star};
pub(crate) use traits::{is_idempotent, left_quotient, right_quotient};
