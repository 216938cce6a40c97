//! Operations that change each arc by itself.

use crate::Fst;

/// Operations that change each arc by itself.
pub trait MapOps: Fst + Sized {}

impl<F: Fst> MapOps for F {}
