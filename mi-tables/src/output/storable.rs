//! The type in which Parquet holds an Arrow column, such that other readers know what it is.

use std::sync::Arc;

use arrow_schema::{DataType, Field, FieldRef, Schema, TimeUnit};
use parquet::arrow::ArrowSchemaConverter;
use parquet::basic::{LogicalType, Type as Physical};
use parquet::errors::ParquetError;
use parquet::schema::types::{Type, TypePtr};
use serde_json::Value;

use crate::message::quoted;
use crate::typed::retype::{map_type, with_type, without_odd_dictionary};
use crate::typed::{stands_in_for, unless_panic};
use crate::{Result, TableError};

pub(super) fn cannot_hold(field: &Field, what: &str) -> TableError {
    TableError::unsupported(format!(
        "column {} cannot be written as it was: it holds {what}; convert it or leave it out of the table",
        quoted(field.name())
    ))
}

/// The Arrow type to give the column before it is encoded, and its Parquet type.
pub(super) fn storable(field: &Field) -> Result<(FieldRef, TypePtr)> {
    if let Some(what) = stands_in_for(field) {
        return Err(cannot_hold(field, what));
    }
    let (plain, mut leaves) = (with_type(field, map_type(field.data_type(), &known_to_parquet)), Vec::new());
    collect_leaves(&plain, &mut leaves);
    let lacking = |data_type| cannot_hold(field, &format!("{data_type}, which Parquet lacks"));
    for leaf in &leaves {
        match leaf.data_type() {
            DataType::Union(..) => return Err(lacking("a union".to_owned())),
            // Parquet's have no sign and no unit below a millisecond, and PyArrow reads them as bytes.
            DataType::Interval(_) => return Err(lacking("Arrow's intervals".to_owned())),
            _ => {}
        }
    }
    let convert = || {
        let converted = ArrowSchemaConverter::new().convert(&Schema::new([Arc::clone(&plain)]))?;
        with_logical_types(&converted.root_schema().get_fields()[0], &mut leaves.iter().copied())
    };
    let stored = unless_panic(convert).and_then(Result::ok);
    Ok((Arc::clone(&plain), stored.ok_or_else(|| lacking(field.data_type().to_string()))?))
}

/// Parquet has no seconds and no dates in milliseconds, and the writer would store bare integers.
fn known_to_parquet(data_type: DataType) -> DataType {
    match data_type {
        DataType::Timestamp(TimeUnit::Second, zone) => DataType::Timestamp(TimeUnit::Millisecond, zone),
        DataType::Time32(TimeUnit::Second) => DataType::Time32(TimeUnit::Millisecond),
        DataType::Date64 => DataType::Date32,
        DataType::RunEndEncoded(_, values) => values.data_type().clone(),
        // Polars keeps its categories so.
        DataType::Dictionary(keys, values) if *values == DataType::Utf8View => {
            DataType::Dictionary(keys, Box::new(DataType::LargeUtf8))
        }
        other => without_odd_dictionary(other),
    }
}

/// The field for the hint at the Arrow types, by which a reader turns dates back into `date64`.
pub(super) fn hinted(field: &Field) -> FieldRef {
    let kept = |inner| if inner == DataType::Date64 { inner } else { known_to_parquet(inner) };
    with_type(field, map_type(field.data_type(), &kept))
}

/// The fields that hold values, in the order in which Parquet has them.
fn collect_leaves<'a>(field: &'a Field, leaves: &mut Vec<&'a Field>) {
    use DataType::*;
    match field.data_type() {
        List(item) | LargeList(item) | ListView(item) | LargeListView(item) => collect_leaves(item, leaves),
        FixedSizeList(item, _) | Map(item, _) => collect_leaves(item, leaves),
        Struct(fields) => fields.iter().for_each(|field| collect_leaves(field, leaves)),
        _ => leaves.push(field),
    }
}

/// Parquet's name for what one of Arrow's extension types holds.
fn logical_type(field: &Field, physical: Physical) -> Option<LogicalType> {
    match (field.extension_type_name()?, physical) {
        ("arrow.uuid", _) if *field.data_type() == DataType::FixedSizeBinary(16) => Some(LogicalType::Uuid),
        ("arrow.json", Physical::BYTE_ARRAY) => Some(LogicalType::Json),
        ("geoarrow.wkb", Physical::BYTE_ARRAY) => {
            let metadata: Value = serde_json::from_str(field.extension_type_metadata()?).unwrap_or_default();
            let crs = match &metadata["crs"] {
                Value::Null => None,
                Value::String(name) => Some(name.clone()).filter(|name| name != "OGC:CRS84"),
                described => Some(described.to_string()),
            };
            match metadata["edges"].as_str() {
                None | Some("planar") => Some(LogicalType::geometry(crs)),
                Some("spherical") => Some(LogicalType::geography(crs, None)),
                Some(_) => None,
            }
        }
        _ => None,
    }
}

fn with_logical_types(
    stored: &TypePtr,
    leaves: &mut dyn Iterator<Item = &Field>,
) -> Result<TypePtr, ParquetError> {
    let (info, name) = (stored.get_basic_info(), stored.name());
    let id = info.has_id().then(|| info.id());
    Ok(Arc::new(match **stored {
        Type::GroupType { ref fields, .. } => Type::group_type_builder(name)
            .with_fields(
                fields.iter().map(|inner| with_logical_types(inner, leaves)).collect::<Result<_, _>>()?,
            )
            .with_logical_type(info.logical_type_ref().cloned())
            .with_repetition(info.repetition())
            .with_id(id)
            .build()?,
        Type::PrimitiveType { physical_type, type_length, .. } => {
            let Some(logical) = leaves.next().and_then(|field| logical_type(field, physical_type)) else {
                return Ok(Arc::clone(stored));
            };
            Type::primitive_type_builder(name, physical_type)
                .with_length(type_length)
                .with_logical_type(Some(logical))
                .with_repetition(info.repetition())
                .with_id(id)
                .build()?
        }
    }))
}
