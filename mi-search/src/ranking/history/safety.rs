//! Decides what dates a table, and what of it cannot be kept from telling the future.

use std::sync::{Arc, PoisonError};

use jiff::Timestamp;
use jiff::tz::Offset;
use mi_tables::{Clock, Grain, Message, Scan, folded, message};

use super::survey::{Survey, TimeColumn};
use crate::lists::add_new;
use crate::notice::{Note, NoticeKind};
use crate::plan::{Dating, Feature, Join, Joined, Matching};
use crate::ranking::Ranking;
use crate::ranking::exclusions::names_table;
use crate::ranking::explore::Explorer;
use crate::ranking::meeting::Meeting;
use crate::reading::{ClockTime, NO_TIME, zone_note};
use crate::sketching::Record;
use crate::{Error, Result};

/// A further date is left out if it lies after the cut-off in more than this share of the rows that have it.
const OFTEN: f64 = 0.01;
/// Rows get their times from another table only if that has this share of their keys.
const NEARLY_ALL: f64 = 0.95;
/// What stands for no column in `--dated-by`.
const TIMELESS: &str = "none";

pub(in crate::ranking) struct Safety<'a> {
    pub(in crate::ranking) ranking: &'a Ranking<'a>,
    pub(in crate::ranking) explorer: &'a Explorer<'a>,
}

/// What is said of one table.
#[derive(Default)]
pub(in crate::ranking) struct Remarks {
    pub(super) notices: Vec<Note>,
    /// Why nothing comes of it, if nothing does.
    pub(super) skip_reason: Option<Note>,
}

impl Remarks {
    pub(super) fn say(&mut self, note: Note) {
        add_new(&mut self.notices, &[note]);
    }

    fn refuse<T>(&mut self, reason: Message) -> Option<T> {
        self.skip_reason.get_or_insert(NoticeKind::Leak.note(reason));
        None
    }
}

/// The column that `text`, a value of `--dated-by`, names in a table, and whether it names the table too.
pub(super) fn named_in<'a>(text: &'a str, record: &Record) -> Option<(&'a str, bool)> {
    let with_table = text.match_indices(':').find(|&(at, _)| names_table(&text[..at], &record.name));
    let is_key = |name: &str| record.key_kinds.iter().any(|(own, _)| folded(own) == folded(name));
    with_table.map(|(at, _)| (&text[at + 1..], true)).or_else(|| is_key(text).then_some((text, false)))
}

