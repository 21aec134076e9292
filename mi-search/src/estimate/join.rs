//! Reads the two tables of an estimate, and joins their sketches.
//!
//! Each table is read once, and its grain is known only at its end. So both are sketched at every
//! grain that is still possible.

use foldhash::{HashMap, HashSet};
use mi_core::{AnyAggregator, Column, Component, Kind, MISSING_KEY};
use mi_sketch::{AutoAggregator, CandidateSketch, Count, First, Joined, Last, Max, Sketcher, TargetSketch};
use mi_tables::{Formats, Grain, Table, Warning, message};

use super::keys::{KeyReader, SampledKeys};
use crate::engine::Tracker;
use crate::notice::Note;
use crate::options::{Settings, check_key};
use crate::plan::ROW_COUNT;
use crate::reading::{
    Declared, Side, expanded, find_given, kind_of, scan_shaped, yet_to_be_given, zone_note,
};
use crate::wording::Wording;
use crate::{Engine, Error, EstimateOptions, LakeOptions, Query, Result, Source};

pub(super) struct SampledJoin {
    pub(super) joined: Joined,
    /// The given columns in the joined rows.
    pub(super) given: Vec<Column<'static>>,
    /// For each part of the key, its hash in each joined row and, if it has an order, its position.
    pub(super) parts: Vec<(Vec<u64>, Option<Vec<f64>>)>,
    /// The part that is a time, and the grain if both tables have one.
    pub(super) time: Option<usize>,
    pub(super) grain: Option<Grain>,
    pub(super) warnings: Vec<Note>,
}

/// The query at one grain.
struct Left {
    grain: Grain,
    /// Of the target and then of each given column, all on the same rows.
    sketches: Vec<TargetSketch>,
    /// Kept for a count, which has a value also for keys of which the candidate cannot give the parts.
    parts: SampledKeys,
}

/// The candidate at the grain of the join.
struct Right {
    grain: Option<Grain>,
    time: Option<usize>,
    sketch: CandidateSketch,
    parts: Option<SampledKeys>,
    notes: Vec<Note>,
}

struct Joiner<'a> {
    options: &'a EstimateOptions,
    feature: &'a str,
    aggregator: AnyAggregator,
    sketcher: Sketcher,
    tracker: Tracker,
    declared: Declared,
    wording: Wording,
    /// Whether a time that stands in several columns is read as one. Keys of the same columns join part by
    /// part, unless there are periods to count.
    collapses: bool,
}

impl Engine {
    pub(super) fn join(
        &self,
        query: &Query,
        candidate: &Source,
        feature: &str,
        options: &EstimateOptions,
        settings: &Settings,
    ) -> Result<SampledJoin> {
        let (key, candidate_key) = one_key_each(query, &options.lake)?;
        let aggregator = self.registry().aggregator(&options.agg, &options.agg_options)?;
        let mut sketcher =
            settings.sketcher_with(self.registry(), &options.sampler, &options.sampler_options)?;
        if options.exact {
            sketcher = settings.sketcher(self.registry())?.unbounded();
        }
        let (tracker, declared) = (self.tracker(), Declared::new([&query.read, &options.lake.read]));
        let collapses = key != candidate_key || options.join.lag > 0 || options.join.grain.is_some();
        let joiner = Joiner {
            options,
            feature,
            aggregator,
            sketcher,
            tracker,
            declared,
            wording: self.wording,
            collapses,
        };

        let names: Vec<&String> = key.iter().chain([&query.target]).collect();
        let ((lefts, own), _, left_warnings) =
            scan_shaped(&query.table, (&query.read, &Formats::new()), &names, |table| {
                joiner.left(table, query, key)
            })?;
        let column = Some(feature.to_owned()).filter(|feature| feature != ROW_COUNT);
        let names: Vec<&String> = candidate_key.iter().chain(&column).collect();
        let read = |table: &mut Table| joiner.right(table, candidate, candidate_key, &lefts, &own);
        let ((at, right), _, right_warnings) =
            scan_shaped(candidate, (&options.lake.read, &Formats::new()), &names, read)?;

        let mut joins = lefts[at]
            .sketches
            .iter()
            .map(|sketch| sketch.join(&right.sketch, feature))
            .collect::<Result<Vec<_>, _>>()?;
        let given = joins.drain(1..).map(|joined| joined.target().clone()).collect();
        let joined = joins.remove(0);
        let parts = right.parts.as_ref().unwrap_or(&lefts[at].parts).of(joined.key_hashes());
        let notes = |table: &Source, warnings: Vec<Warning>, more: Vec<Note>| {
            warnings.iter().map(Note::from).chain(more).map(|note| note.of(table.name())).collect()
        };
        let warnings = [
            notes(&query.table, left_warnings, Vec::from_iter(own.mixed)),
            notes(candidate, right_warnings, right.notes),
            joiner.declared.warnings(),
        ];
        Ok(SampledJoin {
            joined,
            given,
            parts,
            time: right.time,
            grain: right.grain,
            warnings: warnings.concat(),
        })
    }
}

