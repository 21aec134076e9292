//! Step 1: the keys are put in order.

pub(super) mod axis;
pub(super) mod timeline;
