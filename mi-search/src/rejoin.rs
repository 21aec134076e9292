//! Joins the hits of an earlier search onto other rows, which need no target and may share no key.
//!
//! Nothing is inferred from those rows: a single one joins at the grain of the search, and its dates
//! are read as the query's were.

use std::collections::BTreeMap;

use mi_core::{Column, Component, KeyRules, MISSING_KEY};
use mi_sketch::{CandidateSketch, Count, Sketcher};
use mi_tables::{Grain, ReadOptions, Readings, Shape, Source, Table, Time};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::full_join::FullJoin;
use crate::ranking::ROW_COUNT;
use crate::reading::{Filter, TimedKeys, find_all, hash_column, kind_of, time_part};
use crate::sketching::Toolkit;
use crate::{Engine, Error, Lake, Result, SearchOptions};

/// The fields of a [`Hit`](crate::Hit) that say how it joins, under their names in its JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KnownHit {
    table: String,
    query_key: Vec<String>,
    key: Vec<String>,
    column: String,
    agg: String,
    grain: Option<Grain>,
    shape: Shape,
    #[serde(rename = "where")]
    filter: Option<BTreeMap<String, String>>,
}

/// Hits, and how the keys of their query were read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rejoin {
    hits: Vec<KnownHit>,
    readings: BTreeMap<String, Readings>,
}

/// Each key column by its name, in a table of its own, so that how one is read does not depend on the others.
pub type KeyColumns = BTreeMap<String, Source>;

/// One key column, for every row.
struct Part {
    hashes: Vec<u64>,
    /// If it is a time, the finest grain that its spelling allows.
    spelled: Option<Grain>,
    times: Vec<Option<Time>>,
}

impl Rejoin {
    /// `keys` are those of the query for which `hits` were found.
    pub fn new(hits: Vec<KnownHit>, keys: &KeyColumns, read: &ReadOptions) -> Result<Self> {
        let readings = |(name, source): (&String, &Source)| {
            let (readings, _) = source.scan(read, |table| {
                let column = table.find(name)?;
                // Later rows may overturn how the first were read.
                while let Some(batch) = table.next_batch()? {
                    batch.keys(column, KeyRules::Loose)?;
                }
                Ok::<_, Error>(table.readings())
            })?;
            Ok((name.clone(), readings))
        };
        Ok(Self { hits, readings: keys.iter().map(readings).collect::<Result<_>>()? })
    }

    /// For each hit, its value for each row of `keys`. The options are those of the search.
    pub fn run(
        &self,
        engine: &Engine,
        keys: &KeyColumns,
        read: &ReadOptions,
        lake: &Lake,
        options: &SearchOptions,
    ) -> Result<Vec<Column<'static>>> {
        let ((kit, _), tracker) = (lake.toolkits(&options.lake, engine.registry())?, engine.tracker());
        let (lake, read) = (lake.replayable()?, kit.settings.reading(read));
        engine.install(|| {
            let mut parts = BTreeMap::new();
            for (name, source) in keys {
                let (source, part) =
                    (source.replayable()?, |table: &mut Table| Part::read(table, name, &kit.sketcher));
                // Keys of another type than the query's, such as floats for integers, are read for themselves.
                let found = mi_tables::Scan::new(&source, &read)
                    .readings(self.readings.get(name))
                    .run(part)
                    .or_else(|_| mi_tables::Scan::new(&source, &read).run(part));
                parts.extend([found?.0]);
            }
            let sources = self.sources(&lake, &options.lake.read)?;
            let join = |hit: &KnownHit| {
                let hashes = hit.row_hashes(&parts, options.join.lag, &kit.sketcher)?;
                let (source, read) = sources.get(&hit.table).ok_or_else(|| Error::Stale {
                    table: hit.table.clone(),
                    problem: "the lake does not have it any more".to_owned(),
                })?;
                let (source, wanted) = (source.clone().shaped(hit.shape), hashes.iter().copied().collect());
                let (sketches, _) = source.scan(&kit.settings.reading(read), |table| {
                    FullJoin::read_all(vec![hit.join(table, &source, &kit)?], table, &wanted, &tracker)
                })?;
                Ok(values(&sketches[0], &hashes))
            };
            self.hits.par_iter().map(join).collect()
        })
    }

    /// The means to read each table that has a hit.
    fn sources(&self, lake: &Lake, read: &ReadOptions) -> Result<BTreeMap<String, (Source, ReadOptions)>> {
        let is_used = |name: &String| self.hits.iter().any(|hit| hit.table == *name);
        let listed = lake.list().0.into_iter().filter(|table| is_used(&table.name));
        let mut sources: BTreeMap<_, _> =
            listed.map(|table| (table.name, (table.source, read.clone()))).collect();
        for record in lake.index().into_iter().flat_map(|index| index.records()) {
            let record = record?;
            if is_used(&record.name) {
                let stale = |problem: mi_tables::Message| Error::Stale {
                    table: record.name.clone(),
                    problem: problem.to_string(),
                };
                let (listed, recipe) = record.reopen().map_err(stale)?;
                sources.insert(listed.name, (listed.source, recipe.read));
            }
        }
        Ok(sources)
    }

    /// The plan as bytes, which are JSON.
    pub fn to_bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).unwrap_or_default()
    }

    /// The plan that [`Rejoin::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        serde_json::from_slice(bytes).map_err(|_| {
            Error::Usage("these columns were chosen by another release; choose them again".to_owned())
        })
    }
}

