//! Benchmarks of `tokenize`.

fn main() {}
