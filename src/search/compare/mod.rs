//! Comparing machines.

use crate::Fst;

/// Comparing machines.
pub trait CompareOps: Fst + Sized {}

impl<F: Fst> CompareOps for F {}
