//! Columns that were checked and cleaned for an estimator.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use crate::{Column, Error, NoEstimate, Result};

/// Two columns of the same length, at least one, with no missing and no infinite value.
#[derive(Clone, Debug)]
pub struct Sample<'a> {
    x: Column<'a>,
    y: Column<'a>,
    checked: bool,
    memos: Option<[&'a Memo; 2]>,
}

/// What an estimator has worked out from one column, kept for the next sample that has all of it.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Memo(AssertUnwindSafe<OnceLock<Box<dyn Any + Send + Sync>>>);

impl Memo {
    /// Its content, which starts as the default. `None` if it already holds another type.
    pub fn get<T: Any + Default + Send + Sync>(&self) -> Option<&T> {
        self.0.get_or_init(|| Box::<T>::default()).downcast_ref()
    }
}

impl<'a> Sample<'a> {
    /// Pairs two columns, leaving out the rows in which either is missing. Nothing is copied when
    /// there are none.
    pub fn new(x: &'a Column<'_>, y: &'a Column<'_>) -> Result<Self> {
        let sample = match rows_to_keep([x, y].into_iter())? {
            None => Self { x: x.view(), y: y.view(), checked: true, memos: None },
            Some(rows) => {
                Self { x: take_clean(x, &rows)?, y: take_clean(y, &rows)?, checked: true, memos: None }
            }
        };
        sample.require_rows(1)?;
        Ok(sample)
    }

    /// As [`Sample::new`], with each column's memo. They are dropped if any row is.
    #[doc(hidden)]
    pub fn with_memos(x: &'a Column<'_>, y: &'a Column<'_>, memos: [&'a Memo; 2]) -> Result<Self> {
        let sample = Self::new(x, y)?;
        Ok(Self { memos: (sample.len() == x.len()).then_some(memos), ..sample })
    }

    /// The memos of the two columns, if they have any.
    #[doc(hidden)]
    pub fn memos(&self) -> [Option<&'a Memo>; 2] {
        self.memos.map_or([None; 2], |memos| memos.map(Some))
    }

    /// Pairs columns that were checked as a sample before they crossed the plugin ABI.
    #[doc(hidden)]
    #[inline]
    pub fn assume_clean(x: Column<'a>, y: Column<'a>) -> Self {
        assert!(x.len() == y.len(), "the columns of a sample differ in length");
        Self { x, y, checked: false, memos: None }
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

/// Two columns and one or more to condition on, all as clean as those of a [`Sample`].
#[derive(Clone, Debug)]
pub struct ConditionalSample<'a> {
    pair: Sample<'a>,
    given: Vec<Column<'a>>,
}

impl<'a> ConditionalSample<'a> {
    /// Leaves out the rows in which any column is missing. Nothing is copied when there are none.
    /// An empty `given` is an error.
    pub fn new(x: &'a Column<'_>, y: &'a Column<'_>, given: &'a [Column<'_>]) -> Result<Self> {
        if given.is_empty() {
            let (name, expected) = ("given".to_owned(), "one column or more".to_owned());
            return Err(Error::InvalidOption { name, expected, found: String::new() });
        }
        let rows = rows_to_keep([x, y].into_iter().chain(given))?;
        let clean = |column: &'a Column<'_>| match &rows {
            None => Ok(column.view()),
            Some(rows) => take_clean(column, rows),
        };
        let pair = Sample { x: clean(x)?, y: clean(y)?, checked: true, memos: None };
        pair.require_rows(1)?;
        Ok(Self { pair, given: given.iter().map(clean).collect::<Result<_>>()? })
    }

    /// The two columns whose information is asked for.
    pub fn pair(&self) -> &Sample<'a> {
        &self.pair
    }

    /// The columns to condition on, which have the rows of the pair.
    pub fn given(&self) -> &[Column<'a>] {
        &self.given
    }
}

/// The rows that are missing in no column, or `None` if the columns are clean as they are.
fn rows_to_keep<'c>(columns: impl Iterator<Item = &'c Column<'c>> + Clone) -> Result<Option<Vec<usize>>> {
    let mut lengths = columns.clone().map(Column::len);
    let expected = lengths.next().unwrap_or(0);
    if let Some(found) = lengths.find(|&length| length != expected) {
        return Err(Error::LengthMismatch { expected, found });
    }
    if columns.clone().all(is_clean) {
        return Ok(None);
    }
    Ok(Some((0..expected).filter(|&row| !columns.clone().any(|column| column.is_missing(row))).collect()))
}

/// Copies rows that are not missing, and refuses an infinite value among them.
fn take_clean(column: &Column<'_>, rows: &[usize]) -> Result<Column<'static>> {
    let taken = column.take(rows.iter().copied());
    if is_clean(&taken) {
        return Ok(taken);
    }
    assert!(!matches!(taken, Column::Labels(_)), "a label's code is not below the count");
    Err(NoEstimate::Infinite.into())
}

/// Whether every value is present, and finite or a code below the count. The folds do not stop
/// early, so they vectorise.
fn is_clean(column: &Column<'_>) -> bool {
    // Adding one to an exponent of all ones, which marks NaN and infinity, carries into the top bit.
    let carry = |seen: u64, number: &f64| seen | ((number.to_bits() & (0x7ff << 52)) + (1 << 52));
    match column {
        Column::Labels(labels) => labels.is_complete(),
        Column::Numbers(numbers) => numbers.iter().fold(0, carry) >> 63 == 0,
        Column::Vectors(vectors) => {
            (vectors.ncols() > 0 || vectors.nrows() == 0) && vectors.fold(0, carry) >> 63 == 0
        }
    }
}
