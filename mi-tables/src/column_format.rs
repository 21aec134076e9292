//! How a column is read, in a form that can be stored and given to a later scan.

use std::collections::BTreeMap;

use jiff::tz::TimeZone;
use mi_core::Kind;
use serde::{Deserialize, Serialize};

use crate::date::Calendar;
use crate::infer::{Reading, Syntax, Timing};
use crate::marks::Marks;
use crate::options::LAST_FIRST_YEAR;
use crate::time::composite::Unit;
use crate::time::{Grains, zone_named};
use crate::typed::Family;
use crate::{DateOrder, DecimalMark, Grain, Message, ReadOptions, Stored, Time};

/// The formats of some columns, by their names.
pub type Formats = BTreeMap<String, ColumnFormat>;

/// What was inferred about a column. Other rows that are read by it get the same keys and values as
/// they would have among the first, even if they come in another type.
// Saved plans hold it, so a field may be added and never changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ColumnFormat {
    #[serde(rename = "type")]
    stored: Stored,
    /// How text is parsed, unless that follows from the type.
    text: Option<Text>,
    decimal: Option<DecimalMark>,
    /// `None` if no date had to be told its order.
    date_order: Option<DateOrder>,
    first_year: Option<u16>,
    /// Whether one of the last three was a guess.
    #[serde(default)]
    guessed: bool,
    /// The finest grain of its times, and whether they are written as periods such as `2005-Q1`.
    time: Option<Grain>,
    #[serde(default)]
    periods: bool,
    /// The coarser grains that have rows of their own among those periods.
    #[serde(default)]
    coarser: Vec<Grain>,
    /// The columns of a time that stands in several.
    #[serde(default)]
    parts: BTreeMap<Unit, String>,
    /// The zone that its type names, or whether its text has offsets from UTC.
    zone: Option<String>,
    #[serde(default)]
    offsets: bool,
    marks: Option<Marks>,
    #[serde(default)]
    placeholders: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Text {
    Plain,
    Codes,
    Booleans,
    Numbers,
    Dates,
    DayNumbers,
}

impl Text {
    fn usual(stored: Stored) -> Self {
        match stored {
            Stored::Integer | Stored::Decimal => Self::Numbers,
            Stored::Date | Stored::Instant => Self::Dates,
            Stored::Boolean => Self::Booleans,
            _ => Self::Plain,
        }
    }
}

/// What a table knows of a column besides its [`Reading`].
#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) parts: BTreeMap<Unit, String>,
    pub(crate) is_text: bool,
    pub(crate) needs_date_order: bool,
    pub(crate) guessed: bool,
    pub(crate) zone: Option<String>,
    pub(crate) offsets: bool,
}

impl ColumnFormat {
    pub(crate) fn new(reading: &Reading, found: Findings) -> Self {
        let periods = matches!(reading.timing, Some(Timing::Periods(_) | Timing::Counts(_)));
        let (text, decimal, calendar) = match reading.syntax {
            _ if !found.is_text && !periods => (Text::usual(reading.stored), None, None),
            Syntax::Text => (Text::Plain, None, None),
            Syntax::Codes => (Text::Codes, None, None),
            Syntax::Booleans => (Text::Booleans, None, None),
            Syntax::Numbers(mark) => (Text::Numbers, Some(mark), None),
            Syntax::Dates(calendar) => (Text::Dates, None, Some(calendar)),
            Syntax::DayNumbers(mark) => (Text::DayNumbers, Some(mark), None),
        };
        Self {
            stored: if reading.kind.is_some() || !found.parts.is_empty() {
                reading.stored
            } else {
                Stored::Other
            },
            text: Some(text).filter(|&text| text != Text::usual(reading.stored)),
            decimal: decimal.filter(|&mark| mark != DecimalMark::Point),
            date_order: calendar.filter(|_| found.needs_date_order).map(|calendar| calendar.order),
            first_year: calendar.map(|it| it.first_year).filter(|&year| year != Calendar::USUAL_FIRST_YEAR),
            guessed: found.guessed,
            time: reading.timing.map(Timing::grain),
            periods,
            coarser: match reading.timing {
                Some(Timing::Periods(grains)) => grains.iter().skip(1).collect(),
                _ => Vec::new(),
            },
            parts: found.parts,
            zone: found.zone,
            offsets: found.offsets,
            marks: reading.marks,
            placeholders: reading.placeholders.clone(),
        }
    }

    /// The same format, but for what `options` say of dates and decimal marks.
    pub(crate) fn overridden(&self, options: &ReadOptions) -> Self {
        Self {
            decimal: options.decimal.or(self.decimal),
            date_order: options.date_order.or(self.date_order),
            first_year: options.first_year.or(self.first_year),
            ..self.clone()
        }
    }

    /// Makes `options` read the dates of a whole table as this column's were, where they leave that open.
    pub fn lend_dates(&self, options: &mut ReadOptions) {
        options.date_order = options.date_order.or(self.date_order);
        options.first_year = options.first_year.or(self.first_year);
    }

