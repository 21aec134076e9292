//! Splitting a generated table in two, joining its sketches, and estimating.

use std::collections::HashSet;

use mi_core::{Column, Error, KeyColumn, KeyRules, Kind, Options, Registry, mix};
use mi_sketch::{Avg, Sketcher};
use rayon::prelude::*;

use crate::Result;
use crate::data::{DataSet, ROWS, Table};
use crate::stats::{mean, standard_error};

pub(crate) const SIZE: usize = 256;

/// How many tables to generate, and from what.
#[derive(Clone, Copy)]
pub(crate) struct Trials {
    pub(crate) count: u64,
    pub(crate) seed: u64,
}

/// How rows get their join keys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    /// Each row has its own key.
    KeyInd,
    /// The key is the feature's value.
    KeyDep,
}

pub(crate) const LAYOUTS: [Layout; 2] = [Layout::KeyInd, Layout::KeyDep];

/// Whose hasher and estimator options are used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Settings {
    Paper,
    Defaults,
}

/// What the feature and the target are taken for, which decides the estimator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reading {
    Labels,
    /// The feature as labels and the target as numbers.
    Mixed,
    Numbers,
}

impl Reading {
    /// Those that need no binning.
    pub(crate) fn of(data: DataSet) -> &'static [Self] {
        match data {
            DataSet::Trinomial(_) => &[Self::Labels, Self::Mixed, Self::Numbers],
            DataSet::CdUnif(_) => &[Self::Mixed, Self::Numbers],
        }
    }

    pub(crate) fn estimator(self) -> &'static str {
        match self {
            Self::Labels => "mle",
            Self::Mixed => "dc-ksg",
            Self::Numbers => "mixed-ksg",
        }
    }
}

/// One estimate.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    trial: u64,
    /// `None` for the full join.
    pub(crate) sampler: Option<&'static str>,
    pub(crate) layout: Layout,
    pub(crate) reading: Reading,
    pub(crate) truth: f64,
    /// Clipped at 0, or `None` if the estimator gave a reason instead.
    pub(crate) mi: Option<f64>,
    pub(crate) rows: usize,
}

impl Outcome {
    /// A refusal counts as an estimate of 0, so that refusing hard cases gains nothing.
    pub(crate) fn estimate(&self) -> f64 {
        self.mi.unwrap_or(0.0)
    }

    pub(crate) fn error(&self) -> f64 {
        self.estimate() - self.truth
    }
}

/// Estimates, in order of trial.
pub(crate) struct Outcomes(pub(crate) Vec<Outcome>);

impl Outcomes {
    pub(crate) fn only(&self, keep: impl Fn(&Outcome) -> bool) -> Self {
        Self(self.0.iter().copied().filter(keep).collect())
    }

    pub(crate) fn each(&self, value: impl Fn(&Outcome) -> f64) -> Vec<f64> {
        self.0.iter().map(value).collect()
    }

    /// The mean squared error and its standard error. Only whole trials are independent.
    pub(crate) fn mse(&self) -> (f64, f64) {
        let of_trial =
            |trial: &[Outcome]| trial.iter().map(|o| o.error().powi(2)).sum::<f64>() / trial.len() as f64;
        let means: Vec<f64> = self.0.chunk_by(|a, b| a.trial == b.trial).map(of_trial).collect();
        (mean(&means), standard_error(&means))
    }
}

