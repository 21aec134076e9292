//! Decides which tables of an index are new, changed, unchanged or gone.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Component, Path, PathBuf};

use foldhash::{HashMap, HashSet};
use mi_tables::{Flag, Message, Phrase, message};
use serde::Serialize;

use super::dropped_flags::dropped_flags;
use super::jobs::{Job, TableSketch};
use crate::engine::Tracker;
use crate::index::{Index, Packed, Place, Store, seal};
use crate::lake::{Holding, passed_over};
use crate::notice::{Note, Notice, NoticeKind, notes_of};
use crate::options::{IndexOptions, Recipe, Settings};
use crate::reading::{Declared, Listed};
use crate::sketching::{Record, Toolkit};
use crate::wording::Wording;
use crate::{Engine, Error, Lake, Result, Skipped};

/// What indexing did.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct IndexReport {
    /// The tables that the index now has, unreadable ones included.
    pub tables: usize,
    /// Tables that it did not have.
    pub tables_added: usize,
    /// Tables that had changed.
    pub tables_updated: usize,
    /// Tables that had not.
    pub tables_unchanged: usize,
    /// Tables that were dropped.
    pub tables_removed: usize,
    /// The size of the index's segments on disk.
    pub bytes: u64,
    /// Tables that could not be read.
    pub skipped: Vec<Skipped>,
    /// What the readers noticed.
    pub warnings: Vec<String>,
    /// The same, for programs.
    pub notices: Vec<Notice>,
}

/// A table is its path or, if it came from memory, its name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Identity {
    Path(PathBuf),
    Name(String),
}

impl Identity {
    fn new(path: Option<PathBuf>, name: &str) -> Self {
        path.map_or_else(|| Self::Name(name.to_owned()), Self::Path)
    }
}

/// The only writer of an index. Nothing is visible to readers until [`IndexWriter::commit`], and
/// dropping the writer leaves the index as it was.
///
/// [`Engine::index`] is the simple way to use it.
pub struct IndexWriter {
    store: Store,
    pub(super) recipe: Recipe,
    prune: bool,
    known: HashMap<Identity, (Place, Record)>,
    /// Who holds each name, among the known tables and those about to be added.
    names: HashMap<String, Identity>,
    /// The tables that this run has come across.
    seen: HashSet<Identity>,
    declared: Declared,
    /// Each flag of an earlier run that this one lacks, and the tables that are now indexed without it.
    dropped: BTreeMap<Flag, BTreeSet<String>>,
    /// The tables that could not be read, and what was noticed in the others.
    skipped: Vec<Note>,
    notes: Vec<Note>,
    unread: Vec<mi_tables::PassedOver>,
    wording: Wording,
    report: IndexReport,
}

impl IndexWriter {
    /// Locks the index at `path`, or starts one if `path` is new or an empty folder.
    pub fn open(engine: &Engine, path: impl AsRef<Path>, options: &IndexOptions) -> Result<Self> {
        Self::open_with(engine, path.as_ref(), options, &Settings::default())
    }

    pub(super) fn open_with(
        engine: &Engine,
        path: &Path,
        options: &IndexOptions,
        defaults: &Settings,
    ) -> Result<Self> {
        let (recipe, settings) = (Recipe::new(&options.lake)?, defaults.overridden(&options.lake));
        // Bad settings must fail before the folder is created.
        if !Index::exists(path) {
            Toolkit::new(&settings, engine.registry())?;
        }
        let store = Store::open(path, settings)?;
        let asked = store.settings.overridden(&options.lake);
        store.settings.require(&asked, || format!("the index {}", path.display()))?;
        Toolkit::new(&store.settings, engine.registry())?;
        let (mut known, mut names) = (HashMap::default(), HashMap::default());
        for found in store.records() {
            let (place, record) = found?;
            let identity = Identity::new(record.path(), &record.name);
            // Under `prune` a table keeps its name only if it turns up again.
            if !options.prune {
                names.insert(record.name.clone(), identity.clone());
            }
            known.insert(identity, (place, record));
        }
        let (declared, wording, prune) = (Declared::new([&recipe.read]), engine.wording, options.prune);
        let (seen, dropped, skipped, notes, report) = Default::default();
        Ok(Self {
            store,
            recipe,
            prune,
            known,
            names,
            seen,
            declared,
            dropped,
            skipped,
            notes,
            unread: Vec::new(),
            wording,
            report,
        })
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.store.settings
    }