    pub(crate) fn kind(&self) -> Option<Kind> {
        match self.stored {
            Stored::Text | Stored::Boolean => Some(Kind::Labels),
            Stored::Integer | Stored::Decimal | Stored::Date | Stored::Instant => Some(Kind::Numbers),
            Stored::Vector => Some(Kind::Vectors),
            Stored::Other => None,
        }
    }

    pub(crate) fn parts(&self) -> &BTreeMap<Unit, String> {
        &self.parts
    }

    pub(crate) fn zone(&self) -> Option<&str> {
        self.zone.as_deref()
    }

    pub(crate) fn is_day_numbers(&self) -> bool {
        self.text == Some(Text::DayNumbers)
    }

    /// Whether it is of dates that never had to be told day from month.
    pub(crate) fn lacks_date_order(&self) -> bool {
        self.date_order.is_none() && matches!(self.of_text().syntax, Syntax::Dates(_))
    }

    pub(crate) fn is_guessed(&self) -> bool {
        self.guessed
    }

    /// How cells of text are read.
    pub(crate) fn of_text(&self) -> Reading {
        let mark = self.decimal.unwrap_or_default();
        let syntax = match self.text.unwrap_or(Text::usual(self.stored)) {
            Text::Plain => Syntax::Text,
            Text::Codes => Syntax::Codes,
            Text::Booleans => Syntax::Booleans,
            Text::Numbers => Syntax::Numbers(mark),
            Text::DayNumbers => Syntax::DayNumbers(mark),
            Text::Dates => Syntax::Dates(Calendar {
                order: self.date_order.unwrap_or(DateOrder::Dmy),
                first_year: self.first_year.unwrap_or(Calendar::USUAL_FIRST_YEAR).min(LAST_FIRST_YEAR),
            }),
        };
        let timing = self.time.map(|grain| match syntax {
            Syntax::Dates(_) | Syntax::DayNumbers(_) => Timing::Dates(grain),
            _ if self.periods => Timing::Periods(Grains::new(grain, self.coarser.iter().copied())),
            _ => Timing::Digits(grain),
        });
        let (kind, placeholders) =
            (self.kind().filter(|&kind| kind != Kind::Vectors), self.placeholders.clone());
        Reading { timing, marks: self.marks, placeholders, ..Reading::new(syntax, kind, self.stored) }
    }

    /// How cells of this `family` are read, of which their type alone says `typed`.
    pub(crate) fn of_typed(&self, typed: Reading, family: Family) -> Reading {
        let digits = self.time.filter(|_| family == Family::Number && !self.periods).map(Timing::Digits);
        let kind =
            typed.kind.or(self.kind().filter(|_| family == Family::Null)).filter(|_| self.kind().is_some());
        let stored =
            if kind == self.kind() && family != Family::Instant { self.stored } else { typed.stored };
        Reading {
            kind,
            stored,
            timing: typed.timing.or(digits),
            placeholders: self.placeholders.clone(),
            ..typed
        }
    }

    /// What puts times that were `found` on the clock that this column had, and what to say of that.
    pub fn clock_for(&self, found: &Self) -> (Option<Rezone>, Option<Message>) {
        let (is_zoned, has_clock) = (found.zone.is_some() || found.offsets, self.time == Some(Grain::Exact));
        if found.time.is_none_or(|grain| grain > Grain::Day)
            || (&self.zone, self.offsets) == (&found.zone, found.offsets)
        {
            return (None, None);
        }
        let doubt = |said: &str| has_clock.then(|| said.into());
        match &self.zone {
            Some(name) => {
                let zone = zone_named(name).ok().flatten().unwrap_or(TimeZone::UTC);
                (Some(Rezone { zone: Some(zone), is_zoned }), None)
            }
            None if self.offsets && is_zoned => (None, None),
            None if self.offsets => (
                None,
                doubt(
                    "had offsets from UTC when the columns were chosen; its times have none, and were read as UTC",
                ),
            ),
            None => (
                Some(Rezone { zone: None, is_zoned }),
                doubt(
                    "had no time zone when the columns were chosen; its times have one, and were read as their clocks show them",
                ),
            ),
        }
    }
}

/// What a column's times of day go by.
// An index stores it by its place here, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Clock {
    /// Nothing says.
    Unzoned,
    /// UTC, which says nothing of local dates.
    Utc,
    /// The zone of a place.
    Zoned,
}

/// Moves times to the clock of another column.
#[derive(Clone, Debug)]
pub struct Rezone {
    /// `None` for a clock without a zone.
    zone: Option<TimeZone>,
    /// Whether the times are instants, and not only readings of a clock.
    is_zoned: bool,
}

impl Rezone {
    /// The time on that clock. Of an hour that the clock shows twice, it is the first.
    pub fn apply(&self, time: Time) -> Option<Time> {
        match &self.zone {
            None => Some(time.without_zone()),
            Some(zone) => time.in_zone(zone, self.is_zoned),
        }
    }
}
