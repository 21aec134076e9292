//! Estimates and the key-adjusted score, from columns.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::sync::{Arc, OnceLock};

use mi_core::{Estimator, Kind, Options, Sample};
use mi_plugins::__private::c_text;
use mi_plugins::abi::{MISKETCH_LABELS, misketch_status};
use mi_sketch::Scheme;

use crate::column::{MISKETCH_U32, misketch_column};
use crate::error::{Result, free, give, give_new, invalid, misketch_error, need};
use crate::registry::{misketch_registry, or_built_in};
use crate::sketch::{misketch_joined, misketch_sketch_options, sketcher};
use crate::{decode, pointers};

/// A name and its value, as text. You own it and its strings; it is only read, so threads may share
/// it. Its layout is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_option {
    /// The name, such as "k".
    pub name: *const c_char,
    /// The value, such as "5".
    pub value: *const c_char,
}

/// An estimator with its options set. You own it: free it with `misketch_estimator_free`. Threads
/// may share it; calls to one that is not thread-safe take turns.
pub struct misketch_estimator {
    pub(crate) estimator: Arc<dyn Estimator>,
    /// The name in its first result, kept so that later calls need not look it up under a lock.
    usual_name: OnceLock<(&'static str, &'static CStr)>,
}

/// An estimate of mutual information, in nats. Plain data that you own and that threads may copy.
/// Its size is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_mi {
    /// `mi_raw`, clipped at 0.
    pub mi: f64,
    /// The estimate, which sampling noise can make negative.
    pub mi_raw: f64,
    /// The rows that the estimator used.
    pub rows: usize,
    /// The estimator's name; for "auto", the one that it chose. The string is never freed.
    pub estimator: *const c_char,
    /// Room for the fields of later releases. The library sets it to 0.
    pub reserved: [u64; 4],
}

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

/// The names and values of an array of options.
///
/// # Safety
///
/// `options` points to `count` options, whose strings are NULL or terminated and last for `'a`.
pub(crate) unsafe fn pairs<'a>(
    options: *const misketch_option,
    count: usize,
) -> Result<Vec<(&'a str, &'a str)>> {
    // SAFETY: the caller's promise.
    unsafe {
        let options = pointers::array(options, count, "the array of options")?.iter();
        let pair = |option: &misketch_option| {
            Ok((
                pointers::text(option.name, "an option's name")?,
                pointers::text(option.value, "an option's value")?,
            ))
        };
        options.map(pair).collect()
    }
}

/// Makes the estimator of this name, such as "auto". Options that are not given keep their defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_estimator_new(
    registry: Option<&misketch_registry>,
    name: *const c_char,
    options: *const misketch_option,
    option_count: usize,
    out: Option<&mut MaybeUninit<*mut misketch_estimator>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        // SAFETY: the caller passes terminated strings, and that many options.
        let (name, options) = unsafe { (pointers::text(name, "name")?, pairs(options, option_count)?) };
        let estimator = or_built_in(registry)?.estimator(name, &Options::from_iter(options))?;
        Ok(misketch_estimator { estimator, usual_name: OnceLock::new() })
    })
}

/// Estimates the mutual information of two columns: your own, or the feature and target of a
/// `misketch_joined`. Rows with a missing value are left out. If the data allows no estimate, the
/// status is `MISKETCH_NO_ESTIMATE` and the error says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_mutual_info(
    estimator: Option<&misketch_estimator>,
    x: Option<&misketch_column>,
    y: Option<&misketch_column>,
    out: Option<&mut MaybeUninit<misketch_mi>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let misketch_estimator { estimator, usual_name } = need(estimator, "estimator")?;
        let codes = |column: &misketch_column| {
            column.kind == MISKETCH_LABELS && column.storage == MISKETCH_U32 && column.missing.is_null()
        };
        let clean = x.zip(y).is_some_and(|(x, y)| codes(x) && codes(y) && x.rows == y.rows && x.rows > 0);
        // SAFETY: the caller passes columns that describe their arrays.
        let (x, y) = unsafe { (decode::values(x, "x")?, decode::values(y, "y")?) };
        // Codes with no mask cannot be missing, and a second pass over them would show beside `mle`.
        let estimate = if clean && estimator.info().accepts_pair(Kind::Labels, Kind::Labels) {
            estimator.estimate(&Sample::assume_clean(x, y))
        } else {
            estimator.mutual_info(&x, &y)
        }?;
        let name = estimate.estimator();
        let usual = usual_name.get_or_init(|| (name, c_text(name)));
        let name = if usual.0 == name { usual.1 } else { c_text(name) };
        Ok(misketch_mi {
            mi: estimate.mi(),
            mi_raw: estimate.mi_raw(),
            rows: estimate.rows(),
            estimator: name.as_ptr(),
            reserved: [0; 4],
        })
    })
}

/// Frees an estimator.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_estimator_free(estimator: Option<Box<misketch_estimator>>) {
    free(estimator);
}

/// The key-adjusted score of rows that you joined yourself. `key` has `key_count` columns, at least
/// one, and rows of one key must have one value of the feature. Keys that share a part, such as the
/// years of one country, count as fewer observations. `options` gives the key rules, the hasher and
/// the seed of the shuffles; every row is used, whatever its size and sampler. Too few keys, or
/// vectors, give `MISKETCH_NO_ESTIMATE`.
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
    give(out, error, || {
        if key_count == 0 {
            return Err(invalid("key_count is 0; a key needs at least one column"));
        }
        // SAFETY: the caller passes NULL or valid options.
        let sketcher = unsafe { sketcher(or_built_in(None)?, options) }?;
        let Scheme { seed, key_rules, .. } = sketcher.scheme();
        // SAFETY: the caller passes columns that describe their arrays.
        let (hashes, feature, target) = unsafe {
            let hashes = decode::with_key((key, key_count), key_rules, |key| {
                key.iter().map(|part| sketcher.hash_keys(&[part])).collect::<Result<Vec<_>, _>>()
            })?;
            (hashes, decode::values(feature, "feature")?, decode::values(target, "target")?)
        };
        let key: Vec<&[u64]> = hashes.iter().map(Vec::as_slice).collect();
        Ok(mi_estimators::key_adjusted(&key, &feature, &target, seed)?.into())
    })
}

/// The key-adjusted score of a joined sample, with the seed of its sketches. Too few keys, or vectors,
/// give `MISKETCH_NO_ESTIMATE`. Sketches do not keep a key's parts, so here a composite key counts as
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

impl From<mi_estimators::KeyAdjusted> for misketch_adjusted {
    fn from(score: mi_estimators::KeyAdjusted) -> Self {
        Self {
            adjusted_mi: score.adjusted_mi,
            p_value: score.p_value,
            rows: score.rows,
            keys: score.keys,
            reserved: [0; 4],
        }
    }
}
