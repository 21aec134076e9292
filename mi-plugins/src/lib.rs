//! Estimators that are loaded at run time, and a conformance check for any estimator.
//!
//! | To | Use |
//! |---|---|
//! | load a plugin | [`load`] |
//! | write one in Rust | [`export_estimators!`] |
//! | write one in C | the header `misketch_plugin.h` |
//! | test an estimator | [`check()`] |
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

pub use check::{Check, Outcome, check};
pub use error::Error;
pub use load::load;
/// The crate of the traits, columns and options that this one takes and returns.
pub use mi_core;

/// What [`export_estimators!`] expands to, and what libmisketch shares with the loader. Not part of
/// the public interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::definition::add;
    pub use crate::error::panic_message;
    pub use crate::export::{Table, define};
    pub use crate::intern::c_text;
}
