//! The query, held in memory so that every one of its rows can be probed against a sketch.

use mi_core::{Column, Kind};
use mi_tables::{Formats, Source, Table, message};
use rayon::prelude::*;

use super::by_grain::group;
use super::distinct::{Distinct, NO_KEY, QueryColumn};
use super::key::ProbeKey;
use super::question::Query;
use super::sorted_keys::SortedKeys;
use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind};
use crate::options::check_key;
use crate::plan::Reading;
use crate::reading::{
    Filter, collapsed, concatenate, find_all, find_given, kind_of, scan_shaped, yet_to_be_given,
};
use crate::sketching::{Toolkit, WantedKeys, mixed_indicators, query_keys};
use crate::wording::Wording;
use crate::{Error, JoinOptions, Result};

/// A query's target and keys.
pub(crate) struct Probe {
    /// The query's table, in the shape that was read.
    pub(crate) table: Source,
    /// The names of all its columns, and how those of its keys were read.
    pub(crate) columns: Vec<String>,
    pub(crate) read: Reading,
    pub(crate) options: JoinOptions,
    pub(crate) target: Column<'static>,
    /// Rows that have a target.
    pub(crate) target_rows: u64,
    /// The columns that are taken as known, with their names.
    pub(crate) given: Vec<(String, Column<'static>)>,
    /// The columns of each way to join.
    pub(crate) ways: Vec<Vec<QueryColumn>>,
    pub(crate) keys: Vec<ProbeKey>,
    pub(crate) warnings: Vec<Note>,
}

/// What one scan of the query gives.
struct Read {
    /// The target and then the given columns, with their names.
    values: Vec<(String, Column<'static>)>,
    ways: Vec<Distinct>,
    columns: Vec<String>,
    formats: Formats,
    notes: Vec<Note>,
}

impl Probe {
    pub(crate) fn load(
        query: &Query,
        options: &JoinOptions,
        kit: &Toolkit,
        tracker: &Tracker,
        wording: Wording,
    ) -> Result<Self> {
        query.keys.iter().try_for_each(|key| check_key(key))?;
        let names: Vec<&String> = query.keys.iter().flatten().chain([&query.target]).collect();
        let (Read { values: mut given, ways, columns, formats, notes }, table, warnings) = scan_shaped(
            &query.table,
            (&kit.settings.reading(&query.read), &Formats::new()),
            &names,
            |table| read(table, query, options, kit, tracker),
        )?;
        if ways.is_empty() {
            let table = query.table.name().to_owned();
            let problem =
                wording.text(&message!("is the target, and no other looks like a key; `--key` names one"));
            return Err(Error::Column { table, column: query.target.clone(), problem });
        }
        let (_, target) = given.remove(0);
        let target_rows = (0..target.len()).filter(|&row| !target.is_missing(row)).count() as u64;
        if target_rows == 0 {
            return Err(refuse(query, "has no values"));
        }
        options.check(ways.iter().filter_map(|way| Some(way.time.as_ref()?.spelled)).min(), wording)?;
        let (mut warnings, described) = (
            Vec::from_iter(
                warnings.iter().map(Note::from).chain(notes).map(|note| note.of(query.table.name())),
            ),
            ways.iter().filter(|way| !way.is_collapsed).map(|way| way.described.clone()).collect(),
        );
        let mut keys: Vec<ProbeKey> = Vec::new();
        for mut distinct in ways {
            let (names, grouped) = (distinct.names(), group(&mut distinct, options, &kit.sketcher)?);
            let distinct = distinct.described_only();
            let key = |grouped| ProbeKey::new(&distinct, grouped, &target, options, &kit.sketcher);
            let grains: Vec<ProbeKey> = grouped.into_par_iter().map(key).collect::<Result<_>>()?;
            if names.len() > 1 && grains.iter().any(|key| key.orders.len() == 1) {
                let key = names.join(",");
                warnings.push(NoticeKind::Keys.note(format!(
                    "the key {key:?} is too large to try in every order, so only the given one is"
                )));
            }
            keys.extend(grains);
        }
        Ok(Self {
            table,
            columns,
            read: Reading { options: query.read.clone(), columns: formats },
            options: options.clone(),
            target,
            target_rows,
            given,
            ways: described,
            keys,
            warnings,
        })
    }

    /// Each list of columns that is joined on, at its first grain.
    pub(crate) fn finest_keys(&self) -> impl Iterator<Item = &ProbeKey> {
        self.keys.chunk_by(|a, b| a.names == b.names).map(|grains| &grains[0])
    }

    fn orders(&self) -> impl Iterator<Item = &SortedKeys> {
        self.keys.iter().flat_map(|key| &key.orders)
    }

    /// Every hash that a candidate's key could match, sorted.
    pub(crate) fn hashes(&self) -> Vec<u64> {
        let mut hashes: Vec<u64> = self.orders().flat_map(|order| &order.hashes).copied().collect();
        // Each order is a sorted run, which the stable sort merges in linear time.
        hashes.sort();
        hashes
    }

