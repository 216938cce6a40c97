//! Determinization, and the operations that rest on it.

use crate::Fst;

/// Determinization, and the operations that rest on it.
pub trait DeterminizeOps: Fst + Sized {}

impl<F: Fst> DeterminizeOps for F {}
