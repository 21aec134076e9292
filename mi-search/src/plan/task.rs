//! The features that are being made, grouped by the join that comes next on their paths.

use mi_core::AnyAggregator;

use super::keys::Keys;
use super::scan::{Request, Values};
use super::types::{Join, Reading};
use crate::Window;

/// A feature, from some join of its path on.
#[derive(Clone)]
pub(super) struct Task<'a> {
    pub(super) path: &'a [Join],
    pub(super) wanted: Wanted<'a>,
    pub(super) window: Window,
}

#[derive(Clone)]
pub(super) enum Wanted<'a> {
    Rows,
    Distance,
    Aggregate(Values<'a>, AnyAggregator),
}

impl Task<'_> {
    pub(super) fn goes_on(&self) -> bool {
        self.path.len() > 1
    }
}

/// The tasks that share their next join, each with its number.
pub(super) struct Group<'a> {
    pub(super) join: &'a Join,
    pub(super) read: Reading,
    pub(super) numbers: Vec<usize>,
    pub(super) tasks: Vec<&'a Task<'a>>,
}

impl<'a> Group<'a> {
    pub(super) fn all(tasks: &'a [Task<'a>], reading: impl Fn(&Join) -> Reading) -> Vec<Self> {
        let mut groups: Vec<Self> = Vec::new();
        for (number, task) in tasks.iter().enumerate() {
            let (join, mut read) = (&task.path[0], reading(&task.path[0]));
            match groups.iter_mut().find(|it| it.join.has_rows_of(join) && it.read.agrees_with(&read)) {
                Some(group) => {
                    group.read.columns.append(&mut read.columns);
                    group.numbers.push(number);
                    group.tasks.push(task);
                }
                None => groups.push(Self { join, read, numbers: vec![number], tasks: vec![task] }),
            }
        }
        groups
    }

    /// What its tasks need of the table.
    pub(super) fn request(&'a self, keys: &'a Keys) -> Request<'a> {
        let mut request = Request::new(self.join, self.read.clone(), keys);
        for task in &self.tasks {
            match &task.wanted {
                _ if task.goes_on() => request.lend(self.join.lent_to(&task.path[1..])),
                Wanted::Distance => {}
                Wanted::Rows if self.join.dated.is_some() => {}
                Wanted::Rows => request.folded.push(None),
                Wanted::Aggregate(values, aggregator) if self.join.dated.is_none() => {
                    request.folded.push(Some((*values, aggregator)));
                }
                Wanted::Aggregate(values, _) => {
                    request.kept.extend((!request.kept.contains(values)).then_some(values))
                }
            }
        }
        request
    }
}
