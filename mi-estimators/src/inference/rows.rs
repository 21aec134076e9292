//! The rows behind an estimate, to be estimated from again in parts or in another order.

use mi_core::{Column, Error, Estimate, Estimator, Result};

/// Two columns and those that are given, without missing values.
pub(super) struct Rows {
    pub(super) x: Column<'static>,
    pub(super) y: Column<'static>,
    pub(super) given: Vec<Column<'static>>,
}

impl Rows {
    /// Those of the columns' rows that are listed.
    pub(super) fn new(x: &Column<'_>, y: &Column<'_>, given: &[Column<'_>], rows: &[usize]) -> Self {
        let take = |column: &Column<'_>| column.take(rows.iter().copied());
        Self { x: take(x), y: take(y), given: given.iter().map(take).collect() }
    }

    pub(super) fn estimate(&self, estimator: &(impl Estimator + ?Sized)) -> Result<Estimate> {
        estimator.conditional_mutual_info(&self.x, &self.y, &self.given)
    }
}

/// The rows that have a value in every one of the columns.
pub(super) fn complete<'c>(columns: impl IntoIterator<Item = &'c Column<'c>>) -> Result<Vec<usize>> {
    let columns: Vec<_> = columns.into_iter().collect();
    let expected = columns.first().map_or(0, |column| column.len());
    if let Some(odd) = columns.iter().find(|column| column.len() != expected) {
        return Err(Error::LengthMismatch { expected, found: odd.len() });
    }
    Ok((0..expected).filter(|&row| !columns.iter().any(|column| column.is_missing(row))).collect())
}

/// The figure of an estimate, or `None` if these rows allow none.
pub(super) fn figure(estimate: Result<Estimate>) -> Result<Option<f64>> {
    match estimate {
        Ok(estimate) => Ok(Some(estimate.mi_raw())),
        Err(Error::NoEstimate(_)) => Ok(None),
        Err(fault) => Err(fault),
    }
}
