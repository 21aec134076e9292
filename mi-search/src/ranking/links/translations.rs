//! Finds the tables that have the probe's names in other spellings, or points near its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use mi_estimators::MIN_KEYS;
use mi_tables::{ColumnInfo, Meaning, Name, Scan, Shape, Stored, Table};
use rayon::prelude::*;

use crate::lists::add_new;
use crate::options::Recipe;
use crate::plan::{KeyPair, Matching, Translation, Translator, coordinates};
use crate::query::{KeyColumns, Route, Translated};
use crate::ranking::Ranking;
use crate::ranking::explore::Explorer;
use crate::ranking::sample::unless_unreadable;
use crate::reading::{Combinations, Frame};
use crate::sketching::Record;
use crate::{Result, points};

/// The most columns of one table that are tried for names.
const MOST_COLUMNS: usize = 6;
/// Two columns are coordinates if this share of their pairs lie on the Earth.
const VALID: f64 = 0.95;

/// A column of names or the two of a point, and the probe's keys that have it.
struct Subject {
    route: Arc<Route>,
    pairs: Vec<KeyPair>,
    keys: Vec<usize>,
}

/// What one table makes of the subject of some number.
struct Found {
    subject: usize,
    pairs: Vec<KeyPair>,
    translation: Translation,
}

/// Has the probe look for the keys that it has just looked for, as other tables write them. Returns those tables.
pub(in crate::ranking) fn translate(
    explorer: &Explorer<'_>,
    ranking: &mut Ranking<'_>,
) -> Result<Vec<Arc<Record>>> {
    let subjects = subjects(explorer, ranking);
    if subjects.is_empty() {
        return Ok(Vec::new());
    }
    let translators =
        Vec::from_iter(subjects.iter().flat_map(|it| Translator::all(&it.route.frame, &it.pairs)));
    translators.iter().try_for_each(Translator::check)?;
    let records = explorer.records(ranking)?;
    let look = |record: &Arc<Record>| {
        unless_unreadable(in_table(explorer, ranking, record, &subjects, &translators))
    };
    let found: Vec<_> = records.par_iter().with_max_len(1).map(look).collect::<Result<_>>()?;

    // Tables that write their keys alike share one key of the probe.
    let (mut shared, mut tables) =
        (Vec::<(usize, Translation, BTreeMap<String, Vec<KeyPair>>)>::new(), Vec::new());
    for (record, found) in records.into_iter().zip(found) {
        let found = found.map_err(|note| ranking.gathered.unlisted.push(note)).unwrap_or_default();
        tables.extend((!found.is_empty()).then(|| Arc::clone(&record)));
        for Found { subject, pairs, translation } in found {
            ranking.gathered.forget(&record.name, &subjects[subject].keys, &pairs[0].right);
            let mut open = shared
                .iter_mut()
                .filter(|(own, _, tables)| *own == subject && !tables.contains_key(&record.name));
            match open.find_map(|(_, own, tables)| own.absorb(&translation).then_some(tables)) {
                Some(tables) => _ = tables.insert(record.name.clone(), pairs),
                None => shared.push((subject, translation, BTreeMap::from([(record.name.clone(), pairs)]))),
            }
        }
    }
    let mut keys = Vec::new();
    for (at, translation, tables) in shared {
        let (Subject { route, keys: plain, .. }, mut frame) =
            (&subjects[at], subjects[at].route.frame.clone());
        translators[at].apply(&translation, &mut frame);
        let route = Arc::new(Route { translated: Some(Translated { frame, tables }), ..Route::clone(route) });
        let mut plain = Vec::from_iter(plain.iter().map(|&key| &ranking.probe.keys[key]));
        plain.dedup_by(|a, b| a.names == b.names);
        keys.extend(plain.into_iter().map(|key| KeyColumns {
            is_collapsed: key.is_collapsed,
            ..KeyColumns::new(key.way, key.names.clone(), &route)
        }));
    }
    ranking.probe.seek(keys, &ranking.kit.sketcher)?;
    Ok(tables)
}

fn may_name_things(name: &str, stored: Stored) -> bool {
    let name = Name::new(name);
    stored == Stored::Text
        || (stored == Stored::Integer && (name.is_code() || name.meaning() == Meaning::Place))
}

