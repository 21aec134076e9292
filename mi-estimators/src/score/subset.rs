//! The keys on which a feature is scored. What depends on them alone is worked out once for all the
//! features that have them.

use std::sync::OnceLock;

use super::{order, panel};

/// Keys that have rows.
pub(super) struct Subset {
    pub(super) keys: Vec<u32>,
    pub(super) levels: OnceLock<Vec<panel::Levels>>,
    pub(super) axes: OnceLock<Vec<Option<order::SubsetOnAxis>>>,
}

impl Subset {
    pub(super) fn new(keys: &[u32], places: &[usize]) -> Self {
        Self {
            keys: places.iter().map(|&at| keys[at]).collect(),
            levels: OnceLock::new(),
            axes: OnceLock::new(),
        }
    }
}
