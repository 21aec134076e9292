//! An added column as plain values, for a caller that has no Arrow.

use arrow_array::ArrayRef;
use arrow_schema::DataType;
use mi_core::{Column, LabelsBuilder};

use crate::Result;
use crate::typed::column::{spell, vectors, visit};
use crate::typed::{Family, Scalar};

/// The cells of a column, in the few types that every language has.
#[derive(Clone, Debug)]
pub enum PlainColumn {
    /// Whole numbers, with `None` for a missing one.
    Integers(Vec<Option<i64>>),
    /// Other numbers and vectors. The rest, such as dates, booleans and whole numbers beyond `i64`, is
    /// spelled as in a text file.
    Values(Column<'static>),
}

impl PlainColumn {
    /// Reads the arrays of a column that [`SourceType::restore`](crate::SourceType::restore) made.
    pub fn new(arrays: &[ArrayRef], data_type: &DataType) -> Result<Self> {
        Ok(match Family::of(data_type) {
            Family::Number if data_type.is_integer() && *data_type != DataType::UInt64 => {
                Self::Integers(cells(arrays, |cell| match cell {
                    Scalar::Integer(integer) => integer.try_into().ok(),
                    _ => None,
                })?)
            }
            Family::Number if data_type.is_floating() => {
                Self::Values(cells(arrays, |cell| cell.number())?.into())
            }
            Family::List => {
                let widths =
                    cells(arrays, |cell| if let Scalar::List(list) = cell { list.len() } else { 0 })?;
                let width = widths.into_iter().max().unwrap_or(0).max(1);
                let numbers = crate::typed::column::numbers(arrays, width, &Default::default(), |_, _| {})?;
                Self::Values(vectors(&numbers, width))
            }
            _ => {
                let mut labels = LabelsBuilder::new();
                let spelled = cells(arrays, |cell| {
                    let mut text = String::new();
                    spell(&cell, data_type, &mut text)
                        .map(|()| labels.push((!matches!(cell, Scalar::Null)).then_some(&text)))
                });
                spelled?.into_iter().collect::<Result<()>>()?;
                Self::Values(labels.finish().into())
            }
        })
    }
}

fn cells<T>(arrays: &[ArrayRef], mut convert: impl FnMut(Scalar<'_>) -> T) -> Result<Vec<T>> {
    let mut cells = Vec::new();
    visit(arrays, |cell| cells.push(convert(cell)))?;
    Ok(cells)
}
