//! The key-adjusted score.

use std::mem::MaybeUninit;

use mi_core::Column;
use mi_estimators::{KeyAdjusted, KeyOrder};
use mi_plugins::abi::{MISKETCH_NUMBERS, misketch_status};
use mi_sketch::Scheme;

use crate::column::misketch_column;
use crate::error::{Result, give, invalid, misketch_error, need};
use crate::registry::or_built_in;
use crate::sketch::{misketch_joined, misketch_sketch_options, sketcher};
use crate::{decode, pointers};

/// What order the values of one column of a key have.
pub type misketch_order = u32;
/// None, as names have none.
pub const MISKETCH_UNORDERED: misketch_order = 0;
/// Whole numbers, such as codes or row numbers, whose neighbours may be alike.
pub const MISKETCH_WHOLE: misketch_order = 1;
/// Times, each as a count of its periods: days for dates, hours for hourly data.
pub const MISKETCH_TIME: misketch_order = 2;

/// What a feature says about a target beyond a column dealt to the same keys at random. Plain data
/// that you own and that threads may copy. Its size is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_adjusted {
    /// In nats, and at least 0.
    pub adjusted_mi: f64,
    /// The chance that a column dealt at random would say as much.
    pub p_value: f64,
    /// The rows that have a key and both values.
    pub rows: u64,
    /// The distinct keys among them.
    pub keys: usize,
    /// Room for the fields of later releases. The library sets it to 0.
    pub reserved: [u64; 4],
}

/// As `misketch_adjusted`, for a key that has an order. Plain data that you own and that threads may
/// copy. Its size is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_ordered {
    /// In nats, and at least 0.
    pub adjusted_mi: f64,
    /// The part of `adjusted_mi` that is not owed to a trend or a cycle which both columns have.
    pub steady_mi: f64,
    /// The chance that an unrelated column, as smooth along the key, would seem as closely related.
    pub p_value: f64,
    /// The p-value that takes no account of order, as `misketch_key_adjusted` gives it.
    pub p_unordered: f64,
    /// The rows that have a key and both values.
    pub rows: u64,
    /// The distinct keys among them.
    pub keys: usize,
    /// Room for the fields of later releases. The library sets it to 0.
    pub reserved: [u64; 4],
}

/// The key-adjusted score of rows that you joined yourself. `key` has `key_count` columns, at least
/// one, and rows of one key must have one value of the feature. Keys that share a part, such as the
/// years of one country, count as fewer observations. `options` gives the key rules, the hasher and
/// the seed of the shuffles; every row is used, whatever its size and sampler. Too few keys, or a
/// target of vectors, give `MISKETCH_NO_ESTIMATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_key_adjusted(
    key: *const misketch_column,
    key_count: usize,
    feature: Option<&misketch_column>,
    target: Option<&misketch_column>,
    options: *const misketch_sketch_options,
    out: Option<&mut MaybeUninit<misketch_adjusted>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes columns that describe their arrays, and NULL or valid options.
    give(out, error, || unsafe { score((key, key_count), &[], feature, target, options) }.map(Into::into))
}

/// As `misketch_key_adjusted`, but trends and cycles along the key are no evidence. `order` has an entry
/// for each column of `key`. A column that has an order must hold numbers, which are its positions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_key_adjusted_in_order(
    key: *const misketch_column,
    order: *const misketch_order,
    key_count: usize,
    feature: Option<&misketch_column>,
    target: Option<&misketch_column>,
    options: *const misketch_sketch_options,
    out: Option<&mut MaybeUninit<misketch_ordered>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes two arrays of that length, sound columns, and NULL or valid options.
        let KeyAdjusted { adjusted_mi, steady_mi, p_value, p_unordered, rows, keys, .. } = unsafe {
            score((key, key_count), pointers::array(order, key_count, "order")?, feature, target, options)
        }?;
        Ok(misketch_ordered { adjusted_mi, steady_mi, p_value, p_unordered, rows, keys, reserved: [0; 4] })
    })
}

