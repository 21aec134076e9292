//! Search, index, augment and estimate. Arguments come as dictionaries and results go back as JSON.

use std::path::PathBuf;

use mi_search::{AugmentOptions, EstimateOptions, Index, Query, ReadOptions, front_end};
use pyo3::prelude::*;

use crate::arrow::{self, Batches};
use crate::errors::Result;
use crate::plans::Plan;
use crate::results::json;
use crate::settings::Settings;
use crate::threads::{detached, interruptible, with_estimator};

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

    /// With `buffered` the stream is read to its end at once, and can then be read again, as a file can.
    #[staticmethod]
    #[pyo3(signature = (name, table, buffered = false))]
    fn arrow(name: &str, table: &Bound<'_, PyAny>, buffered: bool) -> Result<Self> {
        let stream = arrow::import(name, table)?;
        if !buffered {
            return Ok(Self(mi_search::Source::arrow(name, stream)));
        }
        detached(table.py(), || {
            let batches = Batches::collect(name, stream)?;
            let source = || mi_search::Source::arrow(name, batches.stream());
            // An invalid table fails where it is read, so that in a lake it is only skipped.
            Ok(Self(source().replayable().unwrap_or_else(|_| source())))
        })
    }

    /// The positions of the named columns, or `None` if some can be only in the table's long shape.
    fn find(&self, py: Python<'_>, names: Vec<String>) -> Result<Option<Vec<usize>>> {
        detached(py, || {
            let (found, _) = self.0.scan(&ReadOptions::default(), |table| {
                match names.iter().map(|name| table.find(name)).collect() {
                    Ok(found) => Ok(Some(found)),
                    Err(_) if table.has_long_shape() => Ok(None),
                    Err(error) => Err(mi_search::Error::from(error)),
                }
            })?;
            Ok(found)
        })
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
    fn open_cached(py: Python<'_>, path: PathBuf) -> Result<Self> {
        detached(py, || Ok(Self(Index::open(path)?.cached().into())))
    }

    #[staticmethod]
    fn from_tables(sources: Vec<Py<Source>>) -> Result<Self> {
        Ok(Self(mi_search::Lake::from_tables(sources.iter().map(|source| source.get().0.clone()))?))
    }
}

/// The table, its keys and its target. Without keys, a search finds them.
type QueryParts = (Py<Source>, Vec<Vec<String>>, String);

fn to_query((source, keys, target): QueryParts, settings: &Settings) -> Result<Query> {
    let mut query = Query::without_key(source.get().0.clone(), target);
    (query.keys, query.read) = (keys, settings.query_read()?);
    Ok(query)
}

/// The result as JSON, its page if one was asked for, and the plans of its hits and then of its doubtful columns.
#[pyfunction]
pub(crate) fn search(
    py: Python<'_>,
    query: QueryParts,
    lake: &Lake,
    settings: Settings,
) -> Result<(String, Option<String>, Vec<Plan>)> {
    let query = to_query(query, &settings)?;
    let options = settings.search()?;
    with_estimator(py, settings.threads()?, (&options.estimator, &options.estimator_options), |engine| {
        let found = engine.search(&query, &lake.0, &options)?;
        let plans = found.hits.iter().chain(&found.doubtful).map(|hit| Plan(hit.plan())).collect();
        Ok((json(&found)?, found.to_html(), plans))
    })
}

#[pyfunction]
pub(crate) fn estimate(
    py: Python<'_>,
    query: QueryParts,
    candidate: &Source,
    feature: &str,
    settings: Settings,
) -> Result<String> {
    let query = to_query(query, &settings)?;
    let options = settings.options(|options: &mut EstimateOptions| &mut options.lake)?;
    with_estimator(py, settings.threads()?, (&options.estimator, &options.estimator_options), |engine| {
        json(&engine.estimate(&query, &candidate.0, feature, &options)?)
    })
}

/// The report as JSON, its page if one was asked for, its plan, and the table unless it went to `out`.
#[pyfunction]
pub(crate) fn augment(
    py: Python<'_>,
    query: QueryParts,
    lake: &Lake,
    settings: Settings,
    out: Option<PathBuf>,
) -> Result<(String, Option<String>, Plan, Option<Batches>)> {
    let query = to_query(query, &settings)?;
    let options = settings.options(|options: &mut AugmentOptions| &mut options.lake)?;
    with_estimator(py, settings.threads()?, (&options.estimator, &options.estimator_options), |engine| {
        let (report, table) = match out {
            Some(out) => (engine.augment(&query, &lake.0, out, &options)?, None),
            None => {
                let (report, schema, batches) = engine.augment_to_arrow(&query, &lake.0, &options)?;
                (report, Some(Batches { schema, batches }))
            }
        };
        Ok((json(&report)?, report.to_html(), Plan(report.plan()), table))
    })
}

#[pyfunction]
pub(crate) fn index(
    py: Python<'_>,
    lakes: Vec<Py<Lake>>,
    out: PathBuf,
    settings: Settings,
) -> Result<String> {
    let lakes: Vec<_> = lakes.iter().map(|lake| lake.get().0.clone()).collect();
    let options = settings.index()?;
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
    let options = settings.lake()?;
    interruptible(py, settings.threads()?, |engine| {
        match front_end::index_info(engine, path.as_deref(), &options, verify)? {
            Some(info) => json(&info),
            None => json(&engine.info(&table.0, &options)?),
        }
    })
}
