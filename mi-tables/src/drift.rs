//! Tells the rounding error of times that were filled down a sheet from real fractions of a second.
//!
//! A spreadsheet counts days in an `f64`, so each `=A2+1/24` errs by up to a third of a microsecond, and
//! the errors add up. No single cell shows whether its two milliseconds are meant, but its column does.

use crate::grid::Grid;
use crate::{DecimalMark, cell, number};

const SECONDS_PER_DAY: f64 = 86_400.0;
/// The step between neighbouring counts of days until 2079, in seconds. It is twice the error of a sum.
const PER_ROW: f64 = 0.63e-6;
/// What saving a count of days with 15 digits may change, in seconds.
const NOISE: f64 = 20e-6;
/// An offset below this is lost anyway, when times are rounded to milliseconds.
const UNSEEN: f64 = 0.5e-3;
/// How far the rows of a longer fill may have drifted before the first one that a table kept.
const AT_START: f64 = 0.05;
/// A millisecond of drift takes 1,600 rows or more. This leaves room for fills that start again.
const ROWS_PER_STEP: u64 = 500;

/// Goes after the name of a column.
pub(crate) const WARNING: &str = "has times that drift off their whole seconds, as those filled down a sheet \
                                  do, so they were rounded to seconds";

/// How the times of a column lie off their whole seconds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drift {
    count: u64,
    /// The least and the greatest offset, in seconds.
    range: Option<(f64, f64)>,
    /// Whether some offset is no whole number of milliseconds.
    is_finer: bool,
    /// The last offset in milliseconds, how often that changed, and how often it was not 0.
    last: f64,
    steps: u64,
    off: u64,
}

impl Drift {
    /// Looks at the next time, which is so many seconds after some whole one.
    pub(crate) fn see(&mut self, seconds: f64) {
        let offset = seconds - seconds.round();
        let millis = (offset * 1000.0).round();
        self.range =
            Some(self.range.map_or((offset, offset), |(low, high)| (low.min(offset), high.max(offset))));
        self.is_finer |= (offset - millis / 1000.0).abs() > NOISE;
        self.steps += u64::from(self.count > 0 && millis != self.last);
        self.off += u64::from(millis != 0.0);
        (self.count, self.last) = (self.count + 1, millis);
    }

    pub(crate) fn see_days(&mut self, days: f64) {
        self.see(days.fract() * SECONDS_PER_DAY);
    }

    pub(crate) fn has_times(&self) -> bool {
        self.count > 0
    }

    /// Whether the times are meant as whole seconds, and some would be read as others.
    pub(crate) fn is_found(&self) -> bool {
        let Some((low, high)) = self.range else { return false };
        // OpenDocument keeps only milliseconds, so there drift shows as long runs of one offset.
        let has_runs = self.steps * ROWS_PER_STEP <= self.count && self.off > self.steps;
        let nearest = low.max(-high).max(0.0);
        self.off > 0
            && (NOISE..=NOISE + PER_ROW * self.count as f64).contains(&(high - low))
            && if self.is_finer { nearest < AT_START } else { has_runs && nearest < UNSEEN }
    }

    /// Looks at a column of counts of days, and gives it at whole seconds if it has drifted so far.
    pub(crate) fn mended(&mut self, grid: &Grid, column: usize) -> Option<Grid> {
        let mut digits = String::new();
        // A count of days has five digits or more before its fraction, which shows the decimal mark.
        let mut days = |cell: &str| {
            let mark = if cell.contains('.') { DecimalMark::Point } else { DecimalMark::Comma };
            Some(number::parse(cell::trim(cell), mark, &mut digits)?.value)
                .filter(|days| (61.0..1e6).contains(days))
        };
        let all: Vec<Option<f64>> = grid.column(column).map(&mut days).collect();
        all.iter().flatten().for_each(|&days| self.see_days(days));
        self.is_found().then(|| {
            let mut mended = Grid { width: 1, lines: grid.lines.clone(), ..Grid::default() };
            for (cell, days) in grid.column(column).zip(all) {
                let span = match days.filter(|days| days.fract() != 0.0) {
                    Some(days) => {
                        let whole = ((days * SECONDS_PER_DAY).round() / SECONDS_PER_DAY).to_string();
                        mended.add(&if cell.contains('.') { whole } else { whole.replace('.', ",") })
                    }
                    None => mended.add(cell),
                };
                mended.spans.push(span);
            }
            mended
        })
    }
}
