//! What a sketch says about itself.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::ptr;

use mi_plugins::abi::{kind_code, misketch_status};
use mi_sketch::Scheme;

use super::{misketch_candidate, misketch_feature, misketch_target};
use crate::error::{give, misketch_error, need};
use crate::estimate::misketch_option;
use crate::store::{Lent, Store};

/// How a sketch was built and what it holds. You own it: free it with `misketch_sketch_info_free`.
/// It is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_sketch_info {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The size that it was built with.
    pub size: usize,
    /// The seed.
    pub seed: u64,
    /// The name of the hasher.
    pub hasher: *const c_char,
    /// The name of the sampler.
    pub sampler: *const c_char,
    /// "loose" or "exact".
    pub key_rules: *const c_char,
    /// The rows of the table, those left out included.
    pub rows: u64,
    /// The rows that were left out for a missing key.
    pub missing_keys: u64,
    /// The rows with a key that were left out for a missing target; 0 for a candidate.
    pub missing_targets: u64,
    /// The rows that a target sketch holds, or the keys that a candidate sketch holds.
    pub kept: usize,
    /// A candidate's features, each with the kind of its aggregated values.
    pub features: *const misketch_feature,
    /// The number of features; 0 for a target.
    pub feature_count: usize,
    /// Whether it is a candidate sketch that holds every key of its table.
    pub complete: bool,
    /// The columns in its key, or 0 if that was not stored.
    pub key_parts: usize,
    /// The hasher's options. Here and in `features`, only those that differ from their defaults.
    pub hasher_options: *const misketch_option,
    /// How many there are.
    pub hasher_option_count: usize,
    /// The sampler's options.
    pub sampler_options: *const misketch_option,
    /// How many there are.
    pub sampler_option_count: usize,
}

fn of_scheme(store: &mut Store, scheme: &Scheme) -> misketch_sketch_info {
    misketch_sketch_info {
        struct_size: size_of::<misketch_sketch_info>(),
        size: 0,
        seed: scheme.seed,
        hasher: store.text(&scheme.hasher),
        sampler: store.text(&scheme.sampler),
        key_rules: store.text(&scheme.key_rules.to_string()),
        rows: 0,
        missing_keys: 0,
        missing_targets: 0,
        kept: 0,
        features: ptr::null(),
        feature_count: 0,
        complete: false,
        key_parts: 0,
        hasher_options: store.options(scheme.hasher_options.iter()),
        hasher_option_count: scheme.hasher_options.iter().count(),
        sampler_options: store.options(scheme.sampler_options.iter()),
        sampler_option_count: scheme.sampler_options.iter().count(),
    }
}

/// Describes a target sketch.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_target_info(
    sketch: Option<&misketch_target>,
    out: Option<&mut MaybeUninit<*mut misketch_sketch_info>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let sketch = &need(sketch, "sketch")?.0;
        Ok(Lent::hand_out(|store| misketch_sketch_info {
            size: sketch.size(),
            rows: sketch.rows(),
            missing_keys: sketch.missing_keys(),
            missing_targets: sketch.missing_targets(),
            kept: sketch.len(),
            key_parts: sketch.key_parts().unwrap_or(0),
            ..of_scheme(store, sketch.scheme())
        }))
    })
}

/// Describes a candidate sketch.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_info(
    sketch: Option<&misketch_candidate>,
    out: Option<&mut MaybeUninit<*mut misketch_sketch_info>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let sketch = &need(sketch, "sketch")?.0;
        Ok(Lent::hand_out(|store| {
            let features = sketch.features().iter().map(|feature| misketch_feature {
                name: store.text(feature.name()),
                kind: kind_code(feature.values().kind()),
                agg: store.text(feature.agg()),
                agg_options: store.options(feature.agg_options().iter()),
                agg_option_count: feature.agg_options().iter().count(),
            });
            let features = features.collect();
            misketch_sketch_info {
                size: sketch.size(),
                rows: sketch.rows(),
                missing_keys: sketch.missing_keys(),
                kept: sketch.key_hashes().len(),
                features: store.array(features),
                feature_count: sketch.features().len(),
                complete: sketch.is_complete(),
                key_parts: sketch.key_parts().unwrap_or(0),
                ..of_scheme(store, sketch.scheme())
            }
        }))
    })
}

/// Frees the description of a sketch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_sketch_info_free(info: *mut misketch_sketch_info) {
    // SAFETY: the caller passes NULL or a description of this library, once.
    unsafe { Lent::free(info) }
}
