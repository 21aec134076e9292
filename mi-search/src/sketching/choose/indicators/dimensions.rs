//! Finds the columns that tell the rows of a table apart, and what each of them stands for.

use std::cmp::Reverse;

use mi_tables::Meaning;

use super::outline::{Label, Outline};
use super::sample::RowSample;

/// Columns identify the rows if their [crowding](RowSample::crowding) is below this.
const IDENTIFIED: f64 = 0.05;
/// A column tells rows apart if the crowding is this much greater without it.
pub(super) const TELLS_APART: f64 = 0.2;
/// The same where the values have no name, and so a rare breakdown matters too.
const TELLS_UNNAMED_APART: f64 = 0.002;
/// A column with no known name and more labels than this is more likely places than indicators.
const MANY_LABELS: usize = 100;

/// The dimensions of a table, as positions of columns.
#[derive(Debug, Default)]
pub(super) struct Dimensions {
    pub(super) times: Vec<usize>,
    /// What the rows are about, and what a query is most likely to join on beside the time.
    pub(super) places: Vec<usize>,
    /// Whether no name showed which those are.
    pub(super) are_places_guessed: bool,
    /// The dimensions whose labels measure one thing, and may be averaged over.
    pub(super) pooled: Vec<usize>,
    /// The columns whose labels measure different things: the finest first, and units last.
    pub(super) indicators: Vec<usize>,
}

pub(super) struct Finder<'a> {
    pub(super) outline: &'a Outline,
    pub(super) sample: &'a RowSample,
    /// Whether the sample is only the first rows, which in a sorted table show few of the labels.
    pub(super) is_partial: bool,
    /// The mean length of a column's labels.
    pub(super) length: &'a dyn Fn(usize) -> usize,
    /// Whether one of a column's labels stands for all the others together.
    pub(super) has_total: &'a dyn Fn(usize) -> bool,
}

