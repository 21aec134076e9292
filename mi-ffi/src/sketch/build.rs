//! Builders, which take batches in one pass.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use mi_core::{Component, KeyRules, Options, Registry};
use mi_plugins::abi::{misketch_kind, misketch_status};
use mi_sketch::{AutoAggregator, CandidateBuilder, Sketcher, TargetBuilder, Tupsk, Xxh3};

use super::{misketch_candidate, misketch_target};
use crate::column::misketch_column;
use crate::decode;
use crate::error::{Result, free, give_new, guard, invalid, misketch_error, need};
use crate::estimate::{misketch_option, pairs};
use crate::pointers::{self, Growable, optional_text};
use crate::registry::{misketch_registry, or_built_in};

/// How a sketch is built. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_sketch_options {
    /// `sizeof(misketch_sketch_options)`.
    pub struct_size: usize,
    /// The rows or keys to keep; by default 1024. `SIZE_MAX` keeps all, which gives the full join.
    pub size: usize,
    /// The seed of the hasher and the sampler.
    pub seed: u64,
    /// By default "xxh3".
    pub hasher: *const c_char,
    /// By default "tupsk".
    pub sampler: *const c_char,
    /// "loose", the default, ignores case, outer spaces and leading zeros; "exact" does not.
    pub key_rules: *const c_char,
    /// The hasher's options. Those not given keep their defaults.
    pub hasher_options: *const misketch_option,
    /// How many there are.
    pub hasher_option_count: usize,
    /// The sampler's options.
    pub sampler_options: *const misketch_option,
    /// How many there are.
    pub sampler_option_count: usize,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and raw pointers.
unsafe impl Growable for misketch_sketch_options {}

/// Declares one value column of a candidate table. Plain data that threads may share; whoever made it
/// owns it, its strings and its options. Its layout is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_feature {
    /// The name by which it is joined.
    pub name: *const c_char,
    /// What the column holds.
    pub kind: misketch_kind,
    /// The aggregator that makes one value of a key's rows; NULL for "auto".
    pub agg: *const c_char,
    /// The aggregator's options, such as "limit" of "mode". Those not given keep their defaults.
    pub agg_options: *const misketch_option,
    /// How many there are.
    pub agg_option_count: usize,
}

/// Builds a `misketch_target`. You own it: free it with `misketch_target_builder_free`, finished or
/// not. One thread at a time may use it.
pub struct misketch_target_builder(Building<TargetBuilder>);

/// Builds a `misketch_candidate`. You own it: free it with `misketch_candidate_builder_free`,
/// finished or not. One thread at a time may use it.
pub struct misketch_candidate_builder(Building<CandidateBuilder>);

/// `None` once it is finished.
struct Building<B>(Option<B>, KeyRules);

fn unfinished<B>(builder: Option<B>) -> Result<B> {
    builder.ok_or_else(|| invalid("the builder is already finished; make a new one"))
}

/// # Safety
///
/// `options` is NULL or points to options whose strings are NULL or terminated.
pub(crate) unsafe fn sketcher(
    registry: &Registry,
    options: *const misketch_sketch_options,
) -> Result<Sketcher> {
    // SAFETY: the caller's promise.
    let (options, hasher, sampler, rules) = unsafe {
        let options = pointers::grown(options, "options")?;
        let (hasher, sampler) =
            (optional_text(options.hasher, "hasher")?, optional_text(options.sampler, "sampler")?);
        (options, hasher, sampler, optional_text(options.key_rules, "key_rules")?)
    };
    let (hasher, sampler) = (hasher.unwrap_or(Xxh3::INFO.name), sampler.unwrap_or(Tupsk::INFO.name));
    let rules = rules.map(str::parse).transpose()?.unwrap_or_default();
    // SAFETY: the caller's promise.
    let (hasher_options, sampler_options) = unsafe {
        (
            Options::from_iter(pairs(options.hasher_options, options.hasher_option_count)?),
            Options::from_iter(pairs(options.sampler_options, options.sampler_option_count)?),
        )
    };
    let sketcher =
        Sketcher::from_registry_with(registry, (hasher, &hasher_options), (sampler, &sampler_options))?;
    let sketcher = sketcher.seed(options.seed).key_rules(rules);
    Ok(match options.size {
        0 => sketcher,
        usize::MAX => sketcher.unbounded(),
        size => sketcher.size(size)?,
    })
}

