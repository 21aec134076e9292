//! `mode` and `distinct`, which count each of a key's values.

use std::sync::LazyLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use mi_core::{Aggregator, Column, Component, Info, Kind, Labels, OptionInfo, Options, Value};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::cell::{Cell, compare, hash};

/// How often each value occurs. It is saved as a list of values and counts, in order of value.
#[derive(Debug, Default)]
pub enum Tally {
    #[default]
    Empty,
    /// Most keys have one value, and then need no table.
    One((Cell, u64)),
    Many(Box<HashTable<(Cell, u64)>>),
}

static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);

fn rehash((cell, _): &(Cell, u64)) -> u64 {
    hash(&*STATE, &cell.value())
}

impl Tally {
    #[inline]
    fn add(&mut self, value: Value<'_>, times: u64) {
        let is_value = |(cell, _): &(Cell, u64)| cell.value() == value;
        let (_, count) = match self {
            Self::Empty => return *self = Self::One((Cell::new(value), times)),
            Self::One(only) if is_value(only) => only,
            Self::One(_) => return self.spread((Cell::new(value), times)),
            Self::Many(table) => {
                let entry = table.entry(hash(&*STATE, &value), is_value, rehash);
                entry.or_insert_with(|| (Cell::new(value), 0)).into_mut()
            }
        };
        *count = count.saturating_add(times);
    }

    fn retract(&mut self, value: Value<'_>) {
        match self {
            Self::Empty | Self::One((_, 1)) => *self = Self::Empty,
            Self::One((_, count)) => *count -= 1,
            Self::Many(table) => {
                match table.find_entry(hash(&*STATE, &value), |(cell, _)| cell.value() == value) {
                    Ok(mut entry) if entry.get().1 > 1 => entry.get_mut().1 -= 1,
                    Ok(entry) => _ = entry.remove(),
                    Err(_) => {}
                }
            }
        }
    }

    /// Makes a table of the only value and a second one.
    fn spread(&mut self, second: (Cell, u64)) {
        let mut table = HashTable::with_capacity(2);
        if let Self::One(first) = std::mem::take(self) {
            table.insert_unique(rehash(&first), first, rehash);
        }
        table.insert_unique(rehash(&second), second, rehash);
        *self = Self::Many(Box::new(table));
    }

    fn add_all<'a>(&mut self, counts: impl IntoIterator<Item = &'a (Cell, u64)>) {
        counts.into_iter().for_each(|(cell, count)| self.add(cell.value(), *count));
    }

    fn absorb(&mut self, other: Self) {
        match self {
            Self::Empty => *self = other,
            _ => self.add_all(other.counts()),
        }
    }

    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Empty => 0,
            Self::One(_) => 1,
            Self::Many(table) => table.len(),
        }
    }

    fn counts(&self) -> impl Iterator<Item = &(Cell, u64)> {
        let (only, table) = match self {
            Self::Empty => (None, None),
            Self::One(only) => (Some(only), None),
            Self::Many(table) => (None, Some(&**table)),
        };
        only.into_iter().chain(table.into_iter().flatten())
    }
}

impl Serialize for Tally {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Self::One(only) = self {
            return std::slice::from_ref(only).serialize(serializer);
        }
        let mut sorted: Vec<_> = self.counts().collect();
        sorted.sort_unstable_by(|a, b| compare(&a.0.value(), &b.0.value()));
        sorted.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Tally {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut tally = Self::default();
        tally.add_all(&Vec::deserialize(deserializer)?);
        Ok(tally)
    }
}

/// The number of different values, which may be 0. It holds each of them for each kept key.
#[derive(Clone, Copy, Debug, Default)]
pub struct Distinct;

built_in!(Aggregator: Distinct, Info::new("distinct", "The number of different values").order_free(true));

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

    fn retraction(&self) -> Option<fn(&mut Tally, Value<'_>)> {
        Some(Tally::retract)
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
    /// As [`Mode::limited`], but a limit of 0 is an error.
    pub fn new(limit: usize) -> mi_core::Result<Self> {
        Self::from_options(&Options::new().with("limit", limit))
    }

    /// A mode that is missing for a key with more than `limit` different values, and that holds no
    /// more than so many. This is the option `limit`.
    pub const fn limited(limit: usize) -> Self {
        Self { limit: Some(limit as u64) }
    }
}

