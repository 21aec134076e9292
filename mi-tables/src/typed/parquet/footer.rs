//! Decides from a Parquet footer which columns can be read, and in what types.

use std::sync::Arc;

use arrow_schema::{DataType, Field, FieldRef, Schema, SchemaRef, TimeUnit};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::arrow::{ARROW_SCHEMA_META_KEY, encode_arrow_schema, parquet_to_arrow_schema};
use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::errors::Result;
use parquet::file::metadata::{
    FileMetaData, KeyValue, ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData,
};
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor, Type, TypePtr};
use serde_json::{Value, json};

use super::hint::Hint;
use crate::bytes::SharedFile;
use crate::typed::retype::{map_type, with_type, without_odd_dictionary};
use crate::typed::stand_in::{Wide, marked};

pub(super) struct Footer {
    /// As the file has it.
    pub(super) stored: Arc<ParquetMetaData>,
    pub(super) hint: Option<Hint>,
    /// The columns that can be decoded, and a footer of those alone.
    pub(super) readable: Vec<usize>,
    pub(super) decoded: ArrowReaderMetadata,
    pub(super) wide: Vec<Wide>,
    /// Every column, as it is handed on.
    pub(super) schema: SchemaRef,
}

/// The schema of a file with these columns.
pub(crate) fn descriptor(columns: Vec<TypePtr>) -> Result<SchemaDescPtr> {
    let root = Type::group_type_builder("schema").with_fields(columns).build()?;
    Ok(Arc::new(SchemaDescriptor::new(Arc::new(root))))
}

impl Footer {
    pub(super) fn read(file: &SharedFile) -> Result<Self> {
        let stored = Arc::new(ParquetMetaDataReader::new().parse_and_finish(file)?);
        let (columns, hint) =
            (stored.file_metadata().schema().get_fields(), Hint::of(stored.file_metadata()));
        let converts = |columns: &[TypePtr]| parquet_to_arrow_schema(&*descriptor(columns.to_vec())?, None);
        let all_convert = converts(columns).is_ok();
        let readable: Vec<usize> =
            (0..columns.len()).filter(|&at| all_convert || converts(&columns[at..=at]).is_ok()).collect();
        let (mut meant, mut wide) = hint.as_ref().and_then(Hint::read).unzip();
        // The types in the file itself are enough to read it.
        let decoded = decoder(&stored, &readable, meant.as_ref()).or_else(|_| {
            (meant, wide) = (None, None);
            decoder(&stored, &readable, None)
        })?;
        let unknown = |column: &TypePtr| {
            Arc::new(marked(Field::new(column.name(), DataType::Null, true), "values of an unknown type"))
        };
        let mut fields: Vec<FieldRef> = columns.iter().map(unknown).collect();
        for (&at, field) in readable.iter().zip(decoded.schema().fields()) {
            fields[at] = Arc::new(annotated(Field::clone(field), &columns[at], meant.is_some()));
        }
        let wide = wide.unwrap_or_default();
        wide.iter().for_each(|wide| fields[wide.column] = wide.field(&fields[wide.column]));
        let schema = Arc::new(Schema::new_with_metadata(fields, decoded.schema().metadata().clone()));
        Ok(Self { stored, hint, readable, decoded, wide, schema })
    }

    /// The positions of each column's chunks in a row group.
    pub(super) fn leaves(&self) -> Vec<Vec<usize>> {
        let (schema, mut leaves) =
            (self.stored.file_metadata().schema_descr(), vec![Vec::new(); self.schema.fields().len()]);
        (0..schema.num_columns()).for_each(|leaf| leaves[schema.get_column_root_idx(leaf)].push(leaf));
        leaves
    }

    /// For each column, whether the statistics show that it holds no value.
    pub(super) fn empty_columns(&self) -> Vec<bool> {
        let is_empty = |leaf: usize, group: &RowGroupMetaData| {
            let nulls = group.column(leaf).statistics().and_then(|statistics| statistics.null_count_opt());
            group.num_rows() == 0 || nulls == Some(group.num_rows() as u64)
        };
        let columns = self.stored.file_metadata().schema().get_fields().iter().zip(self.leaves());
        let groups = self.stored.row_groups();
        columns
            .map(|(column, leaves)| column.is_primitive() && groups.iter().all(|g| is_empty(leaves[0], g)))
            .collect()
    }
}

