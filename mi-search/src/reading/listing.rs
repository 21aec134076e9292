//! Tables that are still to be read, and tables that were left out.

use std::path::PathBuf;

use mi_tables::Source;
use serde::Serialize;

/// A table of a lake that has not been read yet.
#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub(crate) name: String,
    pub(crate) source: Source,
    /// The absolute path and the stamp of a table on disk.
    pub(crate) file: Option<(PathBuf, u64)>,
}

/// A table that was not scored.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The table.
    pub table: String,
    /// Why not.
    pub reason: String,
}

impl Skipped {
    /// How the reason begins for a table that shares some keys with the query.
    pub(crate) const TOO_FEW_KEYS: &str = "too few shared keys";

    /// How it ends for a table whose only match seems an accident.
    pub(crate) const BY_ACCIDENT: &str =
        "has some of the key's numbers, but as counts would by accident; --all-keys joins on it";

    pub(crate) fn new(table: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { table: table.into(), reason: reason.into() }
    }

    /// Whether the table shares some keys with the query, but too few to be scored.
    #[doc(hidden)]
    pub fn is_near_miss(&self) -> bool {
        self.reason.starts_with(Self::TOO_FEW_KEYS)
    }

    /// Whether the table shares keys with the query only by accident.
    #[doc(hidden)]
    pub fn is_accident(&self) -> bool {
        self.reason.ends_with(Self::BY_ACCIDENT)
    }
}
