//! Reads the table of a JSON document as cells of text.

mod array;
mod choice;
mod document;
mod epoch;
mod feature;
mod item;
mod scanner;

use std::io::Read;

use choice::Table;
use document::Document;
use epoch::Epoch;
use scanner::Scanner;

use super::decode::Decoder;
use super::staged::Replay;
use crate::bytes::unpacked_limit;
use crate::grid::{Cells, Grid};
use crate::{BATCH_BYTES, Dialect, ReadOptions, Result, TableError, Warning, batch_rows, names};

/// Whether a file that begins with these bytes, in any encoding, is JSON and not delimited text.
pub(crate) fn is_json(head: &[u8]) -> bool {
    let start: Vec<u8> = head.iter().copied().filter(u8::is_ascii_graphic).take(3).collect();
    matches!(start[..], [b'{', b'"', ..] | [b'[', b'{', ..] | [b'[', b'[', b'"' | b'-' | b'0'..=b'9'])
}

/// Whether a JSON file has a table that is worth searching.
pub(crate) fn has_records(input: Box<dyn Read + Send>, options: &ReadOptions) -> bool {
    Decoder::new(input, options).is_ok_and(|decoder| Document::new(Scanner::new(decoder), None).has_table())
}

pub(crate) struct JsonReader {
    /// The cells of the index, if there is one, and of the array, each with their number of columns.
    parts: Vec<(Replay, usize)>,
    headers: Vec<String>,
    /// The columns that count milliseconds since 1970.
    times: Vec<(usize, Epoch)>,
    has_zone: bool,
    rows: std::ops::Range<u64>,
    encoding: Option<&'static str>,
    warnings: Vec<Warning>,
}

impl JsonReader {
    pub(crate) fn open(
        input: Box<dyn Read + Send>,
        is_named_lines: bool,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::new(Document::new(Scanner::new(Decoder::new(input, options)?), None), is_named_lines, options)
    }

    /// Opens the array at a path such as `/result/records`.
    pub(crate) fn open_at(input: Box<dyn Read + Send>, path: &str, options: &ReadOptions) -> Result<Self> {
        Self::new(Document::new(Scanner::new(Decoder::new(input, options)?), Some(path)), false, options)
    }

    fn new(mut document: Document<'_>, is_named_lines: bool, options: &ReadOptions) -> Result<Self> {
        let (Table { mut array, mut index, .. }, choice) = document.table(is_named_lines)?;
        let mut decoder = document.scanner.decoder.take();
        let mut warnings = Vec::from_iter(decoder.as_mut().and_then(|decoder| decoder.warning.take()));
        warnings.extend(choice);
        let rows = array.name_columns(options, &mut warnings)..array.rows;
        if let Some(index) = &mut index {
            index.names = Some(vec!["index".to_owned(); index.columns.len()]);
            index.name_columns(options, &mut warnings);
        }
        let (mut parts, mut columns) = (Vec::new(), Vec::new());
        for part in index.into_iter().chain([array]) {
            let mut replay = part.staged.replay(options)?;
            if rows.start > 0 {
                replay.row(0, &mut vec![String::new(); part.columns.len()])?;
            }
            parts.push((replay, part.columns.len()));
            columns.extend(part.columns.into_iter().map(|column| (column.name, column.epoch)));
        }
        let (headers, columns): (Vec<String>, Vec<Epoch>) = columns.into_iter().unzip();
        let declared = options.numbers.iter().chain(&options.labels);
        let declared: Vec<usize> =
            declared.flat_map(|name| names::matching(headers.iter().map(String::as_str), name)).collect();
        let is_time = |(at, epoch): &(usize, Epoch)| epoch.is_time(&headers[*at]) && !declared.contains(at);
        let times: Vec<_> = columns.into_iter().enumerate().filter(is_time).collect();
        let has_zone = options.zone.is_some();
        let said = times.iter().map(|(at, epoch)| Warning {
            column: Some(headers[*at].clone()),
            message: epoch.guess(has_zone),
        });
        warnings.extend(said);
        // Records that share few names make a table that is far larger than they are.
        let limit = unpacked_limit(document.scanner.bytes(), options);
        if rows.end.saturating_mul(headers.len() as u64) > limit {
            return Err(TableError::limit(message!(
                "its {} records have {} names among them, which makes more than the limit of {} cells; \
                 raise that with `--max-unpacked`",
                rows.end,
                headers.len(),
                limit
            )));
        }
        Ok(Self {
            parts,
            headers,
            times,
            has_zone,
            rows,
            encoding: decoder.as_ref().map(Decoder::name),
            warnings,
        })
    }
}

impl Cells for JsonReader {
    fn headers(&self) -> &[String] {
        &self.headers
    }

    fn next_grid(&mut self) -> Result<Option<Grid>> {
        let width = self.headers.len();
        let (mut grid, mut cells) = (Grid { width, ..Grid::default() }, vec![String::new(); width]);
        while grid.rows() < batch_rows(width) && grid.text.len() <= BATCH_BYTES {
            let Some(row) = self.rows.next() else { break };
            let mut start = 0;
            for (replay, width) in &mut self.parts {
                replay.row(row, &mut cells[start..][..*width])?;
                start += *width;
            }
            for (at, epoch) in &self.times {
                cells[*at] = epoch.spell(&cells[*at], self.has_zone).unwrap_or_default();
            }
            for cell in &cells {
                let span = grid.add(cell);
                grid.spans.push(span);
            }
        }
        Ok((grid.rows() > 0).then_some(grid))
    }

    fn describe(&self, dialect: &mut Dialect) {
        (dialect.format, dialect.encoding) = ("json", self.encoding);
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }
}
