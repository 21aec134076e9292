//! From the dimensions of a table to its keys, and to the labels by which each key's rows are split.

use std::cmp::Reverse;

use mi_core::Kind;
use mi_estimators::MIN_KEYS;
use mi_tables::{ColumnInfo, Meaning, Shape};
use serde::{Deserialize, Serialize};

use super::dimensions::{Dimensions, TELLS_APART};
use super::outline::Outline;
use super::sample::RowSample;

/// The most features that the labels of a table turn into under one key.
pub(crate) const MOST_FEATURES: usize = 4096;
/// The most labels for which rows are split when they need not be: by station, or for an unlikely key.
pub(super) const FEW_LABELS: usize = 64;
/// The most columns that are tried as a table's place.
const MOST_PLACES: usize = 8;
/// Keys are added until their sketches hold about so many values, at this many to a sketch at most.
const MOST_VALUES: usize = 8 << 20;
const SKETCH_VALUES: usize = 1024;
/// What a sketch costs beside its values, in values.
const SKETCH_COST: usize = 64;

/// The columns by whose labels rows go to sketches of their own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Split {
    pub(crate) by: Vec<usize>,
    /// The most combinations of labels that get a sketch.
    pub(crate) most: usize,
    /// Whether the rows are sketched together as well, so that none is split if the labels are too many.
    pub(crate) is_optional: bool,
}

/// The columns that a sketch holds, and how its rows are split.
type Holding = (Vec<usize>, Option<Split>);

/// What is known of a table that may have indicators.
pub(crate) struct Indicators {
    shape: Shape,
    columns: Vec<ColumnInfo>,
    outline: Outline,
    sample: RowSample,
    dimensions: Dimensions,
    /// The columns whose values belong to the labels of their row.
    values: Vec<usize>,
}

impl Indicators {
    pub(super) fn new(
        shape: Shape,
        columns: Vec<ColumnInfo>,
        outline: Outline,
        sample: RowSample,
        dimensions: Dimensions,
    ) -> Self {
        let Dimensions { times, places, pooled, indicators, .. } = &dimensions;
        let described = [[&places[..], times].concat(), indicators.clone()];
        // A population that is repeated for each indicator describes the place.
        let describes = |at: usize| {
            let is_fixed = |by: &Vec<usize>| sample.crowding(by) >= TELLS_APART && sample.determines(by, at);
            sample.has(at) && described.iter().any(is_fixed)
        };
        let is_dimension =
            |at: &usize| [times, places, pooled, indicators].iter().any(|some| some.contains(at));
        let measures = outline.measures.iter().copied().filter(|at| !is_dimension(at));
        let mut values = outline.unnamed.clone();
        if shape == Shape::Stored {
            values.extend(measures.clone().filter(|&at| !describes(at)));
        }
        if values.is_empty() {
            values.extend(measures);
        }
        Self { shape, columns, outline, sample, dimensions, values }
    }

