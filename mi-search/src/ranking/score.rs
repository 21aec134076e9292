//! Scores the columns of one sketch on the keys that it shares with the query.

use std::sync::Arc;

use mi_core::{AnyAggregator, Column, Kind};
use mi_estimators::{KeyAdjusted, OnKeys};
use mi_sketch::{CandidateSketch, Feature};
use rayon::prelude::*;

use super::coverage::Coverage;
use super::joins::join_on;
use super::judge::MAX_Q;
use super::overlap::Overlap;
use super::result::{COUNT, Hit, Via};
use crate::error::answer;
use crate::plan::{self, ROW_COUNT};
use crate::query::{Probe, ProbeKey};
use crate::sketching::{Record, Toolkit};
use crate::{Result, SearchOptions};

/// Unless a search is exact, the number of rows is scored on at most this many of the query's keys.
const MOST_COUNTED: usize = 1 << 16;

/// A hit without its `q_value` and `mi`, and the means to compute them.
#[derive(Clone)]
pub(crate) struct Scored {
    pub(crate) hit: Hit,
    pub(crate) record: Arc<Record>,
    /// Which of the record's cuts it comes from.
    pub(crate) cut: usize,
    /// Which of the probe's keys it joins on.
    pub(crate) query_key: usize,
    /// The feature, if it was joined to be scored. Otherwise the hit says all of it.
    pub(super) feature: Option<Arc<plan::Feature>>,
    /// Its `p_value` and `adjusted_mi` while the order of the keys is ignored.
    pub(crate) unordered: (f64, f64),
    /// Until it is, its score is a [ceiling](OnKeys::ceiling).
    pub(super) is_tested: bool,
    /// The lowest that its q-value could be if all columns were tested.
    pub(super) least_q: f64,
    /// The share of the query's rows for which the table has a value, or has rows to count.
    pub(super) filled: f64,
    /// The keys up to this hash were sampled; all if it is `u64::MAX`.
    pub(crate) threshold: u64,
    /// The share of the query's rows that have heavy keys of which the sketch says nothing.
    pub(super) unknown: f64,
    /// The matched keys by number, and their values. Not kept for a hit that cannot be shown.
    pub(crate) matched: Option<(Arc<[u32]>, Column<'static>)>,
    /// The rows that the table has for each of those keys, if a sketch has said.
    pub(super) key_rows: Arc<[u64]>,
}

impl Scored {
    /// A column that was `found` on all the `matched` keys, and that has a value for this share of the rows.
    pub(super) fn new(
        (record, cut): (&Arc<Record>, usize),
        (query_key, key): (usize, &ProbeKey),
        [column, agg]: [&str; 2],
        (found, coverage): (&KeyAdjusted, f64),
        matched: (Arc<[u32]>, Column<'static>),
    ) -> Self {
        let hit = Hit {
            table: record.name.clone(),
            query_key: key.names.clone(),
            key: Vec::new(),
            via: Vec::new(),
            column: column.to_owned(),
            agg: agg.to_owned(),
            score: 0.0,
            adjusted_mi: 0.0,
            coverage,
            p_value: 1.0,
            q_value: 1.0,
            mi: None,
            reason: None,
            estimator: String::new(),
            rows: found.rows,
            keys: found.keys,
            grain: None,
            shape: record.cuts[cut].shape,
            filter: record.cuts[cut].filter.clone(),
            dated_by: None,
            window: None,
            age: false,
            doubtful: false,
            gain: None,
            explained: None,
            filler: false,
            stand_ins: Vec::new(),
            path: record.path(),
            sample: None,
            plan: Default::default(),
        };
        let rows = |(&number, _): (&u32, _)| key.rows_of(number).len() as f64;
        let counts = matched.1.try_numbers().ok().filter(|_| hit.counts_rows()).unwrap_or_default();
        let absent: f64 = matched.0.iter().zip(counts).filter(|(_, count)| **count == 0.0).map(rows).sum();
        let mut scored = Self {
            filled: coverage * (1.0 - absent / found.rows.max(1) as f64),
            hit,
            record: Arc::clone(record),
            cut,
            query_key,
            feature: None,
            unordered: (1.0, 0.0),
            is_tested: true,
            least_q: 0.0,
            threshold: u64::MAX,
            unknown: 0.0,
            matched: Some(matched),
            key_rows: Arc::default(),
        };
        scored.record_figures(found);
        scored
    }

    pub(super) fn record_figures(&mut self, found: &KeyAdjusted) {
        let hit = &mut self.hit;
        (hit.score, hit.adjusted_mi, hit.p_value) =
            (found.steady_mi * hit.coverage, found.steady_mi, found.p_value);
        self.unordered = (found.p_unordered, found.adjusted_mi);
    }

    /// The same without its values, if a search with these options cannot show it.
    pub(super) fn lightened(mut self, options: &SearchOptions) -> Self {
        let is_shown = options.all
            || options.select
            || !self.is_tested
            || self.hit.p_value.min(self.unordered.0) <= MAX_Q;
        self.matched.take_if(|_| !is_shown);
        self
    }
}

pub(super) struct Scorer<'a> {
    pub(super) probe: &'a Probe,
    /// That with which the tables are sketched, and that whose aggregators were asked for.
    pub(super) kit: &'a Toolkit,
    pub(super) asked: &'a Toolkit,
    pub(super) options: &'a SearchOptions,
    /// Whether to score the columns that only number the rows, and the means of IDs.
    pub(super) counters: bool,
}

impl Scorer<'_> {
    pub(super) fn columns(
        &self,
        record: &Arc<Record>,
        cut: usize,
        sketch: &CandidateSketch,
        overlap: Overlap<'_>,
    ) -> Result<Vec<Scored>> {
        let (key, coverage) = (overlap.key, Coverage::new(overlap.key, overlap.order, overlap.threshold));
        let (mut matches, mut aside) = (overlap.matches.clone(), Vec::new());
        if !coverage.aside.is_empty() {
            (aside, matches) = matches.into_iter().partition(|(_, number)| coverage.aside.contains(number));
        }
        let keys: Arc<[u32]> = matches.iter().map(|&(_, number)| number).collect();
        let positions: Vec<usize> = matches.into_iter().map(|(at, _)| at).collect();
        let linked = (!key.route.joins.is_empty()).then(|| {
            let last = join_on(record, &record.cuts[cut], Some(key), (&overlap.columns, overlap.grain), 0);
            let feature = plan::Feature::new([&key.route.joins[..], &[last]].concat(), ROW_COUNT, COUNT);
            (feature.query_key(), Via::all(&feature.path))
        });
        let rows_of_keys: Arc<[u64]> = positions.iter().map(|&at| sketch.key_rows()[at]).collect();
        let share = |rows: f64| rows / self.probe.target_rows as f64;
        // `covered` gives the query's rows that would get a value, from the matched rows that do.
        let score = |names: [&str; 2],
                     (own, on): (&Arc<[u32]>, &OnKeys<'_>),
                     values,
                     covered: &dyn Fn(u64) -> f64| {
            let ceiling = self.options.needs_only_top().then(|| on.ceiling(&values).ok()?).flatten();
            let Ok(found) = answer(ceiling.map_or_else(|| on.score(&values, self.kit.settings.seed), Ok))?
            else {
                return Ok(None);
            };
            let (found, matched) = ((&found, share(covered(found.rows))), (Arc::clone(own), values));
            let mut scored = Scored::new((record, cut), (overlap.number, key), names, found, matched);
            scored.is_tested = ceiling.is_none();
            (scored.hit.key, scored.hit.grain) = (overlap.columns.clone(), overlap.grain);
            (scored.threshold, scored.unknown) = (overlap.threshold, share(coverage.unknown as f64));
            if let Some((query_key, via)) = &linked {
                (scored.hit.query_key, scored.hit.via) = (query_key.clone(), via.clone());
            }
            if !scored.hit.counts_rows() {
                scored.key_rows = Arc::clone(&rows_of_keys);
            }
            Ok(Some(scored.lightened(self.options)))
        };
        let shared = key.scorer.on_keys(&keys);
        // `all` has a value for each key of the sketch.
        let on_shared_keys = |name: [&str; 2], all: &Column<'_>| {
            let aside = aside.iter().filter(|&&(at, _)| !all.is_missing(at));
            let aside = aside.map(|&(_, number)| key.rows_of(number).len() as u64).sum();
            score(name, (&keys, &shared), all.take(positions.iter().copied()), &|rows| {
                coverage.rows(rows, aside)
            })
        };
        let key_rows = sketch.key_rows();
        let repeated = positions.iter().filter(|&&at| key_rows[at] > 1).count();
        let features = self.features(record, sketch, repeated == 0);
        let of_feature =
            |&(feature, agg): &(&Feature, &str)| on_shared_keys([feature.name(), agg], feature.values());
        let mut scored: Vec<Option<Scored>> =
            features.par_iter().with_min_len(4).map(of_feature).collect::<Result<_>>()?;
        // Where some keys have one row, those that are absent have none. A table with many rows for
        // every key, such as hourly readings by date, more likely does not reach them.
        if repeated == positions.len() {
            scored.push(on_shared_keys([ROW_COUNT, COUNT], &Column::numbers(key_rows.iter().copied()))?);
        } else if features.is_empty() || repeated > 0 {
            let (keys, counts) = self.row_counts(&overlap, sketch);
            scored.push(score([ROW_COUNT, COUNT], (&keys, &key.scorer.on_keys(&keys)), counts, &|_| {
                key.keyed_rows() as f64
            })?);
        }
        Ok(scored.into_iter().flatten().collect())
    }

