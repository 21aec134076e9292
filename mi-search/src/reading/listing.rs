//! Tables that are still to be read.

use std::path::PathBuf;

use mi_tables::Source;

/// A table of a lake that has not been read yet.
#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub(crate) name: String,
    pub(crate) source: Source,
    /// The absolute path and the stamp of a table on disk.
    pub(crate) file: Option<(PathBuf, u64)>,
}
