//! Reads JSON a token at a time, holding little more than the token.
//!
//! `serde_json` refuses the `NaN` and `Infinity` that Python writes, and does not give a number's
//! digits, on which long identifiers depend.

use std::ops::Range;

use crate::message::quoted;
use crate::text::decode::Decoder;
use crate::text::staged::{Sort, spell_number};
use crate::{MAX_ROW_BYTES, Result, TableError};

const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub(super) struct Scanner {
    /// Without one, the text that is held is all.
    pub(super) decoder: Option<Decoder>,
    text: String,
    at: usize,
    /// The bytes that came before the text.
    dropped: u64,
    /// The line ends that lie before `counted_to`.
    line_ends: u64,
    counted_to: usize,
    /// The brackets that are open.
    depth: usize,
    /// Whether nothing has come since a bracket was opened.
    is_first: bool,
    /// Whether a text had a broken escape since this was last cleared.
    pub(super) has_mended: bool,
}

impl Scanner {
    pub(super) fn new(decoder: Decoder) -> Self {
        Self { decoder: Some(decoder), ..Self::default() }
    }

    /// A scanner of text that was copied from this one.
    pub(super) fn within(&mut self, text: String) -> Self {
        Self { text, depth: self.depth, line_ends: self.line() - 1, ..Self::default() }
    }

    /// The next byte that is not white space, or `None` at the end.
    pub(super) fn next_byte(&mut self) -> Result<Option<u8>> {
        loop {
            match self.text.as_bytes().get(self.at).copied() {
                // JSON text sequences put a record separator before each record.
                Some(byte) if byte.is_ascii_whitespace() || byte == 0x1e => self.at += 1,
                Some(byte) => return Ok(Some(byte)),
                None if self.read_more()? => {}
                None => return Ok(None),
            }
        }
    }

    /// The same, where the text must go on.
    pub(super) fn peek(&mut self) -> Result<u8> {
        self.next_byte()?.ok_or_else(|| self.cut_short())
    }

    /// Whether an array of arrays or of objects is next.
    pub(super) fn is_at_nested_list(&mut self) -> Result<bool> {
        while self.peek()? == b'[' {
            match self.text[self.at + 1..].trim_ascii_start().bytes().next() {
                Some(second) => return Ok(matches!(second, b'[' | b'{')),
                None => self.extend_token()?,
            }
        }
        Ok(false)
    }

    /// Passes over the opening bracket that is next.
    pub(super) fn enter(&mut self) -> Result<()> {
        if self.depth >= MAX_DEPTH {
            return Err(self.unexpected("at most 64 levels of brackets"));
        }
        (self.at, self.depth, self.is_first) = (self.at + 1, self.depth + 1, true);
        Ok(())
    }

    /// Whether an array or an object has another item, or else passes over its closing bracket.
    pub(super) fn has_item(&mut self, close: u8) -> Result<bool> {
        let (next, is_first) = (self.peek()?, std::mem::take(&mut self.is_first));
        if next == close {
            (self.at, self.depth) = (self.at + 1, self.depth - 1);
        } else if !is_first {
            self.pass(b',', "a comma or a closing bracket")?;
        }
        Ok(next != close)
    }

    fn pass(&mut self, byte: u8, what: &str) -> Result<()> {
        if self.peek()? != byte {
            return Err(self.unexpected(what));
        }
        self.at += 1;
        Ok(())
    }

    /// Appends a name to `out`, and passes over its colon.
    pub(super) fn key(&mut self, out: &mut String) -> Result<()> {
        self.string(out)?;
        self.pass(b':', "a colon")
    }

