//! The conformance checks.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use mi_core::{Options, Role};
use mi_plugins::Outcome;
use mi_plugins::abi::misketch_status;

use crate::error::{give, invalid, misketch_error};
use crate::estimate::{misketch_option, pairs};
use crate::pointers;
use crate::registry::{misketch_registry, or_built_in};
use crate::store::Lent;

/// One conformance check. Its report owns it; it is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_check {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// What was checked.
    pub name: *const c_char,
    /// "passed", "failed", or "skipped" if it does not apply.
    pub outcome: *const c_char,
    /// The first fault, what held, or why nothing could be tried.
    pub detail: *const c_char,
}

/// What `misketch_registry_check` found. You own it: free it with `misketch_check_report_free`. It is
/// read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_check_report {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The checks, in the order run.
    pub checks: *const *const misketch_check,
    /// How many there are.
    pub check_count: usize,
    /// How many of them failed.
    pub failed: usize,
}

/// Tries an entry, with these options, on seeded data whose answer is known. `role` is as in
/// `misketch_entry`. A failed check is a success of the call. The entry runs in this process, which
/// it takes down if it crashes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_registry_check(
    registry: Option<&misketch_registry>,
    role: *const c_char,
    name: *const c_char,
    options: *const misketch_option,
    option_count: usize,
    out: Option<&mut MaybeUninit<*mut misketch_check_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes terminated strings, and that many options.
        let (role, name, options) = unsafe {
            (pointers::text(role, "role")?, pointers::text(name, "name")?, pairs(options, option_count)?)
        };
        let roles = [Role::Aggregator, Role::Estimator, Role::Hasher, Role::Sampler];
        let role = roles.into_iter().find(|known| known.to_string() == role).ok_or_else(|| {
            invalid(format!("role is {role:?}; expected aggregator, estimator, hasher or sampler"))
        })?;
        let checks =
            mi_plugins::check_entry(or_built_in(registry)?, role, name, &Options::from_iter(options))?;
        Ok(Lent::hand_out(|store| misketch_check_report {
            struct_size: size_of::<misketch_check_report>(),
            checks: store.list(&checks, |store, check| misketch_check {
                struct_size: size_of::<misketch_check>(),
                name: store.text(check.name),
                outcome: store.text(&check.outcome.to_string()),
                detail: store.text(&check.detail),
            }),
            check_count: checks.len(),
            failed: checks.iter().filter(|check| check.outcome == Outcome::Failed).count(),
        }))
    })
}

/// Frees the report of the checks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_check_report_free(report: *mut misketch_check_report) {
    // SAFETY: the caller passes NULL or a report of this library, once.
    unsafe { Lent::free(report) }
}
