//! Tables that are made of plain columns.

use std::sync::Arc;

use arrow_array::types::Float64Type;
use arrow_array::{
    ArrayRef, BooleanArray, FixedSizeListArray, Float32Array, Float64Array, Int32Array, Int64Array,
    LargeStringArray, RecordBatch, UInt32Array, UInt64Array,
};
use foldhash::HashSet;
use mi_core::Column;

use super::{Origin, Source};
use crate::error::counted;
use crate::message::quoted;
use crate::{Result, TableError, cell};

/// The values of one column of [`Source::columns`]. Make it with `into()` from:
///
/// - a `Vec` of `i32`, `i64`, `u32`, `u64`, `f32`, `f64`, `bool`, `&str` or `String`, or of `Option`s of
///   one of them. `None` and NaN are missing, and integers stay exact.
/// - a [`Column`], which is the way to pass vectors.
/// - an Arrow array.
///
/// Text is read as in a Parquet file: `2024-01-31` is a date, `1.5` is a number, and `12` is a label.
#[derive(Clone, Debug)]
pub struct TableColumn {
    array: ArrayRef,
    is_labels: bool,
}

impl TableColumn {
    /// The same values as labels, even if they look like numbers or dates.
    #[must_use]
    pub fn into_labels(self) -> Self {
        Self { is_labels: true, ..self }
    }
}

impl From<ArrayRef> for TableColumn {
    fn from(array: ArrayRef) -> Self {
        Self { array, is_labels: false }
    }
}

macro_rules! from_vectors {
    ($($cell:ty => $array:ty),*) => {$(
        impl From<Vec<$cell>> for TableColumn {
            fn from(cells: Vec<$cell>) -> Self {
                Self::from(Arc::new(<$array>::from(cells)) as ArrayRef)
            }
        }

        impl From<Vec<Option<$cell>>> for TableColumn {
            fn from(cells: Vec<Option<$cell>>) -> Self {
                Self::from(Arc::new(<$array>::from(cells)) as ArrayRef)
            }
        }
    )*};
}

from_vectors!(
    i32 => Int32Array, i64 => Int64Array, u32 => UInt32Array, u64 => UInt64Array, f32 => Float32Array,
    f64 => Float64Array, bool => BooleanArray, &str => LargeStringArray, String => LargeStringArray
);

impl From<Column<'_>> for TableColumn {
    fn from(column: Column<'_>) -> Self {
        let present = |number: &f64| (!number.is_nan()).then_some(*number);
        match &column {
            Column::Labels(labels) => {
                Self::from(Vec::from_iter(labels.codes().iter().map(|&code| labels.name(code)))).into_labels()
            }
            Column::Numbers(numbers) => Vec::from_iter(numbers.iter().map(present)).into(),
            Column::Vectors(matrix) => {
                let rows = matrix.outer_iter().enumerate();
                let rows =
                    rows.map(|(at, row)| (!column.is_missing(at)).then(|| row.into_iter().map(present)));
                // Only a matrix without rows can be wider than Arrow allows, short of 16 GiB for a row.
                let width = i32::try_from(matrix.ncols()).unwrap_or(i32::MAX);
                let lists = FixedSizeListArray::from_iter_primitive::<Float64Type, _, _>(rows, width);
                Self::from(Arc::new(lists) as ArrayRef)
            }
        }
    }
}

impl Source {
    /// A table in memory, which can be read any number of times. `name` is what messages and results call
    /// it. Its columns must be equally long, and their names must differ.
    ///
    /// ```
    /// use mi_tables::Source;
    ///
    /// let sales = Source::columns("sales", [
    ///     ("shop", vec![7_i64, 8, 9].into()),
    ///     ("day", vec!["2024-01-30", "2024-01-31", "2024-01-31"].into()),
    ///     ("sold", vec![Some(1.5), None, Some(4.0)].into()),
    /// ])?;
    /// # Ok::<(), mi_tables::TableError>(())
    /// ```
    pub fn columns<S: Into<String>>(
        name: impl Into<String>,
        columns: impl IntoIterator<Item = (S, TableColumn)>,
    ) -> Result<Self> {
        let name = name.into();
        let columns: Vec<_> = columns.into_iter().map(|(name, column)| (name.into(), column)).collect();
        let batch = batch(&columns).map_err(|problem| TableError::malformed(problem).named(&name))?;
        let labels = columns.iter().filter(|(_, column)| column.is_labels);
        let labels = labels.map(|(name, _)| cell::trim(name).to_owned()).collect();
        Ok(Self { labels, ..Self::new(name, Origin::Batches(batch.schema(), [batch].into())) })
    }
}

fn batch(columns: &[(String, TableColumn)]) -> Result<RecordBatch, String> {
    let (first, rows) = match columns.first() {
        Some((name, column)) => (name, column.array.len()),
        None => return Err("a table needs at least one column".to_owned()),
    };
    let mut names = HashSet::default();
    for (at, (name, column)) in columns.iter().enumerate() {
        // The reader trims names.
        let name = cell::trim(name);
        if name.is_empty() {
            return Err(format!("the column at position {at} has no name"));
        }
        if !names.insert(name) {
            return Err(format!("two columns are named {}; give each its own name", quoted(name)));
        }
        if column.array.len() != rows {
            let found = counted(column.array.len() as u64, "row");
            return Err(format!("the column {} has {found}, but {} has {rows}", quoted(name), quoted(first)));
        }
    }
    let fields = columns.iter().map(|(name, column)| (name, Arc::clone(&column.array), true));
    RecordBatch::try_from_iter_with_nullable(fields).map_err(|cause| cause.to_string())
}
