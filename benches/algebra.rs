//! Benchmarks of `algebra`.

fn main() {}
