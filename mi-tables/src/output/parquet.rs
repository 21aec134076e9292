//! Writes Parquet. The columns of a Parquet table are copied as they are stored, since decoding them
//! to Arrow and encoding them again would change some types.

use std::fs::File;
use std::io;
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, FieldRef, Schema};
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::arrow::{ARROW_SCHEMA_META_KEY, encode_arrow_schema};
use parquet::basic::Compression;
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;

use super::failed;
use super::storable::{hinted, storable};
use crate::message::quoted;
use crate::typed::retype::retype;
use crate::typed::{Chunks, Group, descriptor, stands_in_for, unless_panic};
use crate::{Result, TableError};

/// A row group that follows no other ends at this many rows or bytes.
const GROUP_ROWS: usize = 1 << 20;
const GROUP_BYTES: usize = 128 << 20;

enum Column {
    Copied,
    /// In this type, by this many of the writers.
    Encoded(FieldRef, usize),
}

pub(super) struct ParquetWriter {
    file: SerializedFileWriter<File>,
    columns: Vec<Column>,
    factory: ArrowRowGroupWriterFactory,
    /// What is copied. Row groups then end where the table's own do.
    chunks: Option<Chunks>,
    /// The row group that is being written: the one that it follows, its writers and its rows so far.
    group: Option<Group>,
    writers: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl ParquetWriter {
    pub(super) fn new(file: File, schema: &Schema, chunks: Option<Chunks>) -> Result<Self> {
        let chunks = chunks.filter(|chunks| chunks.alike.iter().any(Option::is_some));
        let (mut columns, mut fields, mut types) = (Vec::new(), Vec::new(), Vec::new());
        let (mut encoded_fields, mut encoded_types) = (Vec::new(), Vec::new());
        for (at, field) in schema.fields().iter().enumerate() {
            let (field, stored) = match chunks.as_ref().and_then(|chunks| chunks.alike.get(at)?.clone()) {
                Some(stored) => {
                    columns.push(Column::Copied);
                    (Arc::clone(field), stored)
                }
                None => {
                    let (plain, stored) = storable(field)?;
                    let leaves = descriptor(vec![Arc::clone(&stored)]).map_err(failed)?.num_columns();
                    columns.push(Column::Encoded(Arc::clone(&plain), leaves));
                    encoded_fields.push(plain);
                    encoded_types.push(Arc::clone(&stored));
                    (hinted(field), stored)
                }
            };
            fields.push(field);
            types.push(stored);
        }
        let notes =
            notes(Schema::new_with_metadata(fields, schema.metadata().clone()), &columns, chunks.as_ref());
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
        let properties = Arc::new(properties.set_key_value_metadata(Some(notes)).build());
        let start = || {
            // The factory makes a writer for each column of a file, so it gets one of the encoded alone.
            let encoded = descriptor(encoded_types)?.root_schema_ptr();
            let encoded = SerializedFileWriter::new(io::sink(), encoded, Arc::clone(&properties))?;
            let factory =
                ArrowRowGroupWriterFactory::try_new(&encoded, Arc::new(Schema::new(encoded_fields)))?;
            let file = SerializedFileWriter::new(file, descriptor(types)?.root_schema_ptr(), properties)?;
            Ok::<_, ParquetError>(Self {
                file,
                columns,
                factory,
                chunks,
                group: None,
                writers: Vec::new(),
                rows: 0,
            })
        };
        start().map_err(failed)
    }

    pub(super) fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let mut start = 0;
        while start < batch.num_rows() {
            if self.rows == 0 {
                if let Some(chunks) = &mut self.chunks {
                    self.group = Some(chunks.next_group()?.ok_or_else(changed)?);
                }
                let number = self.file.flushed_row_groups().len();
                self.writers = self.factory.create_column_writers(number).map_err(failed)?;
            }
            let full = self.group.as_ref().map_or(GROUP_ROWS, |group| group.rows);
            let rows = (batch.num_rows() - start).min(full - self.rows);
            let mut writers = self.writers.iter_mut();
            for (column, array) in self.columns.iter().zip(batch.columns()) {
                if let Column::Encoded(field, leaves) = column {
                    encode(field, &array.slice(start, rows), writers.by_ref().take(*leaves))?;
                }
            }
            (start, self.rows) = (start + rows, self.rows + rows);
            let bytes = || self.writers.iter().map(ArrowColumnWriter::memory_size).sum::<usize>();
            if self.rows == full || (self.group.is_none() && bytes() > GROUP_BYTES) {
                self.end_group().map_err(failed)?;
            }
        }
        Ok(())
    }

