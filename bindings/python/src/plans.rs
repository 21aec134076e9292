//! Plans, and applying them to a table.

use std::path::PathBuf;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type, Int64Type, TimestampMicrosecondType};
use arrow_schema::{DataType, TimeUnit};
use mi_core::{Column, Role};
use mi_search::front_end::PlainColumn;
use mi_search::plan::Reading;
use mi_search::{Index, front_end};
use pyo3::prelude::*;

use crate::arrow::Batches;
use crate::columns::to_numpy;
use crate::errors::{Error, Result};
use crate::registry;
use crate::results::json;
use crate::settings::Settings;
use crate::tables::{Lake, Source};
use crate::threads::{detached, interruptible};

/// What `misketch.Plan` holds.
#[pyclass(frozen, module = "misketch._native")]
pub(crate) struct Plan(pub(crate) mi_search::Plan);

#[pymethods]
impl Plan {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> Result<Self> {
        detached(py, || Ok(Self(mi_search::Plan::load(path)?)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        detached(py, || Ok(self.0.save(path)?))
    }

    /// Fails now if `save` would fail later for the path.
    #[staticmethod]
    fn check_path(py: Python<'_>, path: PathBuf) -> Result<()> {
        detached(py, || Ok(front_end::check_plan_path(&path)?))
    }

    #[staticmethod]
    fn from_json(text: &str) -> Result<Self> {
        Ok(Self(mi_search::Plan::from_json(text)?))
    }

    fn to_json(&self) -> Result<String> {
        Ok(self.0.to_json()?)
    }

    #[getter]
    fn lake(&self) -> Option<PathBuf> {
        self.0.lake.clone()
    }

    #[staticmethod]
    fn merged(plans: Vec<Py<Self>>) -> Result<Self> {
        let mut all = mi_search::Plan::default();
        plans.iter().try_for_each(|plan| all.merge(plan.get().0.clone()))?;
        Ok(Self(all))
    }

    /// The same plan, with the names that `LakeFeatures` gives beside the columns that are `present`.
    fn named_for_transformer(&self, present: Vec<String>) -> Result<Self> {
        let mut plan = self.0.clone();
        front_end::name_for_transformer(&mut plan, &present)?;
        Ok(Self(plan))
    }

    /// The same plan, which expects each feature to be filled in that share of the rows.
    fn filled_in(&self, shares: Vec<f64>) -> Self {
        let mut plan = self.0.clone();
        plan.features.iter_mut().zip(shares).for_each(|(feature, share)| feature.filled = share);
        Self(plan)
    }

    /// The same plan, with what the `settings` of its search said of its joins. An index keeps its own.
    fn with_settings(&self, py: Python<'_>, settings: Settings, lake: Option<PathBuf>) -> Result<Self> {
        let (mut plan, options, registry) = (self.0.clone(), settings.lake()?, registry::current(py)?);
        plan.query.options = settings.query_read()?.or(&plan.query.options);
        let mut read = Reading::default();
        read.options = options.read;
        let is_index = lake.is_some_and(Index::exists);
        let read = Some(read).filter(|read| !is_index && *read != Reading::default());
        plan.key_rules = options.key_rules.filter(|_| !is_index);
        for feature in &mut plan.features {
            feature.path.iter_mut().for_each(|join| join.read.clone_from(&read));
            // A plugin may not be loaded yet, and then every option is taken for its own.
            let known = registry.entry(Role::Aggregator, &feature.agg).map(|entry| entry.info().options).ok();
            let is_own =
                |name: &str| known.is_none_or(|known| known.iter().any(|option| option.name == name));
            let own = options.agg_options.iter().filter(|(name, _)| is_own(name));
            feature.agg_options = own.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        }
        Ok(Self(plan))
    }

    /// The same plan, whose numbers never come as integers, nor its times as dates.
    fn widened(&self) -> Self {
        let mut plan = self.0.clone();
        plan.features.iter_mut().for_each(|feature| feature.fractions = true);
        Self(plan)
    }
}

/// The `last` columns of a table that a [widened](Plan::widened) plan has added, as NumPy arrays: labels
/// as objects, vectors as the rows of a matrix, and all else as floats, with times in days since 1970.
#[pyfunction]
pub(crate) fn added_arrays<'py>(
    py: Python<'py>,
    table: &Batches,
    last: usize,
) -> Result<Vec<Bound<'py, PyAny>>> {
    const MICROSECONDS_A_DAY: f64 = 86_400e6;
    let column = |at: usize| {
        let arrays = || table.batches.iter().map(|batch| batch.column(at));
        Ok(match table.schema.field(at).data_type() {
            DataType::Utf8 => Column::optional_labels(arrays().flat_map(|it| it.as_string::<i32>())),
            DataType::Boolean => Column::optional_labels(
                arrays().flat_map(|it| it.as_boolean()).map(|it| Some(it?.to_string())),
            ),
            DataType::Int64 => {
                let cells = arrays().flat_map(|it| it.as_primitive::<Int64Type>());
                Column::optional_labels(cells.map(|it| Some(it?.to_string())))
            }
            DataType::Float32 => {
                Column::optional_numbers(arrays().flat_map(|it| it.as_primitive::<Float32Type>()))
            }
            DataType::Float64 => {
                Column::optional_numbers(arrays().flat_map(|it| it.as_primitive::<Float64Type>()))
            }
            DataType::Timestamp(TimeUnit::Microsecond, _) => {
                let cells = arrays().flat_map(|it| it.as_primitive::<TimestampMicrosecondType>());
                Column::optional_numbers(cells.map(|it| Some(it? as f64 / MICROSECONDS_A_DAY)))
            }
            other => match PlainColumn::new(&Vec::from_iter(arrays().cloned()), other)? {
                PlainColumn::Values(vectors @ Column::Vectors(_)) => vectors,
                _ => {
                    let name = table.schema.field(at).name();
                    return Err(Error::value(format!("{name:?} has come to hold {other}")));
                }
            },
        })
    };
    let width = table.schema.fields().len();
    (width.saturating_sub(last)..width).map(|at| Ok(to_numpy(py, &column(at)?)?)).collect()
}

/// The report as JSON, and the table unless it went to `out`.
#[pyfunction]
pub(crate) fn apply(
    py: Python<'_>,
    plan: &Plan,
    table: &Source,
    lake: Option<&Lake>,
    settings: Settings,
    out: Option<PathBuf>,
) -> Result<(String, Option<Batches>)> {
    let (options, lake) = (settings.apply()?, lake.map(|lake| &lake.0));
    interruptible(py, settings.threads()?, |engine| match out {
        Some(out) => Ok((json(&engine.apply(&plan.0, &table.0, lake, out, &options)?)?, None)),
        None => {
            let (report, schema, batches) = engine.apply_to_arrow(&plan.0, &table.0, lake, &options)?;
            Ok((json(&report)?, Some(Batches { schema, batches })))
        }
    })
}
