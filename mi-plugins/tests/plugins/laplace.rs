use std::collections::BTreeSet;

use mi_core::ndarray::Array2;
use mi_core::{Column, Error};

use crate::{build, draws, registry_with, rust_plugin};

fn laplace(alpha: &str, x: &Column<'_>, y: &Column<'_>) -> mi_core::Result<f64> {
    let registry = registry_with(&rust_plugin("mi_laplace"));
    Ok(build(&registry, "laplace", &[("alpha", alpha)])?.mutual_info(x, y)?.mi_raw())
}

/// Builds the whole smoothed table.
fn naive(alpha: f64, x: &[u64], y: &[u64]) -> f64 {
    let [xs, ys] = [x, y].map(|values| values.iter().collect::<BTreeSet<_>>());
    let cell = |a, b| alpha + x.iter().zip(y).filter(|&pair| pair == (a, b)).count() as f64;
    let table: Vec<Vec<f64>> = xs.iter().map(|&a| ys.iter().map(|&b| cell(a, b)).collect()).collect();
    let total: f64 = table.iter().flatten().sum();
    let mut mi = 0.0;
    for row in &table {
        for (at, &count) in row.iter().enumerate().filter(|(_, count)| **count > 0.0) {
            let margins = row.iter().sum::<f64>() * table.iter().map(|row| row[at]).sum::<f64>();
            mi += count / total * (count * total / margins).ln();
        }
    }
    mi
}

#[test]
fn laplace_matches_the_full_table_for_every_kind() {
    for (seed, alpha) in [0.0, 0.5, 1.0, 30.0].into_iter().enumerate() {
        let x = draws(seed as u64, 60, 12);
        let y: Vec<u64> = x.iter().zip(draws(99, 60, 3)).map(|(x, noise)| x / 2 + noise).collect();
        let vectors = Array2::from_shape_fn((60, 2), |(row, at)| [x[row] / 4, x[row] % 4][at]);
        for feature in [
            Column::labels(x.iter().map(u64::to_string)),
            Column::numbers(x.clone()),
            Column::vectors(vectors.view()),
        ] {
            let found = laplace(&alpha.to_string(), &feature, &Column::numbers(y.clone())).unwrap();
            assert!((found - naive(alpha, &x, &y)).abs() < 1e-12, "alpha {alpha}, {}", feature.kind());
        }
    }
}

#[test]
fn a_huge_alpha_smooths_everything_away() {
    let x = Column::numbers(draws(1, 100, 10));
    assert!(laplace("1e308", &x, &x).unwrap().abs() < 1e-12);
}

#[test]
fn alpha_must_be_finite_and_not_negative() {
    let x = Column::numbers([1, 2]);
    for alpha in ["-1", "NaN", "inf", "some"] {
        assert!(matches!(laplace(alpha, &x, &x), Err(Error::InvalidOption { .. })), "{alpha}");
    }
}