    /// The keys to sketch, given those that were `found` in the head. Also says whether any was left
    /// out for its cost.
    pub(crate) fn keys(&self, found: Vec<Vec<usize>>) -> (Vec<Vec<usize>>, bool) {
        if self.is_tidy() {
            return (found, false);
        }
        let Dimensions { times, indicators, are_places_guessed, .. } = &self.dimensions;
        let places = self.places();
        let (first, others) = places.split_at(places.len().min(2));
        let with = |bases: &[Vec<usize>], more: &[usize]| -> Vec<Vec<usize>> {
            bases.iter().map(|base| [base, more].concat()).collect()
        };
        let mut likely = [with(first, times), with(first, &[]), vec![times.clone()]].concat();
        // A year and a month are also joined by the year.
        let calendar = times.iter().filter(|&&at| times.len() > 1 && self.columns[at].time.is_some());
        likely.extend(calendar.flat_map(|&at| [with(first, &[at]), vec![vec![at]]].concat()));
        likely.extend([with(others, times), with(others, &[])].concat());
        let labelled: Vec<Vec<usize>> = indicators.iter().map(|&at| vec![at]).collect();
        let mut unlikely = [with(&labelled, times), labelled].concat();
        if *are_places_guessed || places.is_empty() {
            let (lead, rest) = unlikely.into_iter().partition(|key| self.may_be_place(key[0]));
            likely.extend::<Vec<_>>(lead);
            unlikely = rest;
        }
        for &at in indicators {
            unlikely.extend([with(first, &[times, &[at][..]].concat()), with(first, &[at])].concat());
        }
        unlikely.extend(found.into_iter().filter(|key| !key.iter().any(|at| self.values.contains(at))));

        let (mut keys, mut cost, mut is_cut_short) = (Vec::new(), 0, false);
        let count = likely.len();
        for (rank, mut key) in likely.into_iter().chain(unlikely).enumerate() {
            key.sort_unstable();
            key.dedup();
            if key.is_empty() || keys.contains(&key) {
                continue;
            }
            let labels = self.sample.distinct(&self.filter(&key));
            if rank >= count && labels > FEW_LABELS && !keys.is_empty() {
                continue;
            }
            let own = self.cost(&key, labels);
            if keys.len() < 2 || cost + own <= MOST_VALUES {
                cost += own;
                keys.push(key);
            } else {
                is_cut_short |= rank < count;
            }
        }
        (keys, is_cut_short)
    }

    /// The sketches to make under a key. `features` are what one sketch of all rows would hold.
    pub(crate) fn holdings(&self, key: &[usize], features: Vec<usize>) -> Vec<Holding> {
        let values: Vec<usize> = self.values.iter().copied().filter(|at| !key.contains(at)).collect();
        let (filter, mut holdings) = (self.filter(key), Vec::new());
        if filter.is_empty() {
            holdings.push((if self.shape == Shape::Long { values.clone() } else { features }, None));
        } else {
            let describes = |&at: &usize| {
                self.sample.has(at) && !values.contains(&at) && self.sample.distinct(&[at]) > 1 && {
                    key.iter().all(|&part| self.sample.has(part)) && self.sample.determines(key, at)
                }
            };
            if self.shape == Shape::Stored {
                holdings.push((features.into_iter().filter(describes).collect(), None));
            }
            let values = self.latest(&values, MOST_FEATURES / self.sample.distinct(&filter).max(1));
            let most = (MOST_FEATURES / values.len().max(1)).max(1);
            holdings.push((values, Some(Split { by: filter.clone(), most, is_optional: false })));
        }
        if let Some(by) = self.finer(key, &filter) {
            let numbers = values.into_iter().filter(|&at| self.columns[at].kind == Some(Kind::Numbers));
            holdings.push((numbers.collect(), Some(Split { by, most: FEW_LABELS, is_optional: true })));
        }
        holdings.retain(|(columns, split)| !columns.is_empty() || (split.is_none() && self.is_tidy()));
        holdings
    }

    /// The number of columns of values beside a key.
    pub(crate) fn value_count(&self, key: &[usize]) -> usize {
        self.values.iter().filter(|at| !key.contains(at)).count()
    }

    /// The columns of indicators, unless the user named them. Those that only go with others are left out.
    pub(crate) fn guessed(&self) -> Option<Vec<usize>> {
        self.outline.declared.is_none().then(|| self.filter(&[]))
    }

    /// Whether the table can be sketched as any other is.
    fn is_tidy(&self) -> bool {
        self.shape == Shape::Stored && self.dimensions.indicators.is_empty()
    }

    /// The parts of a key other than time: the places, their other names, and what holds them.
    fn places(&self) -> Vec<Vec<usize>> {
        let (sample, places) = (&self.sample, &self.dimensions.places);
        let mut found = places.clone();
        for label in self.outline.labels.iter().filter(|label| !self.values.contains(&label.at)) {
            let is_place = match label.meaning {
                Meaning::Place => true,
                Meaning::Unknown => sample.distinct(&[label.at]) > 1 && !label.is_doubtful,
                _ => false,
            };
            let is_new = !found.iter().any(|&at| sample.are_equal(at, label.at));
            if is_place && is_new && !places.is_empty() && sample.determines(places, label.at) {
                found.push(label.at);
            }
        }
        found.sort_by_key(|&at| (Reverse(sample.distinct(&[at])), at));
        found.truncate(MOST_PLACES);
        let together = (2..=3).contains(&places.len()).then(|| places.clone());
        found.into_iter().map(|at| vec![at]).chain(together).collect()
    }

