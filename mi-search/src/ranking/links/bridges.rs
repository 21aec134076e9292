//! Has the tables that join lend their other keys.

use std::collections::BTreeSet;
use std::sync::Arc;

use mi_tables::{Meaning, Name, Stored, message};
use rayon::prelude::*;

use crate::Result;
use crate::lists::add_new;
use crate::notice::NoticeKind;
use crate::plan::{Join, stem};
use crate::query::{KeyColumns, Over, Route};
use crate::ranking::Ranking;
use crate::ranking::accidents::is_same_word;
use crate::ranking::explore::Explorer;
use crate::ranking::history::{Remarks, Safety};
use crate::ranking::meeting::Meeting;
use crate::ranking::sample::unless_unreadable;
use crate::reading::NO_KEY;
use crate::sketching::{Cut, Record};

/// A path must reach this share of the query's keys.
const LEAST_COVERAGE: f64 = 0.1;
/// The most tables that are crossed at each hop, and the most columns that each lends.
const MOST_BRIDGES: usize = 32;
const MOST_LENT: usize = 8;

/// The joins that have been crossed, each as its way, its table and its columns.
#[derive(Default)]
pub(in crate::ranking) struct Bridges(BTreeSet<(usize, String, Vec<String>)>);

/// A column that a table may lend.
#[derive(Clone)]
pub(in crate::ranking) struct Lendable {
    pub(in crate::ranking) cut: usize,
    pub(in crate::ranking) name: String,
    pub(in crate::ranking) is_time: bool,
}

/// The keys of one column that a table has beside those of a `joined` cut. Whole numbers are mostly counts, so
/// they need the name of a code, of a place, or of one of the `tables`.
pub(in crate::ranking) fn lendable(record: &Record, joined: &Cut, tables: &[&str]) -> Vec<Lendable> {
    let (used, mut found) = (record.expanded(&joined.key), Vec::<Lendable>::new());
    for (at, cut) in
        record.cuts.iter().enumerate().filter(|(_, cut)| cut.shape == joined.shape && cut.filter.is_empty())
    {
        let [name] = &cut.key[..] else { continue };
        let names_other_table = |&table: &&str| {
            name.len() > 2
                && name.len().abs_diff(table.len()) <= 2
                && table != stem(&record.name)
                && is_same_word(&name.to_lowercase(), &table.to_lowercase())
        };
        let is_key = |stored: Stored| {
            let own = Name::new(name);
            stored == Stored::Text
                || own.is_code()
                || own.numbered_thing().is_some()
                || own.meaning() == Meaning::Place
                || (cut.time.is_some() && (stored != Stored::Integer || own.time().is_some()))
                || tables.iter().any(names_other_table)
        };
        let is_new = !joined.key.contains(name)
            && !used.contains(&name)
            && found.iter().all(|other| other.name != *name);
        if is_new && record.key_kinds.iter().any(|(own, stored)| own == name && is_key(*stored)) {
            found.push(Lendable { cut: at, name: name.clone(), is_time: cut.time.is_some() });
        }
    }
    found.sort_by_key(|it| !Name::new(&it.name).is_code());
    found.truncate(MOST_LENT);
    found
}

impl Bridges {
    /// Has the probe look for the keys that are lent by the tables which met its keys from `first` on. Says whether there are any.
    pub(in crate::ranking) fn cross(
        &mut self,
        explorer: &Explorer<'_>,
        ranking: &mut Ranking<'_>,
        first: usize,
    ) -> Result<bool> {
        let (probe, records) = (&ranking.probe, explorer.records(ranking)?);
        let tables = Vec::from_iter(records.iter().map(|record| stem(&record.name)));
        let coverage = |meeting: &Meeting| meeting.key_share * meeting.route(probe).coverage;
        // A path aggregates the rows of one table.
        let is_open = |meeting: &&Meeting| {
            meeting.query_key >= Some(first)
                && meeting.cut().filter.is_empty()
                && coverage(meeting) >= LEAST_COVERAGE
                && !(meeting.repeats && meeting.route(probe).over.is_some())
        };
        let open = ranking.meetings().filter(is_open).map(|it| (it, lendable(&it.record, it.cut(), &tables)));
        let mut bridges =
            Vec::from_iter(open.filter(|(it, lent)| lent.iter().any(|lent| !(lent.is_time && it.repeats))));
        let rank = |(it, lent): &(&Meeting, Vec<Lendable>)| {
            (lent.iter().all(|lent| it.narrow.contains(&lent.name)), it.repeats)
        };
        bridges.sort_by(|a, b| rank(a).cmp(&rank(b)).then(coverage(b.0).total_cmp(&coverage(a.0))));
        bridges.retain(|(it, _)| self.0.insert((it.way, it.record.name.clone(), it.cut().key.clone())));
        let mut notes = Vec::from_iter((bridges.len() > MOST_BRIDGES).then(|| {
            NoticeKind::Keys.note(message!(
                "{} tables could lend their keys at one hop, and only the {} that cover most did; `--exclude` makes room for others",
                bridges.len(),
                MOST_BRIDGES
            ))
        }));
        bridges.truncate(MOST_BRIDGES);
        let link = |(meeting, lent): &(&Meeting, Vec<Lendable>)| {
            unless_unreadable(keys(explorer, ranking, meeting, lent, coverage(meeting)))
        };
        let linked: Vec<_> = bridges.par_iter().with_max_len(1).map(link).collect::<Result<_>>()?;
        let keys = Vec::from_iter(
            linked.into_iter().filter_map(|it| it.map_err(|note| notes.push(note)).ok()).flatten(),
        );
        ranking.warnings.extend(notes);
        ranking.probe.seek(keys, &ranking.kit.sketcher)?;
        Ok(!ranking.probe.sought.is_empty())
    }
}

