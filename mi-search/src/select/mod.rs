//! Chooses columns one at a time, by what each adds to those before it.
//!
//! Each step screens every column, as far as its sketch knows it, against what the model so far gets
//! wrong. The tables of the most promising are read, a few columns are tried in the model, and the
//! held-out keys decide. Every sum is taken in one order, so the number of threads changes nothing.

mod advice;
mod binned;
mod candidate;
mod fill;
mod folds;
mod forward;
mod model;
mod panel;
mod screen;
mod shortlist;
mod smooth;
mod training_rows;
mod tree;

pub(crate) use advice::{advice, drop_alike_windows};
use binned::{ALIKE, Binned};
use candidate::{Candidate, Extent, Failure, Slots};
use foldhash::HashSet;
use folds::Groups;
use forward::{Selection, Step};
use mi_core::Column;
use mi_tables::message;
use panel::Panel;
use rayon::prelude::*;
use shortlist::Shortlist;
use training_rows::TrainingRows;

use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind, some_tables};
use crate::ranking::{Ranking, Scored};
use crate::{Result, SearchOptions};

/// Only so many of the best-scored columns take part.
const MOST_CANDIDATES: usize = 4096;
const MOST_STAND_INS: usize = 10;
/// A sketch that knows fewer rows than this rules nothing out.
const THIN: usize = 100;

/// At most the top of the `scored` columns, in the order of choice.
pub(crate) fn choose(
    ranking: &mut Ranking<'_>,
    mut scored: Vec<Scored>,
    options: &SearchOptions,
    tracker: &Tracker,
) -> Result<Vec<Scored>> {
    if scored.len() > MOST_CANDIDATES {
        ranking.warnings.push(NoticeKind::Selection.note(format!(
            "of the {} columns that were scored, the selection looked at the best {MOST_CANDIDATES}",
            scored.len()
        )));
        // A doubtful column may have no score.
        scored.sort_by_key(|own| own.hit.score <= 0.0 && !own.hit.doubtful);
        scored.truncate(MOST_CANDIDATES);
    }
    let (chosen, warnings) = select(ranking, &scored, options, tracker)?;
    ranking.warnings.extend(warnings);
    Ok(chosen)
}

fn select(
    ranking: &Ranking<'_>,
    scored: &[Scored],
    options: &SearchOptions,
    tracker: &Tracker,
) -> Result<(Vec<Scored>, Vec<Note>)> {
    let (probe, seed) = (&ranking.probe, ranking.kit.settings.seed);
    let sample = scored.first().map(|best| TrainingRows::new(probe, &probe.keys[best.query_key], seed));
    let Some(sample) = sample.filter(|sample| !sample.tasks.is_empty()) else {
        return Ok(Default::default());
    };
    let mut given: Vec<Binned> =
        probe.given.par_iter().flat_map_iter(|(_, column)| features(column, &sample.rows)).collect();
    // Otherwise the age of any table's first row would be chosen, as a clock.
    if probe.as_of.is_some() {
        given.push(Binned::new(&Column::numbers(sample.rows.iter().map(|&row| probe.cutoffs()[row] as f64))));
    }

    let used: HashSet<usize> = scored.iter().map(|own| own.query_key).collect();
    let slots = |(at, key)| used.contains(&at).then(|| Slots::new(key, &sample.rows, seed));
    let slots: Vec<Option<Slots>> = probe.keys.iter().enumerate().map(slots).collect();
    let panel = |(key, slots): (_, &Option<Slots>)| {
        let groups = slots.as_ref().map(|slots| Groups::new(key, &sample.rows, &slots.keys, seed));
        groups.map(|groups| Panel::new(&sample, groups, &given, tracker)).transpose()
    };
    let panels = probe.keys.iter().zip(&slots).map(panel).collect::<Result<_>>()?;
    let runs = |(key, slots): (_, &Option<Slots>)| {
        Groups::along_numbers(key, &sample.rows, &slots.as_ref()?.keys, seed)
    };
    let runs = probe.keys.iter().zip(&slots).map(runs).collect();
    let mut shortlist = Shortlist {
        candidates: scored
            .par_iter()
            .filter_map(|own| Candidate::new(own, slots[own.query_key].as_ref()?))
            .collect(),
        slots: &slots,
        ranking,
        frame: probe.frame.take(&sample.rows),
        tracker,
    };
    shortlist.check_sources();

    let (mut selection, mut steps) = (Selection::new(&sample, shortlist, panels, runs, given), Vec::new());
    while steps.len() < options.top {
        let Some(step) = selection.step()? else { break };
        steps.push(step);
    }
    let room = if options.fill { options.top - steps.len() } else { 0 };
    let fillers = fill::fillers(&mut selection.shortlist, &selection.columns, room);
    let filler = |at: usize| {
        let mut scored = selection.shortlist.candidates[at].scored.clone();
        scored.hit.filler = true;
        scored
    };
    let chosen = hits(&selection, &steps).into_iter().chain(fillers.into_iter().map(filler)).collect();
    Ok((chosen, warnings(&selection, steps.len() < options.top)))
}

