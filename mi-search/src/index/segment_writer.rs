//! Writes a segment, front to back.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::disk::{self, NewFile, Span};
use super::manifest::{SegmentEntry, segment_path};
use super::postings;
use super::segment::{Directory, GroupHead};
use super::table::Packed;

/// Postings wait in memory, at 8 bytes each and as many again for sorting, until their segment is finished. This bounds them.
const MOST_POSTINGS: usize = 1 << 23;

pub(super) struct SegmentWriter {
    pub(super) number: u64,
    file: BufWriter<NewFile>,
    written: u64,
    directory: Directory,
    old_formats: Vec<(u32, u32)>,
    postings: Vec<u64>,
}

impl SegmentWriter {
    pub(super) fn create(folder: &Path, number: u64) -> io::Result<Self> {
        let file = BufWriter::with_capacity(1 << 18, NewFile::create(&segment_path(folder, number))?);
        let (directory, old_formats, postings) = Default::default();
        Ok(Self { number, file, written: 0, directory, old_formats, postings })
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<Span> {
        self.file.write_all(bytes)?;
        let span = Span { offset: self.written, len: bytes.len() as u64 };
        self.written += span.len;
        Ok(span)
    }

    /// Appends a table, and returns its number in the segment.
    pub(super) fn add(&mut self, Packed { record, layout, body, postings }: Packed) -> io::Result<u32> {
        let table = self.directory.tables.len() as u32;
        for (hashes, (threshold, cut)) in postings.into_iter().zip(layout.group_heads()) {
            let group = self.directory.groups.len();
            self.postings.extend(hashes.into_iter().map(|hash| postings::posting(hash, group)));
            self.directory.groups.push(GroupHead { table, arity: record.cuts[cut].key.len(), threshold });
        }
        self.old_formats.extend(record.old_format.map(|format| (table, format)));
        self.append(&body)?;
        if record.is_flagged() {
            self.directory.flagged.push(table);
        }
        let span = self.append(&disk::seal_compressed(&(record, layout)))?;
        self.directory.tables.push(span);
        Ok(table)
    }

    pub(super) fn is_full(&self) -> bool {
        self.postings.len().max(self.directory.groups.len()) >= MOST_POSTINGS
    }

    /// Appends the postings and the directory, and makes the file durable.
    pub(super) fn finish(mut self) -> io::Result<SegmentEntry> {
        let postings = postings::sorted(std::mem::take(&mut self.postings));
        self.directory.postings_offset = self.written;
        for (first, mut block) in postings::blocks(&postings) {
            disk::add_checksum(&mut block, 0);
            let span = self.append(&block)?;
            self.directory.blocks.push((first.to_le_bytes(), span.len as u32));
        }
        let directory = disk::seal(&(&self.directory, &self.old_formats));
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
