//! Reads delimited text into grids of cells, and sheets and JSON records by the same rules.

mod block;
mod decode;
mod endings;
mod exports;
mod header;
mod json;
mod layout;
mod plain_rows;
mod sheet;
mod split;
mod staged;

use std::io::Read;

use block::Block;
use decode::Decoder;
pub use endings::SUBTABLE;
use endings::{Frame, Subtables};
use header::Header;
pub(crate) use json::{JsonReader, has_records, is_json};
use layout::{FirstRows, Row};
pub(crate) use sheet::{Merged, Sheet};
use split::{Cursor, Splitter, Stop};
pub(crate) use staged::{Sort, spell_number};

use crate::error::counted;
use crate::grid::{Cells, Grid, Span};
use crate::message::quoted;
use crate::{
    BATCH_BYTES, Dialect, MAX_COLUMNS, MAX_ROW_BYTES, ReadOptions, Result, TableError, TableErrorKind,
    Warning, batch_rows, cell, options,
};

const CHUNK: usize = 64 << 10;

pub(crate) struct TextReader {
    decoder: Decoder,
    /// The batch being filled. Its text reaches past the cursor.
    grid: Grid,
    cursor: Cursor,
    splitter: Splitter,
    /// Whether the text stands for a sheet.
    is_sheet: bool,
    /// They end with [`SUBTABLE`] if they are more than the grid is wide.
    headers: Vec<String>,
    skipped: u64,
    has_header: bool,
    block: Block,
    frame: Frame,
    subtables: Subtables,
    /// The first batch, which is read at once, since it may add a column.
    head: Option<Grid>,
    /// The lines of this batch that follow a blank one, and those that have too few cells.
    after_blanks: Vec<u64>,
    short_lines: Vec<u64>,
    /// The line at which the notes under the table begin.
    notes: Option<u64>,
    /// How many rows had too few cells, and the line of the first.
    short_rows: Option<(u64, u64)>,
    /// The same for rows that repeat the header.
    repeated_headers: Option<(u64, u64)>,
    /// The line of the last row so far, if it is called a total.
    total_row: Option<u64>,
    warnings: Vec<Warning>,
}

impl TextReader {
    pub(crate) fn open(input: Box<dyn Read + Send>, options: &ReadOptions) -> Result<Self> {
        Self::new(input, options, false)
    }

    fn new(input: Box<dyn Read + Send>, options: &ReadOptions, is_sheet: bool) -> Result<Self> {
        let mut reader = Self {
            decoder: Decoder::new(input, options)?,
            grid: Grid::default(),
            cursor: Cursor { at: 0, line: 1 },
            splitter: Splitter { delimiter: b',', quotes: !options.no_quotes },
            headers: Vec::new(),
            skipped: 0,
            has_header: !options.no_header,
            is_sheet,
            block: Block::default(),
            frame: Frame::default(),
            subtables: Subtables::default(),
            head: None,
            after_blanks: Vec::new(),
            short_lines: Vec::new(),
            notes: None,
            short_rows: None,
            repeated_headers: None,
            total_row: None,
            warnings: Vec::new(),
        };
        reader.read_more()?;
        refuse_other_text(&reader.grid.text)?;
        let hint = reader.excel_hint();
        let declared = options.delimiter.map(|c| options::delimiter(&c.to_string())).transpose()?;
        reader.skip_lines(options.skip_rows.unwrap_or(usize::from(hint.is_some())))?;
        let sample = reader.sample(declared.or(hint))?;
        reader.splitter = sample.splitter;
        reader.read_header(&sample, options.skip_rows.is_none())?;
        reader.head = reader.read_grid()?;
        if reader.head.as_ref().is_some_and(|head| reader.has_rival_tables(head)) {
            reader.headers.push(SUBTABLE.to_owned());
        }
        Ok(reader)
    }

