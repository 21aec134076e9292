//! Intervals, tests and the matrix of all pairs. Users call the first two directly.

use mi_core::Column;
use mi_estimators::{IntervalOptions, TestOptions};
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, held_pair};
use crate::columns::Held;
use crate::errors::{Error, NoEstimate, Result};
use crate::registry;

/// A confidence interval `(low, high)` around `mutual_info`. It allows for sampling error, not for bias.
///
/// The rows are split into disjoint parts (Holmes and Nemenman, 2019), as `seed` decides. Rows with equal
/// values in the column `groups`, such as the key of a join, stay together. `level` is the share of such
/// intervals that should cover the truth. The other arguments are those of `mutual_info`. Raises
/// `NoEstimate` for fewer than 20 rows or groups.
#[pyfunction]
#[pyo3(signature = (x, y, estimator = "auto", *, level = 0.95, given = None, groups = None, seed = 0, options = None, labels = None, threads = None, **keywords))]
#[allow(clippy::too_many_arguments)]
pub(crate) fn mutual_info_interval<'py>(
    x: &Bound<'py, PyAny>,
    y: &Bound<'py, PyAny>,
    estimator: &str,
    level: f64,
    given: Option<&Bound<'py, PyAny>>,
    groups: Option<&Bound<'py, PyAny>>,
    seed: u64,
    options: Option<&Bound<'py, PyAny>>,
    labels: Option<&str>,
    threads: Option<i64>,
    keywords: Option<&Bound<'py, PyDict>>,
) -> Result<(f64, f64)> {
    let call = Call::new(x.py(), estimator, &registry::merged(options, keywords)?, threads)?;
    let (held, groups) =
        (held_pair([x, y], given, labels)?, groups.map(|groups| Held::new(groups, true)).transpose()?);
    let (columns, groups) =
        (Vec::from_iter(held.iter().map(Held::column)), groups.as_ref().map(Held::column));
    let mut options = IntervalOptions::default();
    (options.level, options.given, options.groups, options.seed) =
        (level, &columns[2..], groups.as_ref(), seed);
    let found = call.run_many(|estimator| {
        mi_estimators::mutual_info_interval(estimator, &columns[0], &columns[1], &options)
    })?;
    call.warn_if(found.estimate.is_sparse())?;
    Ok((found.low, found.high))
}

/// Test whether `x` and `y` are independent, beyond any columns that are `given`.
///
/// The estimate is compared with those from other orders of the rows of `x`: at most `permutations`, which
/// `seed` chooses. Rows change places only with rows that are alike in what is given. With `series=True`
/// the rows are a series in time, and `x` is shifted against `y`. The other arguments are those of
/// `mutual_info`.
#[pyfunction]
#[pyo3(signature = (x, y, estimator = "auto", *, given = None, series = false, permutations = 999, seed = 0, options = None, labels = None, threads = None, **keywords))]
#[allow(clippy::too_many_arguments)]
pub(crate) fn independence_test<'py>(
    x: &Bound<'py, PyAny>,
    y: &Bound<'py, PyAny>,
    estimator: &str,
    given: Option<&Bound<'py, PyAny>>,
    series: bool,
    permutations: i64,
    seed: u64,
    options: Option<&Bound<'py, PyAny>>,
    labels: Option<&str>,
    threads: Option<i64>,
    keywords: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let call = Call::new(x.py(), estimator, &registry::merged(options, keywords)?, threads)?;
    let held = held_pair([x, y], given, labels)?;
    let (columns, mut options) = (Vec::from_iter(held.iter().map(Held::column)), TestOptions::default());
    (options.given, options.series, options.seed) = (&columns[2..], series, seed);
    options.permutations = usize::try_from(permutations)
        .map_err(|_| Error::value(format!("permutations must be at least 1, not {permutations}")))?;
    let found = call.run_many(|estimator| {
        mi_estimators::independence_test(estimator, &columns[0], &columns[1], &options)
    })?;
    let fields = PyDict::new(x.py());
    fields.set_item("p_value", found.p_value)?;
    fields.set_item("mi", found.estimate.mi())?;
    fields.set_item("rows", found.estimate.rows())?;
    fields.set_item("permutations", found.permutations)?;
    Ok(x.py().import("misketch")?.getattr("IndependenceTest")?.call((), Some(&fields))?)
}

/// The matrix of some columns, each with a name for messages and whether it holds labels. A pair without
/// an estimate gets `fill`, or else raises `NoEstimate`.
#[pyfunction]
pub(crate) fn matrix<'py>(
    py: Python<'py>,
    columns: Vec<(String, Bound<'py, PyAny>, bool)>,
    estimator: &str,
    options: &Bound<'py, PyAny>,
    fill: Option<f64>,
    threads: Option<i64>,
) -> Result<Bound<'py, PyArray2<f64>>> {
    let call = Call::new(py, estimator, &registry::merged(Some(options), None)?, threads)?;
    let held = columns.iter().map(|(_, values, as_labels)| Held::new(values, *as_labels));
    let held = held.collect::<Result<Vec<_>>>()?;
    let views: Vec<Column<'_>> = held.iter().map(Held::column).collect();
    let found = call.run_many(|estimator| mi_estimators::mutual_info_matrix(estimator, &views))?;
    let lacking = found.indexed_iter().find_map(|(pair, entry)| Some((pair, entry.as_ref().err()?)));
    if let (Some(((a, b), reason)), None) = (lacking, fill) {
        let (a, b) = (&columns[a].0, &columns[b].0);
        let message = format!("{a} against {b}: {reason}; `fill` gives such a pair a value of your choice");
        return Err(NoEstimate::new_err(message).into());
    }
    call.warn_if(found.iter().flatten().any(|estimate| estimate.is_sparse()))?;
    Ok(found
        .map(|entry| entry.as_ref().map_or(fill.unwrap_or_default(), |estimate| estimate.mi()))
        .into_pyarray(py))
}
