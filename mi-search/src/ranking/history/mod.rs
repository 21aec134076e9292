//! Scores what was known at each row's cut-off.
//!
//! The sketches say which tables join, and on what. Each of those is then read for the query's sample of
//! rows: once for what dates it, once for how its rows are spaced, and once for the features.

mod features;
mod safety;
mod survey;
mod windows;

use std::collections::{BTreeMap, BTreeSet};

use features::Offer;
use mi_tables::message;
use rayon::prelude::*;
pub(super) use safety::{Remarks, Safety};
pub(super) use survey::Survey;

use super::Ranking;
use super::explore::Explorer;
use super::meeting::Meeting;
use super::sample::{Offered, Sample, unless_unreadable};
use super::score::Scored;
use super::table::Outcome;
use crate::notice::NoticeKind;
use crate::plan::{Feature, Join};
use crate::{Result, Window};

struct Scorer<'a> {
    sample: Sample<'a>,
    safety: Safety<'a>,
    /// The dated key that goes with each way to join and key of it.
    dated_keys: BTreeMap<(usize, Option<usize>), usize>,
}

/// Scores the tables that were gathered.
pub(super) fn score(explorer: &Explorer<'_>, ranking: &mut Ranking<'_>) -> Result<()> {
    let near = ranking.meetings().filter(|meeting| meeting.route(&ranking.probe).over.is_none());
    let mut dated_keys: BTreeMap<_, _> = near.map(|meeting| ((meeting.way, meeting.query_key), 0)).collect();
    for (&(way, key), dated) in &mut dated_keys {
        *dated = ranking.probe.add_dated_key(way, key, &ranking.kit.sketcher)?;
    }
    let scorer = Scorer {
        sample: Sample::of_all(ranking, explorer),
        safety: Safety { ranking, explorer },
        dated_keys,
    };
    let table = |outcome: &Outcome| {
        let found = unless_unreadable(scorer.table(outcome))?;
        Ok(found.unwrap_or_else(|reason| {
            (Vec::new(), Remarks { skip_reason: Some(reason), notices: Vec::new() })
        }))
    };
    let found: Vec<_> =
        ranking.gathered.outcomes.par_iter().with_max_len(1).map(table).collect::<Result<_>>()?;
    let is_unused =
        |text: &&String| ranking.meetings().all(|meeting| safety::named_in(text, &meeting.record).is_none());
    let unused = Vec::from_iter(explorer.options.history.dated_by.iter().filter(is_unused).map(|text| {
        NoticeKind::Option.note(message!("`--dated-by {}` names no time of a table that joins", text))
    }));
    ranking.warnings.extend(unused);
    // A far table's columns come with the rows that look them up.
    let joined =
        BTreeSet::from_iter(found.iter().flat_map(|(scored, _)| scored).map(|it| it.hit.table.clone()));
    for (outcome, (scored, Remarks { notices, skip_reason })) in
        ranking.gathered.outcomes.iter_mut().zip(found)
    {
        outcome.joins = !scored.is_empty() || joined.contains(&outcome.record.name);
        outcome.skip_reason = skip_reason.or(outcome.skip_reason.take()).filter(|_| !outcome.joins);
        outcome.scored = scored;
        outcome.notices.extend(notices);
    }
    Ok(())
}

impl<'a> Scorer<'a> {
    /// The features that aggregate one table's rows, those that it looks up in others included.
    fn table(&self, outcome: &'a Outcome) -> Result<(Vec<Scored>, Remarks)> {
        let (probe, given) = (&self.sample.ranking.probe, &self.sample.explorer.options.history.windows);
        let (mut remarks, mut offers) = (Remarks::default(), Vec::new());
        for meeting in outcome.meetings.iter().filter(|meeting| meeting.route(probe).over.is_none()) {
            let Some(join) = self.safety.join(meeting, &mut remarks)? else { continue };
            let has_history = join.dated.is_some() && (meeting.repeats || !given.is_empty());
            let path = [&meeting.route(probe).joins[..], &[join]].concat();
            offers.push((meeting, self.offer(meeting, path, has_history, &mut remarks)?));
        }
        let spans = Vec::from_iter(offers.iter().map(|(_, offer)| offer.spans()));
        let mut joined = self.sample.join(spans.iter().flatten().cloned())?.into_iter();
        let (mut scored, mut rest) = (Vec::new(), Vec::new());
        for ((meeting, offer), features) in offers.iter().zip(spans) {
            let joined = Vec::from_iter(joined.by_ref().take(features.len()));
            let windows = match &joined[..] {
                [rows, first, last, ..] if given.is_empty() && offer.has_history => windows::choose(
                    [rows, first, last].map(|it| it.of_rows(0..self.sample.frame.rows)).each_ref(),
                ),
                _ => given.clone(),
            };
            let own = offer.counts(&windows).into_iter().chain(offer.values(&windows, !given.is_empty()));
            rest.extend(own.map(|feature| self.offered(meeting, meeting, feature)));
            rest.extend(self.far_columns(meeting, offer, &windows)?);
            for (feature, joined) in features.into_iter().zip(joined) {
                match safety::overwritten(&feature, &joined) {
                    Some(note) => remarks.say(note),
                    None => {
                        scored.extend(self.sample.score(self.offered(meeting, meeting, feature), &joined)?)
                    }
                }
            }
        }
        scored.extend(self.sample.join_and_score(&rest)?);
        Ok((scored, remarks))
    }

    fn offer(
        &self,
        meeting: &'a Meeting,
        path: Vec<Join>,
        has_history: bool,
        remarks: &mut Remarks,
    ) -> Result<Offer<'a>> {
        let (Sample { ranking, explorer, .. }, survey) = (&self.sample, self.safety.survey(meeting)?);
        Ok(Offer {
            path,
            columns: self.safety.columns(meeting, &survey, remarks),
            survey,
            has_history,
            asked: Some(&ranking.asked).filter(|_| !explorer.options.lake.aggs.is_empty()),
            is_named: explorer.counters,
        })
    }

    /// The columns that the rows of a history look up, aggregated over its windows.
    fn far_columns(
        &self,
        near: &'a Meeting,
        offer: &Offer<'_>,
        windows: &[Window],
    ) -> Result<Vec<Offered<'a>>> {
        let (ranking, mut offered) = (self.sample.ranking, Vec::new());
        for far in ranking.meetings().filter(|far| offer.has_history && far.is_beyond(near, &ranking.probe)) {
            let mut remarks = Remarks::default();
            let Ok(Some(last)) = unless_unreadable(self.safety.join(far, &mut remarks))? else { continue };
            let path =
                [&offer.path[..], &far.route(&ranking.probe).joins[offer.path.len()..], &[last]].concat();
            let given = !self.sample.explorer.options.history.windows.is_empty();
            let features = self.offer(far, path, true, &mut remarks)?.values(windows, given);
            offered.extend(features.into_iter().map(|feature| self.offered(near, far, feature)));
        }
        Ok(offered)
    }

    /// A feature of the table of one meeting, whose rows are those of `near`.
    fn offered(&self, near: &Meeting, own: &'a Meeting, feature: Feature) -> Offered<'a> {
        let is_fixed = feature.aggregated().dated.is_none() && !feature.age;
        (
            own,
            near.query_key.filter(|_| is_fixed).unwrap_or(self.dated_keys[&(near.way, near.query_key)]),
            feature,
        )
    }
}
