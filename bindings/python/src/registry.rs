//! The registry of the process, with the plugins that were loaded into it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use mi_core::{Estimator, Options, Registry, Role};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyMapping};

use crate::errors::Result;
use crate::results::json;

/// How many estimators are kept ready. Building one takes as long as a small estimate.
const CACHED: usize = 16;

struct State {
    registry: Arc<Registry>,
    plugins: Vec<(PathBuf, Vec<(Role, &'static str)>)>,
    estimators: Vec<(Options, Arc<dyn Estimator>)>,
}

/// `work` must not release the GIL or run Python code.
fn with_state<T>(work: impl FnOnce(&mut State) -> Result<T>) -> Result<T> {
    static STATE: Mutex<Option<State>> = Mutex::new(None);
    match &mut *STATE.lock().unwrap_or_else(PoisonError::into_inner) {
        Some(state) => work(state),
        empty => {
            let registry = Arc::new(Registry::linked()?);
            work(empty.insert(State { registry, plugins: Vec::new(), estimators: Vec::new() }))
        }
    }
}

pub(crate) fn current(_: Python<'_>) -> Result<Arc<Registry>> {
    with_state(|state| Ok(Arc::clone(&state.registry)))
}

pub(crate) fn estimator(_: Python<'_>, name: &str, options: &Options) -> Result<Arc<dyn Estimator>> {
    with_state(|State { registry, estimators, .. }| {
        let cached = estimators.iter().find(|(given, built)| built.info().name == name && given == options);
        if let Some((_, estimator)) = cached {
            return Ok(Arc::clone(estimator));
        }
        let estimator = registry.estimator(name, options)?;
        // A cached estimator is shared by all of Python's threads.
        if estimator.info().thread_safe {
            estimators.truncate(CACHED - 1);
            estimators.insert(0, (options.clone(), Arc::clone(&estimator)));
        }
        Ok(estimator)
    })
}

/// Keyword arguments as options, spelled as on the command line.
pub(crate) fn options(given: Option<&Bound<'_, PyDict>>) -> PyResult<Options> {
    given.into_iter().flatten().try_fold(Options::new(), |options, (name, value)| {
        let name: String = name.extract()?;
        Ok(match value.cast::<PyBool>() {
            Ok(flag) => options.with(name, flag.is_true()),
            Err(_) => options.with(name, value.str()?.to_str()?),
        })
    })
}

/// The options of a call that takes them both as `options=` and as further keywords.
pub(crate) fn merged(
    mapping: Option<&Bound<'_, PyAny>>,
    keywords: Option<&Bound<'_, PyDict>>,
) -> PyResult<Options> {
    let Some(mapping) = mapping else { return options(keywords) };
    let all = PyDict::new(mapping.py());
    let wrong = |_| {
        PyTypeError::new_err(format!(
            "expected options to be a mapping such as {{'k': 5}}, found {mapping:?}"
        ))
    };
    all.update(mapping.cast::<PyMapping>().map_err(wrong)?)?;
    for (name, value) in keywords.into_iter().flatten() {
        if all.contains(&name)? {
            return Err(PyTypeError::new_err(format!("{name:?} is given both in options and as a keyword")));
        }
        all.set_item(name, value)?;
    }
    options(Some(&all))
}

/// Load the hashers, samplers, aggregators and estimators of a plugin, and return their names.
///
/// The file runs as trusted native code and stays loaded. Loading it again does nothing.
#[pyfunction]
pub(crate) fn load_plugin(path: PathBuf) -> Result<Vec<&'static str>> {
    let names = |entries: &[(Role, &'static str)]| entries.iter().map(|&(_, name)| name).collect();
    with_state(|state| {
        let file = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some((_, entries)) = state.plugins.iter().find(|(loaded, _)| *loaded == file) {
            return Ok(names(entries));
        }
        let entries = mi_plugins::load_entries(Arc::make_mut(&mut state.registry), &path)?;
        state.plugins.push((file, entries.clone()));
        Ok(names(&entries))
    })
}

/// The files of the loaded plugins that offer something that sketching uses.
#[pyfunction]
pub(crate) fn sketching_plugins() -> Result<Vec<PathBuf>> {
    with_state(|State { plugins, .. }| {
        let used =
            plugins.iter().filter(|(_, entries)| entries.iter().any(|&(role, _)| role != Role::Estimator));
        Ok(used.map(|(file, _)| file.clone()).collect())
    })
}

/// Every entry of the registry, as JSON.
#[pyfunction]
pub(crate) fn implementations(py: Python<'_>) -> Result<String> {
    json(&current(py)?.entries().collect::<Vec<_>>())
}