fn subjects(explorer: &Explorer<'_>, ranking: &Ranking<'_>) -> Vec<Subject> {
    let (links, probe, mut subjects) = (&explorer.options.links, &ranking.probe, Vec::<Subject>::new());
    for (key, number) in probe.sought().iter().zip(probe.sought.clone()) {
        let point = links.near.zip(probe.point(key.way)).filter(|(_, point)| key.names.starts_with(point));
        let point = point.map(|(metres, point)| (point.to_vec(), Matching::Nearest { metres }));
        let is_name = |name: &&String| {
            let values = &key.route.frame.column(name).values;
            links.match_names && values.times.is_none() && may_name_things(name, values.stored)
        };
        for (names, matching) in
            key.names.iter().filter(is_name).map(|name| (vec![name.clone()], Matching::Name)).chain(point)
        {
            let pairs = Vec::from_iter(names.iter().map(|name| KeyPair::new(name, "", matching)));
            match subjects.iter_mut().find(|it| Arc::ptr_eq(&it.route, &key.route) && it.pairs == pairs) {
                Some(subject) => subject.keys.push(number),
                None => subjects.push(Subject { route: Arc::clone(&key.route), pairs, keys: vec![number] }),
            }
        }
    }
    subjects
}

/// What a table makes of each subject, where that is more than equal keys give.
fn in_table(
    explorer: &Explorer<'_>,
    ranking: &Ranking<'_>,
    record: &Record,
    subjects: &[Subject],
    translators: &[Translator<'_>],
) -> Result<Vec<Found>> {
    if record.problem.is_some() {
        return Ok(Vec::new());
    }
    let (links, read) = (&explorer.options.links, Recipe::from_text(&record.recipe).unwrap_or_default().read);
    let names =
        record.key_kinds.iter().filter(|(name, stored)| links.match_names && may_name_things(name, *stored));
    let names = Vec::from_iter(names.map(|(name, _)| vec![name.clone()]).take(MOST_COLUMNS));
    // The packed dimensions of a wide table are columns only in its long shape.
    let shape =
        if record.cuts.iter().any(|cut| cut.shape == Shape::Long) { Shape::Long } else { Shape::Stored };
    let read_keys = |table: &mut Table| {
        let mut sides = if links.near.is_some() { points_in(table.columns()) } else { Vec::new() };
        sides.extend(
            names
                .iter()
                .filter(|name| table.find(&name[0]).is_ok_and(|at| table.columns()[at].time.is_none()))
                .cloned(),
        );
        let mut columns = Vec::new();
        sides.iter().for_each(|side| add_new(&mut columns, side));
        let frame = (!columns.is_empty())
            .then(|| Frame::read(table, &columns, &ranking.kit.sketcher, explorer.tracker));
        Ok::<_, crate::Error>((frame.transpose()?.unwrap_or_default(), sides))
    };
    let source = ranking.source(record)?.shaped(shape);
    let ((frame, sides), _) = Scan::new(&source, &ranking.kit.settings.reading(&read)).run(read_keys)?;
    let mut found = Vec::new();
    for (at, subject) in subjects
        .iter()
        .enumerate()
        .filter(|(_, it)| it.route.joins.iter().all(|join| join.table != record.name))
    {
        for side in
            sides.iter().filter(|side| side.len() == subject.pairs.len() && lie_on_earth(&frame, side))
        {
            let right = Vec::from_iter(side.iter().map(|name| frame.column(name)));
            if !translators[at].may_match(&right) {
                continue;
            }
            let mut translation = translators[at].translate(&right);
            let (count, matched) = (
                translation.hashes.iter().flatten().count(),
                Arc::new(std::mem::take(&mut translation.matched)),
            );
            let is_new = if side.len() == 1 { count >= MIN_KEYS && !matched.is_empty() } else { count > 0 };
            if is_new {
                let pair = |(own, right): (&KeyPair, &String)| KeyPair {
                    right: right.clone(),
                    matched: Arc::clone(&matched),
                    ..own.clone()
                };
                found.push(Found {
                    subject: at,
                    pairs: subject.pairs.iter().zip(side).map(pair).collect(),
                    translation,
                });
            }
        }
    }
    Ok(found)
}

/// The columns that are named as latitudes, each with the longitude that comes in the same turn.
fn points_in(columns: &[ColumnInfo]) -> Vec<Vec<String>> {
    let named = |axis: usize| {
        let is_number = |it: &&ColumnInfo| matches!(it.stored, Stored::Decimal | Stored::Integer);
        columns
            .iter()
            .filter(is_number)
            .filter(move |it| Name::new(&it.name).coordinates()[axis])
            .map(|it| it.name.clone())
    };
    named(0)
        .zip(named(1))
        .filter(|(north, east)| north != east)
        .map(|(north, east)| vec![north, east])
        .collect()
}

fn lie_on_earth(frame: &Frame, side: &[String]) -> bool {
    let [north, east] = side else { return true };
    let columns = [frame.column(north), frame.column(east)];
    let all = coordinates(&Combinations::of(frame.rows, &columns), columns);
    all.iter().filter(|&&point| points::is_valid(point)).count() as f64 >= VALID * all.len() as f64
}
