//! Parquet files in the types of Parquet itself. DuckDB ignores the Arrow schema that a writer may add, so
//! to it a duration or a pandas period is an integer.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef};
use arrow_schema::{DataType, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderOptions, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::ConvertedType;

use super::{Cell, Rows, Type, places};

const MICROS_PER_DAY: i64 = 86_400_000_000;

pub(super) struct ParquetRows {
    reader: ParquetRecordBatchReader,
    /// Each column's place among the arrays, and its type.
    columns: Vec<Option<(usize, Type)>>,
    arrays: Vec<ArrayRef>,
    row: usize,
    rows: usize,
}

/// The decoder panics on some damaged files.
fn guarded<T>(decode: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(decode)).ok()?
}

impl ParquetRows {
    pub(super) fn open(path: &Path, names: &[&str]) -> Option<Self> {
        let (file, options) =
            (File::open(path).ok()?, ArrowReaderOptions::new().with_skip_arrow_metadata(true));
        let builder = guarded(|| ParquetRecordBatchReaderBuilder::try_new_with_options(file, options).ok())?;
        let (fields, stored) =
            (builder.schema().fields(), builder.parquet_schema().root_schema().get_fields());
        let header: Vec<&str> = fields.iter().map(|field| field.name().as_str()).collect();
        let typed = |place: usize| {
            let is_json = stored.get(place)?.get_basic_info().converted_type() == ConvertedType::JSON;
            Some((place, known_type(fields[place].data_type()).filter(|_| !is_json)?))
        };
        let mut columns: Vec<_> = places(&header, names).into_iter().map(|place| typed(place?)).collect();
        let mut read: Vec<usize> = columns.iter().flatten().map(|&(place, _)| place).collect();
        read.sort_unstable();
        read.dedup();
        for (place, _) in columns.iter_mut().flatten() {
            *place = read.partition_point(|other| other < place);
        }
        let mask = ProjectionMask::roots(builder.parquet_schema(), read);
        let reader = guarded(|| builder.with_projection(mask).build().ok())?;
        Some(Self { reader, columns, arrays: Vec::new(), row: 0, rows: 0 })
    }
}

fn known_type(data_type: &DataType) -> Option<Type> {
    Some(match data_type {
        DataType::Utf8 => Type::Text,
        DataType::Boolean => Type::Boolean,
        DataType::Float32 | DataType::Float64 | DataType::Decimal128(_, 0..=22) => Type::Number,
        DataType::Date32 | DataType::Timestamp(_, None) => Type::Timestamp,
        DataType::Timestamp(_, Some(_)) => Type::ZonedTimestamp,
        _ if data_type.is_integer() => Type::Integer,
        _ => return None,
    })
}

impl Rows for ParquetRows {
    fn type_of(&self, column: usize) -> Option<Type> {
        self.columns[column].map(|(_, found)| found)
    }

    fn advance(&mut self) -> Option<bool> {
        self.row += 1;
        while self.row >= self.rows {
            let Some(batch) = guarded(|| self.reader.next().transpose().ok())? else { return Some(false) };
            (self.row, self.rows, self.arrays) = (0, batch.num_rows(), batch.columns().to_vec());
        }
        Some(true)
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        self.columns[column]
            .and_then(|(place, _)| cell(&self.arrays[place], self.row))
            .unwrap_or(Cell::Unknown)
    }
}

fn cell(array: &ArrayRef, row: usize) -> Option<Cell<'_>> {
    fn at<T: ArrowPrimitiveType>(array: &ArrayRef, row: usize) -> T::Native {
        array.as_primitive::<T>().value(row)
    }
    Some(match *array.data_type() {
        _ if array.is_null(row) => Cell::Null,
        DataType::Utf8 => Cell::Text(array.as_string::<i32>().value(row)),
        DataType::Boolean => Cell::Boolean(array.as_boolean().value(row)),
        DataType::Int8 => Cell::Integer(at::<Int8Type>(array, row).into()),
        DataType::Int16 => Cell::Integer(at::<Int16Type>(array, row).into()),
        DataType::Int32 => Cell::Integer(at::<Int32Type>(array, row).into()),
        DataType::Int64 => Cell::Integer(at::<Int64Type>(array, row).into()),
        DataType::UInt8 => Cell::Integer(at::<UInt8Type>(array, row).into()),
        DataType::UInt16 => Cell::Integer(at::<UInt16Type>(array, row).into()),
        DataType::UInt32 => Cell::Integer(at::<UInt32Type>(array, row).into()),
        DataType::UInt64 => Cell::Integer(at::<UInt64Type>(array, row).into()),
        DataType::Float32 => Cell::Number(at::<Float32Type>(array, row).into()),
        DataType::Float64 => Cell::Number(at::<Float64Type>(array, row)),
        DataType::Decimal128(_, scale) => {
            // Fewer than 16 digits are told apart by an `f64`.
            let digits =
                Some(at::<Decimal128Type>(array, row)).filter(|it| it.unsigned_abs() < 10_u128.pow(15))?;
            Cell::Number(digits as f64 / 10_i128.pow(scale.unsigned_abs().into()) as f64)
        }
        DataType::Date32 => Cell::Timestamp(MICROS_PER_DAY.checked_mul(at::<Date32Type>(array, row).into())?),
        DataType::Timestamp(TimeUnit::Millisecond, _) => {
            Cell::Timestamp(at::<TimestampMillisecondType>(array, row).checked_mul(1000)?)
        }
        DataType::Timestamp(TimeUnit::Microsecond, _) => {
            Cell::Timestamp(at::<TimestampMicrosecondType>(array, row))
        }
        DataType::Timestamp(TimeUnit::Nanosecond, _) => Cell::Timestamp(
            Some(at::<TimestampNanosecondType>(array, row)).filter(|at| at % 1000 == 0)? / 1000,
        ),
        _ => return None,
    })
}
