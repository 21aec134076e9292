//! Reads the two tables of an estimate, and joins their sketches.

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};
use mi_core::{Column, Component, Kind};
use mi_sketch::{AutoAggregator, CandidateSketch, Count, Joined, Max, Sketcher};

use crate::EstimateOptions;
use crate::engine::Tracker;
use crate::options::Settings;
use crate::options::check_key;
use crate::reading::Declared;
use crate::reading::{compose, find_all, hash_parts, kind_of, named};
use crate::search::ROW_COUNT;
use crate::sketching::Wanted;
use crate::{Engine, Error, LakeOptions, Query, Result, Source};
use mi_tables::Table;

impl Engine {
    pub(super) fn join(
        &self,
        query: &Query,
        candidate: &Source,
        feature: &str,
        options: &EstimateOptions,
        settings: &Settings,
    ) -> Result<Join> {
        let (key, candidate_key) = one_key_each(query, &options.lake)?;
        let aggregator = self.registry().aggregator(&options.agg, &options.agg_options)?;
        let mut sketcher = settings.sketcher_with(self.registry(), &options.sampler)?;
        if options.exact {
            sketcher = settings.sketcher(self.registry())?.unbounded();
        }
        let tracker = self.tracker();
        let reader = Reader { sketcher: &sketcher, tracker: &tracker };
        let declared = Declared::new([&query.read, &options.lake.read]);
        let may_count = feature == ROW_COUNT;

        let ((target, hashes, query_parts), left_warnings) = query.table.scan(&query.read, |table| {
            let (columns, kind) = select(table, &query.table, key, &query.target)?;
            let (mut builder, mut seen) = (sketcher.target(kind), HashSet::default());
            declared.see_table(&query.read, table);
            let mut parts = Parts::new(key.len());
            reader.each_batch(table, &columns, |hashes, of_parts, values| {
                // A count has a value also for keys of which the candidate cannot give the parts.
                if may_count {
                    parts.add(&hashes, of_parts, |_| true);
                }
                seen.extend(hashes.iter().filter(|_| options.exact));
                Ok(builder.push_hashed(&hashes, &values)?)
            })?;
            Ok::<_, Error>((builder.finish()?, seen, parts))
        })?;
        let wanted = options.exact.then(|| Wanted { arities: vec![key.len()], hashes });
        let ((sketch, parts), right_warnings) = candidate.scan(&options.lake.read, |table| {
            declared.see_table(&options.lake.read, table);
            if may_count && counts_rows(table, &options.agg)? {
                return Ok((reader.count_rows(table, candidate_key, target.key_hashes())?, None));
            }
            let (columns, kind) = select(table, candidate, candidate_key, feature)?;
            let mut builder = sketcher.candidate().feature(feature, kind, aggregator.clone())?;
            let mut parts = Parts::new(key.len());
            let sampled = LazyCell::new(|| target.key_hashes().iter().copied().collect::<HashSet<u64>>());
            reader.each_batch(table, &columns, |mut hashes, of_parts, values| {
                parts.add(&hashes, of_parts, |key| sampled.contains(key));
                wanted.as_ref().inspect(|wanted| wanted.filter(&mut hashes));
                Ok(builder.push_hashed(&hashes, &[values])?)
            })?;
            Ok::<_, Error>((builder.finish()?, Some(parts)))
        })?;
        let parts = parts.unwrap_or(query_parts);
        let warnings = [
            named(query.table.name(), left_warnings),
            named(candidate.name(), right_warnings),
            declared.warnings(),
        ];
        let joined = target.join(&sketch, feature)?;
        Ok(Join { parts: parts.of(joined.key_hashes()), joined, warnings: warnings.concat() })
    }
}

pub(super) struct Join {
    pub(super) joined: Joined,
    /// For each part of a composite key, its hash in each joined row.
    pub(super) parts: Vec<Vec<u64>>,
    pub(super) warnings: Vec<String>,
}

/// The hashes of the parts of some composite keys, which sketches do not keep.
struct Parts {
    /// Each key's place in `hashes`.
    places: HashMap<u64, usize>,
    hashes: Vec<Vec<u64>>,
}

impl Parts {
    fn new(arity: usize) -> Self {
        Self { places: HashMap::default(), hashes: vec![Vec::new(); if arity > 1 { arity } else { 0 }] }
    }

