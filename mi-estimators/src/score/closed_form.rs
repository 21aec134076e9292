//! The test without shuffles, for a target that has one row for each key.

use super::p_value::{CLEAR, gamma_tail};
use super::table::Table;
use crate::tables::NLogN;

/// The smallest expected count at which the scaled chi-squared law holds far into the tail.
const DENSE: f64 = 4.0;

/// The information above its mean under shuffling, and the p-value, if they can be had this way.
pub(super) fn test(table: &Table) -> Option<(f64, f64)> {
    if table.heaviest > 1 {
        return None;
    }
    let mut class_sizes: Vec<u32> = table.class_sizes.iter().copied().filter(|&size| size > 0).collect();
    class_sizes.sort_unstable();
    let mean = expected_information(table.rows, &table.group_sizes, &class_sizes);
    let freedom = (table.group_sizes.len() - 1) as f64 * (class_sizes.len() - 1) as f64;
    let excess = table.information - mean;
    if f64::from(table.group_sizes[0]) * f64::from(class_sizes[0]) >= DENSE * f64::from(table.rows) {
        // Twice the information is the G statistic, here with Bartlett's correction to its mean.
        return Some((excess, gamma_tail(table.information, mean, 2.0 * mean * mean / freedom)));
    }
    // No cell adds more than 0.67 to the variance, whatever its expected count. That bound is too
    // loose to report for a doubtful column, but it settles a clear one.
    let bound = gamma_tail(freedom + excess, freedom, freedom);
    (bound < CLEAR).then_some((excess, bound))
}

/// The exact mean over all shuffles, from each cell's hypergeometric law (Vinh, Epps and Bailey,
/// "Information theoretic measures for clusterings comparison", 2010). Sizes are in ascending order.
fn expected_information(rows: u32, group_sizes: &[u32], class_sizes: &[u32]) -> f64 {
    let mut sum = 0.0;
    for groups in group_sizes.chunk_by(u32::eq) {
        for classes in class_sizes.chunk_by(u32::eq) {
            sum += (groups.len() * classes.len()) as f64 * expected_cell(rows, groups[0], classes[0]);
        }
    }
    sum
}

/// The mean of n ln(n / E n) for the number n of rows that a group and a class share.
fn expected_cell(rows: u32, group: u32, class: u32) -> f64 {
    const NEGLIGIBLE: f64 = 1e-13;
    let n_log_n = NLogN::get();
    let (all, a, b) = (f64::from(rows), f64::from(group), f64::from(class));
    let (mean, mode) = (a * b / all, ((a + 1.0) * (b + 1.0) / (all + 2.0)) as u32);
    // The linear term has mean zero, and taking it off keeps the sum from cancelling.
    let slope = mean.ln() + 1.0;
    let term = |n: u32| n_log_n.of(n) - slope * f64::from(n) + mean;
    // The chance of n + 1 over that of n, as a fraction.
    let ratio = |n: f64| ((a - n) * (b - n), (n + 1.0) * (all - a - b + n + 1.0));
    let (mut sum, mut total) = (term(mode), 1.0);
    for upward in [true, false] {
        let (mut n, mut chance) = (mode, 1.0);
        while chance > NEGLIGIBLE && (upward || n > 0) {
            let (above, below) = ratio(f64::from(if upward { n } else { n - 1 }));
            (n, chance) =
                if upward { (n + 1, chance * (above / below)) } else { (n - 1, chance * (below / above)) };
            sum += chance * term(n);
            total += chance;
        }
    }
    sum / total
}