impl Component for Mode {
    const INFO: Info = super::summary("mode", "The most frequent value; of equals, the smallest").options(&[
        OptionInfo::new("limit", "none", "A key with more different values than this has no mode"),
    ]);

    fn from_options(options: &Options) -> mi_core::Result<Self> {
        match options.get("limit") {
            None | Some("none") => Ok(Self::default()),
            Some(_) => options.integer("limit", 1..).map(Self::limited),
        }
    }

    fn to_options(&self) -> Options {
        // No option gives a limit of 0. The states hold it, and a merge takes it from them.
        self.limit.filter(|&limit| limit > 0).map(|limit| ("limit", limit)).into_iter().collect()
    }
}

mi_core::register!(Aggregator: Mode);
mi_core::by_reference!(Mode);

/// A tally that is given up once it passes its limit.
#[derive(Debug, Serialize, Deserialize)]
pub struct LimitedTally {
    limit: Limit,
    tally: Option<Tally>,
}

const _: () = assert!(size_of::<LimitedTally>() <= 40);

/// An optional limit in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "Option<u64>", into = "Option<u64>")]
struct Limit(u64);

impl From<Option<u64>> for Limit {
    fn from(limit: Option<u64>) -> Self {
        Self(limit.unwrap_or(u64::MAX))
    }
}

impl From<Limit> for Option<u64> {
    fn from(Limit(limit): Limit) -> Self {
        (limit < u64::MAX).then_some(limit)
    }
}

impl LimitedTally {
    #[inline]
    fn enforce_limit(&mut self) {
        self.tally.take_if(|tally| tally.len() as u64 > self.limit.0);
    }
}

impl Aggregator for Mode {
    type State = LimitedTally;

    fn start(&self) -> LimitedTally {
        LimitedTally { limit: self.limit.into(), tally: Some(Tally::default()) }
    }

    #[inline]
    fn fold(&self, state: &mut LimitedTally, value: Value<'_>) {
        if let Some(tally) = &mut state.tally {
            tally.add(value, 1);
            state.enforce_limit();
        }
    }

    fn combine(&self, state: &mut LimitedTally, later: LimitedTally) {
        state.limit = state.limit.min(later.limit);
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

    fn retraction(&self) -> Option<fn(&mut LimitedTally, Value<'_>)> {
        let retract: fn(&mut LimitedTally, Value<'_>) =
            |state, value| state.tally.iter_mut().for_each(|tally| tally.retract(value.clone()));
        self.limit.is_none().then_some(retract)
    }

    /// Counts codes, where a tally would hash and copy each name.
    fn at_once(&self, column: &Column<'_>, rows: &[(u32, u32)], groups: usize) -> Option<Column<'static>> {
        let labels = column.try_labels().ok()?;
        let (all, mut next) = (labels.codes(), vec![0_u32; groups]);
        rows.iter().for_each(|&(_, group)| next[group as usize] += 1);
        next.iter_mut().fold(0, |start, next| start + std::mem::replace(next, start));
        let mut sorted = vec![(0, 0); rows.len()];
        for &(row, group) in rows {
            sorted[next[group as usize] as usize] =
                (all.get(row as usize).copied().unwrap_or(Labels::MISSING), row);
            next[group as usize] += 1;
        }
        let (mut counts, mut seen, mut start) = (vec![0_u32; labels.code_count()], Vec::new(), 0);
        let row_of_mode = |end: u32| {
            for &(code, row) in &sorted[std::mem::replace(&mut start, end) as usize..end as usize] {
                if let Some(count) = counts.get_mut(code as usize) {
                    seen.extend((*count == 0).then_some((code, row)));
                    *count += 1;
                }
            }
            let most = seen.iter().map(|&(code, _)| counts[code as usize]).max();
            let most = most.filter(|_| self.limit.is_none_or(|limit| seen.len() as u64 <= limit));
            let tied =
                seen.drain(..).filter(|&(code, _)| Some(std::mem::take(&mut counts[code as usize])) == most);
            tied.min_by(|a, b| labels.name(a.0).cmp(&labels.name(b.0)))
                .map_or(usize::MAX, |(_, row)| row as usize)
        };
        Some(column.take(next.into_iter().map(row_of_mode)))
    }

    fn options_in(&self, state: &LimitedTally) -> Options {
        Self { limit: state.limit.into() }.to_options()
    }
}
