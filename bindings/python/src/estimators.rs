//! Mutual information and entropy of arrays. Users call these directly, with no wrapper in between.

use mi_core::{Column, Estimator};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::columns::Held;
use crate::errors::{Error, Result};
use crate::registry;
use crate::threads::{Threads, detached};

/// Well under the number of rows, of labels or numbers, at which the estimators call on `rayon`.
const SMALL: usize = 12_000;

/// Estimate the mutual information between two columns, in nats, clipped at 0.
///
/// `x` and `y` are arrays, lists or Series of one length. Text, booleans and categoricals are
/// labels, and the rows of a 2-D array are vectors. `labels="x"`, `"y"` or `"both"` makes labels of
/// numbers, such as class codes. A row that lacks either value is left out. `options` go to the
/// estimator, as in `k=5`. Raises `NoEstimate` if the data allows no estimate.
#[pyfunction]
#[pyo3(signature = (x, y, estimator = "auto", *, labels = None, threads = None, **options))]
pub(crate) fn mutual_info(
    x: &Bound<'_, PyAny>,
    y: &Bound<'_, PyAny>,
    estimator: &str,
    labels: Option<&str>,
    threads: Option<i64>,
    options: Option<&Bound<'_, PyDict>>,
) -> Result<f64> {
    of_pair([x, y], estimator, labels, threads, options, |estimator, x, y| {
        Ok(estimator.mutual_info(x, y)?.mi())
    })
}

/// `mutual_info` divided by the smaller `entropy` of the two columns: from 0 to 1.
#[pyfunction]
#[pyo3(signature = (x, y, estimator = "auto", *, labels = None, threads = None, **options))]
pub(crate) fn normalized_mi(
    x: &Bound<'_, PyAny>,
    y: &Bound<'_, PyAny>,
    estimator: &str,
    labels: Option<&str>,
    threads: Option<i64>,
    options: Option<&Bound<'_, PyDict>>,
) -> Result<f64> {
    of_pair([x, y], estimator, labels, threads, options, |estimator, x, y| {
        mi_estimators::normalized_mi(estimator, x, y)
    })
}

/// The entropy of a column's observed frequencies, in nats. Each distinct number counts as a label.
#[pyfunction]
pub(crate) fn entropy(x: &Bound<'_, PyAny>) -> Result<f64> {
    let held = Held::new(x, false)?;
    let column = held.column();
    detached(x.py(), || Ok(mi_estimators::entropy(&column)?))
}

fn of_pair(
    [x, y]: [&Bound<'_, PyAny>; 2],
    estimator: &str,
    labels: Option<&str>,
    threads: Option<i64>,
    options: Option<&Bound<'_, PyDict>>,
    figure: fn(&dyn Estimator, &Column<'_>, &Column<'_>) -> mi_core::Result<f64>,
) -> Result<f64> {
    let (py, threads) = (x.py(), Threads::new(threads)?);
    let (x_labels, y_labels) = match labels {
        None => (false, false),
        Some("x") => (true, false),
        Some("y") => (false, true),
        Some("both") => (true, true),
        Some(other) => {
            return Err(Error::value(format!(
                "labels must be \"x\", \"y\", \"both\" or None, not {other:?}"
            )));
        }
    };
    let estimator = registry::estimator(py, estimator, &registry::options(options)?)?;
    let (x, y) = (Held::new(x, x_labels)?, Held::new(y, y_labels)?);
    let (x, y) = (x.column(), y.column());
    run(py, &*estimator, [&x, &y], threads, || Ok(figure(&*estimator, &x, &y)?))
}

/// Runs `work` on two columns without the GIL: on a pool if it may use threads, else on this thread.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    estimator: &dyn Estimator,
    columns: [&Column<'_>; 2],
    threads: Threads,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let is_small = |column: &&Column<'_>| !matches!(column, Column::Vectors(_)) && column.len() < SMALL;
    if columns.iter().all(is_small) || !estimator.info().thread_safe {
        return detached(py, work);
    }
    let pool = threads.pool(py)?;
    detached(py, || pool.install(work))
}
