//! Implementations by name: listing them, and adding to them.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::sync::OnceLock;

use mi_core::{Entry, Registry, Role};
use mi_plugins::__private::{add, add_aggregator, add_hasher, add_sampler};
use mi_plugins::abi::{
    self, misketch_aggregator_def, misketch_estimator_def, misketch_hasher_def, misketch_kind,
    misketch_option_info, misketch_pairs, misketch_sampler_def, misketch_status,
};

use crate::error::{MISKETCH_PLUGIN, Result, fault, free, give, give_new, guard, misketch_error, need};
use crate::pointers;
use crate::store::{Lent, Store};

/// Implementations by name. Where a function takes a const registry, NULL means the built-ins.
///
/// You own it: free it with `misketch_registry_free`. Threads may share it while none adds to it.
pub struct misketch_registry(Registry);

/// One entry of a registry. Its listing owns it; it is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_entry {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// "aggregator", "estimator", "hasher" or "sampler".
    pub role: *const c_char,
    /// The name that selects it.
    pub name: *const c_char,
    /// One line.
    pub description: *const c_char,
    /// For an aggregator, the kinds that it accepts, joined with `|`; else 0.
    pub kinds: misketch_kind,
    /// For an estimator, the pairs of kinds that it accepts; else 0.
    pub pairs: misketch_pairs,
    /// Any of `MISKETCH_THREAD_SAFE`, `MISKETCH_ORDER_FREE` and `MISKETCH_KEEPS_LONE_VALUE`.
    pub flags: u32,
    /// Its options.
    pub options: *const misketch_option_info,
    /// The number of options.
    pub option_count: usize,
}

/// What a registry held when it was listed. You own it: free it with `misketch_listing_free`. It is
/// read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_listing {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The entries, sorted by role and then by name.
    pub entries: *const *const misketch_entry,
    /// The number of entries.
    pub entry_count: usize,
}

/// The registry behind an argument that may be NULL.
pub(crate) fn or_built_in(registry: Option<&misketch_registry>) -> Result<&Registry> {
    static BUILT_IN: OnceLock<mi_core::Result<Registry>> = OnceLock::new();
    match registry {
        Some(registry) => Ok(&registry.0),
        None => Ok(BUILT_IN.get_or_init(Registry::linked).as_ref().map_err(Clone::clone)?),
    }
}

/// Makes a registry that holds the built-ins.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_registry_new(
    out: Option<&mut MaybeUninit<*mut misketch_registry>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give_new(out, error, || Ok(misketch_registry(or_built_in(None)?.clone())))
}

/// Adds all that the plugin at `path` offers, or nothing. A plugin is native code that must be
/// trusted, and it stays loaded. The linker's search path is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_registry_load_plugin(
    registry: Option<&mut misketch_registry>,
    path: *const c_char,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        // SAFETY: the caller passes a terminated string.
        let path = unsafe { pointers::path(path, "path") }?;
        let loaded = mi_plugins::load(&mut need(registry, "registry")?.0, path);
        loaded.map(drop).map_err(|cause| fault(MISKETCH_PLUGIN, cause))
    })
}

/// Adds an estimator made of callbacks. On success its `user_data` is in use until `release` is
/// called, after the registry and every estimator made from it are freed. On failure no callback runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_registry_add_estimator(
    registry: Option<&mut misketch_registry>,
    definition: *const misketch_estimator_def,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        // SAFETY: the caller passes a definition that keeps the promises of the plugin ABI.
        define(registry, Role::Estimator, definition, |registry| unsafe { add(registry, &[definition]) })
    })
}

/// Adds a hasher made of callbacks, as `misketch_registry_add_estimator` adds an estimator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_registry_add_hasher(
    registry: Option<&mut misketch_registry>,
    definition: *const misketch_hasher_def,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        // SAFETY: the caller passes a definition that keeps the promises of the plugin ABI.
        define(registry, Role::Hasher, definition, |registry| unsafe { add_hasher(registry, definition) })
    })
}

/// Adds a sampler made of callbacks, as `misketch_registry_add_estimator` adds an estimator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_registry_add_sampler(
    registry: Option<&mut misketch_registry>,
    definition: *const misketch_sampler_def,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        // SAFETY: the caller passes a definition that keeps the promises of the plugin ABI.
        define(registry, Role::Sampler, definition, |registry| unsafe { add_sampler(registry, definition) })
    })
}

/// Adds an aggregator made of callbacks, as `misketch_registry_add_estimator` adds an estimator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_registry_add_aggregator(
    registry: Option<&mut misketch_registry>,
    definition: *const misketch_aggregator_def,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        // SAFETY: the caller passes a definition that keeps the promises of the plugin ABI.
        define(registry, Role::Aggregator, definition, |registry| unsafe {
            add_aggregator(registry, definition)
        })
    })
}

fn define<D, T>(
    registry: Option<&mut misketch_registry>,
    role: Role,
    definition: *const D,
    add: impl FnOnce(&mut Registry) -> Result<T, String>,
) -> Result {
    let registry = &mut need(registry, "registry")?.0;
    need((!definition.is_null()).then_some(()), "definition")?;
    add(registry).map(drop).map_err(|cause| fault(MISKETCH_PLUGIN, format!("cannot add the {role}: {cause}")))
}

/// Lists the entries of a registry.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_registry_list(
    registry: Option<&misketch_registry>,
    out: Option<&mut MaybeUninit<*mut misketch_listing>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let registry = or_built_in(registry)?;
        Ok(Lent::hand_out(|store| misketch_listing {
            struct_size: size_of::<misketch_listing>(),
            entries: store.list(registry.entries(), describe),
            entry_count: registry.entries().count(),
        }))
    })
}

fn describe(store: &mut Store, entry: &Entry) -> misketch_entry {
    let (info, role) = (entry.info(), entry.role());
    let options = info.options.iter().map(|option| misketch_option_info {
        name: store.text(option.name),
        default_value: store.text(option.default),
        description: store.text(option.description),
    });
    let options = options.collect();
    misketch_entry {
        struct_size: size_of::<misketch_entry>(),
        role: store.text(&role.to_string()),
        name: store.text(info.name),
        description: store.text(info.description),
        kinds: if role == Role::Aggregator { abi::kind_mask(info.kinds) } else { 0 },
        pairs: if role == Role::Estimator { abi::pair_mask(info) } else { 0 },
        flags: abi::flag_mask(info),
        options: store.array(options),
        option_count: info.options.len(),
    }
}

/// Frees a listing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_listing_free(listing: *mut misketch_listing) {
    // SAFETY: the caller passes NULL or a listing of this library, once.
    unsafe { Lent::free(listing) }
}

/// Frees a registry. What was made from it keeps working.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_registry_free(registry: Option<Box<misketch_registry>>) {
    free(registry);
}
