//! Rust's errors and panics as Python exceptions.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mi_search::TableErrorKind;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;

use crate::spelling::WORDING;

pyo3::create_exception!(
    misketch,
    NoEstimate,
    PyValueError,
    "The input is sound but allows no estimate, as when too few rows have both values."
);

pyo3::create_exception!(
    misketch,
    SparseWarning,
    PyUserWarning,
    "There are too few rows for each combination of labels, so much of an estimate may be chance."
);

/// An exception. The wrapper lets `?` convert the errors of other crates.
pub(crate) struct Error(PyErr);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn value(message: impl ToString) -> Self {
        Self(PyValueError::new_err(message.to_string()))
    }

    pub(crate) fn runtime(message: impl ToString) -> Self {
        Self(PyRuntimeError::new_err(message.to_string()))
    }

    /// The subclass of `OSError` that goes with `kind`.
    fn os(kind: io::ErrorKind, message: impl ToString) -> Self {
        Self(io::Error::new(kind, message.to_string()).into())
    }
}

/// Runs `work`, and makes a panic a `RuntimeError`. PyO3's own exception for one would pass through
/// `except Exception` and end the program.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = mi_plugins::__private::panic_message(panic);
        Err(Error::runtime(format!("a bug in misketch, please report it: {message}")))
    })
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<mi_core::Error> for Error {
    fn from(error: mi_core::Error) -> Self {
        match error {
            mi_core::Error::NoEstimate(why) => Self(NoEstimate::new_err(why.to_string())),
            mi_core::Error::Failed { .. } => Self::runtime(error),
            _ => Self::value(error),
        }
    }
}

impl From<mi_sketch::Error> for Error {
    fn from(error: mi_sketch::Error) -> Self {
        mi_search::Error::from(error).into()
    }
}

impl From<mi_search::TableError> for Error {
    fn from(error: mi_search::TableError) -> Self {
        mi_search::Error::from(error).into()
    }
}

impl From<mi_search::Error> for Error {
    fn from(error: mi_search::Error) -> Self {
        let message = WORDING.error(&error);
        match error {
            // That crate knows of no command, and what a plugin says is not ours to change.
            mi_search::Error::Core(error) => error.into(),
            mi_search::Error::Table(error) => match error.kind() {
                TableErrorKind::Io(kind) => Self::os(kind, message),
                _ => Self::value(message),
            },
            mi_search::Error::Io { source, .. } => Self::os(source.kind(), message),
            mi_search::Error::Locked { .. } => Self::os(io::ErrorKind::WouldBlock, message),
            _ => Self::value(message),
        }
    }
}

impl From<mi_plugins::Error> for Error {
    fn from(error: mi_plugins::Error) -> Self {
        match &error {
            mi_plugins::Error::Unreadable { cause, .. } => Self::os(cause.kind(), &error),
            _ => Self(PyOSError::new_err(error.to_string())),
        }
    }
}
