//! What one of a table's sketches is a sketch of.

use mi_tables::{Grain, Shape};
use serde::{Deserialize, Serialize};

/// Some rows of a table in one shape, grouped by a key. Stored in an index: the fields may not change.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Cut {
    pub(crate) shape: Shape,
    pub(crate) key: Vec<String>,
    pub(crate) time: Option<KeyTime>,
    /// The labels that its rows have, each with its column, as [`Filter`](crate::reading::Filter) takes them.
    pub(crate) filter: Vec<(String, String)>,
}

/// The part of a key that is a time, and how it was hashed. Stored in an index: the fields may not change.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct KeyTime {
    pub(crate) part: usize,
    /// The grain of the column's values.
    pub(crate) own: Grain,
    /// The grains whose periods have these very hashes. [`Grain::Exact`] stands for the keys as stored.
    pub(crate) serves: Vec<Grain>,
}

impl Cut {
    /// Whether its key is a time alone.
    pub(crate) fn is_of_time(&self) -> bool {
        self.key.len() == 1 && self.time.is_some()
    }
}

impl KeyTime {
    /// The grain by whose periods the keys are put in order.
    pub(crate) fn counted_in(&self) -> Grain {
        if self.serves[0] == Grain::Exact { self.own } else { self.serves[0] }
    }

    /// Whether keys were hashed as they are stored, so that they match what is not known for a time.
    pub(crate) fn is_as_stored(time: Option<&Self>) -> bool {
        time.is_none_or(|time| time.serves.contains(&Grain::Exact))
    }
}
