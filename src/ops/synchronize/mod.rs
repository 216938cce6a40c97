//! The delay between the tapes.

use crate::Fst;

/// The delay between the tapes.
pub trait SynchronizeOps: Fst + Sized {}

impl<F: Fst> SynchronizeOps for F {}
