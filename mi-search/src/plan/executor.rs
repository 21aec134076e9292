//! Carries out joins. Each table is read once, and only in the columns that are wanted.

use arrow_array::ArrayRef;
use foldhash::HashMap;
use mi_core::{Column, Groups, MISSING_KEY, Registry};
use mi_sketch::Sketcher;
use mi_tables::{Batch, Formats, Grain, Scan, Source, SourceType, Table, Warning};
use rayon::prelude::*;

use super::large_integers::{Exact, LargeIntegers};
use super::types::{Feature, KeyPair, Reading};
use crate::engine::Tracker;
use crate::notice::{Note, notes_of};
use crate::reading::{BatchKeys, Filter, KeyPart, Side, for_each_batch, kind_of};
use crate::{Error, Result};

/// Distinct keys, numbered from 0, by their hashes.
pub(crate) type KeySet = HashMap<u64, u32>;

/// A feature that is wanted for some keys of the query.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) feature: &'a Feature,
    /// The table that its join names.
    pub(crate) source: &'a Source,
    pub(crate) keys: &'a KeySet,
}

/// What came of a [`Request`].
pub(crate) struct Joined {
    /// One for each key, in the order of their numbers.
    pub(crate) values: Column<'static>,
    /// How the columns of the feature were read.
    pub(crate) formats: Formats,
    source_type: SourceType,
    exact: Exact,
}

impl Joined {
    pub(crate) fn has_fractions(values: &Column<'_>) -> bool {
        values.try_numbers().is_ok_and(|numbers| numbers.iter().any(|number| number.fract().abs() > 0.0))
    }

    /// The values in the type in which they are written.
    pub(crate) fn array(&self, feature: &Feature) -> ArrayRef {
        self.large_integers(feature).unwrap_or_else(|| self.written_type(feature).restore(&self.values))
    }

    /// Whether some whole number loses digits on its way into [the array](Self::array).
    pub(crate) fn is_rounded(&self, feature: &Feature) -> bool {
        let is_long = |&integer: &i128| integer as f64 as i128 != integer;
        self.exact.has_rounded
            || (self.exact.integers.values().any(is_long) && self.large_integers(feature).is_none())
    }

    fn large_integers(&self, feature: &Feature) -> Option<ArrayRef> {
        let numbers = self.values.try_numbers().ok().filter(|_| !self.exact.integers.is_empty())?;
        self.written_type(feature).restore_integers(numbers, |key| self.exact.integers.get(&key).copied())
    }

    fn written_type(&self, feature: &Feature) -> SourceType {
        if feature.fractions { self.source_type.clone().widened() } else { self.source_type.clone() }
    }
}

pub(crate) struct Executor<'a> {
    pub(crate) registry: &'a Registry,
    /// That which hashed the keys.
    pub(crate) sketcher: &'a Sketcher,
    pub(crate) format_1_keys: bool,
    pub(crate) tracker: &'a Tracker,
}

