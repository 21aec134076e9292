//! Turns the failures of other crates' decoders, panics among them, into errors.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::{Result, TableError};

pub(crate) fn damaged(format: &str, cause: impl Display) -> TableError {
    TableError::malformed(format!("the {format} data is damaged, cut short or not supported ({cause})"))
}

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder, which may panic on damaged input, and returns that as an error.
pub(crate) fn guarded<T, E: Display>(format: &str, decode: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let outcome = unless_panic(decode).ok_or_else(|| damaged(format, "it contradicts itself"))?;
    outcome.map_err(|error| damaged(format, error))
}

/// `None` if `run` panics. The panic hook is wrapped once so that it prints nothing for these panics alone.
pub(crate) fn unless_panic<T>(run: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let before = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !GUARDED.get() {
                    before(info);
                }
            }));
        });
    }
    let was_guarded = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(run));
    GUARDED.set(was_guarded);
    outcome.ok()
}