    /// Passes over a text. Returns its place, with the quotes, and whether it has escapes.
    fn raw_string(&mut self) -> Result<(Range<usize>, bool)> {
        if self.peek()? != b'"' {
            return Err(self.unexpected("a name in double quotes"));
        }
        let (mut length, mut has_escapes) = (1, false);
        loop {
            let rest = self.text.as_bytes().get(self.at + length..).unwrap_or_default();
            match memchr::memchr2(b'"', b'\\', rest) {
                Some(found) if rest[found] == b'"' => {
                    let start = self.at;
                    self.at += length + found + 1;
                    return Ok((start..self.at, has_escapes));
                }
                Some(found) => (length, has_escapes) = (length + found + 2, true),
                None => self.extend_token()?,
            }
        }
    }

    fn string(&mut self, out: &mut String) -> Result<()> {
        let (span, has_escapes) = self.raw_string()?;
        let inner = &self.text[span.start + 1..span.end - 1];
        match has_escapes.then(|| serde_json::from_str::<String>(&self.text[span])) {
            None => out.push_str(inner),
            Some(Ok(text)) => out.push_str(&text),
            Some(Err(_)) => {
                out.push_str(&mend(inner));
                self.has_mended = true;
            }
        }
        Ok(())
    }

    /// Passes over a value without quotes or brackets. Returns its place, and its value if it is a number.
    fn literal(&mut self) -> Result<(Range<usize>, Option<f64>)> {
        let is_end = |byte: u8| !byte.is_ascii_alphanumeric() && !b"+-.".contains(&byte);
        let span = loop {
            match self.text[self.at..].bytes().position(is_end) {
                Some(length) => break self.at..self.at + length,
                None => self.extend_token()?,
            }
        };
        let word = &self.text[span.clone()];
        let has_digit = word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        let number = fast_float2::parse(word).ok().filter(|_| has_digit);
        if number.is_none() && !matches!(word, "null" | "NaN" | "true" | "false" | "Infinity" | "-Infinity") {
            return Err(self.unexpected("a value"));
        }
        self.at = span.end;
        Ok((span, number))
    }

    /// Appends a value to `out` as a cell. A missing one is empty, and an array or an object is its text.
    pub(super) fn cell(&mut self, out: &mut String) -> Result<Sort> {
        match self.peek()? {
            b'[' | b'{' => self.copy(&mut Some(out))?,
            b'"' => self.string(out)?,
            _ => {
                let (span, number) = self.literal()?;
                match (&self.text[span], number) {
                    ("null" | "NaN", _) => {}
                    (word, Some(value)) if word.contains(['e', 'E']) => out.push_str(&spell_number(value)),
                    (word, _) => out.push_str(word),
                }
                return Ok(if number.is_some() { Sort::Number } else { Sort::Text });
            }
        }
        self.check_length(out.len()).map(|()| Sort::Text)
    }

    /// Passes over a value of any size.
    pub(super) fn skip(&mut self) -> Result<()> {
        self.copy(&mut None)
    }

    /// Passes over a value, and appends it to `out` without its white space.
    fn copy(&mut self, out: &mut Option<&mut String>) -> Result<()> {
        let put =
            |out: &mut Option<&mut String>, text: &str| out.iter_mut().for_each(|out| out.push_str(text));
        let (open, close) = match self.peek()? {
            b'[' => ("[", "]"),
            b'{' => ("{", "}"),
            first => {
                let span = if first == b'"' { self.raw_string()?.0 } else { self.literal()?.0 };
                put(out, &self.text[span]);
                return Ok(());
            }
        };
        self.enter()?;
        put(out, open);
        let mut comma = "";
        while self.has_item(close.as_bytes()[0])? {
            put(out, std::mem::replace(&mut comma, ","));
            if open == "{" {
                let (span, _) = self.raw_string()?;
                put(out, &self.text[span]);
                self.pass(b':', "a colon")?;
                put(out, ":");
            }
            self.copy(out)?;
            self.check_length(out.as_ref().map_or(0, |out| out.len()))?;
        }
        put(out, close);
        Ok(())
    }

