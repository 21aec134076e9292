//! The test without shuffles, for a target that has one row for each key.

use super::p_value::{ShuffleTest, gamma_tail};
use super::table::Table;
use crate::tables::NLogN;

/// A p-value far below what shuffles could resolve.
const BEYOND_SHUFFLES: f64 = 1e-6;

/// What shuffles would give, if it can be had this way. A p-value below `floor` need not be precise.
pub(super) fn test(table: &Table, floor: f64) -> Option<ShuffleTest> {
    if table.heaviest > 1 {
        return None;
    }
    let mut class_sizes: Vec<u32> = table.class_sizes.iter().copied().filter(|&size| size > 0).collect();
    class_sizes.sort_unstable();
    let law = Law::new(table.rows.into(), &table.group_sizes, &class_sizes);
    let excess = table.information - law.mean;
    let cells = table.group_sizes.len() * class_sizes.len();
    let freedom = (cells + 1 - table.group_sizes.len() - class_sizes.len()) as f64;

    // The law is smooth when every cell is well filled, or when many are fairly filled.
    let least = f64::from(table.group_sizes[0]) * f64::from(class_sizes[0]) / f64::from(table.rows);
    if (least >= 4.0 && least * freedom >= 100.0)
        || (law.filled >= 48 && 2 * law.filled >= cells && freedom >= 35.0)
    {
        // Twice the information is the G statistic. This is its chi-squared law, moved and
        // stretched to the mean and variance that it has in a table of this size.
        let scale = (2.0 * law.variance / freedom).sqrt();
        let p_value = gamma_tail(freedom / 2.0 + excess / scale, freedom / 2.0, freedom / 2.0);
        return Some(ShuffleTest { excess, p_value });
    }
    // This has twice the variance of that law, more than a cell of any expected count adds. It is
    // too loose to report for a doubtful column, but it settles a clear one.
    let bound = gamma_tail(freedom + excess, freedom, freedom);
    (bound < BEYOND_SHUFFLES.max(floor)).then_some(ShuffleTest { excess, p_value: bound })
}

/// The information of a table over all shuffles.
struct Law {
    /// Exact, from each cell's hypergeometric law (Vinh, Epps and Bailey, "Information theoretic
    /// measures for clusterings comparison", 2010).
    mean: f64,
    /// Approximate: the variance of independent cells, less the part that fixed margins remove.
    variance: f64,
    /// The number of cells that expect at least 1.5 rows.
    filled: usize,
}

impl Law {
    /// Sizes are in ascending order, so that equal ones are worked out once.
    fn new(rows: f64, group_sizes: &[u32], class_sizes: &[u32]) -> Self {
        let runs = |sizes: &[u32]| -> Vec<(f64, f64)> {
            sizes.chunk_by(u32::eq).map(|run| (run[0].into(), run.len() as f64)).collect()
        };
        let (mut law, classes) = (Self { mean: 0.0, variance: 0.0, filled: 0 }, runs(class_sizes));
        let (mut by_class, mut overall) = (vec![0.0; classes.len()], 0.0);
        for (group, groups) in runs(group_sizes) {
            let mut by_group = 0.0;
            for (&(class, classes), by_class) in classes.iter().zip(&mut by_class) {
                let [mean, variance, covariance] = cell_moments(rows, group, class);
                let free = (1.0 - group / rows) * (1.0 - class / rows);
                law.mean += groups * classes * mean;
                law.variance += groups * classes * variance / free;
                law.filled += if group * class >= 1.5 * rows { (groups * classes) as usize } else { 0 };
                by_group += classes * covariance / free;
                *by_class += groups * covariance / free;
            }
            law.variance -= groups * by_group * by_group / group;
            overall += groups * by_group;
        }
        law.variance -=
            classes.iter().zip(by_class).map(|(&(class, count), sum)| count * sum * sum / class).sum::<f64>();
        law.variance += overall * overall / rows;
        law
    }
}

/// For the number n of rows that a group of `a` rows shares with a class of `b`: the mean and the
/// variance of n ln(n / E n) − (n − E n), and its covariance with n.
fn cell_moments(rows: f64, a: f64, b: f64) -> [f64; 3] {
    const NEGLIGIBLE: f64 = 1e-10;
    let (n_log_n, expected) = (NLogN::get(), a * b / rows);
    let slope = expected.ln() + 1.0;
    let mut sums = [0.0; 4];
    let mut add = |n: u32, chance: f64| {
        let term = n_log_n.of(n) - slope * f64::from(n) + expected;
        let parts = [1.0, term, term * term, term * (f64::from(n) - expected)];
        sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += chance * part);
    };
    // Chances are relative to that of the mode, and each follows from its neighbour's.
    let fraction = |n: f64| ((a - n) * (b - n), (n + 1.0) * (rows - a - b + n + 1.0));
    let mode = ((a + 1.0) * (b + 1.0) / (rows + 2.0)) as u32;
    let (mut n, mut chance) = (mode, 1.0);
    while chance > NEGLIGIBLE {
        add(n, chance);
        let (next, this) = fraction(n.into());
        (n, chance) = (n + 1, chance * (next / this));
    }
    (n, chance) = (mode, 1.0);
    while n > 0 && chance > NEGLIGIBLE {
        let (this, previous) = fraction((n - 1).into());
        (n, chance) = (n - 1, chance * (previous / this));
        add(n, chance);
    }
    let [_, mean, square, covariance] = sums.map(|sum| sum / sums[0]);
    [mean, square - mean * mean, covariance]
}
