//! Estimates from columns.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::sync::{Arc, OnceLock};

use mi_core::{Estimate, Estimator, Kind, Options, Sample};
use mi_plugins::__private::c_text;
use mi_plugins::abi::{MISKETCH_LABELS, misketch_status};

use crate::column::{MISKETCH_U32, misketch_column};
use crate::error::{Result, free, give, give_new, misketch_error, need};
use crate::registry::{misketch_registry, or_built_in};
use crate::store::Store;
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

impl Store {
    pub(crate) fn options<'a>(
        &mut self,
        pairs: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> *const misketch_option {
        let options =
            pairs.map(|(name, value)| misketch_option { name: self.text(name), value: self.text(value) });
        let options = options.collect();
        self.array(options)
    }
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
        let handle = need(estimator, "estimator")?;
        let estimator = &handle.estimator;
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
        Ok(handle.result(estimate))
    })
}

/// Estimates what `x` says about `y` beyond what the `given_count` columns of `given` already do:
/// I(X; Y | Z). They may be of any kinds. Rows with a value missing anywhere are left out. An estimator
/// that does not offer this gives `MISKETCH_FAILED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_conditional_mutual_info(
    estimator: Option<&misketch_estimator>,
    x: Option<&misketch_column>,
    y: Option<&misketch_column>,
    given: *const misketch_column,
    given_count: usize,
    out: Option<&mut MaybeUninit<misketch_mi>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let handle = need(estimator, "estimator")?;
        // SAFETY: the caller passes columns that describe their arrays.
        let (x, y, given) = unsafe {
            (decode::values(x, "x")?, decode::values(y, "y")?, decode::columns(given, given_count, "given")?)
        };
        Ok(handle.result(handle.estimator.conditional_mutual_info(&x, &y, &given)?))
    })
}

impl misketch_estimator {
    #[inline]
    pub(crate) fn result(&self, estimate: Estimate) -> misketch_mi {
        let name = estimate.estimator();
        let usual = self.usual_name.get_or_init(|| (name, c_text(name)));
        let name = match estimate.is_sparse() {
            true => sparse_name(name),
            false if usual.0 == name => usual.1,
            false => c_text(name),
        };
        misketch_mi {
            mi: estimate.mi(),
            mi_raw: estimate.mi_raw(),
            rows: estimate.rows(),
            estimator: name.as_ptr(),
            reserved: [0; 4],
        }
    }
}

/// A second copy of an estimator's name, whose address marks a sparse estimate. A field would take room
/// that released programs were told holds 0.
fn sparse_name(name: &str) -> &'static CStr {
    c_text(&format!("{name}\0sparse"))
}

/// Whether "auto" found fewer than five rows for each combination of labels, so that much of an estimate
/// may be chance. False for NULL.
///
/// # Safety
///
/// `mi` is an estimate as the library gave it, or a copy of one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_mi_is_sparse(mi: Option<&misketch_mi>) -> bool {
    mi.filter(|mi| !mi.estimator.is_null()).is_some_and(|mi| {
        // SAFETY: the library's names are terminated and never freed.
        let name = unsafe { CStr::from_ptr(mi.estimator) };
        sparse_name(&name.to_string_lossy()).as_ptr() == mi.estimator
    })
}

/// Frees an estimator.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_estimator_free(estimator: Option<Box<misketch_estimator>>) {
    free(estimator);
}
