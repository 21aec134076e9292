//! The dated rows that join, in the order of their keys and times, and the stretch of them that each window holds.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::keys::Keys;
use crate::Window;
use crate::reading::{NO_KEY, NO_TIME};

pub(super) struct History {
    /// The rows by key, then by time, then as they stand in their table; and the time from which each was known.
    pub(super) order: Vec<u32>,
    known: Vec<i64>,
    /// For each distinct pair of a key and a cut-off, in order: that cut-off, and the key's rows known by then.
    slots: Vec<(i64, Range<u32>)>,
    /// The slot of each row of the query, or [`NO_KEY`].
    pub(super) places: Arc<Vec<u32>>,
}

impl History {
    /// The table's rows have the keys numbered `row_keys` and were `known` from those times on.
    pub(super) fn new(keys: &Keys, cutoffs: &[i64], row_keys: Vec<u32>, known: Vec<i64>) -> Self {
        let (sorted, starts) = by_key_and_time(keys.count, &row_keys, &known);
        drop((row_keys, known));
        let (known, order): (Vec<i64>, Vec<u32>) = sorted.into_iter().unzip();
        let (asked, firsts) = by_key_and_time(keys.count, &keys.of_row, cutoffs);
        let (mut slots, mut places) = (Vec::new(), vec![NO_KEY; cutoffs.len()]);
        for key in 0..keys.count {
            let times = &known[starts[key] as usize..starts[key + 1] as usize];
            for equal in asked[firsts[key] as usize..firsts[key + 1] as usize].chunk_by(|a, b| a.0 == b.0) {
                equal.iter().for_each(|&(_, row)| places[row as usize] = slots.len() as u32);
                let count = times.partition_point(|&time| time <= equal[0].0) as u32;
                slots.push((equal[0].0, starts[key]..starts[key] + count));
            }
        }
        Self { order, known, slots, places: Arc::new(places) }
    }

    /// For each slot, the last row that it knows, or `usize::MAX`.
    pub(super) fn last_rows(&self) -> Vec<usize> {
        let last = |(_, known): &(i64, Range<u32>)| {
            known.clone().next_back().map(|at| self.order[at as usize] as usize)
        };
        self.slots.iter().map(|slot| last(slot).unwrap_or(usize::MAX)).collect()
    }

    /// For each slot, the places in [`History::order`] of the rows that became known within the window.
    pub(super) fn ranges(&self, window: Window) -> Vec<Range<u32>> {
        let range = |(cutoff, all): &(i64, Range<u32>)| {
            let (times, start) = (&self.known[all.start as usize..all.end as usize], window.start(*cutoff));
            all.start + times.partition_point(|&time| time <= start) as u32..all.end
        };
        self.slots.par_iter().with_min_len(4096).map(range).collect()
    }
}

/// The rows that have a key and a time, each with that time, and where those of each of so many keys begin.
fn by_key_and_time(count: usize, keys: &[u32], times: &[i64]) -> (Vec<(i64, u32)>, Vec<u32>) {
    let rows =
        || (0..).zip(keys.iter().zip(times)).filter(|(_, (key, time))| **key != NO_KEY && **time != NO_TIME);
    let mut starts = vec![0_u32; count + 1];
    rows().for_each(|(_, (&key, _))| starts[key as usize + 1] += 1);
    (0..count).for_each(|key| starts[key + 1] += starts[key]);
    let (mut sorted, mut next) = (vec![(0, 0); starts[count] as usize], starts.clone());
    for (row, (&key, &time)) in rows() {
        sorted[next[key as usize] as usize] = (time, row);
        next[key as usize] += 1;
    }
    let mut rest = &mut sorted[..];
    let runs =
        Vec::from_iter(starts.windows(2).filter_map(|two| rest.split_off_mut(..(two[1] - two[0]) as usize)));
    runs.into_par_iter().for_each(|run| run.par_sort_unstable());
    (sorted, starts)
}
