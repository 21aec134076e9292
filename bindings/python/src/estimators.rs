//! Estimates and scores from arrays. Users call these directly, with no wrapper in between.

use mi_core::{Column, Component, Options};
use mi_estimators::KeyOrder;
use mi_sketch::{Sketcher, Tupsk};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, held_pair, sides};
use crate::columns::{Held, key_parts};
use crate::errors::Result;
use crate::registry;
use crate::threads::{Threads, detached};

/// Estimate the mutual information between two columns, in nats, clipped at 0.
///
/// `x` and `y` are arrays, lists or Series of one length. Text, booleans and categoricals are
/// labels, and the rows of a 2-D array are vectors. `labels="x"`, `"y"` or `"both"` makes labels of
/// numbers, such as class codes. A row that lacks either value is left out. `options` and further
/// keywords go to the estimator, as in `options={"k": 5}` or `k=5`; a keyword of this function, present
/// or future, wins over an option of its name. Raises `NoEstimate` if the data allows no estimate.
///
/// `given` is a column, a list of columns or a data frame. With it the estimate is conditional: what `x`
/// and `y` share beyond all that those columns say. `"auto"` gives a `SparseWarning` if there are fewer than
/// five rows for each combination of labels.
#[pyfunction]
#[pyo3(signature = (x, y, estimator = "auto", *, given = None, options = None, labels = None, threads = None, **keywords))]
#[allow(clippy::too_many_arguments)]
pub(crate) fn mutual_info(
    x: &Bound<'_, PyAny>,
    y: &Bound<'_, PyAny>,
    estimator: &str,
    given: Option<&Bound<'_, PyAny>>,
    options: Option<&Bound<'_, PyAny>>,
    labels: Option<&str>,
    threads: Option<i64>,
    keywords: Option<&Bound<'_, PyDict>>,
) -> Result<f64> {
    let call = Call::new(x.py(), estimator, &registry::merged(options, keywords)?, threads)?;
    let held = held_pair([x, y], given, labels)?;
    let columns: Vec<Column<'_>> = held.iter().map(Held::column).collect();
    let estimate = call.run(&columns, |estimator| {
        estimator.conditional_mutual_info(&columns[0], &columns[1], &columns[2..])
    })?;
    call.warn_if(estimate.is_sparse())?;
    Ok(estimate.mi())
}

/// `mutual_info` divided by the smaller `entropy` of the two columns: from 0 to 1.
#[pyfunction]
#[pyo3(signature = (x, y, estimator = "auto", *, options = None, labels = None, threads = None, **keywords))]
pub(crate) fn normalized_mi(
    x: &Bound<'_, PyAny>,
    y: &Bound<'_, PyAny>,
    estimator: &str,
    options: Option<&Bound<'_, PyAny>>,
    labels: Option<&str>,
    threads: Option<i64>,
    keywords: Option<&Bound<'_, PyDict>>,
) -> Result<f64> {
    let call = Call::new(x.py(), estimator, &registry::merged(options, keywords)?, threads)?;
    let held = held_pair([x, y], None, labels)?;
    let columns = [held[0].column(), held[1].column()];
    call.run(&columns, |estimator| mi_estimators::normalized_mi(estimator, &columns[0], &columns[1]))
}

/// The entropy of a column's observed frequencies, in nats. Each distinct number counts as a label.
#[pyfunction]
pub(crate) fn entropy(x: &Bound<'_, PyAny>) -> Result<f64> {
    let held = Held::new(x, false)?;
    let column = held.column();
    detached(x.py(), || Ok(mi_estimators::entropy(&column)?))
}

/// What `feature` says about `target` beyond a column dealt to the same keys at random.
///
/// The rows are those of a join that you made, so rows of one key must have one value of the feature.
/// `key` is a column, or a tuple of columns; keys that share a part count as fewer observations.
/// `labels="feature"`, `"target"` or `"both"` makes labels of numbers. `seed` drives the shuffles.
/// With `in_order=True` the test allows for trends and cycles along the parts of the key that are times
/// or whole numbers, as a search does. Raises `NoEstimate` for too few keys, or a target of vectors.
#[pyfunction]
#[pyo3(signature = (key, feature, target, *, in_order = false, labels = None, seed = 0, hasher = "xxh3", hasher_options = None, key_rules = "loose", threads = None))]
#[allow(clippy::too_many_arguments)]
pub(crate) fn key_adjusted<'py>(
    key: &Bound<'py, PyAny>,
    feature: &Bound<'py, PyAny>,
    target: &Bound<'py, PyAny>,
    in_order: bool,
    labels: Option<&str>,
    seed: u64,
    hasher: &str,
    hasher_options: Option<&Bound<'py, PyAny>>,
    key_rules: &str,
    threads: Option<i64>,
) -> Result<Bound<'py, PyAny>> {
    let (py, rules, threads) = (key.py(), key_rules.parse()?, Threads::new(threads)?);
    let hasher = (hasher, &registry::merged(hasher_options, None)?);
    let sketcher =
        Sketcher::from_registry_with(&*registry::current(py)?, hasher, (Tupsk::INFO.name, &Options::new()))?;
    let (sketcher, parts) = (sketcher.seed(seed).key_rules(rules), key_parts(key, rules)?);
    let hashes: Vec<Vec<u64>> =
        detached(py, || parts.iter().map(|part| Ok(sketcher.hash_keys(&[part])?)).collect())?;
    let (feature_labels, target_labels) = sides(labels, ["feature", "target"])?;
    let (feature, target) = (Held::new(feature, feature_labels)?, Held::new(target, target_labels)?);
    let positions: Vec<Option<(bool, Vec<f64>)>> = match in_order {
        true => py.import("misketch._order")?.call_method1("key_positions", (key,))?.extract()?,
        false => vec![None; parts.len()],
    };
    let order: Vec<KeyOrder<'_>> = positions
        .iter()
        .map(|part| match part {
            Some((true, periods)) => KeyOrder::Time(periods),
            Some((false, numbers)) => KeyOrder::Whole(numbers),
            None => KeyOrder::None,
        })
        .collect();
    let key: Vec<&[u64]> = hashes.iter().map(Vec::as_slice).collect();
    score(py, &key, &order, [&feature.column(), &target.column()], seed, threads)
}

/// The key-adjusted score as a `misketch.KeyAdjusted`.
pub(crate) fn score<'py>(
    py: Python<'py>,
    key: &[&[u64]],
    order: &[KeyOrder<'_>],
    [feature, target]: [&Column<'_>; 2],
    seed: u64,
    threads: Threads,
) -> Result<Bound<'py, PyAny>> {
    let pool = threads.pool(py)?;
    let found = detached(py, || {
        Ok(pool.install(|| mi_estimators::key_adjusted_in_order(key, order, feature, target, seed))?)
    })?;
    let fields = PyDict::new(py);
    fields.set_item("adjusted_mi", found.adjusted_mi)?;
    fields.set_item("p_value", found.p_value)?;
    fields.set_item("steady_mi", found.steady_mi)?;
    fields.set_item("p_unordered", found.p_unordered)?;
    fields.set_item("rows", found.rows)?;
    fields.set_item("keys", found.keys)?;
    Ok(py.import("misketch")?.getattr("KeyAdjusted")?.call((), Some(&fields))?)
}
