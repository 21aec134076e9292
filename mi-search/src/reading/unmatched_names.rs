//! Notices a name in `--labels`, `--numbers` or `--dates` that matches no column of any table.
//!
//! One table may lack such a column, because one set of options serves a whole lake.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use mi_core::suggest;
use mi_tables::{ReadOptions, Table, folded, message};

use crate::notice::{Note, NoticeKind};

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

    /// A warning for each name that is still unmatched.
    pub(crate) fn warnings(&self) -> Vec<Note> {
        let warn = |Unmatched { flag, name, near }: &Unmatched| {
            let near = suggest(name, near.iter().map(String::as_str));
            let hint = near.map(|near| format!("; did you mean {near:?}?")).unwrap_or_default();
            let unmatched = format!(" names {name:?}, which matches no column that was used{hint}");
            NoticeKind::Option.note(message!("`--{}`", flag) + unmatched).on(name)
        };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().map(warn).collect()
    }
}