/// Starts a sketch of the table with the target, which is a column of `kind`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_target_builder_new(
    registry: Option<&misketch_registry>,
    options: *const misketch_sketch_options,
    kind: misketch_kind,
    out: Option<&mut MaybeUninit<*mut misketch_target_builder>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        // SAFETY: the caller passes NULL or valid options.
        let sketcher = unsafe { sketcher(or_built_in(registry)?, options) }?;
        let builder = sketcher.target(decode::kind(kind, "the target")?);
        Ok(misketch_target_builder(Building(Some(builder), sketcher.scheme().key_rules)))
    })
}

/// Takes in a batch: the `key_count` columns of the key, and the target. Rows with a missing key or
/// target are left out and counted. A batch that is refused leaves the builder as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_target_builder_push(
    builder: Option<&mut misketch_target_builder>,
    key: *const misketch_column,
    key_count: usize,
    target: Option<&misketch_column>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        let Building(builder, rules) = &mut need(builder, "builder")?.0;
        let builder = unfinished(builder.as_mut())?;
        // SAFETY: the caller passes columns that describe their arrays.
        unsafe {
            let target = decode::values(target, "target")?;
            decode::with_key((key, key_count), *rules, |key| builder.push(key, &target))
        }
    })
}

/// Makes the sketch. The builder can then only be freed.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_target_builder_finish(
    builder: Option<&mut misketch_target_builder>,
    out: Option<&mut MaybeUninit<*mut misketch_target>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || Ok(misketch_target(unfinished(need(builder, "builder")?.0.0.take())?.finish()?)))
}

/// Frees a target builder.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_target_builder_free(builder: Option<Box<misketch_target_builder>>) {
    free(builder);
}

/// Starts a sketch of a candidate table with these features. Their names must differ, except that
/// neighbours of one name and kind are one column under several aggregators.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_candidate_builder_new(
    registry: Option<&misketch_registry>,
    options: *const misketch_sketch_options,
    features: *const misketch_feature,
    feature_count: usize,
    out: Option<&mut MaybeUninit<*mut misketch_candidate_builder>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        let registry = or_built_in(registry)?;
        // SAFETY: the caller passes NULL or valid options, and that many features.
        let (sketcher, features) =
            unsafe { (sketcher(registry, options)?, pointers::array(features, feature_count, "features")?) };
        let mut builder = sketcher.candidate();
        let mut last = None;
        for feature in features {
            // SAFETY: a feature's strings are NULL or terminated.
            let (name, agg) = unsafe {
                (pointers::text(feature.name, "a feature's name")?, optional_text(feature.agg, "agg")?)
            };
            // SAFETY: a feature has that many options.
            let options =
                Options::from_iter(unsafe { pairs(feature.agg_options, feature.agg_option_count) }?);
            let aggregator = registry.aggregator(agg.unwrap_or(AutoAggregator::INFO.name), &options)?;
            let kind = decode::kind(feature.kind, &format!("{name:?}"))?;
            builder = if last.replace((name, kind)) == Some((name, kind)) {
                builder.also(aggregator)
            } else {
                builder.feature(name, kind, aggregator)
            }?;
        }
        Ok(misketch_candidate_builder(Building(Some(builder), sketcher.scheme().key_rules)))
    })
}

/// Takes in a batch: the `key_count` columns of the key, and a column for each feature's name in the
/// order declared. Rows with a missing key are left out and counted. A batch that is refused leaves
/// the builder as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_candidate_builder_push(
    builder: Option<&mut misketch_candidate_builder>,
    key: *const misketch_column,
    key_count: usize,
    features: *const misketch_column,
    feature_count: usize,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        let Building(builder, rules) = &mut need(builder, "builder")?.0;
        let builder = unfinished(builder.as_mut())?;
        // SAFETY: the caller passes that many columns, which describe their arrays.
        unsafe {
            let values = decode::columns(features, feature_count, "features")?;
            decode::with_key((key, key_count), *rules, |key| builder.push(key, &values))
        }
    })
}

/// Makes the sketch. The builder can then only be freed.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_builder_finish(
    builder: Option<&mut misketch_candidate_builder>,
    out: Option<&mut MaybeUninit<*mut misketch_candidate>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        Ok(misketch_candidate(unfinished(need(builder, "builder")?.0.0.take())?.finish()?))
    })
}

/// Frees a candidate builder.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_builder_free(builder: Option<Box<misketch_candidate_builder>>) {
    free(builder);
}
