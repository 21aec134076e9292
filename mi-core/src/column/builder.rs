//! Makes a column of cells that come one at a time.

use ndarray::Array2;

use super::{Column, Labels, LabelsBuilder, Value};
use crate::{Error, Kind, Result};

/// The cells of a column so far.
#[derive(Debug)]
#[doc(hidden)]
pub enum ColumnBuilder {
    Labels(LabelsBuilder),
    Numbers(Vec<f64>),
    Vectors(Vec<Option<Vec<f64>>>),
}

impl ColumnBuilder {
    /// An empty one, with room for so many numbers.
    pub fn new(kind: Kind, room: usize) -> Self {
        match kind {
            Kind::Labels => Self::Labels(LabelsBuilder::new()),
            Kind::Numbers => Self::Numbers(Vec::with_capacity(room)),
            Kind::Vectors => Self::Vectors(Vec::new()),
        }
    }

    fn kind(&self) -> Kind {
        match self {
            Self::Labels(_) => Kind::Labels,
            Self::Numbers(_) => Kind::Numbers,
            Self::Vectors(_) => Kind::Vectors,
        }
    }

    /// Appends a cell, or `None` for a missing one.
    #[inline]
    pub fn push(&mut self, cell: Option<Value<'_>>) -> Result<()> {
        match (self, cell) {
            (Self::Labels(labels), None) => labels.push(None),
            (Self::Numbers(numbers), None) => numbers.push(f64::NAN),
            (Self::Vectors(vectors), None) => vectors.push(None),
            (Self::Labels(labels), Some(Value::Label(text))) => labels.push(Some(&text)),
            (Self::Numbers(numbers), Some(Value::Number(number))) => numbers.push(number),
            (Self::Vectors(vectors), Some(Value::Vector(vector))) => vectors.push(Some(vector.into_owned())),
            (own, Some(other)) => {
                return Err(Error::KindMismatch { expected: own.kind(), found: other.kind() });
            }
        }
        Ok(())
    }

    /// Appends these rows of a column.
    pub fn extend(&mut self, column: &Column<'_>, mut rows: impl Iterator<Item = usize>) -> Result<()> {
        match (self, column) {
            (Self::Numbers(own), Column::Numbers(numbers)) => own.extend(rows.map(|row| numbers[row])),
            (Self::Labels(own), Column::Labels(labels)) => {
                let mut known = vec![None; labels.code_count()];
                let mut code = |row: usize| {
                    let theirs = labels.codes()[row];
                    Some(*known.get_mut(theirs as usize)?.get_or_insert_with(|| {
                        labels.name(theirs).map_or(Labels::MISSING, |name| own.code(name))
                    }))
                };
                let codes = Vec::from_iter(rows.map(|row| code(row).unwrap_or(Labels::MISSING)));
                own.extend_codes(codes);
            }
            (own, _) => rows.try_for_each(|row| own.push(column.get(row)))?,
        }
        Ok(())
    }

    /// The column. Vectors of different lengths are an error.
    pub fn finish(self) -> Result<Column<'static>> {
        Ok(match self {
            Self::Labels(labels) => labels.finish().into(),
            Self::Numbers(numbers) => numbers.into(),
            Self::Vectors(vectors) => Column::Vectors(stack(&vectors)?.into()),
        })
    }
}

fn stack(vectors: &[Option<Vec<f64>>]) -> Result<Array2<f64>> {
    let expected = vectors.iter().flatten().next().map_or(0, Vec::len);
    if let Some(odd) = vectors.iter().flatten().find(|vector| vector.len() != expected) {
        return Err(Error::WidthMismatch { expected, found: odd.len() });
    }
    let part = |(row, at): (usize, usize)| vectors[row].as_ref().map_or(f64::NAN, |vector| vector[at]);
    Ok(Array2::from_shape_fn((vectors.len(), expected), part))
}