/// The given rows of one of the query's columns: a feature, or one for each part of a vector.
fn features(column: &Column<'_>, rows: &[usize]) -> Vec<Binned> {
    match column.take(rows.iter().copied()) {
        Column::Vectors(vectors) => vectors
            .columns()
            .into_iter()
            .map(|part| Binned::new(&Column::numbers(part.iter().copied())))
            .collect(),
        column => vec![Binned::new(&column)],
    }
}

/// The chosen columns, each with those that were passed over and are more like it than like any other.
fn hits(selection: &Selection<'_>, steps: &[Step]) -> Vec<Scored> {
    let candidates = &selection.shortlist.candidates;
    let nearest = |own: &Candidate| {
        let unseen = (own.compared..selection.columns.len())
            .map(|at| (at, own.feature.similarity(&selection.columns[at])));
        let (at, similarity) = own.nearest.into_iter().chain(unseen).max_by(|a, b| a.1.total_cmp(&b.1))?;
        (similarity >= ALIKE).then(|| (at, format!("{}:{}", own.scored.hit.table, own.scored.hit.feature())))
    };
    let passed_over: Vec<(usize, String)> =
        candidates.par_iter().filter(|own| own.is_open).filter_map(nearest).collect();
    let hit = |(step, column): (&Step, usize)| {
        let mut scored = candidates[step.candidate].scored.clone();
        let hit = &mut scored.hit;
        let mut seen = HashSet::from_iter([format!("{}:{}", hit.table, hit.feature())]);
        let names = passed_over.iter().filter(|(at, name)| *at == column && seen.insert(name.clone()));
        hit.stand_ins = names.take(MOST_STAND_INS).map(|(_, name)| name.clone()).collect();
        (hit.gain, hit.explained) = (Some(step.gain), Some(step.explained));
        if hit.doubtful {
            (hit.adjusted_mi, hit.score) = (scored.unordered.1, scored.unordered.1 * hit.coverage);
        }
        scored
    };
    steps.iter().zip(selection.given..).map(hit).collect()
}

fn warnings(selection: &Selection<'_>, has_stopped: bool) -> Vec<Note> {
    let tables = |test: &dyn Fn(&Candidate) -> bool| {
        let candidates = selection.shortlist.candidates.iter();
        some_tables(candidates.filter(|own| test(own)).map(|own| &own.scored.hit.table))
    };
    let sampled = tables(&|own| own.extent == Extent::Sampled).map(|tables| {
        NoticeKind::Sampled.note(format!("{tables} cannot be read again, so the selection judged columns from there on the sample of keys that the sketches share, and may have missed a weak one"))
    });
    let thin = tables(&|own| has_stopped && own.extent == Extent::Unread && own.known < THIN).map(|tables| {
        NoticeKind::Sampled.note(message!("the selection stopped without reading {}, of which the sketches know too few keys to rule a column out; `--exact` reads every table", tables))
    });
    // A sample of keys may not show a weak season, which all the rows of a trial do.
    let found_nothing = selection.columns.len() == selection.given;
    let is_trend = |own: &Candidate| {
        let is_telling = own.scored.hit.doubtful || (found_nothing && own.scored.hit.grain.is_some());
        has_stopped && own.is_open && is_telling && own.failure == Some(Failure::SharesTrend)
    };
    let trends = tables(&is_trend).map(|trends| {
        let said = message!("the selection passed over columns of {} that predict the target, but no more closely than a shared trend or season would; `--ignore-order` lets them be chosen", trends);
        let is_seen = tables(&|own| is_trend(own) && own.scored.hit.doubtful).is_some();
        NoticeKind::Selection.note(if is_seen { said } else { said + message!(", with `--exact`") })
    });
    sampled.into_iter().chain(thin).chain(trends).collect()
}
