//! Reads the query: its keys, its cut-offs, its target and the columns that are given.

use mi_core::{Column, ColumnBuilder, Kind};
use mi_tables::{Batch, Formats, Stored, Table, message};

use super::question::Query;
use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind};
use crate::reading::{
    EXAMPLES, Filter, Frame, FrameReader, collapsed, find_all, find_given, kind_of, yet_to_be_given,
};
use crate::sketching::{Toolkit, mixed_indicators, query_keys};
use crate::{Error, Result, SearchOptions};

/// What one scan of the query gives.
pub(super) struct Read {
    /// The target and then the given columns, with their names.
    pub(super) values: Vec<(String, Column<'static>)>,
    pub(super) frame: Frame,
    /// The columns of each way to join and, if it has a time in several, the same with that as one.
    pub(super) keys: Vec<Vec<Vec<String>>>,
    pub(super) as_of: Option<String>,
    pub(super) typical_time: Option<(String, i64)>,
    pub(super) columns: Vec<String>,
    pub(super) formats: Formats,
    pub(super) notes: Vec<Note>,
}

pub(super) fn refuse(query: &Query, problem: &str) -> Error {
    Error::Column {
        table: query.table.name().to_owned(),
        column: query.target.clone(),
        problem: problem.to_owned(),
    }
}

pub(super) fn read(
    table: &mut Table,
    query: &Query,
    options: &SearchOptions,
    kit: &Toolkit,
    tracker: &Tracker,
) -> Result<Read> {
    let mut ways: Vec<Vec<usize>> =
        query.keys.iter().map(|key| find_all(table, key)).collect::<Result<_>>()?;
    let (target, mut filter) = (table.find(&query.target)?, Filter::new(table, &options.join.filter)?);
    let as_of = options.history.as_of.as_ref().map(|name| table.find(name)).transpose()?;
    let (mut next, mut measures, mut notes) = (table.next_batch()?, Vec::new(), Vec::new());
    let names = Vec::from_iter(table.columns().iter().map(|column| column.name.clone()));
    let named = |key: &[usize]| Vec::from_iter(key.iter().map(|&at| names[at].clone()));
    if ways.is_empty() {
        let head = next.as_ref().ok_or_else(|| refuse(query, "has no values"))?;
        (ways, measures) = query_keys(table.columns(), head, target, &kit.sketcher)?;
        let tried = Vec::from_iter(ways.iter().map(|key| format!("{:?}", named(key).join(","))));
        let tried = message!("its keys were taken to be {}; `--key` names others", tried.join(", "));
        notes.push(NoticeKind::Keys.note(tried));
    }
    let cutoff = as_of.map(|at| [vec![at], table.columns()[at].parts.clone()].concat()).unwrap_or_default();
    let ways = distinct_ways(ways, &cutoff);

    let used = [ways.concat(), vec![target], filter.columns(), cutoff.clone()].concat();
    let not_given = Vec::from_iter(used.iter().copied().filter(|at| !measures.contains(at)));
    let columns = [vec![target], find_given(table, &options.join.given, &not_given)?].concat();
    if columns[1..].contains(&target) {
        return Err(refuse(query, "is the target, so it cannot be given as known"));
    }
    table.select(&[&used[..], &columns, &yet_to_be_given(table, &options.join.given)].concat());
    let kinds = columns.iter().map(|&at| kind_of(table, &query.table, at)).collect::<Result<Vec<_>>>()?;
    if kinds[0] == Kind::Vectors {
        return Err(refuse(query, "holds vectors; the target of a search must be numbers or labels"));
    }
    let keys = Vec::from_iter(
        ways.iter()
            .map(|key| Vec::from_iter([key.clone()].into_iter().chain(collapsed(table.columns(), key)))),
    );
    let held = Vec::from_iter(keys.concat().concat().into_iter().chain(as_of));
    let texts = if options.augments || options.links.are_used() { usize::MAX } else { EXAMPLES };
    let mut frame = FrameReader::new(table, held.iter().map(|&at| (names[at].clone(), at)), texts);
    let mut values = Vec::from_iter(kinds.iter().map(|&kind| ColumnBuilder::new(kind, 0)));
    let typical_time = next.as_ref().and_then(|head| typical_time(table, head, target, &held));
    let mut looks_for_indicators = options.join.filter.is_empty();
    while let Some(batch) = next.filter(|_| !keys.is_empty()) {
        let mut pushed = Ok(());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| pushed = frame.push(&batch, 0..batch.len(), &kit.sketcher));
            if std::mem::take(&mut looks_for_indicators) {
                notes.extend(mixed_indicators(
                    table,
                    &batch,
                    &[ways.concat(), cutoff.clone()].concat(),
                    "where",
                ));
            }
        });
        pushed?;
        let mut rejected = filter.rejected(&batch)?;
        for (column, &at) in values.iter_mut().zip(&columns) {
            let cells = batch.values(at)?;
            // Only the target, which comes first, is taken from some rows alone.
            let cells =
                if rejected.is_empty() { cells } else { without(&cells, std::mem::take(&mut rejected)) };
            column.extend(&cells, 0..batch.len())?;
        }
        tracker.rows_read(batch.len())?;
        drop(batch);
        next = table.next_batch()?;
    }
    if !keys.is_empty() {
        filter.check(&query.table)?;
    }
    let whole = |(&at, column): (&usize, ColumnBuilder)| Ok((names[at].clone(), column.finish()?));
    Ok(Read {
        values: columns.iter().zip(values).map(whole).collect::<Result<_>>()?,
        frame: frame.finish(),
        keys: keys.iter().map(|forms| forms.iter().map(|key| named(key)).collect()).collect(),
        as_of: as_of.map(|at| names[at].clone()),
        typical_time,
        formats: held.iter().map(|&at| (names[at].clone(), table.format(at))).collect(),
        columns: names,
        notes,
    })
}

/// Each way to join once, whatever the order of its columns, and without those of the `cutoff`.
fn distinct_ways(all: Vec<Vec<usize>>, cutoff: &[usize]) -> Vec<Vec<usize>> {
    let mut ways: Vec<Vec<usize>> = Vec::new();
    for mut key in all {
        key.retain(|part| !cutoff.contains(part));
        if !ways.iter().any(|other| other.len() == key.len() && key.iter().all(|part| other.contains(part))) {
            ways.push(key);
        }
    }
    ways
}

/// The column with no value in these rows.
fn without(column: &Column<'_>, rejected: Vec<usize>) -> Column<'static> {
    let mut rows: Vec<usize> = (0..column.len()).collect();
    rejected.into_iter().for_each(|row| rows[row] = usize::MAX);
    column.take(rows)
}

/// Of the columns of dates and the times among the `keys`, the one with the latest median, and that median.
fn typical_time(table: &Table, head: &Batch, target: usize, keys: &[usize]) -> Option<(String, i64)> {
    let median = |(at, column): (usize, &mi_tables::ColumnInfo)| {
        let is_date = matches!(column.stored, Stored::Date | Stored::Instant) || keys.contains(&at);
        let times =
            (is_date && at != target && column.time.is_some()).then(|| head.unseen_times(at).ok())??;
        let mut starts = Vec::from_iter(times.into_iter().flatten().map(|time| time.start(false)));
        let middle = starts.len().checked_sub(1)? / 2;
        Some((column.name.clone(), *starts.select_nth_unstable(middle).1))
    };
    table.columns().iter().enumerate().filter_map(median).max_by_key(|&(_, median)| median)
}
