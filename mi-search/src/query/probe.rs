//! The query, held in memory so that every one of its rows can be probed against a sketch.

use std::ops::Range;

use mi_core::Column;
use mi_sketch::Sketcher;
use mi_tables::{Formats, Source, message};
use rayon::prelude::*;

use super::by_grain::group;
use super::distinct::{Distinct, QueryColumn};
use super::key::{KeyColumns, ProbeKey};
use super::question::Query;
use super::read::{Read, read, refuse};
use super::sorted_keys::SortedKeys;
use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind};
use crate::options::check_key;
use crate::plan::Reading;
use crate::reading::{Frame, scan_shaped};
use crate::sketching::{NamedKey, Toolkit, WantedKeys};
use crate::wording::Wording;
use crate::{Error, JoinOptions, Result, SearchOptions};

/// A query's target and keys.
pub(crate) struct Probe {
    /// The query's table, in the shape that was read.
    pub(crate) table: Source,
    /// The names of all its columns, and how those of its keys were read.
    pub(crate) columns: Vec<String>,
    pub(crate) read: Reading,
    pub(crate) frame: Frame,
    pub(crate) options: JoinOptions,
    /// The column of cut-offs.
    pub(crate) as_of: Option<String>,
    /// Its latest column of dates, and the median of the first rows there.
    pub(crate) typical_time: Option<(String, i64)>,
    pub(crate) target: Column<'static>,
    /// Rows that have a target.
    pub(crate) target_rows: u64,
    /// The columns that are taken as known, with their names.
    pub(crate) given: Vec<(String, Column<'static>)>,
    /// The columns of each way to join. One of none takes the history of whole tables.
    pub(crate) ways: Vec<Vec<QueryColumn>>,
    pub(crate) keys: Vec<ProbeKey>,
    /// The keys that are being looked for in the lake.
    pub(crate) sought: Range<usize>,
    pub(crate) warnings: Vec<Note>,
}

impl Probe {
    pub(crate) fn load(
        query: &Query,
        options: &SearchOptions,
        kit: &Toolkit,
        tracker: &Tracker,
        wording: Wording,
    ) -> Result<Self> {
        query.keys.iter().try_for_each(|key| check_key(key))?;
        let names: Vec<&String> =
            query.keys.iter().flatten().chain([&query.target]).chain(&options.history.as_of).collect();
        let (
            Read { values: mut given, frame, keys, as_of, typical_time, columns, formats, notes },
            table,
            warnings,
        ) = scan_shaped(
            &query.table,
            (&kit.settings.reading(&query.read), &Formats::new()),
            &names,
            |table| read(table, query, options, kit, tracker),
        )?;
        if keys.is_empty() {
            let problem = message!("is the target, and no other looks like a key; `--key` names one");
            return Err(refuse(query, &wording.text(&problem)));
        }
        let stored = keys.iter().filter(|key| !key.is_collapsed);
        let notes = warnings.iter().map(Note::from).chain(notes);
        let mut probe = Self {
            table,
            columns,
            read: Reading { options: query.read.clone(), columns: formats },
            options: options.join.clone(),
            as_of,
            typical_time,
            target: given.remove(0).1,
            target_rows: 0,
            given,
            ways: stored
                .map(|key| key.names.iter().map(|name| QueryColumn::of(&frame, name)).collect())
                .collect(),
            frame,
            keys: Vec::new(),
            sought: 0..0,
            warnings: notes.map(|note| note.of(query.table.name())).collect(),
        };
        if let Some(column) = probe.as_of.clone() {
            probe.cut_off(&column, (!options.exact).then_some(kit.settings.size)).map_err(|problem| {
                Error::Column {
                    table: query.table.name().to_owned(),
                    column,
                    problem: wording.text(&problem),
                }
            })?;
        }
        probe.target_rows =
            (0..probe.target.len()).filter(|&row| !probe.target.is_missing(row)).count() as u64;
        if probe.target_rows == 0 {
            return Err(refuse(query, "has no values"));
        }
        let times =
            keys.iter().flat_map(|key| &key.names).flat_map(|name| &probe.frame.column(name).values.times);
        options.join.check(times.map(|times| times.spelled).min(), wording)?;
        for key in keys.iter().filter(|key| !key.names.is_empty()) {
            probe.add_key(key, &kit.sketcher)?;
        }
        probe.sought = 0..probe.keys.len();
        Ok(probe)
    }

    /// Adds a key at each grain at which it could join.
    fn add_key(&mut self, key: &KeyColumns, sketcher: &Sketcher) -> Result<()> {
        let grains = self.at_each_grain(key, &self.options, sketcher)?;
        if key.names.len() > 1 && grains.iter().any(|key| key.orders.len() == 1) {
            let key = key.names.join(",");
            self.warnings.push(NoticeKind::Keys.note(format!(
                "the key {key:?} is too large to try in every order, so only the given one is"
            )));
        }
        self.keys.extend(grains);
        Ok(())
    }

    pub(super) fn at_each_grain(
        &self,
        key: &KeyColumns,
        options: &JoinOptions,
        sketcher: &Sketcher,
    ) -> Result<Vec<ProbeKey>> {
        let distinct = Distinct::new(&self.frame, &key.names);
        let clock = distinct.time.as_ref().and_then(|(_, times)| times.clock);
        let at_grain = |grouped| ProbeKey::new((key, clock), grouped, &self.target, options, sketcher);
        group(distinct, options, sketcher)?.into_par_iter().map(at_grain).collect()
    }

    pub(crate) fn way_without_columns(&self) -> Option<usize> {
        self.ways.iter().position(Vec::is_empty)
    }

    pub(crate) fn sought(&self) -> &[ProbeKey] {
        &self.keys[self.sought.clone()]
    }

    /// Each list of columns that is joined on, at its first grain.
    pub(crate) fn finest_keys(&self) -> impl Iterator<Item = &ProbeKey> {
        self.sought().chunk_by(|a, b| a.names == b.names).map(|grains| &grains[0])
    }

    fn orders(&self) -> impl Iterator<Item = &SortedKeys> {
        self.sought().iter().flat_map(|key| &key.orders)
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
            self.sought().iter().flat_map(|key| &key.time).flat_map(|time| &time.serves).copied().collect();
        // The history of a whole table is found by its times.
        let cutoff = self
            .way_without_columns()
            .and(self.as_of.clone())
            .map(|name| NamedKey { names: vec![name], time: Some(0) });
        let named = self.sought().iter().map(ProbeKey::named).chain(cutoff).collect();
        WantedKeys { named, grains, hashes, exact }
    }

    /// Whether a sketch with this threshold and number of key parts has dropped so many keys that
    /// its table could share a few percent of the query's without a match showing.
    pub(crate) fn could_miss(&self, arity: usize, threshold: u64) -> bool {
        let tested = |key: &ProbeKey| key.orders[0].count_upto(threshold);
        threshold != u64::MAX && self.finest_keys().any(|key| key.names.len() == arity && tested(key) < 100)
    }
}
