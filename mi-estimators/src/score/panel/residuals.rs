//! Each key's histogram of the target, less what the whole target would lead one to expect.

use super::levels::Levels;
use crate::score::binned::BinnedTarget;
use crate::score::bins::Groups;
use crate::simd::{self, Kernel, Lanes, add_scaled};

/// One vector for each key, padded to `W` bins.
pub(super) struct Residuals<const W: usize> {
    /// Keys that have one row share the vector of its bin, until they are centred.
    vectors: Vec<[f64; W]>,
    /// Which of those each key has.
    places: Vec<u32>,
    classes: usize,
}

/// What a test asks of residuals, however they are padded.
pub(super) trait ChiSquared: Send + Sync {
    /// The bins that have rows.
    fn classes(&self) -> usize;

    /// Pearson's statistic for a feature. With one row for each key it is the usual one, times the
    /// number of keys.
    fn chi_squared(&self, groups: &Groups) -> f64;
}

impl<const W: usize> ChiSquared for Residuals<W> {
    fn classes(&self) -> usize {
        self.classes
    }

    fn chi_squared(&self, groups: &Groups) -> f64 {
        let (sums, mut total) = (simd::run(GroupSums(self, groups)), [0.0; W]);
        sums.iter().for_each(|sum| add(&mut total, sum, 1.0));
        let term = |(mut sum, share): ([f64; W], f64)| {
            add(&mut sum, &total, -share);
            sum.iter().map(|entry| entry * entry).sum::<f64>() / share
        };
        sums.into_iter().zip(groups.shares()).map(term).sum()
    }
}

impl<const W: usize> Residuals<W> {
    /// Pearson's residuals. They grow with the root of a key's rows, so that one heavy key does not
    /// decide a statistic.
    pub(super) fn new(target: &BinnedTarget, keys: &[u32]) -> Self {
        let mut totals = [0_u64; W];
        let mut vectors: Vec<[f64; W]> =
            (0..W).map(|class| std::array::from_fn(|bin| f64::from(bin == class))).collect();
        let mut places = vec![0; keys.len()];
        for (place, &key) in places.iter_mut().zip(keys) {
            if let Some(class) = target.lone_class(key) {
                (*place, totals[class]) = (class as u32, totals[class] + 1);
                continue;
            }
            let mut histogram = [0.0; W];
            for cell in target.cells(key) {
                histogram[cell.class()] += f64::from(cell.rows());
                totals[cell.class()] += u64::from(cell.rows());
            }
            *place = vectors.len() as u32;
            vectors.push(histogram);
        }
        let total = totals.iter().sum::<u64>() as f64;
        let roots = totals.map(|rows| (rows as f64 / total).sqrt());
        let scales = roots.map(|root| if root > 0.0 { root.recip() } else { 0.0 });
        for histogram in &mut vectors {
            let rows: f64 = histogram.iter().sum();
            let weight = rows.sqrt().recip();
            *histogram =
                std::array::from_fn(|bin| (histogram[bin] * scales[bin] - rows * roots[bin]) * weight);
        }
        Self { vectors, places, classes: totals.iter().filter(|&&rows| rows > 0).count() }
    }

    #[inline(always)]
    fn of(&self, key: usize) -> &[f64; W] {
        &self.vectors[self.places[key] as usize]
    }

    /// Takes away the mean of each level of each of one or more parts. With several parts this only
    /// comes close, which costs a test some power and none of its validity.
    pub(super) fn centred_within(&self, parts: &[&Levels]) -> Self {
        let mut vectors = Vec::from_iter((0..self.places.len()).map(|key| *self.of(key)));
        for level in parts.iter().chain(&parts[..parts.len() - 1]).flat_map(|part| part.iter()) {
            let (mut sum, each) = ([0.0; W], -1.0 / level.len() as f64);
            level.iter().for_each(|&key| add(&mut sum, &vectors[key as usize], 1.0));
            level.iter().for_each(|&key| add(&mut vectors[key as usize], &sum, each));
        }
        Self { places: (0..vectors.len() as u32).collect(), vectors, classes: self.classes }
    }

    /// The total of the outer products of every two vectors of one level, as `W` rows.
    pub(super) fn products(&self, levels: &Levels) -> Vec<f64> {
        simd::run(Products(self, levels)).as_flattened().to_vec()
    }

    /// The same for each key's vector with itself.
    pub(super) fn own_products(&self) -> Vec<f64> {
        simd::run(OwnProducts(self)).as_flattened().to_vec()
    }
}

struct GroupSums<'a, const W: usize>(&'a Residuals<W>, &'a Groups);

impl<const W: usize> Kernel for GroupSums<'_, W> {
    type Output = Vec<[f64; W]>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let (mut sums, vectors) = (vec![[0.0; W]; self.1.count], &self.0.vectors[..]);
        for (&place, &group) in self.0.places.iter().zip(self.1.codes.iter()) {
            add_scaled::<V, W>(&mut sums[group as usize], &vectors[place as usize], 1.0);
        }
        sums
    }
}

struct OwnProducts<'a, const W: usize>(&'a Residuals<W>);

impl<const W: usize> Kernel for OwnProducts<'_, W> {
    type Output = [[f64; W]; W];

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let (mut matrix, mut uses) = ([[0.0; W]; W], vec![0_u32; self.0.vectors.len()]);
        self.0.places.iter().for_each(|&place| uses[place as usize] += 1);
        for (vector, uses) in self.0.vectors.iter().zip(uses) {
            for row in 0..W {
                add_scaled::<V, W>(&mut matrix[row], vector, vector[row] * f64::from(uses));
            }
        }
        matrix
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
                add_scaled::<V, W>(&mut sum, self.0.of(key as usize), 1.0);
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
