//! Moving weights and labels along paths.

use crate::Fst;

/// Moving weights and labels along paths.
pub trait PushOps: Fst + Sized {}

impl<F: Fst> PushOps for F {}