    /// What messages call a line.
    fn unit(&self) -> &'static str {
        if self.is_sheet { "row" } else { "line" }
    }

    /// The delimiter that a first line such as `sep=;` names.
    fn excel_hint(&self) -> Option<u8> {
        let line = self.grid.text.split(['\r', '\n']).next()?.trim_matches('"');
        options::delimiter(line.strip_prefix("sep=")?).ok()
    }

    fn skip_lines(&mut self, count: usize) -> Result<()> {
        let splitter = std::mem::replace(&mut self.splitter, Splitter { delimiter: 0x1f, quotes: false });
        for _ in 0..count {
            if self.next_row()?.is_none() {
                break;
            }
            self.drop_read_text();
        }
        self.splitter = splitter;
        Ok(())
    }

    fn sample(&mut self, delimiter: Option<u8>) -> Result<FirstRows> {
        loop {
            let (last, quotes) = (self.decoder.finished, self.splitter.quotes);
            let sample = match delimiter {
                Some(delimiter) => {
                    FirstRows::new(&mut self.grid, self.cursor, last, Splitter { delimiter, quotes })
                }
                None => FirstRows::sniff(&mut self.grid, self.cursor, last, quotes),
            };
            if !sample.wants_more || (sample.rows.len() > 2 && self.grid.text.len() > 16 * CHUNK) {
                return Ok(sample);
            }
            if self.grid.text.len() > MAX_ROW_BYTES {
                return Ok(sample);
            }
            self.read_more()?;
        }
    }

    fn read_header(&mut self, sample: &FirstRows, search: bool) -> Result<()> {
        if sample.rows.is_empty() {
            return Err(TableError::malformed(match self.cursor.line {
                1 => "the file is empty; expected a header row".to_owned(),
                line => format!("expected a header row, but there is nothing after line {}", line - 1),
            }));
        }
        let rows = &sample.rows;
        self.block = sample.block();
        let header = match (search, self.has_header) {
            (true, true) => Header::find(sample, &self.block),
            (true, false) => Header::at(rows.iter().position(|row| !row.comment).unwrap_or(0), sample),
            (false, _) => Header::at(0, sample),
        };
        let (start, unit) = (rows[header.main].start, self.unit());
        let looks_like_data =
            search && self.has_header && header::looks_like_data(&rows[header.main], &self.block);
        let top = if header.has_levels { rows[header.first].start.line } else { start.line };
        self.warnings.extend(match () {
            () if looks_like_data => Some(message!("{} {} was read as the header but looks like data; if it is, give `--no-header`", unit, top)),
            () if header.has_levels => Some(message!(
                "{}s {} to {} were read as one header of several levels; `--skip-rows` changes that",
                unit,
                top,
                rows[header.last].start.line
            )),
            () if rows[..header.main].iter().any(|row| row.filled > 1 && !row.comment) => Some(message!(
                "{} {} was read as the header and the {}s above it were left out; `--skip-rows` changes that",
                unit,
                top,
                unit
            )),
            () => None,
        }.map(Warning::from));
        (self.headers, self.skipped) = (self.take_row(rows[header.last].start)?, top - 1);
        if header.has_levels {
            self.headers = header.names;
        }
        let cells = |rows: &[Row]| Vec::from_iter(rows.iter().map(|row| row.cells.clone()));
        self.subtables.begin(&cells(&rows[..header.main]));
        if self.has_header && !looks_like_data && self.headers.len() > 1 {
            let above = (0..=header.main).rfind(|&at| rows[at].after_blank).unwrap_or(0);
            self.frame = Frame {
                header: rows[header.main].cells.clone(),
                above: cells(&rows[above..header.main]),
                below: cells(&rows[header.main + 1..=header.last]),
            };
        }
        if !self.has_header {
            self.headers = (1..=self.headers.len()).map(|number| format!("column_{number}")).collect();
            self.cursor = start;
        } else if sample.has_row_names(header.main, &self.grid.text) {
            self.headers.insert(0, String::new());
            self.warnings.push(
                format!(
                    "the header at line {} has one field fewer than the rows, whose first was read as a row \
                 name; if another column lacks its name, add it",
                    start.line
                )
                .into(),
            );
        } else if let Some(rule) = rows.get(header.last + 1).filter(|row| exports::is_rule(row)) {
            self.take_row(rule.start)?;
        }
        self.grid.width = self.headers.len();
        Ok(())
    }

    /// The cells of the row at `start`, after which the reading goes on.
    fn take_row(&mut self, start: Cursor) -> Result<Vec<String>> {
        self.cursor = start;
        self.next_row()?;
        let spans = std::mem::take(&mut self.grid.spans);
        Ok(spans.iter().map(|&span| self.grid.get(span).to_owned()).collect())
    }

    /// Reads at least as much as is waiting, so that splitting a long row again and again is linear.
    fn read_more(&mut self) -> Result<()> {
        let waiting = self.grid.text.len() - self.cursor.at;
        if self.decoder.read(waiting.clamp(CHUNK, MAX_ROW_BYTES / 4), &mut self.grid.text)? {
            return Ok(());
        }
        let line = self.cursor.line + split::line_ends(&self.grid.text.as_bytes()[self.cursor.at..]);
        let name = self.decoder.name();
        Err(TableError::malformed(message!(
            "line {} is not {} text; give the right `--encoding`",
            line,
            name
        )))
    }

    /// Appends the cells of the next row to the grid, and returns its line.
    #[inline(always)]
    fn next_row(&mut self) -> Result<Option<u64>> {
        let (first, edited, line) = (self.grid.spans.len(), self.grid.edited.len(), self.cursor.line);
        loop {
            if self.decoder.finished && self.cursor.at == self.grid.text.len() {
                return Ok(None);
            }
            match self.splitter.row(&mut self.grid, self.cursor, self.decoder.finished) {
                Ok(next) => {
                    self.cursor = next;
                    return Ok(Some(line));
                }
                Err(Stop::Incomplete) if self.grid.text.len() - self.cursor.at <= MAX_ROW_BYTES => {
                    self.grid.spans.truncate(first);
                    self.grid.edited.truncate(edited);
                    self.read_more()?;
                }
                Err(stop) => return Err(stopped(stop, line)),
            }
        }
    }

    /// Makes the row whose cells begin at `first` as wide as the header, or drops it if it is no data.
    #[inline]
    fn fit_row(&mut self, first: usize, line: u64) -> Result<()> {
        let (width, name) = (self.grid.width, self.frame.header.first().map_or("", String::as_str));
        let grid = &mut self.grid;
        let cells = &grid.spans[first..];
        if cells.len() == width && width > 1 && plain_rows::is_value(grid.bytes(cells[0]), name.as_bytes()) {
            grid.lines.push(line);
            return Ok(());
        }
        let blank = |span: &Span| cell::trim(grid.get(*span)).is_empty();
        let is_frame = |line: &str| line == "```" || exports::is_row_count(line);
        let texts = cells.iter().map(|&span| cell::trim(grid.get(span)));
        if self.frame.is_header(texts) {
            self.repeated_headers.get_or_insert((0, line)).0 += 1;
            grid.spans.truncate(first);
            return self.start_again(line);
        }
        if cells.iter().all(blank) || (cells.len() == 1 && is_frame(grid.get(cells[0]))) {
            grid.spans.truncate(first);
            self.after_blanks.push(self.cursor.line);
            return Ok(());
        }
        if cells.len() < width {
            self.short_lines.push(line);
        } else if let Some(extra) = cells[width..].iter().find(|span| !blank(span)) {
            return Err(TableError::malformed(message!(
                "line {} has {} fields but the header has {}, which leaves {} over; put quotes \
                 around values that hold the delimiter, or give `--delimiter` or `--skip-rows`",
                line,
                cells.len(),
                width,
                quoted(grid.get(*extra))
            )));
        }
        grid.spans.resize(first + width, Span::default());
        grid.lines.push(line);
        Ok(())
    }

    fn drop_read_text(&mut self) {
        self.grid.text.drain(..std::mem::take(&mut self.cursor.at));
        self.grid.spans.clear();
        self.grid.edited.clear();
    }

    fn read_grid(&mut self) -> Result<Option<Grid>> {
        let (width, rows, mut fault) = (self.grid.width, batch_rows(self.grid.width), None);
        self.subtables.next_grid();
        self.after_blanks.clear();
        // A file that has quotes in every row would have each begun twice.
        let mut pause = 0_u32;
        while self.grid.lines.len() < rows {
            if pause == 0 && width > 1 && self.cursor.at <= BATCH_BYTES {
                let (before, name) =
                    (self.cursor.at, self.frame.header.first().map_or("", String::as_str).as_bytes());
                self.cursor = self.splitter.plain_rows(&mut self.grid, self.cursor, rows, name);
                pause = if self.cursor.at == before { 16 } else { 1 };
                continue;
            }
            pause = pause.saturating_sub(1);
            if self.cursor.at > BATCH_BYTES {
                if !self.grid.lines.is_empty() {
                    break;
                }
                self.drop_read_text();
            }
            let (first, start) = (self.grid.spans.len(), self.cursor);
            match self.next_row().and_then(|line| line.map(|line| self.fit_row(first, line)).transpose()) {
                Ok(Some(())) => {}
                Ok(None) => break,
                Err(error) => {
                    self.grid.spans.truncate(self.grid.lines.len() * width);
                    (self.cursor, fault) = (start, Some(error));
                    break;
                }
            }
        }
        let is_faulty = fault.as_ref().is_some_and(|error| error.kind() == TableErrorKind::Malformed);
        let has_ended = (fault.is_none() || is_faulty) && self.drop_notes(is_faulty);
        if let Some(error) = fault.filter(|_| !has_ended) {
            return Err(error);
        }
        for line in self.short_lines.drain(..).filter(|line| self.grid.lines.binary_search(line).is_ok()) {
            self.short_rows.get_or_insert((0, line)).0 += 1;
        }
        let Some(&last_line) = self.grid.lines.last() else { return Ok(None) };
        let text = self.grid.text.split_off(std::mem::take(&mut self.cursor.at));
        let grid = std::mem::replace(&mut self.grid, Grid { text, width, ..Grid::default() });
        let is_total = |text: &str| {
            let text = cell::trim(text).trim_end_matches(':');
            ["total", "totals", "grand total", "sum"].iter().any(|word| text.eq_ignore_ascii_case(word))
        };
        self.total_row = grid.row(grid.rows() - 1).next().is_some_and(is_total).then_some(last_line);
        Ok(Some(grid))
    }
}