/// Parts of the key beyond the end of `order` have none.
///
/// # Safety
///
/// The columns describe their arrays, and `options` is NULL or valid.
unsafe fn score(
    (key, key_count): (*const misketch_column, usize),
    order: &[misketch_order],
    feature: Option<&misketch_column>,
    target: Option<&misketch_column>,
    options: *const misketch_sketch_options,
) -> Result<KeyAdjusted> {
    if key_count == 0 {
        return Err(invalid("key_count is 0; a key needs at least one column"));
    }
    // SAFETY: the caller's promise.
    let sketcher = unsafe { sketcher(or_built_in(None)?, options) }?;
    let Scheme { seed, key_rules, .. } = sketcher.scheme();
    // SAFETY: the caller's promise.
    let (parts, hashes, feature, target) = unsafe {
        let hashes = decode::with_key((key, key_count), key_rules, |key| {
            key.iter().map(|part| sketcher.hash_keys(&[part])).collect::<Result<Vec<_>, _>>()
        })?;
        let parts = pointers::array(key, key_count, "key")?;
        (parts, hashes, decode::values(feature, "feature")?, decode::values(target, "target")?)
    };
    let positions = parts.iter().zip(order).enumerate().map(|(at, (part, &order))| match order {
        MISKETCH_UNORDERED => Ok(None),
        // SAFETY: the caller's promise.
        MISKETCH_WHOLE | MISKETCH_TIME if part.kind == MISKETCH_NUMBERS => unsafe {
            decode::values(Some(part), "key").map(Some)
        },
        MISKETCH_WHOLE | MISKETCH_TIME => Err(invalid(format!(
            "key[{at}] has an order, so it must hold numbers; give a time as a count of its periods"
        ))),
        _ => Err(invalid(format!(
            "order[{at}] is {order}; expected MISKETCH_UNORDERED, MISKETCH_WHOLE or MISKETCH_TIME"
        ))),
    });
    let positions = positions.collect::<Result<Vec<_>>>()?;
    let order_of = |at: usize| match positions.get(at) {
        Some(Some(Column::Numbers(times))) if order[at] == MISKETCH_TIME => KeyOrder::Time(times),
        Some(Some(Column::Numbers(numbers))) => KeyOrder::Whole(numbers),
        _ => KeyOrder::None,
    };
    let order: Vec<KeyOrder<'_>> = (0..key_count).map(order_of).collect();
    let key: Vec<&[u64]> = hashes.iter().map(Vec::as_slice).collect();
    Ok(mi_estimators::key_adjusted_in_order(&key, &order, &feature, &target, seed)?)
}

/// The key-adjusted score of a joined sample, with the seed of its sketches. Too few keys, or a target of
/// vectors, give `MISKETCH_NO_ESTIMATE`. Sketches do not keep a key's parts, so here a composite key counts as
/// a plain one, unlike in `misketch_key_adjusted` and `misketch_search`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_joined_key_adjusted(
    joined: Option<&misketch_joined>,
    out: Option<&mut MaybeUninit<misketch_adjusted>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let joined = need(joined, "joined")?;
        // SAFETY: `misketch_join` made these arrays, and the caller has not freed them.
        let (hashes, feature, target) = unsafe {
            let hashes = pointers::array(joined.key_hashes, joined.rows, "key_hashes")?;
            (
                hashes,
                decode::values(Some(&joined.feature), "feature")?,
                decode::values(Some(&joined.target), "target")?,
            )
        };
        Ok(mi_estimators::key_adjusted(&[hashes], &feature, &target, joined.seed)?.into())
    })
}

impl From<KeyAdjusted> for misketch_adjusted {
    fn from(score: KeyAdjusted) -> Self {
        Self {
            adjusted_mi: score.adjusted_mi,
            p_value: score.p_value,
            rows: score.rows,
            keys: score.keys,
            reserved: [0; 4],
        }
    }
}
