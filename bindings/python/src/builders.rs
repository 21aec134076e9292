//! The sketcher, and the builders that it starts.

use std::collections::BTreeMap;

use mi_core::{Column, KeyColumn, Kind, Options};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping};

use crate::columns::{Held, key_parts};
use crate::errors::{Error, Result};
use crate::registry;
use crate::sketches::{CandidateSketch, TargetSketch};
use crate::threads::detached;

/// The settings of sketches. Only sketches with the same seed, hasher, sampler and key rules join.
#[pyclass(frozen, module = "misketch")]
pub(crate) struct Sketcher(mi_sketch::Sketcher);

#[pymethods]
impl Sketcher {
    #[new]
    #[pyo3(signature = (size = mi_sketch::DEFAULT_SIZE, *, seed = 0, hasher = "xxh3", sampler = "tupsk", key_rules = "loose", hasher_options = None, sampler_options = None))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        py: Python<'_>,
        size: usize,
        seed: u64,
        hasher: &str,
        sampler: &str,
        key_rules: &str,
        hasher_options: Option<&Bound<'_, PyAny>>,
        sampler_options: Option<&Bound<'_, PyAny>>,
    ) -> Result<Self> {
        let hasher = (hasher, &registry::merged(hasher_options, None)?);
        let sampler = (sampler, &registry::merged(sampler_options, None)?);
        let sketcher = mi_sketch::Sketcher::from_registry_with(&*registry::current(py)?, hasher, sampler)?;
        Ok(Self(sketcher.size(size)?.seed(seed).key_rules(key_rules.parse()?)))
    }

    /// Start a sketch of the table with the target. `labels=True` makes labels of numbers.
    #[pyo3(signature = (*, labels = false))]
    fn target(&self, labels: bool) -> TargetBuilder {
        TargetBuilder { sketcher: self.0.clone(), labels, stage: Stage::New }
    }

    /// Start a sketch of a candidate table.
    ///
    /// `agg` names the aggregator of every feature, or maps features to theirs. `agg_options` follows
    /// it: the options of that one aggregator, or a mapping of features to options. `labels` names
    /// the feature, or the features, whose numbers are labels.
    #[pyo3(signature = (*, agg = None, agg_options = None, labels = None))]
    fn candidate(
        &self,
        agg: Option<Aggregators>,
        agg_options: Option<&Bound<'_, PyDict>>,
        labels: Option<&Bound<'_, PyAny>>,
    ) -> Result<CandidateBuilder> {
        let (agg, labels) =
            (Choices::new(agg, agg_options)?, labels.map(names).transpose()?.unwrap_or_default());
        Ok(CandidateBuilder { sketcher: self.0.clone(), agg, labels, stage: Stage::New })
    }

    fn __getnewargs_ex__<'py>(&self, py: Python<'py>) -> Result<((usize,), Bound<'py, PyDict>)> {
        let (scheme, keywords) = (self.0.scheme(), PyDict::new(py));
        keywords.set_item("seed", scheme.seed)?;
        keywords.set_item("hasher", scheme.hasher)?;
        keywords.set_item("sampler", scheme.sampler)?;
        keywords.set_item("key_rules", scheme.key_rules.to_string())?;
        for (keyword, options) in self.options() {
            keywords.set_item(keyword, options)?;
        }
        Ok(((self.size()?,), keywords))
    }

    fn __repr__(&self) -> Result<String> {
        let (size, mi_sketch::Scheme { seed, hasher, sampler, key_rules: rules, .. }) =
            (self.size()?, self.0.scheme());
        let options: Vec<String> =
            self.options().map(|(keyword, options)| format!(", {keyword}={options:?}")).collect();
        let options = options.concat();
        Ok(format!(
            "Sketcher({size}, seed={seed}, hasher='{hasher}', sampler='{sampler}', key_rules='{rules}'{options})"
        ))
    }
}

