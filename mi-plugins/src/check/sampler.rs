//! What every sampler should do.

use std::collections::BTreeSet;

use mi_core::{Sampler, mix};

use super::rule::{Check, RuleResult, evenly_spread, judge};

const ROWS: u64 = 10_000;
const SIZE: usize = 200;
const SEED: u64 = 7;

/// Tries a sampler on tables of 10,000 rows, with keys that are distinct and with keys that repeat.
///
/// The checks are `row numbers`, `determinism`, `size`, `key ranks` and `coordination`. The baseline
/// `indsk` fails the last, as it is meant to.
pub fn check_sampler(sampler: &dyn Sampler) -> Vec<Check> {
    let run = |name, rule: fn(&dyn Sampler) -> RuleResult, if_passed| {
        judge(name, sampler, if_passed, || rule(sampler))
    };
    vec![
        run("row numbers", row_numbers, "it wanted only rows just offered, and kept only rows that it held"),
        run("determinism", determinism, "equal rows gave an equal sample, in any batches"),
        run("size", size, "it kept from half to twice the size"),
        run("key ranks", key_ranks, "a rank followed from the hash alone, and ranks were even"),
        run("coordination", coordination, "most sampled rows found their key in a candidate's sample"),
    ]
}

fn distinct_keys() -> Vec<u64> {
    (0..ROWS).map(|row| mix(1, row)).collect()
}

fn tables() -> [(&'static str, Vec<u64>); 2] {
    let skewed = (0..ROWS).map(|row| mix(2, (mix(3, row) % 3000).min(mix(4, row) % 3000)));
    [("distinct keys", distinct_keys()), ("keys that repeat", skewed.collect())]
}

/// The sample, and the first breach of the rules for row numbers.
fn pass(sampler: &dyn Sampler, keys: &[u64], size: usize, batch: usize) -> (Vec<u64>, RuleResult) {
    let (mut picker, mut held, mut result) = (sampler.pick_rows(size, SEED), BTreeSet::new(), Ok(()));
    let narrow = |held: &mut BTreeSet<u64>, rows: &[u64]| {
        let kept: BTreeSet<u64> = rows.iter().copied().filter(|row| held.contains(row)).collect();
        *held = kept;
        (held.len() == rows.len())
            .then_some(())
            .ok_or("it kept a row twice, or one that it had not wanted or had let go")
    };
    for (keys, first) in keys.chunks(batch).zip((0..).step_by(batch)) {
        let (mut wanted, offered) = (Vec::new(), first..first + keys.len() as u64);
        picker.offer(keys, first, &mut wanted);
        if !(wanted.is_sorted_by(|a, b| a < b) && wanted.iter().all(|row| offered.contains(row))) {
            result = result.and(Err("it wanted rows out of order, or outside those just offered"));
        }
        held.extend(wanted);
        result = result.and(narrow(&mut held, &picker.held()));
    }
    let mut rows = picker.finish();
    result = result.and(narrow(&mut held, &rows));
    rows.sort_unstable();
    (rows, result.map_err(str::to_owned))
}

fn row_numbers(sampler: &dyn Sampler) -> RuleResult {
    tables().iter().try_for_each(|(name, keys)| {
        pass(sampler, keys, SIZE, 1024).1.map_err(|fault| format!("{name}: {fault}"))
    })
}

fn determinism(sampler: &dyn Sampler) -> RuleResult {
    for (name, keys) in tables() {
        let first = pass(sampler, &keys, SIZE, 1024).0;
        for (batch, change) in [(1024, "on a second pass"), (333, "with batches of another length")] {
            if pass(sampler, &keys, SIZE, batch).0 != first {
                return Err(format!("{name}: it kept other rows {change}"));
            }
        }
    }
    Ok(())
}

fn size(sampler: &dyn Sampler) -> RuleResult {
    for (name, keys) in tables() {
        for size in [SIZE / 4, SIZE * 2] {
            let kept = pass(sampler, &keys, size, 1024).0.len();
            if !(size / 2..=size * 2).contains(&kept) {
                return Err(format!("{name}: asked for {size} of {ROWS} rows, it kept {kept}"));
            }
        }
    }
    Ok(())
}

fn ranks(sampler: &dyn Sampler, keys: impl IntoIterator<Item = u64>) -> Vec<u64> {
    let mut ranks = Vec::from_iter(keys);
    sampler.rank_keys(&mut ranks, SEED);
    ranks
}

fn key_ranks(sampler: &dyn Sampler) -> RuleResult {
    let forwards = ranks(sampler, distinct_keys());
    if !ranks(sampler, distinct_keys().into_iter().rev()).iter().rev().eq(&forwards) {
        return Err("a key had another rank when the keys came in another order".to_owned());
    }
    evenly_spread("ranks", &forwards)
}

fn coordination(sampler: &dyn Sampler) -> RuleResult {
    let (rows, ranks) = (pass(sampler, &distinct_keys(), SIZE, 1024).0, ranks(sampler, distinct_keys()));
    let dropped = *ranks.clone().select_nth_unstable(SIZE).1;
    let joined =
        rows.iter().filter(|&&row| ranks.get(row as usize).is_some_and(|&rank| rank < dropped)).count();
    if 2 * joined >= rows.len().clamp(1, SIZE) {
        return Ok(());
    }
    Err(format!(
        "with the same {ROWS} keys on both sides, {joined} of {} sampled rows found their key; \
         prefer rows whose keys have a low rank",
        rows.len()
    ))
}
