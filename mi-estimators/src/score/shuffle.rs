//! Tables in which the feature's values are dealt to the keys at random.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::table::{Table, spread};
use super::{KeyedTarget, p_value};
use crate::tables::NLogN;

/// The most pieces that a group is dealt in, and about the inverse of the correlation that this
/// leaves between shuffles.
const PIECES: u32 = 256;

/// The information above its mean under shuffling, and the p-value. One below `floor` need not be
/// precise.
pub(super) fn test(target: &KeyedTarget, keys: &[u32], table: &Table, floor: f64, seed: u64) -> (f64, f64) {
    let test = match target.classes {
        ..=8 => test_with::<8>,
        9..=16 => test_with::<16>,
        _ => test_with::<32>,
    };
    test(target, keys, table, floor, Xoshiro256PlusPlus::seed_from_u64(seed))
}

/// Histograms are padded to `W` bins, so that adding one takes a few vector instructions.
fn test_with<const W: usize>(
    target: &KeyedTarget,
    keys: &[u32],
    table: &Table,
    floor: f64,
    mut rng: Xoshiro256PlusPlus,
) -> (f64, f64) {
    let histogram = |&key: &u32| {
        let mut histogram = [0; W];
        target.cells(key).iter().for_each(|cell| histogram[cell.class()] += cell.rows());
        histogram
    };
    let mut histograms: Vec<[u32; W]> = keys.iter().map(histogram).collect();
    let pieces: usize = table.group_sizes.iter().map(|&size| size.min(PIECES) as usize).sum();
    if 3 * pieces > keys.len() {
        let mut order: Vec<u32> = (0..keys.len() as u32).collect();
        return p_value::test(table, keys.len(), floor, &mut || {
            deal_keys(table, &histograms, &mut order, &mut rng)
        });
    }

    // With very many keys, they are shuffled once and then dealt in stretches. Each deal is still
    // uniform over all assignments, and running totals make it cost nothing per key.
    histograms.shuffle(&mut rng);
    let mut total = [0; W];
    for histogram in &mut histograms {
        add(&mut total, histogram);
        *histogram = total;
    }
    let cut = |(group, &size): (usize, &u32)| {
        (0..size.min(PIECES)).map(move |at| (group, (size + at) / size.min(PIECES)))
    };
    let mut pieces: Vec<(usize, u32)> = table.group_sizes.iter().enumerate().flat_map(cut).collect();
    p_value::test(table, pieces.len(), floor, &mut || {
        pieces.shuffle(&mut rng);
        deal_pieces(table, &histograms, &pieces)
    })
}

/// Fisher and Yates's shuffle, stopped before the largest group, which gets what is left.
// As a function of its own it is known not to alias `rng`, which can then stay in registers.
#[inline(never)]
fn deal_keys<const W: usize>(
    table: &Table,
    histograms: &[[u32; W]],
    mut undealt: &mut [u32],
    rng: &mut impl Rng,
) -> f64 {
    let (n_log_n, mut left) = (NLogN::get(), [0; W]);
    left[..table.class_sizes.len()].copy_from_slice(&table.class_sizes);
    let mut information = spread(n_log_n, &left);
    for &size in &table.group_sizes[..table.group_sizes.len() - 1] {
        let mut group = [0; W];
        for _ in 0..size {
            let pick = ((u128::from(rng.next_u64()) * undealt.len() as u128) >> 64) as usize;
            undealt.swap(0, pick);
            add(&mut group, &histograms[undealt[0] as usize]);
            undealt = &mut undealt[1..];
        }
        left = difference(&left, &group);
        information -= spread(n_log_n, &group);
    }
    information - spread(n_log_n, &left)
}

/// Gives each piece's group the next so many keys. `totals` are the keys' running totals.
fn deal_pieces<const W: usize>(table: &Table, totals: &[[u32; W]], pieces: &[(usize, u32)]) -> f64 {
    let (mut groups, mut dealt, mut before) = (vec![[0; W]; table.group_sizes.len()], 0, &[0; W]);
    for &(group, keys) in pieces {
        dealt += keys as usize;
        add(&mut groups[group], &difference(&totals[dealt - 1], before));
        before = &totals[dealt - 1];
    }
    let n_log_n = NLogN::get();
    spread(n_log_n, before) - groups.iter().map(|group| spread(n_log_n, group)).sum::<f64>()
}

#[inline(always)]
fn add<const W: usize>(sum: &mut [u32; W], term: &[u32; W]) {
    for bin in 0..W {
        sum[bin] += term[bin];
    }
}

#[inline(always)]
fn difference<const W: usize>(whole: &[u32; W], part: &[u32; W]) -> [u32; W] {
    std::array::from_fn(|bin| whole[bin] - part[bin])
}
