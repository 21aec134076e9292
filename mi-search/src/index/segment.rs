//! Reads a segment: an immutable file of tables, their sketches, and the postings of those.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::disk::{self, Span};
use super::format_1::{self, OldTable};
use super::format_2::OldRecord;
use super::manifest::{Manifest, SegmentEntry};
use super::postings;
use super::segment_file::SegmentFile;
use super::table::{Body, Packed, Table};
use crate::Result;
use crate::sketching::Record;

/// Blocks of postings that lie within this many bytes of one another are read in one call.
const READ_GAP: u64 = 2048;
/// Blocks looked up by one thread at a time.
const BLOCKS_PER_TASK: usize = 64;
/// A table of at most this many bytes is read in one call.
const SMALL_TABLE: u64 = 32 << 10;

/// What a segment holds, and where. Stored: the fields may not change.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Directory {
    /// The entry of each table. Its sketches lie between that and the entry before.
    pub(super) tables: Vec<Span>,
    /// The tables whose record [is flagged](Record::is_flagged).
    pub(super) flagged: Vec<u32>,
    /// Every group of sketches, in the order of the tables. In format 1 each has one sketch.
    pub(super) groups: Vec<GroupHead>,
    /// The blocks of postings lie end to end from here.
    pub(super) postings_offset: u64,
    /// The first hash and the length of each block.
    pub(super) blocks: Vec<([u8; 8], u32)>,
}

/// Stored: the fields may not change.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct GroupHead {
    pub(super) table: u32,
    pub(super) arity: usize,
    /// The lowest of its sketches'.
    pub(super) threshold: u64,
}

/// A table whose record has been read.
pub(super) enum Entry<'a> {
    Old(OldTable<'a>),
    New(Box<Table<'a>>),
}

impl Entry<'_> {
    pub(super) fn record(&self) -> &Arc<Record> {
        match self {
            Self::Old(table) => &table.record,
            Self::New(table) => &table.record,
        }
    }
}

#[derive(Debug)]
pub(super) struct Segment {
    pub(super) version: u32,
    file: SegmentFile,
    pub(super) listed: SegmentEntry,
    pub(super) directory: Directory,
    /// The tables that were sketched for an older format, each with that. It is stored after the directory.
    pub(super) old_formats: Vec<(u32, u32)>,
}

impl Segment {
    /// Opens each segment that a manifest lists.
    pub(super) fn open_all(folder: &Path, manifest: &Manifest) -> Result<Vec<Self>> {
        manifest.segments.iter().map(|listed| Self::open(folder, manifest, listed.clone())).collect()
    }

    fn open(folder: &Path, manifest: &Manifest, listed: SegmentEntry) -> Result<Self> {
        let file = SegmentFile::open(folder, &manifest.settings, &listed)?;
        let (directory, old_formats) = Default::default();
        let mut segment = Self { version: manifest.version, file, listed, directory, old_formats };
        let offset = segment.listed.directory_offset;
        let bytes = segment.file.read(Span { offset, len: segment.listed.len.saturating_sub(offset) })?;
        // Format 2 lists the tables of format 1.
        let all_old = |(directory, older): (Directory, Vec<u32>)| {
            let format =
                |table| (table, if older.binary_search(&table).is_ok() { 1 } else { manifest.version });
            let formats = (0..directory.tables.len() as u32).map(format).collect();
            (directory, formats)
        };
        let directory = match segment.version {
            1 => disk::unseal(&bytes).map(|directory| all_old((directory, Vec::new()))),
            2 => disk::unseal(&bytes).map(all_old),
            _ => disk::unseal(&bytes),
        };
        (segment.directory, segment.old_formats) = directory
            .filter(|_| bytes.ends_with(&segment.listed.checksum))
            .ok_or_else(|| segment.file.damaged("has a directory that fails its checksum"))?;
        let Directory { tables, flagged, groups, blocks, .. } = &segment.directory;
        let mut numbers =
            groups.iter().map(|group| &group.table).chain(flagged).chain(&segment.listed.removed);
        let sound = numbers.all(|&table| (table as usize) < tables.len())
            && segment.listed.removed.is_sorted_by(|a, b| a < b)
            && groups.is_sorted_by_key(|group| group.table)
            && tables.is_sorted_by(|a, b| a.offset.checked_add(a.len).is_some_and(|end| end <= b.offset))
            && blocks.is_sorted_by_key(|&(first, _)| u64::from_le_bytes(first));
        if sound { Ok(segment) } else { Err(segment.file.damaged("has a directory that contradicts itself")) }
    }

