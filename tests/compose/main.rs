//! Composition, intersection and difference, against the sums that define them.

#[path = "../common/mod.rs"]
mod common;

mod acceptors;
mod definition;
mod routes;
