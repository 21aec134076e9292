//! The `mi` command.

fn main() {}
