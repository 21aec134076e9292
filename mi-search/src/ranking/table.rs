//! Decides on which keys a candidate table joins the query, and has its columns scored.

use std::sync::Arc;

use foldhash::HashSet;
use mi_estimators::MIN_KEYS;
use mi_sketch::CandidateSketch;
use mi_tables::{Grain, message};
use rayon::prelude::*;

use super::overlap::{Overlap, Sampled};
use super::score::{Scored, Scorer};
use super::{accidents, times, unused_rows};
use crate::Result;
use crate::notice::{Note, NoticeKind};
use crate::query::Probe;
use crate::sketching::{Cut, Record};

/// A table has one row for a key if at most this share of the keys has more.
const STRAY_REPEATS: f64 = 0.01;

/// One way in which a table joins the query.
pub(super) struct Meeting {
    pub(super) cut: usize,
    /// The way to join and its key. A way without columns has none.
    pub(super) way: usize,
    pub(super) query_key: Option<usize>,
    /// The table's columns in the join, and the grain of its times.
    pub(super) columns: Vec<String>,
    pub(super) grain: Option<Grain>,
    /// Whether a key has several rows.
    pub(super) repeats: bool,
    /// The columns that the cut has values of.
    pub(super) features: Vec<String>,
}

impl Meeting {
    fn new(cut: usize, sketch: &CandidateSketch, way: usize, overlap: Option<&Overlap<'_>>) -> Self {
        let mut features = Vec::from_iter(sketch.features().iter().map(|feature| feature.name().to_owned()));
        features.dedup();
        let repeats = |Overlap { matches, .. }: &Overlap<'_>| {
            let repeated = matches.iter().filter(|&&(at, _)| sketch.key_rows()[at] > 1).count();
            repeated as f64 > STRAY_REPEATS * matches.len() as f64
        };
        Self {
            cut,
            way,
            query_key: overlap.map(|overlap| overlap.number),
            columns: overlap.map(|overlap| overlap.columns.clone()).unwrap_or_default(),
            grain: overlap.and_then(|overlap| overlap.grain),
            repeats: overlap.is_none_or(repeats),
            features,
        }
    }
}

/// What came of one candidate table.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) record: Arc<Record>,
    pub(super) scored: Vec<Scored>,
    /// The ways in which it joins, if they are left to a later stage to score.
    pub(super) meetings: Vec<Meeting>,
    /// Whether any column was scored.
    pub(super) joins: bool,
    /// Why none was, if the table is unreadable or shares some keys.
    pub(super) skip_reason: Option<Note>,
    /// Whether the skip_reason is that it shares too few keys.
    pub(super) near_miss: bool,
    /// Whether a sketch holds too few of its table's keys to show an overlap with the query.
    pub(crate) could_miss: bool,
    /// Whether a sketch matched only a few of the many keys that its table shares.
    pub(crate) is_thin: bool,
    /// The columns that share enough of the query's whole numbers, but by accident.
    pub(super) accidents: Vec<String>,
    /// What was noticed about its joins.
    pub(super) notices: Vec<Note>,
}

impl Outcome {
    pub(super) fn skipped(record: Arc<Record>, skip_reason: Option<Note>) -> Self {
        Self { record, skip_reason, ..Self::default() }
    }

    /// Takes note that one of the table's `cuts` has some of the query's keys, at whatever grain.
    pub(super) fn touched_by(mut self, probe: &Probe, cuts: &[usize]) -> Self {
        let is_daily = |cut: &Cut| cut.time.as_ref().is_some_and(|time| time.serves.contains(&Grain::Day));
        if !self.joins
            && self.skip_reason.is_none()
            && cuts.iter().any(|&cut| self.record.cuts.get(cut).is_some_and(is_daily))
        {
            self.skip_reason = unused_rows::skip_reason(probe, &self.record);
        }
        self
    }
}

/// Completes a cut's [matched](Sampled::matched) sketch, which may lack its features.
pub(super) type WithFeatures<'a> = &'a (dyn Fn(usize, CandidateSketch) -> Result<CandidateSketch> + Sync);

