//! The parts of index format 1 that later formats store in another way.

use std::sync::Arc;

use mi_sketch::CandidateSketch;
use mi_tables::{Message, Stored, Warning};
use serde::Deserialize;

use super::disk::{self, Span};
use super::segment_file::SegmentFile;
use super::table::Packed;
use super::worded_warnings;
use crate::Result;
use crate::sketching::{Cut, Record, StoredPath, TableSketches};

#[derive(Deserialize)]
struct OldRecord {
    name: String,
    file: Option<(StoredPath, u64)>,
    recipe: String,
    rows: u64,
    features: usize,
    keys: Vec<Vec<String>>,
    #[serde(deserialize_with = "worded_warnings::warnings")]
    warnings: Vec<Warning>,
    #[serde(deserialize_with = "worded_warnings::problem")]
    problem: Option<Message>,
}

impl From<OldRecord> for Record {
    fn from(OldRecord { name, file, recipe, rows, features, keys, warnings, problem }: OldRecord) -> Self {
        // What the columns held was not recorded.
        let mut key_kinds: Vec<_> = keys.iter().flatten().map(|name| (name.clone(), Stored::Other)).collect();
        key_kinds.sort_by(|a, b| a.0.cmp(&b.0));
        key_kinds.dedup();
        let cuts = keys.into_iter().map(|key| Cut { key, ..Cut::default() }).collect();
        Self {
            name,
            file,
            recipe,
            rows,
            features,
            cuts,
            key_kinds,
            warnings,
            problem,
            old_format: Some(1),
            ..Self::default()
        }
    }
}

/// A table with a sketch for each key, in the sketches' own format.
pub(super) struct OldTable<'a> {
    segment: &'a SegmentFile,
    pub(super) record: Arc<Record>,
    sketches: Vec<Span>,
}

impl<'a> OldTable<'a> {
    /// `None` if the bytes are not a table's entry.
    pub(super) fn new(segment: &'a SegmentFile, entry: &[u8]) -> Option<Self> {
        let (record, sketches): (OldRecord, Vec<Span>) = disk::unseal(entry)?;
        (record.keys.len() == sketches.len()).then(|| Self {
            segment,
            record: Arc::new(record.into()),
            sketches,
        })
    }

    pub(super) fn sketch(&self, key: usize) -> Result<CandidateSketch> {
        let lacking = || self.segment.bad_sketch(&self.record, "it is not in the table's record");
        let bytes = self.segment.read(*self.sketches.get(key).ok_or_else(lacking)?)?;
        self.segment.fitting(&self.record, CandidateSketch::from_bytes(&bytes))
    }

    /// The table in today's format.
    pub(super) fn packed(&self) -> Result<Packed> {
        let sketches = (0..self.sketches.len()).map(|key| self.sketch(key)).collect::<Result<_>>()?;
        Packed::new(TableSketches {
            record: Record::clone(&self.record),
            sketches,
            ..TableSketches::default()
        })
    }
}

/// Appends to `found` the sketches that a block of postings lists for any of the sorted `hashes`.
/// Returns `None` if the bytes are not a block.
///
/// A block is a list of numbers. For each hash in rising order it has the distance from the hash before,
/// starting at `first`, the number of sketches, and their numbers, each as the distance from the one before.
pub(super) fn look_up(first: u64, block: &[u8], mut hashes: &[u64], found: &mut Vec<u32>) -> Option<()> {
    let numbers: Vec<u64> = disk::unseal(block)?;
    let (mut hash, mut numbers) = (first, &numbers[..]);
    while !numbers.is_empty() && !hashes.is_empty() {
        let (&[distance, count], rest) = numbers.split_first_chunk()?;
        let (sketches, rest) = rest.split_at_checked(usize::try_from(count).ok()?)?;
        (hash, numbers) = (hash.checked_add(distance)?, rest);
        hashes = &hashes[hashes.partition_point(|&wanted| wanted < hash)..];
        if hashes.first() == Some(&hash) {
            let mut sketch = 0_u32;
            for &distance in sketches {
                sketch = sketch.checked_add(distance.try_into().ok()?)?;
                found.push(sketch);
            }
        }
    }
    Some(())
}
