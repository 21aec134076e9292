//! The moments of a chi-squared statistic, from sums over pairs of keys.
//!
//! Give key i the vector uᵢ of its feature bin and the vector vᵢ of its target's residuals, both
//! centred and scaled. The statistic is the squared length of Σ uᵢ ⊗ vᵢ. Under chance, the mean of
//! uᵢuⱼᵀ depends only on the kind of the pair: which parts keys i and j share, or that i is j. So
//! that sum has the covariance Σ R ⊗ V over the kinds, where R is the mean of uᵢuⱼᵀ and V the total
//! of vᵢvⱼᵀ. The statistic's mean is the trace of this, exactly. Its variance is twice the sum of
//! its squares, if the sum is normal.

use super::levels::Levels;
use super::parts_of;
use super::residuals::Residuals;
use crate::score::Groups;

/// For a feature with more bins, only the diagonal of R is kept.
const MOST_BINS: usize = 64;

/// R or V for each kind of pair: first by the subset of parts that is shared, and last for a key
/// with itself.
pub(super) struct Pairs {
    matrices: Vec<Vec<f64>>,
    traces: Vec<f64>,
}

impl Pairs {
    /// `stride` is the distance between the entries of a diagonal.
    fn new(matrices: Vec<Vec<f64>>, stride: usize) -> Self {
        Self { traces: matrices.iter().map(|matrix| matrix.iter().step_by(stride).sum()).collect(), matrices }
    }

    pub(super) fn of_target<const W: usize>(subsets: &[Levels], residuals: &Residuals<W>) -> Self {
        let own = residuals.products(&Levels::singles(subsets[0].key_count()));
        Self::new(by_kind(subsets, own, |levels| residuals.products(levels)), W + 1)
    }

    pub(super) fn of_feature(subsets: &[Levels], groups: &Groups) -> Self {
        let (bins, shares) = (groups.count, groups.shares());
        let count = match bins {
            ..=16 => count_pairs::<16>,
            17..=MOST_BINS => count_pairs::<MOST_BINS>,
            _ => count_equal_pairs,
        };
        let (columns, stride) = if bins <= MOST_BINS { (bins, bins + 1) } else { (1, 1) };
        let mut own = vec![0.0; bins * (columns + 1)];
        for (bin, size) in groups.sizes().into_iter().enumerate() {
            (own[bin * stride], own[bins * columns + bin]) = (size.into(), size.into());
        }
        let scales: Vec<f64> = shares.iter().map(|share| share.sqrt().recip()).collect();
        let centred = |mut counts: Vec<f64>| {
            let first = counts.split_off(bins * columns);
            let pairs: f64 = first.iter().sum();
            let each = pairs.max(1.0).recip();
            for (a, row) in counts.chunks_exact_mut(columns).enumerate() {
                for (count, b) in row.iter_mut().zip(if columns == 1 { a } else { 0 }..) {
                    *count += shares[a] * (pairs * shares[b] - first[b]) - first[a] * shares[b];
                    *count *= scales[a] * scales[b] * each;
                }
            }
            counts
        };
        Self::new(
            by_kind(subsets, own, |levels| count(levels, groups)).into_iter().map(centred).collect(),
            stride,
        )
    }

    /// The mean of the statistic of this feature and a target.
    pub(super) fn mean(&self, target: &Self) -> f64 {
        dot(&self.traces, &target.traces)
    }

    /// Its mean if all pairs of different keys were of one kind, as under shuffles of keys.
    pub(super) fn plain_mean(&self, target: &Self, keys: usize) -> f64 {
        let last = self.traces.len() - 1;
        let others: f64 = target.traces[..last].iter().sum();
        self.traces[last] * (target.traces[last] - others / (keys - 1) as f64)
    }

    /// Its variance.
    pub(super) fn variance(&self, target: &Self) -> f64 {
        let kinds: Vec<_> = self.matrices.iter().zip(&target.matrices).collect();
        let mut squares = 0.0;
        for (at, (r, v)) in kinds.iter().enumerate() {
            let earlier: f64 = kinds[..at].iter().map(|(s, w)| dot(r, s) * dot(v, w)).sum();
            squares += dot(r, r) * dot(v, v) + 2.0 * earlier;
        }
        2.0 * squares
    }
}

/// Totals for each kind of pair, by inclusion and exclusion. `own` is that of the keys with
/// themselves, and `total` gives that of all pairs within a level, which include those.
fn by_kind(subsets: &[Levels], own: Vec<f64>, total: impl Fn(&Levels) -> Vec<f64>) -> Vec<Vec<f64>> {
    let less = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<f64>>();
    let others = |levels: &Levels| {
        if levels.len() == levels.key_count() { vec![0.0; own.len()] } else { less(&total(levels), &own) }
    };
    let mut kinds: Vec<Vec<f64>> = subsets.iter().map(others).collect();
    for bit in (0..parts_of(subsets)).map(|part| 1 << part) {
        for subset in (0..subsets.len()).filter(|subset| subset & bit == 0) {
            kinds[subset] = less(&kinds[subset], &kinds[subset | bit]);
        }
    }
    kinds.push(own);
    kinds
}

/// The pairs of keys within a level, counted by both of their bins, and then by the first alone.
fn count_pairs<const BINS: usize>(levels: &Levels, groups: &Groups) -> Vec<f64> {
    let (codes, mut both) = (&*groups.codes, vec![[0_u64; BINS]; groups.count]);
    for level in levels.iter() {
        let mut sizes = [0; BINS];
        level.iter().for_each(|&key| sizes[codes[key as usize] as usize] += 1);
        for &key in level {
            both[codes[key as usize] as usize]
                .iter_mut()
                .zip(&sizes)
                .for_each(|(count, size)| *count += size);
        }
    }
    let first = both.iter().map(|row| row.iter().sum());
    both.iter().flat_map(|row| &row[..groups.count]).copied().chain(first).map(|count| count as f64).collect()
}

/// As [`count_pairs`], with only the diagonal of its first part.
fn count_equal_pairs(levels: &Levels, groups: &Groups) -> Vec<f64> {
    let (mut sizes, mut counts) = (vec![0.0; groups.count], vec![0.0; 2 * groups.count]);
    for level in levels.iter() {
        let bins = || level.iter().map(|&key| groups.codes[key as usize] as usize);
        bins().for_each(|bin| sizes[bin] += 1.0);
        for bin in bins() {
            counts[bin] += sizes[bin];
            counts[groups.count + bin] += level.len() as f64;
        }
        bins().for_each(|bin| sizes[bin] = 0.0);
    }
    counts
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
