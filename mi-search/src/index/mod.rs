//! The index: sketches of a lake, stored so that a search reads only those that share its keys.
//!
//! An index is a folder of immutable segments and one manifest that lists them. A writer adds
//! segments and then replaces the manifest, so a reader sees the old index or the new one.

mod codec;
mod disk;
mod format_1;
mod format_2;
mod lock;
mod manifest;
mod opened;
mod postings;
mod segment;
mod segment_file;
mod segment_writer;
mod store;
mod table;
mod worded_warnings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

#[cfg(test)]
pub(crate) use disk::fault;
pub(crate) use disk::{seal, unseal};
use manifest::Manifest;
use mi_core::KeyRules;
use opened::Cached;
pub(crate) use opened::{Opened, Selected};
use rayon::prelude::*;
use segment::Segment;
use serde::Serialize;
pub(crate) use store::{Place, Store};
pub(crate) use table::Packed;

use crate::notice::{Note, Notice};
use crate::options::Settings;
use crate::sketching::Record;
use crate::wording::Wording;
use crate::{Error, Grain, LakeOptions, Result};

/// An index, as it was when it was opened. Later writes do not disturb it, and clones are cheap.
#[derive(Clone, Debug)]
pub struct Index {
    pub(crate) path: PathBuf,
    pub(crate) settings: Settings,
    version: u32,
    segments: Arc<[Segment]>,
    /// For each table of each segment, if searches are to keep what they read.
    cache: Option<Arc<[Vec<OnceLock<Cached>>]>>,
}

/// The settings and contents of an index.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IndexInfo {
    /// The version of the format in which it is stored.
    pub format_version: u32,
    /// The number of keys that a sketch keeps.
    pub size: usize,
    /// The seed.
    pub seed: u64,
    /// The name of the hasher.
    pub hasher: String,
    /// How text keys are compared.
    pub key_rules: KeyRules,
    /// The aggregators that made its features.
    pub aggs: Vec<String>,
    /// The size of its segments on disk.
    pub bytes: u64,
    /// Its tables, sorted by name.
    pub contents: Vec<IndexedTable>,
}

/// One table of an index.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IndexedTable {
    /// Its name.
    pub table: String,
    /// The path that it was read from, unless it came from memory.
    pub path: Option<String>,
    /// Its rows; 0 if it has no key, for then it is not read.
    pub rows: u64,
    /// The number of its columns that can be features.
    pub features: usize,
    /// The keys on which it was sketched, each a list of columns.
    pub join_keys: Vec<Vec<String>>,
    /// The grain of each time column by which it joins.
    pub grains: BTreeMap<String, Grain>,
    /// Why it could not be read, if it could not.
    pub reason: Option<String>,
    /// What the reader noticed.
    pub warnings: Vec<String>,
    /// The same, for programs.
    pub notices: Vec<Notice>,
}

impl Index {
    /// Whether `path` is the folder of an index, sound or not.
    pub fn exists(path: impl AsRef<Path>) -> bool {
        manifest::is_index(path.as_ref())
    }

