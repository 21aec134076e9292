//! The sketch of two tables from the sketch of each.

use mi_core::{AnyAggregator, Options, Registry, SavedStates, Value};

use super::kept::Kept;
use super::{CandidateSketch, Feature};
use crate::error::{same, same_options};
use crate::shape::width;
use crate::{Error, Result};

impl CandidateSketch {
    /// The sketch of this table's rows followed by those of `later`. It is exact: the result has
    /// the bytes that one pass over all the rows would give.
    ///
    /// The two must have the same scheme, size and features, and still hold their states. The
    /// aggregators are found in `registry` by name, and built with the options that the sketches record.
    pub fn merge(&self, later: &Self, registry: &Registry) -> Result<Self> {
        self.check_mergeable(later)?;
        let key_parts = self.key_parts.agree(later.key_parts)?;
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
            let options = shared_options(ours, theirs, registry)?;
            let aggregator = registry.aggregator(&ours.aggregator, &options)?;
            let mut groups = aggregator.groups(ours.input)?;
            for (feature, slots) in [ours, theirs].into_iter().zip(&slots) {
                feature.check_made_by(&aggregator)?;
                let states = slots.iter().zip(feature.saved()?.iter());
                groups
                    .combine(&Vec::from_iter(states.filter_map(|(slot, state)| Some(((*slot)?, state)))))?;
            }
            let (states, values) = (Some(groups.save(&order)?), groups.finish(&order)?);
            let (name, aggregator) = (ours.name.clone(), ours.aggregator.clone());
            Ok(Feature { name, aggregator, options, input: ours.input, values, states })
        };
        let features = self.features.iter().zip(&later.features).map(merge_feature).collect::<Result<_>>()?;
        let missing_keys = self.missing_keys + later.missing_keys;
        Ok(Self { scheme: self.scheme.clone(), key_parts, rows, missing_keys, keys, features, ..*self })
    }

    fn check_mergeable(&self, later: &Self) -> Result<()> {
        self.scheme.check(&later.scheme)?;
        [self, later].into_iter().try_for_each(Self::check_recorded)?;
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

    /// Fails if a part was passed by type and did not tell its options, which the other sketch may not share.
    fn check_recorded(&self) -> Result<()> {
        let scheme = &self.scheme;
        let parts = [(&scheme.hasher, &scheme.hasher_options), (&scheme.sampler, &scheme.sampler_options)];
        for (name, options) in
            parts.into_iter().chain(self.features.iter().map(|it| (&it.aggregator, &it.options)))
        {
            if let Some((option, _)) = options.iter().find(|&(_, value)| value == Options::UNRECORDED) {
                return Err(not_recorded(
                    name,
                    &format!("the sketch may be one that was not made with the default {option}"),
                ));
            }
        }
        Ok(())
    }
}

fn not_recorded(component: &str, finding: &str) -> Error {
    let advice =
        "build it again, with that part from the registry or with `Component::to_options` implemented";
    Error::broken(component, &format!("{finding}, and does not record its options; {advice}"))
}

/// The options of both features' aggregators, which must be the same.
fn shared_options(ours: &Feature, theirs: &Feature, registry: &Registry) -> Result<Options> {
    if ours.options == theirs.options {
        return Ok(ours.options.clone());
    }
    let groups = registry.aggregator(&ours.aggregator, &Options::new())?.groups(ours.input)?;
    let [left, right] =
        [ours, theirs].map(|feature| match feature.states.iter().flat_map(SavedStates::iter).next() {
            Some(state) if feature.options.is_empty() => groups.options_in(state),
            _ => feature.options.clone(),
        });
    let owner = format!("{} of {:?}", ours.aggregator, ours.name);
    same_options("an option of an aggregator", &owner, &left, &right).map(|()| left)
}

impl Feature {
    fn saved(&self) -> Result<&SavedStates> {
        self.states.as_ref().ok_or(Error::NoStates)
    }

    /// Stored sketches may lack options: format 1 has none, and format 2 once left out those of a type without
    /// `to_options`. So where none are recorded, the defaults must at least give the stored values from the stored states.
    fn check_made_by(&self, aggregator: &AnyAggregator) -> Result<()> {
        let declared = aggregator.info().options;
        if declared.is_empty() || !self.options.is_empty() {
            return Ok(());
        }
        let (mut groups, states) =
            (aggregator.groups(self.input)?, Vec::from_iter((0..).zip(self.saved()?.iter())));
        groups.combine(&states)?;
        let values = groups.finish(&Vec::from_iter(states.iter().map(|&(group, _)| group)))?;
        if (0..states.len()).all(|key| agree(values.get(key), self.values.get(key))) {
            return Ok(());
        }
        let names = declared.iter().map(|option| option.name).collect::<Vec<_>>().join(" or ");
        Err(not_recorded(
            &self.aggregator,
            &format!("the sketch of {:?} was not made with the default {names}", self.name),
        ))
    }
}

/// Whether two results differ by no more than `combine` may round them.
fn agree(a: Option<Value<'_>>, b: Option<Value<'_>>) -> bool {
    let near = |a: &f64, b: &f64| a == b || (a - b).abs() <= 1e-9 * a.abs().min(b.abs()) + 1e-12;
    match (a, b) {
        (Some(Value::Number(a)), Some(Value::Number(b))) => near(&a, &b),
        (Some(Value::Vector(a)), Some(Value::Vector(b))) => {
            a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| near(a, b))
        }
        (a, b) => a == b,
    }
}
