//! The keys on which a feature is scored. What depends on them alone is worked out once for all the
//! features that have them.

use std::sync::OnceLock;

use super::order::SubsetOnAxis;
use super::{KeyedTarget, panel};

/// Keys that have rows.
pub(super) struct Subset {
    pub(super) keys: Vec<u32>,
    pub(super) levels: OnceLock<Vec<panel::Levels>>,
    axes: OnceLock<Vec<Option<SubsetOnAxis>>>,
}

impl Subset {
    pub(super) fn new(keys: &[u32], places: &[usize]) -> Self {
        Self {
            keys: places.iter().map(|&at| keys[at]).collect(),
            levels: OnceLock::new(),
            axes: OnceLock::new(),
        }
    }

    /// These keys along each of the target's axes. `target` is the same in every call.
    pub(super) fn on_axes(&self, target: &KeyedTarget) -> &[Option<SubsetOnAxis>] {
        let on_axis = |axis| SubsetOnAxis::new(axis, &target.binned, &self.keys);
        self.axes.get_or_init(|| target.axes().iter().map(on_axis).collect())
    }
}
