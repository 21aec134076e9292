//! Spells the cells of a workbook as text that means the same.

use std::borrow::Cow;

use calamine::{Data, ExcelDateTime, ExcelDateTimeType};
use jiff::SignedDuration;
use jiff::civil::{DateTime, Time, date};

use crate::text::{Sort, spell_number};

/// `None` if the cell is empty.
pub(super) fn spell(cell: &Data) -> Option<(Sort, Cow<'_, str>)> {
    Some(match cell {
        Data::Empty => return None,
        Data::String(text) if text.trim().is_empty() => return None,
        Data::String(text) => (Sort::Text, text.into()),
        Data::Int(number) => (Sort::Number, number.to_string().into()),
        Data::Float(number) => (Sort::Number, spell_number(*number).into()),
        Data::Bool(value) => (Sort::Text, value.to_string().into()),
        Data::Error(error) => (Sort::Text, error.to_string().into()),
        Data::DateTime(span) if span.is_duration() => {
            (Sort::Number, spell_number((span.as_f64() * 86_400_000.0).round() / 1000.0).into())
        }
        Data::DateTime(serial) => {
            from_serial(serial).unwrap_or((Sort::Number, spell_number(serial.as_f64()).into()))
        }
        Data::DateTimeIso(text) => match text.parse() {
            Ok(at) if !text.contains('+') && text.matches('-').count() == 2 => instant(at),
            _ => (Sort::Text, text.into()),
        },
        Data::DurationIso(text) => match text.parse::<SignedDuration>() {
            Ok(span) => (Sort::Text, clock(span).into()),
            Err(_) => (Sort::Text, text.into()),
        },
    })
}

fn instant(at: DateTime) -> (Sort, Cow<'static, str>) {
    match at.time() == Time::midnight() {
        true => (Sort::Day, at.date().to_string().into()),
        false => (Sort::Instant, format!("{} {}", at.date(), at.time()).into()),
    }
}

/// A time of day, or hours, minutes and seconds if the span is longer.
fn clock(span: SignedDuration) -> String {
    Time::midnight().checked_add(span).map(|time| time.to_string()).unwrap_or_else(|_| {
        let (sign, seconds) = (if span.is_negative() { "-" } else { "" }, span.as_secs().unsigned_abs());
        format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    })
}

/// A count of days. Its fraction is good to a millisecond, and less than one day is a time of day.
fn from_serial(serial: &ExcelDateTime) -> Option<(Sort, Cow<'static, str>)> {
    let days = Some(serial.as_f64()).filter(|days| days.is_finite())?;
    let since = SignedDuration::from_millis((days * 86_400_000.0).round() as i64);
    if (0.0..1.0).contains(&days) {
        return Some((Sort::Text, clock(since).into()));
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
