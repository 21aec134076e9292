//! Finds the tables in a folder.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use foldhash::HashSet;
use xxhash_rust::xxh3::Xxh3;

use crate::{Result, Source, TableError, typed};

const TEXT: [&str; 4] = ["csv", "tsv", "tab", "psv"];
const PARQUET: [&str; 3] = ["parquet", "pq", "parq"];
const ARROW: [&str; 4] = ["arrow", "arrows", "feather", "ipc"];

/// A table in a folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The means to read it.
    pub source: Source,
    /// Its file or folder.
    pub path: PathBuf,
    /// The path from the root, with `/` between folders. The root itself goes by its last part.
    pub name: String,
    /// Changes when the table does.
    pub stamp: u64,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether the extension, apart from that of a compression, is one of these.
fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let name = file_name(path);
    let name =
        [".gz", ".gzip", ".zst", ".zstd"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
    name.rsplit_once('.').is_some_and(|(_, extension)| extensions.contains(&extension))
}

pub(crate) fn is_typed(path: &Path) -> bool {
    has_extension(path, &PARQUET) || has_extension(path, &ARROW)
}

/// Hidden files, lock files of office programs, and the bookkeeping of Spark, Delta and archivers.
fn is_ignored(name: &str) -> bool {
    const NAMES: [&str; 5] = ["_temporary", "_delta_log", "_spark_metadata", "__macosx", "__pycache__"];
    name.starts_with('.') || name.starts_with("~$") || NAMES.contains(&name)
}

/// Whether a file is named as writers name parts: `part-00000-...`, `data_0`, `0001`, a UUID, or
/// `train-00000-of-00002`. A year alone is a name that a person gave.
fn is_part_name(path: &Path) -> bool {
    let name = file_name(path);
    let stem = name.split('.').next().unwrap_or_default();
    let numbered = |prefix: &&str| {
        let rest = name.strip_prefix(prefix).map(|rest| rest.trim_start_matches(['-', '_', '.']));
        rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_year = |text: &str| text.len() == 4 && matches!(text.parse(), Ok(1800..=2200));
    let hex = stem.bytes().take_while(|byte| byte.is_ascii_hexdigit() || b"-_".contains(byte)).count();
    let counter =
        stem.bytes().all(|b| b.is_ascii_digit() || b == b'_') && (stem.starts_with('0') || stem.len() < 4);
    let shard = stem.split_once("-of-").is_some_and(|(_, count)| count.starts_with('0'));
    let named_year = stem.rsplit(['-', '_']).next().is_some_and(is_year) && stem.len() <= 10;
    (["part", "data", "chunk"].iter().any(numbered) && !named_year) || hex >= 32 || counter || shard
}

type Entry = (PathBuf, std::io::Result<Metadata>);

/// What a folder holds, sorted, with links followed.
fn entries(folder: &Path) -> Result<Vec<Entry>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| !is_ignored(&file_name(path)));
    paths.sort();
    Ok(paths.into_iter().map(|path| (path.clone(), path.metadata())).collect())
}

/// Collects the Parquet files of a folder and of its `name=value` folders. Returns whether there
/// is nothing else that could be a table.
fn collect_parts(folder: &Path, depth: usize, parts: &mut Vec<PathBuf>) -> Result<bool> {
    let mut only_parts = true;
    for (path, metadata) in entries(folder)? {
        if metadata.as_ref().is_ok_and(Metadata::is_dir) {
            // The depth ends a loop of links.
            only_parts &=
                file_name(&path).contains('=') && depth < 16 && collect_parts(&path, depth + 1, parts)?;
        } else if has_extension(&path, &PARQUET) {
            // A broken link stays, so that the table fails rather than loses rows. A pipe would block.
            parts.extend(metadata.map_or(true, |found| found.is_file()).then_some(path));
        } else {
            only_parts &= !has_extension(&path, &TEXT) && !is_typed(&path);
        }
    }
    Ok(only_parts)
}

/// The format of a table in which a log says which parts and rows still count.
fn versioned_format(folder: &Path) -> Option<&'static str> {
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

/// The parts of a folder that is to be read as one table. There is at least one.
pub(crate) fn parts(folder: &Path) -> Result<Vec<PathBuf>> {
    if let Some(format) = versioned_format(folder) {
        return Err(TableError::unsupported(format!(
            "this is a table of {format}, whose parts may hold deleted rows; export it as plain Parquet"
        )));
    }
    let mut parts = Vec::new();
    collect_parts(folder, 0, &mut parts)?;
    if parts.is_empty() {
        return Err(TableError::unsupported(
            "expected one table, but this folder has no Parquet parts; name a file in it, or run `mi index` to \
             cover them all",
        ));
    }
    Ok(parts)
}

/// Whether a folder that a search comes upon is one table.
fn is_one_table(folder: &Path) -> bool {
    let mut parts = Vec::new();
    if !collect_parts(folder, 0, &mut parts).unwrap_or(false) || parts.is_empty() {
        return false;
    }
    let marked =
        has_extension(folder, &PARQUET) || ["_SUCCESS", "_metadata"].iter().any(|m| folder.join(m).exists());
    let in_partition = |part: &PathBuf| part.parent() != Some(folder);
    let named = parts.iter().all(|part| is_part_name(part) || in_partition(part));
    // Partitions that disagree stay one table, which fails with the reason. Apart, they would
    // silently lose the columns that their folders give.
    (marked || named) && (parts.iter().any(in_partition) || !typed::schemas_differ(&parts))
}

/// A number that changes when a file, or any part of a folder, changes its size or its time.
pub fn stamp(path: &Path) -> Result<u64> {
    let stamp = || {
        let mut hash = Xxh3::new();
        for file in if path.metadata()?.is_dir() { parts(path)? } else { vec![path.to_owned()] } {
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
    let mut walk = Walk { root, seen: HashSet::default(), found: Vec::new() };
    match root.metadata() {
        Ok(metadata) if metadata.is_dir() => walk.folder(root),
        Ok(_) => walk.table(root),
        Err(error) => walk.found.push(Err(TableError::from(error).named(&root.display().to_string()))),
    }
    walk.found
}

struct Walk<'a> {
    root: &'a Path,
    /// The real paths of the folders so far. A folder that two links lead to is read once.
    seen: HashSet<PathBuf>,
    found: Vec<Result<Found>>,
}

impl Walk<'_> {
    fn name(&self, path: &Path) -> String {
        let relative = path.strip_prefix(self.root).unwrap_or(path);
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

    fn table(&mut self, path: &Path) {
        let name = self.name(path);
        self.found.push(match stamp(path) {
            Ok(stamp) => {
                Ok(Found { source: Source::path(path).named(&name), path: path.into(), name, stamp })
            }
            Err(error) => Err(error.named(&name)),
        });
    }

    fn folder(&mut self, folder: &Path) {
        if !self.seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.into())) {
            return;
        }
        if versioned_format(folder).is_some() || is_one_table(folder) {
            return self.table(folder);
        }
        let entries = match entries(folder) {
            Ok(entries) => entries,
            Err(error) => return self.found.push(Err(error.named(&self.name(folder)))),
        };
        for (path, metadata) in entries {
            match metadata {
                Ok(found) if found.is_dir() => self.folder(&path),
                Ok(found) if !found.is_file() => {}
                _ if has_extension(&path, &TEXT) || is_typed(&path) => self.table(&path),
                _ => {}
            }
        }
    }
}
