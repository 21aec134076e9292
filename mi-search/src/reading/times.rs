//! Hashes times by the periods that hold them.

use std::borrow::Cow;

use foldhash::HashMap;
use mi_core::{KeyColumn, MISSING_KEY};
use mi_sketch::Sketcher;
use mi_tables::{Batch, ColumnInfo, Grain, Time};

use super::columns::{compose, hash_parts};
use crate::Result;

/// The part of a key that is joined by periods, and the finest grain that its spelling allows. Of
/// several times it is the finest, so the date and not the year beside it.
pub(crate) fn time_part(columns: &[ColumnInfo], key: &[usize]) -> Option<(usize, Grain)> {
    let times = key.iter().enumerate().filter_map(|(part, &column)| Some((part, columns[column].time?)));
    times.min_by_key(|&(_, grain)| grain)
}

/// The keys of some rows, which can be hashed at any grain.
pub(crate) struct TimedKeys {
    /// The hashes of each part as it is stored.
    pub(crate) stored: Vec<Vec<u64>>,
    /// The part that is joined by periods, and its times.
    pub(crate) time: Option<(usize, Vec<Option<Time>>)>,
}

impl TimedKeys {
    /// A batch's keys in the columns `key`, of which the part `time` is joined by periods.
    pub(crate) fn read(
        batch: &Batch,
        key: &[usize],
        time: Option<usize>,
        sketcher: &Sketcher,
    ) -> Result<Self> {
        let stored = hash_parts(batch, key, sketcher)?;
        let time = time.map(|part| batch.times(key[part]).map(|times| (part, times))).transpose()?;
        Ok(Self { stored, time })
    }

    /// The hashes of each part, with the time moved to the period that comes `lag` before its own.
    /// [`Grain::Exact`] has no periods, and leaves the keys as they are stored.
    pub(crate) fn parts_at(
        &self,
        grain: Grain,
        lag: u32,
        sketcher: &Sketcher,
    ) -> Result<Vec<Cow<'_, [u64]>>> {
        let mut parts: Vec<_> = self.stored.iter().map(Cow::from).collect();
        if let Some((part, times)) = self.time.as_ref().filter(|_| grain != Grain::Exact) {
            parts[*part] = hash_periods(times, grain, lag, sketcher)?.into();
        }
        Ok(parts)
    }

    /// The hashes of the whole keys that [`TimedKeys::parts_at`] gives.
    pub(crate) fn hashes_at(&self, grain: Grain, lag: u32, sketcher: &Sketcher) -> Result<Vec<u64>> {
        compose(&self.parts_at(grain, lag, sketcher)?, 0..self.stored.len(), sketcher)
    }
}

/// For each time, the hash of the period that comes `lag` before its own.
pub(crate) fn hash_periods(
    times: &[Option<Time>],
    grain: Grain,
    lag: u32,
    sketcher: &Sketcher,
) -> Result<Vec<u64>> {
    let mut keys = KeyColumn::new(sketcher.scheme().key_rules);
    let (mut places, mut last) = (HashMap::<i64, usize>::default(), (None, usize::MAX));
    let mut place = |time: &Option<Time>| {
        if *time != last.0 {
            let place = time.map_or(usize::MAX, |time| {
                *places.entry(time.period(grain) - i64::from(lag)).or_insert_with_key(|&period| {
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