/// The keys that the columns which a meeting's table lends make: alone, with its times, and with the rest of the query's key.
fn keys(
    explorer: &Explorer<'_>,
    ranking: &Ranking<'_>,
    meeting: &Meeting,
    lent: &[Lendable],
    coverage: f64,
) -> Result<Vec<KeyColumns>> {
    let Some(route) =
        route(explorer, ranking, meeting, lent)?.map(|route| Arc::new(Route { coverage, ..route }))
    else {
        return Ok(Vec::new());
    };
    let (probe, join) = (&ranking.probe, &route.joins[route.joins.len() - 1]);
    let is_unused =
        |name: &&String| route.over.is_none() && route.joins.iter().all(|join| !join.left().contains(name));
    let rest = Vec::from_iter(probe.finest_columns(meeting.way).iter().filter(is_unused).cloned());
    let times = lent.iter().filter(|it| it.is_time).take(2).map(|it| vec![join.lent_name(&it.name)]);
    let mut keys: Vec<Vec<String>> = Vec::new();
    for own in lent.iter().filter(|it| !(it.is_time && meeting.repeats)) {
        let parts = rest.iter().map(|part| vec![part.clone()]).chain([rest.clone()]);
        for others in [Vec::new()].into_iter().chain(parts).chain(times.clone().filter(|_| !own.is_time)) {
            add_new(&mut keys, &[[vec![join.lent_name(&own.name)], others].concat()]);
        }
    }
    Ok(keys.into_iter().map(|names| KeyColumns::new(meeting.way, names, &route)).collect())
}

/// The route that goes on through a meeting's table, unless it could tell the future.
fn route(
    explorer: &Explorer<'_>,
    ranking: &Ranking<'_>,
    meeting: &Meeting,
    lent: &[Lendable],
) -> Result<Option<Route>> {
    let (probe, columns) = (&ranking.probe, Vec::from_iter(lent.iter().map(|it| it.name.clone())));
    let (before, plain) =
        (meeting.route(probe), Join { lends: !meeting.repeats, ..ranking.join_of(meeting) });
    // What dates several rows is settled once it is known where they lead.
    let join = match probe.as_of.is_some() && !meeting.repeats {
        true => Safety { ranking, explorer }
            .join(meeting, &mut Remarks::default())?
            .map(|join| Join { lends: true, ..join }),
        false => Some(plain.clone()),
    };
    let (Some(join), Some(key)) = (join, meeting.query_key) else { return Ok(None) };
    let (frame, over) = ranking.execute([&join].into_iter(), explorer.tracker, |executor| {
        if join.lends {
            // The rows of a table have no cut-offs until that is settled, and serve only to find the next one.
            let lent =
                executor.lend(&before.frame, if before.over.is_some() { &plain } else { &join }, &columns)?;
            return Ok((lent, before.over.clone()));
        }
        let (frame, rows) = executor.rows(&before.frame, &join, &columns)?;
        let own = &probe.keys[key];
        let with_target = |row: usize| match own.row_keys[row] {
            NO_KEY => row,
            number => own.rows_of(number).first().map_or(row, |&first| first as usize),
        };
        let target = probe.target.take(rows.into_iter().map(with_target));
        Ok((frame, Some(Over { join: before.joins.len(), key, cut: meeting.cut, target })))
    })?;
    Ok(Some(Route {
        joins: [&before.joins[..], &[join]].concat(),
        frame,
        coverage: 1.0,
        over,
        translated: None,
    }))
}
