//! What a search says to doubt about its answer.

use foldhash::{HashMap, HashSet};
use mi_core::Component;
use mi_sketch::{First, Last};
use mi_tables::{Grain, Message, Name, TimeWord, message, quoted};

use super::gather::Gathered;
use super::score::Scored;
use super::table::Outcome;
use crate::notice::{Note, NoticeKind, notes_of, some_tables};
use crate::options::Recipe;
use crate::query::Probe;
use crate::reading::Declared;
use crate::sketching::Difference;
use crate::{Lake, Query};

/// A hit's coverage is called uncertain once heavy keys that its sketch lacks have this share of rows.
const MOST_UNKNOWN: f64 = 0.1;
/// The warnings of tables outside the answer are given only while so few tables have any.
const FEW_TABLES: usize = 3;
/// And those about a table's other columns, only while there are so few.
const FEW_COLUMNS: usize = 5;

/// Warnings about options that had no effect.
pub(super) fn option_warnings(
    query: &Query,
    lake: &Lake,
    recipe: &Recipe,
    declared: &Declared,
    gathered: &Gathered,
) -> Vec<Note> {
    let mut warnings = if lake.index().is_some() && *recipe != Recipe::default() {
        vec![
            NoticeKind::Option
                .note("an index's tables were read when it was built; reading options do not change them"),
        ]
    } else {
        query.show_columns(declared);
        declared.warnings()
    };
    warnings.extend(recipe.unused_keys(gathered.outcomes.iter().flat_map(|outcome| outcome.record.keys())));
    warnings
}

/// What was noticed in the tables of the `answer`, and in a few others that might have been in it.
pub(super) fn table_warnings(probe: &Probe, gathered: &Gathered, answer: &[&Scored]) -> Vec<Note> {
    let mut used: HashMap<&str, HashSet<&String>> = HashMap::default();
    for Scored { hit, .. } in answer {
        let labelled = hit.filter.iter().map(|(column, _)| column);
        used.entry(&hit.table)
            .or_default()
            .extend(hit.key.iter().chain(labelled).chain(&hit.dated_by).chain([&hit.column]));
    }
    let has_dates = probe.keys.iter().flat_map(|key| &key.time).any(|time| time.own < Grain::Year);
    let (mut warnings, mut others) = (Vec::new(), Vec::new());
    for outcome in &gathered.outcomes {
        let record = &outcome.record;
        let own = match outcome.joins {
            true => about_used(outcome, used.get(record.name.as_str())),
            false => notes_of(&record.name, record.key_warnings().filter(|_| has_dates)),
        };
        if used.contains_key(record.name.as_str()) {
            warnings.extend(own);
        } else if !own.is_empty() {
            others.push((outcome, own));
        }
    }
    // With no answer, they may be the reason for that.
    let shown = if others.len() <= FEW_TABLES || answer.is_empty() { FEW_TABLES } else { 0 };
    warnings.extend(others.drain(..shown.min(others.len())).flat_map(|(_, own)| own));
    let rest = some_tables(others.iter().map(|(outcome, _)| &outcome.record.name));
    warnings.extend(rest.map(|tables| {
        NoticeKind::Omitted.note(message!(
            "warnings about {} are left out, as no hit comes from there; `mi info` shows a table's",
            tables
        ))
    }));
    warnings
}

/// A table's warnings, less those about columns that were not `used`, if they are many.
fn about_used(outcome: &Outcome, used: Option<&HashSet<&String>>) -> Vec<Note> {
    // An index keeps a long name as a message shortens it.
    let used: HashSet<String> = used.into_iter().flatten().map(|name| quoted(name)).collect();
    let matters = |note: &Note| {
        note.kind == NoticeKind::Leak
            || note.column.as_ref().is_none_or(|column| used.contains(&quoted(column)))
    };
    let all = outcome.record.warnings.iter().map(Note::from).chain(outcome.notices.iter().cloned());
    let (mut kept, others): (Vec<_>, Vec<_>) = all.partition(matters);
    match others.len() {
        ..=FEW_COLUMNS => kept.extend(others),
        many => kept.push(NoticeKind::Omitted.note(message!(
            "{} warnings about columns that are not in the answer are left out; `mi info` shows them",
            many
        ))),
    }
    kept.into_iter().map(|note| note.of(&outcome.record.name)).collect()
}

