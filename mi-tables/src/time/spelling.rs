//! Periods as people write them, and times that are written as one run of digits.

use jiff::civil::{Date, ISOWeekDate, Weekday};

use super::{Grain, Time};
use crate::date::{EPOCH, Scanner};

/// A year, or a part of one, as it is written. A day is for [`date::parse`](crate::date::parse), and
/// `200501` for [`digits`].
#[derive(Clone, Copy)]
pub(crate) struct Written {
    year: i32,
    /// Whether the year has two digits, so that `Jan-05` may also be a day.
    is_short: bool,
    part: Part,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    None,
    /// A number that says what it counts, as `Q1`, `W05` and `Jan` do.
    Named(Grain, i32),
    /// A number that does not, and how many digits it has. `2005-06` is a month, a week or a fiscal year.
    Bare(i32, usize),
}

impl Written {
    /// Reads a trimmed cell or header.
    pub(crate) fn parse(cell: &str) -> Option<Self> {
        const GAP: &[u8] = b" -/_.,:'";
        let mut rest = Scanner(cell.as_bytes());
        let (year, is_short, part) = if let Some((grain, number)) = named_part(&mut rest) {
            rest.skip(GAP);
            rest.word(&["de "]);
            match rest.digits(4)? {
                (year, 4) => (year, false, Part::Named(grain, number)),
                // Monthly series reach further back than forward.
                (year, 2) => (1940 + (year + 60) % 100, true, Part::Named(grain, number)),
                _ => return None,
            }
        } else {
            // The World Bank, the FAO and R put letters before a year.
            let prefix = rest.word(&["fy ", "fy", "year_", "year ", "year", "yr", "y", "x"]);
            let (year, part) = match rest.digits(4)? {
                (year, 4) if rest.0.is_empty() && prefix.is_none_or(|prefix| prefix > 1) => {
                    (year, Part::None)
                }
                (year, 4) if rest.word(&[" [yr"]).is_some() => (rest.digits(4)?.0 == year
                    && rest.word(&["]"]).is_some())
                .then_some((year, Part::None))?,
                (year, 4) if rest.word(&["年"]).is_some() => match rest.digits(2) {
                    Some((month, _)) => (year, rest.word(&["月"]).map(|_| Part::Named(Grain::Month, month))?),
                    None => (year, Part::None),
                },
                (year, 4) => {
                    // 2005.01 is a number.
                    let mut ahead = Scanner(rest.0);
                    match ahead.word(&["-", "/", "_", "\u{2013}"]).and_then(|_| ahead.digits(4)) {
                        Some((number, width)) if !ahead.0.first().is_some_and(u8::is_ascii_alphabetic) => {
                            rest = ahead;
                            (year, Part::Bare(number, width))
                        }
                        _ if prefix.is_some_and(|prefix| prefix <= 1) => return None,
                        _ => {
                            rest.skip(GAP);
                            named_part(&mut rest).map(|(grain, number)| (year, Part::Named(grain, number)))?
                        }
                    }
                }
                (month, 1 | 2) if prefix.is_none() && rest.word(&["/", "-"]).is_some() => {
                    (rest.digits(4).filter(|&(_, width)| width == 4)?.0, Part::Named(Grain::Month, month))
                }
                _ => return None,
            };
            (year, false, part)
        };
        // The World Bank repeats a period in brackets.
        let ended = rest.0.is_empty() || (part != Part::None && matches!(rest.0, [b' ', b'[', .., b']']));
        (ended && (1500..=2200).contains(&year)).then_some(Self { year, is_short, part })
    }

    /// The period of this grain that it can stand for.
    pub(crate) fn at(self, grain: Grain) -> Option<Time> {
        match (self.part, grain) {
            (Part::None, Grain::Year) => Time::of(grain, self.year.into()),
            (Part::Named(named, number), _) if named == grain => of_year(self.year, grain, number),
            (Part::Bare(number, 1 | 2), Grain::Month | Grain::Week) => of_year(self.year, grain, number),
            (Part::Bare(number, width @ (2 | 4)), Grain::FiscalYear) => {
                let next = (self.year + 1) % 10_i32.pow(width as u32);
                Time::of(grain, self.year.into()).filter(|_| number == next)
            }
            _ => None,
        }
    }

    /// The period that it stands for unless the cells around it say otherwise.
    pub(crate) fn usual(self) -> Option<Time> {
        match self.part {
            Part::None => self.at(Grain::Year),
            Part::Named(grain, _) => self.at(grain),
            Part::Bare(..) => self.at(Grain::Month).or_else(|| self.at(Grain::FiscalYear)),
        }
    }

