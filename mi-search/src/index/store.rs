//! The folder of an index while it is being changed: its lock, its segments and the commit.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::disk;
use super::lock::Lock;
use super::manifest::{Manifest, NEW_MANIFEST, SegmentEntry, VERSION, is_index, segment_number};
use super::segment::Segment;
use super::segment_writer::SegmentWriter;
use super::table::Packed;
use crate::options::Settings;
use crate::sketching::Record;
use crate::{Error, Result};

/// A search looks its keys up in every segment, so more than this many small ones become one.
const MOST_SMALL_SEGMENTS: usize = 4;
const SMALL_SEGMENT_BYTES: u64 = 32 << 20;

/// Where a table is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(super) segment: u64,
    pub(super) table: u32,
}

pub(crate) struct Store {
    folder: PathBuf,
    lock: Lock,
    /// The manifest on disk. Files that it does not list are removed when the store is dropped.
    committed: Option<Manifest>,
    /// Set between replacing the manifest and knowing that the change is durable.
    in_doubt: bool,
    pub(crate) settings: Settings,
    next_segment: u64,
    old: Vec<Segment>,
    finished: Vec<SegmentEntry>,
    current: Option<SegmentWriter>,
    /// By segment, the tables removed since the store was opened.
    removed: BTreeMap<u64, BTreeSet<u32>>,
    /// Set once a write has failed, which leaves the current segment in an unknown state.
    failed: bool,
}

impl Store {
    /// Locks the index in `folder`, or starts one with `settings` if the folder is new or empty.
    pub(crate) fn open(folder: &Path, settings: Settings) -> Result<Self> {
        let vacant =
            || !folder.exists() || fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none());
        if !vacant() && !is_index(folder) {
            let advice = "it was left as it is, so name an index, or a new or empty folder to build one";
            return Err(Error::NotAnIndex { path: folder.to_owned(), advice });
        }
        fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        let lock = Lock::take(folder)?;
        let committed = Manifest::read(folder)?;
        let store = Self {
            folder: folder.to_owned(),
            lock,
            in_doubt: false,
            settings: committed.as_ref().map_or(settings, |manifest| manifest.settings.clone()),
            next_segment: committed.as_ref().map_or(1, |manifest| manifest.next_segment),
            old: committed.as_ref().map_or(Ok(Vec::new()), |manifest| Segment::open_all(folder, manifest))?,
            committed,
            finished: Vec::new(),
            current: None,
            removed: BTreeMap::new(),
            failed: false,
        };
        store.sweep();
        Ok(store)
    }

    /// The tables that the index had when it was opened.
    pub(crate) fn records(&self) -> impl Iterator<Item = Result<(Place, Record)>> {
        self.old.iter().flat_map(|segment| {
            let place = |table| Place { segment: segment.listed.number, table };
            segment.live_tables().map(move |table| Ok((place(table), segment.record(table)?)))
        })
    }

    pub(crate) fn remove(&mut self, place: Place) {
        self.removed.entry(place.segment).or_default().insert(place.table);
    }

    pub(crate) fn add(&mut self, table: Packed) -> Result<Place> {
        self.write(|store| {
            let mut writer = match store.current.take() {
                Some(writer) => writer,
                None => {
                    store.next_segment = store.next_segment.saturating_add(1);
                    SegmentWriter::create(&store.folder, store.next_segment - 1)?
                }
            };
            let place = Place { segment: writer.number, table: writer.add(table)? };
            if writer.is_full() {
                store.finished.push(writer.finish()?);
            } else {
                store.current = Some(writer);
            }
            Ok(place)
        })
    }

    fn write<T>(&mut self, change: impl FnOnce(&mut Self) -> std::io::Result<T>) -> Result<T> {
        let outcome = if self.lock.is_inherited() {
            Err(std::io::Error::other("its writer belongs to the process that this one was forked from"))
        } else if self.failed {
            Err(std::io::Error::other("an earlier write failed"))
        } else {
            change(self)
        };
        self.failed = outcome.is_err();
        outcome.map_err(Error::io("write the index", &self.folder))
    }

    /// Makes every change visible and durable, or none. Returns the size of the segments.
    pub(crate) fn commit(mut self) -> Result<u64> {
        let mut segments = self.compact()?;
        self.write(|store| {
            store.finished.extend(store.current.take().map(SegmentWriter::finish).transpose()?);
            Ok(())
        })?;
        for mut listed in std::mem::take(&mut self.finished) {
            listed.removed.extend(self.removed.get(&listed.number).into_iter().flatten());
            segments.push(listed);
        }
        let bytes = segments.iter().map(|listed| listed.len).sum();
        let manifest = Manifest {
            version: VERSION,
            settings: self.settings.clone(),
            next_segment: self.next_segment,
            segments,
        };
        if self.committed.as_ref() != Some(&manifest) {
            // A release that knows only format 1 does not see the lock. What it wrote must not be swept.
            if Manifest::read(&self.folder)? != self.committed {
                self.in_doubt = true;
                return Err(Error::Locked { path: self.folder.clone() });
            }
            self.write(|store| {
                manifest.replace(&store.folder)?;
                (store.committed, store.in_doubt) = (Some(manifest), true);
                disk::sync_folder(&store.folder)?;
                store.in_doubt = false;
                Ok(())
            })?;
        }
        Ok(bytes)
    }

    /// Copies the live tables out of old segments that are mostly dead, or small and many. Returns
    /// the other old segments.
    fn compact(&mut self) -> Result<Vec<SegmentEntry>> {
        let mut old = std::mem::take(&mut self.old);
        let is_small = |segment: &Segment| segment.listed.len < SMALL_SEGMENT_BYTES;
        let too_many =
            self.current.is_some() && old.iter().filter(|s| is_small(s)).count() >= MOST_SMALL_SEGMENTS;
        let mut kept = Vec::new();
        for segment in &mut old {
            segment.listed.removed.extend(self.removed.get(&segment.listed.number).into_iter().flatten());
            segment.listed.removed.sort_unstable();
            if 2 * segment.listed.removed.len() >= segment.directory.tables.len()
                || segment.version != VERSION
                || (too_many && is_small(segment))
            {
                segment.live_tables().try_for_each(|table| self.add(segment.packed(table)?).map(drop))?;
            } else {
                kept.push(segment.listed.clone());
            }
        }
        Ok(kept)
    }

    /// Removes the index's own files that the manifest does not list. One that cannot be removed
    /// harms nothing, and the next writer tries again.
    fn sweep(&self) {
        let listed = |number| {
            self.committed.iter().flat_map(|manifest| &manifest.segments).any(|s| s.number == number)
        };
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let name = name.to_str().unwrap_or_default();
            if name == NEW_MANIFEST || segment_number(name).is_some_and(|number| !listed(number)) {
                let _ = disk::remove(&entry.path());
            }
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if self.lock.is_inherited() {
            // The files are the parent's, and so are the bytes that wait to be written to them.
            return std::mem::forget(self.current.take());
        }
        self.current = None;
        // After a power cut the old manifest could come back, and it would need its segments.
        if !self.in_doubt {
            self.sweep();
        }
    }
}
