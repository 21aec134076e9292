//! The plug point that turns a sample into mutual information.

use crate::{Column, Described, Error, Labels, NoEstimate, Result};

/// Estimates the mutual information between two columns, in nats.
///
/// An estimator should be deterministic and give the same result when its columns are swapped.
pub trait Estimator: Described {
    /// Estimates from a clean sample. Implement this; call [`Estimator::mutual_info`].
    ///
    /// When the data allows no estimate, return a [`NoEstimate`] that says why.
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate>;

    /// Checks the kinds of the columns, leaves out rows with a missing value, and estimates.
    fn mutual_info(&self, x: &Column<'_>, y: &Column<'_>) -> Result<Estimate> {
        let info = self.info();
        if !info.accepts_pair(x.kind(), y.kind()) {
            return Err(Error::UnsupportedPair { name: info.name.to_owned(), x: x.kind(), y: y.kind() });
        }
        self.estimate(&Sample::new(x, y)?)
    }
}

/// Two columns of the same length, at least one, with no missing and no infinite value.
#[derive(Clone, Debug)]
pub struct Sample<'a> {
    x: Column<'a>,
    y: Column<'a>,
    checked: bool,
}

impl<'a> Sample<'a> {
    /// Pairs two columns, leaving out the rows in which either is missing. Nothing is copied when
    /// there are none.
    pub fn new(x: &'a Column<'_>, y: &'a Column<'_>) -> Result<Self> {
        if x.len() != y.len() {
            return Err(Error::LengthMismatch { expected: x.len(), found: y.len() });
        }
        let mut sample = Self { x: x.view(), y: y.view(), checked: true };
        if !(is_clean(x) && is_clean(y)) {
            let rows: Vec<usize> =
                (0..x.len()).filter(|&row| !x.is_missing(row) && !y.is_missing(row)).collect();
            sample = Self { x: x.take(rows.iter().copied()), y: y.take(rows), checked: true };
            if !(is_clean(&sample.x) && is_clean(&sample.y)) {
                let in_bounds = |column| !matches!(column, &Column::Labels(_)) || is_clean(column);
                assert!(
                    in_bounds(&sample.x) && in_bounds(&sample.y),
                    "a label's code is not below the count"
                );
                return Err(NoEstimate::Infinite.into());
            }
        }
        sample.require_rows(1)?;
        Ok(sample)
    }

    /// Pairs columns that were checked as a sample before they crossed the plugin ABI.
    #[doc(hidden)]
    #[inline]
    pub fn assume_clean(x: Column<'a>, y: Column<'a>) -> Self {
        assert!(x.len() == y.len(), "the columns of a sample differ in length");
        Self { x, y, checked: false }
    }

    /// Whether [`Sample::new`] saw every value. Unsafe code may trust no other sample.
    #[doc(hidden)]
    #[inline]
    pub fn is_checked(&self) -> bool {
        self.checked
    }

    /// The first column; after a join, the feature.
    pub fn x(&self) -> &Column<'a> {
        &self.x
    }

    /// The second column; after a join, the target.
    pub fn y(&self) -> &Column<'a> {
        &self.y
    }

    /// The number of rows.
    #[expect(clippy::len_without_is_empty, reason = "a sample is never empty")]
    pub fn len(&self) -> usize {
        self.x.len()
    }

    /// Gives [`NoEstimate::TooFewRows`] unless there are at least `needed` rows.
    pub fn require_rows(&self, needed: usize) -> Result<()> {
        match self.len() {
            found if found < needed => Err(NoEstimate::TooFewRows { found, needed }.into()),
            _ => Ok(()),
        }
    }
}

/// Whether every value is present, and finite or a code below the count. The folds do not stop
/// early, so they vectorise.
fn is_clean(column: &Column<'_>) -> bool {
    // Adding one to an exponent of all ones, which marks NaN and infinity, carries into the top bit.
    let carry = |seen: u64, number: &f64| seen | ((number.to_bits() & (0x7ff << 52)) + (1 << 52));
    match column {
        Column::Labels(labels) => {
            let count = u32::try_from(labels.code_count()).unwrap_or(Labels::MISSING);
            !labels.codes().iter().fold(false, |any, &code| any | (code >= count))
        }
        Column::Numbers(numbers) => numbers.iter().fold(0, carry) >> 63 == 0,
        Column::Vectors(vectors) => {
            (vectors.ncols() > 0 || vectors.nrows() == 0) && vectors.fold(0, carry) >> 63 == 0
        }
    }
}

/// A finite estimate of mutual information, in nats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    raw: f64,
    rows: usize,
    estimator: &'static str,
}

impl Estimate {
    /// Records what `estimator` found from `rows` rows. NaN and infinity are errors, never answers.
    pub fn new(estimator: &(impl Described + ?Sized), raw: f64, rows: usize) -> Result<Self> {
        let estimator = estimator.info().name;
        if !raw.is_finite() {
            let message = format!("it returned {raw}, and an estimate must be a finite number");
            return Err(Error::Failed { name: estimator.to_owned(), message });
        }
        // Adding zero turns a negative zero into the plain one.
        Ok(Self { raw: raw + 0.0, rows, estimator })
    }

    /// The estimate, clipped at 0.
    pub fn mi(&self) -> f64 {
        self.raw.max(0.0)
    }

    /// The estimate before clipping. Sampling noise can make it negative.
    pub fn mi_raw(&self) -> f64 {
        self.raw
    }

    /// The number of rows that the estimator used.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The name of the estimator; for `auto`, of the one that it chose.
    pub fn estimator(&self) -> &'static str {
        self.estimator
    }
}
