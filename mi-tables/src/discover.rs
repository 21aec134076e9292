//! Finds the tables in a folder.

use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use foldhash::HashSet;
use xxhash_rust::xxh3::Xxh3;

use crate::source::file_names::{is_incidental, is_table, may_hold_tables};
use crate::source::folder::{Contents, entries, versioned_format};
use crate::source::split;
use crate::{Result, Source, TableError};

/// A table in a folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The means to read it.
    pub source: Source,
    /// Its file or folder, followed by its sheet or member if the file is a workbook or an archive.
    pub path: PathBuf,
    /// The path from the root, with `/` between folders. The root itself goes by its last part.
    pub name: String,
    /// Changes when the table does.
    pub stamp: u64,
}

/// A file in a folder that is of no kind that is searched.
#[doc(hidden)]
pub struct PassedOver {
    /// Where it is.
    pub path: PathBuf,
    /// The path from the root, as for a table.
    pub name: String,
}

/// A number that changes when a file, or any part of a folder, changes its size or its time.
/// A sheet or a member has that of its file.
pub fn stamp(path: &Path) -> Result<u64> {
    let stamp = || {
        let (mut hash, (path, _)) = (Xxh3::new(), split(path));
        for file in
            if path.metadata()?.is_dir() { Contents::of_table(path)?.parts } else { vec![path.to_owned()] }
        {
            let metadata = file.metadata()?;
            let since =
                metadata.modified()?.duration_since(UNIX_EPOCH).unwrap_or_else(|early| early.duration());
            hash.update(file.strip_prefix(path).unwrap_or(&file).as_os_str().as_encoded_bytes());
            hash.update(&metadata.len().to_le_bytes());
            hash.update(&since.as_nanos().to_le_bytes());
        }
        Ok(hash.digest())
    };
    stamp().map_err(|error: TableError| error.named(&path.display().to_string()))
}

/// The tables at or under `root`, in order of path, and an error for each that cannot be looked at.
pub fn discover(root: &Path) -> Vec<Result<Found>> {
    list_folder(root).0
}

/// What [`discover`] gives, and the files that it passes over although someone might take them for data.
#[doc(hidden)]
pub fn list_folder(root: &Path) -> (Vec<Result<Found>>, Vec<PassedOver>) {
    let mut walk = Walk { root, seen: HashSet::default(), found: Vec::new(), passed_over: Vec::new() };
    match split(root).0.metadata() {
        Ok(metadata) if metadata.is_dir() => walk.folder(root),
        Ok(_) if root.is_file() => {
            walk.file(root);
            // Reading it says why it has no table.
            if walk.found.is_empty() {
                walk.table(Source::path(root));
            }
        }
        Ok(_) => walk.table(Source::path(root)),
        Err(error) => walk.found.push(Err(TableError::from(error).named(&root.display().to_string()))),
    }
    (walk.found, walk.passed_over)
}

struct Walk<'a> {
    root: &'a Path,
    /// The real paths of the folders so far. A folder that two links lead to is read once.
    seen: HashSet<PathBuf>,
    found: Vec<Result<Found>>,
    passed_over: Vec<PassedOver>,
}

impl Walk<'_> {
    fn name(&self, path: &Path) -> String {
        // A file that is the root keeps its own name before those of its sheets.
        let file = split(self.root).0;
        let base = if file.is_file() { file.parent().unwrap_or(file) } else { self.root };
        let relative = path.strip_prefix(base).unwrap_or(path);
        if relative.as_os_str().is_empty() {
            let real = path.canonicalize().unwrap_or_default();
            return path
                .file_name()
                .or(real.file_name())
                .unwrap_or(path.as_os_str())
                .to_string_lossy()
                .into();
        }
        relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
    }

    fn table(&mut self, source: Source) {
        let path = source.given_path().unwrap_or(self.root).to_owned();
        let name = self.name(&path);
        self.found.push(match stamp(&path) {
            Ok(stamp) => Ok(Found { source: source.named(&name), path, name, stamp }),
            Err(error) => Err(error.named(&name)),
        });
    }

    fn file(&mut self, path: &Path) {
        let sources = if may_hold_tables(path) { Source::all_in(path) } else { vec![Source::path(path)] };
        if sources.is_empty() && path != self.root {
            self.pass_over(path);
        }
        sources.into_iter().for_each(|source| self.table(source));
    }

    fn pass_over(&mut self, path: &Path) {
        if !is_incidental(path) {
            self.passed_over.push(PassedOver { path: path.to_owned(), name: self.name(path) });
        }
    }

    fn folder(&mut self, folder: &Path) {
        if !self.seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.into())) {
            return;
        }
        if versioned_format(folder).is_some() {
            return self.table(Source::path(folder));
        }
        if let Some(contents) = Contents::if_one_table(folder) {
            self.table(Source::path(folder));
            contents.unread.iter().for_each(|other| self.pass_over(other));
            return contents.others.iter().for_each(|other| self.file(other));
        }
        let entries = match entries(folder) {
            Ok(entries) => entries,
            Err(error) => return self.found.push(Err(error.named(&self.name(folder)))),
        };
        for (path, metadata) in entries {
            match metadata {
                Ok(found) if found.is_dir() => self.folder(&path),
                Ok(found) if !found.is_file() => {}
                _ if is_table(&path) || may_hold_tables(&path) => self.file(&path),
                _ => self.pass_over(&path),
            }
        }
    }
}
