//! Breaks ties as OpenFst does, at a cost only where there is one.
//!
//! The three passes find a path that is cheapest by exact sums. OpenFst adds in `f32` and has its own
//! order among equals, so it may take another. Three checks, each dearer and rarer than the last,
//! find its output:
//!
//! 1. Each move knows by how much it beats the next best. If every move of the path wins by more
//!    than rounding can make up, OpenFst takes this path too.
//! 2. Otherwise [`near`] adds up the few paths that come that close, in `f32`. OpenFst's is among
//!    the cheapest of them, so if those all write the same, that is its output.
//! 3. Where they do not, [`replay`] or [`unweighted`] searches the lattice in OpenFst's order. That
//!    order starts afresh at each state that all paths go through, so the search begins at the last
//!    such state before the tie, and ends after the tie.

mod breaker;
mod lattice;
mod layer;
mod live;
mod near;
mod replay;
mod rule;
mod tables;
mod tolerance;
mod trail;
mod unweighted;

pub(super) use breaker::{Detail, Passage, TieBreaker};
pub use rule::Ties;
pub(super) use tables::Tables;
pub(super) use tolerance::{Addend, PathMargins};
