//! Tables in which the feature's values are dealt to the keys at random.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::KeyedTarget;
use super::table::{Table, spread};
use crate::tables::NLogN;

/// A source of the `information` of shuffled tables.
pub(super) struct Shuffler {
    /// Each key's histogram in turn, padded to `width`.
    histograms: Vec<u32>,
    width: usize,
    order: Vec<u32>,
    rng: Xoshiro256PlusPlus,
}

impl Shuffler {
    pub(super) fn new(target: &KeyedTarget, keys: &[u32], _: &Table, seed: u64) -> Self {
        let width = target.classes.next_power_of_two().max(8);
        let mut histograms = vec![0; keys.len() * width];
        for (histogram, &key) in histograms.chunks_exact_mut(width).zip(keys) {
            target.cells(key).iter().for_each(|cell| histogram[cell.class()] += cell.rows());
        }
        Self {
            histograms,
            width,
            order: (0..keys.len() as u32).collect(),
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    pub(super) fn draw(&mut self, table: &Table) -> f64 {
        match self.width {
            8 => self.deal::<8>(table),
            16 => self.deal::<16>(table),
            _ => self.deal::<32>(table),
        }
    }

    /// Fisher and Yates's shuffle, stopped before the largest group, which gets what is left.
    fn deal<const W: usize>(&mut self, table: &Table) -> f64 {
        let (histograms, n_log_n) = (self.histograms.as_chunks::<W>().0, NLogN::get());
        let mut left = [0; W];
        left[..table.class_sizes.len()].copy_from_slice(&table.class_sizes);
        let (mut information, mut undealt) = (spread(n_log_n, &left), &mut self.order[..]);
        for &size in &table.group_sizes[..table.group_sizes.len() - 1] {
            let mut group = [0; W];
            for _ in 0..size {
                let pick = ((u128::from(self.rng.next_u64()) * undealt.len() as u128) >> 64) as usize;
                undealt.swap(0, pick);
                group.iter_mut().zip(&histograms[undealt[0] as usize]).for_each(|(sum, rows)| *sum += rows);
                undealt = &mut undealt[1..];
            }
            left.iter_mut().zip(&group).for_each(|(left, rows)| *left -= rows);
            information -= spread(n_log_n, &group);
        }
        information - spread(n_log_n, &left)
    }
}