/// What the search guessed or could not see, over the whole lake.
pub(super) fn lake_warnings(probe: &Probe, gathered: &Gathered) -> Vec<Note> {
    let those = |test: fn(&Outcome) -> bool| {
        some_tables(
            gathered.outcomes.iter().filter(|outcome| test(outcome)).map(|outcome| &outcome.record.name),
        )
    };
    let mut warnings = Vec::new();
    warnings.extend(those(|outcome| outcome.is_thin && outcome.joins).map(|tables| {
        NoticeKind::Sampled.note(message!("the index has few of the keys that the query shares with {}, so a weak column there may be missed; `--exact` uses them all", tables))
    }));
    warnings.extend(those(|outcome| !outcome.accidents.is_empty()).map(|tables| {
        let count: usize = gathered.outcomes.iter().map(|outcome| outcome.accidents.len()).sum();
        let columns = if count == 1 { "1 column".to_owned() } else { format!("{count} columns") };
        NoticeKind::Accident.note(message!("in {}, {} of whole numbers seemed to share the key's values by accident; `--all-keys` joins on them too", tables, columns))
    }));
    let dated = probe.keys.iter().find(|key| key.time.as_ref().is_some_and(|time| time.own < Grain::Year));
    if let Some(key) = dated.filter(|_| gathered.old_format == Some(1)) {
        let joined = those(|outcome| outcome.record.old_format == Some(1) && outcome.joins)
            .map(|tables| format!(", as they were for {tables}"));
        warnings.push(NoticeKind::Times.note(message!("the index was built in format 1, where the times in {} are joined only to equal ones{}; a table of another grain is missed, or joined on a few of its rows, until `mi index` reads it again", format!("{:?}", key.names.join(",")), joined.unwrap_or_default())));
    } else if let Some(format) = gathered.old_format {
        warnings.push(NoticeKind::Option.note(message!(
            "the index was built in format {}; running `mi index` again would add weeks, times in several columns, vectors, and warnings of pooled rows and of zones",
            format
        )));
    }
    warnings
}

/// A warning for each way in which the values of the `answer` are made of different things.
pub(super) fn pooling_warnings(probe: &Probe, answer: &[&Scored]) -> Vec<Note> {
    let mut found: Vec<(Message, &String, Vec<&String>)> = Vec::new();
    // The first and the last row are one thing each, and a count says what it counts.
    let blends = |scored: &&&Scored| {
        ![First::INFO.name, Last::INFO.name].contains(&&*scored.hit.agg) && !scored.hit.counts_rows()
    };
    for Scored { hit, record, cut, query_key, .. } in answer.iter().filter(blends) {
        let Some(pooled) = record.pooled_in(&record.cuts[*cut], &hit.column) else { continue };
        if hit.dated_by.is_some() && pooled.difference != Difference::Label {
            continue;
        }
        // A day's hours are what a daily query asks to have averaged, as it does those of one timestamp.
        let is_daily = probe.keys[*query_key].time.as_ref().is_some_and(|time| time.own == Grain::Day);
        let is_hour = |name: &String| Name::new(name).time() == Some(TimeWord::Hour);
        if is_daily && hit.grain == Some(Grain::Day) && pooled.by.iter().all(is_hour) {
            continue;
        }
        let message = pooled.message();
        match found.iter_mut().find(|(other, ..)| *other == message) {
            Some((.., tables)) => tables.push(&hit.table),
            None => found.push((message, &pooled.by[0], vec![&hit.table])),
        }
    }
    let note = |(message, column, tables): (Message, &String, Vec<&String>)| match tables
        .iter()
        .all(|table| *table == tables[0])
    {
        true => NoticeKind::Pooled.note(message).of(tables[0]).on(column),
        false => {
            let tables = some_tables(tables.into_iter()).unwrap_or_default();
            NoticeKind::Pooled.note(message!("in {}, ", tables) + message).on(column)
        }
    };
    found.into_iter().map(note).collect()
}

/// A warning for each of the query's keys whose heavy values leave the coverage of a hit open.
pub(super) fn coverage_warnings(probe: &Probe, shown: &[&Scored]) -> Vec<Note> {
    let warn = |way: usize| {
        let on_way = shown.iter().filter(|scored| probe.keys[scored.query_key].way == way);
        let worst = on_way
            .max_by(|a, b| a.unknown.total_cmp(&b.unknown))
            .filter(|worst| worst.unknown >= MOST_UNKNOWN)?;
        let (key, percent) = (worst.hit.query_key.join(","), 100.0 * worst.unknown);
        Some(NoticeKind::Sampled.note(message!("a few values of {} have {}% of the rows and were not sampled, so coverage and score are uncertain; `--exact` settles them", format!("{key:?}"), format!("{percent:.0}"))))
    };
    (0..probe.ways.len()).filter_map(warn).collect()
}
