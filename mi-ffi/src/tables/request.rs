//! What the operations on tables share: an engine, and a query put to a lake.

use std::ffi::c_void;

use mi_search::front_end::worded;
use mi_search::{Engine, Lake, LakeOptions, Query};

use super::messages::WORDING;
use super::progress::{Observed, misketch_progress_fn};
use super::{misketch_lake, misketch_query};
use crate::error::{Result, need};
use crate::registry::{misketch_registry, or_built_in};

/// The engine that an options struct asks for, by the fields that each of them has.
macro_rules! engine_of {
    ($registry:expr, $given:expr) => {
        super::request::engine($registry, $given.threads, $given.progress, $given.progress_data)
    };
}
pub(super) use engine_of;

/// # Safety
///
/// `progress` may be called with `progress_data` for as long as the engine lives.
pub(super) unsafe fn engine(
    registry: Option<&misketch_registry>,
    threads: usize,
    progress: misketch_progress_fn,
    progress_data: *mut c_void,
) -> Result<Observed> {
    // Workers wait for the callback. On the shared pool, one that called the library would wait for them.
    let threads = if threads == 0 && progress.is_some() { rayon::current_num_threads() } else { threads };
    let engine = worded(Engine::with_registry(or_built_in(registry)?.clone()), WORDING).threads(threads)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { Observed::new(engine, progress, progress_data) })
}

/// A query, the lake that it is put to, and the engine that does it.
pub(super) struct Request {
    pub(super) engine: Observed,
    pub(super) query: Query,
    pub(super) lake: Lake,
}

impl Request {
    /// The request, and the options of its lake.
    ///
    /// # Safety
    ///
    /// `query` is NULL or points to a query whose pointers are as its fields describe.
    pub(super) unsafe fn new(
        engine: Observed,
        query: *const misketch_query,
        lake: Option<&misketch_lake>,
    ) -> Result<(Self, LakeOptions)> {
        // SAFETY: the caller's promise.
        let query = unsafe { super::query::query(query) }?;
        let (lake, options) = need(lake, "lake")?.parts()?;
        Ok((Self { engine, query, lake }, options))
    }
}
