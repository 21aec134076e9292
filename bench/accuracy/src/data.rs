//! The paper's generated tables (section V-A).

use std::fmt;

use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Result;
use crate::truth::Law;

pub(crate) const ROWS: usize = 10_000;

/// A family of distributions, from which each trial draws one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DataSet {
    /// With m drawn from these.
    Trinomial(&'static [u32]),
    /// With m drawn from 2 to this.
    CdUnif(u32),
}

pub(crate) const TRINOMIAL: DataSet = DataSet::Trinomial(&[16, 64, 256, 512, 1024]);

/// The range that gives the join sizes of Table I. A `tupsk` join can have all 256 rows only while
/// the candidate's sketch holds every key.
pub(crate) const CDUNIF: DataSet = DataSet::CdUnif(256);

/// The range that the paper's text states.
pub(crate) const CDUNIF_WIDE: DataSet = DataSet::CdUnif(1000);

impl fmt::Display for DataSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Trinomial([m]) => write!(f, "Trinomial, m = {m}"),
            Self::Trinomial(_) => write!(f, "Trinomial"),
            Self::CdUnif(most) => write!(f, "CDUnif, m ≤ {most}"),
        }
    }
}

/// The result of a join, before it is split into two tables.
pub(crate) struct Table {
    pub(crate) truth: f64,
    pub(crate) x: Vec<u32>,
    pub(crate) y: Vec<f64>,
    /// Y with its ties broken by faint Gaussian noise, as the paper gives it to DC-KSG.
    pub(crate) perturbed_y: Vec<f64>,
}

impl DataSet {
    pub(crate) fn generate(self, seed: u64) -> Result<Table> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let law = self.draw_law(&mut rng);
        let rows = (0..ROWS).map(|_| draw_row(law, &mut rng));
        let (x, y): (Vec<u32>, Vec<f64>) = rows.collect::<Result<_>>()?;
        let noise = if let Law::Trinomial { .. } = law { 1e-6 } else { 0.0 };
        let perturbed_y = y.iter().map(|y| y + noise * rng.sample::<f64, _>(StandardNormal)).collect();
        Ok(Table { truth: law.checked_mi()?, x, y, perturbed_y })
    }

    fn draw_law(self, rng: &mut Xoshiro256PlusPlus) -> Law {
        match self {
            Self::CdUnif(most) => Law::CdUnif { m: rng.random_range(2..=most) },
            Self::Trinomial(sizes) => loop {
                // The Gaussian with the wanted MI has r² = p1 p2 / ((1 − p1)(1 − p2)).
                let r2 = 1.0 - f64::exp(-2.0 * rng.random_range(0.0..3.5));
                let p1 = rng.random_range(0.15..0.85);
                let p2 = r2 * (1.0 - p1) / (p1 + r2 * (1.0 - p1));
                if (0.15..=0.85).contains(&p2) {
                    break Law::Trinomial { m: sizes[rng.random_range(0..sizes.len())], p1, p2 };
                }
            },
        }
    }
}

pub(crate) fn draw_row(law: Law, rng: &mut Xoshiro256PlusPlus) -> Result<(u32, f64)> {
    Ok(match law {
        Law::CdUnif { m } => {
            let x = rng.random_range(0..m);
            (x, f64::from(x) + rng.random_range(0.0..2.0))
        }
        Law::Trinomial { m, p1, p2 } => {
            let x = rng.sample(Binomial::new(m.into(), p1)?);
            (x as u32, rng.sample(Binomial::new(u64::from(m) - x, p2 / (1.0 - p1))?) as f64)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{correlation, mean};

    #[test]
    fn rows_have_the_moments_of_their_law() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        for (law, means, r2) in [
            (Law::Trinomial { m: 64, p1: 0.25, p2: 0.5 }, [16.0, 32.0], 1.0 / 3.0),
            (Law::CdUnif { m: 3 }, [1.0, 2.0], 2.0 / 3.0),
        ] {
            let rows = (0..40_000).map(|_| draw_row(law, &mut rng).unwrap());
            let (x, y): (Vec<f64>, Vec<f64>) = rows.map(|(x, y)| (f64::from(x), y)).unzip();
            assert!((mean(&x) / means[0] - 1.0).abs() < 0.02 && (mean(&y) / means[1] - 1.0).abs() < 0.02);
            assert!((correlation(&x, &y).powi(2) - r2).abs() < 0.02, "{law:?}");
        }
    }
}