    /// Whether it may be a term or a quarter as well as a month, as `2005-2` may.
    pub(crate) fn may_be_term(self) -> bool {
        matches!(self.part, Part::Bare(1..=4, 1))
    }

    /// The day of the month that its year may be.
    pub(crate) fn may_be_day(self) -> Option<i32> {
        self.is_short.then_some(self.year % 100)
    }
}

/// The quarter, month, week or day of a year that has this number, counted from 1.
pub(crate) fn of_year(year: i32, grain: Grain, number: i32) -> Option<Time> {
    let nth = |count: i32| {
        (1..=count).contains(&number).then(|| Time::of(grain, (count * year + number - 1).into()))?
    };
    let short = i16::try_from(year).ok()?;
    match grain {
        Grain::Quarter => nth(4),
        Grain::Month => nth(12),
        Grain::Week => {
            let monday = ISOWeekDate::new(short, number.try_into().ok()?, Weekday::Monday).ok()?.date();
            Time::of(grain, day(monday)?.period(grain))
        }
        Grain::Day => {
            day(Date::new(short, 1, 1).ok()?.with().day_of_year(number.try_into().ok()?).build().ok()?)
        }
        _ => None,
    }
}

pub(crate) fn day(date: Date) -> Option<Time> {
    Time::of(Grain::Day, date.duration_since(EPOCH).as_secs() / 86_400)
}

/// Reads a whole cell or header such as `Jan`, `M01`, `Q1` or `W05`: what it counts, and its number.
pub(crate) fn part_of_year(cell: &str) -> Option<(Grain, i32)> {
    let mut rest = Scanner(cell.trim_end_matches('.').as_bytes());
    named_part(&mut rest)
        .filter(|&(grain, number)| rest.0.is_empty() && of_year(2020, grain, number).is_some())
}

/// Takes `Jan`, `M01`, `Q1`, `Qtr 1`, `1Q` or `W05`.
fn named_part(rest: &mut Scanner<'_>) -> Option<(Grain, i32)> {
    const WORDS: [(Grain, &[&str]); 3] = [
        (Grain::Month, &["m"]),
        (Grain::Quarter, &["quarter ", "qtr ", "qtr", "q"]),
        (Grain::Week, &["week ", "week", "wk", "w", "kw ", "kw"]),
    ];
    if let Some(month) = rest.month() {
        return Some((Grain::Month, month));
    }
    if let [digit @ b'1'..=b'4', b'Q' | b'q', after @ ..] | [b'Q' | b'q', digit @ b'1'..=b'4', after @ ..] =
        rest.0
    {
        rest.0 = after;
        return Some((Grain::Quarter, i32::from(digit - b'0')));
    }
    let mut ahead = Scanner(rest.0);
    let (grain, _) = WORDS.iter().find(|(_, words)| ahead.word(words).is_some())?;
    let (number, _) = ahead.digits(2)?;
    *rest = ahead;
    Some((*grain, number))
}

/// Reads a whole number as `2005`, `20051`, `200501`, `20050131`, or that with an hour, a minute and a
/// second after it. Six digits are a week if that is `expected`, and otherwise a month.
pub(crate) fn digits(number: i64, expected: Option<Grain>) -> Option<Time> {
    let year = |year: i64| (1750..=2100).contains(&year).then_some(year as i32);
    let part = |grain, base: i64| of_year(year(number / base)?, grain, (number % base) as i32);
    let (grain, seconds) = match number {
        -12_000..3000 => return Time::of(Grain::Year, number),
        10_000..100_000 => return part(Grain::Quarter, 10),
        100_000..1_000_000 if expected == Some(Grain::Week) => return part(Grain::Week, 100),
        100_000..1_000_000 => return part(Grain::Month, 100),
        10_000_000..100_000_000 => (Grain::Day, number * 1_000_000),
        1_000_000_000..10_000_000_000 => (Grain::Hour, number * 10_000),
        100_000_000_000..1_000_000_000_000 => (Grain::Exact, number * 100),
        10_000_000_000_000..100_000_000_000_000 => (Grain::Exact, number),
        _ => return None,
    };
    let [month, day, hour, minute, second] = [4, 3, 2, 1, 0].map(|at| seconds / 100_i64.pow(at) % 100);
    let date = Date::new(year(seconds / 10_000_000_000)? as i16, month as i8, day as i8).ok()?;
    let clock = hour * 3600 + minute * 60 + second;
    (minute < 60 && second < 60 && clock <= 86_400).then_some(())?;
    Time::new(i128::from(date.duration_since(EPOCH).as_secs() + clock) * 1_000_000_000, 0, grain)
}
