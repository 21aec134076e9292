//! Tables in which the feature's values are dealt to the keys at random.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::binned::BinnedTarget;
use super::p_value::{self, ShuffleTest};
use super::table::{self, Table};
use crate::tables::NLogN;

/// The most pieces that a group is dealt in, and about the inverse of the correlation that this
/// leaves between shuffles.
const PIECES: u32 = 256;

/// A p-value below `floor` need not be precise.
pub(super) fn test(target: &BinnedTarget, keys: &[u32], table: &Table, floor: f64, seed: u64) -> ShuffleTest {
    let test = match target.classes {
        ..=8 => test_with::<4>,
        9..=16 => test_with::<8>,
        _ => test_with::<16>,
    };
    test(target, keys, table, floor, Xoshiro256PlusPlus::seed_from_u64(seed))
}

/// Histograms are padded to `W` words of two bins each, so that adding one takes a few instructions.
fn test_with<const W: usize>(
    target: &BinnedTarget,
    keys: &[u32],
    table: &Table,
    floor: f64,
    mut rng: Xoshiro256PlusPlus,
) -> ShuffleTest {
    let histogram = |&key: &u32| {
        let mut histogram = [0; W];
        for cell in target.cells(key) {
            histogram[cell.class() / 2] += u64::from(cell.rows()) << (cell.class() % 2 * 32);
        }
        histogram
    };
    let mut histograms: Vec<[u64; W]> = keys.iter().map(histogram).collect();
    let pieces: usize = table.group_sizes.iter().map(|&size| size.min(PIECES) as usize).sum();
    if 3 * pieces > keys.len() {
        let (mut order, mut total) = (Vec::from_iter(0..keys.len() as u32), [0; W]);
        histograms.iter().for_each(|histogram| add(&mut total, histogram));
        return p_value::test(table, keys.len(), floor, &mut || {
            deal_keys(table, &histograms, total, &mut order, &mut rng)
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
#[inline(never)]
fn deal_keys<const W: usize>(
    table: &Table,
    histograms: &[[u64; W]],
    mut left: [u64; W],
    order: &mut [u32],
    rng: &mut Xoshiro256PlusPlus,
) -> f64 {
    let (n_log_n, sizes) = (NLogN::get(), &table.group_sizes[..table.group_sizes.len() - 1]);
    // A copy stays in registers.
    let mut own = rng.clone();
    for at in 0..sizes.iter().sum::<u32>() as usize {
        let pick = ((u128::from(own.next_u64()) * (order.len() - at) as u128) >> 64) as usize;
        order.swap(at, at + pick);
    }
    *rng = own;
    let (mut information, mut dealt) = (spread(n_log_n, &left), 0);
    for &size in sizes {
        let mut group = [0; W];
        order[dealt..][..size as usize].iter().for_each(|&key| add(&mut group, &histograms[key as usize]));
        (left, dealt) = (difference(&left, &group), dealt + size as usize);
        // One row has no spread, and many labels have only one.
        if size > 1 || table.heaviest > 1 {
            information -= spread(n_log_n, &group);
        }
    }
    information - spread(n_log_n, &left)
}

/// Gives each piece's group the next so many keys. `totals` are the keys' running totals.
fn deal_pieces<const W: usize>(table: &Table, totals: &[[u64; W]], pieces: &[(usize, u32)]) -> f64 {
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
fn add<const W: usize>(sum: &mut [u64; W], term: &[u64; W]) {
    for bin in 0..W {
        sum[bin] += term[bin];
    }
}

#[inline(always)]
fn difference<const W: usize>(whole: &[u64; W], part: &[u64; W]) -> [u64; W] {
    std::array::from_fn(|bin| whole[bin] - part[bin])
}

#[inline(always)]
fn spread<const W: usize>(n_log_n: &NLogN, histogram: &[u64; W]) -> f64 {
    table::spread(n_log_n, histogram.map(|two| [two as u32, (two >> 32) as u32]).as_flattened())
}
