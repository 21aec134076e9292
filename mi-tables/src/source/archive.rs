//! The files of a zip archive.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::CrcReader;
use foldhash::HashSet;
use tempfile::SpooledTempFile;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::file_names::is_ignored;
use crate::bytes::{Data, SMALL, SharedFile, too_large, unpack_failure, unpacked_limit};
use crate::typed::guarded;
use crate::{ReadOptions, Result, TableError};

/// A file in an archive.
#[derive(Clone)]
pub(super) struct Entry {
    /// Relative, and unlike that of any other entry.
    pub(super) path: PathBuf,
    index: usize,
    packed: u64,
    size: u64,
}

#[derive(Clone)]
pub(super) struct Archive {
    zip: ZipArchive<SharedFile>,
    file: SharedFile,
    /// Sorted by path, without folders and clutter.
    pub(super) entries: std::sync::Arc<[Entry]>,
    /// The sizes of all files, before and after unpacking. Files can be made to overlap.
    packed: u64,
    size: u64,
}

/// What a [copy](Archive::tidied) of an archive has otherwise.
#[derive(Default)]
pub(super) struct Changes {
    /// The old and the new name of a file.
    pub(super) moved: Vec<(String, String)>,
    /// The name and the text of a file, which takes the place of any of that name.
    pub(super) added: Vec<(&'static str, String)>,
}

/// Whether a name in an archive is that of a workbook's part, whatever its case and its slashes.
fn is_part(name: &[u8], part: &str) -> bool {
    let plain = |byte: &u8| if *byte == b'\\' { b'/' } else { byte.to_ascii_lowercase() };
    name.iter().map(plain).eq(part.as_bytes().iter().map(plain))
}

/// A name from inside a file as a path that stays below that file's own, and is not yet `taken`.
pub(super) fn inner_path(name: &str, taken: &mut HashSet<String>) -> String {
    let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | "..")).collect();
    let path = if parts.is_empty() { "_".to_owned() } else { parts.join("/") };
    let (folder, file) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let copy = if taken.contains(&path) { format!("{folder}{}_{file}", taken.len()) } else { path };
    taken.insert(copy.clone());
    copy
}

impl Archive {
    pub(super) fn open(file: SharedFile) -> Result<Self> {
        let zip = guarded("zip", || ZipArchive::new(file.clone()))?;
        let (mut entries, mut taken, mut packed, mut size) = (Vec::new(), HashSet::default(), 0_u64, 0_u64);
        for index in 0..zip.len() {
            let entry = guarded("zip", || zip.by_index_data(index))?;
            (packed, size) =
                (packed.saturating_add(entry.compressed_size()), size.saturating_add(entry.size()));
            // macOS writes UTF-8 without saying so.
            let name = match str::from_utf8(entry.name_raw()) {
                Ok(name) => name.into(),
                Err(_) => guarded("zip", || entry.name())?,
            };
            let path = inner_path(&name, &mut taken);
            if entry.is_file() && !path.to_lowercase().split('/').any(is_ignored) {
                entries.push(Entry {
                    path: path.into(),
                    index,
                    packed: entry.compressed_size(),
                    size: entry.size(),
                });
            }
        }
        entries.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(Self { zip, packed: packed.max(file.size()), size, file, entries: entries.into() })
    }

    pub(super) fn entry(&self, path: &Path) -> Option<&Entry> {
        self.entries.binary_search_by(|entry| entry.path.as_path().cmp(path)).ok().map(|at| &self.entries[at])
    }

    fn part_index(&self, part: &str) -> Option<usize> {
        self.zip.file_names_raw().position(|name| is_part(name, part))
    }

    pub(super) fn has_part(&self, part: &str) -> bool {
        self.part_index(part).is_some()
    }

    /// A part of a workbook, unless it is absent or cannot be opened.
    pub(super) fn part(&self, part: &str, options: &ReadOptions) -> Option<Box<dyn Read + Send>> {
        let index = self.part_index(part)?;
        let found = guarded("zip", || self.zip.by_index_data(index)).ok()?;
        let entry = Entry { path: part.into(), index, packed: found.compressed_size(), size: found.size() };
        self.data(&entry, options).ok().map(Data::into_stream)
    }

