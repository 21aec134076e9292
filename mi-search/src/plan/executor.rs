//! Carries out joins. It follows all paths a join at a time, and at each step has a table read once.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use mi_core::{Column, Registry};
use mi_sketch::Sketcher;
use mi_tables::{Formats, Scan, Shape, Source};
use rayon::prelude::*;

use super::joined::Joined;
use super::keys::Keys;
use super::scan::{Form, Request, Response, Values, scan};
use super::task::{Group, Task, Wanted};
use super::translate::Translator;
use super::types::{Feature, Join, Reading};
use crate::engine::Tracker;
use crate::lists::add_new;
use crate::notice::{Note, notes_of};
use crate::reading::Frame;
use crate::{Result, Window};

pub(crate) struct Executor<'a> {
    pub(crate) registry: &'a Registry,
    /// That which hashed the keys.
    pub(crate) sketcher: &'a Sketcher,
    pub(crate) format_1_keys: bool,
    /// The tables that the joins name.
    pub(crate) sources: BTreeMap<String, Source>,
    pub(crate) tracker: &'a Tracker,
    pub(crate) seen: Mutex<Seen>,
}

/// What the readers noticed, and how they read the columns that were asked for.
#[derive(Default)]
pub(crate) struct Seen {
    pub(crate) notes: Vec<Note>,
    pub(crate) formats: BTreeMap<(String, Shape), Formats>,
}

/// The rows that a join starts from, as it matches them.
pub(super) struct LeftSide {
    pub(super) keys: Keys,
    /// The names that it matches with unequal ones.
    pub(super) matched: Arc<BTreeMap<String, String>>,
    /// The kilometres to the nearest points, and the place of each row's.
    pub(super) distances: Option<(Column<'static>, Arc<Vec<u32>>)>,
}

impl Executor<'_> {
    /// The values that each feature gives to the rows of `frame`.
    pub(crate) fn run(&self, frame: &Frame, features: &[Feature]) -> Result<Vec<Joined>> {
        let tasks: Vec<Task<'_>> =
            features.iter().map(|feature| self.task(feature)).collect::<Result<_>>()?;
        let complete = |(feature, joined): (&Feature, Joined)| match feature.age {
            true => joined.into_ages(frame.cutoffs(feature.is_zoned())),
            false => joined,
        };
        Ok(features.iter().zip(self.follow(frame, &tasks)?).map(complete).collect())
    }

    pub(crate) fn finish(self) -> Seen {
        let mut seen = self.seen.into_inner().unwrap_or_else(PoisonError::into_inner);
        seen.notes.sort_by(|a, b| a.table.cmp(&b.table));
        seen
    }

    fn task<'a>(&self, feature: &'a Feature) -> Result<Task<'a>> {
        let form = if feature.age { Form::Days { is_zoned: feature.is_zoned() } } else { Form::Cells };
        let wanted = match () {
            () if feature.distance => Wanted::Distance,
            () if feature.counts_rows() => Wanted::Rows,
            () => Wanted::Aggregate(
                Values { column: &feature.column, form },
                self.registry.aggregator(&feature.agg, &feature.agg_options.iter().cloned().collect())?,
            ),
        };
        Ok(Task { path: &feature.path, wanted, window: feature.window.unwrap_or(Window::ALL) })
    }

    /// What each task gives to the rows of `frame`.
    pub(super) fn follow(&self, frame: &Frame, tasks: &[Task<'_>]) -> Result<Vec<Joined>> {
        let (groups, mut sides) = (Group::all(tasks, |join| self.reading(join)), Vec::<Arc<LeftSide>>::new());
        for group in &groups {
            let same = groups.iter().zip(&sides).find(|(other, _)| other.join.has_left_side_of(group.join));
            sides.push(match same {
                Some((_, side)) => Arc::clone(side),
                None => Arc::new(self.left_side(frame, group.join)?),
            });
        }
        let requests =
            Vec::from_iter(groups.iter().zip(&sides).map(|(group, side)| group.request(&side.keys)));
        let responses = self.read(&requests)?;
        let finish = |(at, response): (usize, Response)| {
            let mut joined =
                self.finish_join(frame, &groups[at].tasks, &sides[at], &requests[at], response)?;
            if !sides[at].matched.is_empty() {
                joined.iter_mut().for_each(|joined| joined.matched.insert(0, Arc::clone(&sides[at].matched)));
            }
            Ok(groups[at].numbers.iter().copied().zip(joined).collect())
        };
        Ok(in_order(responses.into_par_iter().enumerate().map(finish).collect::<Result<_>>()?))
    }

    pub(super) fn reading(&self, join: &Join) -> Reading {
        let mut read = join.read.clone().unwrap_or_default();
        read.options.format_1_keys = self.format_1_keys;
        read
    }

    pub(super) fn left_side(&self, frame: &Frame, join: &Join) -> Result<LeftSide> {
        let (mut translated, mut matched, mut distances) = (frame.clone(), BTreeMap::new(), None);
        for translator in Translator::all(frame, &join.on) {
            translator.check()?;
            let (read, names) = (self.reading(join), Vec::from_iter(translator.right_columns().cloned()));
            let source = self.sources[&join.table].clone().shaped(join.shape);
            let (right, _) = Scan::new(&source, &read.options)
                .formats(&read.columns)
                .only(&names)
                .run(|table| Frame::read(table, &names, self.sketcher, self.tracker))?;
            let mut translation =
                translator.translate(&Vec::from_iter(names.iter().map(|name| right.column(name))));
            translator.apply(&translation, &mut translated);
            matched.append(&mut translation.matched);
            distances = translator
                .distances(translation)
                .map(|(values, places)| (values, Arc::new(places)))
                .or(distances);
        }
        Ok(LeftSide {
            keys: Keys::new(&translated, &join.on, self.sketcher)?,
            matched: Arc::new(matched),
            distances,
        })
    }

    pub(super) fn read(&self, requests: &[Request<'_>]) -> Result<Vec<Response>> {
        let mut scans: Vec<Vec<usize>> = Vec::new();
        for (at, request) in requests.iter().enumerate() {
            match scans.iter_mut().find(|scan| scan.iter().all(|&other| request.can_share(&requests[other])))
            {
                Some(scan) => scan.push(at),
                None => scans.push(vec![at]),
            }
        }
        let read = |numbers: &Vec<usize>| {
            let own = Vec::from_iter(numbers.iter().map(|&at| &requests[at]));
            let Join { table, shape, .. } = own[0].join;
            let (responses, formats, warnings) =
                scan(&self.sources[table], &own, self.sketcher, self.tracker)?;
            let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
            seen.formats.entry((table.clone(), *shape)).or_default().extend(formats);
            add_new(&mut seen.notes, &notes_of(table, &warnings));
            Ok(numbers.iter().copied().zip(responses).collect())
        };
        // Collected before any error is taken, so that it is the first table's whatever the threads do.
        let outcomes: Vec<Result<Vec<_>>> = scans.par_iter().map(read).collect();
        Ok(in_order(outcomes.into_iter().collect::<Result<_>>()?))
    }
}

/// Numbered items, in the order of their numbers.
fn in_order<T>(parts: Vec<Vec<(usize, T)>>) -> Vec<T> {
    parts.into_iter().flatten().collect::<BTreeMap<_, _>>().into_values().collect()
}