impl Sketcher {
    /// The options of the hasher and the sampler, by their keywords, where they are not the defaults.
    fn options(&self) -> impl Iterator<Item = (&'static str, BTreeMap<String, String>)> {
        let scheme = self.0.scheme();
        let map = |options: &Options| -> BTreeMap<_, _> {
            options.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
        };
        [("hasher_options", map(&scheme.hasher_options)), ("sampler_options", map(&scheme.sampler_options))]
            .into_iter()
            .filter(|(_, options)| !options.is_empty())
    }

    fn size(&self) -> Result<usize> {
        Ok(self.0.candidate().finish()?.size())
    }
}

/// One name of a feature, or several.
fn names(given: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    let several = |_| given.try_iter()?.map(|name| name?.extract()).collect::<PyResult<_>>();
    given.extract::<String>().map(|name| vec![name]).or_else(several).map_err(|_| {
        PyTypeError::new_err(format!(
            "expected labels to be a feature's name or a list of names, found {given:?}"
        ))
    })
}

/// Builds a `TargetSketch` from batches of rows.
#[pyclass(module = "misketch")]
pub(crate) struct TargetBuilder {
    sketcher: mi_sketch::Sketcher,
    labels: bool,
    stage: Stage<(mi_sketch::TargetBuilder, Kind)>,
}

#[pymethods]
impl TargetBuilder {
    /// Take in a batch, and return the builder. A tuple of columns is a composite key.
    fn push<'py>(
        mut slf: PyRefMut<'py, Self>,
        key: &Bound<'py, PyAny>,
        target: &Bound<'py, PyAny>,
    ) -> Result<PyRefMut<'py, Self>> {
        let Self { sketcher, labels, stage } = &mut *slf;
        let (parts, held) = (key_parts(key, sketcher.scheme().key_rules)?, Held::named(target, *labels)?);
        let (parts, column): (Vec<&KeyColumn>, _) = (parts.iter().collect(), held.column());
        let (builder, kind) = stage.open(|| Ok((sketcher.target(column.kind()), column.kind())))?;
        detached(key.py(), || Ok(builder.push(&parts, &of_kind(column, *kind)?)?))?;
        Ok(slf)
    }

    /// The finished sketch.
    fn finish(&mut self, py: Python<'_>) -> Result<TargetSketch> {
        let (builder, _) = self.stage.finish()?;
        detached(py, || Ok(TargetSketch(builder.finish()?)))
    }
}

#[derive(FromPyObject)]
enum Aggregators {
    #[pyo3(annotation = "str")]
    All(String),
    #[pyo3(annotation = "dict[str, str]")]
    Each(BTreeMap<String, String>),
}

/// The aggregator and options of each feature that was named, and of the rest.
struct Choices {
    named: BTreeMap<String, (String, Options)>,
    rest: (String, Options),
}

impl Choices {
    fn new(agg: Option<Aggregators>, options: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        let plain = |agg: String| (agg, Options::new());
        let mut choices = Self { named: BTreeMap::new(), rest: plain("auto".to_owned()) };
        match agg {
            None => choices.rest.1 = registry::options(options)?,
            Some(Aggregators::All(all)) => choices.rest = (all, registry::options(options)?),
            Some(Aggregators::Each(each)) => {
                choices.named.extend(each.into_iter().map(|(name, agg)| (name, plain(agg))));
                for (name, given) in options.into_iter().flatten() {
                    let given = given.cast::<PyDict>().map_err(|_| {
                        Error::value(format!(
                            "agg is by feature, so agg_options must map features to dicts; found {name:?}: {given:?}"
                        ))
                    })?;
                    let choice = choices.named.entry(name.extract()?).or_insert_with(|| choices.rest.clone());
                    choice.1 = registry::options(Some(given))?;
                }
            }
        }
        Ok(choices)
    }
}

