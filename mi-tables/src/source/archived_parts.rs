//! The folders of a zip archive that hold the Parquet parts of one table.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::archive::Archive;
use super::file_names::{PARQUET, has_extension, is_bare, is_part_name, is_partition};
use crate::typed::Files;
use crate::{ReadOptions, TableError};

/// The folder of the table that a file would be a part of, and whether that folder says so.
fn table_folder(path: &Path) -> (PathBuf, bool) {
    let parent = path.parent().unwrap_or(path);
    if let Some(marked) = parent.ancestors().find(|folder| has_extension(folder, &PARQUET)) {
        return (marked.to_owned(), true);
    }
    let folder: PathBuf = parent.iter().take_while(|name| !is_partition(name)).collect();
    let is_partitioned = folder != parent;
    // Parts at the top have no folder to go by.
    (if folder.as_os_str().is_empty() { "parts".into() } else { folder }, is_partitioned)
}

/// Each folder whose files are named as parts, with those files. Their columns are not looked at.
pub(super) fn folders(archive: &Archive, options: &ReadOptions) -> BTreeMap<PathBuf, Files> {
    let paths = || archive.entries.iter().map(|entry| &entry.path);
    let mut folders = BTreeMap::<PathBuf, Option<Vec<PathBuf>>>::new();
    for path in paths().filter(|path| has_extension(path, &PARQUET)) {
        let (folder, is_marked) = table_folder(path);
        let parts = folders.entry(folder).or_insert(Some(Vec::new()));
        parts.take_if(|_| !is_marked && !is_part_name(path));
        parts.iter_mut().for_each(|parts| parts.push(path.clone()));
    }
    for path in paths().filter(|path| is_bare(path) && is_part_name(path)) {
        if let Some(Some(parts)) = folders.get_mut(&table_folder(path).0) {
            parts.push(path.clone());
        }
    }
    let files = |parts| {
        let (archive, options) = (archive.clone(), options.clone());
        Files::new(parts, move |part| {
            let entry = archive
                .entry(part)
                .ok_or_else(|| TableError::from(std::io::Error::from(ErrorKind::NotFound)))?;
            archive.data(entry, &options)?.unpacked(&archive.options_for(entry, &options))?.0.into_file()
        })
    };
    folders.into_iter().filter_map(|(folder, parts)| Some((folder, files(parts?)))).collect()
}

/// Whether a search takes the files of such a folder for one table, as it would outside an archive.
pub(super) fn is_one_table(files: &Files) -> bool {
    files.paths.iter().any(|part| part.parent().into_iter().flatten().any(is_partition)) || !files.differ()
}
