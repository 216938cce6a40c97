//! Benchmarks of `determinize`.

fn main() {}