impl Cells for TextReader {
    fn headers(&self) -> &[String] {
        &self.headers
    }

    fn next_grid(&mut self) -> Result<Option<Grid>> {
        let mut grid = self.head.take().map_or_else(|| self.read_grid(), |head| Ok(Some(head)))?;
        if let Some(grid) = grid.as_mut().filter(|grid| grid.width < self.headers.len()) {
            self.subtables.label(grid);
        }
        Ok(grid)
    }

    fn describe(&self, dialect: &mut Dialect) {
        let delimiter = if self.splitter.delimiter == 0x1f && self.headers.len() == 1 {
            b','
        } else {
            self.splitter.delimiter
        };
        dialect.format = if delimiter == b'\t' { "tsv" } else { "csv" };
        dialect.encoding = Some(self.decoder.name());
        dialect.byte_order_mark = Some(self.decoder.has_mark);
        dialect.delimiter = Some(delimiter.into());
        dialect.skip_rows = Some(self.skipped);
        dialect.header = Some(self.has_header);
    }

    fn warnings(&self) -> Vec<Warning> {
        let short = self.short_rows.map(|(count, line)| {
            format!(
                "{} with fewer fields than the header's {}, first at line {line}; the absent fields were \
                 read as missing",
                counted(count, "row"),
                self.grid.width
            )
        });
        let (unit, has_subtables) = (self.unit(), self.grid.width < self.headers.len());
        let repeated = self.repeated_headers.map(|(count, line)| {
            let again = message!(
                "the header stands again in {}, first at {} {}; ",
                counted(count, "row"),
                unit,
                line
            );
            again
                + match has_subtables {
                    true => message!(
                        "each starts another table, which the added column {} names",
                        quoted(SUBTABLE)
                    ),
                    false => "such rows were left out".into(),
                }
        });
        let notes = self.notes.map(|line| {
            format!("from {unit} {line} on, the text was read as notes under the table and left out")
        });
        let total = self.total_row.map(|line| {
            format!(
                "the last row (line {line}) looks like a total and was read as data; delete it if it is one"
            )
        });
        let later =
            [short, notes, total].into_iter().flatten().map(Warning::from).chain(repeated.map(Warning::from));
        self.warnings.iter().chain(&self.decoder.warning).cloned().chain(later).collect()
    }
}