impl Executor<'_> {
    /// What came of each request, and what the readers noticed.
    pub(crate) fn run(&self, requests: &[Request<'_>]) -> Result<(Vec<Joined>, Vec<Note>)> {
        let mut scans: Vec<Vec<usize>> = Vec::new();
        for (at, request) in requests.iter().enumerate() {
            let shares =
                |scan: &&mut Vec<usize>| scan.iter().all(|&other| can_share(request, &requests[other]));
            match scans.iter_mut().find(shares) {
                Some(scan) => scan.push(at),
                None => scans.push(vec![at]),
            }
        }
        let scan = |scan: &Vec<usize>| self.scan(&Vec::from_iter(scan.iter().map(|&at| requests[at])));
        let (mut joined, mut notes) = (Vec::new(), Vec::new());
        for (scan, outcome) in scans.iter().zip(scans.par_iter().map(scan).collect::<Vec<_>>()) {
            let (values, warnings) = outcome?;
            joined.extend(scan.iter().zip(values));
            notes.extend(notes_of(&requests[scan[0]].feature.join().table, &warnings));
        }
        joined.sort_by_key(|&(at, _)| at);
        Ok((joined.into_iter().map(|(_, joined)| joined).collect(), notes))
    }

    /// Serves requests that [can share](can_share) a scan.
    fn scan(&self, requests: &[Request<'_>]) -> Result<(Vec<Joined>, Vec<Warning>)> {
        let (join, readings) =
            (requests[0].feature.join(), requests.iter().flat_map(|it| &it.feature.join().read));
        let mut options = join.read.as_ref().map(|read| read.options.clone()).unwrap_or_default();
        options.format_1_keys = self.format_1_keys;
        let formats: Formats = readings.flat_map(|read| read.columns.clone()).collect();
        let columns: Vec<String> = requests.iter().flat_map(|it| it.feature.columns()).cloned().collect();
        let source = requests[0].source.clone().shaped(join.shape);
        Scan::new(&source, &options).formats(&formats).only(&columns).run(|table| {
            let mut joins: Vec<OpenJoin<'_>> = Vec::new();
            for (at, &request) in requests.iter().enumerate() {
                let found = joins.iter().position(|join| join.serves(request)).unwrap_or(joins.len());
                if found == joins.len() {
                    joins.push(OpenJoin::new(table, request)?);
                }
                joins[found].features.push((at, self.aggregate(table, &source, request.feature)?));
            }
            for_each_batch(table, |batch| {
                let mut keys = BatchKeys::new(batch, self.sketcher);
                joins.iter_mut().try_for_each(|join| join.push(batch, &mut keys))?;
                self.tracker.rows_read(batch.len())
            })?;
            self.sketcher.health()?;
            let (all, mut joined) = (table.formats(), Vec::new());
            for Finished { request: at, values, exact, column } in
                joins.into_iter().map(OpenJoin::finish).collect::<Result<Vec<_>>>()?.into_iter().flatten()
            {
                let format =
                    |name: &String| Ok((name.clone(), all[&table.columns()[table.find(name)?].name].clone()));
                let formats = requests[at].feature.columns().map(format).collect::<Result<_>>()?;
                let source_type = column.map_or(SourceType::COUNT, |column| SourceType::of(table, column));
                joined.push((at, Joined { values, formats, source_type, exact }));
            }
            joined.sort_by_key(|&(at, _)| at);
            Ok(joined.into_iter().map(|(_, joined)| joined).collect())
        })
    }

    /// `None` for the number of rows.
    fn aggregate(&self, table: &Table, source: &Source, feature: &Feature) -> Result<Option<Aggregate>> {
        if feature.counts_rows() {
            return Ok(None);
        }
        let aggregator =
            self.registry.aggregator(&feature.agg, &feature.agg_options.iter().cloned().collect())?;
        let column = table.find(&feature.column)?;
        let kind = kind_of(table, source, column)?;
        let states = aggregator.groups(kind).map_err(|_| Error::Column {
            table: source.name().to_owned(),
            column: feature.column.clone(),
            problem: format!("has come to hold {kind}, which {:?} cannot aggregate", feature.agg),
        })?;
        let keeps_type = aggregator.info().keeps_lone_value;
        let large = LargeIntegers::new(aggregator.info().name, kind, &SourceType::of(table, column))
            .filter(|_| keeps_type);
        Ok(Some(Aggregate { column, states, keeps_type, large }))
    }
}

/// Whether two requests read one table in one way.
fn can_share(one: &Request<'_>, other: &Request<'_>) -> bool {
    let (one, other) = (one.feature.join(), other.feature.join());
    let agree = |one: &Reading, other: &Reading| {
        let differs = |(name, format)| other.columns.get(name).is_some_and(|other| other != format);
        one.options == other.options && !one.columns.iter().any(differs)
    };
    (&one.table, one.shape) == (&other.table, other.shape)
        && one.read.as_ref().zip(other.read.as_ref()).map_or(one.read == other.read, |(a, b)| agree(a, b))
}

struct Aggregate {
    column: usize,
    states: Groups,
    /// A count or a spread of dates is no date.
    keeps_type: bool,
    large: Option<LargeIntegers>,
}

/// What a join gave for the request of some number.
struct Finished {
    request: usize,
    values: Column<'static>,
    exact: Exact,
    /// The column whose type the values have.
    column: Option<usize>,
}

/// One way to join a table that is being read.
struct OpenJoin<'a> {
    request: Request<'a>,
    key: Vec<KeyPart>,
    filter: Filter,
    /// For each wanted key, its group once the table has shown it; and the rows of each group.
    groups: Vec<u32>,
    rows: Vec<u64>,
    /// Each with the number of its request.
    features: Vec<(usize, Option<Aggregate>)>,
}

