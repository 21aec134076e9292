//! `lv2sk` and `prisk`, which choose keys first and then rows of each.

use std::collections::BinaryHeap;

use mi_core::{Info, RowPicker, Sampler};

use super::Draw;
use super::lowest_keys::LowestKeys;

/// Two-level sampling (Santos, Korn and Freire, section IV-A): the `size` lowest keys, and from a
/// key with N_k of the N rows, max(1, ⌊size · N_k / N⌋) rows drawn uniformly.
///
/// It keeps fewer than twice `size` rows. Rows of rare keys are likelier to be kept than others.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lv2sk;

built_in!(Sampler: Lv2sk, Info::new("lv2sk", "The lowest keys, then rows of each in proportion"));

impl Sampler for Lv2sk {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        Box::new(TwoLevel { size, rows: 0, keys: LowestKeys::new(size) })
    }
}

/// As [`Lv2sk`], with keys ranked by hash over frequency: the priority sampling of Duffield, Lund
/// and Thorup (2007).
///
/// Any key may yet turn out to be frequent, so while it runs it holds up to `size` rows of every
/// key of the target's table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prisk;

built_in!(Sampler: Prisk, Info::new("prisk", "As lv2sk, with frequent keys likelier to be kept"));

impl Sampler for Prisk {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        Box::new(TwoLevel { size, rows: 0, keys: LowestKeys::new(usize::MAX) })
    }
}

struct TwoLevel {
    size: usize,
    rows: u64,
    /// The keys still in the running. If they are more than `size` at the end, priority decides.
    keys: LowestKeys<Reservoir>,
}

struct Reservoir {
    rows: u64,
    /// Rank and row of the key's `size` lowest ranks: its share is not known until the end.
    kept: BinaryHeap<(u64, u64)>,
}

impl RowPicker for TwoLevel {
    fn offer(&mut self, keys: &[u64], first_row: u64, wanted: &mut Vec<u64>) {
        self.rows += keys.len() as u64;
        for (&key, row) in keys.iter().zip(first_row..) {
            let start = || Reservoir { rows: 0, kept: BinaryHeap::with_capacity(1) };
            let Some(reservoir) = self.keys.entry(key, start) else { continue };
            reservoir.rows += 1;
            let entry = (Draw::WithinKey.rank(key, reservoir.rows), row);
            if reservoir.kept.len() < self.size {
                reservoir.kept.push(entry);
                wanted.push(row);
            } else if let Some(mut worst) = reservoir.kept.peek_mut().filter(|worst| entry < **worst) {
                *worst = entry;
                wanted.push(row);
            }
        }
    }

    fn held(&self) -> Vec<u64> {
        self.keys.entries.values().flat_map(|reservoir| &reservoir.kept).map(|&(_, row)| row).collect()
    }

    fn finish(self: Box<Self>) -> Vec<u64> {
        let Self { size, rows, keys } = *self;
        let mut keys: Vec<(u64, Reservoir)> = keys.entries.into_iter().collect();
        if keys.len() > size {
            // Hash over frequency, compared without dividing.
            let scaled = |hash: u64, other: &Reservoir| (u128::from(hash) * u128::from(other.rows), hash);
            keys.select_nth_unstable_by(size, |a, b| scaled(a.0, &b.1).cmp(&scaled(b.0, &a.1)));
            keys.truncate(size);
        }
        let drawn = keys.into_iter().flat_map(|(_, reservoir)| {
            let share = size as u128 * u128::from(reservoir.rows) / u128::from(rows);
            reservoir.kept.into_sorted_vec().into_iter().take(share.max(1) as usize)
        });
        drawn.map(|(_, row)| row).collect()
    }
}
