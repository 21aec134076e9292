//! A column as a few series of numbers: polynomials of its ranks, or the shares of its labels.

use std::cmp::Reverse;

use crate::score::binned::BinnedTarget;
use crate::score::bins::{Groups, Numbers};
use crate::score::order::math::f64x4::{F64x4, FLAT, moments, products, wide};

/// The most labels that get a series.
pub(crate) const MOST_LABELS: usize = 16;

/// The series of one column.
#[derive(Clone, Debug)]
pub(crate) struct ColumnSeries {
    /// Four series to a vector, one in each lane. Those beyond `count` are 0.
    pub(crate) interleaved: Vec<Vec<F64x4>>,
    pub(crate) count: usize,
    pub(crate) of_labels: bool,
}

impl ColumnSeries {
    /// The series of the feature's entries `picks`.
    pub(crate) fn of_feature(groups: &Groups, numbers: Option<&Numbers>, picks: &[u32]) -> Self {
        if let Some(numbers) = numbers {
            let ranks = numbers.ranks();
            let legendre = |&pick: &u32| {
                let rank = ranks.of(numbers.get(pick as usize));
                let square = rank * rank;
                F64x4([rank, square, rank * (square - 0.6), square * (square - 6.0 / 7.0)])
            };
            return Self {
                interleaved: vec![picks.iter().map(legendre).collect()],
                count: 4,
                of_labels: false,
            };
        }
        let sizes = groups.sizes();
        let mut by_size: Vec<usize> = (0..groups.count).collect();
        by_size.sort_by_key(|&label| Reverse(sizes[label]));
        let mut places = vec![0; groups.count];
        by_size.into_iter().enumerate().for_each(|(place, label)| places[label] = place);
        let mut column = Self::no_labels(groups.count, picks.len());
        for (at, &pick) in picks.iter().enumerate() {
            column.add_share(places[groups.codes[pick as usize] as usize], at, 1.0);
        }
        column
    }

    /// The series of the target's `keys`, as means over their rows.
    pub(crate) fn of_target(target: &BinnedTarget, keys: &[u32]) -> Self {
        if let Some(ranks) = &target.ranks {
            let of_key = |[rank, square]: [f32; 2]| F64x4([rank.into(), square.into(), 0.0, 0.0]);
            return Self {
                interleaved: vec![keys.iter().map(|&key| of_key(ranks[key as usize])).collect()],
                count: 2,
                of_labels: false,
            };
        }
        let mut column = Self::no_labels(target.classes, keys.len());
        for (at, &key) in keys.iter().enumerate() {
            target.shares(key).for_each(|(class, share)| column.add_share(class, at, share));
        }
        column
    }

    fn no_labels(labels: usize, len: usize) -> Self {
        let count = if labels == 2 { 1 } else { labels.min(MOST_LABELS) };
        Self { interleaved: vec![vec![F64x4::ZERO; len]; count.div_ceil(4)], count, of_labels: true }
    }

    fn add_share(&mut self, label: usize, at: usize, share: f64) {
        if label < self.count {
            self.interleaved[label / 4][at].0[label % 4] += share;
        }
    }

    /// The same kind of column, with each four series changed.
    pub(crate) fn map(&self, mut change: impl FnMut(&[F64x4]) -> Vec<F64x4>) -> Self {
        Self { interleaved: self.interleaved.iter().map(|series| change(series)).collect(), ..*self }
    }

    pub(crate) fn take(&self, picks: &[u32]) -> Self {
        self.map(|series| picks.iter().map(|&pick| series[pick as usize]).collect())
    }

    /// The highest squared correlation of any series with any of `other`.
    pub(crate) fn best_correlation(&self, other: &Self) -> f64 {
        let mut best = 0.0;
        for (x, y) in self.interleaved.iter().flat_map(|x| other.interleaved.iter().map(move |y| (x, y))) {
            let (of_x, of_y, sums) = wide(
                #[inline(always)]
                || (moments(x), moments(y), products(x, y)),
            );
            for (a, sum) in sums.into_iter().enumerate() {
                let covariance = sum * (x.len() as f64).recip() - of_y.mean * of_x.mean.0[a];
                best = (covariance * covariance)
                    .over(of_y.variance * of_x.variance.0[a])
                    .0
                    .into_iter()
                    .fold(best, f64::max);
            }
        }
        best.min(1.0)
    }

    /// The largest variance of a series, as a share of that series' in `whole`. Of numbers, only
    /// the first counts.
    pub(crate) fn variance_share(&self, whole: &Self) -> f64 {
        let lanes = if self.of_labels { 4 } else { 1 };
        let interleaved = self.interleaved.iter().zip(&whole.interleaved);
        let shares = interleaved.flat_map(|(part, whole)| {
            moments(part).variance.over(moments(whole).variance).0.into_iter().take(lanes)
        });
        shares.fold(FLAT, f64::max).min(1.0)
    }

    /// These series less entry `picks[i]` of `other` at each place `i`.
    pub(crate) fn less(&self, other: &Self, picks: &[u32]) -> Self {
        let less = |(series, other): (&Vec<F64x4>, &Vec<F64x4>)| {
            series.iter().zip(picks).map(|(&entry, &pick)| entry - other[pick as usize]).collect()
        };
        Self { interleaved: self.interleaved.iter().zip(&other.interleaved).map(less).collect(), ..*self }
    }
}
