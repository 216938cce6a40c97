//! Machines that come out as Pynini's do. The Python package is built on them.
//!
//! The rest of the crate promises relations, and leaves the order of states and arcs open. Grammars
//! that were written for Pynini need more, because they lean on which of two equally cheap paths
//! wins. That depends on the order of arcs, and on where `optimize` leaves labels and weights, which
//! in turn depends on what happens to be [known](properties) of a machine. So this module has the
//! few operations whose order reaches a grammar's output, and calls the crate for the rest.
//!
//! It serves the Python package alone, and changes with it: it is no part of the crate's stable API.

mod compose;
mod encode;
mod epsilon;
mod flatten;
mod look_ahead;
mod machine;
mod map;
mod n_best;
mod optimize;
mod paths;
pub mod properties;
mod rational;
mod rule;
mod shortest;
mod string_map;
mod strings;
mod subsets;

pub use compose::Filter;
pub use encode::Codes;
pub use machine::Machine;
pub use paths::PathCursor;
pub use string_map::{StringMap, string_file_columns};
pub use strings::{GeneratedSymbols, Unit};

use crate::{Arc, Id, StoredFst};

/// The arrays behind a [`Machine`].
pub type Stored<W> = StoredFst<Id, Id, W>;

/// An arc of a [`Machine`].
pub type Transition<W> = Arc<Id, Id, W>;

/// A label's number, which is zero for ε.
#[inline]
pub fn number(label: Option<Id>) -> u32 {
    label.map_or(0, Id::get)
}
