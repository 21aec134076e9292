//! What a search and an augmentation are both asked.

use mi_search::{Engine, Lake, LakeOptions, Query};

use super::{engine, misketch_lake, misketch_query};
use crate::error::{Result, need};
use crate::registry::misketch_registry;

/// A query, the lake that it is put to, and the engine that does it.
pub(super) struct Request {
    pub(super) engine: Engine,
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
        registry: Option<&misketch_registry>,
        query: *const misketch_query,
        lake: Option<&misketch_lake>,
        threads: usize,
    ) -> Result<(Self, LakeOptions)> {
        // SAFETY: the caller's promise.
        let query = unsafe { super::query::query(query) }?;
        let (lake, options) = need(lake, "lake")?.parts()?;
        Ok((Self { engine: engine(registry, threads)?, query, lake }, options))
    }
}
