//! A confidence interval from disjoint parts of a sample.

use mi_core::{Column, Error, Estimate, Estimator, IntoColumn, NoEstimate, Result, mix};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::rows::{Rows, complete, figure};
use crate::codes::{Codes, Groups};
use crate::parallel;

/// The numbers of parts into which the sample is split, in turn.
const PARTS: [usize; 7] = [4, 5, 6, 7, 8, 9, 10];
/// The fewest rows, or groups of rows, in a part.
const LEAST_IN_PART: usize = 5;

/// The options of [`mutual_info_interval`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct IntervalOptions<'a> {
    /// The share of such intervals that should cover the truth, between 0 and 1. By default 0.95.
    pub level: f64,
    /// Columns to condition on.
    pub given: &'a [Column<'a>],
    /// Rows with equal values in this column are not independent, and stay together: give the key of a
    /// join, or the year of a daily series.
    pub groups: Option<&'a Column<'a>>,
    /// Decides how the rows are split.
    pub seed: u64,
}

impl Default for IntervalOptions<'_> {
    fn default() -> Self {
        Self { level: 0.95, given: &[], groups: None, seed: 0 }
    }
}

/// A confidence interval for mutual information, in nats. It allows for sampling error, not for bias.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end, clipped at 0.
    pub low: f64,
    /// The upper end, clipped at 0.
    pub high: f64,
    /// The standard deviation that the estimate would have over samples of this size.
    pub standard_error: f64,
    /// The estimate from all rows.
    pub estimate: Estimate,
}

/// A confidence interval around what `estimator` finds, at the cost of about eight estimates.
///
/// A bootstrap would repeat rows, which wrecks a neighbour estimator. So the sample is split into 4 to 10
/// disjoint parts, and the variance among their estimates is scaled to the whole (Holmes and Nemenman,
/// "Estimation of mutual information for real-valued data with error bars and controlled bias", 2019).
/// Rows with a missing value are left out, and 20 others are needed, or 20 groups.
///
/// ```
/// use mi_estimators::{IntervalOptions, Mle, mutual_info_interval};
///
/// // The lamp follows the switch nine times out of ten, which is 0.368 nats.
/// let switch: Vec<bool> = (0..2000).map(|row| row % 2 == 0).collect();
/// let lamp: Vec<bool> = (0..2000).map(|row| (row % 2 == 0) != (row % 20 < 2)).collect();
/// let interval = mutual_info_interval(&Mle, &switch, &lamp, &IntervalOptions::default())?;
/// assert!(0.3 < interval.low && interval.low < 0.368 && 0.368 < interval.high && interval.high < 0.44);
/// # Ok::<(), mi_core::Error>(())
/// ```
pub fn mutual_info_interval<'x, 'y>(
    estimator: &(impl Estimator + ?Sized),
    x: impl IntoColumn<'x>,
    y: impl IntoColumn<'y>,
    options: &IntervalOptions<'_>,
) -> Result<Interval> {
    let &IntervalOptions { level, given, groups, seed } = options;
    if !(level > 0.0 && level < 1.0) {
        let (name, expected) = ("level".to_owned(), "between 0 and 1, such as 0.95".to_owned());
        return Err(Error::InvalidOption { name, expected, found: level.to_string() });
    }
    let (x, y) = (x.try_into_column()?, y.try_into_column()?);
    let kept = complete([&x, &y].into_iter().chain(given).chain(groups))?;
    let rows = Rows::new(&x, &y, given, &kept);
    let estimate = rows.estimate(estimator)?;

    let codes = match groups {
        Some(groups) => {
            let groups = groups.take(kept.iter().copied());
            // Numbered anew, so that the split does not depend on how labels are coded.
            Codes::by_first_appearance(Codes::new(&groups).codes.iter())
        }
        None => Codes { codes: (0..kept.len() as u32).collect(), count: kept.len() },
    };
    let (found, needed) = (codes.count, PARTS[0] * LEAST_IN_PART);
    if found < needed {
        return Err(match groups {
            Some(_) => NoEstimate::TooFewKeys { found, needed },
            None => NoEstimate::TooFewRows { found, needed },
        }
        .into());
    }
    let units = Groups::new(&codes);
    let spreads = parallel::estimates(estimator, kept.len(), PARTS.len(), |at| {
        let parts = split(&units, PARTS[at].min(found / LEAST_IN_PART), mix(at as u64, seed));
        spread(estimator, &rows, &parts)
    });
    let spreads: Vec<Spread> = spreads.into_iter().filter_map(Result::transpose).collect::<Result<_>>()?;
    // Splitting a few groups again and again cannot tell more than they do.
    let freedom: usize = spreads.iter().map(|spread| spread.freedom).sum();
    let Ok(student) = StudentsT::new(0.0, 1.0, freedom.min(found - 1) as f64) else {
        let reason =
            format!("{} rows are too few for an interval: a part of them allows no estimate", kept.len());
        return Err(NoEstimate::Other(reason).into());
    };
    let squares: f64 = spreads.iter().map(|spread| spread.squares).sum();
    let standard_error = (squares / (freedom * kept.len()) as f64).sqrt();
    let reach = -student.inverse_cdf((1.0 - level) / 2.0) * standard_error;
    let [low, high] = [-reach, reach].map(|reach| (estimate.mi_raw() + reach).max(0.0));
    Ok(Interval { low, high, standard_error, estimate })
}

/// Deals whole groups at random into parts, which get equally many.
fn split(groups: &Groups, count: usize, seed: u64) -> Vec<Vec<usize>> {
    let mut groups: Vec<&[usize]> = groups.iter().collect();
    groups.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut parts = vec![Vec::new(); count];
    groups.into_iter().enumerate().for_each(|(at, rows)| parts[at % count].extend(rows));
    parts
}

/// How far the estimates of one split lie apart.
struct Spread {
    /// The sum over the parts of rows times squared deviation. A variance falls in proportion to the rows,
    /// so each degree of freedom adds the variance of one row.
    squares: f64,
    freedom: usize,
}

/// `None` if a part has no estimate.
fn spread(
    estimator: &(impl Estimator + ?Sized),
    rows: &Rows,
    parts: &[Vec<usize>],
) -> Result<Option<Spread>> {
    let estimate =
        |part: &Vec<usize>| figure(Rows::new(&rows.x, &rows.y, &rows.given, part).estimate(estimator));
    let Some(figures) = parts.iter().map(estimate).collect::<Result<Option<Vec<f64>>>>()? else {
        return Ok(None);
    };
    let weighted = || parts.iter().map(|part| part.len() as f64).zip(&figures);
    let mean = weighted().map(|(rows, figure)| rows * figure).sum::<f64>() / rows.x.len() as f64;
    let squares = weighted().map(|(rows, figure)| rows * (figure - mean).powi(2)).sum();
    Ok(Some(Spread { squares, freedom: parts.len() - 1 }))
}
