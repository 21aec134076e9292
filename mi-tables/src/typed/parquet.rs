//! Reads Parquet files one after another, as one table.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, StringArray};
use arrow_schema::{DataType, Field, Schema, SchemaRef, TimeUnit};
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder,
};
use parquet::arrow::{ARROW_SCHEMA_META_KEY, ProjectionMask};
use parquet::basic::Type as Physical;

use super::{Piece, guarded};
use crate::bytes::SharedFile;
use crate::{Result, TableError, batch_rows};

/// One open file.
struct Part {
    file: SharedFile,
    metadata: ArrowReaderMetadata,
    reader: Option<ParquetRecordBatchReader>,
    rows_read: usize,
}

impl Part {
    fn new(file: SharedFile) -> Result<Self> {
        let metadata = guarded("Parquet", || {
            with_wide_int96(ArrowReaderMetadata::load(&file, ArrowReaderOptions::new())?)
        })?;
        Ok(Self { file, metadata, reader: None, rows_read: 0 })
    }

    fn open(path: &Path) -> Result<Self> {
        Self::new(SharedFile::new(File::open(path)?)?)
    }

    fn next(&mut self, wanted: &[bool]) -> Result<Option<Piece>> {
        let width = self.metadata.schema().fields().len();
        let columns = || (0..width).filter(|&column| wanted[column]);
        let batch = guarded("Parquet", || {
            if self.reader.is_none() {
                let mask = ProjectionMask::roots(self.metadata.parquet_schema(), columns());
                let mut builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
                    self.file.clone(),
                    self.metadata.clone(),
                );
                if self.rows_read > 0 {
                    builder = builder.with_offset(self.rows_read);
                }
                // Small pieces let a batch end early when its cells are huge.
                let rows = batch_rows(wanted.len()).min(8192);
                self.reader = Some(builder.with_projection(mask).with_batch_size(rows).build()?);
            }
            self.reader.as_mut().and_then(Iterator::next).transpose()
        })?;
        let Some(batch) = batch else {
            let groups = self.metadata.metadata().row_groups().iter();
            let promised: i128 = groups.map(|group| i128::from(group.num_rows())).sum();
            if promised != self.rows_read as i128 {
                let found = format!("expected {promised} rows, found {}", self.rows_read);
                return Err(super::damaged("Parquet", found));
            }
            return Ok(None);
        };
        self.rows_read += batch.num_rows();
        let mut arrays = vec![None; width];
        columns().zip(batch.columns()).for_each(|(column, array)| arrays[column] = Some(Arc::clone(array)));
        Ok(Some(Piece { rows: batch.num_rows(), arrays }))
    }
}

/// Has INT96 timestamps read in microseconds, which is what Spark keeps in them. In nanoseconds a
/// date outside 1677 to 2262, such as the usual 9999-12-31, would wrap around.
fn with_wide_int96(found: ArrowReaderMetadata) -> parquet::errors::Result<ArrowReaderMetadata> {
    let columns = found.parquet_schema().root_schema().get_fields();
    let mut fields = found.schema().fields().to_vec();
    for (field, column) in fields.iter_mut().zip(columns) {
        if let DataType::Timestamp(TimeUnit::Nanosecond, zone) = field.data_type()
            && column.is_primitive()
            && column.get_physical_type() == Physical::INT96
        {
            let wide = DataType::Timestamp(TimeUnit::Microsecond, zone.clone());
            *field = Arc::new(Field::clone(field).with_data_type(wide));
        }
    }
    // A writer that stored its Arrow schema has said which unit it means.
    let mut notes = found.metadata().file_metadata().key_value_metadata().into_iter().flatten();
    if fields[..] == found.schema().fields()[..] || notes.any(|note| note.key == ARROW_SCHEMA_META_KEY) {
        return Ok(found);
    }
    let schema = Arc::new(Schema::new_with_metadata(fields, found.schema().metadata().clone()));
    ArrowReaderMetadata::try_new(Arc::clone(found.metadata()), ArrowReaderOptions::new().with_schema(schema))
}

/// Whether two parts have the same names and types. Metadata and nullability may differ.
fn same_columns(a: &Schema, b: &Schema) -> bool {
    let same = |(a, b): (&Arc<Field>, &Arc<Field>)| a.name() == b.name() && a.data_type() == b.data_type();
    a.fields().len() == b.fields().len() && a.fields().iter().zip(b.fields()).all(same)
}

/// Whether some readable files have different columns.
pub(crate) fn schemas_differ(paths: &[PathBuf]) -> bool {
    let mut schemas =
        paths.iter().filter_map(|path| Some(Arc::clone(Part::open(path).ok()?.metadata.schema())));
    schemas.next().is_some_and(|first| schemas.any(|other| !same_columns(&first, &other)))
}

