//! Reads the two tables of an estimate, and joins their sketches.
//!
//! Each table is read once, and its grain is known only at its end. So both are sketched at every
//! grain that is still possible.

use foldhash::{HashMap, HashSet};
use mi_core::{AnyAggregator, Column, Component, Kind, MISSING_KEY};
use mi_sketch::{AutoAggregator, CandidateSketch, Count, Joined, Max, Sketcher, TargetSketch};
use mi_tables::{Formats, Grain, Table, Warning, message};

use super::keys::{KeyReader, SampledKeys};
use crate::engine::Tracker;
use crate::notice::Note;
use crate::options::{Settings, check_key};
use crate::plan::ROW_COUNT;
use crate::reading::{Declared, find_given, kind_of, scan_shaped, yet_to_be_given};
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
    mixed: Option<Note>,
}

struct Joiner<'a> {
    options: &'a EstimateOptions,
    feature: &'a str,
    aggregator: AnyAggregator,
    sketcher: Sketcher,
    tracker: Tracker,
    declared: Declared,
    wording: Wording,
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
        let joiner =
            Joiner { options, feature, aggregator, sketcher, tracker, declared, wording: self.wording };

        let names: Vec<&String> = key.iter().chain([&query.target]).collect();
        let ((lefts, own, mixed), _, left_warnings) =
            scan_shaped(&query.table, (&query.read, &Formats::new()), &names, |table| {
                joiner.left(table, query, key)
            })?;
        let column = Some(feature.to_owned()).filter(|feature| feature != ROW_COUNT);
        let names: Vec<&String> = candidate_key.iter().chain(&column).collect();
        let read = |table: &mut Table| joiner.right(table, candidate, candidate_key, &lefts, own);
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
        let notes = |table: &Source, warnings: Vec<Warning>, mixed: Option<Note>| {
            warnings.iter().map(Note::from).chain(mixed).map(|note| note.of(table.name())).collect()
        };
        let warnings = [
            notes(&query.table, left_warnings, mixed),
            notes(candidate, right_warnings, right.mixed),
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
    /// The query at each grain at which it could join, its own grain, and a warning.
    fn left(
        &self,
        table: &mut Table,
        query: &Query,
        key: &[String],
    ) -> Result<(Vec<Left>, Option<Grain>, Option<Note>)> {
        let join = &self.options.join;
        let (mut keys, target) =
            (KeyReader::new(table, key, &join.filter, &self.sketcher)?, table.find(&query.target)?);
        join.check(keys.time.map(|(_, spelled)| spelled), self.wording)?;
        let used = [keys.columns(), vec![target]].concat();
        let columns = [vec![target], find_given(table, &join.given, &used)?].concat();
        table.select(&[used, columns.clone(), yet_to_be_given(table, &join.given)].concat());
        self.declared.see_table(&query.read, table);
        let kinds =
            columns.iter().map(|&at| kind_of(table, &query.table, at)).collect::<Result<Vec<Kind>>>()?;
        let is_possible = |&grain: &Grain| match keys.time {
            Some((_, spelled)) if grain != Grain::Exact => {
                grain >= spelled && join.grain.is_none_or(|forced| forced == grain)
            }
            _ => grain == Grain::Exact && join.lag == 0 && join.grain.is_none_or(|forced| forced == grain),
        };
        let grains: Vec<Grain> = Grain::ALL.iter().copied().filter(is_possible).collect();
        let start = |_| {
            (kinds.iter().map(|&kind| self.sketcher.target(kind)).collect::<Vec<_>>(), SampledKeys::default())
        };
        let mut open: Vec<_> = grains.iter().map(start).collect();
        while let Some(batch) = keys.next_batch(table, "where")? {
            let values = columns.iter().map(|&at| batch.values(at)).collect::<Result<Vec<_>, _>>()?;
            let is_incomplete =
                |&row: &usize| values.len() > 1 && values.iter().any(|column| column.is_missing(row));
            let incomplete: Vec<usize> = (0..batch.len()).filter(is_incomplete).collect();
            for (mut keys, (builders, parts)) in
                keys.read(&batch, &grains, join.lag)?.into_iter().zip(&mut open)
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
        Ok((lefts, keys.own_grain(), keys.mixed))
    }

    /// The candidate, and the position of the one of `lefts` that it joins.
    fn right(
        &self,
        table: &mut Table,
        source: &Source,
        key: &[String],
        lefts: &[Left],
        own: Option<Grain>,
    ) -> Result<(usize, Right)> {
        let (options, feature) = (self.options, self.feature);
        self.declared.see_table(&options.lake.read, table);
        let mut keys = KeyReader::new(table, key, &options.right_filter, &self.sketcher)?;
        let counts = feature == ROW_COUNT && counts_rows(table, &options.agg, self.wording)?;
        let column = (!counts).then(|| table.find(feature)).transpose()?;
        table.select(&[keys.columns(), Vec::from_iter(column)].concat());
        let kind = column.map(|column| kind_of(table, source, column)).transpose()?;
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
        while let Some(batch) = keys.next_batch(table, "right-where")? {
            let values = Vec::from_iter(column.map(|at| batch.values(at)).transpose()?);
            for (mut keys, (builder, parts, rows, sampled)) in
                keys.read(&batch, &grains, 0)?.into_iter().zip(&mut open)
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
        let grain = own.zip(keys.own_grain()).map(|(own, other)| options.join.grain_between(own, other));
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
                mixed: keys.mixed,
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
    if key.len() != candidate_key.len() {
        let (left, right) = (key.join(","), candidate_key.join(","));
        return Err(Error::Usage(format!(
            "the keys {left:?} and {right:?} must have the same number of columns"
        )));
    }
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