fn stopped(stop: Stop, line: u64) -> TableError {
    match stop {
        Stop::Incomplete => TableError::limit(message!(
            "line {} is longer than the limit of {} MiB; if a quote is left open there, close it or \
             give `--no-quotes`",
            line,
            MAX_ROW_BYTES >> 20
        )),
        Stop::UnclosedQuote => TableError::malformed(message!(
            "a quote in the row at line {} is not closed at the end of its field; close it and double \
             any quote inside, or give `--no-quotes`",
            line
        )),
        Stop::TooWide => {
            TableError::limit(format!("line {line} has more than the limit of {MAX_COLUMNS} columns"))
        }
    }
}

/// Names what is often saved under a table's name by mistake.
fn refuse_other_text(text: &str) -> Result<()> {
    let head = &text.as_bytes()[..text.len().min(1024)];
    let start: Vec<u8> =
        head.iter().filter(|b| !b.is_ascii_whitespace()).take(32).map(u8::to_ascii_lowercase).collect();
    let begins = |any: &[&str]| any.iter().any(|prefix| start.starts_with(prefix.as_bytes()));
    // NUL pads fixed-width fields, and the others are white space, colours or separators.
    let controls = head.iter().filter(|byte| matches!(byte, 2..=8 | 14..=25)).count();
    let found = if begins(&["<!doctype", "<html", "<?xml"]) {
        "HTML or XML"
    } else if begins(&["versionhttps://git-lfs"]) {
        "a Git LFS pointer"
    } else if controls > 2 + head.len() / 100 {
        "binary data"
    } else {
        return Ok(());
    };
    Err(TableError::malformed(format!("expected a table, but found {found}")))
}
