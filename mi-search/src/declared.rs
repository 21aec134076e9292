//! Notices a name in `--labels`, `--numbers` or `--dates` that matches no column of any table.
//!
//! One table may lack such a column, because one set of options serves a whole lake.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use mi_core::suggest;

use crate::sketching::Sketched;
use crate::{Error, Query, ReadOptions};
use mi_tables::{Table, folded};

/// The declared names that have not matched a column yet.
pub(crate) struct Declared(Mutex<Vec<Unmatched>>);

struct Unmatched {
    flag: &'static str,
    name: String,
    /// Of each table, the column that the name may be a misspelling of.
    near: BTreeSet<String>,
}

fn declarations(read: &ReadOptions) -> impl Iterator<Item = (&'static str, &str)> {
    let lists = [("labels", &read.labels), ("numbers", &read.numbers), ("dates", &read.dates)];
    lists.into_iter().flat_map(|(flag, names)| names.iter().map(move |name| (flag, name.as_str())))
}

/// The names of a candidate's keys and features.
pub(crate) fn used_columns(table: &Sketched) -> impl Iterator<Item = &str> + Clone {
    let features = table.sketches.iter().flat_map(|sketch| sketch.features()).map(|feature| feature.name());
    table.record.keys.iter().flatten().map(String::as_str).chain(features)
}

impl Declared {
    pub(crate) fn new<'a>(reads: impl IntoIterator<Item = &'a ReadOptions>) -> Self {
        // A list with commas is declared both whole and in parts, and the parts speak for it.
        let names = reads.into_iter().flat_map(declarations).filter(|(_, name)| !name.contains(','));
        let unmatched =
            |(flag, name): (_, &str)| Unmatched { flag, name: name.to_owned(), near: BTreeSet::new() };
        Self(Mutex::new(names.collect::<BTreeSet<_>>().into_iter().map(unmatched).collect()))
    }

    /// Takes note of some columns of a table that was read with `read`.
    pub(crate) fn see<'a>(&self, read: &ReadOptions, columns: impl Iterator<Item = &'a str> + Clone) {
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if open.is_empty() {
            return;
        }
        let present: BTreeSet<String> = columns.clone().map(folded).collect();
        for (flag, name) in declarations(read) {
            let named = |one: &Unmatched| {
                one.flag == flag && name.split(',').any(|part| part.trim() == one.name.trim())
            };
            if present.contains(&folded(name)) {
                open.retain(|one| !named(one));
            } else if let Some(one) = open.iter_mut().find(|one| one.flag == flag && one.name == name) {
                one.near.extend(suggest(name, columns.clone()).map(str::to_owned));
            }
        }
    }

    pub(crate) fn see_table(&self, read: &ReadOptions, table: &Table) {
        self.see(read, table.columns().iter().map(|column| column.name.as_str()));
    }

    /// Takes note of the keys and features of a candidate.
    pub(crate) fn see_sketched(&self, read: &ReadOptions, table: &Sketched) {
        self.see(read, used_columns(table));
    }

    /// Takes note of a query that has been read. Its head is read again only if a name is still open.
    pub(crate) fn see_query(&self, query: &Query) {
        self.see(&query.read, query.keys.iter().flatten().chain([&query.target]).map(String::as_str));
        if declarations(&query.read).next().is_some() && !self.warnings().is_empty() {
            // A stream cannot be opened again, and then its other columns were never used.
            let _ = query.table.scan(&query.read, |table| {
                self.see_table(&query.read, table);
                Ok::<_, Error>(())
            });
        }
    }

    /// A warning for each name that is still unmatched.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let warn = |Unmatched { flag, name, near }: &Unmatched| {
            let near = suggest(name, near.iter().map(String::as_str));
            let hint = near.map(|near| format!("; did you mean {near:?}?")).unwrap_or_default();
            format!("--{flag} names {name:?}, which matches no column that was used{hint}")
        };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().map(warn).collect()
    }
}