    /// The features to score, each with the aggregator to name. Where every key has a `lone` row, the
    /// aggregators that leave its value as it is are one.
    fn features<'a>(
        &self,
        record: &Record,
        sketch: &'a CandidateSketch,
        lone: bool,
    ) -> Vec<(&'a Feature, &'static str)> {
        let keeps_lone_value = |aggregator: &AnyAggregator| aggregator.info().keeps_lone_value;
        let mut chosen: Vec<(&Feature, &str)> = Vec::new();
        for column in sketch.features().chunk_by(|a, b| a.name() == b.name()) {
            if !self.counters && record.counters.iter().any(|counter| counter == column[0].name()) {
                continue;
            }
            let keeps = |feature: &&Feature| {
                lone && self
                    .kit
                    .aggregator(feature.agg(), feature.values().kind())
                    .is_some_and(keeps_lone_value)
            };
            let (same, others): (Vec<_>, Vec<_>) = column.iter().partition(keeps);
            chosen.extend(same.first().and_then(|&feature| {
                let mut asked = self.asked.aggregators(feature.values().kind(), true);
                Some((feature, asked.find(keeps_lone_value)?.info().name))
            }));
            // What takes labels does no sums.
            let is_id = !self.counters && !others.is_empty() && record.is_id(column[0].name());
            chosen.extend(others.into_iter().filter_map(|feature| {
                let info = self.asked.aggregator(feature.agg(), feature.values().kind())?.info();
                (!is_id || info.kinds.contains(&Kind::Labels)).then_some((feature, info.name))
            }));
        }
        chosen
    }

    /// The query's keys that the sketch would hold if its table had them, and the rows that each
    /// has there, which may be 0.
    fn row_counts(&self, overlap: &Overlap<'_>, sketch: &CandidateSketch) -> (Arc<[u32]>, Column<'static>) {
        let order = overlap.order;
        let last = order.hashes.get(MOST_COUNTED - 1).filter(|_| !self.options.exact);
        let threshold = overlap.threshold.min(*last.unwrap_or(&u64::MAX));
        let aside = Coverage::new(overlap.key, order, threshold).aside;
        let mut held = sketch.key_hashes().iter().zip(sketch.key_rows()).peekable();
        let (mut keys, mut counts) = (Vec::new(), Vec::new());
        for (hash, key) in order.hashes.iter().zip(&order.keys).take_while(|&(&hash, _)| hash <= threshold) {
            while held.next_if(|&(own, _)| own < hash).is_some() {}
            if !aside.contains(key) {
                keys.push(*key);
                counts.push(held.next_if(|&(own, _)| own == hash).map_or(0, |(_, &rows)| rows));
            }
        }
        (keys.into(), Column::numbers(counts))
    }
}