    /// Compares the index with a folder or file: drops the tables that have gone from it, and
    /// returns a job for each that is new or changed.
    pub fn jobs(&mut self, path: impl AsRef<Path>) -> Result<Vec<Job>> {
        let lake = Lake::open(&path)?;
        if lake.index().is_some() {
            return Err(Error::Usage(format!(
                "{} is an index, not a folder of tables",
                path.as_ref().display()
            )));
        }
        let pending = self.pending(&lake);
        Ok(pending
            .iter()
            .map(|table| Job::new(&table.name, table.file.as_ref(), self.settings(), &self.recipe))
            .collect())
    }

    /// A job for a table that is not a file, to be stored under `name`.
    pub fn job(&self, name: &str) -> Job {
        Job::new(name, None, self.settings(), &self.recipe)
    }

    /// Adds the outcome of a job, in place of the table's earlier sketches.
    pub fn add(&mut self, sketch: TableSketch) -> Result<()> {
        sketch.settings.require(self.settings(), || format!("the sketch of {}", sketch.name()))?;
        self.put(sketch.into_packed()?)
    }

    /// The tables of a lake that need reading, under the names that they will have.
    pub(super) fn pending(&mut self, lake: &Lake) -> Vec<Listed> {
        let (mut listed, unlisted, unread) = lake.list();
        self.unread.extend(unread);
        let identity =
            |table: &Listed| Identity::new(table.file.as_ref().map(|(path, _)| path.clone()), &table.name);
        listed.retain(|table| self.seen.insert(identity(table)));
        if let Holding::Path(root) = &lake.0 {
            // What lies in a folder that cannot be listed just now has not gone.
            let hidden = |path: &Path| {
                unlisted.iter().flat_map(|note| &note.table).any(|table| path.starts_with(root.join(table)))
            };
            let (mut kept, mut gone) = (Vec::new(), Vec::new());
            for known in self.known.keys().filter(|known| !self.seen.contains(known)) {
                match known {
                    Identity::Path(path) if hidden(path) => kept.push(known.clone()),
                    Identity::Path(path) if path.starts_with(root) => gone.push(known.clone()),
                    _ => {}
                }
            }
            self.seen.extend(kept);
            gone.iter().for_each(|identity| self.forget(identity));
        }
        self.skipped.extend(unlisted);
        let recipe = self.recipe.to_text();
        listed.retain_mut(|table| {
            let identity = identity(table);
            table.name = self.claim(&table.name, &identity);
            let stamp = table.file.as_ref().map(|&(_, stamp)| stamp);
            // An unreadable file is tried again: the cause may have been its permissions.
            let current = self.known.get(&identity).is_some_and(|(_, old)| {
                let same_file = stamp.is_some() && stamp == old.file.as_ref().map(|&(_, stamp)| stamp);
                same_file
                    && old.name == table.name
                    && old.recipe == recipe
                    && old.problem.is_none()
                    && old.old_format.is_none()
            });
            self.report.tables_unchanged += usize::from(current);
            !current
        });
        listed
    }

    /// Reserves a name for a table: `wanted` if no other table has it, else with as many of its
    /// parent folders, or such a number, as sets it apart.
    fn claim(&mut self, wanted: &str, identity: &Identity) -> String {
        let mut name = wanted.to_owned();
        let mut parents: Vec<String> = Vec::new();
        if let Identity::Path(path) = identity {
            let folders = path.components().filter(|part| matches!(part, Component::Normal(_)));
            parents.extend(folders.map(|part| part.as_os_str().to_string_lossy().into_owned()));
            parents.truncate(parents.len().saturating_sub(wanted.split('/').count()));
        }
        let mut copies = 1;
        while self.names.get(&name).is_some_and(|holder| holder != identity) {
            name = match parents.pop() {
                Some(parent) => format!("{parent}/{name}"),
                None => {
                    copies += 1;
                    format!("{wanted} ({copies})")
                }
            };
        }
        self.names.insert(name.clone(), identity.clone());
        name
    }

