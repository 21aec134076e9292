//! Changes the type of a column without changing a value.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{ArrowError, DataType, Field, FieldRef};

/// A type with `change` applied to it and to every type inside it, the innermost first.
pub(crate) fn map_type(data_type: &DataType, change: &impl Fn(DataType) -> DataType) -> DataType {
    use DataType::*;
    let inner = |field: &FieldRef| with_type(field, map_type(field.data_type(), change));
    change(match data_type {
        List(item) => List(inner(item)),
        LargeList(item) => LargeList(inner(item)),
        ListView(item) => ListView(inner(item)),
        LargeListView(item) => LargeListView(inner(item)),
        FixedSizeList(item, length) => FixedSizeList(inner(item), *length),
        Map(entries, is_sorted) => Map(inner(entries), *is_sorted),
        Struct(fields) => Struct(fields.iter().map(inner).collect()),
        RunEndEncoded(ends, values) => RunEndEncoded(Arc::clone(ends), inner(values)),
        Dictionary(keys, values) => Dictionary(keys.clone(), Box::new(map_type(values, change))),
        plain => plain.clone(),
    })
}

pub(crate) fn with_type(field: &Field, data_type: DataType) -> FieldRef {
    Arc::new(field.clone().with_data_type(data_type))
}

/// The type of a dictionary's values, unless they are text or bytes: the Parquet crate has no
/// dictionaries of some other types.
pub(crate) fn without_odd_dictionary(data_type: DataType) -> DataType {
    use DataType::*;
    match data_type {
        Dictionary(_, values) if !matches!(*values, Utf8 | LargeUtf8 | Binary | LargeBinary) => *values,
        other => other,
    }
}

/// The same values in another type, or an error if one does not fit it.
pub(crate) fn retype(array: &ArrayRef, to: &DataType) -> Result<ArrayRef, ArrowError> {
    let (from, options) = (array.data_type(), CastOptions { safe: false, ..CastOptions::default() });
    if from == to {
        return Ok(Arc::clone(array));
    }
    if array.logical_null_count() == array.len() {
        return Ok(arrow_array::new_null_array(to, array.len()));
    }
    let changed = cast_with_options(array, to, &options)?;
    // These casts round without an error.
    let rounds = (from.is_integer() && to.is_floating()) || *from == DataType::Date64;
    if rounds && *cast_with_options(&changed, from, &options)? != **array {
        return Err(ArrowError::CastError(format!("a value of {from} does not fit {to}")));
    }
    Ok(changed)
}

/// A type that holds the values of two, if they are the same kind of thing.
pub(super) fn common_type(a: &DataType, b: &DataType) -> Option<DataType> {
    use DataType::*;
    let field = |a: &FieldRef, b: &FieldRef| {
        Some(Arc::new(Field::new(a.name(), common_type(a.data_type(), b.data_type())?, true)))
    };
    let is_number = |data_type: &DataType| data_type.is_integer() || data_type.is_floating();
    Some(match (a, b) {
        _ if a == b => a.clone(),
        (Null, other) | (other, Null) => other.clone(),
        (Dictionary(_, values), other) | (other, Dictionary(_, values)) => common_type(values, other)?,
        (Utf8 | LargeUtf8 | Utf8View, Utf8 | LargeUtf8 | Utf8View) => LargeUtf8,
        (Binary | LargeBinary | BinaryView, Binary | LargeBinary | BinaryView) => LargeBinary,
        _ if a.is_unsigned_integer() && b.is_unsigned_integer() => UInt64,
        _ if a.is_integer() && b.is_integer() => Int64,
        _ if is_number(a) && is_number(b) => Float64,
        (Date32 | Date64, Date32 | Date64) => Date64,
        (Timestamp(a, zone), Timestamp(b, other)) if zone.is_some() == other.is_some() => {
            Timestamp(*a.max(b), zone.clone())
        }
        (Time32(a) | Time64(a), Time64(b)) | (Time64(a), Time32(b)) => Time64(*a.max(b)),
        (Duration(a), Duration(b)) => Duration(*a.max(b)),
        (
            Decimal32(_, a) | Decimal64(_, a) | Decimal128(_, a),
            Decimal32(_, b) | Decimal64(_, b) | Decimal128(_, b),
        ) => Decimal128(38, *a.max(b)),
        (List(a) | LargeList(a) | FixedSizeList(a, _), List(b) | LargeList(b) | FixedSizeList(b, _)) => {
            LargeList(field(a, b)?)
        }
        (Struct(a), Struct(b)) if a.iter().map(|a| a.name()).eq(b.iter().map(|b| b.name())) => {
            Struct(a.iter().zip(b).map(|(a, b)| field(a, b)).collect::<Option<_>>()?)
        }
        _ => return None,
    })
}
