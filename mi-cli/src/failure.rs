//! How the command ends when it cannot answer.

use mi_search::TableErrorKind;

/// A message and an exit code: 1 for a failure, 2 for wrong usage.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) message: String,
    pub(crate) code: u8,
}

impl Failure {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self { message: message.to_string(), code: 1 }
    }

    pub(crate) fn usage(message: impl ToString) -> Self {
        Self { message: message.to_string(), code: 2 }
    }
}

impl From<mi_core::Error> for Failure {
    fn from(error: mi_core::Error) -> Self {
        use mi_core::Error::{InvalidOption, UnknownName, UnknownOption};
        match error {
            UnknownName { .. } | UnknownOption { .. } | InvalidOption { .. } => Self::usage(error),
            _ => Self::new(error),
        }
    }
}

impl From<mi_search::Error> for Failure {
    fn from(error: mi_search::Error) -> Self {
        match error {
            mi_search::Error::Core(error) => error.into(),
            mi_search::Error::Table(error) if error.kind() == TableErrorKind::Option => Self::usage(error),
            mi_search::Error::Usage(_) => Self::usage(error),
            _ => Self::new(error),
        }
    }
}
