//! The key-adjusted score: what a feature says about a target beyond what any column dealt to the
//! same keys would.

mod bins;
mod closed_form;
mod p_value;
mod panel;
mod shuffle;
mod table;
mod target;

use mi_core::{Column, Error, Kind, MISSING_KEY, NoEstimate, Result};

pub use self::p_value::q_values;
use self::table::Table;
pub use self::target::KeyedTarget;
use crate::codes::Codes;

/// The fewest matched keys that get a score.
pub const MIN_KEYS: usize = 10;

/// The number of a missing key.
const NO_KEY: u32 = u32::MAX;

/// How much a feature says about a target, beyond chance. For keys that
/// [share a part](KeyedTarget::with_parts), both figures allow for what those have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KeyAdjusted {
    /// The mutual information of the binned columns, less its mean when the feature's values are
    /// shuffled among keys. In nats, and at least 0.
    pub adjusted_mi: f64,
    /// The chance that such a shuffle gives at least as much. Above 0 and at most 1.
    pub p_value: f64,
    /// The target's rows that have a value of the feature.
    pub rows: u64,
    /// The distinct keys of those rows.
    pub keys: usize,
}

impl KeyedTarget {
    /// Scores a feature whose entry `j` belongs to the key numbered `keys[j]`. Each key should be
    /// listed once.
    ///
    /// Missing values and keys without rows are left out, and fewer than [`MIN_KEYS`] others give
    /// [`NoEstimate::TooFewKeys`]. The result depends on `seed` and on the sequence of the keys'
    /// histograms and values, not on how keys or labels are numbered.
    pub fn score(&self, keys: &[u32], feature: &Column<'_>, seed: u64) -> Result<KeyAdjusted> {
        check_column("feature", keys.len(), feature)?;
        let usable = |&at: &usize| !feature.is_missing(at) && !self.cells(keys[at]).is_empty();
        let mut kept = Vec::with_capacity(keys.len());
        kept.extend((0..keys.len()).filter(usable));
        if kept.len() < MIN_KEYS {
            return Err(NoEstimate::TooFewKeys { found: kept.len(), needed: MIN_KEYS }.into());
        }
        let keys: Vec<u32> = kept.iter().map(|&at| keys[at]).collect();
        let (mut groups, numbers) = if let Column::Labels(labels) = feature {
            (Codes::by_first_appearance(kept.iter().map(|&at| labels.codes()[at])), None)
        } else {
            let all = feature.try_numbers()?;
            let numbers = bins::Numbers::new(kept.iter().map(|&at| all[at]));
            (numbers.groups(keys.len()), Some(numbers))
        };
        let correction = panel::correct(self, &keys, &mut groups, numbers.as_ref());
        let table = Table::new(self, &keys, &groups)?;
        let (excess, p_value) = if table.is_uninformative() {
            (0.0, 1.0)
        } else {
            closed_form::test(&table, correction.p_value)
                .unwrap_or_else(|| shuffle::test(self, &keys, &table, correction.p_value, seed))
        };
        let (excess, p_value) = (excess * correction.share, p_value.max(correction.p_value));
        Ok(KeyAdjusted {
            adjusted_mi: if excess > table.tolerance() { excess / f64::from(table.rows) } else { 0.0 },
            p_value: p_value.clamp(f64::MIN_POSITIVE, 1.0),
            rows: table.rows.into(),
            keys: keys.len(),
        })
    }
}

/// [`KeyedTarget::score`] for the rows of a join. `key` holds the hashes of each part of the key,
/// one for each row; a plain key has one part.
///
/// Rows with [`MISSING_KEY`] in any part are left out. A key with two values of the feature gives
/// [`Error::FeatureMismatch`]. The order of the rows does not matter.
pub fn key_adjusted(
    key: &[&[u64]],
    feature: &Column<'_>,
    target: &Column<'_>,
    seed: u64,
) -> Result<KeyAdjusted> {
    let (head, rest) = key.split_first().map_or((&[][..], key), |(head, rest)| (*head, rest));
    std::iter::once(&head).chain(rest).try_for_each(|part| check_column("feature", part.len(), feature))?;
    let usable = |&(_, row): &(u64, usize)| {
        key.iter().all(|part| part[row] != MISSING_KEY) && !feature.is_missing(row)
    };
    let tail = |row: usize| rest.iter().map(move |part| part[row]);
    let by_key = |a: &(u64, usize), b: &(u64, usize)| a.0.cmp(&b.0).then_with(|| tail(a.1).cmp(tail(b.1)));
    let mut rows: Vec<(u64, usize)> = head.iter().copied().zip(0..).filter(usable).collect();
    rows.sort_by(by_key);
    let (mut keys, mut first_rows) = (vec![NO_KEY; head.len()], Vec::new());
    for same_key in rows.chunk_by(|a, b| by_key(a, b).is_eq()) {
        let first = same_key[0].1;
        for &(_, row) in same_key {
            if feature.get(row) != feature.get(first) {
                return Err(Error::FeatureMismatch { first, second: row });
            }
            keys[row] = first_rows.len() as u32;
        }
        first_rows.push(first);
    }
    let numbers: Vec<u32> = (0..first_rows.len() as u32).collect();
    let parts: Vec<Vec<u64>> =
        key.iter().map(|part| first_rows.iter().map(|&row| part[row]).collect()).collect();
    KeyedTarget::new(&keys, target)?.with_parts(&parts)?.score(&numbers, &feature.take(first_rows), seed)
}

fn check_column(role: &str, keys: usize, column: &Column<'_>) -> Result<()> {
    if column.len() != keys {
        return Err(Error::LengthMismatch { expected: keys, found: column.len() });
    }
    if column.kind() == Kind::Vectors {
        let reason = format!("the {role} holds vectors, and the key-adjusted score needs labels or numbers");
        return Err(NoEstimate::Other(reason).into());
    }
    crate::check_rows(keys)
}

/// The bin of the feature that each key falls in.
type Groups = Codes<'static>;
