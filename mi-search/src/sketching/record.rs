//! What is known about a candidate table apart from its sketches.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use mi_tables::{Clock, Formats, Grain, Message, Name, Shape, Warning, message};
use serde::{Deserialize, Serialize};

use super::cut::Cut;
use super::pooling::Pooled;
use crate::aside::Aside;
use crate::notice::{Note, NoticeKind};
use crate::options::Recipe;
use crate::reading::Listed;
use crate::{Source, Stored};

/// One table of a lake. Stored in an index: the fields may not change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) name: String,
    /// Where the table was and its stamp then, unless it came from memory.
    pub(crate) file: Option<(StoredPath, u64)>,
    /// See [`Recipe::to_text`].
    pub(crate) recipe: String,
    pub(crate) rows: u64,
    /// The number of columns that can be features.
    pub(crate) features: usize,
    /// What each of its sketches is of.
    pub(crate) cuts: Vec<Cut>,
    /// What each column that is part of a key holds.
    pub(crate) key_kinds: Vec<(String, Stored)>,
    /// The columns that only number the rows.
    pub(crate) counters: Vec<String>,
    /// The parts of each time that stands in several columns, and the clock of each that has a time of day.
    pub(crate) composites: Vec<(String, Vec<String>)>,
    pub(crate) clocks: Vec<(String, Clock)>,
    pub(crate) pooled: Vec<Pooled>,
    /// The latest time in each column of them, in microseconds since 1970.
    pub(crate) latest: Vec<(String, i64)>,
    /// The index format that it was sketched for, unless that is today's. Format 1 knew neither grains nor
    /// shapes, and format 2 none of the last four fields.
    pub(crate) old_format: Option<u32>,
    pub(crate) warnings: Vec<Warning>,
    /// Why the table could not be read.
    pub(crate) problem: Option<Message>,
    /// How its columns are read in each shape, as far as this search has found out.
    #[serde(skip)]
    pub(crate) formats: Aside<Arc<Mutex<BTreeMap<Shape, Formats>>>>,
}

impl Record {
    /// The grain of each time column by which it joins.
    pub(crate) fn grains(&self) -> BTreeMap<String, Grain> {
        let grain =
            |cut: &Cut| cut.time.as_ref().and_then(|time| Some((cut.key.get(time.part)?.clone(), time.own)));
        self.cuts.iter().filter_map(grain).collect()
    }

    /// The columns of each key on which it was sketched.
    pub(crate) fn keys(&self) -> Vec<&Vec<String>> {
        let mut seen = foldhash::HashSet::default();
        self.cuts.iter().map(|cut| &cut.key).filter(|key| seen.insert(*key)).collect()
    }

    /// Whether a column numbers its rows or other things. The mean of such says nothing that holds for new ones.
    pub(crate) fn is_id(&self, column: &str) -> bool {
        let is_integer =
            self.key_kinds.iter().any(|(name, stored)| name == column && *stored == Stored::Integer);
        self.counters.iter().any(|counter| counter == column) || (is_integer && Name::new(column).is_id())
    }

    /// These columns, with the parts of any composite time in place of that.
    pub(crate) fn expanded<'a>(&'a self, columns: &'a [String]) -> Vec<&'a String> {
        let parts = |name: &'a String| {
            self.composites
                .iter()
                .find(|(own, _)| own == name)
                .map_or(std::slice::from_ref(name), |(_, parts)| parts)
        };
        columns.iter().flat_map(parts).collect()
    }

    /// The different things that one value of a column is made of in this cut, if any.
    pub(crate) fn pooled_in(&self, cut: &Cut, column: &String) -> Option<&Pooled> {
        let mut columns = Vec::from_iter(cut.key.iter().chain(cut.filter.iter().map(|(column, _)| column)));
        columns.sort();
        let is_its =
            |pooled: &&Pooled| pooled.shape == cut.shape && pooled.columns.iter().eq(columns.iter().copied());
        self.pooled.iter().find(is_its).filter(|pooled| !pooled.fixed.contains(column))
    }

    /// The warnings that may be the very reason why the table does not join: those about dates.
    pub(crate) fn key_warnings(&self) -> impl Iterator<Item = &Warning> {
        self.warnings.iter().filter(|&warning| Note::from(warning).kind == NoticeKind::Dates)
    }

    /// Lends the formats that are known of its columns in a shape, to be read or added to.
    pub(crate) fn with_formats<T>(&self, shape: Shape, work: impl FnOnce(&mut Formats) -> T) -> T {
        work(self.formats.0.lock().unwrap_or_else(PoisonError::into_inner).entry(shape).or_default())
    }

    /// That it could not be read, if so.
    pub(crate) fn unreadable(&self) -> Option<Note> {
        Some(NoticeKind::Unreadable.note(self.problem.clone()?).of(&self.name))
    }

    /// Whether every search must mention the table, whatever keys it shares.
    pub(crate) fn is_flagged(&self) -> bool {
        self.problem.is_some() || self.key_warnings().next().is_some()
    }

    pub(crate) fn path(&self) -> Option<PathBuf> {
        self.file.as_ref().map(|(path, _)| path.to_path())
    }

    /// The means to read the table again as it was read then, or why it cannot be.
    pub(crate) fn reopen(&self) -> Result<(Listed, Recipe), Message> {
        let Some((path, stamp)) = self.file.as_ref().map(|(path, stamp)| (path.to_path(), *stamp)) else {
            return Err("it was indexed from memory, so there is no file to read again".into());
        };
        match mi_tables::stamp(&path) {
            Ok(now) if now == stamp => {}
            Ok(_) => {
                return Err(message!(
                    "{} has changed since it was indexed; run `mi index` again",
                    path.display()
                ));
            }
            Err(_) if !Source::path(&path).file().is_some_and(Path::exists) => {
                return Err(message!("its source {} is gone", path.display()));
            }
            Err(error) => return Err(Warning::from(error).message),
        }
        let recipe = Recipe::from_text(&self.recipe).ok_or("its stored read options are not understood")?;
        Ok((
            Listed {
                name: self.name.clone(),
                source: Source::path(&path).named(&self.name),
                file: Some((path, stamp)),
            },
            recipe,
        ))
    }
}

/// A path as bytes, because serde refuses one that is not UTF-8.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct StoredPath(Vec<u8>);

impl StoredPath {
    pub(crate) fn new(path: &Path) -> Self {
        Self(path.as_os_str().as_encoded_bytes().to_vec())
    }

    #[cfg(unix)]
    pub(crate) fn to_path(&self) -> PathBuf {
        use std::os::unix::ffi::OsStrExt;
        std::ffi::OsStr::from_bytes(&self.0).into()
    }

    #[cfg(not(unix))]
    pub(crate) fn to_path(&self) -> PathBuf {
        String::from_utf8_lossy(&self.0).into_owned().into()
    }
}
