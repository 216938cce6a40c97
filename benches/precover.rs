//! Benchmarks of `precover`.

fn main() {}
