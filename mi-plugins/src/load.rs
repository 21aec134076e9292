//! Opens a plugin and reads its table.

use std::error::Error as _;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::{fs, slice};

use libloading::Library;
use mi_core::{Registry, Role};

use crate::Error;
use crate::abi::{MISKETCH_PLUGIN_ABI, misketch_exports, misketch_plugin};
use crate::definition::Pending;

/// Adds all that a plugin offers to `registry` and returns their names, or adds none.
///
/// A relative path starts at the current folder; the linker's search path is never used. The
/// library stays loaded until the process ends. Loading runs its code, so `path` must be trusted.
pub fn load(registry: &mut Registry, path: impl AsRef<Path>) -> Result<Vec<&'static str>, Error> {
    Ok(load_entries(registry, path)?.into_iter().map(|(_, name)| name).collect())
}

/// As [`load`], with the role of each name. [`check_entry`](crate::check_entry) needs both, since
/// entries of different roles may share a name.
pub fn load_entries(
    registry: &mut Registry,
    path: impl AsRef<Path>,
) -> Result<Vec<(Role, &'static str)>, Error> {
    let given = path.as_ref();
    let path = || given.to_owned();
    let file = fs::canonicalize(given).map_err(|cause| Error::Unreadable { path: path(), cause })?;
    if !file.is_file() {
        return Err(Error::NotALibrary { path: path(), reason: "it is not a file".to_owned() });
    }
    let library = open(&file).map_err(|error| {
        let reason = error.source().unwrap_or(&error).to_string();
        let reason = reason.trim_start_matches(&format!("{}: ", file.display())).to_owned();
        Error::NotALibrary { path: path(), reason }
    })?;
    // Even a refused library may have started threads or left destructors that need its code.
    let library = ManuallyDrop::new(library);

    // SAFETY: the ABI gives the symbol of this name this type.
    let entry =
        unsafe { library.get::<unsafe extern "C" fn() -> *const misketch_plugin>(c"misketch_plugin_entry") };
    let entry = entry.map_err(|_| Error::NoEntryPoint { path: path() })?;
    // SAFETY: the entry point takes nothing, and the caller trusts the plugin.
    let table = unsafe { entry() };

    let refuse = |reason: String| Error::Refused { path: path(), reason };
    if table.is_null() {
        return Err(refuse("misketch_plugin_entry returned NULL".to_owned()));
    }
    // SAFETY: a table of any version begins with the version.
    let found = unsafe { table.cast::<u32>().read() };
    if found != MISKETCH_PLUGIN_ABI {
        return Err(Error::AbiVersion { path: path(), found });
    }
    // SAFETY: in this version the size follows it.
    let (size, needed) = (unsafe { table.cast::<u32>().add(1).read() }, size_of::<misketch_plugin>());
    if (size as usize) < needed {
        return Err(refuse(format!(
            "its table has {size} bytes, and at least {needed} are expected; \
             set struct_size to sizeof(misketch_plugin)"
        )));
    }
    // SAFETY: the table has that size and keeps the promises of the ABI, and the library stays loaded.
    let pending = unsafe { read(table, size as usize) }.map_err(refuse)?;
    match pending.add(registry).map_err(refuse)? {
        added if added.is_empty() => Err(refuse(
            "its table lists no estimator, hasher, sampler or aggregator; \
             for the last three, set struct_size to sizeof(misketch_exports)"
                .to_owned(),
        )),
        added => Ok(added),
    }
}

/// # Safety
///
/// `table` has `size` bytes, no fewer than its type, and its definitions are as [`Pending::read`] requires.
unsafe fn read(table: *const misketch_plugin, size: usize) -> Result<Pending, String> {
    let mut pending = Pending::default();
    // SAFETY: the caller's promise. A table of the larger size is the head of the larger struct.
    unsafe {
        pending.read(list("estimators", (*table).estimators, (*table).estimator_count)?)?;
        if size >= size_of::<misketch_exports>() {
            let table = &*table.cast::<misketch_exports>();
            pending.read(list("hashers", table.hashers, table.hasher_count)?)?;
            pending.read(list("samplers", table.samplers, table.sampler_count)?)?;
            pending.read(list("aggregators", table.aggregators, table.aggregator_count)?)?;
        }
    }
    Ok(pending)
}

/// # Safety
///
/// `start` is NULL or points to `count` values that never change.
unsafe fn list<T>(name: &str, start: *const T, count: usize) -> Result<&'static [T], String> {
    match count {
        0 => Ok(&[]),
        _ if start.is_null() => Err(format!("its table counts {count} {name}, but their list is NULL")),
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { slice::from_raw_parts(start, count) }),
    }
}

/// Binds every symbol at once, so that a missing one is an error now and not a crash later.
#[cfg(unix)]
fn open(file: &Path) -> Result<Library, libloading::Error> {
    use libloading::os::unix::{self, RTLD_LOCAL, RTLD_NOW};
    // SAFETY: this runs the library's initialisers, and the caller of `load` trusts it.
    unsafe { unix::Library::open(Some(file), RTLD_NOW | RTLD_LOCAL) }.map(Library::from)
}

#[cfg(not(unix))]
fn open(file: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: this runs the library's initialisers, and the caller of `load` trusts it.
    unsafe { Library::new(file) }
}
