//! Step 3: the target is tested for a pattern along the order.

pub(super) mod autocorrelation;
mod cycles;
pub(super) mod subset;
pub(super) mod target;
