//! Hashers, samplers, aggregators and estimators that are loaded at run time, and conformance checks.
//!
//! | To | Use |
//! |---|---|
//! | load a plugin | [`load`] |
//! | write one in Rust | [`export!`] |
//! | write one in C | the header `misketch_plugin.h` |
//! | test an implementation | [`check_hasher`], [`check_sampler`], [`check_aggregator`], [`check()`] for an estimator, or [`check_entry`] by name |
//!
//! A plugin is native code that runs with all the rights of the program that loads it. Load only
//! files that you trust.
//!
//! ```no_run
//! use mi_core::{Options, Registry};
//!
//! let mut registry = Registry::linked()?;
//! mi_plugins::load(&mut registry, "libmi_laplace.so")?;
//! let laplace = registry.estimator("laplace", &Options::new().with("alpha", 0.5))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The source of `misketch_plugin.h`. Its structs may grow, so it is no part of the Rust interface.
#[doc(hidden)]
#[allow(unsafe_code)]
pub mod abi;
mod check;
#[allow(unsafe_code)]
mod definition;
mod error;
#[allow(unsafe_code)]
mod export;
#[allow(unsafe_code)]
mod foreign;
mod intern;
#[allow(unsafe_code)]
mod load;

pub use check::{Check, Outcome, check, check_aggregator, check_entry, check_hasher, check_sampler};
pub use error::Error;
pub use load::{load, load_entries};
/// The crate of the traits, columns and options that this one takes and returns.
pub use mi_core;

/// What [`export!`] expands to, and what libmisketch shares with the loader. Not part of
/// the public interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::definition::{add, add_aggregator, add_hasher, add_sampler};
    pub use crate::error::panic_message;
    pub use crate::export::{Offers, Table};
    pub use crate::intern::c_text;
}
