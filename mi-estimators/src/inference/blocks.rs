//! Blocks of rows that agree, or nearly, in all that is given. A conditional test shuffles within them.

use mi_core::Column;
use mi_core::ndarray::Axis;

use crate::codes::{Codes, Groups};

/// The rows that have equal labels, cut by their numbers into blocks of at most `size` neighbours. Rows that
/// are equal in everything are never parted. Each block is in the order of the rows.
///
/// Runge ("Conditional independence testing based on a nearest-neighbor estimator of conditional mutual
/// information", 2018) draws each row from its own neighbours, which repeats some rows. Within disjoint
/// blocks a shuffle repeats none.
pub(super) fn blocks(rows: usize, given: &[Column<'_>], size: usize) -> Vec<Vec<usize>> {
    let axes: Vec<Vec<u32>> = given.iter().flat_map(axes).map(|axis| ranks(&axis)).collect();
    let labels = Codes::by_first_appearance(Codes::of_labels(rows, given).codes.iter());
    let (mut open, mut blocks) = (Vec::from_iter(Groups::new(&labels).iter().map(<[_]>::to_vec)), Vec::new());
    while let Some(mut block) = open.pop() {
        match (block.len() > size).then(|| halve(&mut block, &axes)).flatten() {
            Some(upper) => open.extend([block, upper]),
            None => {
                block.sort_unstable();
                blocks.push(block);
            }
        }
    }
    blocks
}

fn axes(column: &Column<'_>) -> Vec<Vec<f64>> {
    match column {
        Column::Labels(_) => Vec::new(),
        Column::Numbers(numbers) => vec![numbers.to_vec()],
        Column::Vectors(vectors) => vectors.axis_iter(Axis(1)).map(|axis| axis.to_vec()).collect(),
    }
}

/// The number of rows below each.
fn ranks(numbers: &[f64]) -> Vec<u32> {
    let (order, sorted) = crate::sort::sorted(numbers, 0);
    let (mut ranks, mut below) = (vec![0; numbers.len()], 0);
    for equal in sorted.chunk_by(|a, b| a == b) {
        order[below..][..equal.len()].iter().for_each(|&row| ranks[row as usize] = below as u32);
        below += equal.len();
    }
    ranks
}

/// Takes off the upper half of a block along its longest axis, unless its rows are all equal.
fn halve(block: &mut Vec<usize>, axes: &[Vec<u32>]) -> Option<Vec<usize>> {
    let length = |axis: &&Vec<u32>| {
        let ranks = || block.iter().map(|&row| axis[row]);
        Some(ranks().max()? - ranks().min()?)
    };
    let axis = axes.iter().max_by_key(length)?;
    block.sort_unstable_by_key(|&row| axis[row]);
    let borders = (1..block.len()).filter(|&at| axis[block[at - 1]] < axis[block[at]]);
    let middle = borders.min_by_key(|at| (2 * at).abs_diff(block.len()))?;
    Some(block.split_off(middle))
}
