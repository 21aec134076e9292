//! Notices a table that changes between two readings of it.

use std::fs;

use crate::{Error, Result, Source};

/// The state of a table's file at one moment.
pub(crate) struct Snapshot<'a> {
    source: &'a Source,
    state: Option<(u64, [i64; 3])>,
}

impl<'a> Snapshot<'a> {
    pub(crate) fn of(source: &'a Source) -> Self {
        // Standard input and pipes are copied when they are first read.
        let state = || {
            let (path, found) = (source.location()?, source.file()?.metadata().ok()?);
            let stamp = (found.is_file() || found.is_dir()).then(|| mi_tables::stamp(&path).ok())??;
            Some((stamp, if found.is_file() { identity(&found) } else { [0; 3] }))
        };
        Self { source, state: state() }
    }

    /// Fails if the file has been written to or replaced since.
    pub(crate) fn check(&self) -> Result<()> {
        if Self::of(self.source).state == self.state { Ok(()) } else { Err(self.changed()) }
    }

    pub(crate) fn changed(&self) -> Error {
        let problem = "it changed while it was read, so nothing was written; try again".to_owned();
        Error::Stale { table: self.source.name().to_owned(), problem }
    }
}

/// The inode and the time of its last change, which a program that keeps a file's size and time cannot keep.
#[cfg(unix)]
fn identity(found: &fs::Metadata) -> [i64; 3] {
    use std::os::unix::fs::MetadataExt;
    [found.ino() as i64, found.ctime(), found.ctime_nsec()]
}

#[cfg(not(unix))]
fn identity(_: &fs::Metadata) -> [i64; 3] {
    [0; 3]
}
