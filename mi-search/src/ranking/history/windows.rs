//! Chooses the windows for a table from how its rows are spaced.

use mi_core::Column;

use crate::Window;

const LADDER: [&str; 9] = ["1h", "6h", "1d", "7d", "28d", "3mo", "1y", "3y", "10y"];
const MOST: usize = 4;

/// Up to [`MOST`] spans and all time, given the number of rows that each cut-off knows and the days since
/// the first and the last of them. The shortest mostly holds a row or two, and the longest mostly not all.
pub(super) fn choose([rows, first, last]: [&Column<'_>; 3]) -> Vec<Window> {
    let [rows, first, last] = [rows, first, last].map(|column| column.try_numbers().unwrap_or_default());
    let gaps =
        rows.iter().zip(first.iter().zip(last)).map(|(rows, (first, last))| (first - last) / (rows - 1.0));
    let (shortest, longest) =
        (f64::max(2.0 * median(gaps), median(last.iter().copied())), median(first.iter().copied()));
    let ladder = LADDER.iter().filter_map(|span| span.parse::<Window>().ok());
    let fitting = Vec::from_iter(ladder.filter(|span| (shortest..longest).contains(&span.days())));
    let count = fitting.len().min(MOST);
    (0..count).map(|at| fitting[at * (fitting.len() - 1) / (count - 1).max(1)]).chain([Window::ALL]).collect()
}

/// That of the finite values, or NaN.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values.filter(|value| value.is_finite()));
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    *values.select_nth_unstable_by(last / 2, f64::total_cmp).1
}
