//! A misketch plugin: the information that two numbers share if they are jointly Gaussian.

use mi_core::{Component, Estimate, Estimator, Info, Kind, NoEstimate, OptionInfo, Options, Result, Sample};

mi_plugins::export!(Estimator: Pearson);

struct Pearson {
    min_rows: usize,
}

impl Component for Pearson {
    const INFO: Info = Info::new("pearson", "From Pearson's correlation")
        .kinds(&[Kind::Numbers])
        .options(&[OptionInfo::new("min-rows", "10", "The fewest rows to estimate from")]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self { min_rows: options.integer("min-rows", 3..)? })
    }
}

impl Estimator for Pearson {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        let (x, y, rows) = (sample.x().try_numbers()?, sample.y().try_numbers()?, sample.len());
        if rows < self.min_rows {
            return Err(NoEstimate::TooFewRows { found: rows, needed: self.min_rows }.into());
        }
        let mean = |a: &[f64]| a.iter().sum::<f64>() / rows as f64;
        let covariance = |a: &[f64], b: &[f64]| {
            let (centre_a, centre_b) = (mean(a), mean(b));
            a.iter().zip(b).map(|(a, b)| (a - centre_a) * (b - centre_b)).sum::<f64>()
        };
        let r2 = covariance(x, y).powi(2) / (covariance(x, x) * covariance(y, y));
        if r2.is_nan() || r2 >= 1.0 {
            return Err(NoEstimate::Other("a column is constant, or a line in the other".into()).into());
        }
        Estimate::new(self, -0.5 * (1.0 - r2).ln(), rows)
    }
}
