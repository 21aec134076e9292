//! A batch and its added columns as Arrow record batches.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Int64Type};
use arrow_array::{ArrayRef, BooleanArray, Date32Array, Float64Array, Int64Array, RecordBatch, StringArray};
use arrow_schema::{DataType, Field, FieldRef, Schema, SchemaRef};
use arrow_select::take::take;

use super::added::places_and_values;
use super::{Layout, failed};
use crate::batch::{self, Rows};
use crate::grid::Grid;
use crate::infer::Reading;
use crate::{Batch, Result, Stored, Table};

/// The table's own fields and then the added ones. Text gets types only if `with_types` is set.
pub(super) fn schema(table: &Table, layout: &Layout, with_types: bool) -> SchemaRef {
    let own = table.written_schema();
    let mut fields: Vec<Field> = match &own {
        Some(schema) => schema.fields().iter().map(|field| Field::clone(field)).collect(),
        None => table.columns().iter().map(|column| Field::new(&column.name, DataType::Utf8, true)).collect(),
    };
    if own.is_none() && with_types {
        for (field, reading) in fields.iter_mut().zip(table.readings_to_store()) {
            field.set_data_type(stored_type(reading));
        }
        for &at in &layout.as_text {
            fields.get_mut(at).into_iter().for_each(|field| field.set_data_type(DataType::Utf8));
        }
    }
    fields.extend(layout.added.iter().cloned());
    // The metadata is what lets pandas restore its index and its types.
    Arc::new(Schema::new_with_metadata(
        fields,
        own.map(|schema| schema.metadata().clone()).unwrap_or_default(),
    ))
}

/// An instant stays text, since a timestamp would lose its offset or invent one.
pub(super) fn stored_type(reading: &Reading) -> DataType {
    match reading.stored {
        _ if !reading.lossless => DataType::Utf8,
        Stored::Integer => DataType::Int64,
        Stored::Decimal => DataType::Float64,
        Stored::Boolean => DataType::Boolean,
        Stored::Date => DataType::Date32,
        _ => DataType::Utf8,
    }
}

fn text_array(batch: &Batch, grid: &Grid, column: usize, data_type: &DataType) -> ArrayRef {
    let numbers = || {
        let numbers = batch.text_numbers(grid.column(column), batch.plan.columns[column].reading.syntax);
        numbers.into_iter().map(|number| (!number.is_nan()).then_some(number))
    };
    match data_type {
        DataType::Int64 => Arc::new(numbers().map(|n| Some(n? as i64)).collect::<Int64Array>()),
        DataType::Float64 => Arc::new(numbers().collect::<Float64Array>()),
        DataType::Boolean => Arc::new(numbers().map(|n| Some(n? == 1.0)).collect::<BooleanArray>()),
        DataType::Date32 => Arc::new(numbers().map(|n| Some(n? as i32)).collect::<Date32Array>()),
        _ => Arc::new(
            grid.column(column).map(|cell| (!cell.is_empty()).then_some(cell)).collect::<StringArray>(),
        ),
    }
}

/// Daily periods are read as dates, and written as the counts that they were.
fn as_stored(array: &ArrayRef, field: &Field) -> ArrayRef {
    match array.as_primitive_opt::<Date32Type>() {
        Some(days) if *field.data_type() == DataType::Int64 => {
            Arc::new(days.unary::<_, Int64Type>(i64::from))
        }
        _ => Arc::clone(array),
    }
}

pub(super) fn batches(schema: &SchemaRef, batch: &Batch, added: &[ArrayRef]) -> Result<Vec<RecordBatch>> {
    let (columns, mut start) = (0..batch.plan.columns.len(), 0);
    let unpack = |(column, field): (&ArrayRef, &FieldRef)| match places_and_values(column) {
        (Some(places), values) if column.data_type() != field.data_type() => {
            take(values, places, None).map_err(failed)
        }
        _ => Ok(Arc::clone(column)),
    };
    let added = added.iter().zip(&schema.fields()[columns.end..]).map(unpack).collect::<Result<Vec<_>>>()?;
    let mut join = |mut arrays: Vec<ArrayRef>, rows: usize| {
        arrays.extend(added.iter().map(|array| array.slice(start, rows)));
        start += rows;
        RecordBatch::try_new(Arc::clone(schema), arrays).map_err(failed)
    };
    match &batch.rows {
        Rows::Text(grid) => {
            let own = columns.map(|at| text_array(batch, grid, at, schema.field(at).data_type()));
            Ok(vec![join(own.collect(), grid.rows())?])
        }
        Rows::Typed(pieces) => {
            let own = columns.map(|at| batch::arrays(pieces, at)).collect::<Result<Vec<_>>>()?;
            let piece = |at: usize| {
                join(
                    own.iter()
                        .zip(schema.fields())
                        .map(|(arrays, field)| as_stored(&arrays[at], field))
                        .collect(),
                    pieces[at].rows,
                )
            };
            (0..pieces.len()).map(piece).collect()
        }
    }
}
