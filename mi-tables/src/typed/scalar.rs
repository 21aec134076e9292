//! The cells of an Arrow array of any type, as a few plain types.

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, UInt64Array, downcast_run_array};
use arrow_schema::{DataType, TimeUnit};

use crate::date::NANOS_PER_DAY;
use crate::{Result, TableError};

pub(crate) enum Scalar<'a> {
    Null,
    Text(&'a str),
    Boolean(bool),
    Integer(i128),
    Single(f32),
    Double(f64),
    /// Exact digits, with a point if the type has a scale.
    Decimal(&'a str),
    /// Nanoseconds since 1970.
    Instant(i128),
    List(ArrayRef),
}

/// Which [`Scalar`]s a type gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    Text,
    Boolean,
    Number,
    Instant,
    List,
    Null,
    Other,
}

impl Family {
    pub(crate) fn of(data_type: &DataType) -> Self {
        use DataType::*;
        match data_type {
            Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => {
                Self::Text
            }
            Time32(_) | Time64(_) => Self::Text,
            Boolean => Self::Boolean,
            Date32 | Date64 | Timestamp(..) => Self::Instant,
            Duration(_) => Self::Number,
            List(_) | LargeList(_) | FixedSizeList(..) | ListView(_) | LargeListView(_) => Self::List,
            Dictionary(_, values) => Self::of(values),
            RunEndEncoded(_, values) => Self::of(values.data_type()),
            Null => Self::Null,
            _ if data_type.is_numeric() => Self::Number,
            _ => Self::Other,
        }
    }
}

impl Scalar<'_> {
    /// The value as a number, with instants in days. NaN if there is none.
    #[inline]
    pub(crate) fn number(&self) -> f64 {
        match *self {
            Self::Integer(value) => {
                i64::try_from(value).map_or_else(|_| value as f64, |narrow| narrow as f64)
            }
            Self::Single(value) => value.into(),
            Self::Double(value) => value,
            Self::Decimal(digits) => fast_float2::parse(digits).unwrap_or(f64::NAN),
            Self::Instant(nanoseconds) => crate::date::days(nanoseconds),
            Self::Boolean(value) => u8::from(value).into(),
            Self::Null | Self::Text(_) | Self::List(_) => f64::NAN,
        }
    }
}

type Visit<'v> = &'v mut dyn FnMut(Scalar<'_>);

fn each<'a, T>(cells: impl IntoIterator<Item = Option<T>>, visit: Visit<'_>, to: impl Fn(T) -> Scalar<'a>) {
    cells.into_iter().for_each(|cell| visit(cell.map_or(Scalar::Null, &to)));
}

/// Visits cells whose text has to be made first.
fn spelled<T>(
    cells: impl IntoIterator<Item = Option<T>>,
    visit: Visit<'_>,
    spell: impl Fn(T) -> String,
    to: for<'a> fn(&'a str) -> Scalar<'a>,
) {
    for cell in cells {
        visit(cell.map(&spell).as_deref().map_or(Scalar::Null, to));
    }
}

fn integers<T: ArrowPrimitiveType<Native: Into<i128>>>(array: &dyn Array, visit: Visit<'_>) {
    each(array.as_primitive::<T>(), visit, |value| Scalar::Integer(value.into()));
}

fn decimals<T: DecimalType>(array: &dyn Array, visit: Visit<'_>) {
    let array = array.as_primitive::<T>();
    let rows = (0..array.len()).map(|row| array.is_valid(row).then_some(row));
    spelled(rows, visit, |row| array.value_as_string(row), |digits| Scalar::Decimal(digits));
}

/// The cells of an array of dates, times or durations, in nanoseconds.
fn nanoseconds(array: &dyn Array, unit: i128) -> Vec<Option<i128>> {
    let data = array.to_data();
    let narrow = array.data_type().primitive_width() == Some(4);
    let ticks =
        |row: usize| if narrow { data.buffer::<i32>(0)[row].into() } else { data.buffer::<i64>(0)[row] };
    (0..array.len()).map(|row| data.is_valid(row).then(|| i128::from(ticks(row)) * unit)).collect()
}

/// DuckDB and PostgreSQL store `infinity` and `-infinity` as the ends of the type's range.
fn instants(array: &dyn Array, unit: i128, visit: Visit<'_>) {
    let narrow = array.data_type().primitive_width() == Some(4);
    let end = unit * if narrow { i128::from(i32::MAX) } else { i128::from(i64::MAX) };
    each(nanoseconds(array, unit), visit, |at| {
        if at.abs() < end { Scalar::Instant(at) } else { Scalar::Double(f64::INFINITY.copysign(at as f64)) }
    });
}

fn tick(unit: &TimeUnit) -> i128 {
    match unit {
        TimeUnit::Second => 1_000_000_000,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    }
}