impl Trials {
    /// Every reading of every trial, under each layout and sampler, or on the full join if there is
    /// no sampler. The result does not depend on the number of threads.
    pub(crate) fn run(
        self,
        data: DataSet,
        settings: Settings,
        samplers: &[&'static str],
    ) -> Result<Outcomes> {
        let registry = Registry::linked()?;
        let trial = |trial| {
            let table = data.generate(mix(self.seed, 2 * trial))?;
            let hasher = if settings == Settings::Paper { "murmur3" } else { "xxh3" };
            let sketcher = |name| -> Result<Sketcher> {
                Ok(Sketcher::from_registry(&registry, hasher, name)?
                    .size(SIZE)?
                    .seed(mix(self.seed, 2 * trial + 1)))
            };
            let mut joins = Vec::new();
            for (&name, layout) in samplers.iter().flat_map(|name| LAYOUTS.map(|layout| (name, layout))) {
                joins.push((Some(name), layout, join(&table, layout, &sketcher(name)?)?));
            }
            if samplers.is_empty() {
                joins.push((None, Layout::KeyDep, full_join(&table)?));
            }
            let mut outcomes = Vec::new();
            for (sampler, layout, rows) in joins {
                for &reading in Reading::of(data) {
                    let mi = estimate(&table, &rows, reading, settings, &registry)?;
                    outcomes.push(Outcome {
                        trial,
                        sampler,
                        layout,
                        reading,
                        truth: table.truth,
                        mi,
                        rows: rows.len(),
                    });
                }
            }
            Ok(outcomes)
        };
        Ok(Outcomes((0..self.count).into_par_iter().map(trial).collect::<Result<Vec<_>>>()?.concat()))
    }
}

/// The rows that the join of two sketches recovers, each checked to have met its own feature value.
/// No sampler looks at the target, so the row's number stands in for it.
pub(crate) fn join(table: &Table, layout: Layout, sketcher: &Sketcher) -> Result<Vec<usize>> {
    let keys = match layout {
        Layout::KeyInd => KeyColumn::from_integers(KeyRules::Loose, 0..ROWS as u32),
        Layout::KeyDep => KeyColumn::from_integers(KeyRules::Loose, table.x.iter().copied()),
    };
    let x = Column::numbers(table.x.iter().copied());
    let (mut left, mut right) =
        (sketcher.target(Kind::Numbers), sketcher.candidate().feature("x", Kind::Numbers, Avg)?);
    left.push(&[&keys], &Column::numbers(0..ROWS))?;
    right.push(&[&keys], &[x.view()])?;
    let joined = left.finish()?.join(&right.finish_without_states()?, "x")?;
    let rows: Vec<usize> = joined.target().try_numbers()?.iter().map(|&row| row as usize).collect();
    if joined.feature() != &x.take(rows.iter().copied()) && !any_collide(&keys, sketcher)? {
        return Err(format!("{sketcher:?} joined a row to another's feature under {layout:?}").into());
    }
    Ok(rows)
}

/// Whether two keys share a hash. With 32 bits that happens now and then, and is no fault of the join.
fn any_collide(keys: &KeyColumn, sketcher: &Sketcher) -> Result<bool> {
    let distinct: HashSet<_> = (0..keys.len()).map(|row| keys.get(row)).collect();
    Ok(HashSet::<u64>::from_iter(sketcher.hash_keys(&[keys])?).len() < distinct.len())
}

/// Every row, once both layouts are seen to give the table back.
fn full_join(table: &Table) -> Result<Vec<usize>> {
    let rows: Vec<usize> = (0..ROWS).collect();
    for layout in LAYOUTS {
        if join(table, layout, &Sketcher::default().unbounded())? != rows {
            return Err(format!("the full join under {layout:?} lost rows").into());
        }
    }
    Ok(rows)
}

fn estimate(
    table: &Table,
    rows: &[usize],
    reading: Reading,
    settings: Settings,
    registry: &Registry,
) -> Result<Option<f64>> {
    let x = rows.iter().map(|&row| table.x[row]);
    let y =
        if (settings, reading) == (Settings::Paper, Reading::Mixed) { &table.perturbed_y } else { &table.y };
    let y = rows.iter().map(|&row| y[row]);
    let (x, y) = match reading {
        Reading::Labels => {
            (Column::labels(x.map(|x| x.to_string())), Column::labels(y.map(|y| y.to_string())))
        }
        Reading::Mixed => (Column::labels(x.map(|x| x.to_string())), Column::numbers(y)),
        Reading::Numbers => (Column::numbers(x), Column::numbers(y)),
    };
    let published = Options::new().with("ties", "published").with("scale", "none");
    let (name, options) = match (settings, reading) {
        (Settings::Defaults, _) => ("auto", Options::new()),
        (Settings::Paper, Reading::Labels) => (reading.estimator(), Options::new()),
        (Settings::Paper, Reading::Mixed) => (reading.estimator(), published.with("singletons", "ross")),
        (Settings::Paper, Reading::Numbers) => (reading.estimator(), published),
    };
    match registry.estimator(name, &options)?.mutual_info(&x, &y) {
        Ok(estimate) if estimate.estimator() == reading.estimator() => Ok(Some(estimate.mi())),
        Ok(other) => {
            Err(format!("expected {} to answer, found {}", reading.estimator(), other.estimator()).into())
        }
        Err(Error::NoEstimate(_)) => Ok(None),
        Err(other) => Err(other.into()),
    }
}
