//! Hashes times by the periods that hold them.

use foldhash::HashMap;
use mi_core::{KeyColumn, MISSING_KEY};
use mi_sketch::Sketcher;
use mi_tables::{ColumnInfo, Grain, Time};

use crate::Result;

/// The part of a key that is joined by periods, and the finest grain that its spelling allows. Of
/// several times it is the finest, so the date and not the year beside it.
pub(crate) fn time_part(columns: &[ColumnInfo], key: &[usize]) -> Option<(usize, Grain)> {
    let times = key.iter().enumerate().filter_map(|(part, &column)| Some((part, columns[column].time?)));
    times.min_by_key(|&(_, grain)| grain)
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
