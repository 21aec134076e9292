//! What is inferred about a table, or held by an index.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::front_end::{describe_index, worded};
use mi_search::{Engine, Index};

use super::json::json;
use super::lake::lake_options;
use super::messages::WORDING;
use super::{misketch_lake_options, misketch_table};
use crate::error::{give, misketch_error, need};
use crate::pointers;
use crate::registry::{misketch_registry, or_built_in};
use crate::sketch::misketch_bytes;

/// Reads a whole table and describes its dialect, columns and keys, as the JSON of `mi info`. A NUL
/// follows the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_table_describe(
    registry: Option<&misketch_registry>,
    table: Option<&misketch_table>,
    options: *const misketch_lake_options,
    out: Option<&mut MaybeUninit<*mut misketch_bytes>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes NULL or valid options.
        let options = unsafe { lake_options(options) }?;
        let engine = worded(Engine::with_registry(or_built_in(registry)?.clone()), WORDING);
        let info = engine.info(&need(table, "table")?.source(), &options)?;
        Ok(misketch_bytes::of_text(&json(&info)))
    })
}

/// Describes the settings and tables of the index at `path`, as the JSON of `mi info`. A NUL follows
/// the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_index_describe(
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_bytes>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes a terminated string.
        let info = describe_index(&Index::open(unsafe { pointers::path(path, "path") }?)?, WORDING)?;
        Ok(misketch_bytes::of_text(&json(&info)))
    })
}
