//! What the functions that run an estimator on arrays share: its arguments, its threads and its warning.

use std::ffi::CString;
use std::sync::Arc;

use mi_core::{Column, Estimate, Estimator, Options};
use pyo3::prelude::*;

use crate::columns::Held;
use crate::errors::{Error, Result, SparseWarning};
use crate::registry;
use crate::threads::{Threads, detached};

/// Well under the number of rows, of labels or numbers, at which one estimate calls on `rayon`.
const SMALL: usize = 12_000;

/// An estimator, and the threads that it may use.
pub(crate) struct Call<'py> {
    py: Python<'py>,
    estimator: Arc<dyn Estimator>,
    threads: Threads,
}

impl<'py> Call<'py> {
    pub(crate) fn new(py: Python<'py>, name: &str, options: &Options, threads: Option<i64>) -> Result<Self> {
        Ok(Self { py, threads: Threads::new(threads)?, estimator: registry::estimator(py, name, options)? })
    }

    /// Runs one estimate from `columns`, without the GIL. A small one stays on this thread.
    pub(crate) fn run<T: Send>(
        &self,
        columns: &[Column<'_>],
        work: impl FnOnce(&dyn Estimator) -> mi_core::Result<T> + Send,
    ) -> Result<T> {
        let is_small = |column: &Column<'_>| !matches!(column, Column::Vectors(_)) && column.len() < SMALL;
        self.run_on(columns.len() != 2 || !columns.iter().all(is_small), work)
    }

    /// Runs many estimates, without the GIL.
    pub(crate) fn run_many<T: Send>(
        &self,
        work: impl FnOnce(&dyn Estimator) -> mi_core::Result<T> + Send,
    ) -> Result<T> {
        self.run_on(true, work)
    }

    fn run_on<T: Send>(
        &self,
        pool: bool,
        work: impl FnOnce(&dyn Estimator) -> mi_core::Result<T> + Send,
    ) -> Result<T> {
        let estimator = &*self.estimator;
        if !(pool && estimator.info().thread_safe) {
            return detached(self.py, || Ok(work(estimator)?));
        }
        let pool = self.threads.pool(self.py)?;
        detached(self.py, || Ok(pool.install(|| work(estimator))?))
    }

    pub(crate) fn warn_if(&self, is_sparse: bool) -> Result<()> {
        if is_sparse {
            let message = CString::new(Estimate::SPARSE).unwrap_or_default();
            PyErr::warn(self.py, &self.py.get_type::<SparseWarning>(), &message, 1)?;
        }
        Ok(())
    }
}

/// `x`, `y`, and then the columns that are given.
pub(crate) fn held_pair<'py>(
    [x, y]: [&Bound<'py, PyAny>; 2],
    given: Option<&Bound<'py, PyAny>>,
    labels: Option<&str>,
) -> Result<Vec<Held<'py>>> {
    let (x_labels, y_labels) = sides(labels, ["x", "y"])?;
    let mut held = vec![Held::new(x, x_labels)?, Held::new(y, y_labels)?];
    if let Some(given) = given {
        let rows = held[0].column().len();
        for column in
            x.py().import("misketch._columns")?.call_method1("given_columns", (given, rows))?.try_iter()?
        {
            held.push(Held::new(&column?, false)?);
        }
    }
    Ok(held)
}

/// Whether `labels` names the first column, and the second.
pub(crate) fn sides(labels: Option<&str>, [first, second]: [&str; 2]) -> Result<(bool, bool)> {
    match labels {
        None => Ok((false, false)),
        Some("both") => Ok((true, true)),
        Some(one) if one == first || one == second => Ok((one == first, one == second)),
        Some(other) => Err(Error::value(format!(
            "labels must be {first:?}, {second:?}, \"both\" or None, not {other:?}"
        ))),
    }
}