fn time_of_day(nanoseconds: i128) -> String {
    let since_midnight = jiff::SignedDuration::from_nanos(nanoseconds.rem_euclid(NANOS_PER_DAY) as i64);
    jiff::civil::Time::midnight().wrapping_add(since_midnight).to_string()
}

/// Bytes are text if they can be, a UUID if they are a fixed 16, and otherwise hexadecimal.
fn binary(bytes: &[u8], uuid: bool) -> String {
    let hex = |(at, byte): (usize, &u8)| {
        format!("{}{byte:02x}", if uuid && matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" })
    };
    match str::from_utf8(bytes) {
        Ok(text) if !(uuid && text.contains(|c: char| !c.is_ascii_graphic())) => text.to_owned(),
        _ => bytes.iter().enumerate().map(hex).collect(),
    }
}

/// Calls `visit` with each cell in order.
pub(crate) fn for_each(array: &dyn Array, visit: Visit<'_>) -> Result<()> {
    use DataType::*;
    let text: for<'a> fn(&'a str) -> Scalar<'a> = |text| Scalar::Text(text);
    let bytes = |bytes| binary(bytes, array.data_type() == &FixedSizeBinary(16));
    match array.data_type() {
        Null => (0..array.len()).for_each(|_| visit(Scalar::Null)),
        Boolean => each(array.as_boolean(), visit, Scalar::Boolean),
        Int8 => integers::<Int8Type>(array, visit),
        Int16 => integers::<Int16Type>(array, visit),
        Int32 => integers::<Int32Type>(array, visit),
        Int64 => integers::<Int64Type>(array, visit),
        UInt8 => integers::<UInt8Type>(array, visit),
        UInt16 => integers::<UInt16Type>(array, visit),
        UInt32 => integers::<UInt32Type>(array, visit),
        UInt64 => integers::<UInt64Type>(array, visit),
        Float16 => each(array.as_primitive::<Float16Type>(), visit, |half| Scalar::Single(half.to_f32())),
        Float32 => each(array.as_primitive::<Float32Type>(), visit, Scalar::Single),
        Float64 => each(array.as_primitive::<Float64Type>(), visit, Scalar::Double),
        Decimal32(..) => decimals::<Decimal32Type>(array, visit),
        Decimal64(..) => decimals::<Decimal64Type>(array, visit),
        Decimal128(..) => decimals::<Decimal128Type>(array, visit),
        Decimal256(..) => decimals::<Decimal256Type>(array, visit),
        Date32 => instants(array, NANOS_PER_DAY, visit),
        Date64 => instants(array, 1_000_000, visit),
        Timestamp(unit, _) => instants(array, tick(unit), visit),
        Duration(unit) => each(nanoseconds(array, tick(unit)), visit, |n| Scalar::Double(n as f64 / 1e9)),
        Time32(unit) | Time64(unit) => spelled(nanoseconds(array, tick(unit)), visit, time_of_day, text),
        Utf8 => each(array.as_string::<i32>(), visit, Scalar::Text),
        LargeUtf8 => each(array.as_string::<i64>(), visit, Scalar::Text),
        Utf8View => each(array.as_string_view(), visit, Scalar::Text),
        Binary => spelled(array.as_binary::<i32>(), visit, bytes, text),
        LargeBinary => spelled(array.as_binary::<i64>(), visit, bytes, text),
        BinaryView => spelled(array.as_binary_view(), visit, bytes, text),
        FixedSizeBinary(_) => spelled(array.as_fixed_size_binary(), visit, bytes, text),
        List(_) => each(array.as_list::<i32>().iter(), visit, Scalar::List),
        LargeList(_) => each(array.as_list::<i64>().iter(), visit, Scalar::List),
        ListView(_) => each(array.as_list_view::<i32>().iter(), visit, Scalar::List),
        LargeListView(_) => each(array.as_list_view::<i64>().iter(), visit, Scalar::List),
        FixedSizeList(..) => each(array.as_fixed_size_list().iter(), visit, Scalar::List),
        Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            for_each(&take(dictionary.values(), dictionary.keys())?, visit)?;
        }
        RunEndEncoded(..) => downcast_run_array! {
            array => {
                let runs = (0..array.len()).map(|row| array.get_physical_index(row) as u64);
                for_each(&take(array.values(), &UInt64Array::from_iter_values(runs))?, visit)?;
            },
            other => return Err(unusable(other)),
        },
        other => return Err(unusable(other)),
    }
    Ok(())
}

fn take(values: &dyn Array, rows: &dyn Array) -> Result<ArrayRef> {
    super::guarded("Arrow", || arrow_select::take::take(values, rows, None))
}

fn unusable(data_type: &DataType) -> TableError {
    TableError::unsupported(format!("expected text, numbers, dates or lists, but its type is {data_type}"))
}
