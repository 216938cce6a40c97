//! Distances and best paths.

use crate::Fst;

/// Distances and best paths.
pub trait ShortestOps: Fst + Sized {}

impl<F: Fst> ShortestOps for F {}