/// Builds a `CandidateSketch` from batches of rows.
#[pyclass(module = "misketch")]
pub(crate) struct CandidateBuilder {
    sketcher: mi_sketch::Sketcher,
    agg: Choices,
    labels: Vec<String>,
    stage: Stage<(mi_sketch::CandidateBuilder, BTreeMap<String, Kind>)>,
}

#[pymethods]
impl CandidateBuilder {
    /// Take in a batch, and return the builder. `features` maps names to columns, the same names in
    /// every batch. A tuple of columns is a composite key.
    fn push<'py>(
        mut slf: PyRefMut<'py, Self>,
        key: &Bound<'py, PyAny>,
        features: &Bound<'py, PyMapping>,
    ) -> Result<PyRefMut<'py, Self>> {
        let Self { sketcher, agg, labels, stage } = &mut *slf;
        let (registry, parts) = (registry::current(key.py())?, key_parts(key, sketcher.scheme().key_rules)?);
        let mut held = BTreeMap::new();
        for item in features.items()? {
            let (name, values): (String, Bound<'_, PyAny>) = item.extract()?;
            held.insert(name.clone(), Held::named(&values, labels.contains(&name))?);
        }
        let (builder, kinds) = stage.open(|| {
            let mut named = labels.iter().chain(agg.named.keys());
            if let Some(name) = named.find(|&name| !held.contains_key(name)) {
                return Err(Error::value(format!(
                    "the batch has no feature {name:?}; it has {:?}",
                    held.keys()
                )));
            }
            let (mut builder, mut kinds) = (sketcher.candidate(), BTreeMap::new());
            for (name, values) in &held {
                let (aggregator, options) = agg.named.get(name).unwrap_or(&agg.rest);
                let kind = values.column().kind();
                builder = builder.feature(name, kind, registry.aggregator(aggregator, options)?)?;
                kinds.insert(name.clone(), kind);
            }
            Ok((builder, kinds))
        })?;
        if !held.keys().eq(kinds.keys()) {
            let (expected, found) = (kinds.keys(), held.keys());
            return Err(Error::value(format!("expected the features {expected:?}, found {found:?}")));
        }
        let columns = held.values().zip(kinds.values()).map(|(values, &kind)| of_kind(values.column(), kind));
        let (parts, columns): (Vec<_>, Vec<_>) = (parts.iter().collect(), columns.collect::<Result<_>>()?);
        detached(key.py(), || Ok(builder.push(&parts, &columns)?))?;
        Ok(slf)
    }

    /// The finished sketch.
    fn finish(&mut self, py: Python<'_>) -> Result<CandidateSketch> {
        let (builder, _) = self.stage.finish()?;
        detached(py, || Ok(CandidateSketch(builder.finish()?)))
    }
}

/// A builder starts with its first batch, which tells the kinds of the columns.
enum Stage<B> {
    New,
    // The lock only makes the builder `Sync`; it is never taken.
    Open(std::sync::Mutex<B>),
    Finished,
}

impl<B> Stage<B> {
    fn open(&mut self, start: impl FnOnce() -> Result<B>) -> Result<&mut B> {
        if let Self::New = self {
            *self = Self::Open(start()?.into());
        }
        match self {
            Self::Open(builder) => builder.get_mut().map_err(Error::runtime),
            _ => Err(Error::value("the builder has finished; start another")),
        }
    }

    fn finish(&mut self) -> Result<B> {
        self.open(|| Err(Error::value("the builder has had no batch; call push first")))?;
        match std::mem::replace(self, Self::Finished) {
            Self::Open(builder) => builder.into_inner().map_err(Error::runtime),
            _ => unreachable!("the builder was just opened"),
        }
    }
}

/// A batch with no value has no kind of its own, so it takes that of the batches before it.
fn of_kind<'a>(column: Column<'a>, kind: Kind) -> Result<Column<'a>> {
    if column.kind() != kind && (0..column.len()).all(|row| column.is_missing(row)) {
        return Ok(Column::from_values(kind, (0..column.len()).map(|_| None))?);
    }
    Ok(column)
}
