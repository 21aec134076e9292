//! Conformance checks: what an implementation of each of the four traits should do.

mod aggregator;
mod data;
mod estimator;
mod hasher;
mod rule;
mod sampler;

pub use aggregator::check_aggregator;
pub use estimator::check;
pub use hasher::check_hasher;
use mi_core::{Options, Registry, Role};
pub use rule::{Check, Outcome};
pub use sampler::check_sampler;

/// Builds an entry of a registry with these options, and runs the checks of its role.
pub fn check_entry(
    registry: &Registry,
    role: Role,
    name: &str,
    options: &Options,
) -> mi_core::Result<Vec<Check>> {
    Ok(match role {
        Role::Aggregator => check_aggregator(&registry.aggregator(name, options)?),
        Role::Hasher => check_hasher(&*registry.hasher_with(name, options)?),
        Role::Sampler => check_sampler(&*registry.sampler_with(name, options)?),
        _ => check(&*registry.estimator(name, options)?),
    })
}
