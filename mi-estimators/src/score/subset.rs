//! The keys on which a feature is scored. What depends on them alone is worked out once for all the
//! features that have them.

use std::sync::OnceLock;

use mi_core::{Column, NoEstimate, Result};

use super::{KeyAdjusted, KeyedTarget, MIN_KEYS, check_column, order, panel};

/// A target on a list of its keys, for scoring the columns of one table.
#[doc(hidden)]
pub struct OnKeys<'a> {
    target: &'a KeyedTarget,
    keys: &'a [u32],
    /// The places in `keys` of those that have rows.
    usable: Vec<usize>,
    /// Those keys, for the features that miss none of them.
    all: Subset,
}

/// Keys that have rows.
pub(super) struct Subset {
    pub(super) keys: Vec<u32>,
    pub(super) levels: OnceLock<Vec<panel::Levels>>,
    pub(super) axes: OnceLock<Vec<Option<order::SubsetOnAxis>>>,
}

impl Subset {
    fn new(keys: &[u32], places: &[usize]) -> Self {
        Self {
            keys: places.iter().map(|&at| keys[at]).collect(),
            levels: OnceLock::new(),
            axes: OnceLock::new(),
        }
    }
}

impl KeyedTarget {
    /// Prepares for scoring features whose entry `j` belongs to the key numbered `keys[j]`.
    #[doc(hidden)]
    pub fn on_keys<'a>(&'a self, keys: &'a [u32]) -> OnKeys<'a> {
        let mut usable = Vec::with_capacity(keys.len());
        usable.extend((0..keys.len()).filter(|&at| self.has_rows(keys[at])));
        OnKeys { target: self, keys, all: Subset::new(keys, &usable), usable }
    }
}

impl OnKeys<'_> {
    /// Gives what [`KeyedTarget::score`] does.
    pub fn score(&self, feature: &Column<'_>, seed: u64) -> Result<KeyAdjusted> {
        check_column("feature", self.keys.len(), feature)?;
        let mut kept = self.usable.clone();
        kept.retain(|&at| !feature.is_missing(at));
        if kept.len() < MIN_KEYS {
            return Err(NoEstimate::TooFewKeys { found: kept.len(), needed: MIN_KEYS }.into());
        }
        let own = (kept.len() < self.usable.len()).then(|| Subset::new(self.keys, &kept));
        self.target.score_on(own.as_ref().unwrap_or(&self.all), feature, &kept, seed)
    }
}
