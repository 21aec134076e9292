//! The features that one join offers when every row may have only what was known at its cut-off.

use std::sync::Arc;

use mi_core::{Component, Kind};
use mi_sketch::{Avg, Count, Distinct, First, Last, Max, Mode, Sum};

use super::survey::{Survey, ValueColumn};
use crate::Window;
use crate::plan::{Feature, Join, ROW_COUNT};
use crate::sketching::Toolkit;

/// A label says something as the last or the commonest of at most so many. Of more, only their number does.
const FEW_LABELS: usize = 256;
/// The number of different labels repeats that of the rows if they have this share of different ones.
const UNIQUE: f64 = 0.9;

pub(super) struct Offer<'a> {
    /// The joins up to its table.
    pub(super) path: Vec<Join>,
    pub(super) survey: Arc<Survey>,
    /// The columns that the join has values of, in its table's sketch.
    pub(super) columns: Vec<&'a String>,
    /// Whether a key has a history of rows, and not one row.
    pub(super) has_history: bool,
    /// The aggregators that were asked for, if any were.
    pub(super) asked: Option<&'a Toolkit>,
    /// Whether IDs may be aggregated as numbers, since someone has named the column.
    pub(super) is_named: bool,
}

impl Offer<'_> {
    fn join(&self) -> &Join {
        &self.path[self.path.len() - 1]
    }

    fn feature(&self, column: &str, agg: &str, window: Option<Window>) -> Feature {
        Feature { window, ..Feature::new(self.path.clone(), column, agg) }
    }

    /// The features that need no windows. Of a history, the first three are its number of rows and the days
    /// since the first and the last. Then come the ages of the other dates.
    pub(super) fn spans(&self) -> Vec<Feature> {
        let age = |column: &str, agg, window| Feature { age: true, ..self.feature(column, agg, window) };
        let dating = self.join().dated.as_ref().map(|dating| &dating.column);
        let mut features =
            Vec::from_iter(dating.map(|_| self.feature(ROW_COUNT, Count::INFO.name, Some(Window::ALL))));
        let own = dating.filter(|_| self.has_history);
        for (agg, column) in
            [First::INFO.name, Last::INFO.name].into_iter().filter_map(|agg| Some((agg, own?)))
        {
            let mut feature = age(column, agg, Some(Window::ALL));
            feature
                .path
                .extend(self.join().dated.iter().flat_map(|dating| dating.through.as_deref()).cloned());
            features.push(feature);
        }
        let is_further =
            |name: &&String| Some(*name) != own && self.join().on.iter().all(|pair| pair.right != **name);
        let further = self.survey.times.iter().map(|time| &time.name).filter(is_further);
        features.extend(further.map(|column| age(column, Max::INFO.name, None)));
        features
    }

    /// The numbers of rows in the `windows`, but for all time.
    pub(super) fn counts(&self, windows: &[Window]) -> Vec<Feature> {
        let spans = windows.iter().filter(|&&window| self.has_history && window != Window::ALL);
        spans.map(|&span| self.feature(ROW_COUNT, Count::INFO.name, Some(span))).collect()
    }

    /// The features of the other columns over the `windows`, which the user may have `given`.
    pub(super) fn values(&self, windows: &[Window], given: bool) -> Vec<Feature> {
        let columns = self.survey.others.iter().filter(|column| self.columns.contains(&&column.name));
        if !self.has_history {
            let lone = |column: &ValueColumn| match (&self.join().dated, column.kind) {
                (Some(_), _) => self.feature(&column.name, Last::INFO.name, None),
                (None, Kind::Labels) => self.feature(&column.name, Mode::INFO.name, None),
                (None, _) => self.feature(&column.name, Avg::INFO.name, None),
            };
            let is_list = self.join().dated.is_none() && self.survey.others.len() <= self.join().on.len();
            return columns
                .map(lone)
                .chain(is_list.then(|| self.feature(ROW_COUNT, Count::INFO.name, None)))
                .collect();
        }
        let mut features = Vec::new();
        for column in columns {
            for agg in self.aggregators(column) {
                // A window only ever takes the last value away.
                let has_windows = agg != Last::INFO.name || (given && self.asked.is_some());
                let windows = if has_windows { windows } else { &[Window::ALL] };
                features.extend(windows.iter().map(|&window| self.feature(&column.name, agg, Some(window))));
            }
        }
        features
    }

    fn aggregators(&self, column: &ValueColumn) -> Vec<&'static str> {
        let is_id = column.is_id && !self.is_named;
        if let Some(asked) = self.asked {
            let all = asked.aggregators(column.kind, true);
            let fitting = all.filter(|aggregator| !is_id || aggregator.info().kinds.contains(&Kind::Labels));
            return fitting.map(|aggregator| aggregator.info().name).collect();
        }
        match column.kind {
            Kind::Numbers if !column.is_id => vec![Last::INFO.name, Avg::INFO.name, Sum::INFO.name],
            Kind::Vectors => vec![Last::INFO.name, Avg::INFO.name],
            _ if column.distinct <= FEW_LABELS => vec![Last::INFO.name, Mode::INFO.name, Distinct::INFO.name],
            _ if self.is_named => vec![Last::INFO.name],
            _ if column.uniqueness < UNIQUE => vec![Distinct::INFO.name],
            _ => Vec::new(),
        }
    }
}
