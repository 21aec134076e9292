//! Decides on which keys a candidate table joins the query, and has its columns scored.

use std::sync::Arc;

use foldhash::HashSet;
use mi_estimators::MIN_KEYS;
use mi_sketch::CandidateSketch;
use mi_tables::{Grain, message};
use rayon::prelude::*;

use super::links::{KeySample, lendable};
use super::meeting::Meeting;
use super::overlap::{Overlap, Sampled};
use super::score::{Scored, Scorer};
use super::{accidents, times, unused_rows};
use crate::Result;
use crate::index::Place;
use crate::lists::add_new;
use crate::notice::{Note, NoticeKind};
use crate::query::{Probe, ProbeKey};
use crate::sketching::{Cut, Record};

/// What came of one candidate table.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) record: Arc<Record>,
    /// Where an index has it.
    pub(super) place: Option<Place>,
    pub(super) scored: Vec<Scored>,
    /// The ways in which it joins, if a later stage goes on from them.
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
    /// What its names say of the serial numbers on which it joins.
    pub(super) serials: Vec<accidents::Serial>,
    /// Whether both it and the query have keys that the other lacks.
    pub(super) has_leftovers: bool,
    /// Some values of its keys, by which to tell whether a hop would lead anywhere.
    pub(super) key_samples: Vec<KeySample>,
    /// What was noticed about its joins.
    pub(super) notices: Vec<Note>,
}

impl Outcome {
    pub(super) fn skipped(record: Arc<Record>, skip_reason: Option<Note>) -> Self {
        Self { record, skip_reason, ..Self::default() }
    }

    /// Adds what came of the same table for further keys. Why those do not join is no news.
    pub(super) fn absorb(&mut self, other: Self) {
        if other.joins && !self.joins {
            (self.record, self.joins, self.skip_reason, self.near_miss) = (other.record, true, None, false);
        }
        self.is_thin |= other.is_thin && other.joins;
        self.scored.extend(other.scored);
        self.meetings.extend(other.meetings);
        add_new(&mut self.notices, &other.notices);
    }

