//! The moments of a chi-squared statistic, from sums over pairs of keys.
//!
//! Give key i the vector uᵢ of its feature bin and the vector vᵢ of its target's residuals, both
//! centred and scaled. The statistic is the squared length of Σ uᵢ ⊗ vᵢ. Under chance, the mean of
//! uᵢuⱼᵀ depends only on the kind of the pair: which parts keys i and j share, or that i is j. So
//! that sum has the covariance Σ R ⊗ V over the kinds, where R is the mean of uᵢuⱼᵀ and V the total
//! of vᵢvⱼᵀ. The statistic's mean is the trace of this, exactly. Its variance is twice the sum of
//! its squares, if the sum is normal.

use super::levels::{Levels, parts_of};
use super::residuals::Residuals;
use crate::score::bins::Groups;
use crate::simd::{self, Kernel, Lanes};

/// For a feature with more bins, only the diagonal of R is kept.
const MOST_BINS: usize = 64;

/// R or V for each kind of pair: first by the subset of parts that is shared, and last for a key
/// with itself.
pub(super) struct Pairs {
    matrices: Vec<Vec<f64>>,
    traces: Vec<f64>,
    /// The sum of each matrix's squares.
    squares: Vec<f64>,
}

impl Pairs {
    /// `stride` is the distance between the entries of a diagonal.
    fn new(matrices: Vec<Vec<f64>>, stride: usize) -> Self {
        let traces = matrices.iter().map(|matrix| matrix.iter().step_by(stride).sum()).collect();
        Self { traces, squares: matrices.iter().map(|matrix| dot(matrix, matrix)).collect(), matrices }
    }

    pub(super) fn of_target<const W: usize>(subsets: &[Levels], residuals: &Residuals<W>) -> Self {
        let own = residuals.own_products();
        Self::new(by_kind(subsets, own, |levels| residuals.products(levels)), W + 1)
    }

    pub(super) fn of_feature(subsets: &[Levels], groups: &Groups) -> Self {
        let (bins, sizes) = (groups.count, groups.sizes());
        let shares: Vec<f64> =
            sizes.iter().map(|&size| f64::from(size) / groups.codes.len() as f64).collect();
        let count = match bins {
            ..=16 => count_pairs::<16>,
            17..=MOST_BINS => count_pairs::<MOST_BINS>,
            _ => count_equal_pairs,
        };
        let (columns, stride) = if bins <= MOST_BINS { (bins, bins + 1) } else { (1, 1) };
        let mut own = vec![0.0; bins * (columns + 1)];
        for (bin, &size) in sizes.iter().enumerate() {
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
        let counts = by_kind(subsets, own, |levels| count(levels, groups, &sizes));
        let mut pairs = Self::new(counts.into_iter().map(centred).collect(), stride);
        if columns == 1 {
            // What a diagonal leaves out: R has about as many directions as there are levels, and
            // fewer directions make larger squares.
            for (squares, levels) in pairs.squares.iter_mut().zip(subsets).skip(1) {
                *squares *= (bins as f64 / levels.len() as f64).max(1.0);
            }
        }
        pairs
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
        let kinds: Vec<usize> = (0..self.squares.len()).filter(|&kind| self.squares[kind] > 0.0).collect();
        let both = |a: usize, b: usize| {
            dot(&self.matrices[a], &self.matrices[b]) * dot(&target.matrices[a], &target.matrices[b])
        };
        let crossed = |(at, &a): (usize, &usize)| kinds[..at].iter().map(|&b| both(a, b)).sum::<f64>();
        2.0 * dot(&self.squares, &target.squares) + 4.0 * kinds.iter().enumerate().map(crossed).sum::<f64>()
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
/// `sizes` are those of the bins.
fn count_pairs<const BINS: usize>(levels: &Levels, groups: &Groups, sizes: &[u32]) -> Vec<f64> {
    let both = if levels.len() == 1 {
        let size = |bin: usize| sizes.get(bin).map_or(0.0, |&size| f64::from(size));
        (0..groups.count).map(|first| std::array::from_fn(|bin| size(first) * size(bin))).collect()
    } else {
        simd::run(PairCounts::<BINS>(levels, groups, sizes))
    };
    let mut counts = Vec::with_capacity(groups.count * (groups.count + 1));
    both.iter().for_each(|row| counts.extend(&row[..groups.count]));
    counts.extend(both.iter().map(|row| row.iter().sum::<f64>()));
    counts
}

struct PairCounts<'a, const BINS: usize>(&'a Levels, &'a Groups, &'a [u32]);

impl<const BINS: usize> Kernel for PairCounts<'_, BINS> {
    type Output = Vec<[f64; BINS]>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let (codes, bins, keys) = (&*self.1.codes, self.1.count, self.0.keys());
        // Adding a whole row keeps a level's sizes in registers, where adding to one entry would not.
        let mut units = vec![[0_u32; BINS]; bins];
        units.iter_mut().enumerate().for_each(|(bin, unit)| unit[bin] = 1);
        // Each key is paired with those up to it in its level. Levels are short and uneven, so a mask
        // in place of a branch starts each. Counts move to `upto` before they could overflow.
        let (mut upto, mut sizes) = (vec![[0.0; BINS]; bins], [0_u32; BINS]);
        let stretch = (u32::MAX as usize / keys.len()).max(1);
        for (keys, masks) in keys.chunks(stretch).zip(self.0.masks().chunks(stretch)) {
            let mut counts = vec![[0_u32; BINS]; bins];
            for (&key, &mask) in keys.iter().zip(masks) {
                let bin = codes[key as usize] as usize;
                let (unit, mut row) = (units[bin], counts[bin]);
                for other in 0..BINS {
                    sizes[other] = (sizes[other] & mask) + unit[other];
                    row[other] += sizes[other];
                }
                counts[bin] = row;
            }
            let totals = upto.as_flattened_mut().iter_mut().zip(counts.as_flattened());
            totals.for_each(|(total, &count)| *total += f64::from(count));
        }
        let mut both = upto.clone();
        for (a, (row, &size)) in both.iter_mut().zip(self.2).enumerate() {
            row.iter_mut().zip(&upto).for_each(|(count, mirror)| *count += mirror[a]);
            row[a] -= f64::from(size);
        }
        both
    }
}