impl Joiner<'_> {
    /// The query at each grain at which it could join, and what has read its keys.
    fn left(&self, table: &mut Table, query: &Query, key: &[String]) -> Result<(Vec<Left>, KeyReader<'_>)> {
        let join = &self.options.join;
        let (mut keys, target) = (
            KeyReader::new(table, key, &join.filter, &self.sketcher, self.collapses)?,
            table.find(&query.target)?,
        );
        join.check(keys.time.map(|(_, spelled)| spelled), self.wording)?;
        let used = [expanded(table.columns(), &keys.columns()), vec![target]].concat();
        let columns = [vec![target], find_given(table, &join.given, &used)?].concat();
        table.select(&[used, columns.clone(), yet_to_be_given(table, &join.given)].concat());
        self.declared.see_table(&query.read, table);
        let kinds =
            columns.iter().map(|&at| kind_of(table, &query.table, at)).collect::<Result<Vec<Kind>>>()?;
        let is_possible = |&grain: &Grain| match keys.time {
            Some((_, spelled)) if grain != Grain::Exact => {
                spelled.and_coarser().any(|own| own == grain)
                    && join.grain.is_none_or(|forced| forced == grain)
            }
            _ => grain == Grain::Exact && join.lag == 0 && join.grain.is_none_or(|forced| forced == grain),
        };
        let grains: Vec<Grain> = Grain::ALL.iter().copied().filter(is_possible).collect();
        let start = |_| {
            (kinds.iter().map(|&kind| self.sketcher.target(kind)).collect::<Vec<_>>(), SampledKeys::default())
        };
        let mut open: Vec<_> = grains.iter().map(start).collect();
        while let Some(batch) = keys.next_batch(table, "where", None)? {
            let values = columns.iter().map(|&at| batch.values(at)).collect::<Result<Vec<_>, _>>()?;
            let is_incomplete =
                |&row: &usize| values.len() > 1 && values.iter().any(|column| column.is_missing(row));
            let incomplete: Vec<usize> = (0..batch.len()).filter(is_incomplete).collect();
            for (mut keys, (builders, parts)) in
                keys.read(&batch, &grains, Side::Query { lag: join.lag })?.into_iter().zip(&mut open)
            {
                incomplete.iter().for_each(|&row| keys.hashes[row] = MISSING_KEY);
                if self.feature == ROW_COUNT {
                    parts.add(&keys, |_| true);
                }
                builders
                    .iter_mut()
                    .zip(&values)
                    .try_for_each(|(builder, values)| builder.push_hashed(&keys.hashes, values))?;
            }
            self.tracker.rows_read(batch.len())?;
        }
        keys.filter.check(&query.table)?;
        let mut lefts = Vec::new();
        for (grain, (builders, parts)) in grains.into_iter().zip(open) {
            lefts.push(Left {
                grain,
                sketches: builders.into_iter().map(|builder| builder.finish()).collect::<Result<_, _>>()?,
                parts,
            });
        }
        Ok((lefts, keys))
    }

    /// The candidate, and the position of the one of `lefts` that it joins.
    fn right(
        &self,
        table: &mut Table,
        source: &Source,
        key: &[String],
        lefts: &[Left],
        own: &KeyReader<'_>,
    ) -> Result<(usize, Right)> {
        let (options, feature) = (self.options, self.feature);
        self.declared.see_table(&options.lake.read, table);
        let mut keys = KeyReader::new(table, key, &options.right_filter, &self.sketcher, self.collapses)?;
        if own.key.len() != keys.key.len() {
            // Only one side's time was known for one, so this side is read as it was named.
            keys = KeyReader::new(table, key, &options.right_filter, &self.sketcher, false)?;
        }
        if own.key.len() != keys.key.len() {
            let (left, right) = (own.key.len(), key.join(","));
            return Err(Error::Usage(format!(
                "the keys must have the same number of columns, where a year and a month count as one, but the query's has {left} and the other is {right:?}"
            )));
        }
        let counts = feature == ROW_COUNT && counts_rows(table, &options.agg, self.wording)?;
        let column = (!counts).then(|| table.find(feature)).transpose()?;
        table.select(&[keys.columns(), Vec::from_iter(column)].concat());
        let kind = column.map(|column| kind_of(table, source, column)).transpose()?;
        let blended =
            column.filter(|_| ![First::INFO.name, Last::INFO.name].contains(&self.aggregator.info().name));
        let start = |left: &Left| {
            let mut builder = self.sketcher.candidate();
            if let Some(kind) = kind {
                builder = builder.feature(feature, kind, self.aggregator.clone())?;
            }
            let sampled: HashSet<u64> = left.sketches[0].key_hashes().iter().copied().collect();
            Ok((builder, SampledKeys::default(), HashMap::<u64, u64>::default(), sampled))
        };
        let grains: Vec<Grain> = lefts.iter().map(|left| left.grain).collect();
        let mut open = lefts.iter().map(start).collect::<Result<Vec<_>>>()?;
        while let Some(batch) = keys.next_batch(table, "right-where", blended)? {
            let values = Vec::from_iter(column.map(|at| batch.values(at)).transpose()?);
            for (mut keys, (builder, parts, rows, sampled)) in
                keys.read(&batch, &grains, Side::Lake)?.into_iter().zip(&mut open)
            {
                if counts {
                    keys.hashes
                        .iter()
                        .filter(|hash| sampled.contains(hash))
                        .for_each(|&hash| *rows.entry(hash).or_default() += 1);
                    continue;
                }
                parts.add(&keys, |key| sampled.contains(key));
                // For a full join the sample is every key of the query, and no other needs a state.
                keys.hashes
                    .iter_mut()
                    .filter(|hash| options.exact && !sampled.contains(hash))
                    .for_each(|hash| *hash = MISSING_KEY);
                builder.push_hashed(&keys.hashes, &values)?;
            }
            self.tracker.rows_read(batch.len())?;
        }
        keys.filter.check(source)?;
        let grain =
            own.own_grain().zip(keys.own_grain()).map(|(own, other)| options.join.grain_between(own, other));
        let zones = (|| zone_note(own.clock_time()?, keys.clock_time()?, grain?))();
        // Without a time on both sides the keys are matched as stored, or by the periods that a lag needs.
        let at = grains.iter().position(|&possible| Some(possible) == grain).unwrap_or(0);
        let (builder, parts, rows, _) = open.swap_remove(at);
        let sketch = if counts {
            self.row_counts(lefts[at].sketches[0].key_hashes(), &rows)?
        } else {
            builder.finish()?
        };
        Ok((
            at,
            Right {
                grain,
                time: keys.time.map(|(part, _)| part),
                sketch,
                parts: (!counts).then_some(parts),
                notes: keys.mixed.into_iter().chain(zones).collect(),
            },
        ))
    }

    /// A sketch of the number of `rows` that each of `keys` has. It is empty if all are 0.
    fn row_counts(&self, keys: &[u64], rows: &HashMap<u64, u64>) -> Result<CandidateSketch> {
        let mut builder =
            self.sketcher.clone().unbounded().candidate().feature(ROW_COUNT, Kind::Numbers, Max)?;
        if !rows.is_empty() {
            builder.push_hashed(
                keys,
                &[Column::numbers(keys.iter().map(|key| rows.get(key).copied().unwrap_or(0)))],
            )?;
        }
        Ok(builder.finish()?)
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
    Ok((key, candidate_key))
}

/// Whether the feature `*` means the number of rows, and not a column of that name.
fn counts_rows(table: &Table, agg: &str, wording: Wording) -> Result<bool> {
    if agg == Count::INFO.name {
        return Ok(true);
    }
    let is_column = table.columns().iter().any(|column| column.name == ROW_COUNT);
    if is_column || agg == AutoAggregator::INFO.name {
        return Ok(!is_column);
    }
    Err(wording.usage(message!(
        "the feature \"*\" counts a key's rows, so it takes `--agg count`, not {}",
        format!("{agg:?}")
    )))
}