impl Part {
    /// The column, and its name as hits have it.
    fn read(table: &mut Table, name: &str, sketcher: &Sketcher) -> Result<(String, Self)> {
        let column = table.find(name)?;
        let (name, spelled) = (table.columns()[column].name.clone(), table.columns()[column].time);
        let mut part = Self { hashes: Vec::new(), spelled, times: Vec::new() };
        while let Some(batch) = table.next_batch()? {
            part.hashes.extend(hash_column(&batch, column, sketcher)?);
            if spelled.is_some() {
                part.times.extend(batch.times(column)?);
            }
        }
        Ok((name, part))
    }
}

impl KnownHit {
    /// The grain of the join, if it is by periods.
    fn periods(&self) -> Option<Grain> {
        self.grain.filter(|&grain| grain != Grain::Exact)
    }

    /// The hash of the key that each row is to be joined to.
    fn row_hashes(&self, parts: &BTreeMap<String, Part>, lag: u32, sketcher: &Sketcher) -> Result<Vec<u64>> {
        let refused =
            |problem: &str| Error::Usage(format!("the key {:?} {problem}", self.query_key.join(",")));
        let key: Option<Vec<&Part>> = self.query_key.iter().map(|name| parts.get(name)).collect();
        let key = key.ok_or_else(|| refused("is not among the columns of these rows"))?;
        let time = key.iter().enumerate().filter_map(|(at, part)| Some((part.spelled?, at))).min();
        // A lag also moves a time that is matched with what is not known for one.
        let grain = self.periods().or(time.map(|(spelled, _)| spelled).filter(|_| lag > 0));
        let keys = TimedKeys {
            stored: key.iter().map(|part| part.hashes.clone()).collect(),
            time: time.map(|(_, at)| (at, key[at].times.clone())),
        };
        let hashes = keys.hashes_at(grain.unwrap_or(Grain::Exact), lag, sketcher)?;
        if time.is_none() && self.periods().is_some() && hashes.iter().any(|&hash| hash != MISSING_KEY) {
            return Err(refused("holds no times, and it did when the columns were chosen"));
        }
        Ok(hashes)
    }

    /// The join of its table, with its feature unless it counts rows.
    fn join<'a>(&self, table: &Table, source: &Source, kit: &'a Toolkit) -> Result<FullJoin<'a>> {
        let labels = Vec::from_iter(self.filter.clone().unwrap_or_default());
        let (key, filter) = (find_all(table, &self.key)?, Filter::new(table, &labels)?);
        let time = time_part(table.columns(), &key).map(|(part, _)| part);
        let join = FullJoin::new(key, time, self.grain, filter, &kit.sketcher);
        if (&*self.column, &*self.agg) == (ROW_COUNT, Count::INFO.name) {
            return Ok(join);
        }
        let column = table.find(&self.column)?;
        let kind = kind_of(table, source, column)?;
        let named = kit.aggregators(kind, true).find(|aggregator| aggregator.info().name == self.agg);
        let aggregator = named.ok_or_else(|| Error::Column {
            table: self.table.clone(),
            column: self.column.clone(),
            problem: format!("has come to hold values that {:?} cannot aggregate", self.agg),
        })?;
        join.feature(column, kind, aggregator)
    }
}

/// The sketch's feature for each of these keys or, if it has none, the number of their rows.
fn values(sketch: &CandidateSketch, hashes: &[u64]) -> Column<'static> {
    let find = |hash| sketch.key_hashes().binary_search(hash).ok();
    let count = |hash: &u64| match sketch.key_hashes().binary_search(hash) {
        Ok(at) => sketch.key_rows()[at] as f64,
        Err(_) if *hash == MISSING_KEY => f64::NAN,
        Err(_) => 0.0,
    };
    match sketch.features().first() {
        Some(feature) => feature.values().take(hashes.iter().map(|hash| find(hash).unwrap_or(usize::MAX))),
        None => Column::numbers(hashes.iter().map(count)),
    }
}
