//! Parses one piece of JSON.
//!
//! `serde_json` refuses the `NaN` and `Infinity` that Python writes, and does not give a number's
//! digits, on which long identifiers depend.

use std::borrow::Cow;

use crate::text::staged::{Sort, spell_number};

const MAX_DEPTH: usize = 64;

/// Why a piece has no end.
pub(super) enum Stop {
    /// The text ends inside it, and more may follow.
    Incomplete,
    /// This should stand where the parser stands.
    Expected(&'static str),
}

pub(super) type Parsed<T> = Result<T, Stop>;

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
}

impl<'a> Parser<'a> {
    /// The next byte that is not white space.
    pub(super) fn peek(&mut self) -> Parsed<u8> {
        let rest = &self.text.as_bytes()[self.at..];
        // JSON text sequences put a record separator before each record.
        self.at += rest.iter().take_while(|&&byte| byte.is_ascii_whitespace() || byte == 0x1e).count();
        self.text.as_bytes().get(self.at).copied().ok_or(Stop::Incomplete)
    }

    /// Passes over `byte` if it is next.
    pub(super) fn eat(&mut self, byte: u8) -> Parsed<bool> {
        let is_next = self.peek()? == byte;
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    /// Whether an array or an object has another item, or else passes over its closing bracket.
    pub(super) fn has_item(&mut self, is_first: bool, close: u8) -> Parsed<bool> {
        if self.eat(close)? {
            return Ok(false);
        }
        if is_first || self.eat(b',')? {
            Ok(true)
        } else {
            Err(Stop::Expected("a comma or a closing bracket"))
        }
    }

    fn string(&mut self) -> Parsed<Cow<'a, str>> {
        let (bytes, mut end, mut has_escapes) = (self.text.as_bytes(), self.at + 1, false);
        loop {
            end += bytes
                .get(end..)
                .and_then(|rest| memchr::memchr2(b'"', b'\\', rest))
                .ok_or(Stop::Incomplete)?;
            if bytes[end] == b'"' {
                break;
            }
            (end, has_escapes) = (end + 2, true);
        }
        let text = match has_escapes {
            true => Cow::Owned(
                serde_json::from_str(&self.text[self.at..=end])
                    .map_err(|_| Stop::Expected("text with valid escapes"))?,
            ),
            false => Cow::Borrowed(&self.text[self.at + 1..end]),
        };
        self.at = end + 1;
        Ok(text)
    }

    /// A name and its colon.
    pub(super) fn key(&mut self) -> Parsed<Cow<'a, str>> {
        if self.peek()? != b'"' {
            return Err(Stop::Expected("a name in double quotes"));
        }
        let key = self.string()?;
        if self.eat(b':')? { Ok(key) } else { Err(Stop::Expected("a colon")) }
    }

    /// A value without quotes or brackets. A missing one is empty.
    fn literal(&mut self) -> Parsed<(Sort, Cow<'a, str>)> {
        let rest = &self.text[self.at..];
        let is_end = |byte: u8| !byte.is_ascii_alphanumeric() && !b"+-.".contains(&byte);
        let word = &rest[..rest.bytes().position(is_end).ok_or(Stop::Incomplete)?];
        let is_number = || word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        let cell = match (word, fast_float2::parse(word)) {
            ("null" | "NaN", _) => (Sort::Text, "".into()),
            ("true" | "false" | "Infinity" | "-Infinity", _) => (Sort::Text, word.into()),
            (_, Ok(value)) if is_number() && word.contains(['e', 'E']) => {
                (Sort::Number, spell_number(value).into())
            }
            (_, Ok(_)) if is_number() => (Sort::Number, word.into()),
            _ => return Err(Stop::Expected("a value")),
        };
        self.at += word.len();
        Ok(cell)
    }

    /// Passes over a value, and appends it to `out` without its white space.
    pub(super) fn copy(&mut self, depth: usize, out: &mut String) -> Parsed<()> {
        let (first, start) = (self.peek()?, self.at);
        let close = match first {
            b'[' => b']',
            b'{' => b'}',
            b'"' => return self.string().map(|_| out.push_str(&self.text[start..self.at])),
            _ => return self.literal().map(|_| out.push_str(&self.text[start..self.at])),
        };
        self.enter(depth)?;
        out.push(first.into());
        let mut is_first = true;
        while self.has_item(is_first, close)? {
            out.extend((!std::mem::take(&mut is_first)).then_some(','));
            if close == b'}' {
                self.peek()?;
                let start = self.at;
                self.key()?;
                out.push_str(self.text[start..self.at - 1].trim_end());
                out.push(':');
            }
            self.copy(depth + 1, out)?;
        }
        out.push(close.into());
        Ok(())
    }

    fn enter(&mut self, depth: usize) -> Parsed<()> {
        if depth >= MAX_DEPTH {
            return Err(Stop::Expected("at most 64 levels of brackets"));
        }
        self.at += 1;
        Ok(())
    }

    /// Gives each field of an object to `cell`. The fields of an inner object go by `outer.inner`, and
    /// an array is its text. `name` holds what precedes the names.
    pub(super) fn record(
        &mut self,
        depth: usize,
        name: &mut String,
        cell: &mut impl FnMut(&str, Sort, &str),
    ) -> Parsed<()> {
        if self.peek()? != b'{' {
            return Err(Stop::Expected("a record, such as {\"name\": 1}"));
        }
        self.enter(depth)?;
        let (outer, mut is_first) = (name.len(), true);
        while self.has_item(std::mem::take(&mut is_first), b'}')? {
            name.truncate(outer);
            name.push_str(&self.key()?);
            match self.peek()? {
                b'{' => {
                    name.push('.');
                    self.record(depth + 1, name, cell)?;
                }
                b'[' => {
                    let mut text = String::new();
                    self.copy(depth + 1, &mut text)?;
                    cell(name, Sort::Text, &text);
                }
                b'"' => cell(name, Sort::Text, &self.string()?),
                _ => self.literal().map(|(sort, text)| cell(name, sort, &text))?,
            }
        }
        Ok(())
    }
}
