//! Splits one row of delimited text into cells.
//!
//! The `csv` crate accepts any quoting without a word, so one stray quote silently joins rows. This
//! splitter reports that, allows spaces around quoted cells, and copies no text.

use crate::MAX_COLUMNS;
use crate::grid::{Grid, Span};

#[derive(Clone, Copy)]
pub(super) struct Splitter {
    pub(super) delimiter: u8,
    pub(super) quotes: bool,
}

/// Why a row has no end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    /// The text ends inside the row, and more may follow.
    Incomplete,
    UnclosedQuote,
    TooWide,
}

/// A position in a grid's text.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) at: usize,
    pub(super) line: u64,
}

impl Splitter {
    /// Appends the spans of the row at `from`, and returns the start of the next. `last` says that
    /// the text will not grow. After an error the spans hold a part of the row.
    #[inline(always)]
    pub(super) fn row(self, grid: &mut Grid, from: Cursor, last: bool) -> Result<Cursor, Stop> {
        let Grid { text, edited, spans, .. } = grid;
        let (bytes, Cursor { mut at, mut line }) = (text.as_bytes(), from);
        let too_many = spans.len() + MAX_COLUMNS;
        loop {
            let mut quoted = None;
            if matches!(bytes.get(at), Some(b'"' | b' ')) && self.quotes {
                quoted = self.quoted(text, at, last, edited)?;
            }
            if let Some((span, end)) = quoted {
                spans.push(span);
                line += line_ends(&bytes[at..end]);
                at = end;
            } else {
                let end = self.cell_end(bytes, at);
                spans.push(Span::new(at, end));
                at = end;
            }
            let length = match bytes[at..] {
                [byte, ..] if byte == self.delimiter => {
                    if spans.len() >= too_many {
                        return Err(Stop::TooWide);
                    }
                    at += 1;
                    continue;
                }
                [b'\r', b'\n', ..] => 2,
                [] | [b'\r'] if !last => return Err(Stop::Incomplete),
                [] => 0,
                _ => 1,
            };
            return Ok(Cursor { at: at + length, line: line + 1 });
        }
    }

    /// The next delimiter or line end. Looks at eight bytes at once: cells are too short to repay
    /// a call to `memchr`, and a loop over bytes mispredicts its exit.
    #[inline]
    fn cell_end(self, bytes: &[u8], mut at: usize) -> usize {
        const ONES: u64 = u64::MAX / 255;
        while let Some(word) = bytes[at..].first_chunk() {
            let word = u64::from_le_bytes(*word);
            // The lowest high bit that is set marks the first byte equal to `byte`.
            let find = |byte: u8| {
                let differs = word ^ (ONES * u64::from(byte));
                differs.wrapping_sub(ONES) & !differs & (ONES << 7)
            };
            let found = find(self.delimiter) | find(b'\n') | find(b'\r');
            if found != 0 {
                return at + found.trailing_zeros() as usize / 8;
            }
            at += 8;
        }
        at + bytes[at..].iter().take_while(|&&byte| !self.ends_cell(byte)).count()
    }

    fn ends_cell(self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    /// The content and the end of the cell at `start`, or `None` if it is not quoted.
    #[inline(never)]
    fn quoted(
        self,
        text: &str,
        start: usize,
        last: bool,
        edited: &mut String,
    ) -> Result<Option<(Span, usize)>, Stop> {
        let bytes = text.as_bytes();
        let open = self.past_spaces(bytes, start) + 1;
        if bytes.get(open - 1) != Some(&b'"') {
            return Ok(None);
        }
        // RFC 4180 goes first, since a Windows path may end in a backslash.
        match self.with_doubled_quotes(text, open, last, edited) {
            failed @ (Ok(None) | Err(Stop::UnclosedQuote)) => {
                self.with_backslashes(text, open, last, edited)?.map_or(failed, |cell| Ok(Some(cell)))
            }
            other => other,
        }
    }

    fn past_spaces(self, bytes: &[u8], at: usize) -> usize {
        at + bytes[at..].iter().take_while(|&&b| b == b' ' && b != self.delimiter).count()
    }

    /// The cell whose content begins at `open`, if it has `\"` for a quote as Spark and MySQL write it.
    /// It must end on its line, so that it cannot join rows.
    #[cold]
    fn with_backslashes(
        self,
        text: &str,
        open: usize,
        last: bool,
        edited: &mut String,
    ) -> Result<Option<(Span, usize)>, Stop> {
        let (mut cell, mut chars) = (String::new(), text[open..].char_indices().peekable());
        let close = loop {
            match chars.next() {
                Some((at, '"')) => break open + at,
                Some((_, '\\')) => {
                    cell.push(chars.next_if(|(_, c)| matches!(c, '"' | '\\')).map_or('\\', |(_, c)| c))
                }
                None if !last => return Err(Stop::Incomplete),
                None | Some((_, '\n' | '\r')) => return Ok(None),
                Some((_, c)) => cell.push(c),
            }
        };
        let end = self.past_spaces(text.as_bytes(), close + 1);
        match text.as_bytes().get(end) {
            None if !last => Err(Stop::Incomplete),
            Some(&next) if !self.ends_cell(next) => Ok(None),
            _ => Ok(Some((keep(&cell, edited), end))),
        }
    }

    /// The cell whose content begins at `open`, if it has `""` for a quote.
    #[inline]
    fn with_doubled_quotes(
        self,
        text: &str,
        open: usize,
        last: bool,
        edited: &mut String,
    ) -> Result<Option<(Span, usize)>, Stop> {
        let (bytes, mut close, mut doubled) = (text.as_bytes(), open, false);
        loop {
            let Some(ahead) = memchr::memchr(b'"', &bytes[close..]) else {
                return Err(if last { Stop::UnclosedQuote } else { Stop::Incomplete });
            };
            close += ahead;
            if bytes.get(close + 1) != Some(&b'"') {
                break;
            }
            (close, doubled) = (close + 2, true);
        }
        let end = self.past_spaces(bytes, close + 1);
        match bytes.get(end) {
            None if !last => Err(Stop::Incomplete),
            // `"Big" Joe` is text with quotes in it, unless that would change where cells end.
            Some(&next) if !self.ends_cell(next) => {
                let spans_cells = bytes[open..close].iter().any(|&byte| self.ends_cell(byte));
                if spans_cells { Err(Stop::UnclosedQuote) } else { Ok(None) }
            }
            _ if doubled => Ok(Some((keep(&text[open..close].replace("\"\"", "\""), edited), end))),
            _ => Ok(Some((Span::new(open, close), end))),
        }
    }
}

/// Stores a cell that differs from its spelling.
fn keep(cell: &str, edited: &mut String) -> Span {
    let start = edited.len();
    edited.push_str(cell);
    Span::new(start | Span::EDITED as usize, edited.len())
}

/// Counts LF, CR LF and CR.
pub(super) fn line_ends(bytes: &[u8]) -> u64 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
    ends.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count() as u64
}
