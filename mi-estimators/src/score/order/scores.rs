//! A column as a few series of numbers: polynomials of its ranks, or the shares of its labels.

use std::cmp::Reverse;

use super::axis::Place;
use super::quad::{FLAT, Quad, moments, products, wide};
use crate::score::bins::Numbers;
use crate::score::{Groups, KeyedTarget};

/// The most labels that get a series.
pub(super) const MOST_LABELS: usize = 16;

/// The series of one column.
#[derive(Clone, Debug)]
pub(super) struct Scores {
    /// Four series to a sheet. Those beyond `count` are 0.
    pub(super) sheets: Vec<Vec<Quad>>,
    pub(super) count: usize,
    pub(super) of_labels: bool,
}

impl Scores {
    /// The scores of the feature's entries `picks`.
    pub(super) fn of_feature(groups: &Groups, numbers: Option<&Numbers>, picks: &[u32]) -> Self {
        if let Some(numbers) = numbers {
            let ranks = numbers.ranks();
            let legendre = |&pick: &u32| {
                let rank = ranks.of(numbers.get(pick as usize));
                let square = rank * rank;
                Quad([rank, square, rank * (square - 0.6), square * (square - 6.0 / 7.0)])
            };
            return Self { sheets: vec![picks.iter().map(legendre).collect()], count: 4, of_labels: false };
        }
        let sizes = groups.sizes();
        let mut by_size: Vec<usize> = (0..groups.count).collect();
        by_size.sort_by_key(|&label| Reverse(sizes[label]));
        let mut places = vec![0; groups.count];
        by_size.into_iter().enumerate().for_each(|(place, label)| places[label] = place);
        let mut scores = Self::no_labels(groups.count, picks.len());
        for (at, &pick) in picks.iter().enumerate() {
            scores.add_share(places[groups.codes[pick as usize] as usize], at, 1.0);
        }
        scores
    }

    /// The scores of the target's `keys`, which have these `places`, as means over their rows.
    pub(super) fn of_target(target: &KeyedTarget, keys: &[u32], places: &[Place]) -> Self {
        if target.ranks.is_some() {
            let of_key =
                |&Place { ranks: [rank, square], .. }: &Place| Quad([rank.into(), square.into(), 0.0, 0.0]);
            return Self { sheets: vec![places.iter().map(of_key).collect()], count: 2, of_labels: false };
        }
        let mut scores = Self::no_labels(target.classes, keys.len());
        for (at, &key) in keys.iter().enumerate() {
            let cells = target.cells(key);
            let rows: f64 = cells.iter().map(|cell| f64::from(cell.rows())).sum();
            cells.iter().for_each(|cell| scores.add_share(cell.class(), at, f64::from(cell.rows()) / rows));
        }
        scores
    }

    fn no_labels(labels: usize, len: usize) -> Self {
        let count = if labels == 2 { 1 } else { labels.min(MOST_LABELS) };
        Self { sheets: vec![vec![Quad::ZERO; len]; count.div_ceil(4)], count, of_labels: true }
    }

    fn add_share(&mut self, label: usize, at: usize, share: f64) {
        if label < self.count {
            self.sheets[label / 4][at].0[label % 4] += share;
        }
    }

    /// The same kind of scores, with each sheet changed.
    pub(super) fn map(&self, mut change: impl FnMut(&[Quad]) -> Vec<Quad>) -> Self {
        Self { sheets: self.sheets.iter().map(|sheet| change(sheet)).collect(), ..*self }
    }

    pub(super) fn take(&self, picks: &[u32]) -> Self {
        self.map(|sheet| picks.iter().map(|&pick| sheet[pick as usize]).collect())
    }

    /// The highest squared correlation of any series with any of `other`.
    pub(super) fn best_correlation(&self, other: &Self) -> f64 {
        let mut best = 0.0;
        for (x, y) in self.sheets.iter().flat_map(|x| other.sheets.iter().map(move |y| (x, y))) {
            let ((x_mean, x_variance), (y_mean, y_variance), sums) = wide(
                #[inline(always)]
                || (moments(x), moments(y), products(x, y)),
            );
            for (a, sum) in sums.into_iter().enumerate() {
                let covariance = sum * (x.len() as f64).recip() - y_mean * x_mean.0[a];
                best = (covariance * covariance)
                    .over(y_variance * x_variance.0[a])
                    .0
                    .into_iter()
                    .fold(best, f64::max);
            }
        }
        best.min(1.0)
    }

    /// The largest variance of a series, as a share of that series' in `whole`. Of numbers, only
    /// the first counts.
    pub(super) fn variance_share(&self, whole: &Self) -> f64 {
        let lanes = if self.of_labels { 4 } else { 1 };
        let sheets = self.sheets.iter().zip(&whole.sheets);
        let shares =
            sheets.flat_map(|(part, whole)| moments(part).1.over(moments(whole).1).0.into_iter().take(lanes));
        shares.fold(FLAT, f64::max).min(1.0)
    }

    /// These scores less entry `picks[i]` of `other` at each place `i`.
    pub(super) fn less(&self, other: &Self, picks: &[u32]) -> Self {
        let less = |(sheet, other): (&Vec<Quad>, &Vec<Quad>)| {
            sheet.iter().zip(picks).map(|(&entry, &pick)| entry - other[pick as usize]).collect()
        };
        Self { sheets: self.sheets.iter().zip(&other.sheets).map(less).collect(), ..*self }
    }
}
