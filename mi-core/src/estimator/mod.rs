//! The plug point that turns a sample into mutual information.

mod sample;

use std::sync::Arc;

pub use self::sample::{ConditionalSample, Memo, Sample};
use crate::{Column, Described, Error, Info, IntoColumn, Result};

/// Estimates the mutual information between two columns, in nats.
///
/// An estimator should be deterministic and give the same result when its columns are swapped. It
/// is given only the columns that both [`Info::kinds`] and [`Info::pairs`] allow.
pub trait Estimator: Described {
    /// Estimates from a clean sample. Implement this; call [`Estimator::mutual_info`].
    ///
    /// When the data allows no estimate, return a [`NoEstimate`](crate::NoEstimate) that says why.
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate>;

    /// Estimates I(X; Y | Z) from a clean sample. Implement this to offer conditional information;
    /// call [`Estimator::conditional_mutual_info`]. The default is an error that says so.
    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        let _ = sample;
        let message = "it does not offer conditional mutual information; \"auto\" does".to_owned();
        Err(Error::Failed { name: self.info().name.to_owned(), message })
    }

    /// Checks the kinds of the columns, leaves out rows with a missing value, and estimates.
    fn mutual_info(&self, x: &Column<'_>, y: &Column<'_>) -> Result<Estimate> {
        check_kinds(self.info(), x, y, &[])?;
        self.estimate(&Sample::new(x, y)?)
    }

    /// [`Estimator::mutual_info`] of slices, vectors, arrays or anything else that is
    /// [`IntoColumn`].
    ///
    /// A trait object has no generic methods, but a reference to one is an estimator too. On an
    /// `estimator: &dyn Estimator`, write `(&estimator).mutual_info_of(x, y)`.
    fn mutual_info_of<'x, 'y>(&self, x: impl IntoColumn<'x>, y: impl IntoColumn<'y>) -> Result<Estimate>
    where
        Self: Sized,
    {
        self.mutual_info(&x.try_into_column()?, &y.try_into_column()?)
    }

    /// I(X; Y | Z): what `x` and `y` share beyond all that the `given` columns say. Rows with a
    /// missing value in any column are left out. With nothing given, it is
    /// [`Estimator::mutual_info`].
    fn conditional_mutual_info(
        &self,
        x: &Column<'_>,
        y: &Column<'_>,
        given: &[Column<'_>],
    ) -> Result<Estimate> {
        if given.is_empty() {
            return self.mutual_info(x, y);
        }
        check_kinds(self.info(), x, y, given)?;
        self.estimate_conditional(&ConditionalSample::new(x, y, given)?)
    }
}

fn check_kinds(info: &Info, x: &Column<'_>, y: &Column<'_>, given: &[Column<'_>]) -> Result<()> {
    let (x, y) = (x.kind(), y.kind());
    let refused = |y| Err(Error::UnsupportedPair { name: info.name.to_owned(), x, y });
    if !info.accepts_pair(x, y) {
        return refused(y);
    }
    given.iter().map(Column::kind).find(|kind| !info.kinds.contains(kind)).map_or(Ok(()), refused)
}

/// Makes a pointer to an estimator one too. Every method is passed on, so that overrides hold.
macro_rules! through_pointer {
    ($($pointer:ty),*) => {$(
        impl<E: Estimator + ?Sized> Estimator for $pointer
        where
            Self: Described,
        {
            fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
                (**self).estimate(sample)
            }

            fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
                (**self).estimate_conditional(sample)
            }

            fn mutual_info(&self, x: &Column<'_>, y: &Column<'_>) -> Result<Estimate> {
                (**self).mutual_info(x, y)
            }

            fn conditional_mutual_info(
                &self,
                x: &Column<'_>,
                y: &Column<'_>,
                given: &[Column<'_>],
            ) -> Result<Estimate> {
                (**self).conditional_mutual_info(x, y, given)
            }
        }
    )*};
}

through_pointer!(&E, Box<E>, Arc<E>);

/// A finite estimate of mutual information, in nats.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    raw: f64,
    rows: usize,
    estimator: &'static str,
    sparse: bool,
}

/// An estimate of `auto` equals that of the estimator that it chose, even if it is [sparse](Estimate::is_sparse).
impl PartialEq for Estimate {
    fn eq(&self, other: &Self) -> bool {
        (self.raw, self.rows, self.estimator) == (other.raw, other.rows, other.estimator)
    }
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
        Ok(Self { raw: raw + 0.0, rows, estimator, sparse: false })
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

    /// Whether `auto` found fewer than five rows, on average, for each combination of labels that
    /// occurs. Chance alone then gives much information, so do not trust the figure: pool rare
    /// labels, condition on fewer columns, or test for independence.
    pub fn is_sparse(&self) -> bool {
        self.sparse
    }

    /// What a front end says of an estimate that [is sparse](Self::is_sparse).
    #[doc(hidden)]
    pub const SPARSE: &str = "there are fewer than 5 rows for each combination of labels, so much of the \
        estimate may be chance; pool rare labels, give fewer columns, or go by a p-value";

    /// Sets [`Estimate::is_sparse`].
    #[doc(hidden)]
    #[must_use]
    pub fn with_sparse(self, sparse: bool) -> Self {
        Self { sparse, ..self }
    }
}
