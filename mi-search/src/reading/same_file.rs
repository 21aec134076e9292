//! Tells whether two paths lead to one table.

use std::fs;
use std::path::{Path, PathBuf};

/// Recognises one file or folder under any of its names.
pub(crate) struct SameFile {
    path: Option<PathBuf>,
    id: Option<(u64, u64)>,
}

impl SameFile {
    /// With `None`, nothing is recognised. A sheet or an archive's member must have its canonical path.
    pub(crate) fn new(path: Option<&Path>) -> Self {
        Self {
            path: path.map(|path| dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned())),
            id: path.and_then(|path| file_id(&path.metadata().ok()?)),
        }
    }

    /// Whether the file is the table at `path`, or one of its parts.
    pub(crate) fn is_in(&self, path: Option<&Path>) -> bool {
        let Some(path) = path else { return false };
        let found = path.metadata().ok();
        let id = found.as_ref().and_then(file_id);
        // Resolving a path is slow, and one file's id already says whether it is this one.
        let is_settled = id.is_some() && found.is_some_and(|found| found.is_file());
        let within = |own: &PathBuf| {
            own == path || (!is_settled && dunce::canonicalize(path).is_ok_and(|path| own.starts_with(path)))
        };
        (self.id.is_some() && self.id == id) || self.path.as_ref().is_some_and(within)
    }
}

/// The device and the inode, which tell a file even where its path cannot be had.
#[cfg(unix)]
fn file_id(found: &fs::Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some((found.dev(), found.ino())).filter(|&(_, inode)| inode != 0)
}

#[cfg(not(unix))]
fn file_id(_: &fs::Metadata) -> Option<(u64, u64)> {
    None
}
