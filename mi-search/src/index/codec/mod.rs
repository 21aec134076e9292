//! Columns in the fewest bytes that lose nothing.
//!
//! A reader gives `None` for bytes that no writer made, and allocates at most a fixed multiple of
//! what it was given.

mod columns;
mod integers;
mod numbers;
mod stream;
#[cfg(test)]
mod tests;

pub(super) use stream::{Input, Output};
