//! Scores the columns of one candidate table against the query.

use std::sync::Arc;

use mi_core::Column;
use mi_estimators::MIN_KEYS;
use mi_sketch::{CandidateSketch, Feature, MAX_SIZE};
use rayon::prelude::*;

use super::coverage::Coverage;
use super::result::{COUNT, ROW_COUNT};
use crate::error::answer;
use crate::query::Order;
use crate::query::{Probe, ProbeKey};
use crate::sketching::Record;
use crate::{Hit, Result};

/// Unless a search is exact, that feature is scored on at most this many of the query's keys.
const MOST_COUNTED: usize = 1 << 16;

/// A hit without its `q_value` and `mi`, and the means to compute them.
pub(crate) struct Scored {
    pub(crate) hit: Hit,
    pub(crate) record: Arc<Record>,
    /// Which of the query's keys it joins on.
    pub(crate) query_key: usize,
    /// Whether the sketch holds only a sample of its table's keys.
    pub(super) sampled: bool,
    /// The share of the query's rows that have heavy keys of which the sketch says nothing.
    pub(super) unknown: f64,
    /// The matched keys by number, and their values. Not kept for a hit that cannot be shown.
    pub(super) matched: Option<(Arc<[u32]>, Column<'static>)>,
}

/// What came of one candidate table.
pub(super) struct Outcome {
    pub(super) record: Arc<Record>,
    pub(super) scored: Vec<Scored>,
    /// Why nothing was scored, if the table is unreadable or shares some keys.
    pub(super) excuse: Option<String>,
    /// Whether the excuse is that it shares too few keys.
    pub(super) near_miss: bool,
    /// Whether a sketch holds too few of its table's keys to show an overlap with the query.
    pub(super) could_miss: bool,
}

impl Outcome {
    pub(super) fn excused(record: Record, excuse: Option<String>) -> Self {
        Self { record: Arc::new(record), scored: Vec::new(), excuse, near_miss: false, could_miss: false }
    }
}

pub(super) struct Scorer<'a> {
    pub(super) probe: &'a Probe,
    pub(super) seed: u64,
    /// The values of a hit whose p-value is above this are not kept.
    pub(super) keep_upto: f64,
}

impl Scorer<'_> {
    /// Scores the given sketches of a table, each with its position among the record's keys.
    pub(super) fn table(&self, record: Record, sketches: &[(usize, CandidateSketch)]) -> Result<Outcome> {
        let problem = record.problem.clone();
        let mut outcome = Outcome::excused(record, problem);
        let mut nearest: Option<(usize, String)> = None;
        for (at, sketch) in sketches {
            let columns = &outcome.record.keys[*at];
            outcome.could_miss |= self.probe.could_miss(columns.len(), sketch.threshold());
            for (number, key) in
                self.probe.keys.iter().enumerate().filter(|(_, key)| key.names.len() == columns.len())
            {
                let Some(join) = Join::best(key, columns, sketch) else { continue };
                if join.keys.len() >= MIN_KEYS {
                    outcome.scored.extend(self.columns(&outcome.record, number, &join)?);
                }
                if nearest.as_ref().is_none_or(|(most, _)| join.keys.len() > *most) {
                    nearest = Some((join.keys.len(), join.excuse()));
                }
            }
        }
        if outcome.scored.is_empty() && outcome.excuse.is_none() {
            outcome.near_miss = nearest.is_some();
            outcome.excuse = nearest.map(|(_, excuse)| excuse);
        }
        Ok(outcome)
    }

    fn columns(&self, record: &Arc<Record>, query_key: usize, join: &Join<'_>) -> Result<Vec<Scored>> {
        let share = |rows: f64| rows / self.probe.target_rows as f64;
        // `covered` gives the query's rows that would get a value, from the matched rows that do.
        let score = |[column, agg]: [&str; 2], keys: &Arc<[u32]>, values, covered: &dyn Fn(u64) -> f64| {
            let Ok(found) = answer(join.key.scorer.score(keys, &values, self.seed))? else {
                return Ok(None);
            };
            let coverage = share(covered(found.rows));
            let hit = Hit {
                table: record.name.clone(),
                query_key: join.key.names.clone(),
                key: join.columns.clone(),
                column: column.to_owned(),
                agg: agg.to_owned(),
                score: found.adjusted_mi * coverage,
                adjusted_mi: found.adjusted_mi,
                coverage,
                p_value: found.p_value,
                q_value: 1.0,
                mi: None,
                reason: None,
                estimator: String::new(),
                rows: found.rows,
                keys: found.keys,
                path: record.path(),
                sample: None,
            };
            let matched = (found.p_value <= self.keep_upto).then(|| (Arc::clone(keys), values));
            let (sampled, unknown) = (!join.sketch.is_complete(), share(join.coverage.unknown as f64));
            Ok(Some(Scored { hit, record: Arc::clone(record), query_key, sampled, unknown, matched }))
        };
        // `all` has a value for each key of the sketch.
        let on_shared_keys = |name: [&str; 2], all: &Column<'_>| {
            let aside = join.aside.iter().filter(|&&(at, _)| !all.is_missing(at));
            let aside = aside.map(|&(_, number)| join.key.rows_of(number).len() as u64).sum();
            score(name, &join.keys, all.take(join.positions.iter().copied()), &|rows| {
                join.coverage.rows(rows, aside)
            })
        };
        let of_feature =
            |feature: &Feature| on_shared_keys([feature.name(), feature.agg()], feature.values());
        let (features, key_rows) = (join.sketch.features(), join.sketch.key_rows());
        let mut scored: Vec<Option<Scored>> =
            features.par_iter().with_min_len(4).map(of_feature).collect::<Result<_>>()?;
        let repeated = join.positions.iter().filter(|&&at| key_rows[at] > 1).count();
        // Where some keys have one row, those that are absent have none. A table with many rows for
        // every key, such as hourly readings by date, more likely does not reach them.
        if repeated == join.positions.len() {
            scored.push(on_shared_keys([ROW_COUNT, COUNT], &Column::numbers(key_rows.iter().copied()))?);
        } else if features.is_empty() || repeated > 0 {
            let (keys, counts) = join.row_counts();
            scored.push(score([ROW_COUNT, COUNT], &keys, counts, &|_| join.key.keyed_rows() as f64)?);
        }
        Ok(scored.into_iter().flatten().collect())
    }
}

