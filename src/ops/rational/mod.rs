//! Operations that join machines.

use crate::Fst;

/// Operations that join machines.
pub trait RationalOps: Fst + Sized {}

impl<F: Fst> RationalOps for F {}