    pub(super) fn is_live(&self, table: u32) -> bool {
        self.listed.removed.binary_search(&table).is_err()
    }

    pub(super) fn live_tables(&self) -> impl Iterator<Item = u32> {
        (0..self.directory.tables.len() as u32).filter(|&table| self.is_live(table))
    }

    /// The position among its table's groups of the one with this number.
    pub(super) fn place_in_table(&self, group: usize) -> usize {
        let heads = &self.directory.groups;
        group - heads.partition_point(|head| head.table < heads[group].table)
    }

    /// Reads a table's record, and with it the sketches of a small table.
    pub(super) fn entry(&self, table: u32) -> Result<Entry<'_>> {
        self.entry_with(table, SMALL_TABLE)
    }

    fn entry_with(&self, table: u32, most_read: u64) -> Result<Entry<'_>> {
        let (tables, at) = (&self.directory.tables, table as usize);
        let entry = if self.version == 1 {
            OldTable::new(&self.file, &self.file.read(tables[at])?).map(Entry::Old)
        } else {
            let offset = tables[..at].last().map_or(0, |before| before.offset + before.len);
            let span = Span { offset, len: tables[at].offset - offset };
            let before = if span.len <= most_read { span.len } else { 0 };
            let len = tables[at].len.saturating_add(before);
            let bytes = self.file.read(Span { offset: tables[at].offset - before, len })?;
            let entry = match (self.version, &bytes[before as usize..]) {
                (2, entry) => {
                    disk::unseal_compressed::<(OldRecord, _)>(entry).map(|(old, layout)| (old.into(), layout))
                }
                (_, entry) => disk::unseal_compressed(entry),
            };
            let body = Body { span, bytes: (before == span.len).then_some(bytes) };
            entry
                .and_then(|(record, layout)| Table::new(&self.file, record, layout, body))
                .map(Box::new)
                .map(Entry::New)
        };
        entry.ok_or_else(|| self.file.damaged("has a table record that fails its checksum"))
    }

    pub(super) fn record(&self, table: u32) -> Result<Record> {
        let record = Arc::clone(self.entry_with(table, 0)?.record());
        Ok(Arc::unwrap_or_clone(record))
    }

    /// A table, to be stored in another segment.
    pub(super) fn packed(&self, table: u32) -> Result<Packed> {
        match self.entry(table)? {
            Entry::Old(table) => table.packed(),
            Entry::New(table) => table.packed(),
        }
    }

    /// The numbers of the groups that hold any of the sorted `hashes`, and perhaps a few more, with
    /// repeats. The hashes are in the form in which this segment's postings have them.
    pub(super) fn look_up(&self, mut hashes: &[u64]) -> Result<Vec<u32>> {
        let first_hash =
            |at: usize| self.directory.blocks.get(at).map(|&(first, _)| u64::from_le_bytes(first));
        let (mut needed, mut offset) = (Vec::new(), self.directory.postings_offset);
        for (at, &(first, len)) in self.directory.blocks.iter().enumerate() {
            let span = Span { offset, len: len.into() };
            offset =
                offset.checked_add(span.len).ok_or_else(|| self.file.damaged("points past its own end"))?;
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
            let bytes = self.file.read(Span { offset: start, len: last.offset + last.len - start })?;
            for &(first, span, hashes) in run {
                let block = &bytes[(span.offset - start) as usize..][..span.len as usize];
                let listed = match self.version {
                    1 => format_1::look_up(first, block, hashes, &mut found),
                    _ => disk::checked(block).and_then(|block| postings::look_up(block, hashes, &mut found)),
                };
                listed
                    .ok_or_else(|| self.file.damaged("has a block of key hashes that fails its checksum"))?;
            }
        }
        match found.iter().max() {
            Some(&last) if last as usize >= self.directory.groups.len() => {
                Err(self.file.damaged("lists a sketch that it lacks"))
            }
            _ => Ok(found),
        }
    }

    /// Reads and checks everything that a search could.
    pub(super) fn verify(&self) -> Result<()> {
        let first_hashes: Vec<u64> =
            self.directory.blocks.iter().map(|&(first, _)| u64::from_le_bytes(first)).collect();
        self.look_up(&first_hashes)?;
        self.live_tables().try_for_each(|table| match self.entry(table)? {
            Entry::Old(table) => (0..table.record.cuts.len()).try_for_each(|key| table.sketch(key).map(drop)),
            Entry::New(table) => table.verify(),
        })
    }
}
