//! The tables that a search has selected, whose sketches are read on demand.

use std::sync::{Arc, OnceLock};

use mi_sketch::CandidateSketch;

use super::segment::{Entry, Segment};
use crate::Result;
use crate::sketching::Record;

/// A table of an index and some of its groups of sketches, not read yet.
pub(crate) struct Selected<'a> {
    pub(super) segment: &'a Segment,
    pub(super) table: u32,
    /// In rising order.
    pub(super) groups: Vec<usize>,
    /// The cuts in those groups, which only the table's entry tells.
    pub(super) cuts: OnceLock<Vec<usize>>,
    /// Whether only postings led to it, and they may have by chance.
    pub(super) is_doubtful: bool,
}

impl Selected<'_> {
    /// Reads the table's record.
    pub(crate) fn open(&self) -> Result<Opened<'_>> {
        let entry = self.segment.entry(self.table)?;
        let cuts = self.cuts.get_or_init(|| match &entry {
            Entry::Old(_) => self.groups.clone(),
            Entry::New(table) => table.cuts_of(&self.groups),
        });
        Ok(Opened { record: Arc::clone(entry.record()), cuts, entry })
    }

    /// Whether it was selected by chance: it has none of the sorted `hashes` that were looked up.
    pub(super) fn is_false(&self, hashes: &[u64]) -> Result<bool> {
        if !self.is_doubtful {
            return Ok(false);
        }
        let table = self.open()?;
        for &cut in table.cuts {
            if table.keys(cut)?.key_hashes().iter().any(|hash| hashes.binary_search(hash).is_ok()) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A table of an index whose record has been read.
pub(crate) struct Opened<'a> {
    entry: Entry<'a>,
    pub(crate) record: Arc<Record>,
    /// The positions of the selected cuts. Some may share no key with the query.
    pub(crate) cuts: &'a [usize],
}

impl Opened<'_> {
    /// The sketch of a cut, which may lack its features.
    pub(crate) fn keys(&self, cut: usize) -> Result<CandidateSketch> {
        match &self.entry {
            Entry::Old(table) => table.sketch(cut),
            Entry::New(table) => table.keys(cut),
        }
    }

    /// The columns that each of the record's cuts has features of, unless it was sketched for format 1.
    pub(crate) fn features(&self) -> Option<Vec<Vec<String>>> {
        match &self.entry {
            Entry::New(table) if self.record.old_format != Some(1) => Some(table.features()),
            _ => None,
        }
    }

    /// The whole sketch of a cut, from what [`Opened::keys`] gave.
    pub(crate) fn with_features(&self, cut: usize, keys: CandidateSketch) -> Result<CandidateSketch> {
        match &self.entry {
            Entry::Old(_) => Ok(keys),
            Entry::New(table) => table.with_features(cut, &keys),
        }
    }
}