    /// Opens an index. This reads its directories, and none of its sketches.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if !Self::exists(path) {
            path.metadata().map_err(Error::io("open", path))?;
            let advice = "name a folder that `mi index` wrote";
            return Err(Error::NotAnIndex { path: path.to_owned(), advice });
        }
        let advice =
            "its first build was never finished, or is still running; run `mi index` again to finish it";
        let read = || Manifest::read(path)?.ok_or_else(|| Error::NotAnIndex { path: path.into(), advice });
        let mut manifest = read()?;
        loop {
            let failure = match Segment::open_all(path, &manifest) {
                Ok(segments) => {
                    return Ok(Self {
                        path: path.into(),
                        version: manifest.version,
                        settings: manifest.settings,
                        segments: segments.into(),
                        cache: None,
                    });
                }
                Err(failure) => failure,
            };
            // A writer may have removed a segment since the manifest was read. If so there is a new one.
            let newer = read()?;
            if newer == manifest {
                return Err(failure);
            }
            manifest = newer;
        }
    }

    /// The same index, which keeps in memory the sketches that searches read. Later searches on the same keys,
    /// as for another target, then take less time. Its clones share that memory, until the last is dropped.
    #[must_use]
    pub fn cached(self) -> Self {
        let tables = |segment: &Segment| segment.directory.tables.iter().map(|_| OnceLock::new()).collect();
        Self { cache: self.cache.or_else(|| Some(self.segments.iter().map(tables).collect())), ..self }
    }

    /// Lists the settings and the tables.
    pub fn info(&self) -> Result<IndexInfo> {
        self.worded_info(Wording::default())
    }

    pub(crate) fn worded_info(&self, wording: Wording) -> Result<IndexInfo> {
        let describe = |record: Record| {
            let (warnings, notices) = wording.notices(record.warnings.iter().map(Note::from));
            IndexedTable {
                path: record.path().map(|path| path.display().to_string()),
                join_keys: record.keys().into_iter().cloned().collect(),
                grains: record.grains(),
                table: record.name,
                rows: record.rows,
                features: record.features,
                reason: record.problem.map(|problem| wording.text(&problem)),
                warnings,
                notices,
            }
        };
        let records = self.records().map(|record| record.map(describe));
        let mut contents: Vec<IndexedTable> = records.collect::<Result<_>>()?;
        contents.sort_by(|a, b| a.table.cmp(&b.table));
        let Settings { size, seed, hasher, key_rules, aggs, .. } = self.settings.clone();
        let bytes = self.segments.iter().map(|segment| segment.listed.len).sum();
        Ok(IndexInfo { format_version: self.version, size, seed, hasher, key_rules, aggs, bytes, contents })
    }

    /// Reads the whole index and checks every checksum. A search checks only what it reads.
    pub fn verify(&self) -> Result<()> {
        self.segments.iter().try_for_each(Segment::verify)
    }

    fn tables(&self) -> impl Iterator<Item = (&Segment, u32)> {
        self.segments.iter().flat_map(|segment| segment.live_tables().map(move |table| (segment, table)))
    }

    /// The oldest format for which a table was sketched, unless all are of today's.
    pub(crate) fn old_format(&self) -> Option<u32> {
        let oldest = |segment: &Segment| {
            segment
                .old_formats
                .iter()
                .filter(|&&(table, _)| segment.is_live(table))
                .map(|&(_, format)| format)
                .min()
        };
        self.segments.iter().filter_map(oldest).min()
    }

    /// The record of every table.
    pub(crate) fn records(&self) -> impl Iterator<Item = Result<Record>> {
        self.tables().map(|(segment, table)| segment.record(table))
    }

    /// Every table, to be stored in another index.
    pub(crate) fn all_tables(&self) -> impl Iterator<Item = Result<Packed>> {
        self.tables().map(|(segment, table)| segment.packed(table))
    }

    pub(crate) fn len(&self) -> usize {
        self.segments
            .iter()
            .map(|segment| segment.directory.tables.len() - segment.listed.removed.len())
            .sum()
    }

    /// Whether any table was read from a path for which `test` holds.
    pub(crate) fn any_path(&self, test: impl Fn(Option<&Path>) -> bool) -> Result<bool> {
        for (segment, table) in self.tables() {
            if test(segment.record(table)?.path().as_deref()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The index's settings, or an error if `options` contradicts them.
    pub(crate) fn settings_for(&self, options: &LakeOptions) -> Result<Settings> {
        self.settings
            .require(&self.settings.overridden(options), || format!("the index {}", self.path.display()))?;
        Ok(self.settings.clone())
    }

    /// Whether `test` holds for the number of key parts and the threshold of any sketch.
    pub(crate) fn any_sketch(&self, test: impl Fn(usize, u64) -> bool) -> bool {
        self.segments.iter().any(|segment| {
            segment
                .directory
                .groups
                .iter()
                .any(|head| segment.is_live(head.table) && test(head.arity, head.threshold))
        })
    }

    /// The sketches that hold any of the sorted `hashes` or for which `also` holds, by table; and
    /// the tables that every search must mention. A few more may come by chance.
    pub(crate) fn select(
        &self,
        hashes: &[u64],
        also: impl Fn(usize, u64) -> bool,
    ) -> Result<Vec<Selected<'_>>> {
        let (mut selected, short) = (Vec::new(), postings::shortened(hashes));
        for (at, segment) in self.segments.iter().enumerate() {
            let (heads, flagged) = (&segment.directory.groups, &segment.directory.flagged);
            let mut is_found = vec![false; heads.len()];
            let found = segment.look_up(if segment.version == 1 { hashes } else { &short })?;
            found.into_iter().for_each(|group| is_found[group as usize] = true);
            let new = |table: u32, is_doubtful| Selected {
                segment,
                table,
                groups: Vec::new(),
                cache: self.cache.as_ref().map(|cache| &cache[at][table as usize]),
                is_doubtful,
            };
            let mut tables: BTreeMap<u32, Selected> =
                flagged.iter().map(|&table| (table, new(table, false))).collect();
            for (group, head) in heads.iter().enumerate() {
                let is_asked = also(head.arity, head.threshold);
                if is_asked || is_found[group] {
                    let table =
                        tables.entry(head.table).or_insert_with(|| new(head.table, segment.version > 1));
                    table.groups.push(segment.place_in_table(group));
                    table.is_doubtful &= !is_asked;
                }
            }
            selected.extend(tables.into_values().filter(|table| segment.is_live(table.table)));
        }
        Ok(selected)
    }

    /// As [`Index::select`], without the tables that come by chance. It reads their keys to tell.
    pub(crate) fn select_strictly(
        &self,
        hashes: &[u64],
        also: impl Fn(usize, u64) -> bool,
    ) -> Result<Vec<Selected<'_>>> {
        let tables = self.select(hashes, also)?.into_par_iter();
        tables
            .filter_map(|table| table.is_false(hashes).map(|no| (!no).then_some(table)).transpose())
            .collect()
    }
}
