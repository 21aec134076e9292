//! Each key's histogram of the target, less what the whole target would lead one to expect.

use super::levels::Levels;
use crate::score::{Groups, KeyedTarget};
use crate::simd::{self, Kernel, Lanes, add_scaled};

/// One vector for each key, padded to `W` bins.
pub(super) struct Residuals<const W: usize> {
    vectors: Vec<[f64; W]>,
    /// The bins that have rows.
    pub(super) classes: usize,
}

impl<const W: usize> Residuals<W> {
    /// Pearson's residuals. They grow with the root of a key's rows, so that one heavy key does not
    /// decide a statistic.
    pub(super) fn new(target: &KeyedTarget, keys: &[u32]) -> Self {
        let mut totals = [0_u64; W];
        for cell in keys.iter().flat_map(|&key| target.cells(key)) {
            totals[cell.class()] += u64::from(cell.rows());
        }
        let total = totals.iter().sum::<u64>() as f64;
        let roots = totals.map(|rows| (rows as f64 / total).sqrt());
        let scales = roots.map(|root| if root > 0.0 { root.recip() } else { 0.0 });
        let residuals = |histogram: [f64; W]| {
            let rows: f64 = histogram.iter().sum();
            let weight = rows.sqrt().recip();
            std::array::from_fn(|bin| (histogram[bin] * scales[bin] - rows * roots[bin]) * weight)
        };
        let of_one_row: [[f64; W]; W] =
            std::array::from_fn(|class| residuals(std::array::from_fn(|bin| f64::from(bin == class))));
        let of_key = |&key: &u32| match target.cells(key) {
            [cell] if cell.rows() == 1 => of_one_row[cell.class()],
            cells => {
                let mut histogram = [0.0; W];
                cells.iter().for_each(|cell| histogram[cell.class()] += f64::from(cell.rows()));
                residuals(histogram)
            }
        };
        let vectors = keys.iter().map(of_key).collect();
        Self { vectors, classes: totals.iter().filter(|&&rows| rows > 0).count() }
    }

    /// Takes away the mean of each level of each of one or more parts. With several parts this only
    /// comes close, which costs a test some power and none of its validity.
    pub(super) fn centre_within(&mut self, parts: &[&Levels]) {
        for level in parts.iter().chain(&parts[..parts.len() - 1]).flat_map(|part| part.iter()) {
            let (mut sum, each) = ([0.0; W], -1.0 / level.len() as f64);
            level.iter().for_each(|&key| add(&mut sum, &self.vectors[key as usize], 1.0));
            level.iter().for_each(|&key| add(&mut self.vectors[key as usize], &sum, each));
        }
    }

    /// Pearson's statistic for a feature. With one row for each key it is the usual one, times the
    /// number of keys.
    pub(super) fn chi_squared(&self, groups: &Groups) -> f64 {
        let (mut sums, mut total) = (vec![[0.0; W]; groups.count], [0.0; W]);
        for (vector, &group) in self.vectors.iter().zip(groups.codes.iter()) {
            add(&mut sums[group as usize], vector, 1.0);
        }
        sums.iter().for_each(|sum| add(&mut total, sum, 1.0));
        let term = |(mut sum, share): ([f64; W], f64)| {
            add(&mut sum, &total, -share);
            sum.iter().map(|entry| entry * entry).sum::<f64>() / share
        };
        sums.into_iter().zip(groups.shares()).map(term).sum()
    }

    /// The total of the outer products of every two vectors of one level, as `W` rows.
    pub(super) fn products(&self, levels: &Levels) -> Vec<f64> {
        simd::run(Products(self, levels)).as_flattened().to_vec()
    }
}

struct Products<'a, const W: usize>(&'a Residuals<W>, &'a Levels);

impl<const W: usize> Kernel for Products<'_, W> {
    type Output = [[f64; W]; W];

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let mut matrix = [[0.0; W]; W];
        for level in self.1.iter() {
            let mut sum = [0.0; W];
            for &key in level {
                add_scaled::<V, W>(&mut sum, &self.0.vectors[key as usize], 1.0);
            }
            for row in 0..W {
                add_scaled::<V, W>(&mut matrix[row], &sum, sum[row]);
            }
        }
        matrix
    }
}

#[inline(always)]
fn add<const W: usize>(sum: &mut [f64; W], term: &[f64; W], factor: f64) {
    for bin in 0..W {
        sum[bin] += factor * term[bin];
    }
}