    /// Takes in those of a batch's keys that are `wanted` and new.
    fn add(&mut self, keys: &[u64], parts: &[Vec<u64>], wanted: impl Fn(&u64) -> bool) {
        if self.hashes.is_empty() {
            return;
        }
        for (row, &key) in keys.iter().enumerate().filter(|(_, key)| wanted(key)) {
            let place = self.places.len();
            if *self.places.entry(key).or_insert(place) == place {
                self.hashes.iter_mut().zip(parts).for_each(|(kept, part)| kept.push(part[row]));
            }
        }
    }

    /// `keys` must be among those that were taken in.
    fn of(&self, keys: &[u64]) -> Vec<Vec<u64>> {
        self.hashes.iter().map(|part| keys.iter().map(|key| part[self.places[key]]).collect()).collect()
    }
}

fn one_key_each<'a>(query: &'a Query, options: &'a LakeOptions) -> Result<(&'a [String], &'a [String])> {
    query.check()?;
    let (key, candidate_key) = match (query.keys.as_slice(), options.keys.as_slice()) {
        ([key], []) => (key, key),
        ([key], [candidate_key]) => (key, candidate_key),
        _ => return Err(Error::Usage("an estimate takes one key for each table".to_owned())),
    };
    check_key(candidate_key)?;
    if key.len() != candidate_key.len() {
        let (left, right) = (key.join(","), candidate_key.join(","));
        return Err(Error::Usage(format!(
            "the keys {left:?} and {right:?} must have the same number of columns"
        )));
    }
    Ok((key, candidate_key))
}

/// Whether the feature `*` means the number of rows, and not a column of that name.
fn counts_rows(table: &Table, agg: &str) -> Result<bool> {
    if agg == Count::INFO.name {
        return Ok(true);
    }
    let is_column = table.columns().iter().any(|column| column.name == ROW_COUNT);
    if is_column || agg == AutoAggregator::INFO.name {
        return Ok(!is_column);
    }
    Err(Error::Usage(format!("the feature \"*\" counts a key's rows, so it takes --agg count, not {agg:?}")))
}

/// Selects a key and a value column. Returns their positions, the value's last, and its kind.
fn select(table: &mut Table, source: &Source, key: &[String], value: &str) -> Result<(Vec<usize>, Kind)> {
    let mut columns = find_all(table, key)?;
    let value = table.find(value)?;
    columns.push(value);
    table.select(&columns);
    Ok((columns, kind_of(table, source, value)?))
}

struct Reader<'a> {
    sketcher: &'a Sketcher,
    tracker: &'a Tracker,
}

impl Reader<'_> {
    /// A sketch of the number of rows that the table has for each of `keys`. It is empty if all are 0.
    fn count_rows(&self, table: &mut Table, key: &[String], keys: &[u64]) -> Result<CandidateSketch> {
        let columns = find_all(table, key)?;
        table.select(&columns);
        let mut counts: HashMap<u64, u64> = keys.iter().map(|&key| (key, 0)).collect();
        while let Some(batch) = table.next_batch()? {
            let parts = hash_parts(&batch, &columns, self.sketcher)?;
            for hash in compose(&parts, 0..key.len(), self.sketcher)? {
                counts.entry(hash).and_modify(|count| *count += 1);
            }
            self.tracker.rows_read(batch.len())?;
        }
        let mut builder =
            self.sketcher.clone().unbounded().candidate().feature(ROW_COUNT, Kind::Numbers, Max)?;
        if counts.values().any(|&count| count > 0) {
            builder.push_hashed(keys, &[Column::numbers(keys.iter().map(|key| counts[key]))])?;
        }
        Ok(builder.finish()?)
    }

    /// Gives `push` the hashes of each batch's keys, those of their parts, and its values. `columns` is
    /// as [`select`] returns it.
    fn each_batch(
        &self,
        table: &mut Table,
        columns: &[usize],
        mut push: impl FnMut(Vec<u64>, &[Vec<u64>], Column<'static>) -> Result<()>,
    ) -> Result<()> {
        let (key, value) = (&columns[..columns.len() - 1], columns[columns.len() - 1]);
        while let Some(batch) = table.next_batch()? {
            let parts = hash_parts(&batch, key, self.sketcher)?;
            push(compose(&parts, 0..key.len(), self.sketcher)?, &parts, batch.values(value)?)?;
            self.tracker.rows_read(batch.len())?;
        }
        Ok(())
    }
}
