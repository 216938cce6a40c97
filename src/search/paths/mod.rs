//! Listing and sampling paths.

use crate::Fst;

/// Listing and sampling paths.
pub trait PathOps: Fst + Sized {}

impl<F: Fst> PathOps for F {}
