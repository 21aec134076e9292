//! Groups the query's keys by the periods of each grain at which they could join.

use foldhash::HashMap;
use mi_core::MISSING_KEY;
use mi_sketch::Sketcher;
use mi_tables::Grain;

use super::distinct::Distinct;
use crate::reading::{NO_KEY, Side, Times, compose, hash_periods};
use crate::sketching::KeyTime;
use crate::{JoinOptions, Result};

/// The distinct keys of one way to join, at one grain. The lists are as those of [`Distinct`].
pub(super) struct KeysAtGrain {
    pub(super) time: Option<KeyTime>,
    pub(super) row_keys: Vec<u32>,
    pub(super) parts: Vec<Vec<u64>>,
    /// For each part that has an order, its whole number or the number of its period.
    pub(super) positions: Vec<Option<Vec<f64>>>,
}

/// The keys as stored if they have no time, and otherwise once for each grain that hashes them anew.
pub(super) fn group(keys: Distinct, options: &JoinOptions, sketcher: &Sketcher) -> Result<Vec<KeysAtGrain>> {
    let Some((&(part, ref time), own)) = keys.time.as_ref().and_then(|it| Some((it, it.1.finder.grain()?)))
    else {
        return Ok(vec![KeysAtGrain {
            time: None,
            row_keys: keys.row_keys,
            parts: keys.parts,
            positions: keys.wholes,
        }]);
    };
    let stored = &keys.parts[part];
    let mut ways: Vec<(Vec<Grain>, Vec<u64>)> = Vec::new();
    for grain in time.spelled.and_coarser().filter(|&grain| grain != Grain::Exact) {
        if Grain::ALL.iter().any(|&other| options.grain_between(own, other) == grain) {
            let unshifted = hash_periods(&time.values, grain, Side::Query { lag: 0 }, sketcher)?;
            let is_stored =
                unshifted == *stored && !ways.iter().any(|(serves, _)| serves.contains(&Grain::Exact));
            let hashes = if options.lag == 0 {
                unshifted
            } else {
                hash_periods(&time.values, grain, Side::Query { lag: options.lag }, sketcher)?
            };
            ways.push(([grain].into_iter().chain(is_stored.then_some(Grain::Exact)).collect(), hashes));
        }
    }
    let may_be_stored = options.lag == 0 && options.grain.is_none_or(|grain| grain == Grain::Exact);
    if may_be_stored && !ways.iter().any(|(serves, _)| serves.contains(&Grain::Exact)) {
        ways.insert(0, (vec![Grain::Exact], stored.clone()));
    }
    let regroup = |(serves, hashes)| regroup(&keys, time, KeyTime { part, own, serves }, hashes, sketcher);
    ways.into_iter().map(regroup).collect()
}

/// The keys with `hashes` in place of those of their time.
fn regroup(
    keys: &Distinct,
    times: &Times,
    time: KeyTime,
    hashes: Vec<u64>,
    sketcher: &Sketcher,
) -> Result<KeysAtGrain> {
    let grain = time.counted_in();
    let period = |key: usize| times.values[key].map_or(f64::NAN, |time| time.period(grain) as f64);
    let mut parts = keys.parts.clone();
    if !times.has_clock() && hashes == parts[time.part] {
        let mut positions = keys.wholes.clone();
        positions[time.part] = Some((0..hashes.len()).map(period).collect());
        return Ok(KeysAtGrain { time: Some(time), row_keys: keys.row_keys.clone(), parts, positions });
    }
    parts[time.part] = hashes;
    let expected = if time.serves.contains(&Grain::Exact) { times.values.len() } else { 0 };
    let mut numbers = HashMap::<u64, u32>::with_capacity_and_hasher(expected, Default::default());
    let mut firsts = Vec::with_capacity(expected);
    let mut number = |(key, hash): (usize, u64)| match hash {
        MISSING_KEY => NO_KEY,
        _ => *numbers.entry(hash).or_insert_with(|| {
            firsts.push(key);
            firsts.len() as u32 - 1
        }),
    };
    let renumbered: Vec<u32> =
        compose(&parts, 0..parts.len(), sketcher)?.into_iter().enumerate().map(&mut number).collect();
    let mut positions: Vec<Option<Vec<f64>>> =
        keys.wholes.iter().map(|whole| whole.as_ref().map(|whole| pick(whole, &firsts))).collect();
    positions[time.part] = Some(firsts.iter().copied().map(period).collect());
    Ok(KeysAtGrain {
        time: Some(time),
        row_keys: keys
            .row_keys
            .iter()
            .map(|&key| renumbered.get(key as usize).copied().unwrap_or(NO_KEY))
            .collect(),
        parts: parts.iter().map(|part| pick(part, &firsts)).collect(),
        positions,
    })
}

fn pick<T: Copy>(all: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&at| all[at]).collect()
}
