//! The score in one call, for the rows of a join.

use mi_core::{Column, Error, MISSING_KEY, Result};

use super::input::{NO_KEY, check_length};
use super::{KeyAdjusted, KeyedTarget};

/// The order of one part of a key: a position for each row, or NaN for a row that has none.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum KeyOrder<'a> {
    /// The part has no order, as names have none.
    None,
    /// The part's whole numbers, as for [`KeyedTarget::with_order`].
    Whole(&'a [f64]),
    /// The part's times as counts of periods, as for [`KeyedTarget::with_times`].
    Time(&'a [f64]),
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
    key_adjusted_in_order(key, &vec![KeyOrder::None; key.len()], feature, target, seed)
}

/// [`key_adjusted`] for a key that has an order. `order` has an entry for each part of `key`, and
/// the rows of one key should have one position.
pub fn key_adjusted_in_order(
    key: &[&[u64]],
    order: &[KeyOrder<'_>],
    feature: &Column<'_>,
    target: &Column<'_>,
    seed: u64,
) -> Result<KeyAdjusted> {
    if order.len() != key.len() {
        return Err(Error::LengthMismatch { expected: key.len(), found: order.len() });
    }
    let (head, rest) = key.split_first().map_or((&[][..], key), |(head, rest)| (*head, rest));
    std::iter::once(&head).chain(rest).try_for_each(|part| check_length(part.len(), feature))?;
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
    let mut keyed = KeyedTarget::new(&keys, target)?.with_parts(&parts)?;
    let of_keys = |positions: &[f64]| {
        check_length(positions.len(), feature)?;
        Ok::<Vec<f64>, Error>(first_rows.iter().map(|&row| positions[row]).collect())
    };
    for (part, order) in order.iter().enumerate() {
        keyed = match order {
            KeyOrder::None => keyed,
            KeyOrder::Whole(positions) => keyed.with_order(part, &of_keys(positions)?)?,
            KeyOrder::Time(positions) => keyed.with_times(part, &of_keys(positions)?)?,
        };
    }
    keyed.score(&numbers, &feature.take(first_rows), seed)
}
