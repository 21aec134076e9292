//! Scores what was known at each row's cut-off.
//!
//! The sketches say which tables join, and on what. Each of those is then read for the query's sample of
//! rows: once for what dates it, once for how its rows are spaced, and once for the features.

mod features;
mod survey;
mod windows;

use std::collections::BTreeMap;
use std::sync::Arc;

use features::Offer;
use jiff::Timestamp;
use jiff::tz::Offset;
use mi_tables::{Clock, Grain, Scan, Warning, folded, message};
use rayon::prelude::*;
use survey::{Survey, TimeColumn, ValueColumn};

use super::Ranking;
use super::exclusions::names_table;
use super::score::Scored;
use super::table::{Meeting, Outcome};
use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind};
use crate::plan::{Dating, Feature, Join, Joined};
use crate::reading::{ClockTime, Frame, zone_note};
use crate::sketching::Record;
use crate::{Error, Result, SearchOptions};

/// A further date is left out if it lies after the cut-off in more than this share of the rows that have it.
const OFTEN: f64 = 0.01;
/// The features that are made at once, and the most of one table whose values are kept.
const BATCH: usize = 1024;
/// What stands for no column in `--dated-by`.
const TIMELESS: &str = "none";

struct Scorer<'a> {
    ranking: &'a Ranking<'a>,
    options: &'a SearchOptions,
    counters: bool,
    tracker: &'a Tracker,
    /// The rows that are scored, and the place among them of each of the query's.
    frame: Frame,
    places: Vec<usize>,
    /// That of their earliest cut-off.
    first_year: i16,
    /// The dated key that goes with each way to join and key of it.
    dated_keys: BTreeMap<(usize, Option<usize>), usize>,
}

/// What came of one table.
#[derive(Default)]
struct Found {
    scored: Vec<Scored>,
    notices: Vec<Note>,
    skip_reason: Option<Note>,
}

/// Scores the tables that were gathered. Row `counters` are features only if asked for.
pub(super) fn score(
    ranking: &mut Ranking<'_>,
    options: &SearchOptions,
    counters: bool,
    tracker: &Tracker,
) -> Result<()> {
    let mut dated_keys = BTreeMap::new();
    for Meeting { way, query_key, .. } in
        ranking.gathered.outcomes.iter().flat_map(|outcome| &outcome.meetings)
    {
        dated_keys.insert(
            (*way, *query_key),
            ranking.probe.add_dated_key(*way, *query_key, &ranking.kit.sketcher)?,
        );
    }
    let target = &ranking.probe.target;
    let rows = Vec::from_iter((0..target.len()).filter(|&row| !target.is_missing(row)));
    let mut places = vec![usize::MAX; target.len()];
    rows.iter().zip(0..).for_each(|(&row, place)| places[row] = place);
    let frame = ranking.probe.frame.take(&rows);
    let earliest = rows.iter().map(|&row| ranking.probe.cutoffs()[row]).min().unwrap_or_default();
    let first_year = Timestamp::from_microsecond(earliest).map_or(0, |at| Offset::UTC.to_datetime(at).year());
    let scorer = Scorer { ranking, options, counters, tracker, frame, places, first_year, dated_keys };
    let found =
        ranking.gathered.outcomes.par_iter().with_max_len(1).map(|outcome| scorer.table_or_skip(outcome));
    let found: Vec<Found> = found.collect::<Result<_>>()?;
    let unused = options.history.dated_by.iter().filter(|text| !scorer.is_used(text));
    let unused = Vec::from_iter(unused.map(|text| {
        NoticeKind::Option.note(message!("`--dated-by {}` names no time of a table that joins", text))
    }));
    ranking.warnings.extend(unused);
    for (outcome, Found { scored, notices, skip_reason }) in ranking.gathered.outcomes.iter_mut().zip(found) {
        outcome.joins = !scored.is_empty();
        outcome.skip_reason = skip_reason.or(outcome.skip_reason.take()).filter(|_| scored.is_empty());
        outcome.scored = scored;
        outcome.notices.extend(notices);
    }
    Ok(())
}

/// The column that `text`, a value of `--dated-by`, names in a table, and whether it names the table too.
fn named_in<'a>(text: &'a str, record: &Record) -> Option<(&'a str, bool)> {
    let with_table = text.match_indices(':').find(|&(at, _)| names_table(&text[..at], &record.name));
    let is_key = |name: &str| record.key_kinds.iter().any(|(own, _)| folded(own) == folded(name));
    with_table.map(|(at, _)| (&text[at + 1..], true)).or_else(|| is_key(text).then_some((text, false)))
}