    fn forget(&mut self, identity: &Identity) {
        if let Some((place, record)) = self.known.remove(identity) {
            self.store.remove(place);
            self.names.remove(&record.name);
            self.report.tables_removed += 1;
        }
    }

    pub(super) fn put(&mut self, mut table: Packed) -> Result<()> {
        let identity = Identity::new(table.record.path(), &table.record.name);
        if let Identity::Name(name) = &identity
            && self.names.get(name).is_some_and(|holder| *holder != identity)
        {
            return Err(Error::Usage(format!(
                "the index has a file named {name:?}; give the table another name"
            )));
        }
        table.record.name = self.claim(&table.record.name, &identity);
        let record = table.record.clone();
        self.skipped.extend(record.unreadable());
        self.notes.extend(notes_of(&record.name, &record.warnings));
        self.seen.insert(identity.clone());
        if record.file.is_some()
            && self.known.get(&identity).is_some_and(|(_, old)| seal(old) == seal(&record))
        {
            self.report.tables_unchanged += 1;
            return Ok(());
        }
        if let Some((_, old)) = self.known.get(&identity) {
            for flag in dropped_flags(old, &table) {
                self.dropped.entry(flag).or_default().insert(record.name.clone());
            }
        }
        self.declared.see(&self.recipe.read, table.used_columns());
        let place = self.store.add(table)?;
        match self.known.insert(identity, (place, record)) {
            Some((old, _)) => {
                self.store.remove(old);
                self.report.tables_updated += 1;
            }
            None => self.report.tables_added += 1,
        }
        Ok(())
    }

    /// Copies in the tables of another index.
    pub(super) fn merge(&mut self, index: &Index, tracker: &Tracker) -> Result<()> {
        index.settings.require(self.settings(), || format!("the index {}", index.path.display()))?;
        tracker.expect_tables(index.len());
        index.all_tables().try_for_each(|table| {
            self.put(table?)?;
            tracker.table_done()
        })
    }

    /// Makes the changes visible and durable. If this fails, or the process dies, the index is
    /// whole: as it was, or with every change.
    pub fn commit(mut self) -> Result<IndexReport> {
        self.notes.extend(passed_over::note(&self.unread));
        let unseen = self.known.keys().filter(|known| self.prune && !self.seen.contains(known));
        unseen.cloned().collect::<Vec<_>>().iter().for_each(|identity| self.forget(identity));
        let warnings = &mut self.notes;
        warnings.extend(self.recipe.unused_keys(self.known.values().flat_map(|(_, record)| record.keys())));
        // An unchanged table was not read, and may have the column.
        if self.report.tables_unchanged == 0 {
            warnings.extend(self.declared.warnings());
        }
        for (flag, tables) in &self.dropped {
            let first = tables.first().map_or("", String::as_str);
            let which = match tables.len() {
                1 => format!("{first} is"),
                count => format!("{first} and {} more are", count - 1),
            };
            let without =
                message!("{} now indexed without ", which) + Message::from_iter([Phrase::Flag(flag.clone())]);
            warnings.push(
                NoticeKind::Option.note(without + ", which an earlier run had; give it again to keep it"),
            );
        }
        warnings
            .sort_by_cached_key(|note| (note.table.is_none(), note.table.clone(), note.message.to_string()));
        let ((warnings, notices), skipped) =
            (self.wording.notices(self.notes), self.wording.skipped(self.skipped));
        Ok(IndexReport {
            tables: self.known.len(),
            bytes: self.store.commit()?,
            skipped,
            warnings,
            notices,
            ..self.report
        })
    }
}

impl fmt::Debug for IndexWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexWriter").field("settings", self.settings()).finish_non_exhaustive()
    }
}
