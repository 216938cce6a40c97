//! Benchmarks of `minimize`.

fn main() {}
