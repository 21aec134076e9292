//! Notices a join of times of which only one side says its zone.

use mi_tables::{Clock, Grain, message};

use crate::notice::{Note, NoticeKind};

/// A column of times.
#[derive(Clone, Copy)]
pub(crate) struct ClockTime<'a> {
    pub(crate) name: &'a str,
    /// `None` unless it is spelled with a time of day.
    pub(crate) clock: Option<Clock>,
    /// That of its values.
    pub(crate) grain: Grain,
}

/// What to say of a table whose times meet those of the query at this grain, if they may do so hours apart.
pub(crate) fn zone_note(query: ClockTime<'_>, table: ClockTime<'_>, grain: Grain) -> Option<Note> {
    let [own, other] = [query, table].map(|time| time.clock.filter(|_| time.grain < Grain::Day));
    let (theirs, ours) = (format!("its {:?}", table.name), format!("the query's {:?}", query.name));
    let said = match (own, other) {
        (Some(own), Some(other))
            if grain < Grain::Day && (own == Clock::Unzoned) != (other == Clock::Unzoned) =>
        {
            let (with, without) = if own == Clock::Unzoned { (theirs, ours) } else { (ours, theirs) };
            message!(
                "{} has a time zone and {} has none, so that was taken for UTC and may join hours apart; `--zone` names its zone",
                with,
                without
            )
        }
        _ if grain == Grain::Day && (own == Some(Clock::Utc)) != (other == Some(Clock::Utc)) => {
            let (utc, local) = if own == Some(Clock::Utc) { (ours, theirs) } else { (theirs, ours) };
            message!(
                "{} is in UTC and was dated so; if {} goes by local dates, `--zone` names their zone",
                utc,
                local
            )
        }
        _ => return None,
    };
    Some(NoticeKind::Times.note(said))
}
