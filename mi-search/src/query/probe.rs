//! The query, held in memory so that every one of its rows can be probed against a sketch.

use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashSet, HashSetExt};
use mi_core::Column;
use mi_sketch::Sketcher;
use mi_tables::{Formats, Source, Stored, message};
use rayon::prelude::*;

use super::by_grain::group;
use super::column::QueryColumn;
use super::key::{KeyColumns, ProbeKey};
use super::question::Query;
use super::read::{Read, read, refuse};
use super::route::Route;
use super::sorted_keys::SortedKeys;
use crate::engine::Tracker;
use crate::lists::add_new;
use crate::notice::{Note, NoticeKind};
use crate::options::check_key;
use crate::plan::Reading;
use crate::reading::{Frame, scan_shaped};
use crate::sketching::{NamedKey, Toolkit, WantedKeys};
use crate::wording::Wording;
use crate::{Error, JoinOptions, LinkOptions, Result, SearchOptions};

/// A query's target and keys.
pub(crate) struct Probe {
    /// The query's table, in the shape that was read.
    pub(crate) table: Source,
    /// The names of all its columns, and how those of its keys were read.
    pub(crate) columns: Vec<String>,
    pub(crate) read: Reading,
    pub(crate) frame: Frame,
    /// That of its own keys, which has the same frame.
    pub(crate) route: Arc<Route>,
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
    /// The same, with a time in several columns as one.
    finest: Vec<Vec<String>>,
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
            ways: keys
                .iter()
                .map(|forms| forms[0].iter().map(|name| QueryColumn::of(&frame, name)).collect())
                .collect(),
            finest: keys.iter().map(|forms| forms[forms.len() - 1].clone()).collect(),
            route: Arc::new(Route::from_query(&frame)),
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
        probe.route = Arc::new(Route::from_query(&probe.frame));
        let times = keys.iter().flatten().flatten().flat_map(|name| &probe.frame.column(name).values.times);
        options.join.check(times.map(|times| times.spelled).min(), wording)?;
        if options.links.near.is_some() && (0..keys.len()).all(|way| probe.point(way).is_none()) {
            return Err(wording.usage(message!(
                "`--near` needs a key that begins with a latitude and a longitude, such as `--key lat,lon`"
            )));
        }
        let mut all = Vec::new();
        for (way, forms) in keys.into_iter().enumerate() {
            let own = |(form, names)| KeyColumns {
                is_collapsed: form > 0,
                ..KeyColumns::new(way, names, &probe.route)
            };
            all.extend(forms.into_iter().enumerate().map(own));
            all.extend(
                probe
                    .parts(way, &options.links)
                    .into_iter()
                    .map(|names| KeyColumns::new(way, names, &probe.route)),
            );
        }
        all.retain(|key| !key.names.is_empty());
        probe.seek(all, &kit.sketcher)?;
        Ok(probe)
    }

    /// The columns of a way to join, with a time in several as one.
    pub(crate) fn finest_columns(&self, way: usize) -> &[String] {
        &self.finest[way]
    }

    /// Its first two, if they hold numbers that are no times.
    pub(crate) fn point(&self, way: usize) -> Option<&[String]> {
        let is_number = |name: &String| {
            let values = &self.frame.column(name).values;
            matches!(values.stored, Stored::Decimal | Stored::Integer) && values.times.is_none()
        };
        self.finest[way].get(..2).filter(|two| two.iter().all(is_number))
    }

    /// The parts of a way's key that links may start from: its point, each other column, and all but its time.
    fn parts(&self, way: usize, links: &LinkOptions) -> Vec<Vec<String>> {
        let (all, point) =
            (&self.finest[way], self.point(way).filter(|_| links.near.is_some()).unwrap_or_default());
        let mut parts = vec![all.clone(), point.to_vec()];
        if links.hops > 1 {
            let timeless = all.iter().filter(|name| self.frame.column(name).values.times.is_none());
            add_new(&mut parts, &Vec::from_iter(all[point.len()..].iter().map(|name| vec![name.clone()])));
            add_new(&mut parts, &[timeless.cloned().collect()]);
        }
        parts.retain(|part| part != all);
        parts
    }

    /// Adds each of these keys at each grain at which it could join, as those to look for from now on.
    pub(crate) fn seek(&mut self, keys: Vec<KeyColumns>, sketcher: &Sketcher) -> Result<()> {
        let (first, mut family) = (self.keys.len(), 0);
        for key in keys {
            family = if key.is_collapsed { family } else { self.keys.len() };
            let mut grains = match self.at_each_grain(&key, &self.options, sketcher) {
                // The rows that a link leads to may all lack a target.
                Err(Error::Core(mi_core::Error::NoEstimate(_))) if !key.route.joins.is_empty() => continue,
                other => other?,
            };
            if key.names.len() > 1 && grains.iter().any(|key| key.orders.len() == 1) {
                let key = key.names.join(",");
                self.warnings.push(NoticeKind::Keys.note(format!(
                    "the key {key:?} is too large to try in every order, so only the given one is"
                )));
            }
            grains.retain(|key| !self.keys.iter().any(|known| key.leads_back_to(known)));
            grains.iter_mut().for_each(|key| key.family = family);
            self.keys.extend(grains);
        }
        self.sought = first..self.keys.len();
        Ok(())
    }

    pub(super) fn at_each_grain(
        &self,
        key: &KeyColumns,
        options: &JoinOptions,
        sketcher: &Sketcher,
    ) -> Result<Vec<ProbeKey>> {
        let target = key.route.over.as_ref().map_or(&self.target, |over| &over.target);
        let at_grain = |grouped| ProbeKey::new(key, grouped, target, options, sketcher);
        group(key.route.keyed_frame(), &key.names, options, sketcher)?.into_par_iter().map(at_grain).collect()
    }

    /// The way that takes the history of whole tables, while the query's own keys are looked for.
    pub(crate) fn way_without_columns(&self) -> Option<usize> {
        self.ways.iter().position(Vec::is_empty).filter(|_| self.sought.start == 0)
    }

    pub(crate) fn sought(&self) -> &[ProbeKey] {
        &self.keys[self.sought.clone()]
    }

    /// Each list of columns that is joined on, at its first grain.
    pub(crate) fn finest_keys(&self) -> impl Iterator<Item = &ProbeKey> {
        self.sought().chunk_by(|a, b| (a.family, &a.names) == (b.family, &b.names)).map(|grains| &grains[0])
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

    pub(crate) fn wanted(&self, search: &SearchOptions) -> WantedKeys {
        let mut hashes = HashSet::with_capacity(self.orders().map(|order| order.hashes.len()).sum());
        hashes.extend(self.orders().flat_map(|order| &order.hashes));
        let grains =
            self.sought().iter().flat_map(|key| &key.time).flat_map(|time| &time.serves).copied().collect();
        // The history of a whole table is found by its times.
        let cutoff = self
            .way_without_columns()
            .and(self.as_of.clone())
            .map(|name| NamedKey { names: vec![name], time: Some(0) });
        let mut named = Vec::from_iter(self.sought().iter().map(ProbeKey::named).chain(cutoff));
        add_new(&mut named, &Vec::from_iter(self.sought().iter().flat_map(ProbeKey::translated_names)));
        WantedKeys { named, grains, hashes, exact: search.exact, lends: search.links.hops > 1 }
    }

    /// Whether a sketch with this threshold and number of key parts has dropped so many keys that
    /// its table could share a few percent of the query's without a match showing.
    pub(crate) fn could_miss(&self, arity: usize, threshold: u64) -> bool {
        let tested = |key: &ProbeKey| key.orders[0].count_upto(threshold);
        threshold != u64::MAX && self.finest_keys().any(|key| key.names.len() == arity && tested(key) < 100)
    }
}
