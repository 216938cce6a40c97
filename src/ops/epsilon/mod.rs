//! Removing and reordering ε arcs.

use crate::Fst;

/// Removing and reordering ε arcs.
pub trait EpsilonOps: Fst + Sized {}

impl<F: Fst> EpsilonOps for F {}
