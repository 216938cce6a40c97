//! The `lazyfst` command.

fn main() {}
