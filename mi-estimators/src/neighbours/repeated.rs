//! Points that occur more than k times. They have radius 0 and need no search.

use std::array::from_fn;

use foldhash::HashMap;

use super::line::{Line, Span};

/// Marks a value that at most k rows have.
const RARE: u32 = u32::MAX;

/// One such point.
pub(super) struct RepeatedPoint<const D: usize> {
    pub(super) rows: u32,
    /// The rows that are equal to it on each axis.
    pub(super) equal: [Span; D],
}

/// The repeated points and, if there are any, whether each row is spare: as a neighbour of others,
/// k + 1 copies of a point are as good as all. Each axis comes with its rows in ascending order.
pub(super) fn find<const D: usize>(
    k: usize,
    axes: [(&Line, &[u32]); D],
) -> Option<(Vec<RepeatedPoint<D>>, Vec<bool>)> {
    let rows = axes[0].1.len();
    if axes.iter().any(|(line, _)| line.len() + k > rows) {
        return None;
    }
    // Such a point has a common value on every axis. These are numbered, and each row gets its number.
    let common = axes.map(|(line, order)| {
        let spans = (0..line.len() as u32).map(|rank| line.span_of(rank));
        let spans: Vec<Span> = spans.filter(|[first, past]| (past - first) as usize > k).collect();
        let mut codes = vec![RARE; rows];
        for (&[first, past], code) in spans.iter().zip(0..) {
            order[first as usize..past as usize].iter().for_each(|&row| codes[row as usize] = code);
        }
        (spans, codes)
    });
    let sides = common.each_ref().map(|(spans, _)| spans.len());
    let cells = sides.iter().fold(1, |cells: usize, &side| cells.saturating_mul(side));
    let (mut dense, mut sparse) =
        (vec![0; if cells <= (16 * rows).min(rows + (1 << 20)) { cells } else { 0 }], HashMap::default());
    let cell = |point: [u32; D]| (0..D).fold(0, |cell, axis| cell * sides[axis] + point[axis] as usize);

    let (mut repeated, mut spare) = (Vec::new(), vec![false; rows]);
    for (row, spare) in spare.iter_mut().enumerate() {
        let point: [u32; D] = from_fn(|axis| common[axis].1[row]);
        if !point.contains(&RARE) {
            let seen: &mut u32 =
                if dense.is_empty() { sparse.entry(point).or_default() } else { &mut dense[cell(point)] };
            if *seen as usize == k {
                repeated.push(point);
            }
            (*spare, *seen) = (*seen as usize > k, *seen + 1);
        }
    }
    let counted = |point: [u32; D]| RepeatedPoint {
        rows: if dense.is_empty() { sparse[&point] } else { dense[cell(point)] },
        equal: from_fn(|axis| common[axis].0[point[axis] as usize]),
    };
    (!repeated.is_empty()).then(|| (repeated.into_iter().map(counted).collect(), spare))
}
