//! Notices the tables of an index that have columns named like the query's key, and no sketch on them.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashSet;
use mi_tables::{folded, message};
use rayon::prelude::*;

use super::gather::Gathered;
use super::table::Outcome;
use crate::index::{Opened, Place, Selected};
use crate::notice::{Note, NoticeKind, some_tables};
use crate::query::{Part, Probe};
use crate::sketching::{NamedKey, Record};
use crate::{Index, Result};

/// Sketches keep the lowest hashes, so these many of a column's find the tables that share its values.
const LOOKED_UP: usize = 2048;

/// One warning for each key, with the command that adds it. Tables that are `left_out` do not count.
pub(super) fn warnings(
    probe: &Probe,
    index: &Index,
    gathered: &Gathered,
    left_out: impl Fn(&str) -> bool,
) -> Result<Vec<Note>> {
    let nothing_joins = !gathered.outcomes.iter().any(|outcome| outcome.joins);
    let mut warnings = Vec::new();
    for key in probe.finest_keys().filter(|key| !key.is_collapsed) {
        let named_key = key.named();
        let is_sketched = |outcome: &&Outcome| {
            let has_names = |own: &&Vec<String>| {
                own.len() == key.names.len() && key.names.iter().all(|name| own.contains(name))
            };
            outcome.record.keys().iter().any(has_names)
        };
        let sketched: HashSet<Place> =
            gathered.outcomes.iter().filter(is_sketched).filter_map(|it| it.place).collect();
        let lacking = |table: &Selected<'_>| Ok(lacking(&table.open()?, &named_key));
        // Reading every record would cost a large index more than the search.
        let mut tables = index.select(&part_hashes(&key.parts, named_key.time), |_, _| nothing_joins)?;
        tables.retain(|table| !sketched.contains(&table.place()));
        let tables: Vec<_> = tables.par_iter().map(lacking).collect::<Result<_>>()?;
        let mut tables: Vec<_> = tables.into_iter().flatten().collect();
        tables.retain(|(record, _)| {
            !left_out(&record.name) && gathered.own_file.as_ref() != Some(&record.name)
        });
        tables.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        let Some((first, columns)) = tables.first() else { continue };
        let named = some_tables(tables.iter().map(|(record, _)| &record.name)).unwrap_or_default();
        let (columns, path) = (columns.join(","), first.path());
        let root = path.as_deref().and_then(|path| path.ancestors().nth(first.name.split('/').count()));
        warnings.push(NoticeKind::Keys.note(message!(
            "the index has no sketch of {} on the columns {}, so that join was not tried; \
             `mi index {} --key {} --out {}` makes one, in place of those on the keys that were found",
            named,
            format!("{columns:?}"),
            root.unwrap_or(Path::new("LAKE")).display(),
            columns,
            index.path.display()
        )));
    }
    Ok(warnings)
}

/// Sorted hashes that find the tables which share a part of a composite key, other than its `time`.
fn part_hashes(parts: &[Part], time: Option<usize>) -> Vec<u64> {
    let mut hashes = Vec::new();
    for at in (0..parts.len()).filter(|&at| parts.len() > 1 && time != Some(at)) {
        let mut part = parts[at].hashes.clone();
        part.sort_unstable();
        hashes.extend(part.into_iter().take(LOOKED_UP));
    }
    hashes.sort_unstable();
    hashes
}

/// The table's record and its columns for the key, if it has them and no sketch on them.
fn lacking(table: &Opened<'_>, key: &NamedKey) -> Option<(Arc<Record>, Vec<String>)> {
    let (record, times) = (&table.record, table.record.grains());
    let keys = record.key_kinds.iter().map(|(name, _)| name.clone());
    let mut columns: Vec<String> = keys.chain(table.features().ok()??.into_iter().flatten()).collect();
    columns.sort();
    columns.dedup();
    let find = |name: &str| columns.iter().position(|column| folded(column) == folded(name));
    let times = Vec::from_iter((0..columns.len()).filter(|&at| times.contains_key(&columns[at])));
    let named = |key: Vec<usize>| Vec::from_iter(key.into_iter().map(|at| columns[at].clone()));
    let ways: Vec<Vec<String>> = key.columns(find, &times).into_iter().map(named).collect();
    let is_sketched = |way: &Vec<String>| {
        record.keys().iter().any(|key| key.len() == way.len() && way.iter().all(|part| key.contains(part)))
    };
    let first = ways.first().filter(|_| !ways.iter().any(is_sketched))?;
    Some((Arc::clone(record), first.clone()))
}
