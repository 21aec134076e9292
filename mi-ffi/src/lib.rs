//! The C ABI of misketch. `misketch.h` is generated from this crate and opens with the conventions
//! that every function follows; they are also the safety contract of every function here.
//!
//! Rust programs should use `mi-sketch`, `mi-estimators` and `mi-search` instead. The Rust names in
//! this crate are not a stable interface.
#![allow(unsafe_code, non_camel_case_types)]
#![allow(clippy::missing_safety_doc, reason = "the contract is stated once, at the top of the header")]

mod check;
mod column;
mod decode;
mod error;
mod estimate;
mod inference;
mod measures;
mod pointers;
mod registry;
mod score;
mod sketch;
mod store;
#[cfg(feature = "tables")]
mod tables;

use std::ffi::c_char;

pub use check::*;
pub use column::*;
pub use error::*;
pub use estimate::*;
pub use inference::*;
pub use measures::*;
pub use registry::*;
pub use score::*;
pub use sketch::*;
#[cfg(feature = "tables")]
pub use tables::*;

/// The release of the library, such as "0.1.0". The string is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

// What the header promises about threads.
const _: () = {
    const fn movable<T: Send>() {}
    const fn shareable<T: Send + Sync>() {}
    movable::<(misketch_target_builder, misketch_candidate_builder)>();
    shareable::<(misketch_error, misketch_registry, misketch_estimator, misketch_target, misketch_candidate)>(
    );
    #[cfg(feature = "tables")]
    shareable::<(misketch_table, misketch_lake, misketch_plan)>();
};
