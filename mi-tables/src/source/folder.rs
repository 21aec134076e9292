//! Tells the parts of a table from the other files of a folder.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::file_names::{
    PARQUET, TEXT, file_name, has_extension, is_about_data, is_bare, is_ignored, is_part_name, is_partition,
    is_table, is_typed, may_hold_tables,
};
use crate::bytes::{Data, SharedFile};
use crate::typed::Files;
use crate::{ReadOptions, Result, TableError};

type Entry = (PathBuf, std::io::Result<Metadata>);

/// What a folder holds, sorted, with links followed.
pub(crate) fn entries(folder: &Path) -> Result<Vec<Entry>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| !is_ignored(&file_name(path)));
    paths.sort();
    Ok(paths.into_iter().map(|path| (path.clone(), path.metadata())).collect())
}

/// The files at any depth of a folder that is read as one table.
#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) parts: Vec<PathBuf>,
    /// Files that may be tables of their own.
    pub(crate) others: Vec<PathBuf>,
    /// Files of kinds that are not read.
    pub(crate) unread: Vec<PathBuf>,
    /// Whether a folder inside is marked as a table of its own.
    has_inner_table: bool,
    /// The real paths of the folders so far. A folder that two links lead to is read once.
    seen: HashSet<PathBuf>,
}

fn is_marked(folder: &Path) -> bool {
    has_extension(folder, &PARQUET) || ["_SUCCESS", "_metadata"].iter().any(|mark| folder.join(mark).exists())
}

/// Hadoop and PyArrow pass over names that begin so.
fn is_bookkeeping(path: &Path) -> bool {
    file_name(path).starts_with('_') && !is_partition(path.file_name().unwrap_or_default())
}

/// A file that cannot be read is a part if it is named as one, so that the table fails rather than
/// loses rows.
fn is_part(path: &Path) -> bool {
    let is_parquet = || {
        let (mut data, _) = Data::File(SharedFile::open(path)?).unpacked(&ReadOptions::default())?;
        Ok::<_, TableError>(data.head(4)? == b"PAR1")
    };
    has_extension(path, &PARQUET)
        || (is_bare(path) && !is_bookkeeping(path) && is_parquet().unwrap_or_else(|_| is_part_name(path)))
}

impl Contents {
    /// Enters `name=value` folders, and others only if `is_deep`. Returns whether none was left out.
    fn collect(&mut self, folder: &Path, is_deep: bool) -> Result<bool> {
        if let Some(format) = versioned_format(folder) {
            return Err(TableError::unsupported(format!(
                "this is a table of {format}, whose parts may hold deleted rows; export it as plain Parquet"
            )));
        }
        if !self.seen.insert(folder.canonicalize()?) {
            return Ok(true);
        }
        let mut is_whole = true;
        for (path, metadata) in entries(folder)? {
            match metadata {
                Ok(found) if found.is_dir() && is_bookkeeping(&path) => {}
                Ok(found) if found.is_dir() && is_partition(path.file_name().unwrap_or_default()) => {
                    is_whole &= self.collect(&path, true)?;
                }
                Ok(found) if found.is_dir() && is_deep => {
                    self.has_inner_table |= is_marked(&path);
                    self.collect(&path, true)?;
                }
                Ok(found) if found.is_dir() => is_whole = false,
                // A pipe would block.
                Ok(found) if !found.is_file() => {}
                _ if is_part(&path) => self.parts.push(path),
                _ if is_bookkeeping(&path) => {}
                _ if is_table(&path) || may_hold_tables(&path) => self.others.push(path),
                _ => self.unread.push(path),
            }
        }
        Ok(is_whole)
    }

    /// A folder that is to be read as one table. It has at least one part.
    pub(crate) fn of_table(folder: &Path) -> Result<Self> {
        let mut contents = Self::default();
        contents.collect(folder, true)?;
        if contents.parts.is_empty() {
            return Err(TableError::unsupported(message!(
                "expected one table, but this folder has no Parquet parts; name a file in it, or run `mi index` to \
                 cover them all"
            )));
        }
        Ok(contents)
    }

    /// A folder that a search comes upon, if it is one table.
    pub(crate) fn if_one_table(folder: &Path) -> Option<Self> {
        let (mut contents, is_marked) = (Self::default(), is_marked(folder));
        let is_whole = contents.collect(folder, has_extension(folder, &PARQUET)).ok()?;
        // A folder with only folders of parts in it is a lake.
        if contents.parts.is_empty() {
            return None;
        }
        let in_partition = |part: &PathBuf| {
            part.strip_prefix(folder).is_ok_and(|p| p.parent().into_iter().flatten().any(is_partition))
        };
        let is_named = |contents: &Self| {
            contents.parts.iter().all(|part| is_part_name(part) || in_partition(part))
                && !contents.strangers().any(|other| has_extension(other, &TEXT) || is_typed(other))
        };
        if !is_whole && (is_marked || is_named(&contents)) {
            contents = Self::of_table(folder).ok().filter(|deep| !deep.has_inner_table)?;
        }
        // Partitions that disagree stay one table, which fails with the reason. Apart, they would
        // silently lose the columns that their folders give.
        let is_one = (is_marked || is_named(&contents))
            && (contents.parts.iter().any(in_partition)
                || !contents.files(folder, &ReadOptions::default()).differ());
        is_one.then_some(contents)
    }

    /// The other files, without those that are named as describing the parts.
    pub(super) fn strangers(&self) -> impl Iterator<Item = &PathBuf> {
        self.others.iter().filter(|path| !is_about_data(&file_name(path)))
    }

    pub(super) fn files(&self, folder: &Path, options: &ReadOptions) -> Files {
        let paths = self.parts.iter().map(|part| part.strip_prefix(folder).unwrap_or(part).into()).collect();
        let (folder, options) = (folder.to_owned(), options.clone());
        Files::new(paths, move |part| {
            Data::File(SharedFile::open(&folder.join(part))?).unpacked(&options)?.0.into_file()
        })
    }
}

/// The format of a table in which a log says which parts and rows still count.
pub(crate) fn versioned_format(folder: &Path) -> Option<&'static str> {
    let is_snapshot = |entry: fs::DirEntry| file_name(&entry.path()).ends_with(".metadata.json");
    if folder.join("_delta_log").is_dir() {
        Some("Delta Lake")
    } else if folder.join(".hoodie").is_dir() {
        Some("Hudi")
    } else {
        let mut files = fs::read_dir(folder.join("metadata")).ok()?.flatten();
        (folder.join("data").is_dir() && files.any(is_snapshot)).then_some("Iceberg")
    }
}