/// The keys that one of the query's keys shares with one sketch.
struct Join<'a> {
    key: &'a ProbeKey,
    order: &'a Order,
    sketch: &'a CandidateSketch,
    /// The candidate's key columns, in the order of the query's.
    columns: Vec<String>,
    /// The shared keys that have a row with a target: their positions in the sketch, and numbers.
    positions: Vec<usize>,
    keys: Arc<[u32]>,
    coverage: Coverage,
    /// The same for the shared keys that `coverage` sets aside, which are not among those above.
    aside: Vec<(usize, u32)>,
}

impl<'a> Join<'a> {
    /// The pairing of parts that shares the most keys, or `None` if none shares any. Where several
    /// come close, as both do for origin and destination, equal column names decide.
    fn best(key: &'a ProbeKey, columns: &[String], sketch: &'a CandidateSketch) -> Option<Self> {
        let matches = |order: &'a Order| {
            let mut matches = order.matches(sketch.key_hashes());
            matches.retain(|&(_, number)| !key.rows_of(number).is_empty());
            (order, matches)
        };
        let tried: Vec<_> = key.orders.iter().map(matches).collect();
        let most = tried.iter().map(|(_, matches)| matches.len()).max().filter(|&most| most > 0)?;
        let same_names = |order: &Order| {
            order
                .parts
                .iter()
                .zip(columns)
                .filter(|&(&part, name)| key.names[part].eq_ignore_ascii_case(name))
                .count()
        };
        let close = tried.into_iter().filter(|(_, matches)| 2 * matches.len() >= most);
        let (order, matches) =
            close.rev().max_by_key(|(order, matches)| (same_names(order), matches.len()))?;
        let mut paired = vec![String::new(); columns.len()];
        order.parts.iter().zip(columns).for_each(|(&part, name)| paired[part].clone_from(name));
        let coverage = Coverage::new(key, order, sketch.threshold());
        let (aside, matches): (Vec<_>, Vec<_>) =
            matches.into_iter().partition(|(_, number)| coverage.aside.contains(number));
        let (positions, keys): (Vec<usize>, Vec<u32>) = matches.into_iter().unzip();
        Some(Self { key, order, sketch, columns: paired, positions, keys: keys.into(), coverage, aside })
    }

    /// The query's keys that the sketch would hold if its table had them, and the rows that each
    /// has there, which may be 0.
    fn row_counts(&self) -> (Arc<[u32]>, Column<'static>) {
        let (order, is_exact) = (self.order, self.sketch.size() > MAX_SIZE);
        let last = order.hashes.get(MOST_COUNTED - 1).filter(|_| !is_exact);
        let threshold = self.sketch.threshold().min(*last.unwrap_or(&u64::MAX));
        let aside = Coverage::new(self.key, order, threshold).aside;
        let mut held = self.sketch.key_hashes().iter().zip(self.sketch.key_rows()).peekable();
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

    fn excuse(&self) -> String {
        let (shared, on) = (self.keys.len(), self.columns.join(","));
        if shared >= MIN_KEYS {
            return format!(
                "it shares keys on {on:?}, but no other column has a mean or a mode for {MIN_KEYS} of them"
            );
        }
        let hint = if self.sketch.is_complete() {
            ""
        } else {
            "; its sketch holds a sample, so --exact may find more"
        };
        format!("too few shared keys: {shared} on {on:?}, and at least {MIN_KEYS} are needed{hint}")
    }
}
