//! Minimization.

use crate::Fst;

/// Minimization.
pub trait MinimizeOps: Fst + Sized {}

impl<F: Fst> MinimizeOps for F {}
