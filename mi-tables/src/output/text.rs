//! Writes delimited text in the style of the table that was read.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};

use arrow_array::ArrayRef;
use arrow_schema::{Field, FieldRef};

use super::failed;
use crate::batch::{self, Rows};
use crate::grid::{Grid, Span};
use crate::message::quoted;
use crate::typed;
use crate::{Batch, DecimalMark, Result, Table, TableError, number};

fn is_formula(cell: &str) -> bool {
    let is_number = |mark| number::parse(cell, mark, &mut String::new()).is_some();
    match cell.as_bytes() {
        [b'=' | b'@' | b'\t' | b'\r', ..] => true,
        // A sign alone is a placeholder, which spreadsheets leave as it is.
        [b'+' | b'-', _, ..] => {
            number::plain(cell).is_none() && !is_number(DecimalMark::Point) && !is_number(DecimalMark::Comma)
        }
        _ => false,
    }
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula: text that begins with
/// `=`, `+`, `-`, `@`, a tab or a carriage return and is not a number.
///
/// ```
/// assert_eq!(mi_tables::escape_formula("=A1"), "'=A1");
/// assert_eq!(mi_tables::escape_formula("-1.5"), "-1.5");
/// ```
pub fn escape_formula(cell: &str) -> Cow<'_, str> {
    if is_formula(cell) { format!("'{cell}").into() } else { cell.into() }
}

pub(super) enum Packer {
    Plain(File),
    Gzip(flate2::write::GzEncoder<File>),
    Zstd(zstd::Encoder<'static, File>),
}

impl Packer {
    pub(super) fn new(file: File, extension: &str) -> io::Result<Self> {
        Ok(match extension {
            ".gz" => Self::Gzip(flate2::write::GzEncoder::new(file, flate2::Compression::default())),
            ".zst" => Self::Zstd(zstd::Encoder::new(file, 0)?),
            _ => Self::Plain(file),
        })
    }

    fn inner(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(file) => file,
            Self::Gzip(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
        }
    }

    fn finish(self) -> io::Result<File> {
        match self {
            Self::Plain(file) => Ok(file),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
        }
    }
}

impl Write for Packer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner().flush()
    }
}

pub(super) struct TextWriter {
    writer: csv::Writer<Packer>,
    decimal_comma: bool,
    escape: bool,
    formula_cells: u64,
}

impl TextWriter {
    pub(super) fn new(
        mut file: Packer,
        table: &Table,
        added: &[Field],
        tabs: bool,
        escape: bool,
    ) -> Result<Self> {
        // These are stored as counts, which would lose their meaning in text.
        let is_period = |field: &&FieldRef| typed::is_period(field);
        if let Some(field) = table.schema().as_ref().and_then(|schema| schema.fields().iter().find(is_period))
        {
            return Err(TableError::unsupported(format!(
                "{}: it holds pandas periods",
                needs_parquet(field.name())
            )));
        }
        for field in table.schema().iter().flat_map(|schema| schema.fields()) {
            // Only the digits of a long integer are the value that the file had.
            if let Some(what) = typed::stands_in_for(field).filter(|_| !field.data_type().is_numeric()) {
                return Err(TableError::unsupported(format!(
                    "{}: it holds {what}",
                    needs_parquet(field.name())
                )));
            }
        }
        let dialect = table.dialect();
        // Excel takes text without a mark to be in the code page that it came from.
        if dialect.byte_order_mark == Some(true) || dialect.encoding.is_some_and(|name| name != "UTF-8") {
            file.write_all("\u{feff}".as_bytes())?;
        }
        let own = dialect
            .delimiter
            .filter(|&delimiter| delimiter != '\t')
            .map_or(b',', |delimiter| delimiter as u8);
        let mut builder = csv::WriterBuilder::new();
        let writer =
            builder.delimiter(if tabs { b'\t' } else { own }).buffer_capacity(1 << 16).from_writer(file);
        let decimal_comma = dialect.decimal == Some(DecimalMark::Comma);
        let mut text = Self { writer, decimal_comma, escape, formula_cells: 0 };
        for name in table.headers().iter().chain(added.iter().map(Field::name)) {
            text.cell(name)?;
        }
        text.end_row()?;
        Ok(text)
    }

    fn cell(&mut self, cell: &str) -> Result<()> {
        self.formula_cells += u64::from(is_formula(cell));
        let cell = if self.escape { escape_formula(cell) } else { cell.into() };
        self.writer.write_field(cell.as_bytes()).map_err(failed)
    }

    fn end_row(&mut self) -> Result<()> {
        self.writer.write_record(None::<&[u8]>).map_err(failed)
    }

    /// A float has the shortest digits that read back as the same number, and the table's decimal mark.
    fn added_cell(&mut self, cell: &str, is_float: bool) -> Result<()> {
        let cell = cell.strip_suffix(".0").filter(|_| is_float).unwrap_or(cell);
        if is_float && self.decimal_comma { self.cell(&cell.replace('.', ",")) } else { self.cell(cell) }
    }

    pub(super) fn write(&mut self, batch: &Batch, added: &[ArrayRef]) -> Result<()> {
        let spell_added =
            |array: &ArrayRef| Ok((spell(std::slice::from_ref(array))?, array.data_type().is_floating()));
        let added = added.iter().map(spell_added).collect::<Result<Vec<_>>>()?;
        let spelled: Vec<Grid>;
        let grids = match &batch.rows {
            Rows::Text(grid) => std::slice::from_ref(grid),
            Rows::Typed(pieces) => {
                let columns = batch.plan.columns.iter().enumerate();
                let column = |(at, plan): (_, &batch::ColumnReading)| {
                    spell(&batch::arrays(pieces, at)?).map_err(|e| e.within(&needs_parquet(&plan.name)))
                };
                spelled = columns.map(column).collect::<Result<_>>()?;
                &spelled
            }
        };
        for row in 0..batch.len() {
            grids.iter().flat_map(|grid| grid.row(row)).try_for_each(|cell| self.cell(cell))?;
            for (grid, is_float) in &added {
                grid.row(row).try_for_each(|cell| self.added_cell(cell, *is_float))?;
            }
            self.end_row()?;
        }
        Ok(())
    }

    /// Returns the number of cells that look like formulas.
    pub(super) fn finish(self) -> Result<u64> {
        self.writer.into_inner().map_err(|failure| failure.into_error())?.finish()?;
        Ok(self.formula_cells)
    }
}

fn needs_parquet(column: &str) -> String {
    format!("write Parquet instead, since text cannot hold column {}", quoted(column))
}

/// A typed column as text.
fn spell(arrays: &[ArrayRef]) -> Result<Grid> {
    let mut outcome = Ok(());
    let mut grid = Grid { width: 1, ..Grid::default() };
    typed::column::visit(arrays, |cell| {
        let start = grid.text.len();
        if outcome.is_ok() {
            outcome = typed::column::spell(&cell, arrays[0].data_type(), &mut grid.text);
        }
        grid.spans.push(Span::new(start, grid.text.len()));
    })?;
    outcome.map(|()| grid)
}
