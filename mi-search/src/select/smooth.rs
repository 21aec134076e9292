//! The curve of one column in an additive model, from its histogram.

use super::binned::{BINS, Binned};

/// A row's or a bin's pull on the prediction, which is minus the loss's gradient, and its curvature.
pub(super) type Pull = [f32; 2];

/// A label's effect is shrunk as if it had this many more observations with none.
const PRIOR: f64 = 2.0;

/// The penalised Newton step from the curve `old`, given the evidence of so many independent `units`.
///
/// Numbers get a line and, on what that leaves, Whittaker's smoother of first differences.
pub(super) fn curve(feature: &Binned, cells: &[Pull; BINS], old: &[f32; BINS], units: f32) -> [f32; BINS] {
    let weight = cells.map(|[_, weight]| f64::from(weight));
    let pull: [f64; BINS] =
        std::array::from_fn(|bin| f64::from(cells[bin][0]) + weight[bin] * f64::from(old[bin]));
    let total = weight.iter().sum::<f64>() + 1e-30;
    let prior = PRIOR * total / f64::from(units);
    let mut curve: [f64; BINS] = std::array::from_fn(|bin| pull[bin] / (weight[bin] + prior));
    let (top, present) = (feature.top, total - weight[0]);
    if feature.is_ordered && top > 2 && present > 1e-6 * total {
        let sum = |term: &dyn Fn(usize) -> f64| (1..=top).map(term).sum::<f64>();
        let centre = sum(&|bin| weight[bin] * bin as f64) / present;
        let x = |bin: usize| bin as f64 - centre;
        let spread = sum(&|bin| weight[bin] * x(bin) * x(bin)) + prior * (top * top) as f64 / 24.0;
        let (level, slope) =
            (sum(&|bin| pull[bin]) / (present + prior), sum(&|bin| pull[bin] * x(bin)) / spread);
        let line = |bin: usize| level + slope * x(bin);

        let reach = 0.8 * top as f64 / f64::from(units).cbrt();
        let stiffness = total / top as f64 * reach * reach;
        // The system is tridiagonal: eliminate upward, then substitute downward.
        let (mut carried, mut solved) = ([0.0; BINS], [0.0; BINS]);
        for bin in 1..=top {
            let neighbours = f64::from(u8::from(bin > 1) + u8::from(bin < top));
            let pivot = weight[bin] + prior / top as f64 + stiffness * (neighbours - carried[bin - 1]);
            carried[bin] = stiffness / pivot;
            solved[bin] = (pull[bin] - weight[bin] * line(bin) + stiffness * solved[bin - 1]) / pivot;
        }
        for bin in (1..=top).rev() {
            solved[bin] += carried[bin] * solved[bin + 1];
            curve[bin] = line(bin) + solved[bin];
        }
    }
    curve.map(|value| value as f32)
}
