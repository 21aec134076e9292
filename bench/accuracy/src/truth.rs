//! The true mutual information of the two distributions, each found in two ways.

use crate::Result;

/// The joint distribution of a feature X and a target Y.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Law {
    /// The counts of the first two of three outcomes in `m` draws.
    Trinomial { m: u32, p1: f64, p2: f64 },
    /// X is uniform on the integers below `m`, and Y on [X, X + 2] (Gao et al., 2017).
    CdUnif { m: u32 },
}

impl Law {
    /// The mutual information in nats, or an error if the formula and the definition disagree.
    pub(crate) fn checked_mi(self) -> Result<f64> {
        let (formula, definition) = (self.formula(), self.definition());
        if (formula - definition).abs() < 1e-7 {
            return Ok(formula);
        }
        Err(format!("{self:?} has MI {formula} by its formula and {definition} by the definition").into())
    }

    fn formula(self) -> f64 {
        match self {
            Self::CdUnif { m } => f64::from(m).ln() - f64::from(m - 1) * 2_f64.ln() / f64::from(m),
            // H(X) + H(Y) − H(X, Y) by the entropy of a multinomial, in which most terms cancel.
            Self::Trinomial { m, p1, p2 } => {
                let factorials = LogFactorials::up_to(m);
                let term = |p: f64| {
                    let expected = (0..=m).map(|n| factorials.binomial(m, p, n).exp() * factorials.of(n));
                    expected.sum::<f64>() - f64::from(m) * p * p.ln()
                };
                term(1.0 - p1) + term(1.0 - p2) - term(1.0 - p1 - p2) - factorials.of(m)
            }
        }
    }

    /// The sum of p(x, y) log(p(x, y) / p(x) p(y)) over every cell.
    fn definition(self) -> f64 {
        match self {
            // The density is constant on each unit interval of Y, so those are the cells.
            Self::CdUnif { m } => {
                let cells: Vec<usize> = (0..m as usize).flat_map(|x| [x, x + 1]).collect();
                let (joint, mut of_y) = (1.0 / cells.len() as f64, vec![0.0; m as usize + 1]);
                cells.iter().for_each(|&y| of_y[y] += joint);
                cells.iter().map(|&y| joint * (joint * f64::from(m) / of_y[y]).ln()).sum()
            }
            Self::Trinomial { m, p1, p2 } => {
                let factorials = LogFactorials::up_to(m);
                let margin = |p| (0..=m).map(|n| factorials.binomial(m, p, n)).collect::<Vec<f64>>();
                let (of_x, of_y, logs) = (margin(p1), margin(p2), [p1, p2, 1.0 - p1 - p2].map(f64::ln));
                let cell = |(x, y): (u32, u32)| {
                    let parts = [x, y, m - x - y].into_iter().zip(logs);
                    let joint = parts
                        .fold(factorials.of(m), |sum, (n, log)| sum + f64::from(n) * log - factorials.of(n));
                    joint.exp() * (joint - of_x[x as usize] - of_y[y as usize])
                };
                (0..=m).flat_map(|x| (0..=m - x).map(move |y| (x, y))).map(cell).sum()
            }
        }
    }
}

struct LogFactorials(Vec<f64>);

impl LogFactorials {
    fn up_to(last: u32) -> Self {
        let sums = (0..=last).scan(0.0, |sum, n| {
            *sum += f64::from(n.max(1)).ln();
            Some(*sum)
        });
        Self(sums.collect())
    }

    fn of(&self, n: u32) -> f64 {
        self.0[n as usize]
    }

    /// The log of the chance of `n` successes in `m` draws.
    fn binomial(&self, m: u32, p: f64, n: u32) -> f64 {
        self.of(m) - self.of(n) - self.of(m - n) + f64::from(n) * p.ln() + f64::from(m - n) * (1.0 - p).ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_laws_match_values_worked_by_hand() {
        // One draw with equal chances: H(X) = H(Y) = log 3 − (2/3) log 2, and H(X, Y) = log 3.
        let one_draw = Law::Trinomial { m: 1, p1: 1.0 / 3.0, p2: 1.0 / 3.0 };
        assert!((one_draw.checked_mi().unwrap() - (3_f64.ln() - 4.0 / 3.0 * 2_f64.ln())).abs() < 1e-12);
        // Half of the time Y gives X away, and otherwise it says nothing.
        assert!((Law::CdUnif { m: 2 }.checked_mi().unwrap() - 2_f64.ln() / 2.0).abs() < 1e-12);
    }

    #[test]
    fn a_large_trinomial_is_nearly_gaussian() {
        let squared_correlation = 0.4 * 0.5 / (0.6 * 0.5);
        let mi = Law::Trinomial { m: 1024, p1: 0.4, p2: 0.5 }.checked_mi().unwrap();
        assert!((mi + 0.5 * f64::ln(1.0 - squared_correlation)).abs() < 0.005);
    }
}
