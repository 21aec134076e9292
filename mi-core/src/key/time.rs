//! The canonical form of dates and instants.

use std::io::Write;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub(super) const NANOS_PER_DAY: i128 = 86_400_000_000_000;

/// Appends `2014-07-01` for midnight UTC, `2014-07-01T05:30:00.25Z` for any other instant, and a
/// count of nanoseconds for one outside the years -9999 to 9999.
pub(super) fn write(nanoseconds: i128, out: &mut Vec<u8>) {
    let known = Timestamp::MIN.as_nanosecond()..=Timestamp::MAX.as_nanosecond();
    let instant = known.contains(&nanoseconds).then(|| Timestamp::from_nanosecond(nanoseconds).ok());
    // Writing to a `Vec` cannot fail.
    let _ = match instant.flatten() {
        Some(at) if nanoseconds % NANOS_PER_DAY == 0 => write!(out, "{}", Offset::UTC.to_datetime(at).date()),
        Some(at) => write!(out, "{at}"),
        None => write!(out, "@{nanoseconds}ns"),
    };
}

/// Nanoseconds since the epoch for `Y-M-D` or `Y/M/D`, with an optional time and offset. Fields
/// need no padding, which ISO 8601 parsers insist on. A time without an offset is taken as UTC.
pub(super) fn parse(text: &str) -> Option<i128> {
    let mut rest = Rest(text.as_bytes());
    let year = rest.number(4, 4)?;
    let separator = rest.one_of(b"-/")?;
    let month = rest.number(1, 2)?;
    rest.one_of(&[separator])?;
    let day = rest.number(1, 2)?;
    let (mut clock, mut offset) = ([0; 4], 0);
    if rest.one_of(b"Tt ").is_some() {
        clock = rest.clock()?;
        offset = rest.offset()?;
    }
    if !rest.0.is_empty() {
        return None;
    }
    let [hour, minute, second, nanos] = clock;
    let civil =
        DateTime::new(year as i16, month as i8, day as i8, hour as i8, minute as i8, second as i8, nanos);
    Some(Offset::from_seconds(offset).ok()?.to_timestamp(civil.ok()?).ok()?.as_nanosecond())
}

/// The bytes not yet read.
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    fn one_of(&mut self, allowed: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| allowed.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    fn number(&mut self, fewest: usize, most: usize) -> Option<i32> {
        let count = self.0.iter().take(most).take_while(|b| b.is_ascii_digit()).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        (count >= fewest).then(|| digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0')))
    }

    fn clock(&mut self) -> Option<[i32; 4]> {
        let hour = self.number(1, 2)?;
        self.one_of(b":")?;
        let mut clock = [hour, self.number(2, 2)?, 0, 0];
        if self.one_of(b":").is_some() {
            clock[2] = self.number(2, 2)?;
            if self.one_of(b".,").is_some() {
                let before = self.0.len();
                let fraction = self.number(1, 9)?;
                clock[3] = fraction * 10_i32.pow((9 - (before - self.0.len())) as u32);
            }
        }
        Some(clock)
    }

    /// Seconds east of UTC.
    fn offset(&mut self) -> Option<i32> {
        self.0 = self.0.trim_ascii_start();
        if [&b""[..], b"z", b"utc", b"gmt"].iter().any(|utc| self.0.eq_ignore_ascii_case(utc)) {
            self.0 = &[];
            return Some(0);
        }
        let sign = if self.one_of(b"+-")? == b'-' { -1 } else { 1 };
        let hours = self.number(2, 2)?;
        let minutes = if self.one_of(b":").is_some() || !self.0.is_empty() { self.number(2, 2)? } else { 0 };
        (minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
    }
}
