//! Distances, best paths, ε-removal, pushing and minimization, against brute force.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod distance;
mod epsilon;
mod minimal;
mod paths;
mod push;
mod size;
mod support;
