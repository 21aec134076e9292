//! Reads JSON records as cells of text. Every name that some record has is a column.

mod epoch;
mod parse;
mod records;

use std::io::Read;

use epoch::Epoch;
use foldhash::HashMap;
use records::Records;

use super::staged::{Replay, Staged};
use crate::bytes::unpacked_limit;
use crate::grid::{Cells, Grid};
use crate::message::quoted;
use crate::{
    BATCH_BYTES, Dialect, MAX_COLUMNS, MAX_ROW_BYTES, ReadOptions, Result, TableError, Warning, batch_rows,
    names,
};

/// Whether a file that begins with these bytes, in any encoding, is JSON and not delimited text.
pub(crate) fn is_json(head: &[u8]) -> bool {
    let start: Vec<u8> = head.iter().copied().filter(u8::is_ascii_graphic).take(3).collect();
    matches!(start[..], [b'{', b'"', ..] | [b'[', b'{', ..] | [b'[', b'[', b'"'])
}

/// Whether a JSON file begins as one of records does.
pub(crate) fn has_records(input: Box<dyn Read + Send>, options: &ReadOptions) -> bool {
    let input = Box::new(input.take(8 << 20));
    Records::open(input, false, options).is_ok_and(|mut records| matches!(records.peek(), Ok(Some(b'{'))))
}

/// The names so far.
#[derive(Default)]
struct Names {
    list: Vec<String>,
    places: HashMap<String, usize>,
    bytes: usize,
}

impl Names {
    /// `guess` is the place that follows that of the field before. `None` if there are too many names.
    fn place(&mut self, name: &str, guess: usize) -> Option<usize> {
        if self.list.get(guess).is_some_and(|known| known == name) {
            return Some(guess);
        } else if let Some(&place) = self.places.get(name) {
            return Some(place);
        }
        self.bytes += name.len();
        (self.list.len() < MAX_COLUMNS && self.bytes <= MAX_ROW_BYTES).then(|| {
            self.places.insert(name.to_owned(), self.list.len());
            self.list.push(name.to_owned());
            self.list.len() - 1
        })
    }
}

pub(crate) struct JsonReader {
    replay: Replay,
    headers: Vec<String>,
    /// The columns that count milliseconds since 1970.
    times: Vec<(usize, Epoch)>,
    rows: std::ops::Range<u64>,
    encoding: &'static str,
    warnings: Vec<Warning>,
}

impl JsonReader {
    pub(crate) fn open(
        input: Box<dyn Read + Send>,
        is_named_lines: bool,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut records = Records::open(input, is_named_lines, options)?;
        let (mut names, mut staged, mut rows) = (Names::default(), Staged::new(), 0);
        // For each column, the number of the last record that had it.
        let mut columns: Vec<(Option<u64>, Epoch)> = Vec::new();
        let (mut cells, mut text) = (Vec::<(Option<usize>, _, _)>::new(), String::new());
        while records.next(|field| match (field, cells.last().map(|cell| cell.0)) {
            (None, _) => {
                cells.clear();
                text.clear();
            }
            (_, Some(None)) => {}
            (Some((name, sort, cell)), before) => {
                let place = names.place(name, before.flatten().map_or(0, |before| before + 1));
                cells.push((place, sort, text.len()..text.len() + cell.len()));
                text.push_str(cell);
            }
        })? {
            columns.resize(names.list.len(), Default::default());
            for (place, sort, span) in cells.drain(..) {
                let too_wide = || {
                    TableError::limit(format!(
                        "its records have more names than the limit of {MAX_COLUMNS} columns"
                    ))
                };
                let (place, cell) = (place.ok_or_else(too_wide)?, &text[span]);
                if columns[place].0.replace(rows) == Some(rows) {
                    let (line, name) = (records.line(), quoted(&names.list[place]));
                    return Err(TableError::malformed(format!(
                        "the record that ends at line {line} has {name} twice"
                    )));
                }
                if !cell.is_empty() {
                    columns[place].1.observe(sort, cell);
                    staged.push(rows, place, sort, cell)?;
                }
            }
            rows += 1;
        }
        let headers = names.list;
        if headers.is_empty() {
            return Err(TableError::malformed("expected JSON records, but there is none with a field"));
        }
        let declared = options.numbers.iter().chain(&options.labels);
        let declared: Vec<usize> =
            declared.flat_map(|name| names::matching(headers.iter().map(String::as_str), name)).collect();
        let is_time = |(at, epoch): &(usize, Epoch)| epoch.is_time(&headers[*at]) && !declared.contains(at);
        let times: Vec<_> = columns.into_iter().map(|(_, epoch)| epoch).enumerate().filter(is_time).collect();
        let said = times.iter().map(|(at, _)| Warning {
            column: Some(headers[*at].clone()),
            message: message!("was read as milliseconds since 1970; `--numbers` keeps its numbers"),
        });
        let warnings = records.decoder.warning.take().into_iter().chain(said).collect();
        // Records that share few names make a table that is far larger than they are.
        let limit = unpacked_limit(records.bytes, options);
        if rows.saturating_mul(headers.len() as u64) > limit {
            return Err(TableError::limit(message!(
                "its {} records have {} names among them, which makes more than the limit of {} cells; \
                 raise that with `--max-unpacked`",
                rows,
                headers.len(),
                limit
            )));
        }
        let encoding = records.decoder.name();
        Ok(Self { replay: staged.replay(options)?, headers, times, rows: 0..rows, encoding, warnings })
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
            self.replay.row(row, &mut cells)?;
            for (at, epoch) in &self.times {
                cells[*at] = epoch.spell(&cells[*at]).unwrap_or_default();
            }
            for cell in &cells {
                let span = grid.add(cell);
                grid.spans.push(span);
            }
        }
        Ok((grid.rows() > 0).then_some(grid))
    }

    fn describe(&self, dialect: &mut Dialect) {
        (dialect.format, dialect.encoding) = ("json", Some(self.encoding));
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }
}
