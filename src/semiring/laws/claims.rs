//! Finds out which traits a type implements, for `check!`. Not for use by itself.
//!
//! An inherent method is preferred to a trait's, but only where its bounds hold.

use super::{Arbitrary, Laws, Report, Violation};
use crate::semiring::{Commutative, Divisible, Factor, Idempotent, PathSemiring, Reversible};

#[derive(Debug)]
pub struct Claims<'a, W>(pub &'a Laws<W>);

macro_rules! claims {
    ($($method:ident: $claim:ident),*) => {
        pub trait Unclaimed {
            $(fn $method(&self) -> Result<Report, Violation> {
                Ok(Report::default())
            })*
        }

        $(impl<W: $claim + Arbitrary> Claims<'_, W> {
            pub fn $method(&self) -> Result<Report, Violation> {
                self.0.$method()
            }
        })*
    };
}

claims!(
    commutative: Commutative,
    idempotent: Idempotent,
    path: PathSemiring,
    divisible: Divisible,
    reversible: Reversible,
    factor: Factor
);

impl<W> Unclaimed for Claims<'_, W> {}
