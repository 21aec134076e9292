//! A permutation test of independence.

use mi_core::{Column, Error, Estimate, Estimator, IntoColumn, Result, mix};

use super::orders::Orders;
use super::rows::{Rows, complete, figure};
use crate::parallel;

/// The test stops once this many permutations have reached the observed figure.
const ENOUGH: usize = 20;
/// The permutations that are made at once, and the fewest after which a relation can be clear.
const BATCH: usize = 20;
const BEFORE_CLEAR: usize = 60;

/// The options of [`independence_test`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TestOptions<'a> {
    /// Columns to condition on.
    pub given: &'a [Column<'a>],
    /// Whether the rows are a series in time. Then `x` is shifted against the other columns, not shuffled,
    /// so that each keeps its autocorrelation.
    pub series: bool,
    /// The most permutations to try, by default 999. No p-value is below 1 / (permutations + 1).
    pub permutations: usize,
    /// Decides which permutations are tried.
    pub seed: u64,
}

impl Default for TestOptions<'_> {
    fn default() -> Self {
        Self { given: &[], series: false, permutations: 999, seed: 0 }
    }
}

/// What [`independence_test`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct IndependenceTest {
    /// The chance that unrelated columns give as high an estimate. Above 0 and at most 1.
    pub p_value: f64,
    /// The permutations that were tried before the answer was clear.
    pub permutations: usize,
    /// The estimate from the rows as they are.
    pub estimate: Estimate,
}

/// Tests whether `x` and `y` are independent, beyond any columns that are given, by estimating again with
/// the rows of `x` in other orders. The estimator's bias is in both figures, so it does no harm.
///
/// In a shuffle, rows change places only with rows that have the same given labels and nearly the same given numbers.
/// Rows with a missing value are left out. The test stops when 20 permutations have reached the estimate
/// (Besag and Clifford, "Sequential Monte Carlo p-values", 1991), or when it is far beyond them all.
///
/// ```
/// use mi_core::IntoColumn;
/// use mi_estimators::{Mle, TestOptions, independence_test};
///
/// // Ice cream and sunburn both follow the sun, and not each other.
/// let sun: Vec<bool> = (0..400).map(|day| day % 2 == 0).collect();
/// let ice_cream: Vec<bool> = (0..400).map(|day| sun[day] != (day % 5 == 0)).collect();
/// let sunburn: Vec<bool> = (0..400).map(|day| sun[day] != (day % 7 == 0)).collect();
///
/// let mut options = TestOptions::default();
/// assert_eq!(independence_test(&Mle, &ice_cream, &sunburn, &options)?.p_value, 0.001);
/// let given = [sun.into_column()];
/// options.given = &given;
/// assert!(independence_test(&Mle, &ice_cream, &sunburn, &options)?.p_value > 0.5);
/// # Ok::<(), mi_core::Error>(())
/// ```
pub fn independence_test<'x, 'y>(
    estimator: &(impl Estimator + ?Sized),
    x: impl IntoColumn<'x>,
    y: impl IntoColumn<'y>,
    options: &TestOptions<'_>,
) -> Result<IndependenceTest> {
    let &TestOptions { given, series, permutations: most, seed } = options;
    if most == 0 {
        let (name, expected) = ("permutations".to_owned(), "at least 1".to_owned());
        return Err(Error::InvalidOption { name, expected, found: most.to_string() });
    }
    let (x, y) = (x.try_into_column()?, y.try_into_column()?);
    let rows = Rows::new(&x, &y, given, &complete([&x, &y].into_iter().chain(given))?);
    let (estimate, len) = (rows.estimate(estimator)?, rows.x.len());
    let orders = if series { Orders::Shifts(len) } else { Orders::shuffles(&rows.x, &rows.given) };
    let draw = |number: usize| {
        let order = orders.draw(mix(number as u64, seed));
        figure(estimator.conditional_mutual_info(&rows.x.take(order), &rows.y, &rows.given))
    };

    let (observed, mut draws, mut reached) = (estimate.mi_raw(), Vec::new(), 0);
    let result =
        |p_value, draws: &[f64]| Ok(IndependenceTest { p_value, permutations: draws.len(), estimate });
    while draws.len() < most {
        let first = draws.len();
        for found in parallel::estimates(estimator, len, BATCH.min(most - first), |at| draw(first + at)) {
            // An order that allows no estimate is no evidence of a relation.
            let found = found?.unwrap_or(observed);
            draws.push(found);
            reached += usize::from(found >= observed - 1e-10);
            if reached == ENOUGH {
                return result(ENOUGH as f64 / draws.len() as f64, &draws);
            }
        }
        // A series with a cycle can match at one shift in a hundred, and at no other.
        if reached == 0 && !series && is_beyond_reach(observed, &draws, len) {
            break;
        }
    }
    result((reached + 1) as f64 / (most as f64 + 1.0), &draws)
}

/// Whether no further shuffle would reach a figure: it is ten standard deviations above the draws, and by
/// more information than a few rare labels give when they meet by chance.
fn is_beyond_reach(observed: f64, draws: &[f64], rows: usize) -> bool {
    let mean = draws.iter().sum::<f64>() / draws.len() as f64;
    let variance = draws.iter().map(|draw| (draw - mean).powi(2)).sum::<f64>() / draws.len() as f64;
    draws.len() >= BEFORE_CLEAR && observed - mean > (10.0 * variance.sqrt()).max(30.0 / rows as f64)
}
