//! The file of a segment: reads its bytes, and says what is wrong with them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use mi_sketch::CandidateSketch;

use super::disk::{self, Span};
use super::manifest::{SegmentEntry, segment_path};
use crate::options::Settings;
use crate::sketching::Record;
use crate::{Error, Result};

#[derive(Debug)]
pub(super) struct SegmentFile {
    folder: PathBuf,
    number: u64,
    len: u64,
    settings: Settings,
    /// Kept open, so that the segment outlives its removal by a writer.
    file: File,
}

impl SegmentFile {
    pub(super) fn open(folder: &Path, settings: &Settings, listed: &SegmentEntry) -> Result<Self> {
        let (number, path) = (listed.number, segment_path(folder, listed.number));
        let file = File::open(&path).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => damaged(folder, number, "is missing"),
            _ => Error::io("open", &path)(cause),
        })?;
        let len = file.metadata().map_err(Error::io("read", &path))?.len();
        if len != listed.len {
            return Err(damaged(folder, number, &format!("has {len} bytes, not {}", listed.len)));
        }
        Ok(Self { folder: folder.to_owned(), number, len, settings: settings.clone(), file })
    }

    pub(super) fn damaged(&self, what: &str) -> Error {
        damaged(&self.folder, self.number, what)
    }

    pub(super) fn read(&self, Span { offset, len }: Span) -> Result<Vec<u8>> {
        if offset.checked_add(len).is_none_or(|end| end > self.len) {
            return Err(self.damaged("points past its own end"));
        }
        let mut bytes = vec![0; len as usize];
        match disk::read_at(&self.file, offset, &mut bytes) {
            Ok(()) => Ok(bytes),
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => Err(self.damaged("was cut short")),
            Err(cause) => Err(Error::io("read", segment_path(&self.folder, self.number))(cause)),
        }
    }

    pub(super) fn bad_sketch(&self, record: &Record, cause: impl std::fmt::Display) -> Error {
        self.damaged(&format!("has a bad sketch of {} ({cause})", record.name))
    }

    /// A sketch that was read, if it is sound and belongs in this index.
    pub(super) fn fitting(
        &self,
        record: &Record,
        read: mi_sketch::Result<CandidateSketch>,
    ) -> Result<CandidateSketch> {
        match read {
            Ok(sketch) if self.settings.fit(&sketch) => Ok(sketch),
            Ok(_) => Err(self.bad_sketch(record, "its settings are not the index's")),
            Err(cause) => Err(self.bad_sketch(record, cause)),
        }
    }
}

fn damaged(folder: &Path, segment: u64, what: &str) -> Error {
    let detail = format!("{} {what}", segment_path(Path::new(""), segment).display());
    Error::Damaged { path: folder.to_owned(), detail }
}
