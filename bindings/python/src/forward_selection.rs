//! Forward selection among arrays.

use mi_search::ForwardOptions;
use pyo3::prelude::*;

use crate::columns::Held;
use crate::errors::Result;
use crate::results::json;
use crate::settings::Settings;
use crate::threads::interruptible;

/// The result as JSON. Of the settings it takes `top`, `fill`, `seed` and `threads`.
#[pyfunction]
pub(crate) fn forward_select(
    columns: Vec<Bound<'_, PyAny>>,
    target: &Bound<'_, PyAny>,
    settings: Settings,
) -> Result<String> {
    let (given, mut options) = (settings.search()?, ForwardOptions::default());
    (options.top, options.fill) = (given.limit, given.fill);
    options.seed = given.lake.seed.unwrap_or_default();
    let held = columns.iter().map(|column| Held::new(column, false)).collect::<Result<Vec<_>>>()?;
    let held_target = Held::new(target, false)?;
    let (columns, y) = (Vec::from_iter(held.iter().map(Held::column)), held_target.column());
    interruptible(target.py(), settings.threads()?, |engine| {
        json(&engine.forward_select(&columns, &y, &options)?)
    })
}