    /// The file, or a copy if there are `changes` or its two records of some file differ, as in the time.
    /// The reader of workbooks refuses that. Other programs go by the central directory, and so does the copy.
    pub(super) fn tidied(&self, changes: &Changes, options: &ReadOptions) -> Result<SharedFile> {
        let (mut zip, limit) = (self.zip.clone(), self.limit(options)?);
        let is_changed = !(changes.moved.is_empty() && changes.added.is_empty());
        if !is_changed && guarded("zip", || zip.validate_header_consistency()).is_ok() {
            return Ok(self.file.at(0));
        } else if self.packed > limit.max(self.file.size()) {
            return Err(too_large(limit));
        }
        let mut copy = SpooledTempFile::new(SMALL);
        guarded("zip", || {
            let mut writer = ZipWriter::new(BufWriter::new(&mut copy));
            for index in 0..zip.len() {
                let file = zip.by_index_raw(index)?;
                match changes.moved.iter().find(|(old, _)| is_part(file.name_raw(), old)) {
                    Some((_, new)) => writer.raw_copy_file_rename(file, new)?,
                    None if changes.added.iter().any(|(name, _)| is_part(file.name_raw(), name)) => {}
                    None => writer.raw_copy_file(file)?,
                }
            }
            for (name, text) in &changes.added {
                writer.start_file(*name, SimpleFileOptions::default())?;
                writer.write_all(text.as_bytes())?;
            }
            Ok::<_, zip::result::ZipError>(writer.finish()?.flush()?)
        })?;
        copy.rewind()?;
        SharedFile::spool(copy)
    }

    /// The limit on unpacking, or an error if all the files together are past it.
    pub(super) fn limit(&self, options: &ReadOptions) -> Result<u64> {
        let limit = unpacked_limit(self.file.size(), options);
        if self.size > limit { Err(too_large(limit)) } else { Ok(limit) }
    }

    /// The options for what a file holds. If that is packed again, it gets its share of the limit.
    pub(super) fn options_for(&self, entry: &Entry, options: &ReadOptions) -> ReadOptions {
        let limit = u128::from(unpacked_limit(self.file.size(), options));
        let share = limit * u128::from(entry.packed) / u128::from(self.packed.max(1));
        let mut options = options.clone();
        options.max_unpacked.get_or_insert(share as u64);
        options
    }

    /// No file is read past the size that the archive declares, so the limit is known to hold at once.
    pub(super) fn data(&self, entry: &Entry, options: &ReadOptions) -> Result<Data> {
        if Some(entry.size) > self.options_for(entry, options).max_unpacked {
            self.limit(options)?;
        }
        let mut zip = self.zip.clone();
        let (method, crc, start) = {
            let raw = guarded("zip", || zip.by_index_raw(entry.index))?;
            if raw.encrypted() {
                return Err(TableError::unsupported(
                    "it is protected by a password; unpack the archive first",
                ));
            }
            (raw.compression(), raw.crc32(), raw.data_start())
        };
        let packed =
            start.map(|start| BufReader::with_capacity(32 << 10, self.file.at(start).take(entry.packed)));
        let content: Box<dyn Read + Send> = match (method, packed) {
            (CompressionMethod::STORE, Some(packed)) => Box::new(packed),
            (CompressionMethod::DEFLATE, Some(packed)) => {
                Box::new(flate2::bufread::DeflateDecoder::new(packed))
            }
            // The crate's own readers borrow the archive, so their content has to be copied.
            _ => {
                let content = guarded("zip", || zip.by_index(entry.index))?;
                return SharedFile::spool(Checked::new(content, entry.size, crc)).map(Data::File);
            }
        };
        Ok(Data::Stream(Box::new(Checked::new(content, entry.size, crc))))
    }
}

/// Fails unless the content has the size and the checksum that the archive declares.
struct Checked<R> {
    content: CrcReader<R>,
    left: u64,
    crc: u32,
}

impl<R: Read> Checked<R> {
    fn new(content: R, size: u64, crc: u32) -> Self {
        Self { content: CrcReader::new(content), left: size, crc }
    }
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let failure = |cause: &dyn std::fmt::Display| io::Error::other(unpack_failure("zip", cause));
        let count = self.content.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => failure(&error),
        })?;
        self.left =
            self.left.checked_sub(count as u64).ok_or_else(|| failure(&"a file is larger than it claims"))?;
        if count == 0 && !buffer.is_empty() && (self.left > 0 || self.content.crc().sum() != self.crc) {
            return Err(failure(&"a file fails its checksum"));
        }
        Ok(count)
    }
}
