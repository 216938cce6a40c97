//! Benchmarks of `grammar`.

fn main() {}
