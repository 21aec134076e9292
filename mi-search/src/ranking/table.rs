//! Decides on which keys a candidate table joins the query, and has its columns scored.

use std::sync::Arc;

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

/// What came of one candidate table.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) record: Arc<Record>,
    pub(super) scored: Vec<Scored>,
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
            let overlap =
                |number| Overlap::best(probe, number, &record.cuts[sampled.cut], &sampled, self.exact);
            let overlaps: Vec<Overlap> = (0..probe.keys.len()).filter_map(overlap).collect();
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
        cuts.retain(|(_, overlaps)| !overlaps.is_empty());
        let score = |(Sampled { cut, all, wanted }, overlaps): (Sampled, Vec<Overlap>)| {
            let sketch = with_features(cut, wanted.unwrap_or(all))?;
            let scored = overlaps.into_iter().map(|overlap| self.columns(&record, cut, &sketch, overlap));
            Ok(scored.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
        };
        let scored: Vec<Vec<Scored>> = cuts.into_par_iter().map(score).collect::<Result<_>>()?;
        outcome.scored = scored.into_iter().flatten().collect();
        outcome.joins = !outcome.scored.is_empty();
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
}
