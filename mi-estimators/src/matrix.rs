//! The mutual information of every pair of some columns.

use mi_core::ndarray::Array2;
use mi_core::{Column, Error, Estimate, Estimator, Memo, NoEstimate, Result, Sample};

use crate::parallel;

/// Estimates every pair of `columns`, in parallel. Each entry is what [`Estimator::mutual_info`] gives for
/// its pair, from the rows that have both values, or else the reason why that pair has no estimate.
///
/// The matrix is symmetric, and its diagonal has each column against itself. A pair of kinds that the
/// estimator does not accept is an error; on the diagonal it only gives no estimate.
///
/// ```
/// use mi_core::Column;
/// use mi_estimators::{AutoEstimator, mutual_info_matrix};
///
/// let columns = [2, 4, 5].map(|period| Column::categories((0..100).map(|row| row % period)));
/// let matrix = mutual_info_matrix(&AutoEstimator::default(), &columns)?;
/// assert!((matrix[[0, 1]].clone()?.mi() - 2f64.ln()).abs() < 1e-12);
/// assert!(matrix[[0, 2]].clone()?.mi() < 1e-12);
/// # Ok::<(), mi_core::Error>(())
/// ```
pub fn mutual_info_matrix(
    estimator: &(impl Estimator + ?Sized),
    columns: &[Column<'_>],
) -> Result<Array2<Result<Estimate, NoEstimate>>> {
    let memos: Vec<Memo> = columns.iter().map(|_| Memo::default()).collect();
    let estimate = |(a, b): (usize, usize)| {
        let (x, y) = (&columns[a], &columns[b]);
        let found = match estimator.info().accepts_pair(x.kind(), y.kind()) {
            true => {
                Sample::with_memos(x, y, [&memos[a], &memos[b]]).and_then(|pair| estimator.estimate(&pair))
            }
            false => estimator.mutual_info(x, y),
        };
        match found {
            Ok(estimate) => Ok(Ok(estimate)),
            Err(Error::NoEstimate(reason)) => Ok(Err(reason)),
            Err(refusal @ Error::UnsupportedPair { .. }) if a == b => {
                Ok(Err(NoEstimate::Other(refusal.to_string())))
            }
            Err(fault) => Err(fault),
        }
    };
    let pairs: Vec<_> = (0..columns.len()).flat_map(|b| (0..=b).map(move |a| (a, b))).collect();
    let rows = columns.first().map_or(0, Column::len);
    let found = parallel::estimates(estimator, rows, pairs.len(), |at| estimate(pairs[at]));
    let found = found.into_iter().collect::<Result<Vec<_>>>()?;
    let entry = |(a, b): (usize, usize)| found[a.max(b) * (a.max(b) + 1) / 2 + a.min(b)].clone();
    Ok(Array2::from_shape_fn((columns.len(), columns.len()), entry))
}
