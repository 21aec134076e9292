//! P-values from as few shuffles as will do, and their correction for many tests.

use statrs::distribution::{ContinuousCDF, Gamma};

use super::table::Table;

/// A p-value so small that more shuffles would change no decision.
pub(super) const CLEAR: f64 = 1e-12;
/// The fewest shuffles behind a mean.
const FIRST: usize = 24;
/// Shuffling stops once this many have reached the observed value.
const ENOUGH: usize = 16;
/// The number of highest shuffles from which the tail is extended.
const PEAKS: usize = 40;

/// How a table compares with shuffles of its keys.
pub(super) struct ShuffleTest {
    /// The information above its mean under shuffling.
    pub(super) excess: f64,
    pub(super) p_value: f64,
}

/// `shuffle` gives the information of a new shuffle, in `cost` steps. A p-value below `floor` need
/// not be precise.
///
/// The stopping rule is that of Besag and Clifford, "Sequential Monte Carlo p-values", 1991.
pub(super) fn test(table: &Table, cost: usize, floor: f64, shuffle: &mut dyn FnMut() -> f64) -> ShuffleTest {
    let observed = table.information;
    let most = (400_000 / cost).clamp(1000, 4000).min((50_000_000 / cost).max(200));
    let (mut draws, mut reached) = (Vec::with_capacity(4 * FIRST), 0);
    while draws.len() < most {
        let draw = shuffle();
        reached += usize::from(draw >= observed - table.tolerance());
        draws.push(draw);
        let count = draws.len();
        if reached >= ENOUGH && count >= FIRST {
            let extra = usize::from(count == FIRST);
            let p_value = (reached + extra) as f64 / (count + extra) as f64;
            return ShuffleTest { excess: observed - moments(&draws).mean, p_value };
        }
        if count >= FIRST && (reached + 1) as f64 <= floor * (count + 1) as f64 {
            return ShuffleTest { excess: observed - moments(&draws).mean, p_value: floor };
        }
        if reached == 0 && count % FIRST == 0 && (count / FIRST).is_power_of_two() {
            // A few heavy keys that meet by chance can give a value far beyond a small sample of
            // shuffles, so the excess must also be more than they could account for.
            let Moments { mean, variance } = moments(&draws);
            let doubt = 1.0 + 4.0 * (2.0 / count as f64).sqrt();
            let fitted = gamma_tail(observed, mean, variance * doubt);
            if fitted < CLEAR.max(floor * floor) && observed - mean > 20.0 * f64::from(table.heaviest) {
                return ShuffleTest { excess: observed - mean, p_value: fitted };
            }
        }
    }
    let Moments { mean, variance } = moments(&draws);
    let counted = (reached + 1) as f64 / (most + 1) as f64;
    if reached > 0 {
        return ShuffleTest { excess: observed - mean, p_value: counted };
    }
    // With few possible tables the shuffles have no tail to extend. The chance of a table still
    // falls no faster than this with its information, counted in keys.
    let least = (-(observed - mean) * table.keys as f64 / f64::from(table.rows)).exp();
    let p_value = beyond_peaks(observed, &mut draws, variance).max(least).min(counted);
    ShuffleTest { excess: observed - mean, p_value }
}

pub(crate) struct Moments<T> {
    pub(crate) mean: T,
    pub(crate) variance: T,
}

fn moments(draws: &[f64]) -> Moments<f64> {
    let mean = draws.iter().sum::<f64>() / draws.len() as f64;
    let squares: f64 = draws.iter().map(|draw| (draw - mean) * (draw - mean)).sum();
    Moments { mean, variance: squares / (draws.len() - 1) as f64 }
}

/// The chance of a value above all the draws, if their tail is exponential. Averaging over the
/// uncertain rate gives a power law, so that a lucky estimate of it cannot make a p-value too small.
fn beyond_peaks(observed: f64, draws: &mut [f64], variance: f64) -> f64 {
    let count = draws.len();
    let (peaks, &mut threshold, _) = draws.select_nth_unstable_by(PEAKS, |a, b| b.total_cmp(a));
    peaks.sort_unstable_by(f64::total_cmp);
    // No tail is taken to be lighter than a normal one is at this height.
    let least = 0.35 * variance.sqrt() * PEAKS as f64;
    let excess = peaks.iter().map(|peak| peak - threshold).sum::<f64>().max(least);
    (PEAKS + 1) as f64 / (count + 1) as f64 * (1.0 + (observed - threshold) / excess).powi(-(PEAKS as i32))
}

/// The chance that a gamma variable of this mean and variance exceeds `value`; 1 if there is none.
pub(super) fn gamma_tail(value: f64, mean: f64, variance: f64) -> f64 {
    let (shape, rate) = (mean * mean / variance, mean / variance);
    let sound = shape.is_finite() && (value * rate).is_normal();
    Gamma::new(shape, rate).ok().filter(|_| sound).map_or(1.0, |gamma| gamma.sf(value))
}

/// The q-value of each p-value: the lowest false discovery rate at which it would be accepted
/// (Benjamini and Hochberg, "Controlling the false discovery rate", 1995). NaN counts as 1.
pub fn q_values(p_values: &[f64]) -> Vec<f64> {
    let mut q: Vec<f64> = p_values.iter().map(|p| if p.is_nan() { 1.0 } else { p.clamp(0.0, 1.0) }).collect();
    let mut order: Vec<usize> = (0..q.len()).collect();
    order.sort_unstable_by(|&a, &b| q[a].total_cmp(&q[b]));
    let mut lowest = 1.0f64;
    for (rank, &at) in order.iter().enumerate().rev() {
        lowest = lowest.min(q[at] * (order.len() as f64 / (rank + 1) as f64));
        q[at] = lowest;
    }
    q
}
