//! The sum for two columns of numbers.

use std::ops::Range;

use super::Rule;
use super::line::{Line, Ranked};
use super::tree::Tree;
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, WIDTH, higher};
use crate::tables::Digamma;

/// The sum of ψ(k̃) − ψ(nₓ) − ψ(nᵧ) over the rows.
pub(super) fn sum(rule: Rule, x: &[f64], y: &[f64]) -> i128 {
    let rows = x.len();
    let (x, y) = parallel::join(rows, || Ranked::new(x), || Ranked::new(y));
    let lines = [&x.line, &y.line];

    // Dealing the rows to their x in the order of y sorts them by both.
    let (mut next, mut ranks) = (x.line.before.clone(), vec![[0; 2]; rows]);
    for &row in &y.order {
        let point = [x.ranks[row as usize], y.ranks[row as usize]];
        ranks[next[point[0] as usize] as usize] = point;
        next[point[0] as usize] += 1;
    }

    // A point that occurs more than k times has radius 0 and needs no search. As a neighbour of
    // others, k + 1 copies of it are as good as all.
    let (psi, mut sum, mut sparse) = (Digamma::get(), 0, 0);
    let (mut at, mut kept) = (0, 0);
    while at < rows {
        let point = ranks[at];
        if ranks.get(at + rule.k) != Some(&point) {
            ranks[kept] = point;
            (at, kept, sparse) = (at + 1, kept + 1, sparse + 1);
            continue;
        }
        let equal = ranks[at..].iter().take_while(|&&other| other == point).count();
        let margin = |axis: usize| psi.of(lines[axis].rows_at(point[axis]));
        sum += equal as i128 * (psi.of(equal as u32) - margin(0) - margin(1));
        ranks[kept..=kept + rule.k].fill(point);
        (at, kept) = (at + equal, kept + rule.k + 1);
    }
    if sparse == 0 {
        return sum;
    }
    let tree = Tree::new(&ranks[..kept], [&x.line.values, &y.line.values]);
    let part = |blocks| simd::run(Part { rule, tree: &tree, lines, blocks });
    sum + parallel::split(kept, kept.div_ceil(WIDTH), part).iter().sum::<i128>()
}

/// The points in a range of the tree's blocks, but for those of radius 0.
struct Part<'a> {
    rule: Rule,
    tree: &'a Tree,
    lines: [&'a Line; 2],
    blocks: Range<usize>,
}

impl Kernel for Part<'_> {
    type Output = i128;

    #[inline(always)]
    fn run<V: Lanes>(self) -> i128 {
        // With a length that the compiler knows, the default's distances stay in registers.
        match self.rule.k {
            3 => self.sum(&mut [V::splat(0.0); 4]),
            k => self.sum(&mut vec![V::splat(0.0); k + 1]),
        }
    }
}

impl Part<'_> {
    #[inline(always)]
    fn sum<V: Lanes>(&self, nearest: &mut [V]) -> i128 {
        let (psi, mut sum) = (Digamma::get(), 0);
        for block in self.blocks.clone() {
            let ([x, y], filled) = self.tree.block(block);
            self.tree.search(block, [V::load(&x), V::load(&y)], nearest);
            let distances = nearest[nearest.len() - 1].to_array();
            let (mut radii, mut inside) = ([0.0; WIDTH], [0; WIDTH]);
            for lane in 0..WIDTH {
                radii[lane] = self.rule.radius(distances[lane], higher(x[lane].abs(), y[lane].abs()));
            }
            for near in &*nearest {
                let near = near.to_array();
                for lane in 0..WIDTH {
                    inside[lane] += u32::from(near[lane] <= radii[lane]);
                }
            }
            let (in_x, in_y) = (self.lines[0].count(&x, &radii), self.lines[1].count(&y, &radii));
            for lane in 0..filled {
                if distances[lane] > 0.0 {
                    let joint = self.rule.joint(distances[lane], inside[lane]);
                    sum += psi.of(joint) - psi.of(in_x[lane]) - psi.of(in_y[lane]);
                }
            }
        }
        sum
    }
}
