//! Dates and times as people write them.

use jiff::civil::Date;

use crate::{DateOrder, months};

pub(crate) const NANOS_PER_DAY: i128 = 86_400_000_000_000;
pub(crate) const EPOCH: Date = Date::constant(1970, 1, 1);

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// What the spelling of a date may leave open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Calendar {
    pub(crate) order: DateOrder,
    /// The first of the hundred years that two digits stand for.
    pub(crate) first_year: u16,
}

impl Calendar {
    /// As in POSIX, 69 is 1969 and 68 is 2068.
    pub(crate) const USUAL_FIRST_YEAR: u16 = 1969;

    pub(crate) fn usual(order: DateOrder) -> Self {
        Self { order, first_year: Self::USUAL_FIRST_YEAR }
    }
}

/// A date whose day and month may not have been told apart yet.
#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    fields: [i32; 3],
    /// The order, if the spelling shows it.
    order: Option<DateOrder>,
    /// Whether the spelling uses points, as only those who put the day first do.
    pub(crate) dotted: bool,
    short_year: bool,
    /// Nanoseconds from the start of the date in UTC, if a time is given.
    pub(crate) time: Option<i64>,
    /// Seconds east of UTC.
    pub(crate) offset: i32,
}

impl Stamp {
    /// The year, the month and the day as they are written.
    fn ordered(&self, order: DateOrder) -> [i32; 3] {
        let [a, b, c] = self.fields;
        match self.order.unwrap_or(order) {
            DateOrder::Dmy => [c, b, a],
            DateOrder::Mdy => [c, a, b],
            DateOrder::Ymd => [a, b, c],
        }
    }

    /// The year, if it is written with two digits.
    pub(crate) fn short_year(&self, order: DateOrder) -> Option<u32> {
        self.short_year.then(|| self.ordered(order)[0] as u32 % 100)
    }

    /// The three numbers, if the spelling does not show their order.
    pub(crate) fn unordered(&self) -> Option<[i32; 3]> {
        self.order.is_none().then_some(self.fields)
    }

    /// Days since 1970, if there is such a date.
    pub(crate) fn day(&self, Calendar { order, first_year }: Calendar) -> Option<i32> {
        let ([year, month, day], first) = (self.ordered(order), i32::from(first_year));
        let year = if self.short_year { first + (year - first).rem_euclid(100) } else { year };
        let date = Date::new(year as i16, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some((date.duration_since(EPOCH).as_secs() / 86_400) as i32)
    }

    pub(crate) fn nanoseconds(&self, calendar: Calendar) -> Option<i128> {
        Some(i128::from(self.day(calendar)?) * NANOS_PER_DAY + i128::from(self.time.unwrap_or(0)))
    }
}

/// Days since 1970, with the time of day as a fraction.
pub(crate) fn days(nanoseconds: i128) -> f64 {
    let (whole, part) = (nanoseconds.div_euclid(NANOS_PER_DAY), nanoseconds.rem_euclid(NANOS_PER_DAY));
    whole as i64 as f64 + part as i64 as f64 / NANOS_PER_DAY as f64
}

/// Nanoseconds since 1970 for a number such as `20240131`, or for a spreadsheet's count of days.
pub(crate) fn from_number(value: f64) -> Option<i128> {
    // Before March 1900 spreadsheets disagree, since Excel takes 1900 for a leap year.
    if (61.0..1e6).contains(&value) {
        // A count of days is not precise beyond milliseconds.
        return Some(((value - 25_569.0) * 86_400_000.0).round() as i128 * 1_000_000);
    }
    let digits = ((1e7..1e8).contains(&value) && value.fract() == 0.0).then_some(value as i32)?;
    let fields = [digits / 10_000, digits / 100 % 100, digits % 100];
    Stamp { fields, order: None, dotted: false, short_year: false, time: None, offset: 0 }
        .nanoseconds(Calendar::usual(DateOrder::Ymd))
}

/// Reads a trimmed cell. A time without an offset is taken as UTC.
pub(crate) fn parse(cell: &str) -> Option<Stamp> {
    let mut rest = Scanner(cell.as_bytes());
    if rest.name(is_weekday).is_some() {
        rest.skip(b"., ");
    }
    let mut stamp = rest.date()?;
    if !rest.0.is_empty() {
        let (clock, offset) = rest.time()?;
        (stamp.time, stamp.offset) = (Some(clock - offset * 1_000_000_000), offset as i32);
    }
    rest.0.is_empty().then_some(stamp)
}

fn is_weekday(word: &str) -> Option<()> {
    let begins = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    (word.len() >= 3 && WEEKDAYS.iter().any(begins)).then_some(())
}

/// Seconds east of UTC for text such as `+05:30`.
pub(crate) fn offset(text: &str) -> Option<i32> {
    let mut rest = Scanner(text.as_bytes());
    rest.offset().filter(|_| rest.0.is_empty()).map(|seconds| seconds as i32)
}

/// The bytes not yet read.
pub(crate) struct Scanner<'a>(pub(crate) &'a [u8]);

impl<'a> Scanner<'a> {
    fn run(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let (run, rest) = self.0.split_at(self.0.iter().take_while(|byte| wanted(byte)).count());
        self.0 = rest;
        run
    }

    pub(crate) fn skip(&mut self, any: &[u8]) -> usize {
        self.run(|byte| any.contains(byte)).len()
    }

