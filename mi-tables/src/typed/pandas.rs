//! What pandas keeps in metadata: a named `RangeIndex`, and that a column of counts is days.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Date32Array, Int64Array};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use serde_json::{Value, json};

use super::Piece;
use crate::Grain;

pub(crate) fn is_period(field: &Field) -> bool {
    field.extension_type_name() == Some("pandas.period")
}

/// The grain of periods that are those of the calendar. They are stored as counts from 1970.
pub(super) fn grain(field: &Field) -> Option<Grain> {
    (is_period(field) && *field.data_type() == DataType::Int64).then_some(())?;
    let metadata: Value = serde_json::from_str(field.extension_type_metadata()?).ok()?;
    Some(match metadata["freq"].as_str()? {
        "h" | "H" => Grain::Hour,
        "D" => Grain::Day,
        "M" => Grain::Month,
        "Q" | "Q-DEC" => Grain::Quarter,
        "Y" | "Y-DEC" | "A" | "A-DEC" => Grain::Year,
        _ => return None,
    })
}

fn is_daily(field: &Field) -> bool {
    grain(field) == Some(Grain::Day)
}

/// Turns the pieces of a file into those of the frame that was saved.
pub(super) struct Frame {
    /// The columns as they are to be written again: those of the file, and then the index.
    pub(super) written: SchemaRef,
    days: Vec<usize>,
    /// The next value of the index, and its step.
    range: Option<(i64, i64)>,
}

impl Frame {
    /// `rows` counts the rows of the file, if that can be done.
    pub(super) fn new(stored: &SchemaRef, rows: impl FnOnce() -> Option<i64>) -> Self {
        let days = (0..stored.fields().len()).filter(|&at| is_daily(stored.field(at))).collect();
        match with_index(stored, rows) {
            Some((schema, range)) => Self { written: Arc::new(schema), days, range: Some(range) },
            None => Self { written: Arc::clone(stored), days, range: None },
        }
    }

    /// The columns as they are read.
    pub(super) fn schema(&self) -> SchemaRef {
        let mut fields = self.written.fields().to_vec();
        for &at in &self.days {
            fields[at] = Arc::new(Field::new(fields[at].name(), DataType::Date32, true));
        }
        Arc::new(Schema::new_with_metadata(fields, self.written.metadata().clone()))
    }

    pub(super) fn complete(&mut self, mut piece: Piece) -> Piece {
        for &at in &self.days {
            let Some(Some(array)) = piece.arrays.get_mut(at) else { continue };
            if let Some(counts) = array.as_primitive_opt::<Int64Type>() {
                let days: Date32Array = counts.unary_opt(|count| count.try_into().ok());
                *array = Arc::new(days);
            }
        }
        if let Some((next, step)) = &mut self.range {
            let values = (0..piece.rows).map(|_| std::mem::replace(next, next.wrapping_add(*step)));
            piece.arrays.push(Some(Arc::new(Int64Array::from_iter_values(values))));
        }
        piece
    }
}

/// The schema with a named range as its last column, and the range's start and step.
fn with_index(stored: &Schema, rows: impl FnOnce() -> Option<i64>) -> Option<(Schema, (i64, i64))> {
    let mut pandas: Value = serde_json::from_str(stored.metadata().get("pandas")?).ok()?;
    let [index] = pandas["index_columns"].as_array()?.as_slice() else { return None };
    let name = index["name"].as_str().filter(|name| stored.index_of(name).is_err())?.to_owned();
    let (start, stop, step) = (index["start"].as_i64()?, index["stop"].as_i64()?, index["step"].as_i64()?);
    let length = (i128::from(stop) - i128::from(start) + i128::from(step) - i128::from(step.signum()))
        .checked_div(step.into())?;
    // Metadata outlives a filter or a slice, after which the range no longer describes the rows.
    if index["kind"] != "range" || length.max(0) != i128::from(rows()?) {
        return None;
    }
    pandas["index_columns"] = json!([name]);
    pandas["columns"].as_array_mut()?.push(json!({
        "name": name, "field_name": name, "pandas_type": "int64", "numpy_type": "int64", "metadata": null
    }));
    let (mut fields, mut metadata) = (stored.fields().to_vec(), stored.metadata().clone());
    fields.push(Arc::new(Field::new(name, DataType::Int64, true)));
    metadata.insert("pandas".to_owned(), pandas.to_string());
    Some((Schema::new_with_metadata(fields, metadata), (start, step)))
}
