//! What a plugin's entry point returns.

use super::aggregator::misketch_aggregator_def;
use super::estimator::misketch_estimator_def;
use super::hasher::misketch_hasher_def;
use super::sampler::misketch_sampler_def;

/// What a plugin offers. The plugin owns it and never changes or frees it, so any thread may read it.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_plugin {
    /// `MISKETCH_PLUGIN_ABI`. The host reads nothing else unless it knows this version.
    pub abi_version: u32,
    /// `sizeof(misketch_plugin)`, or `sizeof(misketch_exports)` if it is the head of one.
    pub struct_size: u32,
    /// A pointer to each definition.
    pub estimators: *const *const misketch_estimator_def,
    /// The number of definitions.
    pub estimator_count: usize,
}

/// The table of a plugin that offers more than estimators. Its entry point returns the address of `plugin`.
/// It lists at least one definition in all.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_exports {
    /// The version, the size of this whole struct, and the estimators.
    pub plugin: misketch_plugin,
    /// A pointer to the definition of each hasher.
    pub hashers: *const *const misketch_hasher_def,
    /// The number of hashers.
    pub hasher_count: usize,
    /// A pointer to the definition of each sampler.
    pub samplers: *const *const misketch_sampler_def,
    /// The number of samplers.
    pub sampler_count: usize,
    /// A pointer to the definition of each aggregator.
    pub aggregators: *const *const misketch_aggregator_def,
    /// The number of aggregators.
    pub aggregator_count: usize,
}
