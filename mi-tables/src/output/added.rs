//! Gives an added column the type that it had in its own table.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, Decimal128Array, Float32Array, Float64Array, Int64Array, ListArray,
    StringArray, TimestampMicrosecondArray, UInt32Array, UInt64Array,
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

    /// Whether its cells may be whole numbers with more digits than an `f64` keeps.
    pub fn may_have_large_integers(&self) -> bool {
        matches!(self.stored, Stored::Integer | Stored::Decimal)
            && self.item.as_ref().is_none_or(|item| !item.is_floating() && !item.is_temporal())
    }

    /// As [`SourceType::restore`], with the `exact` whole number of each row that has one in place of its
    /// value. `None` if the column cannot be one of whole numbers.
    pub fn restore_integers(
        &self,
        values: &[f64],
        exact: impl Fn(usize) -> Option<i128>,
    ) -> Option<ArrayRef> {
        let cell = |(row, &value): (usize, &f64)| match exact(row) {
            None if value.is_nan() => Some(None),
            None => (value.fract() == 0.0).then_some(Some(value as i128)),
            exact => Some(exact),
        };
        let cells: Vec<_> = values.iter().enumerate().map(cell).collect::<Option<_>>()?;
        // Numbers such as 1e+30 lose nothing as they are.
        let is_needed = cells.iter().flatten().any(|&cell| cell as f64 as i128 != cell);
        let fits = cells.iter().flatten().all(|cell| cell.unsigned_abs() < 10_u128.pow(38));
        let decimals = || {
            let decimals = Decimal128Array::from(cells.clone()).with_precision_and_scale(38, 0).ok()?;
            (is_needed && fits).then(|| Arc::new(decimals) as ArrayRef)
        };
        integers(&cells).or_else(decimals).filter(|_| self.stored == Stored::Integer)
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
                    && let Some(cells) = names
                        .clone()
                        .map(|name| name.map(str::parse).transpose().ok())
                        .collect::<Option<Vec<_>>>()
                    && let Some(integers) = integers(&cells)
                {
                    // Integers are labels if they are declared so, or are too long for `f64`.
                    integers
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

/// Whole numbers as `int64`, or else as `uint64`, if they fit.
fn integers(cells: &[Option<i128>]) -> Option<ArrayRef> {
    fn narrowed<T: TryFrom<i128>>(cells: &[Option<i128>]) -> Option<Vec<Option<T>>> {
        cells.iter().map(|cell| cell.map(T::try_from).transpose().ok()).collect()
    }
    let signed = narrowed::<i64>(cells).map(|cells| Arc::new(Int64Array::from(cells)) as ArrayRef);
    signed.or_else(|| Some(Arc::new(UInt64Array::from(narrowed::<u64>(cells)?))))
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
