//! Steps 4 to 6: the feature is tested for a relation that no such pattern explains.

mod bartlett;
pub(super) mod combine;
mod correlation;
mod jumps;