    /// Takes the first of these words that comes next, in any letter case.
    pub(crate) fn word(&mut self, words: &[&str]) -> Option<usize> {
        let next =
            |word: &&str| self.0.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word.as_bytes()));
        let found = words.iter().position(next)?;
        self.0 = &self.0[words[found].len()..];
        Some(found)
    }

    /// Takes the next word if `read` makes something of it.
    fn name<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let mut ahead = Scanner(self.0);
        let run = str::from_utf8(ahead.run(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())).ok()?;
        let word = run.split(|letter: char| !letter.is_alphabetic()).next()?;
        read(word).inspect(|_| self.0 = &self.0[word.len()..])
    }

    /// Takes the name of a month, and gives its number.
    pub(crate) fn month(&mut self) -> Option<i32> {
        self.name(months::named)
    }

    /// A number and how many digits it has.
    pub(crate) fn digits(&mut self, most: usize) -> Option<(i32, usize)> {
        let digits = Some(self.run(u8::is_ascii_digit)).filter(|run| (1..=most).contains(&run.len()))?;
        Some((digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0')), digits.len()))
    }

    fn gap(&mut self) {
        // "1st", the French "1er", and the Spanish "1 de enero".
        if !self.0.get(2).is_some_and(u8::is_ascii_alphabetic) {
            self.word(&["st", "nd", "rd", "th", "er"]);
        }
        self.skip(b" ,.-/");
        self.word(&["de "]);
    }

    fn date(&mut self) -> Option<Stamp> {
        let stamp = |fields, order, year_digits| {
            let stamp =
                Stamp { fields, order, dotted: false, short_year: year_digits == 2, time: None, offset: 0 };
            matches!(year_digits, 2 | 4).then_some(stamp)
        };
        if let Some(month) = self.month() {
            (self.skip(b" .-/") > 0).then_some(())?;
            let (day, _) = self.digits(2)?;
            self.gap();
            let (year, width) = self.digits(4)?;
            return stamp([month, day, year], Some(DateOrder::Mdy), width);
        }
        let (a, a_width) = self.digits(4)?;
        if a_width == 4 && self.word(&["年"]).is_some() {
            let mut field = |unit| Some(self.digits(2)?.0).filter(|_| self.word(&[unit]).is_some());
            return stamp([a, field("月")?, field("日")?], Some(DateOrder::Ymd), 4);
        }
        let &[separator @ (b'-' | b'/' | b'.'), b'0'..=b'9', ..] = self.0 else {
            self.gap();
            let month = self.month()?;
            self.skip(b" ,.-/");
            self.word(&["de "]);
            let (c, c_width) = self.digits(4)?;
            let (order, width) = if a_width == 4 { (DateOrder::Ymd, 4) } else { (DateOrder::Dmy, c_width) };
            return stamp([a, month, c], Some(order), width);
        };
        self.0 = &self.0[1..];
        let (b, b_width) = self.digits(2)?;
        self.0 = self.0.strip_prefix(&[separator])?;
        let (c, c_width) = self.digits(4)?;
        let padded = a_width == 2 && b_width == 2;
        let found = match (a_width, c_width) {
            (4, 1 | 2) => stamp([a, b, c], Some(DateOrder::Ymd), 4),
            // 1.2.10 is a version, and 1-2-10 a score.
            (1 | 2, 2) if separator != b'/' && !padded => None,
            (1 | 2, _) => stamp([a, b, c], None, c_width),
            _ => None,
        };
        Some(Stamp { dotted: separator == b'.' && a_width < 4, ..found? })
    }

    /// The clock and its offset. SAS puts a colon before the time, and Db2 a dash.
    fn time(&mut self) -> Option<(i64, i64)> {
        // In 2024-01-31-05:00, the dash begins an offset.
        let dash = matches!(self.0, [b'-', _, _, b'.', ..]);
        (self.skip(if dash { b"-" } else { b"Tt, :" }) > 0).then_some(())?;
        Some((self.clock()?, self.offset()?))
    }

    /// Nanoseconds since midnight.
    fn clock(&mut self) -> Option<i64> {
        let (mut hour, _) = self.digits(2)?;
        // Oracle and Db2 write 17.05.09. Without its seconds, that would be a number.
        let separator = if matches!(self.0, [b'.', _, _, b'.', ..]) { "." } else { ":" };
        self.word(&[separator])?;
        let ((minute, _), mut second, mut nanos) = (self.digits(2)?, 0, 0);
        if self.word(&[separator]).is_some() {
            second = self.digits(2)?.0;
            if self.word(&[".", ","]).is_some() {
                let (fraction, width) = self.digits(9)?;
                nanos = i64::from(fraction) * 10_i64.pow(9 - width as u32);
            }
        }
        while self.word(&[" ", "\u{a0}", "\u{202f}"]).is_some() {}
        if let Some(half) = self.word(&["am", "pm", "a.m.", "p.m."]) {
            hour = (hour <= 12).then_some(hour % 12 + 12 * (half as i32 % 2))?;
        }
        let seconds = i64::from(hour * 3600 + minute * 60 + second);
        (minute < 60 && second < 60 && seconds <= 86_400).then_some(seconds * 1_000_000_000 + nanos)
    }

    /// Seconds east of UTC.
    fn offset(&mut self) -> Option<i64> {
        self.skip(b" ");
        self.word(&["z", "utc", "gmt"]);
        let Some(west) = self.word(&["+", "-"]) else { return Some(0) };
        let (hours, minutes) = match self.digits(4)? {
            (both, 3 | 4) => (both / 100, both % 100),
            (hours, _) if self.word(&[":"]).is_some() => (hours, self.digits(2)?.0),
            (hours, _) => (hours, 0),
        };
        // Java and JavaScript add the zone's name, which says no more than the offset.
        if matches!(self.0, [b'[', .., b']'] | [b' ', b'(', .., b')']) {
            self.0 = &[];
        }
        (hours < 24 && minutes < 60).then_some(i64::from(hours * 3600 + minutes * 60) * [1, -1][west])
    }
}