const NO_GROUP: u32 = u32::MAX;

impl<'a> OpenJoin<'a> {
    fn new(table: &Table, request: Request<'a>) -> Result<Self> {
        let join = request.feature.join();
        let part = |pair: &KeyPair| {
            let column = table.find(&pair.right)?;
            // A lag also moves a time that is matched with what is not known for one.
            let period = pair.matching.period().filter(|_| table.columns()[column].time.is_some());
            Ok(KeyPart { column, grain: period.map_or(Grain::Exact, |(grain, _)| grain), side: Side::Lake })
        };
        let (key, filter) =
            (join.on.iter().map(part).collect::<Result<_>>()?, Filter::new(table, &join.filter)?);
        let (groups, (rows, features)) = (vec![NO_GROUP; request.keys.len()], Default::default());
        Ok(Self { request, key, filter, groups, rows, features })
    }

    fn serves(&self, request: Request<'_>) -> bool {
        let (own, other) = (self.request.feature.join(), request.feature.join());
        (&own.on, &own.filter) == (&other.on, &other.filter) && std::ptr::eq(self.request.keys, request.keys)
    }

    fn push(&mut self, batch: &Batch, keys: &mut BatchKeys<'_>) -> Result<()> {
        let rejected = self.filter.rejected(batch)?;
        if rejected.len() == batch.len() {
            return Ok(());
        }
        let (mut hashes, mut members) = (keys.key(&self.key)?, Vec::new());
        rejected.into_iter().for_each(|row| hashes[row] = MISSING_KEY);
        for (row, &key) in
            (0..).zip(&hashes).filter_map(|(row, hash)| Some((row, self.request.keys.get(hash)?)))
        {
            let group = &mut self.groups[key as usize];
            if *group == NO_GROUP {
                *group = self.rows.len() as u32;
                self.rows.push(0);
            }
            self.rows[*group as usize] += 1;
            members.push((row, *group));
        }
        for aggregate in self.features.iter_mut().flat_map(|(_, aggregate)| aggregate) {
            let values = batch.values(aggregate.column)?;
            aggregate.states.fold(&values, &members)?;
            if let Some(large) = &mut aggregate.large {
                large.fold((batch, aggregate.column), &values, &members)?;
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<Finished>> {
        let (groups, all) =
            (self.groups.iter().map(|&group| group as usize), Vec::from_iter(0..self.rows.len() as u32));
        let finish = |(request, aggregate)| match aggregate {
            None => {
                let values =
                    Column::numbers(groups.clone().map(|group| self.rows.get(group).map_or(0, |&rows| rows)));
                Ok(Finished { request, values, exact: Exact::default(), column: None })
            }
            Some(Aggregate { column, mut states, keeps_type, large }) => {
                let values = states.finish(&all)?.take(groups.clone());
                let (values, exact) = match large {
                    Some(large) => large.finish(&self.groups, values),
                    None => (values, Exact::default()),
                };
                Ok(Finished { request, values, exact, column: keeps_type.then_some(column) })
            }
        };
        self.features.into_iter().map(finish).collect()
    }
}
