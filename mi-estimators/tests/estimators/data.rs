//! Seeded samples, and estimators by name.

use std::sync::Arc;

use mi_core::{Column, Error, Estimate, Estimator, NoEstimate, Options, Registry, Result};
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type Random = Xoshiro256PlusPlus;

pub(crate) fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub(crate) fn normals(rng: &mut Random, len: usize) -> Vec<f64> {
    (0..len).map(|_| rng.sample(StandardNormal)).collect()
}

/// Standard normals with correlation 0.8, which share 0.5108 nats.
pub(crate) fn correlated(rng: &mut Random, len: usize) -> (Vec<f64>, Vec<f64>) {
    let x = normals(rng, len);
    let y = x.iter().zip(normals(rng, len)).map(|(x, noise)| 0.8 * x + 0.6 * noise).collect();
    (x, y)
}

pub(crate) const SHAPES: usize = 10;

/// Smooth, tied, constant, sorted, zero-inflated, clustered and skewed axes.
pub(crate) fn axis(rng: &mut Random, shape: usize, len: usize) -> Vec<f64> {
    let value = |(row, z): (usize, f64)| match shape {
        0 => z,
        1 => z.round(),
        2 => (10.0 * z).round() / 10.0,
        3 => 7.0,
        4 => row as f64,
        5 => -((row / 3) as f64),
        6 => z.max(0.0),
        7 => (row % 3) as f64 + 1e-4 * z,
        8 => z + if row == 1 { 1e4 } else { 0.0 },
        _ => (2.0 * z).exp(),
    };
    normals(rng, len).into_iter().enumerate().map(value).collect()
}

/// One axis as numbers, or several as vectors.
pub(crate) fn column(axes: &[Vec<f64>]) -> Column<'static> {
    match axes {
        [numbers] => numbers.clone().into(),
        _ => Column::Vectors(
            Array2::from_shape_fn((axes[0].len(), axes.len()), |(row, at)| axes[at][row]).into(),
        ),
    }
}

pub(crate) fn labels(codes: &[u32]) -> Column<'static> {
    Column::labels(codes.iter().map(|code| format!("c{code}")))
}

pub(crate) fn codes(rng: &mut Random, levels: u32, len: usize) -> Vec<u32> {
    (0..len).map(|_| rng.random_range(0..levels)).collect()
}

/// An estimator from text such as "ksg k=5 scale=rank".
pub(crate) fn estimator(text: &str) -> Result<Arc<dyn Estimator>> {
    let options: Options = text.split(' ').filter_map(|word| word.split_once('=')).collect();
    Registry::linked()?.estimator(text.split(' ').next().unwrap(), &options)
}

pub(crate) fn raw(text: &str, x: &Column<'_>, y: &Column<'_>) -> f64 {
    estimator(text).unwrap().mutual_info(x, y).unwrap().mi_raw()
}

pub(crate) fn conditional(text: &str, x: &Column<'_>, y: &Column<'_>, given: &[Column<'_>]) -> Estimate {
    estimator(text).unwrap().conditional_mutual_info(x, y, given).unwrap()
}

pub(crate) fn reason<T: std::fmt::Debug>(result: Result<T>) -> NoEstimate {
    match result {
        Err(Error::NoEstimate(reason)) => reason,
        other => panic!("expected no estimate, found {other:?}"),
    }
}
