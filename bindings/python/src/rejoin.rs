//! What `misketch.sklearn` needs to join the hits of a search onto other rows.

use std::collections::BTreeMap;

use mi_search::rejoin::{KeyColumns, KnownHit, Rejoin};
use pyo3::prelude::*;

use crate::columns::to_numpy;
use crate::errors::{Error, Result};
use crate::settings::Settings;
use crate::tables::{Lake, Source};
use crate::threads::{detached, interruptible};

type Keys = BTreeMap<String, Py<Source>>;

fn key_columns(keys: Keys) -> KeyColumns {
    keys.into_iter().map(|(name, source)| (name, source.get().0.clone())).collect()
}

/// The bytes of a [`Rejoin`] of `hits`, which are JSON, and were found for a query with these `keys`.
#[pyfunction]
pub(crate) fn plan_rejoin(py: Python<'_>, keys: Keys, hits: &str, settings: Settings) -> Result<Vec<u8>> {
    let hits: Vec<KnownHit> = serde_json::from_str(hits).map_err(Error::value)?;
    let (keys, read) = (key_columns(keys), settings.query_read()?);
    detached(py, || Ok(Rejoin::new(hits, &keys, &read)?.to_bytes()))
}

/// For each hit of the plan, its value for each row of `keys`.
#[pyfunction]
pub(crate) fn rejoin<'py>(
    py: Python<'py>,
    plan: &[u8],
    keys: Keys,
    lake: &Lake,
    settings: Settings,
) -> Result<Vec<Bound<'py, PyAny>>> {
    let (plan, read, options) = (Rejoin::from_bytes(plan)?, settings.query_read()?, settings.search()?);
    let keys = key_columns(keys);
    let columns = interruptible(py, settings.threads()?, |engine| {
        Ok(plan.run(engine, &keys, &read, &lake.0, &options)?)
    })?;
    columns.iter().map(|column| Ok(to_numpy(py, column)?)).collect()
}
