//! What `misketch.spark` needs of `mi_search::distributed`. All that travels is bytes.

use std::path::PathBuf;

use mi_search::Engine;
use mi_search::distributed::{self, Job, KeyRanker, TableSketch};
use mi_search::front_end::worded;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::errors::{Error, Result};
use crate::registry;
use crate::results::json;
use crate::settings::Settings;
use crate::spelling::WORDING;
use crate::tables::{Lake, Source};
use crate::threads::{Threads, detached, interruptible};

/// The lock on an index, and the changes that are not yet committed.
#[pyclass(module = "misketch._native")]
pub(crate) struct IndexWriter(Option<distributed::IndexWriter>);

impl IndexWriter {
    /// Runs `work` on the open writer. The writer is gone unless `work` puts it back.
    fn with<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(distributed::IndexWriter, &mut Option<distributed::IndexWriter>) -> Result<T> + Send,
    ) -> Result<T> {
        let writer = self.0.take().ok_or_else(|| Error::value("the index writer is closed"))?;
        let pool = Threads::default().pool(py)?;
        detached(py, || pool.install(|| work(writer, &mut self.0)))
    }
}

#[pymethods]
impl IndexWriter {
    #[new]
    fn new(py: Python<'_>, out: PathBuf, settings: Settings) -> Result<Self> {
        let options = settings.index()?;
        interruptible(py, Threads::ONE, |engine| {
            distributed::check_order_free(engine, &out, &options.lake)?;
            Ok(Self(Some(distributed::IndexWriter::open(engine, out, &options)?)))
        })
    }

    fn jobs(&mut self, py: Python<'_>, path: PathBuf) -> Result<Vec<Vec<u8>>> {
        self.with(py, |writer, slot| Ok(slot.insert(writer).jobs(path)?.iter().map(Job::to_bytes).collect()))
    }

    fn job(&mut self, py: Python<'_>, name: &str) -> Result<Vec<u8>> {
        self.with(py, |writer, slot| Ok(slot.insert(writer).job(name).to_bytes()))
    }

    fn add(&mut self, py: Python<'_>, sketch: &[u8]) -> Result<()> {
        self.with(py, |writer, slot| Ok(slot.insert(writer).add(TableSketch::from_bytes(sketch)?)?))
    }

    fn commit(&mut self, py: Python<'_>) -> Result<String> {
        self.with(py, |writer, _| json(&writer.commit()?))
    }

    /// Unlocks the index, and drops what was not committed.
    fn close(&mut self) {
        self.0 = None;
    }
}

/// Runs `work` on one thread, since Spark gives each task one core.
fn task<T: Send>(py: Python<'_>, work: impl FnOnce(&Engine) -> mi_search::Result<T> + Send) -> Result<T> {
    let (engine, pool) = (
        worded(Engine::with_registry(registry::current(py)?.as_ref().clone()), WORDING),
        Threads::ONE.pool(py)?,
    );
    detached(py, || Ok(pool.install(|| work(&engine))?))
}

#[pyfunction]
pub(crate) fn run_job(py: Python<'_>, job: &[u8]) -> Result<Vec<u8>> {
    task(py, |engine| Ok(Job::from_bytes(job)?.run(engine)?.to_bytes()))
}

#[pyfunction]
pub(crate) fn plan_job(py: Python<'_>, job: &[u8], head: &Source) -> Result<Vec<u8>> {
    task(py, |engine| Ok(Job::from_bytes(job)?.plan(engine, &head.0)?.to_bytes()))
}

#[pyfunction]
pub(crate) fn run_part(py: Python<'_>, job: &[u8], part: &Source) -> Result<Vec<u8>> {
    task(py, |engine| Ok(Job::from_bytes(job)?.run_part(engine, &part.0)?.to_bytes()))
}

#[pyfunction]
pub(crate) fn merge_parts(py: Python<'_>, one: &[u8], other: &[u8]) -> Result<Vec<u8>> {
    task(py, |engine| {
        Ok(TableSketch::from_bytes(one)?.merge(&TableSketch::from_bytes(other)?, engine)?.to_bytes())
    })
}

#[pyfunction]
pub(crate) fn key_ranker(key: Vec<String>, lake: &Lake, settings: Settings) -> Result<Vec<u8>> {
    let options = settings.search()?;
    Ok(KeyRanker::new(&key, &lake.0, &options.lake)?.joined_by(&options.join).to_bytes())
}

#[pyfunction]
pub(crate) fn plan_ranker(
    py: Python<'_>,
    ranker: &[u8],
    head: &Source,
    settings: Settings,
) -> Result<Vec<u8>> {
    let read = settings.query_read()?;
    task(py, |_| Ok(KeyRanker::from_bytes(ranker)?.plan(&head.0, &read)?.to_bytes()))
}

#[pyfunction]
pub(crate) fn rank_keys<'py>(
    py: Python<'py>,
    ranker: &[u8],
    rows: &Source,
) -> Result<Bound<'py, PyArray1<f64>>> {
    Ok(task(py, |engine| KeyRanker::from_bytes(ranker)?.ranks(engine, &rows.0))?.into_pyarray(py))
}
