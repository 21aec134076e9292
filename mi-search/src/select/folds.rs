//! Divides a sample into groups of rows that are held out together.

use foldhash::HashMap;
use mi_core::mix;

use crate::query::ProbeKey;
use crate::reading::NO_KEY;

/// The number of models, each of which is judged on the groups that it never saw.
pub(super) const FOLDS: usize = 4;
/// A part of a composite key with fewer levels cannot be held out by level.
const FEWEST_LEVELS: usize = 12;
/// The bounds on the number of runs into which times are cut.
const RUNS: (usize, usize) = (12, 48);
/// A group is taken to hold the evidence of at most this many independent keys.
const KEYS_IN_GROUP: usize = 8;

/// The groups of one way to join: whole keys, levels of a composite key's part, or runs of times.
#[derive(Clone)]
pub(super) struct Groups {
    /// For each row of the sample. A group's fold is its number modulo [`FOLDS`].
    pub(super) of_row: Vec<u32>,
    pub(super) count: usize,
    /// Whether they are runs of times or of whole numbers.
    pub(super) are_runs: bool,
    /// About how many independent observations the sample holds.
    pub(super) units: usize,
}

impl Groups {
    /// `keys` are the distinct keys of `rows`.
    pub(super) fn new(key: &ProbeKey, rows: &[usize], keys: &[u32], seed: u64) -> Self {
        let by_part =
            |part: usize| match key.time.as_ref().filter(|time| time.part == part).and(key.periods()) {
                Some(periods) => {
                    (runs(keys.iter().map(|&number| periods.position(number) as i64).collect()), true)
                }
                None => (
                    ranks(keys.iter().map(|&number| mix(key.parts[part].hash(number), seed)).collect()),
                    false,
                ),
            };
        let ((groups, count), are_runs) = (0..key.parts.len())
            .map(by_part)
            .find(|((_, count), _)| key.parts.len() == 1 || *count >= FEWEST_LEVELS)
            .unwrap_or_else(|| (ranks(keys.iter().map(|&number| mix(number.into(), seed)).collect()), false));
        Self::of_keys(key, rows, keys, (groups, count), are_runs, seed)
    }

    /// Runs of neighbouring keys, if those are whole numbers along which the target drifts.
    pub(super) fn along_numbers(key: &ProbeKey, rows: &[usize], keys: &[u32], seed: u64) -> Option<Self> {
        let ([part], None) = (&key.parts[..], &key.time) else { return None };
        let runs = || runs(keys.iter().map(|&number| part.position(number) as i64).collect());
        key.scorer.follows_order().then(|| Self::of_keys(key, rows, keys, runs(), true, seed))
    }

    fn of_keys(
        key: &ProbeKey,
        rows: &[usize],
        keys: &[u32],
        (groups, count): (Vec<u32>, usize),
        are_runs: bool,
        seed: u64,
    ) -> Self {
        let groups: HashMap<u32, u32> = keys.iter().copied().zip(groups).collect();
        let count = count.max(1);
        let group = |&row: &usize| match key.row_keys[row] {
            NO_KEY => (mix(row as u64, !seed) % count as u64) as u32,
            number => groups[&number],
        };
        Self {
            of_row: rows.iter().map(group).collect(),
            count,
            are_runs,
            units: keys.len().min(KEYS_IN_GROUP * count),
        }
    }
}

/// Each value's place among the distinct ones, and their number.
fn ranks<T: Ord + Copy>(values: Vec<T>) -> (Vec<u32>, usize) {
    let mut distinct = values.clone();
    distinct.sort_unstable();
    distinct.dedup();
    (
        values.iter().map(|value| distinct.partition_point(|other| other < value) as u32).collect(),
        distinct.len(),
    )
}

/// Each period's run of neighbours, and the number of runs.
fn runs(periods: Vec<i64>) -> (Vec<u32>, usize) {
    let (ranks, distinct) = ranks(periods);
    let count = distinct.isqrt().clamp(RUNS.0, RUNS.1).min(distinct);
    (ranks.into_iter().map(|rank| (rank as usize * count / distinct) as u32).collect(), count)
}
