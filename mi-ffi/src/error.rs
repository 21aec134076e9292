//! Status codes, error objects, and the guard that keeps panics inside.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mi_plugins::__private::panic_message;
use mi_plugins::abi::{
    MISKETCH_FAILED, MISKETCH_INVALID_OPTION, MISKETCH_NO_ESTIMATE, MISKETCH_OK, misketch_status,
};

/// An argument is NULL, is not UTF-8, has a wrong length or kind, or does not fit the others.
pub const MISKETCH_INVALID_ARGUMENT: misketch_status = 4;
/// There is no estimator, aggregator, sampler, hasher or feature of this name.
pub const MISKETCH_UNKNOWN_NAME: misketch_status = 5;
/// Sketches, or an index and a request, differ in hasher, seed, sampler, options, size or key rules.
pub const MISKETCH_INCOMPATIBLE: misketch_status = 6;
/// A stored sketch, index or plan is damaged, or is in a format that this release cannot read.
pub const MISKETCH_CORRUPT: misketch_status = 7;
/// A file cannot be read or written, or an index is being written by another process.
pub const MISKETCH_IO: misketch_status = 8;
/// A plugin or a definition was refused.
pub const MISKETCH_PLUGIN: misketch_status = 9;
/// A table cannot be opened, read or written, or lacks a usable column of the name given.
pub const MISKETCH_TABLE: misketch_status = 10;
/// The library panicked: it has a bug, or an Arrow stream broke that interface's rules.
/// Free any handle that the call could have changed.
pub const MISKETCH_PANIC: misketch_status = 11;
/// The progress callback asked to stop.
pub const MISKETCH_CANCELLED: misketch_status = 12;

/// Why a call failed. You own it: free it with `misketch_error_free`. It never changes, so threads
/// may share it.
#[derive(Debug)]
pub struct misketch_error {
    code: misketch_status,
    message: CString,
}

pub(crate) type Result<T = (), E = misketch_error> = std::result::Result<T, E>;

/// The status that the failed call returned; `MISKETCH_OK` for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_error_code(error: Option<&misketch_error>) -> misketch_status {
    error.map_or(MISKETCH_OK, |error| error.code)
}

/// The cause in words, valid until the error is freed; "" for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_error_message(error: Option<&misketch_error>) -> *const c_char {
    error.map_or(c"", |error| &error.message).as_ptr()
}

/// Frees an error.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_error_free(error: Option<Box<misketch_error>>) {
    free(error);
}

#[cold]
pub(crate) fn fault(code: misketch_status, message: impl ToString) -> misketch_error {
    misketch_error {
        code,
        message: CString::new(message.to_string().replace('\0', "\\0")).unwrap_or_default(),
    }
}

impl misketch_error {
    #[cfg(feature = "tables")]
    pub(crate) fn with_code(self, code: misketch_status) -> Self {
        Self { code, ..self }
    }

    /// The same error, naming the file that it is about.
    pub(crate) fn at(self, path: &std::path::Path) -> Self {
        fault(self.code, format!("{path:?}: {}", self.message.to_string_lossy()))
    }
}

pub(crate) fn invalid(message: impl ToString) -> misketch_error {
    fault(MISKETCH_INVALID_ARGUMENT, message)
}

/// Runs the body of an exported function.
#[inline]
pub(crate) fn guard(
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
    body: impl FnOnce() -> Result,
) -> misketch_status {
    let failure = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return MISKETCH_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => fault(MISKETCH_PANIC, format!("misketch panicked: {}", panic_message(panic))),
    };
    let code = failure.code;
    if let Some(error) = error {
        error.write(Box::into_raw(Box::new(failure)));
    }
    code
}

/// As [`guard`], for a function whose result goes to `out`, which is checked before any work.
#[inline]
pub(crate) fn give<T>(
    out: Option<&mut MaybeUninit<T>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
    body: impl FnOnce() -> Result<T>,
) -> misketch_status {
    guard(error, || {
        need(out, "out")?.write(body()?);
        Ok(())
    })
}

/// As [`give`], for a function whose result is a new handle.
pub(crate) fn give_new<T>(
    out: Option<&mut MaybeUninit<*mut T>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
    body: impl FnOnce() -> Result<T>,
) -> misketch_status {
    give(out, error, || Ok(Box::into_raw(Box::new(body()?))))
}

/// A pointer argument that may not be NULL.
#[inline]
pub(crate) fn need<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| invalid(format!("{name} is NULL")))
}

pub(crate) fn free<T>(handle: Option<Box<T>>) {
    guard(None, || {
        drop(handle);
        Ok(())
    });
}

impl From<mi_core::Error> for misketch_error {
    fn from(error: mi_core::Error) -> Self {
        use mi_core::Error::{Failed, InvalidOption, NoEstimate, UnknownName, UnknownOption};
        let code = match error {
            NoEstimate(_) => MISKETCH_NO_ESTIMATE,
            Failed { .. } => MISKETCH_FAILED,
            InvalidOption { .. } | UnknownOption { .. } => MISKETCH_INVALID_OPTION,
            UnknownName { .. } => MISKETCH_UNKNOWN_NAME,
            _ => MISKETCH_INVALID_ARGUMENT,
        };
        fault(code, error)
    }
}

impl From<mi_sketch::Error> for misketch_error {
    fn from(error: mi_sketch::Error) -> Self {
        use mi_sketch::Error::{
            Core, Corrupt, Incompatible, InvalidSize, NoStates, UnknownFeature, UnsupportedVersion,
        };
        let code = match error {
            Core(error) => return error.into(),
            InvalidSize { .. } => MISKETCH_INVALID_OPTION,
            UnknownFeature { .. } => MISKETCH_UNKNOWN_NAME,
            Incompatible { .. } | NoStates => MISKETCH_INCOMPATIBLE,
            Corrupt { .. } | UnsupportedVersion { .. } => MISKETCH_CORRUPT,
            _ => MISKETCH_INVALID_ARGUMENT,
        };
        fault(code, error)
    }
}