impl Scorer<'_> {
    fn is_used(&self, dated_by: &str) -> bool {
        let mut joining =
            self.ranking.gathered.outcomes.iter().filter(|outcome| !outcome.meetings.is_empty());
        joining.any(|outcome| named_in(dated_by, &outcome.record).is_some())
    }

    fn table_or_skip(&self, outcome: &Outcome) -> Result<Found> {
        let reason = match self.table(outcome) {
            Err(Error::Table(error)) => Warning::from(error).message,
            Err(Error::Stale { problem, .. }) => {
                message!("what was known when is worked out from the table itself, and {}", problem)
            }
            other => return other,
        };
        Ok(Found { skip_reason: Some(NoticeKind::Unreadable.note(reason)), ..Found::default() })
    }

    fn table(&self, Outcome { record, meetings, .. }: &Outcome) -> Result<Found> {
        let (mut found, mut surveys) = (Found::default(), BTreeMap::new());
        let named = self.options.history.dated_by.iter().filter_map(|text| named_in(text, record));
        let named = named.max_by_key(|&(_, with_table)| with_table).map(|(column, _)| column);
        for meeting in meetings {
            let join = self.ranking.join_of(record, meeting);
            if !surveys.contains_key(&join.shape) {
                let (source, read) =
                    (self.ranking.source(record)?.shaped(join.shape), join.read.unwrap_or_default());
                let scan = Scan::new(&source, &self.ranking.kit.settings.reading(&read.options))
                    .run(|table| Survey::new(table, named, self.tracker))?;
                surveys.insert(join.shape, scan.0);
            }
        }
        let mut offers = Vec::new();
        for meeting in meetings {
            let survey = &surveys[&record.cuts[meeting.cut].shape];
            offers.extend(
                self.offer(record, meeting, survey, named, &mut found)?.map(|offer| (meeting, offer)),
            );
        }

        let spans = Vec::from_iter(offers.iter().map(|(_, offer)| offer.spans()));
        let mut joined = self.run(record, &spans.concat())?.into_iter();
        let mut rest = Vec::new();
        for ((meeting, offer), features) in offers.iter().zip(spans) {
            let joined = Vec::from_iter(joined.by_ref().take(features.len()));
            let given = &self.options.history.windows;
            let windows = match &joined[..] {
                [rows, first, last, ..] if given.is_empty() && offer.has_history => {
                    windows::choose([rows, first, last].map(|it| it.of_rows(0..self.frame.rows)).each_ref())
                }
                _ => given.clone(),
            };
            rest.extend(
                offer.values(&windows, !given.is_empty()).into_iter().map(|feature| (*meeting, feature)),
            );
            for (feature, joined) in features.into_iter().zip(joined) {
                match overwritten(&feature, &joined) {
                    Some(note) => {
                        found.notices.extend(Some(note).filter(|note| !found.notices.contains(note)))
                    }
                    None => found.scored.extend(self.score(record, meeting, feature, &joined)?),
                }
            }
        }
        for batch in rest.chunks(BATCH) {
            let joined =
                self.run(record, &Vec::from_iter(batch.iter().map(|(_, feature)| feature.clone())))?;
            let score = |((meeting, feature), joined): (&(&Meeting, Feature), Joined)| {
                self.score(record, meeting, feature.clone(), &joined)
            };
            let scored: Vec<Option<Scored>> =
                batch.par_iter().zip(joined).map(score).collect::<Result<_>>()?;
            found.scored.extend(scored.into_iter().flatten());
            found.scored.sort_by(|a, b| b.hit.score.total_cmp(&a.hit.score));
            found.scored.iter_mut().skip(BATCH).for_each(|scored| scored.matched = None);
        }
        Ok(found)
    }

    fn run(&self, record: &Record, features: &[Feature]) -> Result<Vec<Joined>> {
        let described = features.iter().map(|feature| self.ranking.described(feature.clone(), record));
        self.ranking.execute(
            &Vec::from_iter(described.map(|feature| (feature, record))),
            &self.frame,
            self.tracker,
        )
    }

    /// What a join offers, unless it cannot be made safe. What there is to say of that goes to `found`.
    fn offer<'a>(
        &'a self,
        record: &'a Record,
        meeting: &'a Meeting,
        survey: &'a Survey,
        named: Option<&str>,
        found: &mut Found,
    ) -> Result<Option<Offer<'a>>> {
        if survey.is_wide && named != Some(TIMELESS) {
            let reason = message!(
                "its periods stand across the header, and say what was known only with `--shape long`"
            );
            found.skip_reason.get_or_insert(NoticeKind::Leak.note(reason));
            return Ok(None);
        }
        let time = match named {
            Some(TIMELESS) => None,
            Some(name) => Some(
                survey.times.iter().find(|time| folded(&time.name) == folded(name)).ok_or_else(|| {
                    let problem = self
                        .ranking
                        .wording
                        .text(&message!("is named by `--dated-by`, and holds no times there"));
                    Error::Column { table: record.name.clone(), column: name.to_owned(), problem }
                })?,
            ),
            None => survey.dating(meeting.repeats),
        };
        if time.is_none() && (meeting.query_key.is_none() || (meeting.repeats && named.is_none())) {
            found.skip_reason = meeting.query_key.map(|_| {
                NoticeKind::Leak.note(message!(
                    "it has several rows for a key and no time that nearly all have, so some may come from after a cut-off; \
                     `--dated-by TABLE:COLUMN` names its time, or with TABLE:none says that it is timeless"
                ))
            });
            return Ok(None);
        }
        let dated = time.map(|time| self.dating(time, survey, named.is_none(), &mut found.notices));
        let is_counter = |name: &&String| !self.counters && record.counters.contains(name);
        let is_late = |column: &&ValueColumn| {
            !meeting.repeats && named.is_none() && column.year().is_some_and(|year| year >= self.first_year)
        };
        let late = Vec::from_iter(survey.others.iter().filter(is_late).map(|column| column.name.clone()));
        if !late.is_empty() {
            let note = NoticeKind::Leak.note(message!(
                "the columns that are named after a year from {} on were left out, as some cut-offs come before its end: {}; \
                 `--dated-by TABLE:none` keeps them",
                self.first_year,
                late.iter().take(3).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
            ));
            found.skip_reason.get_or_insert(note.clone());
            found.notices.extend(Some(note).filter(|note| !found.notices.contains(note)));
        }
        Ok(Some(Offer {
            has_history: dated.is_some() && (meeting.repeats || !self.options.history.windows.is_empty()),
            join: Join { dated, ..self.ranking.join_of(record, meeting) },
            survey,
            columns: meeting
                .features
                .iter()
                .filter(|name| !is_counter(name) && !late.contains(name))
                .collect(),
            asked: Some(&self.ranking.asked).filter(|_| !self.options.lake.aggs.is_empty()),
            is_named: self.counters,
        }))
    }

    fn dating(&self, time: &TimeColumn, survey: &Survey, is_guess: bool, notices: &mut Vec<Note>) -> Dating {
        let name = self.ranking.probe.as_of.as_deref().unwrap_or_default();
        let times = self.frame.column(name).values.times.as_ref();
        let (clock, grain) = (times.and_then(|it| it.clock), times.and_then(|it| it.finder.grain()));
        let own = ClockTime { name, clock, grain: grain.unwrap_or(Grain::Day) };
        let other = ClockTime { name: &time.name, clock: time.clock, grain: time.grain() };
        let guess = (is_guess && survey.full_times().count() > 1).then(|| {
            let said = message!(
                "its rows were dated by {}; `--dated-by` names another time",
                format!("{:?}", time.name)
            );
            NoticeKind::Times.note(said)
        });
        for note in guess.into_iter().chain(zone_note(own, other, own.grain.max(other.grain).min(Grain::Day)))
        {
            notices.extend(Some(note).filter(|note| !notices.contains(note)));
        }
        let has_zone = |clock: Option<Clock>| clock.is_some_and(|clock| clock != Clock::Unzoned);
        Dating {
            column: time.name.clone(),
            grain: time.grain(),
            zoned: has_zone(clock) && has_zone(time.clock),
        }
    }

    fn score(
        &self,
        record: &Arc<Record>,
        meeting: &Meeting,
        feature: Feature,
        joined: &Joined,
    ) -> Result<Option<Scored>> {
        let dated_key = self.dated_keys[&(meeting.way, meeting.query_key)];
        let key = meeting.query_key.filter(|_| !feature.needs_cutoff()).unwrap_or(dated_key);
        let values = |rows: &mut dyn Iterator<Item = usize>| joined.of_rows(rows.map(|row| self.places[row]));
        self.ranking.score_joined(record, meeting.cut, key, feature, values, self.options)
    }
}

/// What to say of a date that often lies after the cut-off. To hide only those would tell who has one.
fn overwritten(feature: &Feature, joined: &Joined) -> Option<Note> {
    let known = (0..joined.values.len()).filter(|&row| !joined.values.is_missing(row)).count();
    (joined.future_rows as f64 > OFTEN * (known + joined.future_rows) as f64).then(|| {
        let said = format!(
            "the column {:?} was left out: it often lies after the cut-off, so it seems to be filled in later",
            feature.column
        );
        NoticeKind::Leak.note(said).on(&feature.column)
    })
}
