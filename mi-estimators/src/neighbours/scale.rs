//! Coordinates whose distances are comparable between axes and neither overflow nor underflow.

use mi_core::{Column, Result};

use super::line::Ranked;
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, bounds, fold};

/// The exponent of the spread of a standardised axis. Any common unit gives the same neighbours;
/// this one keeps ordinary values normal beside an outlier of 1e308.
const UNIT: i32 = 200;

/// The rows of a column of numbers or vectors, end to end.
pub(super) struct Points {
    pub(super) values: Vec<f64>,
    pub(super) width: usize,
}

impl Points {
    pub(super) fn new(column: &Column<'_>) -> Result<Self> {
        Ok(match column {
            Column::Vectors(vectors) => {
                Self { values: vectors.iter().copied().collect(), width: vectors.ncols() }
            }
            _ => Self { values: column.try_numbers()?.to_vec(), width: 1 },
        })
    }

    pub(super) fn len(&self) -> usize {
        self.values.len() / self.width
    }

    pub(super) fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }

    /// Some of the rows.
    pub(super) fn take(&self, rows: &[usize]) -> Self {
        Self { values: rows.iter().flat_map(|&row| self.row(row)).copied().collect(), width: self.width }
    }

    /// The axes of all of the columns. With no column, the width is 0 and there are no rows.
    pub(super) fn beside<'a>(columns: impl IntoIterator<Item = &'a Self>) -> Self {
        let columns: Vec<&Self> = columns.into_iter().collect();
        let row = |row| columns.iter().flat_map(move |column| column.row(row));
        let values = (0..columns.first().map_or(0, |first| first.len())).flat_map(row).copied().collect();
        Self { values, width: columns.iter().map(|column| column.width).sum() }
    }

    /// The values of one axis.
    pub(super) fn axis(&self, at: usize) -> Vec<f64> {
        self.values[at..].iter().step_by(self.width).copied().collect()
    }

    /// Changes each axis in turn, and returns the largest result.
    fn each_axis(&mut self, change: impl Fn(&mut [f64]) -> f64) -> f64 {
        if self.width == 1 {
            return change(&mut self.values);
        }
        let mut largest = 0.0;
        for at in 0..self.width {
            let mut axis = self.axis(at);
            largest = change(&mut axis).max(largest);
            self.values[at..].iter_mut().step_by(self.width).zip(axis).for_each(|(old, new)| *old = new);
        }
        largest
    }
}

/// How a neighbour estimator makes columns comparable: the option `scale`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Every axis gets unit variance.
    #[default]
    Std,
    /// Values become ranks, which suits skewed columns and outliers.
    Rank,
    /// Distances are in the columns' own units.
    None,
}

impl Scale {
    /// Scales every axis, and returns the most that was taken off one, in the new units.
    pub(super) fn apply(self, columns: &mut [Points]) -> f64 {
        let change: fn(&mut [f64]) -> f64 = match self {
            Self::Std => |axis| simd::run(Standardise(axis)),
            Self::Rank => rank,
            Self::None => return fit_range(columns),
        };
        let (work, half) = (columns.first().map_or(0, Points::len), columns.len() / 2);
        let (first, second) = columns.split_at_mut(half);
        let all =
            |some: &mut [Points]| some.iter_mut().map(|column| column.each_axis(change)).fold(0.0, f64::max);
        let (first, second) = parallel::join(work, || all(first), || all(second));
        first.max(second)
    }
}

/// Replaces values by their ranks. Equal values share the mean of theirs.
fn rank(axis: &mut [f64]) -> f64 {
    let (Ranked { line, .. }, order) = Ranked::new(axis);
    for [first, past] in (0..line.len() as u32).map(|rank| line.span_of(rank)) {
        order[first as usize..past as usize]
            .iter()
            .for_each(|&row| axis[row as usize] = f64::from(first + past));
    }
    0.0
}

/// Multiplies everything by one power of two if it is near either end of the range of `f64`.
fn fit_range(columns: &mut [Points]) -> f64 {
    let ends = columns.iter().map(|column| bounds(&column.values));
    let largest = ends.fold(0.0, |largest: f64, (low, high)| largest.max(-low).max(high));
    if !(1e-100..1e300).contains(&largest) {
        let factor = power_of_two(if largest > 1.0 { -2 } else { 600 });
        columns.iter_mut().flat_map(|column| &mut column.values).for_each(|value| *value *= factor);
    }
    0.0
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}

/// Gives an axis the standard deviation 2^[`UNIT`].
struct Standardise<'a>(&'a mut [f64]);

impl Kernel for Standardise<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> f64 {
        let (axis, add) = (self.0, |a, b| a + b);
        let (low, high) = bounds(axis);
        if low == high {
            axis.fill(0.0);
            return 0.0;
        }
        // A shift is exact when all values are within a factor of two (Sterbenz), and it is only
        // then that multiplying would round away their differences.
        let largest = high.max(-low);
        let shift = if high - low <= 0.5 * largest { low } else { 0.0 };
        let exact = power_of_two(UNIT + 1023 - (largest.to_bits() >> 52) as i32);
        let rows = axis.len() as f64;
        let mean = fold(axis, 0.0, |v| (v - shift) * exact, add) / rows;
        let deviation = |v: f64| (v - shift) * exact - mean;
        let variance = fold(axis, 0.0, |v| deviation(v) * deviation(v), add) / rows;
        let factor = power_of_two(UNIT) / variance.sqrt();
        for value in axis {
            *value = (*value - shift) * exact * factor;
        }
        shift.abs() * exact * factor
    }
}
