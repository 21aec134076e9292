//! Writes delimited text in the style of the table that was read.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use arrow_array::{Array, ArrayRef};
use arrow_schema::{Field, FieldRef};

use super::added::places_and_values;
use crate::batch::{self, Rows};
use crate::grid::{Grid, Span};
use crate::message::quoted;
use crate::typed;
use crate::{Batch, DecimalMark, Result, Table, TableError, number};

const SPELLED_AT_ONCE: usize = 1 << 12;
const WRITTEN_AT_ONCE: usize = 1 << 18;

#[inline]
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

/// How cells are written.
#[derive(Clone, Copy)]
struct Style {
    delimiter: u8,
    decimal_comma: bool,
    escape: bool,
}

impl Style {
    /// Appends a cell and a delimiter, and says whether the cell looks like a formula.
    #[inline]
    fn push(self, cell: &str, out: &mut Vec<u8>) -> bool {
        let is_formula = is_formula(cell);
        let mark = if is_formula && self.escape { "'" } else { "" };
        if cell.bytes().any(|byte| byte == self.delimiter || matches!(byte, b'"' | b'\n' | b'\r')) {
            out.extend(format!("\"{mark}{}\"", cell.replace('"', "\"\"")).bytes());
        } else {
            out.extend(mark.bytes());
            out.extend_from_slice(cell.as_bytes());
        }
        out.push(self.delimiter);
        is_formula
    }
}

/// The values of an added column as they are written, each with its delimiter.
struct Spelled {
    values: ArrayRef,
    text: Vec<u8>,
    /// Where each lies in the text, and whether it looks like a formula.
    cells: Vec<(Range<usize>, bool)>,
}

impl Spelled {
    /// A float has the shortest digits that read back as the same number, and the table's decimal mark.
    fn new(values: &ArrayRef, style: Style) -> Result<Self> {
        let (mut text, mut cells, is_float) = (Vec::new(), Vec::new(), values.data_type().is_floating());
        for first in (0..values.len()).step_by(SPELLED_AT_ONCE) {
            let grid = spell(&[values.slice(first, SPELLED_AT_ONCE.min(values.len() - first))])?;
            for cell in grid.column(0) {
                let (start, cell) =
                    (text.len(), cell.strip_suffix(".0").filter(|_| is_float).unwrap_or(cell));
                let cell: Cow<'_, str> =
                    if is_float && style.decimal_comma { cell.replace('.', ",").into() } else { cell.into() };
                let is_formula = style.push(&cell, &mut text);
                cells.push((start..text.len(), is_formula));
            }
        }
        Ok(Self { values: Arc::clone(values), text, cells })
    }
}

pub(super) struct TextWriter {
    file: Packer,
    style: Style,
    /// The rows that are yet to be written to the file.
    rows: Vec<u8>,
    added: Vec<Spelled>,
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
        let (delimiter, decimal_comma) =
            (if tabs { b'\t' } else { own }, dialect.decimal == Some(DecimalMark::Comma));
        let style = Style { delimiter, decimal_comma, escape };
        let mut text = Self { file, style, rows: Vec::new(), added: Vec::new(), formula_cells: 0 };
        for name in table.headers().iter().chain(added.iter().map(Field::name)) {
            text.formula_cells += u64::from(style.push(name, &mut text.rows));
        }
        text.end_row(0)?;
        Ok(text)
    }

    /// Ends the row that begins at `start`.
    #[inline]
    fn end_row(&mut self, start: usize) -> io::Result<()> {
        self.rows.pop();
        // Readers pass over an empty line.
        self.rows.extend_from_slice(if self.rows.len() == start { b"\"\"\n" } else { b"\n" });
        if self.rows.len() >= WRITTEN_AT_ONCE {
            self.file.write_all(&self.rows)?;
            self.rows.clear();
        }
        Ok(())
    }

    pub(super) fn write(&mut self, batch: &Batch, added: &[ArrayRef]) -> Result<()> {
        let added: Vec<_> = added.iter().map(places_and_values).collect();
        for (at, &(_, values)) in added.iter().enumerate() {
            if self.added.get(at).is_none_or(|known| !Arc::ptr_eq(&known.values, values)) {
                self.added.splice(at..self.added.len().min(at + 1), [Spelled::new(values, self.style)?]);
            }
        }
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
            let start = self.rows.len();
            for grid in grids {
                grid.row(row)
                    .for_each(|cell| self.formula_cells += u64::from(self.style.push(cell, &mut self.rows)));
            }
            for (&(places, _), spelled) in added.iter().zip(&self.added) {
                if places.is_some_and(|places| places.is_null(row)) {
                    self.rows.push(self.style.delimiter);
                    continue;
                }
                let (cell, is_formula) =
                    &spelled.cells[places.map_or(row, |places| places.value(row) as usize)];
                self.rows.extend_from_slice(&spelled.text[cell.clone()]);
                self.formula_cells += u64::from(*is_formula);
            }
            self.end_row(start)?;
        }
        Ok(())
    }

    /// Returns the number of cells that look like formulas.
    pub(super) fn finish(mut self) -> Result<u64> {
        self.file.write_all(&self.rows)?;
        self.file.finish()?;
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
