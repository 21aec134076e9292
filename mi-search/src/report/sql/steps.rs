//! The expressions that turn a cell into a key, a time or a value, each with its twin in Rust.

use std::borrow::Cow;

use jiff::civil::{Date, DateTime, date};
use jiff::fmt::strtime;
use mi_tables::DecimalMark;

use super::file::{Cell, Type};
use super::whitelist::{Holds, KnownFormat, Role};

/// These mean the same to DuckDB and to `jiff`.
const TIME_FORMATS: [&str; 18] = [
    "%Y",
    "%Y-%m",
    "%Y%m",
    "%Y%m%d",
    "%Y/%m/%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d-%m-%Y",
    "%d %b %Y",
    "%d-%b-%Y",
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %H:%M",
    "%d.%m.%Y %H:%M",
    "%d/%m/%Y %H:%M:%S",
    "%m/%d/%Y %H:%M:%S",
    "%d.%m.%Y %H:%M:%S",
    "%m/%d/%Y %I:%M:%S %p",
];
pub(super) const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Text,
    Trimmed,
    Lowered,
    Boolean,
    Integer,
    /// A typed number, divided by the ticks in a second if it is a duration.
    Scaled(u32),
    /// Text without the characters that are `dropped`.
    Amount {
        dropped: &'static str,
        has_decimal_comma: bool,
    },
    Timestamp,
    /// Text in the form of ISO 8601, in UTC if in any zone.
    Iso,
    Formatted(&'static str),
    /// Text such as `2005-Q1`.
    Quarter,
}

/// What an expression gives.
pub(super) enum Outcome<'a> {
    Text(Cow<'a, str>),
    Number(f64),
    Time(DateTime),
}

/// The steps that may serve for a column, the plainest first.
pub(super) fn candidates(role: Role, format: &KnownFormat, stored: Type) -> Vec<Step> {
    let times = || match stored {
        Type::Timestamp | Type::ZonedTimestamp => vec![Step::Timestamp],
        Type::Text => {
            [Step::Iso, Step::Quarter].into_iter().chain(TIME_FORMATS.map(Step::Formatted)).collect()
        }
        Type::Integer => ["%Y", "%Y%m", "%Y%m%d"].map(Step::Formatted).into(),
        Type::Boolean | Type::Number => Vec::new(),
    };
    match (role, format.holds, stored) {
        (Role::Period(_), ..) if format.time.is_some() => times(),
        (Role::Key(_), Holds::Date | Holds::Instant, _) => times(),
        (Role::Key(_), _, Type::Text) => vec![Step::Text, Step::Lowered, Step::Integer],
        (Role::Key(_), _, Type::Integer | Type::Number) => vec![Step::Integer],
        (Role::Key(_), _, Type::Boolean) => vec![Step::Text],
        (Role::Value, Holds::Date | Holds::Instant, _) if !format.is_zoned() => times(),
        (Role::Value, Holds::Text, Type::Text | Type::Integer) => vec![Step::Text, Step::Trimmed],
        (Role::Value, Holds::Boolean, Type::Text | Type::Boolean) => vec![Step::Boolean],
        (Role::Value, Holds::Integer | Holds::Decimal, Type::Number) => vec![Step::Scaled(1)],
        (Role::Value, Holds::Integer | Holds::Decimal, Type::Integer) => {
            [1, 1000, 1_000_000, 1_000_000_000].map(Step::Scaled).into()
        }
        (Role::Value, Holds::Integer | Holds::Decimal, Type::Text) => {
            let has_decimal_comma = format.decimal == Some(DecimalMark::Comma);
            let beside_digits = if has_decimal_comma { "$€£%. " } else { "$€£%, " };
            ["", beside_digits].map(|dropped| Step::Amount { dropped, has_decimal_comma }).into()
        }
        _ => Vec::new(),
    }
}

impl Step {
    pub(super) fn gives_times(self) -> bool {
        matches!(self, Self::Timestamp | Self::Iso | Self::Formatted(_) | Self::Quarter)
    }

    /// The expression for a `cell` of a column of this type.
    pub(super) fn sql(self, cell: &str, stored: Type) -> String {
        let text = if stored == Type::Text { cell.to_owned() } else { format!("{cell}::VARCHAR") };
        match self {
            Self::Text => text,
            Self::Trimmed => format!("trim({text}, ' ')"),
            Self::Lowered => format!("lower(trim({text}, ' '))"),
            Self::Boolean => format!("{cell}::BOOLEAN"),
            Self::Integer if stored == Type::Integer => cell.to_owned(),
            Self::Integer => format!("{cell}::BIGINT"),
            Self::Scaled(1) => format!("{cell}::DOUBLE"),
            Self::Scaled(ticks) => format!("{cell}::DOUBLE / {ticks}"),
            Self::Amount { dropped, has_decimal_comma } => {
                let bare =
                    if dropped.is_empty() { text } else { format!("translate({text}, '{dropped}', '')") };
                (if has_decimal_comma { format!("replace({bare}, ',', '.')") } else { bare }) + "::DOUBLE"
            }
            // A cast would go by the zone of the session.
            Self::Timestamp if stored == Type::ZonedTimestamp => {
                format!("make_timestamp(epoch_us({cell}::TIMESTAMPTZ))")
            }
            Self::Timestamp | Self::Iso => format!("{cell}::TIMESTAMP"),
            Self::Formatted(format) => format!("strptime({text}, '{format}')"),
            Self::Quarter => format!("make_date(left({text}, 4)::INT, 3 * right({text}, 1)::INT - 2, 1)"),
        }
    }

