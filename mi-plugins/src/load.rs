//! Opens a plugin and reads its table.

use std::error::Error as _;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::{fs, slice};

use libloading::Library;
use mi_core::Registry;

use crate::abi::{MISKETCH_PLUGIN_ABI, misketch_plugin};
use crate::{Error, definition};

/// Adds every estimator of a plugin to `registry` and returns their names, or adds none.
///
/// A relative path starts at the current folder; the linker's search path is never used. The
/// library stays loaded until the process ends. Loading runs its code, so `path` must be trusted.
pub fn load(registry: &mut Registry, path: impl AsRef<Path>) -> Result<Vec<&'static str>, Error> {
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
    // SAFETY: the table is at least as large as this struct.
    let table = unsafe { &*table };
    if table.estimators.is_null() || table.estimator_count == 0 {
        return Err(refuse("its table lists no estimator".to_owned()));
    }
    // SAFETY: the ABI requires that many pointers, each to a definition, and the library stays loaded.
    unsafe { definition::add(registry, slice::from_raw_parts(table.estimators, table.estimator_count)) }
        .map_err(refuse)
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
