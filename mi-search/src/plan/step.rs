//! What one join makes of the rows that its table gave: it lends their keys, or aggregates them.

use std::collections::BTreeMap;
use std::sync::Arc;

use mi_core::{AnyAggregator, Column};
use mi_sketch::{AutoAggregator, Last, Max};
use mi_tables::SourceType;
use rayon::prelude::*;

use super::executor::{Executor, LeftSide};
use super::history::History;
use super::joined::Joined;
use super::keys::Keys;
use super::large_integers::Exact;
use super::scan::{Form, KeptRows, Request, Response, Values, wrong_kind};
use super::task::{Task, Wanted};
use super::types::Join;
use crate::reading::{Frame, NO_TIME};
use crate::{Result, Window};

/// A value for each row that a table gave, and the type in which such values are written.
type RowValues = (Column<'static>, SourceType);

impl Executor<'_> {
    /// `frame` with these columns of the row that each of its own joins, each named as `TABLE:COLUMN`.
    pub(crate) fn lend(&self, frame: &Frame, join: &Join, columns: &[String]) -> Result<Frame> {
        let (keys, mut rows) = self.keys_and_rows(frame, join, columns)?;
        let history = self.history(frame, join, &keys, &mut rows)?;
        Ok(with_lent(frame, &keys, &rows, history.as_ref()))
    }

    /// These columns of all the rows that join, named likewise, and for each a row of `frame` that it joins.
    pub(crate) fn rows(&self, frame: &Frame, join: &Join, columns: &[String]) -> Result<(Frame, Vec<usize>)> {
        let (keys, rows) = self.keys_and_rows(frame, join, columns)?;
        let row_of_key = last_rows(keys.count, &keys.of_row);
        Ok((rows.frame, rows.keys.iter().map(|&key| row_of_key[key as usize]).collect()))
    }

    fn keys_and_rows(&self, frame: &Frame, join: &Join, columns: &[String]) -> Result<(Keys, KeptRows)> {
        let keys = self.left_side(frame, join)?.keys;
        let mut request = Request::new(join, self.reading(join), &keys);
        request.lend(columns.iter().map(String::as_str));
        let rows = self.read(&[request])?.remove(0).rows;
        Ok((keys, rows))
    }

    /// What each of the tasks that share a join gives.
    pub(super) fn finish_join(
        &self,
        frame: &Frame,
        tasks: &[&Task<'_>],
        side: &LeftSide,
        request: &Request<'_>,
        Response { folded, mut rows }: Response,
    ) -> Result<Vec<Joined>> {
        let (join, keys) = (request.join, &side.keys);
        let further = tasks
            .iter()
            .filter(|task| task.goes_on())
            .map(|&task| Task { path: &task.path[1..], ..task.clone() });
        if join.lends {
            let history = self.history(frame, join, keys, &mut rows)?;
            return self.follow(&with_lent(frame, keys, &rows, history.as_ref()), &Vec::from_iter(further));
        }
        self.date(join, &mut rows)?;
        let looked_up = self.look_up(join, &rows, further)?;
        let mut values = std::mem::take(&mut rows.values);
        let history = self.history(frame, join, keys, &mut rows)?;
        values.extend(looked_up);
        let aggregation = Aggregation::new(keys, &rows, history, values, tasks);

        // Each task's values are among those that were folded, those that were kept, or those looked up after these.
        let (mut folded, mut next) = (folded.into_iter(), request.kept.len()..);
        let input = |task: &&Task<'_>| match &task.wanted {
            _ if task.goes_on() => (None, next.next()),
            Wanted::Distance => {
                (side.distances.clone().map(|(values, places)| Joined::of_numbers(values, &places)), None)
            }
            _ if join.dated.is_none() => (folded.next(), None),
            Wanted::Rows => (None, None),
            Wanted::Aggregate(values, _) => (None, request.kept.iter().position(|kept| kept == values)),
        };
        let inputs = Vec::from_iter(tasks.iter().map(input));
        let finish = |(task, (done, column)): (&&Task<'_>, (Option<Joined>, Option<usize>))| {
            self.tracker.report()?;
            done.map_or_else(|| aggregation.of(task, column), Ok)
        };
        let is_safe =
            |task: &&Task<'_>| !matches!(&task.wanted, Wanted::Aggregate(_, it) if !it.info().thread_safe);
        match tasks.iter().all(is_safe) {
            true => tasks.par_iter().zip(inputs).with_max_len(1).map(finish).collect(),
            false => tasks.iter().zip(inputs).map(finish).collect(),
        }
    }

    /// Gives the rows their times, if another table has those and they have none yet.
    fn date(&self, join: &Join, rows: &mut KeptRows) -> Result<()> {
        let Some((dating, through)) = join.dated.as_ref().and_then(|it| Some((it, it.through.as_deref()?)))
        else {
            return Ok(());
        };
        if rows.known.is_empty() {
            let wanted =
                Wanted::Aggregate(Values { column: &dating.column, form: Form::Known(dating) }, Max.into());
            let task = Task { path: std::slice::from_ref(through), wanted, window: Window::ALL };
            let times = self.follow(&rows.frame, &[task])?.remove(0).of_rows(0..rows.frame.rows);
            rows.known = times
                .try_numbers()?
                .iter()
                .map(|&time| if time.is_nan() { NO_TIME } else { time as i64 })
                .collect();
        }
        Ok(())
    }

    /// The history of a dated join. It takes the rows' keys and times.
    fn history(
        &self,
        frame: &Frame,
        join: &Join,
        keys: &Keys,
        rows: &mut KeptRows,
    ) -> Result<Option<History>> {
        self.date(join, rows)?;
        Ok(join.dated.as_ref().map(|dating| {
            History::new(
                keys,
                frame.cutoffs(dating.zoned),
                std::mem::take(&mut rows.keys),
                std::mem::take(&mut rows.known),
            )
        }))
    }

    /// The value that the rest of each task's path gives to each row, as far as it was known when the row was.
    fn look_up<'a>(
        &self,
        join: &Join,
        rows: &KeptRows,
        tasks: impl Iterator<Item = Task<'a>>,
    ) -> Result<Vec<RowValues>> {
        let one_value = |task: Task<'a>| {
            let is_dated = task.path.last().is_some_and(|last| last.dated.is_some());
            let wanted = match task.wanted {
                Wanted::Aggregate(values, _) if is_dated => Wanted::Aggregate(values, Last.into()),
                Wanted::Aggregate(values, _) => Wanted::Aggregate(values, AutoAggregator.into()),
                other => other,
            };
            Task { wanted, window: Window::ALL, ..task }
        };
        let tasks = Vec::from_iter(tasks.map(one_value));
        if tasks.is_empty() {
            return Ok(Vec::new());
        }
        let mut frame = rows.frame.clone();
        join.dated.iter().for_each(|dating| frame.cut_off_when_known(&rows.known, dating.zoned));
        let of_rows = |joined: Joined| (joined.of_rows(0..frame.rows), joined.source_type);
        Ok(self.follow(&frame, &tasks)?.into_iter().map(of_rows).collect())
    }
}