impl Scorer<'_> {
    /// Scores the given cuts of a table. If its keys were `named`, none is taken for an accident.
    pub(super) fn table(
        &self,
        record: Arc<Record>,
        cuts: Vec<Sampled>,
        named: bool,
        with_features: WithFeatures<'_>,
    ) -> Result<Outcome> {
        let (probe, mut outcome) = (self.probe, Outcome::skipped(Arc::clone(&record), record.unreadable()));
        let overlaps = |sampled: Sampled| {
            let overlap = |number| {
                Overlap::best(probe, number, &record.cuts[sampled.cut], &sampled, self.options.exact)
            };
            let overlaps: Vec<Overlap> = probe.sought.clone().filter_map(overlap).collect();
            (sampled, overlaps)
        };
        let mut cuts: Vec<(Sampled, Vec<Overlap>)> = cuts.into_iter().map(overlaps).collect();
        times::drop_shadowed(&mut cuts, &record, &probe.options);
        let mut best = vec![0.0_f64; probe.ways.len()];
        for overlap in
            cuts.iter().flat_map(|(_, overlaps)| overlaps).filter(|overlap| overlap.matches.len() >= MIN_KEYS)
        {
            best[overlap.key.way] = best[overlap.key.way].max(overlap.key_share());
        }
        let mut nearest: Option<(usize, Note)> = None;
        for (sampled, overlaps) in &mut cuts {
            outcome.could_miss |=
                probe.could_miss(record.cuts[sampled.cut].key.len(), sampled.matched().threshold());
            overlaps.retain(|overlap| {
                let shared = overlap.matches.len();
                if !named && accidents::is_accident(overlap, sampled, &record, best[overlap.key.way]) {
                    outcome.accidents.extend(overlap.columns.first().filter(|_| shared >= MIN_KEYS).cloned());
                    return false;
                }
                if nearest.as_ref().is_none_or(|(most, _)| shared > *most) {
                    nearest = Some((shared, overlap.skip_reason()));
                }
                outcome.is_thin |= overlap.is_thin;
                if shared >= MIN_KEYS && outcome.notices.is_empty() {
                    let cut = &record.cuts[sampled.cut];
                    outcome.notices.extend(times::zone_notice(overlap, cut, &record));
                    outcome.notices.extend(
                        cut.filter.is_empty().then(|| unused_rows::notice(overlap, sampled)).flatten(),
                    );
                }
                shared >= MIN_KEYS
            });
        }
        if probe.as_of.is_some() {
            outcome.meetings = self.meetings(&record, cuts, with_features)?;
        } else {
            cuts.retain(|(_, overlaps)| !overlaps.is_empty());
            let score = |(Sampled { cut, all, wanted }, overlaps): (Sampled, Vec<Overlap>)| {
                let sketch = with_features(cut, wanted.unwrap_or(all))?;
                let scored = overlaps.into_iter().map(|overlap| self.columns(&record, cut, &sketch, overlap));
                Ok(scored.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
            };
            let scored: Vec<Vec<Scored>> = cuts.into_par_iter().map(score).collect::<Result<_>>()?;
            outcome.scored = scored.into_iter().flatten().collect();
        }
        outcome.joins = !outcome.scored.is_empty() || !outcome.meetings.is_empty();
        if !outcome.joins && outcome.skip_reason.is_none() {
            outcome.near_miss = nearest.is_some();
            outcome.skip_reason = nearest.map(|(_, skip_reason)| skip_reason).or_else(|| {
                let column = outcome.accidents.first()?;
                let accident = message!(
                    "its column {} has some of the key's numbers, but as counts would by accident; `--all-keys` joins on it",
                    format!("{column:?}")
                );
                Some(NoticeKind::Accident.note(accident))
            });
        }
        Ok(outcome)
    }

    /// Each overlap as a meeting. A way without columns meets a table once for each of its labels.
    fn meetings(
        &self,
        record: &Record,
        cuts: Vec<(Sampled, Vec<Overlap<'_>>)>,
        with_features: WithFeatures<'_>,
    ) -> Result<Vec<Meeting>> {
        let (mut meetings, mut seen) = (Vec::new(), HashSet::default());
        for (Sampled { cut, all, wanted }, overlaps) in cuts {
            let own = &record.cuts[cut];
            let whole = self
                .probe
                .way_without_columns()
                .filter(|_| own.is_of_time() && seen.insert((own.shape, &own.filter)));
            if whole.is_some() || !overlaps.is_empty() {
                let sketch = with_features(cut, wanted.unwrap_or(all))?;
                meetings.extend(whole.map(|way| Meeting::new(cut, &sketch, way, None)));
                meetings.extend(
                    overlaps.iter().map(|overlap| Meeting::new(cut, &sketch, overlap.key.way, Some(overlap))),
                );
            }
        }
        Ok(meetings)
    }
}
