//! The table with the target, and how it joins.

use std::ffi::c_char;

use mi_search::Query;

use super::misketch_table;
use super::settings::apply;
use crate::error::{Result, need};
use crate::estimate::misketch_option;
use crate::pointers::{self, Growable};

/// One way to join: a column, or several for a composite key. Plain data that threads may share;
/// whoever made it owns it and its strings. Its layout is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_key {
    /// The names of the columns.
    pub columns: *const *const c_char,
    /// How many there are.
    pub column_count: usize,
}

/// The table with the target. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_query {
    /// `sizeof(misketch_query)`.
    pub struct_size: usize,
    /// The table. Required.
    pub table: *const misketch_table,
    /// The ways to join it.
    pub keys: *const misketch_key,
    /// How many there are. With 0, the table's keys are found, and the result lists them in `query_keys`.
    /// `misketch_estimate` needs 1.
    pub key_count: usize,
    /// The column to be explained. Required.
    pub target: *const c_char,
    /// Overrides of what is inferred about the table, by the names of the flags of `mi`, such as
    /// {"delimiter", ";"} or {"labels", "zip,county"}.
    pub read: *const misketch_option,
    /// How many there are.
    pub read_count: usize,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and raw pointers.
unsafe impl Growable for misketch_query {}

/// # Safety
///
/// `query` is NULL or points to a query whose pointers are as its fields describe.
pub(super) unsafe fn query(query: *const misketch_query) -> Result<Query> {
    need((!query.is_null()).then_some(()), "query")?;
    // SAFETY: the caller's promise.
    unsafe {
        let given = pointers::grown(query, "query")?;
        let source = need(given.table.as_ref(), "query->table")?.source();
        let mut query = Query::without_key(source, pointers::text(given.target, "query->target")?);
        query.keys = keys(given.keys, given.key_count)?;
        apply(given.read, given.read_count, |name, value| query.read.set(name, value))?;
        Ok(query)
    }
}

/// # Safety
///
/// `keys` points to `count` keys, each with as many terminated strings as it says.
pub(super) unsafe fn keys(keys: *const misketch_key, count: usize) -> Result<Vec<Vec<String>>> {
    // SAFETY: the caller's promise.
    unsafe {
        let keys = pointers::array(keys, count, "keys")?.iter();
        keys.map(|key| pointers::texts(key.columns, key.column_count, "a key's columns")).collect()
    }
}
