//! Precover decomposition.

use crate::Fst;

/// Precover decomposition.
pub trait PrecoverOps: Fst + Sized {}

impl<F: Fst> PrecoverOps for F {}
