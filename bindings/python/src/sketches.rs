//! Finished sketches: merging, joining and bytes.

use mi_estimators::KeyOrder;
use numpy::{PyArray1, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::Call;
use crate::columns::to_numpy;
use crate::errors::Result;
use crate::threads::{Threads, detached};
use crate::{estimators, registry};

/// What `pickle` stores: `from_bytes`, and its argument.
type Reduced<'py> = (Bound<'py, PyAny>, (Vec<u8>,));

/// A sample of the rows of the table with the target.
#[pyclass(frozen, eq, module = "misketch")]
#[derive(PartialEq)]
pub(crate) struct TargetSketch(pub(crate) mi_sketch::TargetSketch);

#[pymethods]
impl TargetSketch {
    /// Pair each row with its key's value of one feature of `candidate`.
    fn join(&self, py: Python<'_>, candidate: &CandidateSketch, feature: &str) -> Result<Joined> {
        detached(py, || Ok(Joined(self.0.join(&candidate.0, feature)?, self.0.scheme().seed)))
    }

    /// The rows of the table, kept or not.
    #[getter]
    fn rows(&self) -> u64 {
        self.0.rows()
    }

    /// The sketch in the format that Rust and C read.
    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// Read what `to_bytes` gave.
    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> Result<Self> {
        detached(py, || Ok(Self(mi_sketch::TargetSketch::from_bytes(data)?)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        Ok((py.get_type::<Self>().getattr("from_bytes")?, (self.to_bytes(),)))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<TargetSketch: {} of {} rows>", self.0.len(), self.0.rows())
    }
}

/// A sample of the keys of a candidate table, each with one value of every feature.
#[pyclass(frozen, eq, module = "misketch")]
#[derive(PartialEq)]
pub(crate) struct CandidateSketch(pub(crate) mi_sketch::CandidateSketch);

#[pymethods]
impl CandidateSketch {
    /// The sketch of this one's rows followed by those of `later`, as one pass would have built it.
    fn merge(&self, py: Python<'_>, later: &Self) -> Result<Self> {
        let registry = registry::current(py)?;
        detached(py, || Ok(Self(self.0.merge(&later.0, &registry)?)))
    }

    /// The names of the features.
    #[getter]
    fn features(&self) -> Vec<&str> {
        self.0.features().iter().map(mi_sketch::Feature::name).collect()
    }

    /// The rows of the table.
    #[getter]
    fn rows(&self) -> u64 {
        self.0.rows()
    }

    /// The distinct keys of the table: exact if all were kept, and else an estimate.
    #[getter]
    fn distinct_keys(&self) -> f64 {
        self.0.distinct_keys()
    }

    /// The sketch in the format that Rust and C read.
    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// Read what `to_bytes` gave.
    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> Result<Self> {
        detached(py, || Ok(Self(mi_sketch::CandidateSketch::from_bytes(data)?)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        Ok((py.get_type::<Self>().getattr("from_bytes")?, (self.to_bytes(),)))
    }

    fn __len__(&self) -> usize {
        self.0.key_hashes().len()
    }

    fn __repr__(&self) -> String {
        format!(
            "<CandidateSketch: {} keys of {} rows, features {:?}>",
            self.__len__(),
            self.rows(),
            self.features()
        )
    }
}

/// A sample of the left join: the rows that have both a feature and a target.
#[pyclass(frozen, module = "misketch")]
pub(crate) struct Joined(mi_sketch::Joined, u64);

#[pymethods]
impl Joined {
    /// Estimate the mutual information between feature and target, as `misketch.mutual_info` does.
    #[pyo3(signature = (estimator = "auto", *, options = None, threads = None, **keywords))]
    fn mutual_info(
        &self,
        py: Python<'_>,
        estimator: &str,
        options: Option<&Bound<'_, PyAny>>,
        threads: Option<i64>,
        keywords: Option<&Bound<'_, PyDict>>,
    ) -> Result<f64> {
        let call = Call::new(py, estimator, &registry::merged(options, keywords)?, threads)?;
        let pair = [self.0.feature().view(), self.0.target().view()];
        let estimate = call.run(&pair, |estimator| estimator.mutual_info(&pair[0], &pair[1]))?;
        call.warn_if(estimate.is_sparse())?;
        Ok(estimate.mi())
    }

    /// What the feature says beyond a column dealt to the same keys at random.
    ///
    /// Sketches do not keep a key's parts, so here a composite key counts as a plain one, unlike in
    /// `misketch.key_adjusted`, `search` and `estimate`.
    fn key_adjusted<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        let Self(joined, seed) = self;
        estimators::score(
            py,
            &[joined.key_hashes()],
            &[KeyOrder::None],
            [joined.feature(), joined.target()],
            *seed,
            Threads::default(),
        )
    }

    /// The feature of each row.
    #[getter]
    fn feature<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_numpy(py, self.0.feature())
    }

    /// The target of each row.
    #[getter]
    fn target<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_numpy(py, self.0.target())
    }

    /// The key hash of each row.
    #[getter]
    fn key_hashes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<u64>> {
        self.0.key_hashes().to_pyarray(py)
    }

    /// The number of distinct keys among the rows.
    #[getter]
    fn keys(&self) -> usize {
        self.0.keys()
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<Joined: {} rows, {} keys>", self.0.len(), self.0.keys())
    }
}