    /// What the expression makes of a cell. `None` wherever that is not known for sure.
    pub(super) fn apply(self, cell: Cell<'_>) -> Option<Outcome<'_>> {
        let whole = |number: i128| Outcome::Text(number.to_string().into());
        Some(match (self, cell) {
            (Self::Text, _) | (Self::Boolean, Cell::Boolean(_)) => Outcome::Text(cell.text()?),
            (Self::Trimmed, Cell::Text(text)) => Outcome::Text(text.trim_matches(' ').into()),
            (Self::Lowered, Cell::Text(text)) => Outcome::Text(lowered(text.trim_matches(' '))?),
            (Self::Boolean, Cell::Text(text)) => {
                Outcome::Text(["true", "false"].into_iter().find(|it| text.eq_ignore_ascii_case(it))?.into())
            }
            (Self::Integer, Cell::Integer(number)) => whole(number),
            (Self::Integer, Cell::Number(number)) => {
                (number.fract() == 0.0 && !is_rounded(number as i128)).then(|| whole(number as i128))?
            }
            (Self::Integer, Cell::Text(text)) => {
                let text = text.trim_matches(' ');
                whole(text.strip_suffix(".0").unwrap_or(text).parse::<i64>().ok()?.into())
            }
            (Self::Scaled(1), Cell::Number(number)) => Outcome::Number(number),
            (Self::Scaled(1), Cell::Integer(number)) if is_rounded(number) => return None,
            (Self::Scaled(ticks), Cell::Integer(number)) => Outcome::Number(number as f64 / f64::from(ticks)),
            (Self::Amount { dropped, has_decimal_comma }, Cell::Text(text)) => {
                Outcome::Number(amount(text, dropped, has_decimal_comma)?)
            }
            (Self::Timestamp, Cell::Timestamp(micros)) => {
                Outcome::Time(EPOCH.checked_add(jiff::SignedDuration::from_micros(micros)).ok()?)
            }
            (Self::Iso, Cell::Text(text)) => Outcome::Time(iso(text)?),
            (Self::Formatted(format), _) => Outcome::Time(formatted(format, &cell.text()?)?),
            (Self::Quarter, Cell::Text(text)) => Outcome::Time(quarter(text)?),
            _ => return None,
        })
    }
}

fn amount(text: &str, dropped: &str, has_decimal_comma: bool) -> Option<f64> {
    let mut text = Cow::from(text);
    if text.contains(|c: char| !c.is_ascii_digit() && dropped.contains(c)) {
        text.to_mut().retain(|c| !dropped.contains(c));
    }
    if has_decimal_comma {
        text = text.replace(',', ".").into();
    }
    let text = text.trim_matches(' ');
    text.parse().ok().filter(|_| !text.parse().is_ok_and(is_rounded))
}

/// Whether a `DOUBLE` may lose digits of a whole number.
fn is_rounded(whole: i128) -> bool {
    whole.unsigned_abs() > 1 << 53
}

/// DuckDB lowers each character by itself, by its own version of Unicode. Latin, Greek and Cyrillic letters
/// are the same in all.
fn lowered(text: &str) -> Option<Cow<'_, str>> {
    if text.is_ascii() {
        return Some(text.to_ascii_lowercase().into());
    }
    let lower = |c: char| {
        let mut lower = c.to_lowercase();
        lower.next().filter(|&own| lower.next().is_none() && (own == c || c < '\u{500}'))
    };
    text.chars().map(lower).collect::<Option<String>>().map(Cow::from)
}

/// Whether text has the beginning of `shape`, in which 0 stands for any digit and `T` also for a space.
fn has_shape(text: &str, shape: &str) -> bool {
    let fits = |(byte, wanted): (u8, u8)| match wanted {
        b'0' => byte.is_ascii_digit(),
        _ => byte == wanted || (wanted, byte) == (b'T', b' '),
    };
    text.len() <= shape.len() && text.bytes().zip(shape.bytes()).all(fits)
}

fn iso(text: &str) -> Option<DateTime> {
    let zoned = text.strip_suffix('Z').or(text.strip_suffix("+00:00")).filter(|clock| clock.len() >= 19);
    let clock = zoned.unwrap_or(text);
    let is_whole = matches!(clock.len(), 10 | 16 | 19 | 21..);
    (is_whole && has_shape(clock, "0000-00-00T00:00:00.000000") && !has_leap_second(clock)).then_some(())?;
    clock.parse().ok()
}

/// `jiff` takes a second 60 for 59, and DuckDB refuses it.
fn has_leap_second(text: &str) -> bool {
    text.contains(":60")
}

fn formatted(format: &str, text: &str) -> Option<DateTime> {
    let time = strtime::parse(format, text).ok()?;
    // `jiff` also takes a sign before a year, and any white space or none for a space.
    let has_same_spaces = text.matches(char::is_whitespace).eq(format.matches(' '));
    let year = time.year().filter(|&year| year >= 1000 && !text.contains('+'))?;
    let day = Date::new(year, time.month().unwrap_or(1), time.day().unwrap_or(1)).ok()?;
    (has_same_spaces && !has_leap_second(text)).then(|| day.to_datetime(time.to_time().unwrap_or_default()))
}

fn quarter(text: &str) -> Option<DateTime> {
    let shapes = ["0000Q0", "0000-Q0", "0000 Q0"];
    shapes.iter().find(|shape| shape.len() == text.len() && has_shape(text, shape))?;
    let quarter: i8 = text[text.len() - 1..].parse().ok()?;
    Some(Date::new(text[..4].parse().ok()?, 3 * quarter - 2, 1).ok()?.into())
}
