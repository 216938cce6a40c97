//! Benchmarks of `rewrite`.

fn main() {}
