//! Gives an added column the type that it had in its own table.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, Float32Array, Float64Array, Int64Array, ListArray, StringArray,
    TimestampMicrosecondArray, UInt32Array,
};
use arrow_schema::DataType;
use mi_core::{Column, Value};

use crate::{Stored, Table, cell, number};

/// What a column was before its cells became labels, numbers or vectors.
#[derive(Clone, Debug)]
pub struct SourceType {
    stored: Stored,
    /// The type of a cell or of a list's item, unless the table is text.
    item: Option<DataType>,
    zone: Option<Arc<str>>,
}

impl SourceType {
    /// That of a count of rows.
    pub const COUNT: Self = Self { stored: Stored::Integer, item: None, zone: None };

    /// The type of one of a table's columns.
    pub fn of(table: &Table, column: usize) -> Self {
        let item = table.schema().map(|schema| item_type(schema.field(column).data_type()).clone());
        let zone = match &item {
            Some(DataType::Timestamp(_, zone)) => zone.clone(),
            _ => table.has_offsets(column).then(|| "UTC".into()),
        };
        Self { stored: table.columns()[column].stored, item, zone }
    }

    /// The type that also holds fractions of a number or of a day.
    #[must_use]
    pub fn widened(self) -> Self {
        let stored = match self.stored {
            Stored::Integer => Stored::Decimal,
            Stored::Date => Stored::Instant,
            stored => stored,
        };
        Self { stored, ..self }
    }

    /// Aggregated values in this type, or in a wider one if some mean does not fit it.
    pub fn restore(&self, values: &Column<'_>) -> ArrayRef {
        let single = matches!(self.item, Some(DataType::Float16 | DataType::Float32));
        match values {
            Column::Labels(labels) => {
                let names = labels.codes().iter().map(|&code| labels.name(code));
                if self.stored == Stored::Boolean {
                    Arc::new(names.map(|name| cell::boolean(name?)).collect::<BooleanArray>())
                } else if self.item.as_ref().is_some_and(DataType::is_integer)
                    && names.clone().flatten().all(|name| name.parse::<i64>().is_ok())
                {
                    // Integers are labels if they are declared so, or are too long for `f64`.
                    Arc::new(names.map(|name| name?.parse().ok()).collect::<Int64Array>())
                } else {
                    Arc::new(names.collect::<StringArray>())
                }
            }
            Column::Numbers(numbers) => {
                let cells = || numbers.iter().map(|&n| (!n.is_nan()).then_some(n));
                let whole = |most: f64| cells().flatten().all(|n| number::is_whole(n) && n.abs() <= most);
                match self.stored {
                    Stored::Date if self.zone.is_none() && whole(i32::MAX.into()) => {
                        Arc::new(cells().map(|n| Some(n? as i32)).collect::<Date32Array>())
                    }
                    Stored::Date | Stored::Instant => {
                        let instants: TimestampMicrosecondArray = cells().map(|n| n.map(micros)).collect();
                        Arc::new(instants.with_timezone_opt(self.zone.clone()))
                    }
                    _ if single => Arc::new(cells().map(|n| Some(n? as f32)).collect::<Float32Array>()),
                    Stored::Integer
                        if self.item != Some(DataType::Float64) && whole(number::EXACT as f64) =>
                    {
                        Arc::new(cells().map(|n| Some(n? as i64)).collect::<Int64Array>())
                    }
                    _ => Arc::new(cells().collect::<Float64Array>()),
                }
            }
            Column::Vectors(_) => {
                let lists = values.iter().map(|cell| match cell {
                    Some(Value::Vector(vector)) => Some(vector.iter().copied().map(Some).collect::<Vec<_>>()),
                    _ => None,
                });
                if single {
                    let narrow = lists.map(|list| Some(list?.into_iter().map(|n| Some(n? as f32))));
                    Arc::new(ListArray::from_iter_primitive::<Float32Type, _, _>(narrow))
                } else {
                    Arc::new(ListArray::from_iter_primitive::<Float64Type, _, _>(lists))
                }
            }
        }
    }
}

/// The values of an added column and, if it is a dictionary, the place of each row's among them.
pub(super) fn places_and_values(column: &ArrayRef) -> (Option<&UInt32Array>, &ArrayRef) {
    column.as_dictionary_opt().map_or((None, column), |column| (Some(column.keys()), column.values()))
}

fn item_type(data_type: &DataType) -> &DataType {
    use DataType::*;
    match data_type {
        List(item) | LargeList(item) | ListView(item) | LargeListView(item) => item_type(item.data_type()),
        FixedSizeList(item, _) | RunEndEncoded(_, item) => item_type(item.data_type()),
        Dictionary(_, values) => item_type(values),
        plain => plain,
    }
}

/// Microseconds since 1970. Days in an `f64` tell them apart up to 2^16 days from then, and beyond
/// that the result is rounded to milliseconds.
fn micros(days: f64) -> i64 {
    const PER_DAY: i64 = 86_400_000_000;
    let step = if days.abs() < 65_536.0 { 1 } else { 1000 };
    let steps = ((days - days.floor()) * (PER_DAY / step) as f64).round() as i64;
    (days.floor() as i64).saturating_mul(PER_DAY).saturating_add(steps * step)
}
