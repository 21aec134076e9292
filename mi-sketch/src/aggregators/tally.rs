//! `mode` and `distinct`, which count each of a key's values.

use std::sync::LazyLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use mi_core::{Aggregator, Component, Info, Kind, OptionInfo, Options, Value};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::cell::{Cell, compare, hash};

/// How often each value occurs. It is saved as a list of values and counts, in order of value.
#[derive(Debug, Default)]
pub struct Tally {
    /// Most keys have one value, and then need no table.
    first: Option<(Cell, u64)>,
    others: HashTable<(Cell, u64)>,
}

static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);

impl Tally {
    #[inline]
    fn add(&mut self, value: Value<'_>, times: u64) {
        let is_value = |(cell, _): &(Cell, u64)| cell.value() == value;
        let (_, count) = match &mut self.first {
            None => self.first.insert((Cell::new(value), 0)),
            Some(first) if is_value(first) => first,
            Some(_) => {
                let rehash = |(cell, _): &(Cell, u64)| hash(&*STATE, &cell.value());
                let entry = self.others.entry(hash(&*STATE, &value), is_value, rehash);
                entry.or_insert_with(|| (Cell::new(value), 0)).into_mut()
            }
        };
        *count = count.saturating_add(times);
    }

    fn add_all(&mut self, counts: impl IntoIterator<Item = (Cell, u64)>) {
        counts.into_iter().for_each(|(cell, count)| self.add(cell.value(), count));
    }

    fn absorb(&mut self, other: Self) {
        self.add_all(other.first.into_iter().chain(other.others));
    }

    fn len(&self) -> usize {
        usize::from(self.first.is_some()) + self.others.len()
    }

    fn counts(&self) -> impl Iterator<Item = &(Cell, u64)> {
        self.first.iter().chain(&self.others)
    }
}

impl Serialize for Tally {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.others.is_empty() {
            return self.first.as_slice().serialize(serializer);
        }
        let mut sorted: Vec<_> = self.counts().collect();
        sorted.sort_unstable_by(|a, b| compare(&a.0.value(), &b.0.value()));
        sorted.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Tally {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut tally = Self::default();
        tally.add_all(Vec::deserialize(deserializer)?);
        Ok(tally)
    }
}

/// The number of different values, which may be 0. It holds each of them for each kept key.
#[derive(Clone, Copy, Debug, Default)]
pub struct Distinct;

built_in!(Aggregator: Distinct, Info::new("distinct", "The number of different values"));

impl Aggregator for Distinct {
    type State = Tally;

    fn output(&self, _: Kind) -> Kind {
        Kind::Numbers
    }

    fn start(&self) -> Tally {
        Tally::default()
    }

    #[inline]
    fn fold(&self, tally: &mut Tally, value: Value<'_>) {
        tally.add(value, 1);
    }

    fn combine(&self, tally: &mut Tally, later: Tally) {
        tally.absorb(later);
    }

    fn finish<'s>(&self, tally: &'s Tally) -> Option<Value<'s>> {
        Some(Value::Number(tally.len() as f64))
    }
}

/// The most frequent value, and of equally frequent ones the smallest.
///
/// It holds each different value of each kept key, unless [`Mode::limited`] bounds them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mode {
    limit: Option<u64>,
}

impl Mode {
    /// A mode that is missing for a key with more than `limit` different values, and that holds no
    /// more than so many. This is the option `limit`.
    pub const fn limited(limit: usize) -> Self {
        Self { limit: Some(limit as u64) }
    }
}

impl Component for Mode {
    const INFO: Info =
        Info::new("mode", "The most frequent value; of equals, the smallest").options(&[OptionInfo::new(
            "limit",
            "none",
            "A key with more different values than this has no mode",
        )]);

    fn from_options(options: &Options) -> mi_core::Result<Self> {
        match options.get("limit") {
            None | Some("none") => Ok(Self::default()),
            Some(_) => options.integer("limit", 1..).map(Self::limited),
        }
    }
}

mi_core::register!(Aggregator: Mode);

/// A tally that is given up once it passes its limit.
#[derive(Debug, Serialize, Deserialize)]
pub struct LimitedTally {
    limit: Option<u64>,
    tally: Option<Tally>,
}

impl LimitedTally {
    #[inline]
    fn enforce_limit(&mut self) {
        let limit = self.limit.unwrap_or(u64::MAX);
        self.tally.take_if(|tally| tally.len() as u64 > limit);
    }
}

impl Aggregator for Mode {
    type State = LimitedTally;

    fn start(&self) -> LimitedTally {
        LimitedTally { limit: self.limit, tally: Some(Tally::default()) }
    }

    #[inline]
    fn fold(&self, state: &mut LimitedTally, value: Value<'_>) {
        if let Some(tally) = &mut state.tally {
            tally.add(value, 1);
            state.enforce_limit();
        }
    }

    fn combine(&self, state: &mut LimitedTally, later: LimitedTally) {
        state.limit = state.limit.into_iter().chain(later.limit).min();
        match (&mut state.tally, later.tally) {
            (Some(tally), Some(later)) => tally.absorb(later),
            _ => state.tally = None,
        }
        state.enforce_limit();
    }

    fn finish<'s>(&self, state: &'s LimitedTally) -> Option<Value<'s>> {
        let counts = state.tally.as_ref()?.counts();
        let best = counts.min_by(|a, b| b.1.cmp(&a.1).then_with(|| compare(&a.0.value(), &b.0.value())));
        best.map(|(cell, _)| cell.value())
    }
}
