//! Sketches: building, describing, storing, merging and joining them.

mod build;
mod describe;
mod keys;
mod stored;

use std::ffi::c_char;
use std::mem::MaybeUninit;

pub use build::*;
pub use describe::*;
pub use keys::*;
use mi_plugins::abi::misketch_status;
use mi_sketch::{CandidateSketch, TargetSketch};
pub use stored::*;

use crate::column::misketch_column;
use crate::error::{free, give, give_new, misketch_error, need};
use crate::pointers;
use crate::registry::{misketch_registry, or_built_in};
use crate::store::Lent;

/// A sample of the rows of the table with the target. You own it: free it with
/// `misketch_target_free`. It never changes, so threads may share it.
pub struct misketch_target(TargetSketch);

/// A sample of the keys of a candidate table, each with one value of every feature. You own it: free
/// it with `misketch_candidate_free`. It never changes, so threads may share it.
pub struct misketch_candidate(CandidateSketch);

/// A sample of the left join. You own it: free it with `misketch_joined_free`. It is read-only, so
/// threads may share it.
///
/// Its columns have no missing value. Numbers and vectors are `MISKETCH_F64`; labels are
/// `MISKETCH_TEXT`, NUL-terminated and with `lengths`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_joined {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The number of rows.
    pub rows: usize,
    /// The distinct keys among them.
    pub keys: usize,
    /// The rows whose key matched, but which were left out for a missing feature.
    pub rows_missing: usize,
    /// The seed of the sketches.
    pub seed: u64,
    /// The hash of each row's key.
    pub key_hashes: *const u64,
    /// The feature of each row.
    pub feature: misketch_column,
    /// The target of each row.
    pub target: misketch_column,
}

/// Pairs each row of `target` with its key's value of the named feature. The sketches must have the
/// same hasher, seed, sampler and key rules.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_join(
    target: Option<&misketch_target>,
    candidate: Option<&misketch_candidate>,
    feature: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_joined>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    unsafe { misketch_join_by(target, candidate, feature, std::ptr::null(), out, error) }
}

/// As `misketch_join`, for a column that is held under several aggregators. NULL takes the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_join_by(
    target: Option<&misketch_target>,
    candidate: Option<&misketch_candidate>,
    feature: *const c_char,
    agg: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_joined>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let (target, candidate) = (&need(target, "target")?.0, &need(candidate, "candidate")?.0);
        // SAFETY: the caller passes terminated strings.
        let joined =
            match unsafe { (pointers::text(feature, "feature")?, pointers::optional_text(agg, "agg")?) } {
                (feature, None) => target.join(candidate, feature),
                (feature, Some(agg)) => target.join_by(candidate, feature, agg),
            }?;
        Ok(Lent::hand_out(|store| misketch_joined {
            struct_size: size_of::<misketch_joined>(),
            rows: joined.len(),
            keys: joined.keys(),
            rows_missing: joined.rows_missing(),
            seed: target.scheme().seed,
            key_hashes: store.array(joined.key_hashes().to_vec()),
            feature: store.column(joined.feature()),
            target: store.column(joined.target()),
        }))
    })
}

/// Makes the sketch of the rows of `first` followed by those of `later`, exactly as one pass over
/// all of them would. The two must have the same options and features. Target sketches do not merge.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_merge(
    registry: Option<&misketch_registry>,
    first: Option<&misketch_candidate>,
    later: Option<&misketch_candidate>,
    out: Option<&mut MaybeUninit<*mut misketch_candidate>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        let (first, later) = (&need(first, "first")?.0, &need(later, "later")?.0);
        Ok(misketch_candidate(first.merge(later, or_built_in(registry)?)?))
    })
}

/// Makes a copy without the aggregators' states. It is smaller and joins as before, but if it has
/// features it cannot be merged.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_without_states(
    sketch: Option<&misketch_candidate>,
    out: Option<&mut MaybeUninit<*mut misketch_candidate>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || Ok(misketch_candidate(need(sketch, "sketch")?.0.clone().without_states())))
}

/// Frees a joined sample.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_joined_free(joined: *mut misketch_joined) {
    // SAFETY: the caller passes NULL or a sample of this library, once.
    unsafe { Lent::free(joined) }
}

/// Frees a target sketch.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_target_free(sketch: Option<Box<misketch_target>>) {
    free(sketch);
}

/// Frees a candidate sketch.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_free(sketch: Option<Box<misketch_candidate>>) {
    free(sketch);
}
