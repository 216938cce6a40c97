//! Questions about a machine: its best paths, its distances, its samples and its equals.

pub(crate) mod compare;
pub(crate) mod paths;
pub(crate) mod shortest;

pub use compare::*;
pub use paths::*;
pub use shortest::*;
