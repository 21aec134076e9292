//! The tables that a search has selected, whose sketches are read on demand.

use std::sync::{Arc, OnceLock};

use mi_sketch::CandidateSketch;

use super::segment::{Entry, Segment};
use super::store::Place;
use super::table::cached;
use crate::Result;
use crate::sketching::Record;

/// A table of an index and some of its groups of sketches, not read yet.
pub(crate) struct Selected<'a> {
    pub(super) segment: &'a Segment,
    pub(super) table: u32,
    /// In rising order.
    pub(super) groups: Vec<usize>,
    /// Whether only postings led to it, and they may have by chance.
    pub(super) is_doubtful: bool,
    pub(super) cache: Option<&'a OnceLock<Cached>>,
}

/// What has been read of a table, for later searches.
#[derive(Debug)]
pub(super) struct Cached {
    record: Arc<Record>,
    /// That of each cut.
    groups: Vec<usize>,
    keys: Vec<OnceLock<Box<CandidateSketch>>>,
    whole: Vec<OnceLock<Box<CandidateSketch>>>,
}

impl Selected<'_> {
    pub(crate) fn place(&self) -> Place {
        Place { segment: self.segment.listed.number, table: self.table }
    }

    /// Reads the table's record.
    pub(crate) fn open(&self) -> Result<Opened<'_>> {
        let entry = OnceLock::new();
        let read = || {
            let entry = cached(&entry, || self.segment.entry(self.table))?;
            let groups = match entry {
                Entry::Old(table) => (0..table.record.cuts.len()).collect(),
                Entry::New(table) => table.groups(),
            };
            let [keys, whole] = [(); 2].map(|()| groups.iter().map(|_| OnceLock::new()).collect());
            Ok(Cached { record: Arc::clone(entry.record()), groups, keys, whole })
        };
        let own = OnceLock::new();
        let Cached { record, groups, .. } = cached(self.cache.unwrap_or(&own), read)?;
        let cuts = (0..groups.len()).filter(|&cut| self.groups.binary_search(&groups[cut]).is_ok()).collect();
        Ok(Opened { selected: self, record: Arc::clone(record), cuts, entry })
    }

    /// Whether it was selected by chance: it has none of the sorted `hashes` that were looked up.
    pub(super) fn is_false(&self, hashes: &[u64]) -> Result<bool> {
        if !self.is_doubtful {
            return Ok(false);
        }
        let table = self.open()?;
        for &cut in &table.cuts {
            if table.keys(cut)?.key_hashes().iter().any(|hash| hashes.binary_search(hash).is_ok()) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A table of an index whose record has been read.
pub(crate) struct Opened<'a> {
    selected: &'a Selected<'a>,
    entry: OnceLock<Entry<'a>>,
    pub(crate) record: Arc<Record>,
    /// The positions of the selected cuts. Some may share no key with the query.
    pub(crate) cuts: Vec<usize>,
}

impl<'a> Opened<'a> {
    fn entry(&self) -> Result<&Entry<'a>> {
        cached(&self.entry, || self.selected.segment.entry(self.selected.table))
    }

    /// What `read` gives, by way of its `place` in the cache if there is one.
    fn sketch(
        &self,
        place: impl Fn(&Cached) -> Option<&OnceLock<Box<CandidateSketch>>>,
        read: impl FnOnce(&Entry<'_>) -> Result<CandidateSketch>,
    ) -> Result<CandidateSketch> {
        match self.selected.cache.and_then(OnceLock::get).and_then(place) {
            Some(place) => Ok(CandidateSketch::clone(cached(place, || read(self.entry()?).map(Box::new))?)),
            None => read(self.entry()?),
        }
    }

    /// The sketch of a cut, which may lack its features.
    pub(crate) fn keys(&self, cut: usize) -> Result<CandidateSketch> {
        let read = |entry: &Entry<'_>| match entry {
            Entry::Old(table) => table.sketch(cut),
            Entry::New(table) => table.keys(cut),
        };
        self.sketch(|cached| cached.keys.get(cut), read)
    }

    /// The columns that each of the record's cuts has features of, unless it was sketched for format 1.
    pub(crate) fn features(&self) -> Result<Option<Vec<Vec<String>>>> {
        Ok(match self.entry()? {
            Entry::New(table) if self.record.old_format != Some(1) => Some(table.features()),
            _ => None,
        })
    }

    /// The whole sketch of a cut, from what [`Opened::keys`] gave.
    pub(crate) fn with_features(&self, cut: usize, keys: CandidateSketch) -> Result<CandidateSketch> {
        let read = |entry: &Entry<'_>| match entry {
            Entry::Old(_) => Ok(keys),
            Entry::New(table) => table.with_features(cut, &keys),
        };
        self.sketch(|cached| cached.whole.get(cut), read)
    }
}
