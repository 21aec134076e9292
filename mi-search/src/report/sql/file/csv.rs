//! Text files that keep so closely to RFC 4180 that DuckDB can split them in only one way.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use csv::{ByteRecord, StringRecord};

use super::{Cell, Rows, Type, places};
use crate::report::sql::quoting::literal;
use crate::report::sql::whitelist::CsvDialect;

/// DuckDB refuses a line of 2 MB.
const MOST_ROW_BYTES: usize = 500_000;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The options of `read_csv`. They leave DuckDB nothing to guess but the end of a line.
pub(super) fn options(CsvDialect { delimiter, skip_rows, is_latin_1 }: CsvDialect) -> String {
    let delimiter = literal(&char::from(delimiter).to_string());
    let encoding = if is_latin_1 { ", encoding = 'latin-1'" } else { "" };
    format!(
        "all_varchar = true, header = true, delim = {delimiter}, quote = '\"', escape = '\"', comment = '', \
         skip = {skip_rows}{encoding}"
    )
}

pub(super) struct CsvRows {
    reader: csv::Reader<BufReader<Strict>>,
    is_latin_1: bool,
    row: StringRecord,
    places: Vec<Option<usize>>,
}

impl CsvRows {
    pub(super) fn open(path: &Path, dialect: CsvDialect, names: &[&str]) -> Option<Self> {
        let mut file = BufReader::new(File::open(path).ok()?);
        if file.fill_buf().ok()?.starts_with(BYTE_ORDER_MARK) {
            file.consume(BYTE_ORDER_MARK.len());
        }
        let mut text = BufReader::new(Strict { file, dialect, state: State::Start, last: 0, has_crlf: None });
        for _ in 0..dialect.skip_rows {
            let mut line = Vec::new();
            text.read_until(b'\n', &mut line).ok()?;
            // DuckDB skips rows, and not lines.
            (line.iter().filter(|&&byte| byte == b'"').count() % 2 == 0).then_some(())?;
        }
        let reader =
            csv::ReaderBuilder::new().delimiter(dialect.delimiter).has_headers(false).from_reader(text);
        let mut rows =
            Self { reader, is_latin_1: dialect.is_latin_1, row: StringRecord::new(), places: vec![] };
        rows.advance()?;
        rows.places = places(&Vec::from_iter(&rows.row), names);
        Some(rows)
    }
}

impl Rows for CsvRows {
    fn type_of(&self, column: usize) -> Option<Type> {
        self.places[column].map(|_| Type::Text)
    }

    fn advance(&mut self) -> Option<bool> {
        let has_row = if self.is_latin_1 {
            let mut bytes = ByteRecord::new();
            let has_row = self.reader.read_byte_record(&mut bytes).ok()?;
            self.row =
                bytes.iter().map(|cell| String::from_iter(cell.iter().copied().map(char::from))).collect();
            has_row
        } else {
            self.reader.read_record(&mut self.row).ok()?
        };
        (self.row.as_slice().len() <= MOST_ROW_BYTES).then_some(has_row)
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        match self.places[column].and_then(|place| self.row.get(place)) {
            Some("") => Cell::Null,
            Some(text) => Cell::Text(text),
            None => Cell::Unknown,
        }
    }
}

/// Passes bytes on, and fails at what the `csv` crate forgives and DuckDB may not: a stray quotation mark,
/// mixed ends of lines, or a byte that is no text.
struct Strict {
    file: BufReader<File>,
    dialect: CsvDialect,
    state: State,
    last: u8,
    /// `None` until a line has ended.
    has_crlf: Option<bool>,
}

/// The place within a field.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Start,
    Bare,
    Quoted,
    /// After a quotation mark that closes the field, unless another follows.
    Closed,
}

impl Strict {
    fn accepts(&mut self, byte: u8) -> bool {
        let follows_cr = std::mem::replace(&mut self.last, byte) == b'\r';
        let is_end = matches!(byte, b'\r' | b'\n') || byte == self.dialect.delimiter;
        self.state = match (self.state, byte) {
            (State::Quoted, b'"') => State::Closed,
            (State::Quoted, _) | (State::Start | State::Closed, b'"') => State::Quoted,
            _ if is_end => State::Start,
            (State::Bare, b'"') | (State::Closed, _) => return false,
            _ => State::Bare,
        };
        match byte {
            b'\n' => *self.has_crlf.get_or_insert(follows_cr) == follows_cr,
            0 => false,
            // Windows-1252 has letters here, and Latin-1 has none.
            0x80..0xa0 if self.dialect.is_latin_1 => false,
            _ => !follows_cr,
        }
    }
}

impl Read for Strict {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(bytes)?;
        let is_cut_short = length == 0 && self.state == State::Quoted;
        if is_cut_short || !bytes[..length].iter().all(|&byte| self.accepts(byte)) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(length)
    }
}
