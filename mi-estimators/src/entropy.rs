//! Entropy, and mutual information as a share of it.

use mi_core::{Column, Estimator, Result, Sample};

use crate::codes::Codes;
use crate::contingency::Tally;

/// The entropy of a column's observed frequencies, in nats. Missing values are left out.
///
/// Each distinct number or vector counts as a label, so a column of N different numbers has ln N.
/// This is not differential entropy: it is never negative and does not depend on units.
pub fn entropy(column: &Column<'_>) -> Result<f64> {
    let sample = Sample::new(column, column)?;
    crate::check_rows(sample.len())?;
    Ok(Tally::of(&Codes::new(sample.x()).sizes()).entropy(sample.len()))
}

/// Mutual information divided by the smaller [`entropy`] of the two columns: from 0 to 1. It is 0 for
/// no relation or a constant column, and 1 when a column of a few values is decided by the other.
///
/// When both columns are continuous the divisor is ln N, which a neighbour estimator stays below even
/// for a copy. Compare such figures only between samples of one size.
pub fn normalized_mi(estimator: &(impl Estimator + ?Sized), x: &Column<'_>, y: &Column<'_>) -> Result<f64> {
    let mi = estimator.mutual_info(x, y)?.mi();
    let sample = Sample::new(x, y)?;
    let ceiling = entropy(sample.x())?.min(entropy(sample.y())?);
    Ok(if ceiling > 0.0 { (mi / ceiling).min(1.0) } else { 0.0 })
}
