//! The sketch of two tables from the sketch of each.

use mi_core::{Options, Registry};

use super::kept::Kept;
use super::{CandidateSketch, Feature, States};
use crate::error::same;
use crate::shape::width;
use crate::{Error, Result};

impl CandidateSketch {
    /// The sketch of this table's rows followed by those of `later`. It is exact: the result has
    /// the bytes that one pass over all the rows would give.
    ///
    /// The two must have the same scheme, size and features, and still hold their states. The
    /// aggregators are found in `registry` by name.
    pub fn merge(&self, later: &Self, registry: &Registry) -> Result<Self> {
        self.check_mergeable(later)?;
        let rows = self.rows.checked_add(later.rows).ok_or(Error::Corrupt { reason: "too many rows" })?;
        let mut kept = Kept::new(self.size, self.keys.threshold.min(later.keys.threshold));
        if !kept.has_room_for(self.keys.hashes.len() + later.keys.hashes.len()) {
            return Err(Error::TooManyKeys);
        }
        // For each key of each side, the slot that its state goes to, if any.
        let mut slots = [self, later].map(|side| {
            let keys = side.keys.hashes.iter().zip(side.keys.ranks()).zip(&side.keys.rows);
            let slots = keys.map(|((&hash, &rank), &rows)| {
                let (slot, is_new) = (rank <= kept.threshold).then(|| kept.add(hash, rank, rows))?;
                (self.aggregated || is_new).then_some(slot)
            });
            slots.collect::<Vec<Option<u32>>>()
        });
        kept.prune();
        for slot in slots.iter_mut().flatten() {
            slot.take_if(|slot| !kept.holds(*slot));
        }
        let (keys, order) = kept.finish();

        let merge_feature = |(ours, theirs): (&Feature, &Feature)| {
            let mut groups = registry.aggregator(&ours.aggregator, &Options::new())?.groups(ours.input)?;
            for (feature, slots) in [ours, theirs].into_iter().zip(&slots) {
                for (state, slot) in feature.states.as_ref().ok_or(Error::NoStates)?.iter().zip(slots) {
                    slot.map_or(Ok(()), |slot| groups.combine(slot, state))?;
                }
            }
            let (states, values) = (Some(States::save(&mut groups, &order)?), groups.finish(&order)?);
            let (name, aggregator) = (ours.name.clone(), ours.aggregator.clone());
            Ok(Feature { name, aggregator, input: ours.input, values, states })
        };
        let features = self.features.iter().zip(&later.features).map(merge_feature).collect::<Result<_>>()?;
        let missing_keys = self.missing_keys + later.missing_keys;
        Ok(Self { scheme: self.scheme.clone(), rows, missing_keys, keys, features, ..*self })
    }

    fn check_mergeable(&self, later: &Self) -> Result<()> {
        self.scheme.check(&later.scheme)?;
        same("size", self.size, later.size)?;
        same("whether rows are aggregated", self.aggregated, later.aggregated)?;
        same("number of features", self.features.len(), later.features.len())?;
        for (ours, theirs) in self.features.iter().zip(&later.features) {
            let name = &ours.name;
            same("the name of a feature", name, &theirs.name)?;
            same("the aggregator of a feature", (name, &ours.aggregator), (name, &theirs.aggregator))?;
            same("the kind of a feature", (name, ours.input), (name, theirs.input))?;
            if let (left @ 1.., right @ 1..) = (width(&ours.values), width(&theirs.values)) {
                same("the width of a feature", (name, left), (name, right))?;
            }
        }
        Ok(())
    }
}
