//! Reads a segment: an immutable file of tables, their sketches, and the postings of those.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use mi_sketch::CandidateSketch;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::disk::{self, Span};
use super::format_1::OldRecord;
use super::manifest::{Manifest, SegmentEntry, segment_path};
use super::postings;
use crate::options::Settings;
use crate::sketching::Record;
use crate::sketching::Sketched;
use crate::{Error, Result};

/// Blocks of postings that lie within this many bytes of one another are read in one call.
const READ_GAP: u64 = 2048;
/// Blocks looked up by one thread at a time.
const BLOCKS_PER_TASK: usize = 256;

/// What a segment holds, and where. Stored: the fields may not change.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Directory {
    /// The [`Entry`] of each table.
    pub(super) tables: Vec<Span>,
    /// The tables whose record [is flagged](Record::is_flagged).
    pub(super) flagged: Vec<u32>,
    /// Every sketch, in the order of the tables and then of their keys.
    pub(super) sketches: Vec<SketchHead>,
    /// The blocks of postings lie end to end from here.
    pub(super) postings_offset: u64,
    /// The first hash and the length of each block.
    pub(super) blocks: Vec<([u8; 8], u32)>,
}

/// Stored: the fields may not change.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct SketchHead {
    pub(super) table: u32,
    pub(super) arity: usize,
    pub(super) threshold: u64,
}

/// A table's record and the place of each of its sketches. Stored: the fields may not change.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) record: Record,
    pub(super) sketches: Vec<Span>,
}

#[derive(Debug)]
pub(super) struct Segment {
    folder: PathBuf,
    settings: Settings,
    pub(super) version: u32,
    /// Kept open, so that the segment outlives its removal by a writer.
    file: File,
    pub(super) listed: SegmentEntry,
    pub(super) directory: Directory,
}

