//! The Laplace-smoothed estimator of mutual information, as a misketch plugin.
#![forbid(unsafe_code)]

use mi_core::{Column, Component, Estimate, Estimator, Info, OptionInfo, Options, Result, Sample};

mi_plugins::export_estimators!(Laplace);

/// Adds `alpha` to every cell of the table of observed X values by observed Y values, and takes the
/// mutual information of that table. Each distinct number or vector is a category.
///
/// Santos, Korn and Freire (ICDE 2024) name such smoothing as a way to curb false discoveries.
#[derive(Clone, Copy, Debug)]
pub struct Laplace {
    alpha: f64,
}

impl Component for Laplace {
    const INFO: Info = Info::new("laplace", "Plug-in estimate with Laplace smoothing, for discrete values")
        .options(&[OptionInfo::new("alpha", "1", "The count that is added to every cell")]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self { alpha: options.number("alpha", 0.0..)? })
    }
}

impl Estimator for Laplace {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        let (x, y) = (categories(sample.x()), categories(sample.y()));
        let joint = counts(x.iter().zip(&y).collect());
        let (x, y) = (counts(x.clone()), counts(y.clone()));
        let (rows, columns) = (x.len() as f64, y.len() as f64);

        // Measuring in units of a large alpha keeps the total finite.
        let unit = self.alpha.max(1.0);
        let alpha = self.alpha / unit;
        let total = sample.len() as f64 / unit + alpha * rows * columns;
        // -p ln p for `cells` cells that hold `count` rows between them.
        let term = |count: usize, cells: f64| match (count as f64 / unit + alpha * cells) / total {
            0.0 => 0.0,
            p => -p * p.ln(),
        };
        let entropy = |counts: &[usize], cells| counts.iter().map(|&count| term(count, cells)).sum::<f64>();
        // All empty cells are alike, so the table is never built.
        let empty = (rows * columns - joint.len() as f64) * term(0, 1.0);
        let mi = entropy(&x, columns) + entropy(&y, rows) - entropy(&joint, 1.0) - empty;
        Estimate::new(self, mi, sample.len())
    }
}

/// A number for each row, equal exactly where the rows are.
fn categories(column: &Column<'_>) -> Vec<u64> {
    // Adding zero makes the two zeros one value.
    let bits = |number: &f64| (number + 0.0).to_bits();
    match column {
        Column::Labels(labels) => labels.codes().iter().map(|&code| code.into()).collect(),
        Column::Numbers(numbers) => numbers.iter().map(bits).collect(),
        Column::Vectors(vectors) => {
            let rows: Vec<Vec<u64>> =
                vectors.outer_iter().map(|row| row.iter().map(bits).collect()).collect();
            let mut sorted: Vec<&Vec<u64>> = rows.iter().collect();
            sorted.sort_unstable();
            rows.iter().map(|row| sorted.partition_point(|other| *other < row) as u64).collect()
        }
    }
}

/// How often each distinct value occurs, sorted, so that a sum over them depends on no coding.
fn counts<T: Ord>(mut values: Vec<T>) -> Vec<usize> {
    values.sort_unstable();
    let mut counts: Vec<usize> = values.chunk_by(T::eq).map(<[T]>::len).collect();
    counts.sort_unstable();
    counts
}
