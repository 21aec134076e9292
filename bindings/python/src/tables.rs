//! Search, index, augment and estimate. Arguments come as dictionaries and results go back as JSON.

use std::path::PathBuf;

use mi_search::{
    AugmentOptions, EstimateOptions, IndexOptions, LakeOptions, Query, ReadOptions, SearchOptions, Sort,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrow::{self, Batches};
use crate::errors::Result;
use crate::registry;
use crate::results::json;
use crate::threads::{Threads, detached, interruptible, with_estimator};

/// One table.
#[pyclass(frozen, module = "misketch._native")]
pub(crate) struct Source(pub(crate) mi_search::Source);

#[pymethods]
impl Source {
    #[staticmethod]
    #[pyo3(signature = (path, name = None))]
    fn path(path: PathBuf, name: Option<String>) -> Self {
        let source = mi_search::Source::path(path);
        Self(match name {
            Some(name) => source.named(name),
            None => source,
        })
    }

    #[staticmethod]
    #[pyo3(signature = (name, table, buffered = false))]
    fn arrow(name: &str, table: &Bound<'_, PyAny>, buffered: bool) -> Result<Self> {
        Ok(Self(mi_search::Source::arrow(name, arrow::import(name, table, buffered)?)))
    }
}

/// Candidate tables.
#[pyclass(frozen, module = "misketch._native")]
pub(crate) struct Lake(pub(crate) mi_search::Lake);

#[pymethods]
impl Lake {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> Result<Self> {
        detached(py, || Ok(Self(mi_search::Lake::open(path)?)))
    }

    #[staticmethod]
    fn from_tables(sources: Vec<Py<Source>>) -> Result<Self> {
        Ok(Self(mi_search::Lake::from_tables(sources.iter().map(|source| source.get().0.clone()))?))
    }
}

/// What `misketch._arguments.native` makes of the settings that all operations share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    size: Option<usize>,
    seed: Option<u64>,
    hasher: Option<String>,
    key_rules: Option<String>,
    keys: Vec<Vec<String>>,
    query_read: Vec<(String, String)>,
    candidate_read: Vec<(String, String)>,
    threads: Option<i64>,
}

impl Settings {
    pub(crate) fn sketch(&self) -> Result<LakeOptions> {
        let mut options = LakeOptions::default();
        (options.size, options.seed, options.hasher) = (self.size, self.seed, self.hasher.clone());
        options.key_rules = self.key_rules.as_deref().map(str::parse).transpose()?;
        (options.keys, options.read) = (self.keys.clone(), read_options(&self.candidate_read)?);
        Ok(options)
    }

    pub(crate) fn index(&self, prune: bool) -> Result<IndexOptions> {
        let mut options = IndexOptions::default();
        (options.lake, options.prune) = (self.sketch()?, prune);
        Ok(options)
    }

    pub(crate) fn query_read(&self) -> Result<ReadOptions> {
        read_options(&self.query_read)
    }

    fn query(&self, (source, keys, target): QueryParts) -> Result<Query> {
        let mut query = Query::new(source.get().0.clone(), [""; 0], target);
        (query.keys, query.read) = (keys, self.query_read()?);
        Ok(query)
    }

    fn threads(&self) -> Result<Threads> {
        Threads::new(self.threads)
    }
}

/// The table, its keys and its target.
type QueryParts = (Py<Source>, Vec<Vec<String>>, String);
/// The name and options of an estimator or an aggregator.
type Named<'py> = (String, Option<Bound<'py, PyDict>>);

fn read_options(given: &[(String, String)]) -> Result<ReadOptions> {
    let mut options = ReadOptions::default();
    given.iter().try_for_each(|(name, value)| options.set(name, value))?;
    Ok(options)
}

#[pyfunction]
pub(crate) fn search(
    py: Python<'_>,
    query: QueryParts,
    lake: &Lake,
    settings: Settings,
    estimator: Named<'_>,
    shown: (usize, bool, String),
    exact: bool,
) -> Result<String> {
    let (query, mut options) = (settings.query(query)?, SearchOptions::default());
    (options.lake, options.top, options.all, options.exact) = (settings.sketch()?, shown.0, shown.1, exact);
    let sort = mi_core::Options::new().with("sort", shown.2);
    options.sort = sort.choice("sort", &[("score", Sort::Score), ("mi", Sort::Mi)])?;
    (options.estimator, options.estimator_options) = (estimator.0, registry::options(estimator.1.as_ref())?);
    with_estimator(py, settings.threads()?, (&options.estimator, &options.estimator_options), |engine| {
        json(&engine.search(&query, &lake.0, &options)?)
    })
}

#[pyfunction]
pub(crate) fn estimate(
    py: Python<'_>,
    query: QueryParts,
    feature: (Py<Source>, String, Named<'_>),
    settings: Settings,
    estimator: Named<'_>,
    sampler: String,
    exact: bool,
) -> Result<String> {
    let (query, mut options) = (settings.query(query)?, EstimateOptions::default());
    let (candidate, feature, (agg, agg_options)) = feature;
    (options.lake, options.agg) = (settings.sketch()?, agg);
    options.agg_options = registry::options(agg_options.as_ref())?;
    (options.sampler, options.exact) = (sampler, exact);
    (options.estimator, options.estimator_options) = (estimator.0, registry::options(estimator.1.as_ref())?);
    with_estimator(py, settings.threads()?, (&options.estimator, &options.estimator_options), |engine| {
        json(&engine.estimate(&query, &candidate.get().0, &feature, &options)?)
    })
}

#[pyfunction]
pub(crate) fn augment(
    py: Python<'_>,
    query: QueryParts,
    lake: &Lake,
    settings: Settings,
    chosen: (usize, Vec<String>),
    output: (Option<PathBuf>, bool),
    exact: bool,
) -> Result<(String, Option<Batches>)> {
    let (query, mut options) = (settings.query(query)?, AugmentOptions::default());
    (options.top, options.columns) = chosen;
    (options.lake, options.exact, options.escape_formulas) = (settings.sketch()?, exact, output.1);
    interruptible(py, settings.threads()?, |engine| match output.0 {
        Some(out) => Ok((json(&engine.augment(&query, &lake.0, out, &options)?)?, None)),
        None => {
            let (report, schema, batches) = engine.augment_to_arrow(&query, &lake.0, &options)?;
            Ok((json(&report)?, Some(Batches { schema, batches })))
        }
    })
}

#[pyfunction]
pub(crate) fn index(
    py: Python<'_>,
    lakes: Vec<Py<Lake>>,
    out: PathBuf,
    settings: Settings,
    prune: bool,
) -> Result<String> {
    let lakes: Vec<_> = lakes.iter().map(|lake| lake.get().0.clone()).collect();
    let options = settings.index(prune)?;
    interruptible(py, settings.threads()?, |engine| json(&engine.index(&lakes, out, &options)?))
}

/// Describes the index at `path` if there is one, and else the table.
#[pyfunction]
pub(crate) fn info(
    py: Python<'_>,
    table: &Source,
    path: Option<PathBuf>,
    settings: Settings,
    verify: bool,
) -> Result<String> {
    let options = settings.sketch()?;
    interruptible(py, settings.threads()?, |engine| {
        match engine.index_info(path.as_deref(), &options, verify)? {
            Some(info) => json(&info),
            None => json(&engine.info(&table.0, &options)?),
        }
    })
}
