//! Years, quarters and months as people write them, and times that are written as one run of digits.

use jiff::civil::Date;

use super::{Grain, Time};
use crate::date::{EPOCH, MONTHS, Scanner};

/// Reads a trimmed cell or header as a year, a quarter or a month; [`Time::spelled`] says which. A day
/// is for [`date::parse`](crate::date::parse), and `200501` for [`digits`].
pub(crate) fn period(cell: &str) -> Option<Time> {
    let (year, part, _) = fields(cell)?;
    match part {
        None => Time::of(Grain::Year, year.into()),
        Some((Grain::Month, month @ 1..=12)) => Time::of(Grain::Month, (12 * year + month - 1).into()),
        Some((Grain::Quarter, quarter @ 1..=4)) => Time::of(Grain::Quarter, (4 * year + quarter - 1).into()),
        Some(_) => None,
    }
}

/// What else a cell that reads as a month may mean.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rival {
    None,
    /// `2005-06` is also a season that spans two years.
    Season,
    /// `2005-2` is also a term or a quarter.
    Term,
    /// `Jan-05` is also this day of the month.
    Day(i32),
}

pub(crate) fn rival(cell: &str) -> Rival {
    fields(cell).map_or(Rival::None, |(.., rival)| rival)
}

type PeriodOfYear = (Grain, i32);

/// The year, and the number of the quarter or the month.
fn fields(cell: &str) -> Option<(i32, Option<PeriodOfYear>, Rival)> {
    const GAP: &[u8] = b" -/_.,:'";
    let mut rest = Scanner(cell.as_bytes());
    let found = if let Some(part) = part(&mut rest) {
        rest.skip(GAP);
        match rest.digits(4)? {
            (year, 4) => (year, Some(part), Rival::None),
            // Monthly series reach further back than forward.
            (year, 2) => (1940 + (year + 60) % 100, Some(part), Rival::Day(year)),
            _ => return None,
        }
    } else {
        // The World Bank, the FAO and R put letters before a year.
        let prefixed = rest.word(&["year_", "year ", "year", "yr", "y", "x"]).is_some();
        match rest.digits(4)? {
            (year, 4) if rest.0.is_empty() => (year, None, Rival::None),
            (year, 4) if rest.word(&[" [yr"]).is_some() => (rest.digits(4)?.0 == year
                && rest.word(&["]"]).is_some())
            .then_some((year, None, Rival::None))?,
            (year, 4) if rest.word(&["年"]).is_some() => match rest.digits(2) {
                Some((month, _)) => {
                    (year, rest.word(&["月"]).map(|_| Some((Grain::Month, month)))?, Rival::None)
                }
                None => (year, None, Rival::None),
            },
            (year, 4) => {
                // 2005.01 is a number.
                let (part, rival) = match *rest.0 {
                    [b'-' | b'/' | b'_', digit @ b'1'..=b'4'] => {
                        rest.0 = &[];
                        ((Grain::Month, i32::from(digit - b'0')), Rival::Term)
                    }
                    [b'-' | b'/' | b'_', b'0'..=b'9', ..] => {
                        rest.0 = &rest.0[1..];
                        let (month, _) = rest.digits(2)?;
                        (
                            (Grain::Month, month),
                            if month == (year + 1) % 100 { Rival::Season } else { Rival::None },
                        )
                    }
                    _ => {
                        rest.skip(GAP);
                        (part(&mut rest)?, Rival::None)
                    }
                };
                (year, Some(part), rival)
            }
            (month, 1 | 2) if !prefixed && rest.word(&["/", "-"]).is_some() => {
                (rest.digits(4).filter(|&(_, width)| width == 4)?.0, Some((Grain::Month, month)), Rival::None)
            }
            _ => return None,
        }
    };
    // The World Bank repeats a period in brackets.
    let ended = rest.0.is_empty() || (found.1.is_some() && matches!(rest.0, [b' ', b'[', .., b']']));
    (ended && (1500..=2200).contains(&found.0)).then_some(found)
}

/// Takes `Jan`, `M01`, `Q1`, `Qtr 1` or `1Q`.
fn part(rest: &mut Scanner<'_>) -> Option<PeriodOfYear> {
    if let Some(month) = rest.name(&MONTHS) {
        return Some((Grain::Month, month));
    }
    let (part, length) = match *rest.0 {
        [digit @ b'1'..=b'4', b'Q' | b'q', ..] | [b'Q' | b'q', digit @ b'1'..=b'4', ..] => {
            ((Grain::Quarter, i32::from(digit - b'0')), 2)
        }
        _ => {
            let mut ahead = Scanner(rest.0);
            let word = ahead.word(&["m", "quarter ", "qtr ", "qtr", "q"])?;
            let part = (if word == 0 { Grain::Month } else { Grain::Quarter }, ahead.digits(2)?.0);
            (part, rest.0.len() - ahead.0.len())
        }
    };
    rest.0 = &rest.0[length..];
    Some(part)
}

/// Reads a whole number as `2005`, `20051`, `200501`, `20050131`, or that with an hour, a minute and a
/// second after it.
pub(crate) fn digits(number: i64) -> Option<Time> {
    let year = |year: i64| (1750..=2100).contains(&year).then_some(year);
    let part = |grain, base: i64, count: i64| {
        let place = Some(number % base - 1).filter(|place| (0..count).contains(place))?;
        Time::of(grain, year(number / base)? * count + place)
    };
    let (grain, seconds) = match number {
        -12_000..3000 => return Time::of(Grain::Year, number),
        10_000..100_000 => return part(Grain::Quarter, 10, 4),
        100_000..1_000_000 => return part(Grain::Month, 100, 12),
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
