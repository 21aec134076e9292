//! One small regression tree, grown level by level from histograms.

use super::binned::{BINS, Binned, STRATA};
use super::smooth::Pull;

/// The most nodes in a level that is split.
const WIDEST: usize = 16;
/// A leaf holds at least this many independent observations, and this share of all.
const LEAST_LEAF: (f32, f32) = (5.0, 0.004);
/// A leaf's value is shrunk as if it had this many more observations with none.
const PRIOR: f32 = 3.0;

#[derive(Clone, Copy, Default)]
struct Split {
    gain: f32,
    input: usize,
    /// A bit for each bin that goes to the right.
    right: u64,
}

/// Each row's leaf, and each leaf's Newton step.
///
/// A tree that starts from the `strata` of a column finds what neither of two columns shows alone.
pub(super) fn grow(
    inputs: &[Binned],
    strata: Option<&Binned>,
    depth: usize,
    pulls: &[Pull],
    units: f32,
) -> (Vec<u8>, [f32; 2 * WIDEST]) {
    let total = pulls.iter().map(|pull| pull[1]).sum::<f32>() + 1e-20;
    let (least, prior) = (total * (LEAST_LEAF.0 / units).clamp(LEAST_LEAF.1, 0.2), PRIOR * total / units);
    let (mut nodes, mut width, depth) = match strata {
        Some(strata) => (strata.bins.iter().map(|&bin| strata.stratum(bin)).collect(), STRATA, 2),
        None => (vec![0_u8; pulls.len()], 1, depth),
    };
    let mut cells = [[[0.0_f32; 2]; BINS]; WIDEST];
    for _ in 0..depth {
        let mut splits = [Split::default(); WIDEST];
        for (input, feature) in inputs.iter().enumerate() {
            cells[..width].fill([[0.0; 2]; BINS]);
            for ((&node, &bin), &pull) in nodes.iter().zip(&feature.bins).zip(pulls) {
                add(&mut cells[usize::from(node) % WIDEST][usize::from(bin) % BINS], pull);
            }
            for (best, cells) in splits.iter_mut().zip(&cells[..width]) {
                let (gain, right) = best_cut(&cells[..=feature.top], least, prior);
                if gain > best.gain {
                    *best = Split { gain, input, right };
                }
            }
        }
        let routes = splits.map(|split| (&inputs[split.input].bins[..], split.right));
        for (row, node) in nodes.iter_mut().enumerate() {
            let (bins, right) = routes[usize::from(*node) % WIDEST];
            *node = 2 * *node + (right >> (bins[row] % BINS as u8) & 1) as u8;
        }
        width *= 2;
    }
    let mut leaves = [[0.0; 2]; 2 * WIDEST];
    nodes
        .iter()
        .zip(pulls)
        .for_each(|(&node, &pull)| add(&mut leaves[usize::from(node) % (2 * WIDEST)], pull));
    (nodes, leaves.map(|[pull, weight]| pull / (weight + prior)))
}

#[inline]
pub(super) fn add(sum: &mut Pull, pull: Pull) {
    *sum = [sum[0] + pull[0], sum[1] + pull[1]];
}

/// The gain and the right side of the best cut. Missing values, in the first cell, may go either way.
fn best_cut(cells: &[Pull], least: f32, prior: f32) -> (f32, u64) {
    let mut all = [0.0; 2];
    cells.iter().for_each(|&cell| add(&mut all, cell));
    if all[1] < 2.0 * least {
        return (0.0, 0);
    }
    let worth = |[pull, weight]: Pull| pull * pull / (weight + prior);
    let (mut best, mut right) = (worth(all), 0);
    for missing_right in 0..=u64::from(cells[0][1] > 0.0) {
        let mut left = if missing_right == 1 { [0.0; 2] } else { cells[0] };
        for (bin, &cell) in cells.iter().enumerate().skip(1) {
            let rest = [all[0] - left[0], all[1] - left[1]];
            let both = worth(left) + worth(rest);
            if both > best && left[1] >= least && rest[1] >= least {
                (best, right) = (both, u64::MAX << bin | missing_right);
            }
            add(&mut left, cell);
        }
    }
    (best - worth(all), right)
}
