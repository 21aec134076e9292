//! Settings by name.

use mi_plugins::abi::MISKETCH_INVALID_OPTION;

use crate::error::{Result, misketch_error};
use crate::estimate::{misketch_option, pairs};

/// Gives each of an array of settings to `set`, in order.
///
/// # Safety
///
/// As for [`pairs`].
pub(super) unsafe fn apply<E: Into<misketch_error>>(
    settings: *const misketch_option,
    count: usize,
    mut set: impl FnMut(&str, &str) -> Result<(), E>,
) -> Result {
    // SAFETY: the caller's promise.
    let settings = unsafe { pairs(settings, count) }?;
    let applied = settings.into_iter().try_for_each(|(name, value)| set(name, value));
    applied.map_err(|cause| cause.into().with_code(MISKETCH_INVALID_OPTION))
}