/// As [`count_pairs`], with only the diagonal of its first part.
fn count_equal_pairs(levels: &Levels, groups: &Groups, _: &[u32]) -> Vec<f64> {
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
    // Four chains of additions, so that each need not wait for the last.
    let ((a, a_rest), (b, b_rest), mut chains) = (a.as_chunks::<4>(), b.as_chunks::<4>(), [0.0; 4]);
    for (a, b) in a.iter().zip(b) {
        chains = std::array::from_fn(|at| chains[at] + a[at] * b[at]);
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a * b).chain(chains).sum()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use mi_core::{Column, mix};

    use super::super::levels;
    use super::super::residuals::ChiSquared;
    use super::*;
    use crate::codes::Codes;
    use crate::score::binned::BinnedTarget;

    /// The `number`-th order of `len` things.
    fn permutation(mut number: usize, len: usize) -> Vec<usize> {
        let mut left: Vec<usize> = (0..len).collect();
        let next = |count: usize| {
            let at = number % count;
            number /= count;
            left.remove(at)
        };
        (1..=len).rev().map(next).collect()
    }

    #[test]
    fn pairs_are_counted_beyond_32_bits() {
        let (keys, first_level) = (100_000_u32, 99_990);
        let part = Codes { codes: (0..keys).map(|key| u32::from(key >= first_level)).collect(), count: 2 };
        let groups = Codes { codes: (0..keys).map(|key| u32::from(key % 50 == 49)).collect(), count: 2 };
        let counts = count_pairs::<16>(&levels::of_subsets(&[part])[1], &groups, &groups.sizes());
        let sizes = [[97_991.0, 1999.0], [9.0, 1.0]];
        let pairs = |a: usize, b: usize| sizes.iter().map(|level| level[a] * level[b]).sum::<f64>();
        assert_eq!(counts[..4], [pairs(0, 0), pairs(0, 1), pairs(1, 0), pairs(1, 1)]);
    }

    #[test]
    fn the_mean_is_that_over_all_orders_of_countries_and_of_years() {
        // The wide feature has too many bins for whole matrices.
        for (countries, years, copies, bins) in [(4, 3, 1, 3), (3, 3, 1, 9), (3, 2, 30, 90)] {
            let (cells, count) = (countries * years, countries * years * copies);
            let keys: Vec<u32> = (0..count as u32).collect();
            let rows: Vec<u32> = keys.iter().flat_map(|&key| vec![key; 1 + key as usize % 3]).collect();
            let target =
                Column::numbers((0..).zip(&rows).map(|(row, &key)| u64::from(key % 4) + mix(row, 0) % 3));
            let residuals = Residuals::<8>::new(&BinnedTarget::new(&rows, &target).unwrap(), &keys);
            let parts = [(years, countries), (1, years), (cells, copies)]
                .map(|(each, levels)| Codes::by_first_appearance((0..count).map(|key| key / each % levels)));
            let subsets = levels::of_subsets(&parts);
            // Turning the copies would not reach all their orders, so the feature treats them alike.
            let feature = |countries_in: &[usize], years_in: &[usize]| {
                let bin = |key: usize| {
                    let cell = countries_in[key % cells / years] * years + years_in[key % years];
                    (key / cells, mix(cell as u64, 1) % (bins / copies as u64))
                };
                Codes::by_first_appearance((0..count).map(bin))
            };
            let orders = |len: usize| (0..(1..=len).product()).map(move |number| permutation(number, len));
            let all: Vec<f64> = orders(countries)
                .flat_map(|a| orders(years).map(move |b| (a.clone(), b)))
                .map(|(a, b)| residuals.chi_squared(&feature(&a, &b)))
                .collect();
            let observed = feature(&permutation(0, countries), &permutation(0, years));
            assert_eq!(observed.count > MOST_BINS, copies > 1);
            let mean = Pairs::of_feature(&subsets, &observed).mean(&Pairs::of_target(&subsets, &residuals));
            assert_relative_eq!(mean, all.iter().sum::<f64>() / all.len() as f64, max_relative = 1e-9);
        }
    }
}
