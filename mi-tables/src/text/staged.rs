//! Holds the cells of a sheet or of JSON records until the last is read, since only then are the
//! columns known.

use std::io::{BufRead, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::bytes::{SMALL, no_temporary};
use crate::{DecimalMark, MAX_COLUMNS, ReadOptions, Result, TableError, number};

/// What a format says that a cell is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    Text,
    /// With a decimal point, and no other mark.
    Number,
    /// A date, which stands for midnight if its column has times.
    Day,
    Instant,
}

/// The shortest digits that read back as the number. `1e20` would be taken for a code.
pub(crate) fn spell_number(value: f64) -> String {
    if value == 0.0 || !value.is_finite() || (1e-7..9e15).contains(&value.abs()) {
        return value.to_string();
    }
    let short = format!("{value:e}");
    let (digits, power) = short.split_once('e').unwrap_or((&short, "0"));
    let (point, sign) =
        (if digits.contains('.') { "" } else { ".0" }, if power.starts_with('-') { "" } else { "+" });
    format!("{digits}{point}e{sign}{power}")
}

pub(super) struct Staged {
    file: BufWriter<SpooledTempFile>,
    /// For each column, whether it has a time of day.
    has_times: Vec<bool>,
    /// Whether some text is a number only with a decimal comma.
    has_commas: bool,
    digits: String,
}

impl Staged {
    pub(super) fn new() -> Self {
        let file = BufWriter::with_capacity(64 << 10, SpooledTempFile::new(SMALL));
        Self { file, has_times: Vec::new(), has_commas: false, digits: String::new() }
    }

    /// Rows come in order.
    pub(super) fn push(&mut self, row: u64, column: usize, sort: Sort, text: &str) -> Result<()> {
        if column >= MAX_COLUMNS {
            return Err(TableError::limit(format!("it has more than the limit of {MAX_COLUMNS} columns")));
        }
        if column >= self.has_times.len() {
            self.has_times.resize(column + 1, false);
        }
        self.has_times[column] |= sort == Sort::Instant;
        if sort == Sort::Text && !self.has_commas && text.contains([',', '.']) {
            let mut is_number = |mark| number::parse(text.trim(), mark, &mut self.digits).is_some();
            self.has_commas = is_number(DecimalMark::Comma) && !is_number(DecimalMark::Point);
        }
        let head = [row, (column as u64) << 2 | sort as u64, text.len() as u64].map(u64::to_le_bytes);
        self.file
            .write_all(head.as_flattened())
            .and_then(|()| self.file.write_all(text.as_bytes()))
            .map_err(no_temporary)
    }

    pub(super) fn replay(self, options: &ReadOptions) -> Result<Replay> {
        let mut file = self.file.into_inner().map_err(|failure| no_temporary(failure.into_error()))?;
        file.rewind()?;
        let (file, has_times) = (BufReader::with_capacity(64 << 10, file), self.has_times);
        let (decimal, has_commas) = (options.decimal, self.has_commas);
        let mut replay = Replay { file, next: None, has_times, decimal, has_commas };
        replay.advance()?;
        Ok(replay)
    }
}

/// The cells again, spelled so that the rules for text find the values that they had.
pub(super) struct Replay {
    file: BufReader<SpooledTempFile>,
    /// What precedes the next cell's text.
    next: Option<[u64; 3]>,
    has_times: Vec<bool>,
    decimal: Option<DecimalMark>,
    has_commas: bool,
}

impl Replay {
    fn advance(&mut self) -> Result<()> {
        let mut head = [[0; 8]; 3];
        self.next = None;
        if !self.file.fill_buf()?.is_empty() {
            self.file.read_exact(head.as_flattened_mut())?;
            self.next = Some(head.map(u64::from_le_bytes));
        }
        Ok(())
    }

    /// Puts the cells of a row at their columns, and empties the rest. Rows are asked for in order.
    pub(super) fn row(&mut self, row: u64, cells: &mut [String]) -> Result<()> {
        cells.iter_mut().for_each(String::clear);
        while let Some([_, place, length]) = self.next.filter(|next| next[0] == row) {
            let (column, sort) = ((place >> 2) as usize, place & 3);
            let mut bytes = std::mem::take(&mut cells[column]).into_bytes();
            bytes.resize(length as usize, 0);
            self.file.read_exact(&mut bytes)?;
            let mut cell = String::from_utf8(bytes).map_err(std::io::Error::other)?;
            if sort == Sort::Day as u64 && self.has_times[column] {
                cell.push_str(" 00:00:00");
            } else if sort == Sort::Number as u64 {
                self.mark_decimals(&mut cell);
            }
            cells[column] = cell;
            self.advance()?;
        }
        Ok(())
    }

    fn mark_decimals(&self, number: &mut String) {
        let has_three_decimals = || number.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
        match self.decimal {
            Some(DecimalMark::Comma) => *number = number.replace('.', ","),
            // Beside a column of `0,5`, the number 1.234 would be read as a thousand and more.
            None if self.has_commas && has_three_decimals() => number.push('0'),
            _ => {}
        }
    }
}
