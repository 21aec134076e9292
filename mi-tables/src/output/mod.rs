//! Writes a table again with columns added.

mod added;
mod arrow;
mod new_file;
mod parquet;
mod plain;
mod spelling;
mod storable;
mod text;

use std::io;
use std::path::Path;

pub use added::SourceType;
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{Field, SchemaRef};
pub use new_file::NewFile;
pub use plain::PlainColumn;
pub use text::escape_formula;
use text::{Packer, TextWriter};

use self::parquet::ParquetWriter;
use crate::reader::Input;
use crate::typed::{Chunks, stands_in_for};
use crate::{Batch, DecimalMark, ReadOptions, Result, Source, Table, TableError};

enum Sink {
    Text(Box<TextWriter>),
    Parquet(Box<ParquetWriter>),
    Memory(Vec<RecordBatch>),
}

/// A table that is being written. Dropping it unfinished leaves no file.
pub struct Output {
    sink: Sink,
    schema: SchemaRef,
    file: Option<NewFile>,
    name: String,
    rows: u64,
}

/// What must be known of the columns before the first row is written.
pub struct Layout {
    /// The columns that follow the table's own.
    pub added: Vec<Field>,
    /// The table's own columns that stay text even if they could have a type.
    as_text: Vec<usize>,
    /// The table's own columns, if it is Parquet and they can be copied.
    chunks: Option<Chunks>,
}

impl Layout {
    /// With no column added yet. Reads `source` if its text is to get types, at `path` or in memory.
    pub fn new(source: &Source, options: &ReadOptions, path: Option<&Path>) -> Result<Self> {
        let mut layout = Self { added: Vec::new(), as_text: Vec::new(), chunks: None };
        if path.is_some_and(|path| !matches!(format(path), Ok(("parquet", _)))) {
            return Ok(layout);
        }
        match source.open(options).map_err(|error| error.named(source.name()))?.input {
            Input::Text(_) => layout.as_text = spelling::must_stay_text(source, options)?,
            Input::Typed(reader) if path.is_some() => layout.chunks = reader.chunks(),
            Input::Typed(reader) => {
                let mut fields = reader.schema.fields().iter();
                if let Some((field, what)) = fields.find_map(|field| Some((field, stands_in_for(field)?))) {
                    return Err(storable::cannot_hold(field, what).named(source.name()));
                }
            }
        }
        Ok(layout)
    }
}

/// What an [`Output`] wrote.
#[derive(Debug)]
pub struct Written {
    /// The number of rows.
    pub rows: u64,
    /// Cells of a text file that a spreadsheet would run as formulas, whether escaped or not.
    pub formula_cells: u64,
    /// The rows, if they were written to memory.
    pub batches: Vec<RecordBatch>,
    /// The columns.
    pub schema: SchemaRef,
}

impl Output {
    /// Fails now if [`Output::create`] would fail later for the name or the place.
    pub fn check(path: &Path) -> Result<()> {
        let checked = format(path).and_then(|_| Ok(NewFile::create(path)?));
        checked.map(drop).map_err(|error| error.named(&path.display().to_string()))
    }

    /// Begins a CSV, TSV or Parquet file, as the extension says. Text may end in `.gz` or `.zst`.
    pub fn create(path: &Path, table: &Table, layout: &Layout, escape_formulas: bool) -> Result<Self> {
        let name = path.display().to_string();
        let create = || {
            let (extension, packing) = format(path)?;
            let is_text = extension != "parquet";
            let new = NewFile::create(path)?;
            let file = new.file().try_clone()?;
            let schema = arrow::schema(table, layout, !is_text);
            let sink = if is_text {
                let packer = Packer::new(file, packing)?;
                Sink::Text(Box::new(TextWriter::new(
                    packer,
                    table,
                    &layout.added,
                    extension != "csv",
                    escape_formulas,
                )?))
            } else {
                Sink::Parquet(Box::new(ParquetWriter::new(file, &schema, layout.chunks.clone())?))
            };
            Ok(Self { sink, schema, file: Some(new), name: name.clone(), rows: 0 })
        };
        create().map_err(|error: TableError| error.named(&name))
    }

    /// Begins a table of Arrow batches in memory.
    pub fn memory(table: &Table, layout: &Layout) -> Self {
        let schema = arrow::schema(table, layout, true);
        Self { sink: Sink::Memory(Vec::new()), schema, file: None, name: "the result".to_owned(), rows: 0 }
    }

    /// Whether it needs nothing to be inferred from the table's further rows.
    pub fn keeps_cells(&self, table: &Table) -> bool {
        // A later row may show a decimal comma, which the added numbers then take too.
        let dialect = table.dialect();
        let is_settled = dialect.delimiter == Some(',') || dialect.decimal == Some(DecimalMark::Comma);
        matches!(self.sink, Sink::Text(_)) && table.schema().is_none() && is_settled
    }

    /// Writes the rows of a batch, each with its cells of the added columns.
    ///
    /// A column may be a dictionary with `u32` keys. If every batch has the same values, text is made of them once.
    pub fn write(&mut self, batch: &Batch, added: &[ArrayRef]) -> Result<()> {
        let mut write = || {
            let expected = self.schema.fields().len() - batch.plan.columns.len();
            if added.len() != expected || added.iter().any(|column| column.len() != batch.len()) {
                let reason = format!("expected {expected} added columns of {} rows each", batch.len());
                return Err(TableError::unsupported(reason));
            }
            match &mut self.sink {
                Sink::Text(writer) => writer.write(batch, added)?,
                Sink::Memory(batches) => batches.extend(arrow::batches(&self.schema, batch, added)?),
                Sink::Parquet(writer) => arrow::batches(&self.schema, batch, added)?
                    .iter()
                    .try_for_each(|piece| writer.write(piece))?,
            }
            Ok(())
        };
        write().map_err(|error| error.named(&self.name))?;
        self.rows += batch.len() as u64;
        Ok(())
    }

    /// Puts the whole file in its place.
    pub fn finish(self) -> Result<Written> {
        let mut written =
            Written { rows: self.rows, formula_cells: 0, batches: Vec::new(), schema: self.schema };
        let finish = || {
            match self.sink {
                Sink::Memory(batches) => written.batches = batches,
                Sink::Parquet(writer) => writer.finish()?,
                Sink::Text(writer) => written.formula_cells = writer.finish()?,
            }
            self.file.map(NewFile::finish).transpose()?;
            Ok(written)
        };
        finish().map_err(|error: TableError| error.named(&self.name))
    }
}

/// The format and the compression that a name asks for.
fn format(path: &Path) -> Result<(&'static str, &'static str)> {
    let name = path.to_string_lossy().to_lowercase();
    let packing = [".gz", ".zst"].into_iter().find(|end| name.ends_with(end)).unwrap_or("");
    match name[..name.len() - packing.len()].rsplit_once('.') {
        Some((_, "csv")) => Ok(("csv", packing)),
        Some((_, "tsv" | "tab")) => Ok(("tsv", packing)),
        Some((_, "parquet" | "pq")) if packing.is_empty() => Ok(("parquet", packing)),
        _ => Err(TableError::unsupported(
            "expected a name that ends in .csv, .tsv or .parquet; text may add .gz or .zst",
        )),
    }
}

fn failed(error: impl std::fmt::Display) -> TableError {
    TableError::from(io::Error::other(format!("cannot write it ({error})")))
}