/// A footer with the `readable` columns alone, and with no more of the hint than can be followed.
fn decoder(
    stored: &ParquetMetaData,
    readable: &[usize],
    meant: Option<&Schema>,
) -> Result<ArrowReaderMetadata> {
    let (file, all) = (stored.file_metadata(), stored.file_metadata().schema_descr());
    let schema =
        descriptor(readable.iter().map(|&at| Arc::clone(&file.schema().get_fields()[at])).collect())?;
    let meant = meant.map(|meant| {
        let plain = |field: &Field| with_type(field, map_type(field.data_type(), &without_odd_dictionary));
        let fields: Vec<FieldRef> = readable.iter().map(|&at| plain(meant.field(at))).collect();
        Schema::new_with_metadata(fields, meant.metadata().clone())
    });
    let notes =
        file.key_value_metadata().into_iter().flatten().filter(|note| note.key != ARROW_SCHEMA_META_KEY);
    let hint =
        meant.as_ref().map(|meant| KeyValue::new(ARROW_SCHEMA_META_KEY.into(), encode_arrow_schema(meant)));
    let notes = Some(notes.cloned().chain(hint).collect());
    let group = |group: &RowGroupMetaData| {
        let is_read = |leaf: &usize| readable.binary_search(&all.get_column_root_idx(*leaf)).is_ok();
        let chunks = (0..group.num_columns()).filter(is_read).map(|leaf| group.column(leaf).clone());
        let builder = RowGroupMetaData::builder(Arc::clone(&schema)).set_num_rows(group.num_rows());
        builder.set_column_metadata(chunks.collect()).build()
    };
    let groups = stored.row_groups().iter().map(group).collect::<Result<_>>()?;
    let file = FileMetaData::new(file.version(), file.num_rows(), None, notes, Arc::clone(&schema), None);
    let found = ArrowReaderMetadata::try_new(
        Arc::new(ParquetMetaData::new(file, groups)),
        ArrowReaderOptions::new(),
    )?;
    let mut fields = found.schema().fields().to_vec();
    for (at, (field, column)) in fields.iter_mut().zip(schema.root_schema().get_fields()).enumerate() {
        let DataType::Timestamp(unit, zone) = field.data_type() else { continue };
        let timestamp = match meant.as_ref().map(|meant| meant.field(at).data_type()) {
            // A zone holds even if the unit had to change, as seconds do.
            Some(DataType::Timestamp(_, Some(zone))) => DataType::Timestamp(*unit, Some(Arc::clone(zone))),
            // Spark keeps microseconds in INT96. In nanoseconds a date outside 1677 to 2262, such as the
            // usual 9999-12-31, would wrap around.
            None if column.is_primitive() && column.get_physical_type() == Physical::INT96 => {
                DataType::Timestamp(TimeUnit::Microsecond, zone.clone())
            }
            _ => continue,
        };
        *field = with_type(field, timestamp);
    }
    if fields[..] == found.schema().fields()[..] {
        return Ok(found);
    }
    let schema = Arc::new(Schema::new_with_metadata(fields, found.schema().metadata().clone()));
    ArrowReaderMetadata::try_new(Arc::clone(found.metadata()), ArrowReaderOptions::new().with_schema(schema))
}

fn has_intervals(column: &Type) -> bool {
    column.get_basic_info().converted_type() == ConvertedType::INTERVAL
        || (column.is_group() && column.get_fields().iter().any(|inner| has_intervals(inner)))
}

/// Says in a field's metadata what its Parquet type says and its Arrow type does not.
fn annotated(mut field: Field, column: &Type, has_hint: bool) -> Field {
    let place = |crs: &Option<String>| {
        let crs = crs.as_deref().unwrap_or("OGC:CRS84");
        serde_json::from_str(crs).ok().filter(Value::is_object).unwrap_or_else(|| crs.into())
    };
    let (name, metadata) = match column.get_basic_info().logical_type_ref() {
        // The decoder keeps either the months or the rest, and only a hint says that the other is 0.
        _ if has_intervals(column) && !has_hint => return marked(field, "intervals"),
        _ if field.extension_type_name().is_some() => return field,
        Some(LogicalType::Uuid) => ("arrow.uuid", String::new()),
        Some(LogicalType::Json) => ("arrow.json", String::new()),
        Some(LogicalType::Geometry(shapes)) => {
            ("geoarrow.wkb", json!({"crs": place(&shapes.crs)}).to_string())
        }
        Some(LogicalType::Geography(shapes)) => {
            ("geoarrow.wkb", json!({"crs": place(&shapes.crs), "edges": "spherical"}).to_string())
        }
        Some(LogicalType::Time(time)) if time.is_adjusted_to_u_t_c => {
            field.metadata_mut().insert("adjusted_to_utc", "");
            return field;
        }
        _ => return field,
    };
    field.metadata_mut().extend([("ARROW:extension:name", name), ("ARROW:extension:metadata", &metadata)]);
    field
}
