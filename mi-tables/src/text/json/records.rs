//! Finds the records of a JSON file, and parses one at a time.

use std::io::Read;

use super::parse::{Parsed, Parser, Stop};
use crate::message::quoted;
use crate::text::decode::Decoder;
use crate::text::staged::Sort;
use crate::{MAX_ROW_BYTES, ReadOptions, Result, TableError};

/// The names under which services and pandas put the records of an answer.
const WRAPPERS: [&str; 8] = ["data", "records", "rows", "results", "items", "value", "values", "features"];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Lines,
    Array,
    /// An array in an object.
    Wrapped,
}

pub(super) struct Records {
    pub(super) decoder: Decoder,
    /// The text that is read, the position in it, and the line on which it begins.
    text: String,
    at: usize,
    line: u64,
    form: Form,
    is_first: bool,
    /// The bytes of text that have been dropped.
    pub(super) bytes: u64,
}

fn not_records() -> TableError {
    TableError::malformed(
        "expected an array of records or JSON Lines, but found other JSON; pandas writes them with \
         orient=\"records\"",
    )
}

impl Records {
    /// One object alone is a record only if the file is named as JSON Lines.
    pub(super) fn open(
        input: Box<dyn Read + Send>,
        is_named_lines: bool,
        options: &ReadOptions,
    ) -> Result<Self> {
        let decoder = Decoder::new(input, options)?;
        let mut records = Self {
            decoder,
            text: String::new(),
            at: 0,
            line: 1,
            form: Form::Lines,
            is_first: true,
            bytes: 0,
        };
        match records.peek()? {
            Some(b'[') => (records.form, records.at) = (Form::Array, records.at + 1),
            Some(b'{') if is_named_lines || records.has_two_objects()? => {}
            Some(b'{') => {
                (records.form, records.at) = (Form::Wrapped, records.at + 1);
                if !records.pass_fields(true)? {
                    return Err(not_records());
                }
            }
            Some(_) => return Err(not_records()),
            None => return Err(TableError::malformed("the file is empty; expected JSON records")),
        }
        Ok(records)
    }

    fn has_two_objects(&mut self) -> Result<bool> {
        let probe = |parser: &mut Parser<'_>| {
            let start = parser.at;
            parser.copy(0, &mut String::new())?;
            let next = parser.peek()?;
            parser.at = start;
            // Lines that end in commas are records too, and the error should be about the comma.
            Ok(matches!(next, b'{' | b','))
        };
        Ok(self.attempt(4 << 20, probe)? == Some(true))
    }

    /// Passes over the fields of the outer object. At its start, stops inside an array of records and
    /// says so.
    fn pass_fields(&mut self, at_start: bool) -> Result<bool> {
        let mut is_first = at_start;
        loop {
            let outcome = self.parse(|parser| {
                if !parser.has_item(is_first, b'}')? {
                    return Ok(Some(false));
                }
                let (key, value) = (parser.key()?, parser.at);
                if at_start
                    && WRAPPERS.contains(&&*key.to_lowercase())
                    && parser.eat(b'[')?
                    && parser.peek()? == b'{'
                {
                    return Ok(Some(true));
                }
                parser.at = value;
                parser.copy(1, &mut String::new()).map(|()| None)
            })?;
            if let Some(found) = outcome {
                return Ok(found);
            }
            is_first = false;
        }
    }

    /// Gives the fields of the next record to `cell`, and returns false at the end. `cell` is first
    /// called with `None`, and again whenever the record has to be parsed anew with more text.
    pub(super) fn next(&mut self, mut cell: impl FnMut(Option<(&str, Sort, &str)>)) -> Result<bool> {
        let (form, is_first, mut name) = (self.form, std::mem::take(&mut self.is_first), String::new());
        let has_record = (form != Form::Lines || self.peek()?.is_some())
            && self.parse(|parser| {
                if form != Form::Lines && !parser.has_item(is_first, b']')? {
                    return Ok(false);
                }
                cell(None);
                name.clear();
                parser
                    .record(0, &mut name, &mut |name, sort, text| cell(Some((name, sort, text))))
                    .map(|()| true)
            })?;
        if !has_record {
            if form == Form::Wrapped {
                self.pass_fields(false)?;
            }
            if self.peek()?.is_some() {
                return Err(self.unexpected("the end of the file"));
            }
        }
        Ok(has_record)
    }

    /// The next byte that is not white space.
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            let mut parser = Parser { text: &self.text, at: self.at };
            let next = parser.peek().ok();
            self.at = parser.at;
            if next.is_some() || self.decoder.finished {
                return Ok(next);
            }
            self.read_more()?;
        }
    }

    fn parse<T>(&mut self, parse: impl FnMut(&mut Parser<'_>) -> Parsed<T>) -> Result<T> {
        self.attempt(MAX_ROW_BYTES, parse)?.ok_or_else(|| match self.decoder.finished {
            true => TableError::malformed(format!("the JSON is cut short after line {}", self.line())),
            false => TableError::limit(format!(
                "the record at line {} is longer than the limit of {} MiB",
                self.line(),
                MAX_ROW_BYTES >> 20
            )),
        })
    }

    /// `None` if the piece does not end within the file or within `most` bytes.
    fn attempt<T>(
        &mut self,
        most: usize,
        mut parse: impl FnMut(&mut Parser<'_>) -> Parsed<T>,
    ) -> Result<Option<T>> {
        loop {
            let mut parser = Parser { text: &self.text, at: self.at };
            match parse(&mut parser) {
                Ok(value) => {
                    self.at = parser.at;
                    return Ok(Some(value));
                }
                Err(Stop::Expected(what)) => {
                    self.at = parser.at;
                    return Err(self.unexpected(what));
                }
                Err(Stop::Incomplete) if self.decoder.finished || self.text.len() - self.at > most => {
                    return Ok(None);
                }
                Err(Stop::Incomplete) => self.read_more()?,
            }
        }
    }

    pub(super) fn line(&self) -> u64 {
        self.line + memchr::memchr_iter(b'\n', &self.text.as_bytes()[..self.at]).count() as u64
    }

    fn unexpected(&self, what: &str) -> TableError {
        let found: String = self.text[self.at..].chars().take(20).take_while(|&c| c != '\n').collect();
        TableError::malformed(format!(
            "line {} of the JSON: expected {what}, but found {}",
            self.line(),
            quoted(&found)
        ))
    }

    fn drop_read_text(&mut self) {
        (self.line, self.bytes) = (self.line(), self.bytes + self.at as u64);
        self.text.drain(..std::mem::take(&mut self.at));
    }

    /// Reads at least as much as is waiting, so that parsing a long record again and again is linear.
    fn read_more(&mut self) -> Result<()> {
        self.drop_read_text();
        if self.decoder.read(self.text.len().max(64 << 10), &mut self.text)? {
            return Ok(());
        }
        self.at = self.text.len();
        let (line, name) = (self.line(), self.decoder.name());
        Err(TableError::malformed(message!(
            "line {} is not {} text; give the right `--encoding`",
            line,
            name
        )))
    }
}