    /// Whether a second value follows the next, within the first few megabytes. Nothing is passed over.
    pub(super) fn has_two_values(&mut self) -> Result<bool> {
        loop {
            let (decoder, start) =
                (self.decoder.take(), (self.at, self.depth, self.line_ends, self.counted_to));
            let next = self.skip().and_then(|()| self.peek());
            (self.decoder, (self.at, self.depth, self.line_ends, self.counted_to)) = (decoder, start);
            if next.is_ok() || self.text.len() - self.at > 4 << 20 || !self.read_more()? {
                // Lines that end in commas are records too, and the error should be about the comma.
                return Ok(matches!(next, Ok(b'{' | b',')));
            }
        }
    }

    /// Takes the text to end where the scanner stands.
    pub(super) fn stop(&mut self) {
        self.decoder = None;
        self.text.truncate(self.at);
    }

    pub(super) fn bytes(&self) -> u64 {
        self.dropped + self.at as u64
    }

    pub(super) fn line(&mut self) -> u64 {
        let passed = &self.text.as_bytes()[self.counted_to..self.at];
        self.line_ends += memchr::memchr_iter(b'\n', passed).count() as u64;
        self.counted_to = self.at;
        self.line_ends + 1
    }

    /// Refuses a record of which this many bytes are held.
    pub(super) fn check_length(&mut self, bytes: usize) -> Result<()> {
        if bytes <= MAX_ROW_BYTES {
            return Ok(());
        }
        let (line, most) = (self.line(), MAX_ROW_BYTES >> 20);
        Err(TableError::limit(format!("the record at line {line} is longer than the limit of {most} MiB")))
    }

    pub(super) fn unexpected(&mut self, what: &str) -> TableError {
        let found: String = self.text[self.at..].chars().take(20).take_while(|&c| c != '\n').collect();
        let (line, found) = (self.line(), quoted(&found));
        TableError::malformed(format!("line {line} of the JSON: expected {what}, but found {found}"))
    }

    fn cut_short(&mut self) -> TableError {
        TableError::malformed(format!("the JSON is cut short after line {}", self.line()))
    }

    fn extend_token(&mut self) -> Result<()> {
        self.check_length(self.text.len() - self.at)?;
        if self.read_more()? { Ok(()) } else { Err(self.cut_short()) }
    }

    /// Reads at least as much as is waiting, so that scanning a long token again and again is linear.
    /// Returns false at the end.
    fn read_more(&mut self) -> Result<bool> {
        self.line();
        let Some(decoder) = self.decoder.as_mut().filter(|decoder| !decoder.finished) else {
            return Ok(false);
        };
        self.text.drain(..self.at);
        (self.dropped, self.at, self.counted_to) = (self.dropped + self.at as u64, 0, 0);
        if decoder.read(self.text.len().max(64 << 10), &mut self.text)? {
            return Ok(true);
        }
        let name = decoder.name();
        self.at = self.text.len();
        let line = self.line();
        Err(TableError::malformed(message!(
            "line {} is not {} text; give the right `--encoding`",
            line,
            name
        )))
    }
}

/// Undoes the escapes of a text that has broken ones. Half of a surrogate pair becomes U+FFFD, and an
/// unknown escape stays as it is written.
fn mend(mut text: &str) -> String {
    let mut units: Vec<u16> = Vec::new();
    while let Some((plain, rest)) = text.split_once('\\') {
        units.extend(plain.encode_utf16());
        let digits = rest.strip_prefix('u').and_then(|rest| rest.get(..4));
        let code = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        let letter = br#""\/bfnrt"#.iter().position(|letter| rest.as_bytes().first() == Some(letter));
        let (unit, length) = match (code, letter) {
            (Some(code), _) => (code, 5),
            (_, Some(letter)) => (b"\"\\/\x08\x0c\n\r\t"[letter].into(), 1),
            _ => (b'\\'.into(), 0),
        };
        units.push(unit);
        text = &rest[length..];
    }
    units.extend(text.encode_utf16());
    String::from_utf16_lossy(&units)
}
