//! Writes a segment, front to back.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::disk::{self, NewFile, Span};
use super::manifest::{SegmentEntry, segment_path};
use super::postings;
use super::segment::{Directory, Entry, SketchHead};
use crate::sketching::Sketched;

/// Postings wait in memory, at 16 bytes each, until their segment is finished. This bounds them.
const MOST_POSTINGS: usize = 1 << 23;

pub(super) struct SegmentWriter {
    pub(super) number: u64,
    file: BufWriter<NewFile>,
    written: u64,
    directory: Directory,
    postings: Vec<(u64, u32)>,
}

impl SegmentWriter {
    pub(super) fn create(folder: &Path, number: u64) -> io::Result<Self> {
        let file = BufWriter::with_capacity(1 << 18, NewFile::create(&segment_path(folder, number))?);
        Ok(Self { number, file, written: 0, directory: Directory::default(), postings: Vec::new() })
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<Span> {
        self.file.write_all(bytes)?;
        let span = Span { offset: self.written, len: bytes.len() as u64 };
        self.written += span.len;
        Ok(span)
    }

    /// Appends a table, and returns its number in the segment.
    pub(super) fn add(&mut self, Sketched { record, sketches, .. }: Sketched) -> io::Result<u32> {
        let table = self.directory.tables.len() as u32;
        let mut spans = Vec::new();
        for (sketch, cut) in sketches.into_iter().zip(&record.cuts) {
            let number = self.directory.sketches.len() as u32;
            self.postings.extend(sketch.key_hashes().iter().map(|&hash| (hash, number)));
            self.directory.sketches.push(SketchHead {
                table,
                arity: cut.key.len(),
                threshold: sketch.threshold(),
            });
            spans.push(self.append(&sketch.without_states().to_bytes())?);
        }
        if record.is_flagged() {
            self.directory.flagged.push(table);
        }
        let span = self.append(&disk::seal(&Entry { record, sketches: spans }))?;
        self.directory.tables.push(span);
        Ok(table)
    }

    pub(super) fn is_full(&self) -> bool {
        self.postings.len() >= MOST_POSTINGS
    }

    /// Appends the postings and the directory, and makes the file durable.
    pub(super) fn finish(mut self) -> io::Result<SegmentEntry> {
        let mut postings = std::mem::take(&mut self.postings);
        // Each sketch is a sorted run, and they come in order, so a stable sort by hash only merges.
        postings.sort_by_key(|&(hash, _)| hash);
        self.directory.postings_offset = self.written;
        for (first, numbers) in postings::blocks(&postings) {
            let span = self.append(&disk::seal(&numbers))?;
            self.directory.blocks.push((first.to_le_bytes(), span.len as u32));
        }
        let directory = disk::seal(&self.directory);
        let directory_offset = self.append(&directory)?.offset;
        self.file.flush()?;
        self.file.get_ref().sync()?;
        let checksum = directory.last_chunk().copied().unwrap_or_default();
        Ok(SegmentEntry {
            number: self.number,
            directory_offset,
            len: self.written,
            checksum,
            removed: Vec::new(),
        })
    }
}
