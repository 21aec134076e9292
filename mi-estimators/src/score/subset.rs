//! The keys on which a feature is scored. What depends on them alone is worked out once for all the
//! features that have them.

use std::sync::OnceLock;

use super::KeyedTarget;
use super::order::SubsetOnAxis;
use super::panel::Panel;
use super::rank_test::RankedTarget;

/// Keys that have rows. Each method is given the same target in every call.
pub(super) struct Subset {
    pub(super) keys: Vec<u32>,
    panel: OnceLock<Option<Panel>>,
    ranked: OnceLock<RankedTarget>,
    axes: OnceLock<Vec<Option<SubsetOnAxis>>>,
}

impl Subset {
    pub(super) fn new(keys: &[u32], places: &[usize]) -> Self {
        let (panel, ranked, axes) = Default::default();
        Self { keys: places.iter().map(|&at| keys[at]).collect(), panel, ranked, axes }
    }

    /// The target on these keys, if some of them share a part.
    pub(super) fn panel(&self, target: &KeyedTarget) -> Option<&Panel> {
        self.panel.get_or_init(|| Panel::new(&target.binned, &self.keys)).as_ref()
    }

    pub(super) fn ranked(&self, target: &KeyedTarget) -> &RankedTarget {
        // Its sort may be parallel, and a thread that waited here could hold up those tasks.
        self.ranked.get().unwrap_or_else(|| {
            let ranked = RankedTarget::new(&target.binned, &self.keys);
            self.ranked.get_or_init(|| ranked)
        })
    }

    /// These keys along each of the target's axes.
    pub(super) fn on_axes(&self, target: &KeyedTarget) -> &[Option<SubsetOnAxis>] {
        let on_axis = |axis| SubsetOnAxis::new(axis, &target.binned, &self.keys);
        self.axes.get_or_init(|| target.axes().iter().map(on_axis).collect())
    }
}