    pub(crate) fn wanted(&self, exact: bool) -> WantedKeys {
        let hashes = self.orders().flat_map(|order| &order.hashes).copied().collect();
        let grains =
            self.keys.iter().flat_map(|key| &key.time).flat_map(|time| &time.serves).copied().collect();
        WantedKeys { named: self.keys.iter().map(ProbeKey::named).collect(), grains, hashes, exact }
    }

    /// Whether a sketch with this threshold and number of key parts has dropped so many keys that
    /// its table could share a few percent of the query's without a match showing.
    pub(crate) fn could_miss(&self, arity: usize, threshold: u64) -> bool {
        let tested = |key: &ProbeKey| key.orders[0].count_upto(threshold);
        threshold != u64::MAX && self.finest_keys().any(|key| key.names.len() == arity && tested(key) < 100)
    }
}

fn refuse(query: &Query, problem: &str) -> Error {
    Error::Column {
        table: query.table.name().to_owned(),
        column: query.target.clone(),
        problem: problem.to_owned(),
    }
}

fn read(
    table: &mut Table,
    query: &Query,
    options: &JoinOptions,
    kit: &Toolkit,
    tracker: &Tracker,
) -> Result<Read> {
    let mut keys: Vec<Vec<usize>> = Vec::new();
    for key in &query.keys {
        let key = find_all(table, key)?;
        if !keys.iter().any(|other| other.len() == key.len() && key.iter().all(|part| other.contains(part))) {
            keys.push(key);
        }
    }
    let (target, mut filter) = (table.find(&query.target)?, Filter::new(table, &options.filter)?);
    let (mut next, mut measures, mut notes) = (table.next_batch()?, Vec::new(), Vec::new());
    if keys.is_empty() {
        let head = next.as_ref().ok_or_else(|| refuse(query, "has no values"))?;
        (keys, measures) = query_keys(table.columns(), head, target, &kit.sketcher)?;
        let names = |key: &Vec<usize>| Vec::from_iter(key.iter().map(|&at| &*table.columns()[at].name));
        let tried = Vec::from_iter(keys.iter().map(|key| format!("{:?}", names(key).join(","))));
        notes.push(
            NoticeKind::Keys
                .note(message!("its keys were taken to be {}; `--key` names others", tried.join(", "))),
        );
    }
    let used = [keys.concat(), vec![target], filter.columns()].concat();
    let not_given = Vec::from_iter(used.iter().copied().filter(|at| !measures.contains(at)));
    let columns = [vec![target], find_given(table, &options.given, &not_given)?].concat();
    if columns[1..].contains(&target) {
        return Err(refuse(query, "is the target, so it cannot be given as known"));
    }
    table.select(&[&used[..], &columns, &yet_to_be_given(table, &options.given)].concat());
    let kinds = columns.iter().map(|&at| kind_of(table, &query.table, at)).collect::<Result<Vec<_>>>()?;
    if kinds[0] == Kind::Vectors {
        return Err(refuse(query, "holds vectors; the target of a search must be numbers or labels"));
    }
    let mut ways = Distinct::all(table, &keys);
    let mut pieces = vec![Vec::new(); columns.len()];
    while let Some(batch) = next.filter(|_| !ways.is_empty()) {
        if ways[0].row_keys.len() + batch.len() >= NO_KEY as usize {
            return Err(refuse(query, "has over 4 billion rows; search with a sample of them"));
        }
        let (is_first, mut pushed) = (ways[0].row_keys.is_empty(), Ok(()));
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| pushed = ways.par_iter_mut().try_for_each(|way| way.push(&batch, &kit.sketcher)));
            if is_first && options.filter.is_empty() {
                notes.extend(mixed_indicators(table, &batch, &keys.concat(), "where"));
            }
        });
        pushed?;
        let mut values = columns.iter().map(|&at| batch.values(at)).collect::<Result<Vec<_>, _>>()?;
        let rejected = filter.rejected(&batch)?;
        if !rejected.is_empty() {
            let mut rows: Vec<usize> = (0..batch.len()).collect();
            rejected.into_iter().for_each(|row| rows[row] = usize::MAX);
            values[0] = values[0].take(rows);
        }
        pieces.iter_mut().zip(values).for_each(|(pieces, piece)| pieces.push(piece));
        tracker.rows_read(batch.len())?;
        drop(batch);
        next = table.next_batch()?;
    }
    if !ways.is_empty() {
        filter.check(&query.table)?;
    }
    let whole = |((&at, kind), pieces): ((&usize, Kind), Vec<Column<'_>>)| {
        Ok((table.columns()[at].name.clone(), concatenate(kind, &pieces)?))
    };
    let name = |at: usize| table.columns()[at].name.clone();
    let with_composites = Vec::from_iter(
        keys.iter().flat_map(|key| [Some(key.clone()), collapsed(table.columns(), key)]).flatten(),
    );
    Ok(Read {
        values: columns.iter().zip(kinds).zip(pieces).map(whole).collect::<Result<_>>()?,
        ways: ways.into_iter().map(Distinct::finish).collect(),
        columns: (0..table.columns().len()).map(name).collect(),
        formats: with_composites.concat().into_iter().map(|at| (name(at), table.format(at))).collect(),
        notes,
    })
}
