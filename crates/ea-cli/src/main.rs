//! The `ea` command.

fn main() {}