impl Safety<'_> {
    fn named(&self, record: &Record) -> Option<&str> {
        let named = self.explorer.options.history.dated_by.iter().filter_map(|text| named_in(text, record));
        named.max_by_key(|&(_, with_table)| with_table).map(|(column, _)| column)
    }

    pub(super) fn survey(&self, meeting: &Meeting) -> Result<Arc<Survey>> {
        let (ranking, join) = (self.ranking, self.ranking.join_of(meeting));
        let (surveys, name) =
            (|| ranking.surveys.lock().unwrap_or_else(PoisonError::into_inner), (join.table, join.shape));
        if let Some(known) = surveys().get(&name) {
            return Ok(Arc::clone(known));
        }
        let source = ranking.source(&meeting.record)?.shaped(join.shape);
        let (survey, _) =
            Scan::new(&source, &ranking.kit.settings.reading(&join.read.unwrap_or_default().options))
                .run(|table| Survey::new(table, self.named(&meeting.record), self.explorer.tracker))?;
        Ok(Arc::clone(surveys().entry(name).or_insert(Arc::new(survey))))
    }

    /// The join of a meeting with what dates it, unless it cannot be made safe.
    pub(in crate::ranking) fn join(&self, meeting: &Meeting, remarks: &mut Remarks) -> Result<Option<Join>> {
        let (survey, named, mut join) =
            (self.survey(meeting)?, self.named(&meeting.record), self.ranking.join_of(meeting));
        if named == Some(TIMELESS) {
            return Ok(meeting.query_key.map(|_| join));
        }
        if survey.is_wide {
            return Ok(remarks.refuse(message!(
                "its periods stand across the header, and say what was known only with `--shape long`"
            )));
        }
        join.dated = self.time(meeting, &survey)?.map(|time| self.dating(time, remarks));
        if let Some(Dating { column, .. }) =
            join.dated.as_ref().filter(|_| named.is_none() && survey.full_times().count() > 1)
        {
            let column = format!("{column:?}");
            remarks.say(
                NoticeKind::Times
                    .note(message!("its rows were dated by {}; `--dated-by` names another time", column)),
            );
        }
        if join.dated.is_none() && meeting.repeats {
            join.dated = self.dating_through(meeting, remarks)?;
        }
        Ok(match join.dated {
            None if meeting.query_key.is_none() => None,
            None if meeting.is_log() => remarks.refuse(message!(
                "it has several rows for a key and no time that nearly all have, so some may come from after a cut-off; \
                 `--dated-by TABLE:COLUMN` names its time, or with TABLE:none says that it is timeless, and `--hops 2` \
                 looks for its times in another table"
            )),
            Some(_) if join.on.iter().any(|pair| matches!(pair.matching, Matching::Nearest { .. })) => {
                remarks.refuse(message!(
                    "it is dated, so which of its points is nearest may depend on rows from after a cut-off; \
                     with `--hops 2` it can be reached through a timeless table of the points"
                ))
            }
            None => {
                if let Some(column) = survey.unused_time() {
                    remarks.say(NoticeKind::Leak.note(message!(
                        "it was taken as timeless, though its column {} may say when its rows were known; `--dated-by` names a table's time",
                        format!("{column:?}")
                    )));
                }
                Some(join)
            }
            Some(_) => Some(join),
        })
    }

    fn time<'s>(&self, meeting: &Meeting, survey: &'s Survey) -> Result<Option<&'s TimeColumn>> {
        let record = &meeting.record;
        let Some(name) = self.named(record) else { return Ok(survey.dating(meeting.is_log())) };
        let found = survey.times.iter().find(|time| folded(&time.name) == folded(name));
        if found.is_none() && name != TIMELESS {
            let problem =
                self.ranking.wording.text(&message!("is named by `--dated-by`, and holds no times there"));
            return Err(Error::Column { table: record.name.clone(), column: name.to_owned(), problem });
        }
        Ok(found)
    }

    fn dating(&self, time: &TimeColumn, remarks: &mut Remarks) -> Dating {
        let probe = &self.ranking.probe;
        let name = probe.as_of.as_deref().unwrap_or_default();
        let times = probe.frame.column(name).values.times.as_ref();
        let (clock, grain) = (times.and_then(|it| it.clock), times.and_then(|it| it.finder.grain()));
        let has_zone = |clock: Option<Clock>| clock.is_some_and(|clock| clock != Clock::Unzoned);
        let own = ClockTime { name, clock, grain: grain.unwrap_or(Grain::Day) };
        let other = ClockTime { name: &time.name, clock: time.clock, grain: time.grain() };
        let note = match own.grain.max(other.grain) < Grain::Day {
            true => (has_zone(clock) != has_zone(time.clock)).then(|| {
                NoticeKind::Times.note(message!(
                    "only one of its {} and the query's {} has a time zone, so they were compared as their clocks show them; `--zone` names the other's zone",
                    format!("{:?}", time.name),
                    format!("{name:?}")
                ))
            }),
            false => zone_note(own, other, Grain::Day),
        };
        note.into_iter().for_each(|note| remarks.say(note));
        let zoned = has_zone(clock) && has_zone(time.clock);
        Dating { column: time.name.clone(), grain: time.grain(), zoned, through: None }
    }

    /// The latest time that a table with one row for a key gives to nearly all of a meeting's rows.
    fn dating_through(&self, meeting: &Meeting, remarks: &mut Remarks) -> Result<Option<Dating>> {
        let (probe, mut best) = (&self.ranking.probe, None::<(f64, Dating)>);
        let is_next = |far: &&Meeting| {
            far.route(probe).joins.last().is_some_and(|join| join.table == meeting.record.name)
        };
        for far in self.ranking.meetings().filter(|far| far.is_beyond(meeting, probe)).filter(is_next) {
            let survey = self.survey(far)?;
            let time = self.time(far, &survey)?.filter(|_| !far.repeats && far.key_share >= NEARLY_ALL);
            if let Some(time) =
                time.filter(|time| best.as_ref().is_none_or(|(latest, _)| time.mean() > *latest))
            {
                let through = Some(Box::new(self.ranking.join_of(far)));
                best = Some((time.mean(), Dating { through, ..self.dating(time, remarks) }));
            }
        }
        Ok(best.map(|(_, dating)| dating))
    }

    /// The columns of a meeting that may be features. One row for a key may have a column for each year.
    pub(super) fn columns<'m>(
        &self,
        meeting: &'m Meeting,
        survey: &Survey,
        remarks: &mut Remarks,
    ) -> Vec<&'m String> {
        let earliest = self.ranking.probe.cutoffs().iter().copied().filter(|&cutoff| cutoff != NO_TIME).min();
        let first_year = Timestamp::from_microsecond(earliest.unwrap_or(0))
            .map_or(0, |at| Offset::UTC.to_datetime(at).year());
        let is_judged = !meeting.repeats && self.named(&meeting.record).is_none();
        let late = survey
            .others
            .iter()
            .filter(|column| is_judged && column.year().is_some_and(|year| year >= first_year));
        let late = Vec::from_iter(late.map(|column| &column.name));
        if !late.is_empty() {
            let reason = message!(
                "the columns that are named after a year from {} on were left out, as some cut-offs come before its end: {}; \
                 `--dated-by TABLE:none` keeps them",
                first_year,
                late.iter().take(3).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
            );
            remarks.say(NoticeKind::Leak.note(reason.clone()));
            remarks.refuse::<()>(reason);
        }
        let is_counter = |name: &String| !self.explorer.counters && meeting.record.counters.contains(name);
        meeting
            .features
            .iter()
            .map(|(name, _)| name)
            .filter(|name| !is_counter(name) && !late.contains(name))
            .collect()
    }
}

/// What to say of a date that often lies after the cut-off. To hide only those would tell who has one.
pub(super) fn overwritten(feature: &Feature, joined: &Joined) -> Option<Note> {
    let known = (0..joined.values.len()).filter(|&row| !joined.values.is_missing(row)).count();
    (joined.future_rows as f64 > OFTEN * (known + joined.future_rows) as f64).then(|| {
        let said = format!(
            "the column {:?} was left out: it often lies after the cut-off, so it seems to be filled in later",
            feature.column
        );
        NoticeKind::Leak.note(said).on(&feature.column)
    })
}
