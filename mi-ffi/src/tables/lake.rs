//! Candidate tables, and how they are read and sketched.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::front_end::Settable;
use mi_search::{Index, Lake, LakeOptions};

use super::messages::WORDING;
use super::query::keys;
use super::settings::apply;
use super::{misketch_key, misketch_table};
use crate::error::{Result, free, give_new, misketch_error, need};
use crate::estimate::misketch_option;
use crate::pointers::{self, Growable, optional_text};

/// How the tables of a lake are read and sketched. With an index, a field left at 0 or NULL takes
/// the index's value. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_lake_options {
    /// `sizeof(misketch_lake_options)`.
    pub struct_size: usize,
    /// The keys that a sketch keeps; by default 1024.
    pub size: usize,
    /// The seed of the hasher and of the shuffles.
    pub seed: u64,
    /// By default "xxh3".
    pub hasher: *const c_char,
    /// "loose", the default, or "exact".
    pub key_rules: *const c_char,
    /// Join keys of the tables. Those of a table that has none of them are found.
    pub keys: *const misketch_key,
    /// How many there are.
    pub key_count: usize,
    /// Overrides of what is inferred about each table, as in `misketch_query`.
    pub read: *const misketch_option,
    /// How many there are.
    pub read_count: usize,
    /// Settings for every use of the lake, such as {"hasher-option", "rounds=2"}.
    pub settings: *const misketch_option,
    /// How many there are.
    pub setting_count: usize,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and pointers that may be NULL.
unsafe impl Growable for misketch_lake_options {}

/// The tables to search or to index. You own it: free it with `misketch_lake_free`. It never
/// changes, so threads may share it.
pub struct misketch_lake {
    holding: Holding,
    options: LakeOptions,
}

enum Holding {
    Opened(Lake),
    Tables(Vec<misketch_table>),
}

impl misketch_lake {
    /// The lake with every table at its first row, and its options.
    pub(super) fn parts(&self) -> Result<(Lake, LakeOptions)> {
        let lake = match &self.holding {
            Holding::Opened(lake) => lake.clone(),
            Holding::Tables(tables) => Lake::from_tables(tables.iter().map(misketch_table::source))?,
        };
        Ok((lake, self.options.clone()))
    }
}

/// # Safety
///
/// `given` is NULL or points to options whose pointers are as its fields describe.
pub(super) unsafe fn lake_options(given: *const misketch_lake_options) -> Result<LakeOptions> {
    let mut options = LakeOptions::default();
    // SAFETY: the caller's promise.
    unsafe {
        let given = pointers::grown(given, "options")?;
        options.size = Some(given.size).filter(|&size| size != 0);
        options.seed = Some(given.seed).filter(|&seed| seed != 0);
        options.hasher = optional_text(given.hasher, "hasher")?.map(str::to_owned);
        options.key_rules = optional_text(given.key_rules, "key_rules")?.map(str::parse).transpose()?;
        options.keys = keys(given.keys, given.key_count)?;
        apply(given.read, given.read_count, |name, value| options.read.set(name, value))?;
        apply(given.settings, given.setting_count, |name, value| options.set_worded(name, value, WORDING))?;
    }
    Ok(options)
}

/// Opens an index, a folder of tables, or one table. To see a later update of an index, open it again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_lake_open(
    path: *const c_char,
    options: *const misketch_lake_options,
    out: Option<&mut MaybeUninit<*mut misketch_lake>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        // SAFETY: the caller passes a terminated string, and NULL or valid options.
        let (path, options) = unsafe { (pointers::path(path, "path")?, lake_options(options)?) };
        Ok(misketch_lake { holding: Holding::Opened(Lake::open(path)?), options })
    })
}

/// Opens an index as `misketch_lake_open` does, but the lake keeps in memory the sketches that searches
/// read, until it is freed. Later searches on the same keys, as for another target, then take less time.
/// A path that is not an index is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_lake_open_cached(
    path: *const c_char,
    options: *const misketch_lake_options,
    out: Option<&mut MaybeUninit<*mut misketch_lake>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        // SAFETY: the caller passes a terminated string, and NULL or valid options.
        let (path, options) = unsafe { (pointers::path(path, "path")?, lake_options(options)?) };
        Ok(misketch_lake { holding: Holding::Opened(Index::open(path)?.cached().into()), options })
    })
}

/// Makes a lake of the given tables, whose names must differ. You still own the tables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_lake_from_tables(
    tables: *const *const misketch_table,
    table_count: usize,
    options: *const misketch_lake_options,
    out: Option<&mut MaybeUninit<*mut misketch_lake>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || {
        // SAFETY: the caller passes that many tables, and NULL or valid options.
        let lake = unsafe {
            let tables = pointers::array(tables, table_count, "tables")?.iter();
            let tables =
                tables.map(|table| need(table.as_ref().cloned(), "a table")).collect::<Result<_>>()?;
            misketch_lake { holding: Holding::Tables(tables), options: lake_options(options)? }
        };
        lake.parts()?;
        Ok(lake)
    })
}

/// Frees a lake.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_lake_free(lake: Option<Box<misketch_lake>>) {
    free(lake);
}
