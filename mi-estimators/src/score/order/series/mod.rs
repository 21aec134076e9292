//! Step 2: a column becomes a few series of numbers.

pub(super) mod by_scale;
pub(super) mod column;
pub(super) mod grid;