impl Segment {
    pub(super) fn open(folder: &Path, manifest: &Manifest, listed: SegmentEntry) -> Result<Self> {
        let path = segment_path(folder, listed.number);
        let file = File::open(&path).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => damaged(folder, listed.number, "is missing"),
            _ => Error::io("open", &path)(cause),
        })?;
        let len = file.metadata().map_err(Error::io("read", &path))?.len();
        let (folder, settings) = (folder.to_owned(), manifest.settings.clone());
        let mut segment = Self {
            folder,
            settings,
            version: manifest.version,
            file,
            listed,
            directory: Directory::default(),
        };
        if len != segment.listed.len {
            return Err(segment.damaged(&format!("has {len} bytes, not {}", segment.listed.len)));
        }
        let offset = segment.listed.directory_offset;
        let bytes = segment.read(Span { offset, len: len.saturating_sub(offset) })?;
        let directory: Option<Directory> =
            disk::unseal(&bytes).filter(|_| bytes.ends_with(&segment.listed.checksum));
        segment.directory =
            directory.ok_or_else(|| segment.damaged("has a directory that fails its checksum"))?;
        let Directory { tables, flagged, sketches, blocks, .. } = &segment.directory;
        let mut numbers =
            sketches.iter().map(|sketch| &sketch.table).chain(flagged).chain(&segment.listed.removed);
        let sound = numbers.all(|&table| (table as usize) < tables.len())
            && segment.listed.removed.is_sorted_by(|a, b| a < b)
            && sketches.is_sorted_by_key(|sketch| sketch.table)
            && blocks.is_sorted_by_key(|&(first, _)| u64::from_le_bytes(first));
        if sound { Ok(segment) } else { Err(segment.damaged("has a directory that contradicts itself")) }
    }

    fn damaged(&self, what: &str) -> Error {
        damaged(&self.folder, self.listed.number, what)
    }

    fn read(&self, Span { offset, len }: Span) -> Result<Vec<u8>> {
        if offset.checked_add(len).is_none_or(|end| end > self.listed.len) {
            return Err(self.damaged("points past its own end"));
        }
        let mut bytes = vec![0; len as usize];
        match disk::read_at(&self.file, offset, &mut bytes) {
            Ok(()) => Ok(bytes),
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => Err(self.damaged("was cut short")),
            Err(cause) => Err(Error::io("read", segment_path(&self.folder, self.listed.number))(cause)),
        }
    }

    pub(super) fn is_live(&self, table: u32) -> bool {
        self.listed.removed.binary_search(&table).is_err()
    }

    pub(super) fn live_tables(&self) -> impl Iterator<Item = u32> {
        (0..self.directory.tables.len() as u32).filter(|&table| self.is_live(table))
    }

    /// The position among its table's keys of the sketch with this number.
    pub(super) fn key_of(&self, sketch: u32) -> usize {
        let heads = &self.directory.sketches;
        sketch as usize - heads.partition_point(|head| head.table < heads[sketch as usize].table)
    }

    pub(super) fn entry(&self, table: u32) -> Result<Entry> {
        let bytes = self.read(self.directory.tables[table as usize])?;
        let entry: Option<Entry> = match self.version {
            1 => disk::unseal(&bytes)
                .map(|(record, sketches): (OldRecord, _)| Entry { record: record.into(), sketches }),
            _ => disk::unseal(&bytes),
        };
        let entry = entry.filter(|entry| entry.sketches.len() == entry.record.cuts.len());
        entry.ok_or_else(|| self.damaged("has a table record that fails its checksum"))
    }

    pub(super) fn sketch(&self, record: &Record, spans: &[Span], key: usize) -> Result<CandidateSketch> {
        let fault = |cause: &dyn std::fmt::Display| {
            self.damaged(&format!("has a bad sketch of {} ({cause})", record.name))
        };
        let span = *spans.get(key).ok_or_else(|| fault(&"it is not in the table's record"))?;
        let sketch = CandidateSketch::from_bytes(&self.read(span)?).map_err(|cause| fault(&cause))?;
        if self.settings.fit(&sketch) { Ok(sketch) } else { Err(fault(&"its settings are not the index's")) }
    }

    pub(super) fn table(&self, table: u32) -> Result<Sketched> {
        let entry = self.entry(table)?;
        let sketches = (0..entry.sketches.len())
            .map(|key| self.sketch(&entry.record, &entry.sketches, key))
            .collect::<Result<_>>()?;
        Ok(Sketched { record: entry.record, sketches, ..Sketched::default() })
    }

    /// The numbers of the sketches that hold any of the sorted `hashes`, with repeats.
    pub(super) fn look_up(&self, mut hashes: &[u64]) -> Result<Vec<u32>> {
        let first_hash =
            |at: usize| self.directory.blocks.get(at).map(|&(first, _)| u64::from_le_bytes(first));
        let (mut needed, mut offset) = (Vec::new(), self.directory.postings_offset);
        for (at, &(first, len)) in self.directory.blocks.iter().enumerate() {
            let span = Span { offset, len: len.into() };
            offset = offset.checked_add(span.len).ok_or_else(|| self.damaged("points past its own end"))?;
            let next = first_hash(at + 1);
            let within = hashes.iter().take_while(|&&hash| next.is_none_or(|next| hash < next)).count();
            if within > 0 {
                needed.push((u64::from_le_bytes(first), span, &hashes[..within]));
                hashes = &hashes[within..];
            }
        }
        let found = needed.par_chunks(BLOCKS_PER_TASK).map(|blocks| self.look_up_blocks(blocks));
        Ok(found.collect::<Result<Vec<_>>>()?.concat())
    }

    fn look_up_blocks(&self, blocks: &[(u64, Span, &[u64])]) -> Result<Vec<u32>> {
        let mut found = Vec::new();
        for run in blocks.chunk_by(|(_, a, _), (_, b, _)| b.offset - (a.offset + a.len) <= READ_GAP) {
            let (start, last) = (run[0].1.offset, run[run.len() - 1].1);
            let bytes = self.read(Span { offset: start, len: last.offset + last.len - start })?;
            for &(first, span, hashes) in run {
                let numbers: Option<Vec<u64>> =
                    disk::unseal(&bytes[(span.offset - start) as usize..][..span.len as usize]);
                let listed =
                    numbers.and_then(|numbers| postings::look_up(first, &numbers, hashes, &mut found));
                listed.ok_or_else(|| self.damaged("has a block of key hashes that fails its checksum"))?;
            }
        }
        match found.iter().max() {
            Some(&last) if last as usize >= self.directory.sketches.len() => {
                Err(self.damaged("lists a sketch that it lacks"))
            }
            _ => Ok(found),
        }
    }

    /// Reads and checks everything that a search could.
    pub(super) fn verify(&self) -> Result<()> {
        let first_hashes: Vec<u64> =
            self.directory.blocks.iter().map(|&(first, _)| u64::from_le_bytes(first)).collect();
        self.look_up(&first_hashes)?;
        self.live_tables().try_for_each(|table| self.table(table).map(drop))
    }
}

fn damaged(folder: &Path, segment: u64, what: &str) -> Error {
    let detail = format!("{} {what}", segment_path(Path::new(""), segment).display());
    Error::Damaged { path: folder.to_owned(), detail }
}