    fn end_group(&mut self) -> Result<(), ParquetError> {
        let (mut writers, mut out) = (self.writers.drain(..), self.file.next_row_group()?);
        for (at, column) in self.columns.iter().enumerate() {
            if let Column::Encoded(_, leaves) = column {
                writers.by_ref().take(*leaves).try_for_each(|w| w.close()?.append_to_row_group(&mut out))?;
            } else if let Some(group) = &self.group {
                for chunk in &group.columns[at] {
                    let copied = ColumnCloseResult {
                        bytes_written: chunk.compressed_size() as u64,
                        rows_written: group.rows as u64,
                        metadata: chunk.clone(),
                        bloom_filter: None,
                        column_index: None,
                        offset_index: None,
                    };
                    out.append_column(&group.file, copied)?;
                }
            }
        }
        self.rows = 0;
        out.close().map(drop)
    }

    /// Writes the footer and syncs the file.
    pub(super) fn finish(mut self) -> Result<()> {
        if let Some(chunks) = &mut self.chunks {
            if self.rows > 0 || chunks.next_group()?.is_some() {
                return Err(changed());
            }
        } else if self.rows > 0 {
            self.end_group().map_err(failed)?;
        }
        self.file.into_inner().map(drop).map_err(failed)
    }
}

fn changed() -> TableError {
    failed("the table has other rows than were written; it may have changed while it was read")
}

fn encode<'a>(
    field: &FieldRef,
    array: &ArrayRef,
    writers: impl Iterator<Item = &'a mut ArrowColumnWriter>,
) -> Result<()> {
    let encode = || {
        let leaves = compute_leaves(field, &retype(array, field.data_type())?)?;
        writers.zip(&leaves).try_for_each(|(writer, leaf)| writer.write(leaf))
    };
    let unsupported = || Err(ParquetError::NYI(array.data_type().to_string()));
    unless_panic(encode).unwrap_or_else(unsupported).map_err(|cause| {
        TableError::unsupported(format!(
            "column {} cannot be written as it was ({cause})",
            quoted(field.name())
        ))
    })
}

/// The footer's metadata: the table's own, from which pandas restores its index and GeoParquet readers
/// find their shapes, and a hint at the Arrow types.
fn notes(mut schema: Schema, columns: &[Column], chunks: Option<&Chunks>) -> Vec<KeyValue> {
    // Their readers would go by these lists of columns, and miss the added ones.
    const LISTS: [&str; 4] =
        ["org.apache.spark.sql.parquet.row.metadata", "parquet.avro.schema", "avro.schema", "iceberg.schema"];
    for key in LISTS.into_iter().chain([ARROW_SCHEMA_META_KEY]) {
        schema.metadata.remove(key);
    }
    let is_copied = |at: usize| matches!(columns[at], Column::Copied);
    let fields = || schema.fields().iter().enumerate();
    let has_zone = |field: &FieldRef| matches!(field.data_type(), DataType::Timestamp(_, Some(zone)) if &**zone != "UTC");
    // A hint could change what readers make of a column that had none.
    let is_plain = |field: &FieldRef| {
        stands_in_for(field).is_none()
            && field.extension_type_name().is_none()
            && !field.data_type().is_nested()
    };
    let hint = match chunks.map(|chunks| &chunks.hint) {
        Some(Some(hint)) => hint.extended(&schema, is_copied),
        Some(None) if !fields().any(|(_, field)| has_zone(field)) => None,
        _ => fields()
            .all(|(at, field)| !is_copied(at) || is_plain(field))
            .then(|| encode_arrow_schema(&schema)),
    };
    let notes = schema.metadata.iter().map(|(key, value)| KeyValue::new(key.clone(), value.clone()));
    notes.chain(hint.map(|hint| KeyValue::new(ARROW_SCHEMA_META_KEY.into(), hint))).collect()
}
