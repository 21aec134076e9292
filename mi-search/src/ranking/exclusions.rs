//! The tables and columns that a search is told to leave out.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use mi_tables::message;
use wildmatch::WildMatch;

use super::result::Hit;
use crate::notice::{Note, NoticeKind};
use crate::plan::{file_name, labels, stem, without_extension};
use crate::{Lake, Result};

/// Patterns, each of which remembers whether it has matched.
pub(super) struct Exclusions(Vec<Pattern>);

struct Pattern {
    text: String,
    table: WildMatch,
    /// Each way to read it as a table and a column, since either name may have a colon.
    columns: Vec<(WildMatch, WildMatch)>,
    has_matched: AtomicBool,
}

impl Exclusions {
    pub(super) fn new(patterns: &[String]) -> Self {
        let pattern = |text: &String| {
            let split = |(at, _)| (table(&text[..at]), WildMatch::new(&text[at + 1..]));
            let columns = text.match_indices(':').map(split).collect();
            Pattern { text: text.clone(), table: table(text), columns, has_matched: false.into() }
        };
        Self(patterns.iter().map(pattern).collect())
    }

    fn any(&self, test: impl Fn(&Pattern) -> bool) -> bool {
        let matching = self.0.iter().filter(|pattern| test(pattern));
        matching.map(|pattern| pattern.has_matched.store(true, Relaxed)).count() > 0
    }

    pub(super) fn has_table(&self, table: &str) -> bool {
        self.any(|pattern| is_table(&pattern.table, table))
    }

    pub(super) fn has_column(&self, hit: &Hit) -> bool {
        self.any(|pattern| {
            let names = [Some(hit.column.clone()), Some(hit.feature()), labels(&hit.filter)];
            pattern.columns.iter().any(|(table, column)| {
                is_table(table, &hit.table) && names.iter().flatten().any(|name| column.matches(name))
            })
        })
    }

    /// Whether anything that the search came upon was left out.
    pub(super) fn has_matched(&self) -> bool {
        self.0.iter().any(|pattern| pattern.has_matched.load(Relaxed))
    }

    /// A warning for each pattern that matches nothing, which may let in what was meant to stay out.
    pub(super) fn warnings(&self, lake: &Lake) -> Result<Vec<Note>> {
        let unmatched = || self.0.iter().filter(|pattern| !pattern.has_matched.load(Relaxed));
        // A search of an index comes upon only the tables that share its keys.
        if let Some(index) = lake.index().filter(|_| unmatched().next().is_some()) {
            index.records().try_for_each(|record| record.map(|record| _ = self.has_table(&record.name)))?;
        }
        let warn = |pattern: &Pattern| {
            NoticeKind::Option.note(message!(
                "`--exclude {}` matches no table, and no column that joins; a column of any table is written *:NAME",
                pattern.text
            ))
        };
        Ok(unmatched().map(warn).collect())
    }
}

fn table(pattern: &str) -> WildMatch {
    WildMatch::new(pattern.trim_start_matches("./").trim_end_matches('/'))
}

/// Whether a pattern stands for the table of this name.
pub(super) fn names_table(pattern: &str, name: &str) -> bool {
    is_table(&table(pattern), name)
}

fn is_table(pattern: &WildMatch, table: &str) -> bool {
    let folders = table.match_indices('/').map(|(at, _)| &table[..at]);
    let bare = &table[..table.len() - file_name(table).len() + without_extension(table).len()];
    let names = [table, bare, file_name(table), without_extension(table), stem(table)];
    names.into_iter().chain(folders).any(|name| pattern.matches(name))
}