pub(super) struct Parts {
    folder: PathBuf,
    /// Relative to the folder. Empty for a single file.
    paths: Vec<PathBuf>,
    at: usize,
    part: Part,
    /// The columns in the files, and then those that the names of folders give.
    stored: SchemaRef,
    partitions: Vec<Field>,
}

impl Parts {
    pub(super) fn file(file: SharedFile) -> Result<Self> {
        Ok(Self::new(Part::new(file)?, PathBuf::new(), Vec::new()))
    }

    /// `paths` is not empty, and lies in `folder`.
    pub(super) fn folder(folder: &Path, paths: &[PathBuf]) -> Result<Self> {
        let paths: Vec<PathBuf> =
            paths.iter().map(|path| path.strip_prefix(folder).unwrap_or(path).into()).collect();
        let first = Part::open(&folder.join(&paths[0])).map_err(|error| in_part(error, &paths[0]))?;
        Ok(Self::new(first, folder.into(), paths))
    }

    fn new(part: Part, folder: PathBuf, paths: Vec<PathBuf>) -> Self {
        let stored = Arc::clone(part.metadata.schema());
        let mut partitions: Vec<Field> = Vec::new();
        for (name, _) in paths.iter().flat_map(|path| partition_values(path)) {
            if stored.index_of(&name).is_err() && partitions.iter().all(|field| *field.name() != name) {
                let is_integer = |text: String| text.parse::<i64>().is_ok_and(|n| n.to_string() == text);
                let integers = paths.iter().filter_map(|path| partition_value(path, &name)).all(is_integer);
                partitions.push(Field::new(
                    name,
                    if integers { DataType::Int64 } else { DataType::Utf8 },
                    true,
                ));
            }
        }
        Self { folder, paths, at: 0, part, stored, partitions }
    }

    pub(super) fn schema(&self) -> SchemaRef {
        // A field that is required in the first part may hold nulls in another.
        let relaxed = |field: &Arc<Field>| {
            Field::clone(field).with_nullable(field.is_nullable() || self.paths.len() > 1)
        };
        let fields: Vec<Field> =
            self.stored.fields().iter().map(relaxed).chain(self.partitions.clone()).collect();
        Arc::new(Schema::new_with_metadata(fields, self.stored.metadata().clone()))
    }

    /// The number of rows, if there is one file.
    pub(super) fn rows(&self) -> Option<i64> {
        (self.paths.len() <= 1).then(|| self.part.metadata.metadata().file_metadata().num_rows())
    }

    /// Makes the next read start afresh, with the columns that are wanted then.
    pub(super) fn reproject(&mut self) {
        self.part.reader = None;
    }

    pub(super) fn next(&mut self, wanted: &[bool]) -> Result<Option<Piece>> {
        self.advance(wanted).map_err(|error| match self.paths.get(self.at) {
            Some(path) => in_part(error, path),
            None => error,
        })
    }

    fn advance(&mut self, wanted: &[bool]) -> Result<Option<Piece>> {
        loop {
            if let Some(mut piece) = self.part.next(wanted)? {
                let constant = |field| Some(constant(field, &self.paths[self.at], piece.rows));
                piece.arrays.extend(self.partitions.iter().map(constant));
                return Ok(Some(piece));
            }
            let Some(path) = self.paths.get(self.at + 1) else { return Ok(None) };
            self.at += 1;
            self.part = Part::open(&self.folder.join(path))?;
            if !same_columns(&self.stored, self.part.metadata.schema()) {
                return Err(TableError::malformed(format!(
                    "its columns differ from those of {}, so the folder is not one table; name one file",
                    self.paths[0].display()
                )));
            }
        }
    }
}

fn in_part(error: TableError, path: &Path) -> TableError {
    error.within(&format!("part {}", path.display()))
}

fn constant(field: &Field, path: &Path, rows: usize) -> ArrayRef {
    let value = partition_value(path, field.name());
    match field.data_type() {
        DataType::Int64 => Arc::new(Int64Array::from(vec![value.and_then(|text| text.parse().ok()); rows])),
        _ => Arc::new(StringArray::from(vec![value.as_deref(); rows])),
    }
}

/// The `name=value` folders on the way to a part, as Hive writes them.
fn partition_values(path: &Path) -> impl Iterator<Item = (String, String)> {
    let folders = path.parent().into_iter().flatten();
    folders.filter_map(|folder| folder.to_str()?.split_once('=')).map(|(k, v)| (unescape(k), unescape(v)))
}

fn partition_value(path: &Path, name: &str) -> Option<String> {
    let (_, value) = partition_values(path).find(|(key, _)| key == name)?;
    (!matches!(value.as_str(), "__HIVE_DEFAULT_PARTITION__" | "NULL")).then_some(value)
}

/// Undoes `%2F`.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let (byte, rest) = match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => (byte, &piece[2..]),
            None => (b'%', piece),
        };
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
