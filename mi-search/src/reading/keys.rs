//! Hashes the keys of a batch, with times as they are stored or by the periods that hold them.

use foldhash::HashMap;
use mi_core::{KeyColumn, MISSING_KEY};
use mi_sketch::Sketcher;
use mi_tables::{Batch, ColumnInfo, Grain, Shared, Time};

use super::columns::hash_column;
use crate::Result;

/// The part of a key that is joined by periods, and the finest grain that its spelling allows. Of
/// several times it is the finest, so the date and not the year beside it.
pub(crate) fn time_part(columns: &[ColumnInfo], key: &[usize]) -> Option<(usize, Grain)> {
    let times = key.iter().enumerate().filter_map(|(part, &column)| Some((part, columns[column].time?)));
    times.min_by_key(|&(_, grain)| grain)
}

/// The side of a join that a time is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    /// It stands for the period that comes so many before its own.
    Query { lag: u32 },
    /// It stands for its own period, if its row [is one of those of that](Time::serves).
    Lake,
}

impl Side {
    fn period(self, time: Time, grain: Grain) -> Option<i64> {
        match self {
            Self::Query { lag } => time.is_within(grain).then(|| time.period(grain) - i64::from(lag)),
            Self::Lake => time.serves(grain).then(|| time.period(grain)),
        }
    }
}

/// A column as a part of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct KeyPart {
    pub(crate) column: usize,
    /// [`Grain::Exact`] has no periods, and leaves the cells as they are stored.
    pub(crate) grain: Grain,
    pub(crate) side: Side,
}

impl KeyPart {
    /// The parts of a key in these `columns`, of which the one at `time` goes by periods.
    pub(crate) fn all(columns: &[usize], time: Option<usize>, grain: Grain, side: Side) -> Vec<Self> {
        let part = |(at, &column)| match time == Some(at) {
            true => Self { column, grain, side },
            false => Self::stored(column),
        };
        columns.iter().enumerate().map(part).collect()
    }

    pub(crate) fn stored(column: usize) -> Self {
        Self { column, grain: Grain::Exact, side: Side::Lake }
    }
}

/// The keys of one batch. Each part is hashed once, however many keys have it.
pub(crate) struct BatchKeys<'a> {
    batch: &'a Batch,
    pub(crate) sketcher: &'a Sketcher,
    times: HashMap<usize, Shared<Option<Time>>>,
    parts: HashMap<KeyPart, Vec<u64>>,
}

impl<'a> BatchKeys<'a> {
    pub(crate) fn new(batch: &'a Batch, sketcher: &'a Sketcher) -> Self {
        Self { batch, sketcher, times: HashMap::default(), parts: HashMap::default() }
    }

    pub(crate) fn times(&mut self, column: usize) -> Result<&Shared<Option<Time>>> {
        if !self.times.contains_key(&column) {
            self.times.insert(column, self.batch.shared_times(column)?);
        }
        Ok(&self.times[&column])
    }

    /// Each row's hash of each of the parts.
    pub(crate) fn parts(&mut self, parts: &[KeyPart]) -> Result<Vec<&[u64]>> {
        let (batch, sketcher) = (self.batch, self.sketcher);
        for &part @ KeyPart { column, grain, side } in parts {
            let hashes = match grain {
                _ if self.parts.contains_key(&part) => continue,
                Grain::Exact => hash_column(batch, column, sketcher)?,
                _ => {
                    let times = self.times(column)?;
                    times.with(hash_periods(&times.values, grain, side, sketcher)?).into_rows()
                }
            };
            self.parts.insert(part, hashes);
        }
        Ok(parts.iter().map(|part| &self.parts[part][..]).collect())
    }

    /// Each row's hash of the whole key.
    pub(crate) fn key(&mut self, parts: &[KeyPart]) -> Result<Vec<u64>> {
        Ok(self.sketcher.compose(&self.parts(parts)?)?)
    }
}

/// For each time, the hash of the period that it stands for.
pub(crate) fn hash_periods(
    times: &[Option<Time>],
    grain: Grain,
    side: Side,
    sketcher: &Sketcher,
) -> Result<Vec<u64>> {
    let mut keys = KeyColumn::new(sketcher.scheme().key_rules);
    let (mut places, mut last) = (HashMap::<i64, usize>::default(), (None, usize::MAX));
    let mut place = |time: &Option<Time>| {
        if *time != last.0 {
            let place = time.and_then(|time| side.period(time, grain)).map_or(usize::MAX, |period| {
                *places.entry(period).or_insert_with_key(|&period| {
                    grain.push_key(period, &mut keys);
                    keys.len() - 1
                })
            });
            last = (*time, place);
        }
        last.1
    };
    let places: Vec<usize> = times.iter().map(&mut place).collect();
    let hashes = sketcher.hash_keys(&[&keys])?;
    Ok(places.into_iter().map(|place| hashes.get(place).copied().unwrap_or(MISSING_KEY)).collect())
}
