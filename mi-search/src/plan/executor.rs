//! Carries out joins: groups features by their joins, has each table read once, and aggregates over windows.

use std::collections::BTreeMap;

use mi_core::{AnyAggregator, Column, Registry};
use mi_sketch::Sketcher;
use mi_tables::{Source, SourceType};
use rayon::prelude::*;

use super::history::History;
use super::joined::Joined;
use super::keys::Keys;
use super::large_integers::Exact;
use super::scan::{KeptRows, Request, Response, Values, scan, wrong_kind};
use super::types::{Feature, Join, Reading};
use crate::engine::Tracker;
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
}

/// A feature that is being made.
struct Task<'a> {
    feature: &'a Feature,
    /// `None` for the number of rows.
    aggregator: Option<AnyAggregator>,
}

impl Task<'_> {
    fn input(&self) -> Option<(Values<'_>, &AnyAggregator)> {
        Some((Values { column: &self.feature.column, as_days: self.feature.age }, self.aggregator.as_ref()?))
    }
}

/// The tasks that share a join, by their numbers.
struct Group<'a> {
    join: &'a Join,
    read: Reading,
    tasks: Vec<usize>,
}

impl Executor<'_> {
    /// The values that each feature gives to the rows of `frame`, and what the readers noticed.
    pub(crate) fn run(&self, frame: &Frame, features: &[Feature]) -> Result<(Vec<Joined>, Vec<Note>)> {
        let tasks: Vec<Task<'_>> =
            features.iter().map(|feature| self.task(feature)).collect::<Result<_>>()?;
        let groups = self.groups(&tasks);
        let mut keys: Vec<(&Join, Keys)> = Vec::new();
        for Group { join, .. } in &groups {
            if !keys.iter().any(|(other, _)| other.has_left_side_of(join)) {
                keys.push((join, Keys::new(frame, &join.on, self.sketcher)?));
            }
        }
        let keys_of =
            |join: &Join| keys.iter().find(|(other, _)| other.has_left_side_of(join)).map(|(_, keys)| keys);
        let requests: Vec<Request<'_>> =
            groups.iter().filter_map(|group| Some(request(group, keys_of(group.join)?, &tasks))).collect();
        let (responses, notes) = self.read(&requests)?;
        let finish = |((group, request), response): ((&Group<'_>, &Request<'_>), Response)| {
            let own = Vec::from_iter(group.tasks.iter().map(|&at| &tasks[at]));
            Ok(group.tasks.iter().copied().zip(self.finish(frame, &own, request, response)?).collect())
        };
        let joined: Vec<Vec<(usize, Joined)>> =
            groups.par_iter().zip(&requests).zip(responses).map(finish).collect::<Result<_>>()?;
        Ok((in_order(joined), notes))
    }

    fn task<'a>(&self, feature: &'a Feature) -> Result<Task<'a>> {
        let aggregator =
            || self.registry.aggregator(&feature.agg, &feature.agg_options.iter().cloned().collect());
        Ok(Task { feature, aggregator: (!feature.counts_rows()).then(aggregator).transpose()? })
    }

    fn groups<'a>(&self, tasks: &[Task<'a>]) -> Vec<Group<'a>> {
        let mut groups: Vec<Group<'a>> = Vec::new();
        for (at, task) in tasks.iter().enumerate() {
            let join = task.feature.join();
            let mut read = join.read.clone().unwrap_or_default();
            read.options.format_1_keys = self.format_1_keys;
            match groups.iter_mut().find(|it| it.join.has_rows_of(join) && it.read.agrees_with(&read)) {
                Some(group) => {
                    group.read.columns.append(&mut read.columns);
                    group.tasks.push(at);
                }
                None => groups.push(Group { join, read, tasks: vec![at] }),
            }
        }
        groups
    }

    fn read(&self, requests: &[Request<'_>]) -> Result<(Vec<Response>, Vec<Note>)> {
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
            let table = &own[0].join.table;
            let (responses, warnings) = scan(&self.sources[table], &own, self.sketcher, self.tracker)?;
            Ok((numbers.iter().copied().zip(responses).collect(), notes_of(table, &warnings)))
        };
        // Collected before any error is taken, so that it is the first table's whatever the threads do.
        let outcomes: Vec<Result<(Vec<_>, Vec<Note>)>> = scans.par_iter().map(read).collect();
        let (responses, notes): (Vec<_>, Vec<_>) = outcomes.into_iter().collect::<Result<_>>()?;
        Ok((in_order(responses), notes.concat()))
    }

    /// What the tasks of one join give.
    fn finish(
        &self,
        frame: &Frame,
        tasks: &[&Task<'_>],
        request: &Request<'_>,
        response: Response,
    ) -> Result<Vec<Joined>> {
        let (Response { folded, rows, formats }, dating) = (response, request.join.dated.as_ref());
        let is_zoned = dating.is_some_and(|dating| dating.zoned);
        let cutoffs = frame.cutoffs.as_ref().map_or(&[][..], |cutoffs| cutoffs.on_clock(is_zoned));
        let joined =
            if dating.is_some() { self.over_windows(tasks, request, cutoffs, rows)? } else { folded };
        let complete = |(task, joined): (&&Task<'_>, Joined)| {
            let mut joined = if task.feature.age { joined.into_ages(cutoffs) } else { joined };
            joined.formats =
                task.feature.columns().map(|name| (name.clone(), formats[name].clone())).collect();
            joined
        };
        Ok(tasks.iter().zip(joined).map(complete).collect())
    }

    fn over_windows(
        &self,
        tasks: &[&Task<'_>],
        request: &Request<'_>,
        cutoffs: &[i64],
        rows: KeptRows,
    ) -> Result<Vec<Joined>> {
        let history = History::new(request.keys, cutoffs, rows.keys, rows.known);
        let sorted = |(values, source_type): (Column<'_>, SourceType)| {
            (values.take(history.order.iter().map(|&row| row as usize)), source_type)
        };
        let columns: Vec<(Column<'static>, SourceType)> = rows.values.into_par_iter().map(sorted).collect();
        let window = |task: &Task<'_>| task.feature.window.unwrap_or(Window::ALL);
        let mut ranges = BTreeMap::new();
        for task in tasks {
            ranges.entry(window(task)).or_insert_with_key(|&window| history.ranges(window));
        }
        let aggregate = |task: &&Task<'_>| {
            self.tracker.report()?;
            let ranges = &ranges[&window(task)];
            let Some((input, aggregator)) = task.input() else {
                let counts = Column::numbers(ranges.iter().map(ExactSizeIterator::len));
                return Ok(Joined::new(counts, &history.places, SourceType::COUNT, Exact::default()));
            };
            let (column, source_type) =
                &columns[request.kept.iter().take_while(|&&kept| kept != input).count()];
            if !aggregator.info().kinds.contains(&column.kind()) {
                return Err(wrong_kind(&request.join.table, input.column, column.kind(), aggregator));
            }
            let values = aggregator.over_windows(column, ranges)?;
            let source_type =
                if aggregator.info().keeps_lone_value { source_type.clone() } else { SourceType::COUNT };
            let exact = Exact::of_floats(&values, &source_type);
            Ok(Joined::new(values, &history.places, source_type, exact))
        };
        match tasks.iter().flat_map(|task| &task.aggregator).all(|aggregator| aggregator.info().thread_safe) {
            true => tasks.par_iter().with_max_len(1).map(aggregate).collect(),
            false => tasks.iter().map(aggregate).collect(),
        }
    }
}

fn request<'a>(group: &Group<'a>, keys: &'a Keys, tasks: &'a [Task<'_>]) -> Request<'a> {
    let mut request =
        Request { join: group.join, read: group.read.clone(), keys, folded: Vec::new(), kept: Vec::new() };
    for input in group.tasks.iter().map(|&at| tasks[at].input()) {
        match input {
            _ if group.join.dated.is_none() => request.folded.push(input),
            Some((values, _)) if !request.kept.contains(&values) => request.kept.push(values),
            _ => {}
        }
    }
    request
}

/// Numbered items, in the order of their numbers.
fn in_order<T>(parts: Vec<Vec<(usize, T)>>) -> Vec<T> {
    parts.into_iter().flatten().collect::<BTreeMap<_, _>>().into_values().collect()
}