impl Finder<'_> {
    pub(super) fn find(&self) -> Dimensions {
        let Self { outline, sample, .. } = self;
        let is_serial = |l: &Label| l.meaning != Meaning::Time && sample.crowding(&[l.at]) < IDENTIFIED;
        let mut labels: Vec<Label> =
            outline.labels.iter().copied().filter(|label| !is_serial(label)).collect();
        if let Some(at) = labels.iter().position(|label| self.numbers_wide_rows(label, &labels)) {
            labels.remove(at);
        }
        while let Some(at) = labels.iter().rposition(|label| self.is_series_id(label, &labels)) {
            labels.remove(at);
        }
        let grid = self.grid(&labels);
        let (times, others): (Vec<Label>, Vec<Label>) = grid.iter().partition(|l| l.meaning == Meaning::Time);
        let mut times = positions(&times);
        if times.is_empty() {
            // A table of one year is still joined by its year.
            let is_time = |label: &&Label| label.meaning == Meaning::Time;
            times.extend(labels.iter().find(is_time).map(|label| label.at));
        }
        let (places, are_places_guessed) = self.places(&labels, &others);
        let mut indicators = outline.declared.clone().unwrap_or_else(|| {
            let is_indicator = |label: &&Label| {
                let is_place = places.contains(&label.at);
                let is_in_grid = others.iter().any(|other| other.at == label.at);
                (are_places_guessed || !is_place) && self.is_indicator(label, is_in_grid, is_place, &places)
            };
            let mut found: Vec<&Label> = labels.iter().filter(is_indicator).collect();
            found.sort_by_key(|l| (l.meaning == Meaning::Unit, Reverse(sample.distinct(&[l.at])), l.at));
            found.into_iter().map(|label| self.readable(label.at, &labels)).collect()
        });
        indicators.retain(|&at| sample.has(at));
        let is_pooled = |at: &usize| {
            sample.distinct(&[*at]) == 1 || !indicators.iter().any(|&other| self.are_alike(*at, other))
        };
        let pooled = positions(&others).into_iter().filter(is_pooled);
        let pooled = pooled.map(|at| self.readable(at, &labels)).collect();
        Dimensions { times, places, are_places_guessed, pooled, indicators }
    }

    /// Whether a column only numbers the rows of a table with periods across, as R and pandas do. In
    /// the long shape each number stands once for every period.
    fn numbers_wide_rows(&self, label: &Label, labels: &[Label]) -> bool {
        let others = || labels.iter().filter(|other| other.at != label.at);
        let identify = |columns: Vec<usize>| self.sample.crowding(&columns) < IDENTIFIED;
        self.outline.is_long
            && label.is_code
            && label.meaning == Meaning::Unknown
            && identify(
                others()
                    .filter(|other| other.meaning == Meaning::Time)
                    .chain([label])
                    .map(|l| l.at)
                    .collect(),
            )
            && identify(others().map(|other| other.at).collect())
            && !others().any(|other| self.are_alike(label.at, other.at))
    }

    /// Whether a column only stands for a combination of others, as the ID of a series does for its place
    /// and what it measures.
    fn is_series_id(&self, label: &Label, labels: &[Label]) -> bool {
        let (sample, count) = (self.sample, self.sample.distinct(&[label.at]));
        let is_part = |other: &&Label| {
            other.meaning != Meaning::Time
                && (2..count).contains(&sample.distinct(&[other.at]))
                && !self.are_alike(label.at, other.at)
                && sample.determines(&[label.at], other.at)
        };
        // The code of a county stands for its state and its name, and is the better key.
        !matches!(label.meaning, Meaning::Time | Meaning::Place)
            && !self.outline.declared.iter().flatten().any(|&at| at == label.at)
            && {
                let parts = Vec::from_iter(labels.iter().filter(is_part).map(|part| part.at));
                parts.len() > 1 && sample.determines(&parts, label.at)
            }
    }

    /// Columns that together identify a row, and of which each is needed. None, if rows repeat.
    fn grid(&self, labels: &[Label]) -> Vec<Label> {
        let sample = self.sample;
        // In a table that is sorted by station, the first rows need no station to tell them apart.
        let is_unseen = |l: &Label| self.is_partial && l.meaning == Meaning::Place && sample.is_sorted(l.at);
        let mut grid = labels.to_vec();
        grid.retain(|label| sample.distinct(&[label.at]) > 1);
        let least = sample.crowding(&positions(&grid));
        if least >= IDENTIFIED {
            return Vec::new();
        }
        // The least likely go first, and so the likeliest stay.
        grid.sort_by_key(|label| {
            let likelihood = match label.meaning {
                Meaning::Unit => 1,
                Meaning::Indicator | Meaning::Place => 3,
                Meaning::Time => 4,
                _ if label.is_doubtful => 0,
                _ => 2,
            };
            (likelihood, sample.distinct(&[label.at]), Reverse(label.at))
        });
        let needed = if self.outline.unnamed.is_empty() { TELLS_APART } else { TELLS_UNNAMED_APART };
        for label in grid.clone() {
            let rest: Vec<Label> = grid.iter().copied().filter(|other| other.at != label.at).collect();
            let needed = if label.meaning == Meaning::Time { TELLS_UNNAMED_APART } else { needed };
            if sample.crowding(&positions(&rest)) - least < needed {
                grid = rest;
            }
        }
        if !grid.is_empty() && grid.iter().all(|label| label.meaning == Meaning::Time) {
            grid.extend(labels.iter().find(|label| is_unseen(label)));
        }
        grid.sort_by_key(|label| label.at);
        grid
    }

    /// The places among the dimensions other than time, and whether they are a guess.
    fn places(&self, labels: &[Label], grid: &[Label]) -> (Vec<usize>, bool) {
        let sample = self.sample;
        let is_declared =
            |at: &usize| self.outline.declared.iter().flatten().any(|d| self.are_alike(*at, *d));
        let of = |labels: &[Label], meaning| -> Vec<usize> {
            labels.iter().filter(|l| l.meaning == meaning && !is_declared(&l.at)).map(|l| l.at).collect()
        };
        let (mut places, named) = (of(grid, Meaning::Place), of(labels, Meaning::Place));
        // A county's name is found in few of the states, whereas an indicator is found in most.
        let is_nested = |&at: &usize| {
            let (own, outer) = (sample.distinct(&[at]), sample.distinct(&named));
            let both = sample.distinct(&[&named[..], &[at]].concat());
            outer > 1 && (both == own || (both <= 3 * own && 4 * both <= own * outer))
        };
        let unknown = of(grid, Meaning::Unknown);
        places.extend(unknown.iter().copied().filter(is_nested));
        if !places.is_empty() {
            return (places, false);
        }
        let finest =
            |among: &[usize]| among.iter().copied().max_by_key(|&at| (sample.distinct(&[at]), Reverse(at)));
        if let Some(place) = finest(&named) {
            // A download for one country may still have towns in it.
            let towns = finest(&unknown).filter(|_| sample.distinct(&[place]) == 1);
            return (vec![towns.unwrap_or(place)], towns.is_some());
        }
        let many = finest(&of(grid, Meaning::Breakdown)).filter(|&at| sample.distinct(&[at]) > MANY_LABELS);
        (finest(&unknown).or(many).into_iter().collect(), true)
    }

    /// Whether the labels of a column stand for different things that are measured.
    fn is_indicator(&self, label: &Label, is_in_grid: bool, is_place: bool, places: &[usize]) -> bool {
        let (sample, is_unnamed) = (self.sample, !self.outline.unnamed.is_empty());
        let count = sample.distinct(&[label.at]);
        let are_apart = |factor, share| sample.apart(label.at, factor) >= share;
        match label.meaning {
            Meaning::Indicator if count == 1 => self.is_partial && is_unnamed,
            _ if count == 1 => false,
            Meaning::Time => false,
            Meaning::Place if !is_in_grid || is_place => false,
            Meaning::Indicator => is_unnamed || is_in_grid || are_apart(3.0, 0.3),
            Meaning::Unit if is_unnamed => true,
            // The mean of a total and its parts is neither.
            _ if is_in_grid && !is_place && count <= MANY_LABELS && (self.has_total)(label.at) => true,
            // Where the values have a name, it takes a gulf to show that they are not all that thing.
            _ if !is_unnamed => is_in_grid && count <= MANY_LABELS && are_apart(30.0, 0.5),
            _ if is_place => are_apart(if count <= MANY_LABELS { 3.0 } else { 100.0 }, 0.3),
            _ if is_in_grid => true,
            _ => !label.is_doubtful && !sample.determines(places, label.at) && are_apart(30.0, 0.5),
        }
    }

    /// Whether two columns are a name and a code for the same thing.
    fn are_alike(&self, a: usize, b: usize) -> bool {
        let sample = self.sample;
        a == b || (sample.distinct(&[a]) > 1 && sample.determines(&[a], b) && sample.determines(&[b], a))
    }

    /// The column that says in words what this one says, and keeps as many labels apart.
    fn readable(&self, at: usize, labels: &[Label]) -> usize {
        let meaning = labels.iter().find(|label| label.at == at).map(|label| label.meaning);
        let is_same = |label: &&Label| {
            let is_rival = label.meaning == Meaning::Unit || label.meaning == Meaning::Time;
            (!is_rival || Some(label.meaning) == meaning)
                && self.are_alike(at, label.at)
                && self.sample.fixes(&[label.at], at)
        };
        let same: Vec<&Label> = labels.iter().filter(is_same).collect();
        if same.len() < 2 {
            return at;
        }
        // A description is longer than a name, and has a column that is further off.
        let rank = |label: &&Label| {
            let is_named = Some(label.meaning) == meaning;
            (!label.is_code, is_named, !label.is_doubtful, (self.length)(label.at), Reverse(label.at))
        };
        same.into_iter().max_by_key(rank).map_or(at, |label| label.at)
    }
}

fn positions(labels: &[Label]) -> Vec<usize> {
    labels.iter().map(|label| label.at).collect()
}
