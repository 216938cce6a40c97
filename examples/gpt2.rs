//! GPT-2 as a model of bytes.

fn main() {}
