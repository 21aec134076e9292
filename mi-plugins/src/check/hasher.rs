//! What every hasher should do.

use mi_core::{Hasher, KeyColumn, KeyRules};

use super::rule::{Check, RuleResult, evenly_spread, judge};

const KEYS: usize = 20_000;

/// A name, and the key of each number.
type Family = (&'static str, fn(usize) -> String);

/// Keys that are much alike, as real ones are.
const FAMILIES: [Family; 4] = [
    ("whole numbers", |at| at.to_string()),
    ("short codes", |at| {
        [at % 26, at / 26 % 26, at / 676 % 26, at / 17_576]
            .map(|at| char::from(b'a' + at as u8))
            .iter()
            .collect()
    }),
    ("long keys that differ at the end", |at| format!("{at:_>70}")),
    ("long keys that differ at the start", |at| format!("{at:_<70}")),
];

/// Tries a hasher on 20,000 keys of each of several patterns.
///
/// The checks are `determinism`, `spread`, `collisions` and `seed`.
pub fn check_hasher(hasher: &dyn Hasher) -> Vec<Check> {
    let families =
        FAMILIES.map(|(name, key)| (name, KeyColumn::from_text(KeyRules::Exact, (0..KEYS).map(key))));
    let run = |name, rule: fn(&dyn Hasher, &KeyColumn) -> RuleResult, if_passed| {
        let on = |(family, keys): &(&str, KeyColumn)| {
            rule(hasher, keys).map_err(|fault| format!("{family}: {fault}"))
        };
        judge(name, hasher, if_passed, || families.iter().try_for_each(on))
    };
    vec![
        run("determinism", determinism, "a key had one hash, alone or in any batch"),
        run("spread", spread, "the high bits were even, for single and composite keys"),
        run("collisions", collisions, "different keys had different hashes"),
        run("seed", seed, "another seed gave an unrelated sample"),
    ]
}

fn hashes(hasher: &dyn Hasher, keys: &KeyColumn, first: usize, seed: u64) -> Vec<u64> {
    let mut hashes = vec![0; keys.len() - first];
    hasher.hash_keys(keys, first, seed, &mut hashes);
    hashes
}

fn determinism(hasher: &dyn Hasher, keys: &KeyColumn) -> RuleResult {
    let (all, later) = (hashes(hasher, keys, 0, 7), hashes(hasher, keys, KEYS - 50, 7));
    for (row, again) in (KEYS - 50..).zip(later) {
        let key = keys.get(row).unwrap_or_default();
        let alone = hasher.hash(key.as_bytes(), 7).min(mi_core::MISSING_KEY - 1);
        if let Some(other) = [again, alone].into_iter().find(|&other| other != all[row]) {
            return Err(format!("{key:?} had the hash {:#x}, and then {other:#x}", all[row]));
        }
    }
    Ok(())
}

fn spread(hasher: &dyn Hasher, keys: &KeyColumn) -> RuleResult {
    let single = hashes(hasher, keys, 0, 0);
    evenly_spread("hashes", &single)?;
    let (mut first, second): (Vec<u64>, Vec<u64>) =
        (0..KEYS).map(|at| (single[at / 200], single[at % 200])).unzip();
    hasher.append_part(&mut first, &second, 0);
    evenly_spread("hashes of composite keys", &first)
}

fn collisions(hasher: &dyn Hasher, keys: &KeyColumn) -> RuleResult {
    let mut distinct = hashes(hasher, keys, 0, 0);
    distinct.sort_unstable();
    distinct.dedup();
    // A sound hash of only 32 bits loses more than this once in five million tries.
    if KEYS - distinct.len() <= 3 {
        return Ok(());
    }
    Err(format!("{KEYS} keys had only {} different hashes", distinct.len()))
}

fn seed(hasher: &dyn Hasher, keys: &KeyColumn) -> RuleResult {
    let lowest_tenth = |seed| {
        let (hashes, mut rows) = (hashes(hasher, keys, 0, seed), Vec::from_iter(0..KEYS));
        rows.select_nth_unstable_by_key(KEYS / 10, |&row| hashes[row]);
        rows.truncate(KEYS / 10);
        rows.sort_unstable();
        rows
    };
    let first = lowest_tenth(0);
    for seed in [1, 1 << 40] {
        let shared = lowest_tenth(seed).iter().filter(|row| first.binary_search(row).is_ok()).count();
        if shared > first.len() / 5 {
            let percent = 100 * shared / first.len();
            return Err(format!(
                "seeds 0 and {seed} shared {percent}% of their lowest keys, and chance gives 10%"
            ));
        }
    }
    Ok(())
}