/// `frame` with the columns of the last row that each of its own joins.
fn with_lent(frame: &Frame, keys: &Keys, rows: &KeptRows, history: Option<&History>) -> Frame {
    let (last, places) = match history {
        Some(history) => (history.last_rows(), &history.places),
        None => (last_rows(keys.count, &rows.keys), &keys.of_row),
    };
    let mut frame = frame.clone();
    for (name, cells) in &rows.frame.columns {
        frame.set(
            name,
            cells.take(places.iter().map(|&place| last.get(place as usize).copied().unwrap_or(usize::MAX))),
        );
    }
    frame
}

/// The last of the rows that has each of so many keys.
fn last_rows(count: usize, keys: &[u32]) -> Vec<usize> {
    let mut last = vec![usize::MAX; count];
    keys.iter()
        .enumerate()
        .for_each(|(row, &key)| last.get_mut(key as usize).into_iter().for_each(|last| *last = row));
    last
}

/// The rows that were kept, ready to be aggregated for each key or over each window.
struct Aggregation {
    columns: Vec<RowValues>,
    places: Arc<Vec<u32>>,
    rows: Rows,
}

enum Rows {
    /// Each with its key, and the number of keys.
    ByKey(Vec<(u32, u32)>, usize),
    InWindows(BTreeMap<Window, Vec<std::ops::Range<u32>>>),
}

impl Aggregation {
    fn new(
        keys: &Keys,
        rows: &KeptRows,
        history: Option<History>,
        columns: Vec<RowValues>,
        tasks: &[&Task<'_>],
    ) -> Self {
        let Some(history) = history else {
            let rows = Rows::ByKey((0..).zip(rows.keys.iter().copied()).collect(), keys.count);
            return Self { columns, places: Arc::clone(&keys.of_row), rows };
        };
        let sorted =
            |(values, kind): RowValues| (values.take(history.order.iter().map(|&row| row as usize)), kind);
        let (columns, mut ranges) = (columns.into_par_iter().map(sorted).collect(), BTreeMap::new());
        for task in tasks {
            ranges.entry(task.window).or_insert_with(|| history.ranges(task.window));
        }
        Self { columns, places: history.places, rows: Rows::InWindows(ranges) }
    }

    /// What a task makes of the column at this place, or of the rows alone.
    fn of(&self, task: &Task<'_>, column: Option<usize>) -> Result<Joined> {
        let (Wanted::Aggregate(input, aggregator), Some(at)) = (&task.wanted, column) else {
            let Rows::InWindows(ranges) = &self.rows else {
                unreachable!("the rows of a key are counted as they come")
            };
            return Ok(Joined::of_numbers(
                Column::numbers(ranges[&task.window].iter().map(|it| it.len())),
                &self.places,
            ));
        };
        let (column, source_type) = &self.columns[at];
        if !aggregator.info().kinds.contains(&column.kind()) {
            return Err(wrong_kind(
                &task.path[task.path.len() - 1].table,
                input.column,
                column.kind(),
                aggregator,
            ));
        }
        let values = self.aggregate(aggregator, column, task.window)?;
        let source_type =
            if aggregator.info().keeps_lone_value { source_type.clone() } else { SourceType::COUNT };
        let exact = Exact::of_floats(&values, &source_type);
        Ok(Joined::new(values, &self.places, source_type, exact))
    }

    fn aggregate(
        &self,
        aggregator: &AnyAggregator,
        column: &Column<'_>,
        window: Window,
    ) -> Result<Column<'static>> {
        Ok(match &self.rows {
            Rows::ByKey(rows, keys) => aggregator.aggregate(column, rows, *keys)?,
            Rows::InWindows(ranges) => aggregator.over_windows(column, &ranges[&window])?,
        })
    }
}