    fn may_be_place(&self, at: usize) -> bool {
        let is_plain = |meaning| !matches!(meaning, Meaning::Indicator | Meaning::Unit);
        self.outline.labels.iter().any(|label| label.at == at && is_plain(label.meaning))
    }

    /// The columns of indicators whose labels would meet under a key.
    pub(super) fn filter(&self, key: &[usize]) -> Vec<usize> {
        let sample = &self.sample;
        // Rows of different times meet as well, under a coarser grain.
        let is_timeless =
            |at: &usize| self.columns[*at].time.is_none() && !self.dimensions.times.contains(at);
        let parts: Vec<usize> =
            key.iter().copied().filter(|&at| sample.has(at)).filter(is_timeless).collect();
        let mut filter = Vec::new();
        for &at in self.dimensions.indicators.iter().filter(|at| !key.contains(at)) {
            // One label is a guess that later rows have others.
            if sample.distinct(&[at]) == 1 || !sample.fixes(&[&parts[..], &filter].concat(), at) {
                filter.push(at);
            }
        }
        filter.sort_unstable();
        filter
    }

    /// The `filter` together with the stations or shops that are pooled under a key, if they are few.
    fn finer(&self, key: &[usize], filter: &[usize]) -> Option<Vec<usize>> {
        let (sample, Dimensions { times, pooled, .. }) = (&self.sample, &self.dimensions);
        let is_axis = |at: &usize| {
            times.contains(at)
                || (sample.has(*at) && !self.values.contains(at) && sample.determines(pooled, *at))
        };
        let is_wide = self.outline.unnamed.len() > 1;
        if is_wide || !key.iter().all(is_axis) || !times.iter().all(|at| key.contains(at)) {
            return None;
        }
        let parts: Vec<usize> = key.iter().copied().filter(|at| !times.contains(at)).collect();
        let is_pooled = |&at: &usize| {
            !key.contains(&at) && (sample.distinct(&[at]) == 1 || !sample.determines(&parts, at))
        };
        let mut by: Vec<usize> =
            pooled.iter().copied().filter(is_pooled).chain(filter.iter().copied()).collect();
        by.sort_unstable();
        by.dedup();
        let labels = sample.distinct(&by);
        let is_worthwhile = by.len() > filter.len()
            && labels <= FEW_LABELS
            && !parts.iter().any(|&part| sample.determines(&by, part))
            && sample.distinct(&[key, &by].concat()) >= MIN_KEYS * labels;
        is_worthwhile.then_some(by)
    }

    /// At least one and at most `count` of the `values`. Of periods, they are the latest.
    fn latest(&self, values: &[usize], count: usize) -> Vec<usize> {
        if self.outline.unnamed.len() < 2 || values.len() <= count {
            return values.to_vec();
        }
        let mut periods: Vec<usize> =
            self.outline.unnamed.iter().copied().filter(|at| values.contains(at)).collect();
        let is_falling = |a: usize, b: usize| self.columns[a].name > self.columns[b].name;
        if !periods.is_sorted_by(|&a, &b| is_falling(a, b)) {
            periods.reverse();
        }
        periods.truncate(count.max(1));
        periods.sort_unstable();
        periods
    }

    /// About how many values the sketches of a key hold, with so many `labels`.
    fn cost(&self, key: &[usize], labels: usize) -> usize {
        let own = key.iter().filter_map(|&at| self.columns[at].time).min();
        let grains = own.map_or(1, |own| own.and_coarser().count());
        let rows = (self.sample.all_rows() / labels.max(1) as u64).min(SKETCH_VALUES as u64) as usize;
        let is_sampled = key.iter().all(|&at| self.sample.has(at));
        let keys = if is_sampled { self.sample.distinct(key).min(rows) } else { rows };
        grains * (labels * self.values.len()).min(MOST_FEATURES) * (keys + SKETCH_COST)
    }
}
