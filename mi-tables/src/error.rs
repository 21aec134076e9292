//! Why a table could not be read or written.

use std::io;

use crate::{Message, Warning};

/// Why a table could not be read or written. The message names the table, the place and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.sentence())]
#[non_exhaustive]
pub struct TableError {
    table: String,
    kind: TableErrorKind,
    reason: Message,
}

/// The class of a [`TableError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableErrorKind {
    /// The operating system refused to read or write.
    Io(io::ErrorKind),
    /// The bytes are damaged, or are not a table.
    Malformed,
    /// The table is past a stated limit.
    Limit,
    /// No column has the name that was asked for.
    NoColumn,
    /// A column, a format or a stream cannot be used in the way that was asked for.
    Unsupported,
    /// A reading option has an unknown name or value.
    Option,
}

impl From<TableError> for mi_core::Error {
    fn from(error: TableError) -> Self {
        Self::Other(error.to_string())
    }
}

impl TableError {
    pub(crate) fn new(kind: TableErrorKind, reason: impl Into<Message>) -> Self {
        Self { table: String::new(), kind, reason: reason.into() }
    }

    pub(crate) fn malformed(reason: impl Into<Message>) -> Self {
        Self::new(TableErrorKind::Malformed, reason)
    }

    pub(crate) fn limit(reason: impl Into<Message>) -> Self {
        Self::new(TableErrorKind::Limit, reason)
    }

    pub(crate) fn unsupported(reason: impl Into<Message>) -> Self {
        Self::new(TableErrorKind::Unsupported, reason)
    }

    /// Gives the error the name of its table, which the inner readers do not know.
    pub(crate) fn named(mut self, table: &str) -> Self {
        table.clone_into(&mut self.table);
        self
    }

    pub(crate) fn within(mut self, place: &str) -> Self {
        self.reason = message!("{}: ", place) + self.reason;
        self
    }

    fn joint(&self) -> &'static str {
        match self.kind {
            _ if self.table.is_empty() => "",
            TableErrorKind::NoColumn => " has ",
            _ => ": ",
        }
    }

    /// The name of the table, which is empty for an error in an option.
    pub fn table(&self) -> &str {
        &self.table
    }

    /// The class of the error.
    pub fn kind(&self) -> TableErrorKind {
        self.kind
    }

    /// The message without the name of the table.
    pub fn reason(&self) -> String {
        self.reason.to_string()
    }

    fn sentence(&self) -> Message {
        message!("{}{}", self.table, self.joint()) + self.reason.clone()
    }
}

/// The whole message, with the name of the table.
impl From<&TableError> for Message {
    fn from(error: &TableError) -> Self {
        error.sentence()
    }
}

/// An error as what there is to say of its table.
impl From<TableError> for Warning {
    fn from(error: TableError) -> Self {
        error.reason.into()
    }
}

impl From<io::Error> for TableError {
    fn from(error: io::Error) -> Self {
        // Readers that implement `Read` carry their own errors inside an `io::Error`.
        error
            .downcast()
            .unwrap_or_else(|error| Self::new(TableErrorKind::Io(error.kind()), error.to_string()))
    }
}

/// `1 row` or `2 rows`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
