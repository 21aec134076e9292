//! Columns of labels, numbers and vectors, each with missing values.

mod builder;
mod convert;
mod labels;

use std::borrow::Cow;
use std::hash::Hash;

pub use builder::ColumnBuilder;
pub use convert::{Element, IntoColumn, Numeric};
pub use labels::{Labels, LabelsBuilder};
use ndarray::{Array2, ArrayBase, ArrayView2, Axis, CowRepr, Ix2};
use num_traits::ToPrimitive;

use crate::{Error, Kind, Result};

/// One cell that is not missing. It has a variant for each [`Kind`], and is closed as that is.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    /// A category.
    Label(Cow<'a, str>),
    /// A real number.
    Number(f64),
    /// A vector.
    Vector(Cow<'a, [f64]>),
}

/// A column that owns or borrows its values. It has a variant for each [`Kind`], and is closed as
/// that is.
///
/// A missing number is NaN, and so is any part of a missing vector.
#[derive(Clone, Debug)]
pub enum Column<'a> {
    /// Categories.
    Labels(Labels<'a>),
    /// Numbers.
    Numbers(Cow<'a, [f64]>),
    /// Vectors, one to a row of the matrix.
    // This is `CowArray<'a, f64, Ix2>`. The alias would make `Column` invariant in `'a`.
    Vectors(ArrayBase<CowRepr<'a, f64>, Ix2, f64>),
}

impl Column<'static> {
    /// Copies numbers of any primitive type. To borrow a slice of `f64`, use `Column::from`.
    pub fn numbers<T: ToPrimitive>(values: impl IntoIterator<Item = T>) -> Self {
        Self::optional_numbers(values.into_iter().map(Some))
    }

    /// Copies numbers of any primitive type, with `None` for a missing one.
    pub fn optional_numbers<T: ToPrimitive>(values: impl IntoIterator<Item = Option<T>>) -> Self {
        let float = |value: Option<T>| value.and_then(|value| value.to_f64()).unwrap_or(f64::NAN);
        Self::Numbers(values.into_iter().map(float).collect())
    }

    /// Encodes text as labels.
    pub fn labels<S: AsRef<str>>(values: impl IntoIterator<Item = S>) -> Self {
        Self::optional_labels(values.into_iter().map(Some))
    }

    /// Encodes text as labels, with `None` for a missing one.
    pub fn optional_labels<S: AsRef<str>>(values: impl IntoIterator<Item = Option<S>>) -> Self {
        let mut builder = LabelsBuilder::new();
        for value in values {
            builder.push(value.as_ref().map(S::as_ref));
        }
        builder.finish().into()
    }

    /// Makes labels of integers, `bool` or any other values that can be told apart.
    ///
    /// The labels' names are opaque and may differ between builds. For labels that are shown or
    /// stored, give text to [`Column::labels`].
    pub fn categories<T: Hash + Eq>(values: impl IntoIterator<Item = T>) -> Self {
        Labels::by_equality(values.into_iter()).into()
    }

    /// Copies a matrix of any primitive type. To borrow one of `f64`, use `Column::from`.
    pub fn vectors<T: ToPrimitive>(values: ArrayView2<'_, T>) -> Self {
        Self::Vectors(values.map(|value| value.to_f64().unwrap_or(f64::NAN)).into())
    }

    /// Collects cells of one kind, with `None` for a missing one.
    pub fn from_values<'v>(kind: Kind, cells: impl IntoIterator<Item = Option<Value<'v>>>) -> Result<Self> {
        let mut cells = cells.into_iter();
        let mut column = ColumnBuilder::new(kind, cells.size_hint().0);
        cells.try_for_each(|cell| column.push(cell))?;
        column.finish()
    }
}

impl Value<'_> {
    /// The kind of column that holds such a value.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Label(_) => Kind::Labels,
            Self::Number(_) => Kind::Numbers,
            Self::Vector(_) => Kind::Vectors,
        }
    }
}

