//! Spells the cells of a workbook as text that means the same.

use std::borrow::Cow;

use calamine::{Data, ExcelDateTime, ExcelDateTimeType};
use jiff::civil::{DateTime, Time, date};
use jiff::{SignedDuration, Span, Unit};

use crate::cell;
use crate::drift::Drift;
use crate::text::{Sort, spell_number};

/// A count of days below this is taken for a length of time in a column of those, and not for a day of 1900.
const FIRST_DAY: f64 = 61.0;
const SECONDS_PER_DAY: f64 = 86_400.0;

/// How the times of a column are read, where a cell alone leaves that open.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct TimeRules {
    /// Whether what could be a time of day is a duration.
    pub(super) durations: bool,
    /// Whether instants are rounded to seconds, and not to milliseconds.
    pub(super) whole_seconds: bool,
}

/// What the cells of a column show about its times.
#[derive(Clone, Default)]
pub(super) struct TimeEvidence {
    /// Whether a cell could be a time of day, and whether one is too long or negative for that.
    has_clocks: bool,
    has_overflow: bool,
    /// Whether the format of a cell is that of a duration.
    pub(super) has_durations: bool,
    drift: Drift,
}

impl TimeEvidence {
    pub(super) fn see(&mut self, cell: &Data) {
        match cell {
            Data::DateTime(span) if span.is_duration() => self.has_durations = true,
            Data::DateTime(serial) if serial.as_f64() < FIRST_DAY => self.see_span(serial.as_f64()),
            Data::DateTime(serial) => self.drift.see_days(serial.as_f64()),
            Data::DateTimeIso(text) => {
                local(text).inspect(|at| self.drift.see(f64::from(at.subsec_nanosecond()) / 1e9));
            }
            Data::DurationIso(text) => {
                iso_seconds(text).inspect(|seconds| self.see_span(seconds / SECONDS_PER_DAY));
            }
            _ => {}
        }
    }

    fn see_span(&mut self, days: f64) {
        // A day may end at 24:00.
        let is_clock = (0.0..=1.0).contains(&days);
        (self.has_clocks, self.has_overflow) = (self.has_clocks || is_clock, self.has_overflow || !is_clock);
    }

    /// Whether it has cells that only their formats can show to be durations.
    pub(super) fn has_spans(&self) -> bool {
        self.has_clocks || self.has_overflow
    }

    pub(super) fn rules(&self) -> TimeRules {
        let overflows = self.has_clocks && self.has_overflow && !self.drift.has_times();
        TimeRules {
            durations: self.has_spans() && (self.has_durations || overflows),
            whole_seconds: self.drift.is_found(),
        }
    }
}

/// Whether a number format counts minutes or seconds and no hours, as `mm:ss.0` does.
pub(super) fn is_stopwatch(format: &str) -> bool {
    let (mut codes, mut letters) = (String::new(), format.chars());
    while let Some(letter) = letters.next() {
        match letter {
            ';' => break,
            '\\' | '_' | '*' => drop(letters.next()),
            '"' => drop(letters.find(|&end| end == '"')),
            '[' => drop(letters.find(|&end| end == ']')),
            _ => codes.push(letter.to_ascii_lowercase()),
        }
    }
    codes.contains('s') && !codes.contains(['h', 'd', 'y'])
}

/// `None` if the cell is empty.
pub(super) fn spell(cell: &Data, rules: TimeRules) -> Option<(Sort, Cow<'_, str>)> {
    Some(match cell {
        Data::Empty => return None,
        Data::String(text) if text.trim().is_empty() => return None,
        Data::String(text) => (Sort::Text, text.into()),
        Data::Int(number) => (Sort::Number, number.to_string().into()),
        Data::Float(number) => (Sort::Number, spell_number(*number).into()),
        Data::Bool(value) => (Sort::Text, value.to_string().into()),
        Data::Error(error) => {
            let known = Some(error.to_string()).filter(|text| cell::is_null(text));
            (Sort::Text, known.map_or("#N/A".into(), Cow::Owned))
        }
        Data::DateTime(span) if span.is_duration() || (rules.durations && span.as_f64() < FIRST_DAY) => {
            duration(span.as_f64() * SECONDS_PER_DAY)
        }
        Data::DateTime(serial) => {
            from_serial(serial, rules).unwrap_or((Sort::Number, spell_number(serial.as_f64()).into()))
        }
        Data::DateTimeIso(text) => match local(text) {
            Some(at) if rules.whole_seconds => instant(at.round(Unit::Second).unwrap_or(at)),
            Some(at) => instant(at),
            None => (Sort::Text, text.into()),
        },
        Data::DurationIso(text) => match iso_seconds(text) {
            Some(seconds) if rules.durations || !(0.0..=SECONDS_PER_DAY).contains(&seconds) => {
                duration(seconds)
            }
            Some(seconds) => clock(SignedDuration::from_millis((seconds * 1000.0).round() as i64)),
            None => (Sort::Text, text.into()),
        },
    })
}

/// An ISO 8601 date or instant that has no offset.
fn local(text: &str) -> Option<DateTime> {
    text.parse().ok().filter(|_| !text.contains('+') && text.matches('-').count() == 2)
}

/// The length of an ISO 8601 duration. Months and years have none.
fn iso_seconds(text: &str) -> Option<f64> {
    let span = text.parse::<Span>().ok().filter(|span| span.get_years() == 0 && span.get_months() == 0)?;
    let start = DateTime::default();
    Some(start.checked_add(span).ok()?.duration_since(start).as_secs_f64())
}

fn duration(seconds: f64) -> (Sort, Cow<'static, str>) {
    (Sort::Number, spell_number((seconds * 1000.0).round() / 1000.0).into())
}

fn instant(at: DateTime) -> (Sort, Cow<'static, str>) {
    match at.time() == Time::midnight() {
        true => (Sort::Day, at.date().to_string().into()),
        false => (Sort::Instant, format!("{} {}", at.date(), at.time()).into()),
    }
}

/// The time of day that is at most a day after midnight.
fn clock(since: SignedDuration) -> (Sort, Cow<'static, str>) {
    (
        Sort::Text,
        Time::midnight().checked_add(since).map_or("24:00:00".into(), |time| time.to_string().into()),
    )
}

/// A count of days. Its fraction is good to a millisecond, and less than one day is a time of day.
fn from_serial(serial: &ExcelDateTime, rules: TimeRules) -> Option<(Sort, Cow<'static, str>)> {
    let days = Some(serial.as_f64()).filter(|days| days.is_finite())?;
    let step = if rules.whole_seconds && days >= FIRST_DAY { 1000.0 } else { 1.0 };
    let since = SignedDuration::from_millis(((days * 86_400_000.0 / step).round() * step) as i64);
    if (0.0..1.0).contains(&days) {
        return Some(clock(since));
    }
    let start = if *serial == ExcelDateTime::new(days, ExcelDateTimeType::DateTime, true) {
        date(1904, 1, 1)
    } else if (1.0..60.0).contains(&days) {
        // Excel counts a 29 February in 1900.
        date(1899, 12, 31)
    } else {
        date(1899, 12, 30)
    };
    start.at(0, 0, 0, 0).checked_add(since).ok().map(instant)
}