    /// Leaves out its joins of which `test` holds, given the probe's key and its own columns.
    pub(super) fn drop_joins(&mut self, test: impl Fn(usize, &[String]) -> bool) {
        self.scored.retain(|scored| !test(scored.query_key, &scored.hit.key));
        self.meetings.retain(|meeting| !meeting.query_key.is_some_and(|key| test(key, &meeting.columns)));
        self.joins = !self.scored.is_empty() || !self.meetings.is_empty();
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
            let is_admitted =
                |it: &Overlap<'_>| it.key.route.admits(&record.name, it.key.names.iter().zip(&it.columns));
            let overlaps: Vec<Overlap> =
                probe.sought.clone().filter_map(overlap).filter(is_admitted).collect();
            (sampled, overlaps)
        };
        let mut cuts: Vec<(Sampled, Vec<Overlap>)> = cuts.into_iter().map(overlaps).collect();
        times::drop_shadowed(&mut cuts, &record, &probe.options);
        let mut rivals = vec![accidents::Rivals::default(); probe.keys.len()];
        for overlap in
            cuts.iter().flat_map(|(_, overlaps)| overlaps).filter(|overlap| overlap.matches.len() >= MIN_KEYS)
        {
            rivals[overlap.key.family].see(probe, overlap, &record);
        }
        let mut nearest: Option<(usize, Note)> = None;
        for (sampled, overlaps) in &mut cuts {
            outcome.could_miss |=
                probe.could_miss(record.cuts[sampled.cut].key.len(), sampled.matched().threshold());
            overlaps.retain(|overlap| {
                let shared = overlap.matches.len();
                if !named
                    && accidents::is_accident(probe, overlap, (sampled, &record), rivals[overlap.key.family])
                {
                    outcome.accidents.extend(overlap.columns.first().filter(|_| shared >= MIN_KEYS).cloned());
                    return false;
                }
                if nearest.as_ref().is_none_or(|(most, _)| shared > *most) {
                    nearest = Some((shared, overlap.skip_reason()));
                }
                outcome.is_thin |= overlap.is_thin;
                outcome.has_leftovers |= shared >= MIN_KEYS && overlap.has_leftovers(sampled);
                outcome.serials.extend(
                    (!named && shared >= MIN_KEYS)
                        .then(|| accidents::serial(probe, overlap, (sampled, &record)))
                        .flatten(),
                );
                if shared >= MIN_KEYS && outcome.notices.is_empty() {
                    let cut = &record.cuts[sampled.cut];
                    outcome.notices.extend(times::zone_notice(overlap, cut, &record));
                    outcome.notices.extend(
                        cut.filter.is_empty().then(|| unused_rows::notice(overlap, sampled)).flatten(),
                    );
                }
                if shared < MIN_KEYS && overlap.key.route.is_near() {
                    outcome.notices.push(NoticeKind::TooFewKeys.note(format!(
                        "only {shared} of its points are the nearest to any, which is too few to score more than the distance"
                    )));
                }
                overlap.is_enough(probe)
            });
        }
        drop_parts(&mut cuts);
        if self.options.links.hops == 1 {
            outcome.key_samples = key_samples(&record, &cuts);
        }
        let mut seen = HashSet::default();
        let mut whole = |own: &Cut| {
            probe
                .way_without_columns()
                .filter(|_| own.is_of_time() && seen.insert((own.shape, own.filter.clone())))
        };
        let cuts =
            cuts.into_iter().map(|(sampled, overlaps)| (whole(&record.cuts[sampled.cut]), sampled, overlaps));
        let cuts =
            Vec::from_iter(cuts.filter(|(whole, _, overlaps)| whole.is_some() || !overlaps.is_empty()));
        let visit =
            |(whole, Sampled { cut, all, wanted }, overlaps): (Option<usize>, Sampled, Vec<Overlap>)| {
                let sketch = with_features(cut, wanted.unwrap_or(all))?;
                let ways = overlaps
                    .iter()
                    .map(|overlap| (overlap.key.way, Some(overlap)))
                    .chain(whole.map(|way| (way, None)));
                let ways = ways.filter(|_| probe.as_of.is_some() || self.options.links.are_used());
                let meetings = Vec::from_iter(
                    ways.map(|(way, overlap)| Meeting::new((&record, cut), &sketch, way, overlap)),
                );
                let scored = overlaps
                    .into_iter()
                    .filter(|_| probe.as_of.is_none())
                    .map(|it| self.columns(&record, cut, &sketch, it));
                Ok((meetings, scored.collect::<Result<Vec<_>>>()?))
            };
        for (meetings, scored) in cuts.into_par_iter().map(visit).collect::<Result<Vec<_>>>()? {
            outcome.meetings.extend(meetings);
            outcome.scored.extend(scored.into_iter().flatten());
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
}

/// Links start from the parts of the query's key too. A table that has the whole key is not joined on those.
fn drop_parts(cuts: &mut [(Sampled, Vec<Overlap<'_>>)]) {
    let keys = Vec::from_iter(cuts.iter().flat_map(|(_, overlaps)| overlaps).map(|overlap| overlap.key));
    let is_part = |own: &ProbeKey| {
        let holds = |whole: &&ProbeKey| {
            whole.way == own.way
                && Arc::ptr_eq(&whole.route, &own.route)
                && whole.names.len() > own.names.len()
                && own.names.iter().all(|name| whole.names.contains(name))
        };
        own.route.joins.is_empty() && keys.iter().any(holds)
    };
    cuts.iter_mut().for_each(|(_, overlaps)| overlaps.retain(|overlap| !is_part(overlap.key)));
}

/// Of a table that joins, the keys that it could lend. Of any other, all those of one column.
fn key_samples(record: &Record, cuts: &[(Sampled, Vec<Overlap<'_>>)]) -> Vec<KeySample> {
    let joined = cuts.iter().find(|(_, overlaps)| !overlaps.is_empty());
    let is_single = |cut: &Cut| cut.key.len() == 1 && cut.time.is_none() && cut.filter.is_empty();
    let others =
        cuts.iter().filter(|(sampled, overlaps)| overlaps.is_empty() && is_single(&record.cuts[sampled.cut]));
    let lent = joined
        .filter(|_| others.clone().count() > 0)
        .map(|(it, _)| lendable(record, &record.cuts[it.cut], &[]));
    let others = others
        .filter(|(sampled, _)| lent.as_ref().is_none_or(|lent| lent.iter().any(|it| it.cut == sampled.cut)));
    others.map(|(sampled, _)| KeySample::new(record, sampled.cut, &sampled.all, joined.is_some())).collect()
}
