//! Failure (φ), rest (ρ) and any (σ) arcs.

use crate::Fst;

/// Failure (φ), rest (ρ) and any (σ) arcs.
pub trait SpecialOps: Fst + Sized {}

impl<F: Fst> SpecialOps for F {}