impl<'a> Column<'a> {
    /// What the column holds.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Labels(_) => Kind::Labels,
            Self::Numbers(_) => Kind::Numbers,
            Self::Vectors(_) => Kind::Vectors,
        }
    }

    /// The number of rows, missing ones included.
    pub fn len(&self) -> usize {
        match self {
            Self::Labels(labels) => labels.codes().len(),
            Self::Numbers(numbers) => numbers.len(),
            Self::Vectors(vectors) => vectors.nrows(),
        }
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether a row has no value. A row past the end has none.
    #[inline]
    pub fn is_missing(&self, row: usize) -> bool {
        match self {
            Self::Labels(labels) => labels.codes().get(row).is_none_or(|&code| code == Labels::MISSING),
            Self::Numbers(numbers) => numbers.get(row).is_none_or(|number| number.is_nan()),
            Self::Vectors(vectors) => {
                row >= vectors.nrows() || vectors.ncols() == 0 || vectors.row(row).iter().any(|x| x.is_nan())
            }
        }
    }

    /// The value of a row, or `None` if it is missing.
    #[inline]
    pub fn get(&self, row: usize) -> Option<Value<'_>> {
        if self.is_missing(row) {
            return None;
        }
        Some(match self {
            Self::Labels(labels) => Value::Label(labels.get(row)?.into()),
            Self::Numbers(numbers) => Value::Number(numbers[row]),
            Self::Vectors(vectors) => {
                let vector = vectors.row(row);
                Value::Vector(vector.to_slice().map_or_else(|| vector.to_vec().into(), Cow::Borrowed))
            }
        })
    }

    /// Every cell in order, with `None` for a missing one.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Value<'_>>> {
        (0..self.len()).map(|row| self.get(row))
    }

    /// The given rows, in the given order. A row past the end gives a missing value.
    pub fn take(&self, rows: impl IntoIterator<Item = usize>) -> Column<'static> {
        let rows = rows.into_iter();
        match self {
            Self::Labels(labels) => labels.take(rows).into(),
            Self::Numbers(numbers) => {
                Column::Numbers(rows.map(|row| numbers.get(row).copied().unwrap_or(f64::NAN)).collect())
            }
            Self::Vectors(vectors) => {
                let rows: Vec<usize> = rows.collect();
                let mut taken = Array2::from_elem((rows.len(), vectors.ncols()), f64::NAN);
                for (mut out, row) in taken.axis_iter_mut(Axis(0)).zip(rows) {
                    if row < vectors.nrows() {
                        out.assign(&vectors.row(row));
                    }
                }
                Column::Vectors(taken.into())
            }
        }
    }

    /// The same column, borrowed.
    pub fn view(&self) -> Column<'_> {
        match self {
            Self::Labels(labels) => Column::Labels(labels.view()),
            Self::Numbers(numbers) => Column::Numbers(Cow::Borrowed(numbers)),
            Self::Vectors(vectors) => Column::Vectors(vectors.view().into()),
        }
    }

    /// The same column, owning its values.
    pub fn into_owned(self) -> Column<'static> {
        match self {
            Self::Labels(labels) => labels.into_owned().into(),
            Self::Numbers(numbers) => numbers.into_owned().into(),
            Self::Vectors(vectors) => Column::Vectors(vectors.into_owned().into()),
        }
    }

    /// The labels, or an error if the column is of another kind.
    pub fn try_labels(&self) -> Result<&Labels<'a>> {
        match self {
            Self::Labels(labels) => Ok(labels),
            _ => Err(Error::KindMismatch { expected: Kind::Labels, found: self.kind() }),
        }
    }

    /// The numbers, or an error if the column is of another kind.
    pub fn try_numbers(&self) -> Result<&[f64]> {
        match self {
            Self::Numbers(numbers) => Ok(numbers),
            _ => Err(Error::KindMismatch { expected: Kind::Numbers, found: self.kind() }),
        }
    }
}

/// Columns are equal when their kinds and cells are. Missing equals missing.
impl PartialEq for Column<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.iter().eq(other.iter())
    }
}

impl<'a> From<&'a [f64]> for Column<'a> {
    fn from(numbers: &'a [f64]) -> Self {
        Self::Numbers(numbers.into())
    }
}

impl From<Vec<f64>> for Column<'_> {
    fn from(numbers: Vec<f64>) -> Self {
        Self::Numbers(numbers.into())
    }
}

impl<'a> From<ArrayView2<'a, f64>> for Column<'a> {
    fn from(vectors: ArrayView2<'a, f64>) -> Self {
        Self::Vectors(vectors.into())
    }
}

impl<'a> From<Labels<'a>> for Column<'a> {
    fn from(labels: Labels<'a>) -> Self {
        Self::Labels(labels)
    }
}
