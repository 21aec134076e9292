//! Overrides for what the readers infer.

use encoding_rs::Encoding;
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use crate::message::quoted;
use crate::time::zone_named;
use crate::{Result, TableError, TableErrorKind};

/// The character between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    /// `1,234.5`
    #[default]
    Point,
    /// `1.234,5`
    Comma,
}

/// The order of the fields in a date such as `03/04/05`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day. A year of four digits is recognised wherever it stands.
    Ymd,
}

/// A hundred years from here end with the calendar.
pub(crate) const LAST_FIRST_YEAR: u16 = 9900;

/// Overrides for what is otherwise inferred from a table. The default overrides nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The ASCII character between fields.
    pub delimiter: Option<char>,
    /// The encoding of text without a byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// The number of lines above the header, blank ones included.
    pub skip_rows: Option<usize>,
    /// The first row is data, and the columns are named `column_1`, `column_2` and so on.
    pub no_header: bool,
    /// Quotation marks are ordinary characters.
    pub no_quotes: bool,
    /// The order of day, month and year.
    pub date_order: Option<DateOrder>,
    /// The first of the hundred years that two digits stand for: with 1930, `7/1/29` is in 2029.
    pub first_year: Option<u16>,
    /// More spellings of a missing value, for every column.
    pub missing: Vec<String>,
    /// Codes such as `-999` are numbers, however far they lie outside the rest of their column.
    pub keep_placeholders: bool,
    /// Scale suffixes, bounds, footnote marks and trace marks mean nothing: `2.3M` and `<5` are text.
    pub no_marks: bool,
    /// Columns to read as labels. A name that a table lacks is ignored.
    pub labels: Vec<String>,
    /// Columns to read as numbers. A name that a table lacks is ignored.
    pub numbers: Vec<String>,
    /// Columns whose numbers are dates: `20240131`, or a spreadsheet's count of days.
    pub dates: Vec<String>,
    /// The most bytes that a compressed file, an archive or a workbook may unpack to.
    pub max_unpacked: Option<u64>,
    /// The zone, such as `Europe/Berlin`, of times that have none. Its calendar also dates instants in UTC.
    pub zone: Option<String>,
    /// Marks such as `-` that stand for 0 among numbers.
    pub zero: Vec<String>,
    /// Keys are those of an index in format 1, in which `337.3` and `337.30` are one under any rules.
    #[doc(hidden)]
    #[serde(skip)]
    pub format_1_keys: bool,
}

impl ReadOptions {
    /// These options, with those of `base` where they say nothing.
    #[must_use]
    pub fn or(&self, base: &Self) -> Self {
        let list = |own: &Vec<String>, base: &Vec<String>| if own.is_empty() { base } else { own }.clone();
        Self {
            delimiter: self.delimiter.or(base.delimiter),
            encoding: self.encoding.clone().or(base.encoding.clone()),
            decimal: self.decimal.or(base.decimal),
            skip_rows: self.skip_rows.or(base.skip_rows),
            no_header: self.no_header || base.no_header,
            no_quotes: self.no_quotes || base.no_quotes,
            date_order: self.date_order.or(base.date_order),
            first_year: self.first_year.or(base.first_year),
            missing: list(&self.missing, &base.missing),
            keep_placeholders: self.keep_placeholders || base.keep_placeholders,
            no_marks: self.no_marks || base.no_marks,
            labels: list(&self.labels, &base.labels),
            numbers: list(&self.numbers, &base.numbers),
            dates: list(&self.dates, &base.dates),
            max_unpacked: self.max_unpacked.or(base.max_unpacked),
            zone: self.zone.clone().or(base.zone.clone()),
            zero: list(&self.zero, &base.zero),
            format_1_keys: self.format_1_keys || base.format_1_keys,
        }
    }

    /// The names that [`ReadOptions::set`] accepts.
    #[doc(hidden)]
    pub const NAMES: &[&str] = &[
        "delimiter",
        "encoding",
        "decimal",
        "skip-rows",
        "no-header",
        "no-quotes",
        "date-order",
        "first-year",
        "missing",
        "keep-placeholders",
        "no-marks",
        "labels",
        "numbers",
        "dates",
        "max-unpacked",
        "zone",
        "zero",
    ];

    /// Sets an option by the name of its flag, in which `_` may stand for `-`.
    ///
    /// `missing`, `zero`, `labels`, `numbers` and `dates` add to their list on each call. The last three take
    /// names separated by commas.
    ///
    /// ```
    /// let mut options = mi_tables::ReadOptions::default();
    /// options.set("delimiter", "tab")?;
    /// options.set("labels", "zip,county")?;
    /// assert_eq!(options.delimiter, Some('\t'));
    /// # Ok::<(), mi_tables::TableError>(())
    /// ```
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let name = name.replace('_', "-");
        let wrong = |expected: &str| invalid(&name, expected, value);
        let word = value.to_ascii_lowercase();
        let switch = || match word.as_str() {
            "" | "true" | "1" | "yes" => Ok(true),
            "false" | "0" | "no" => Ok(false),
            _ => Err(wrong("true or false")),
        };
        match name.as_str() {
            "delimiter" => self.delimiter = Some(delimiter(value)?.into()),
            "encoding" => self.encoding = Some(encoding(value)?.name().to_ascii_lowercase()),
            "decimal" => {
                self.decimal = Some(match word.as_str() {
                    "." | "point" | "dot" => DecimalMark::Point,
                    "," | "comma" => DecimalMark::Comma,
                    _ => return Err(wrong("point or comma")),
                });
            }
            "skip-rows" => self.skip_rows = Some(value.parse().map_err(|_| wrong("a number of lines"))?),
            "no-header" => self.no_header = switch()?,
            "no-quotes" => self.no_quotes = switch()?,
            "date-order" => {
                self.date_order = Some(match word.as_str() {
                    "dmy" => DateOrder::Dmy,
                    "mdy" => DateOrder::Mdy,
                    "ymd" => DateOrder::Ymd,
                    _ => return Err(wrong("dmy, mdy or ymd")),
                });
            }
            "first-year" => {
                let year = value.parse().ok().filter(|year| (1000..=LAST_FIRST_YEAR).contains(year));
                self.first_year = Some(year.ok_or_else(|| wrong("a year such as 1930"))?);
            }
            "missing" => self.missing.push(value.trim().to_owned()),
            "zero" => self.zero.push(value.trim().to_owned()),
            "zone" => self.zone = zone(value.trim()).map(|_| Some(value.trim().to_owned()))?,
            "keep-placeholders" => self.keep_placeholders = switch()?,
            "no-marks" => self.no_marks = switch()?,
            "labels" => add_names(&mut self.labels, value),
            "numbers" => add_names(&mut self.numbers, value),
            "dates" => add_names(&mut self.dates, value),
            "max-unpacked" => {
                self.max_unpacked = Some(size(&word).ok_or_else(|| wrong("a size such as 20G"))?)
            }
            _ => {
                let help = match mi_core::suggest(&name, Self::NAMES.iter().copied()) {
                    Some(near) => format!("did you mean \"{near}\"?"),
                    None => format!("choose from {}", Self::NAMES.join(", ")),
                };
                let reason = format!("there is no reading option {}; {help}", quoted(&name));
                return Err(TableError::new(TableErrorKind::Option, reason));
            }
        }
        Ok(())
    }
}

pub(crate) fn invalid(name: &str, expected: &str, found: &str) -> TableError {
    TableError::new(
        TableErrorKind::Option,
        message!("`--{}` takes {}, not {}", name, expected, quoted(found)),
    )
}

pub(crate) fn delimiter(value: &str) -> Result<u8> {
    match value.to_ascii_lowercase().as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        b"pipe" => Ok(b'|'),
        b"space" => Ok(b' '),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(invalid("delimiter", "one ASCII symbol, or tab, comma, semicolon, pipe or space", value)),
    }
}

pub(crate) fn zone(name: &str) -> Result<TimeZone> {
    let zone = zone_named(name).ok().filter(|_| !name.is_empty());
    let zone = zone
        .ok_or_else(|| invalid("zone", "a name such as Europe/Berlin, or an offset such as +05:30", name))?;
    Ok(zone.unwrap_or(TimeZone::UTC))
}

/// The encoding that a user means by a label, which may be Python's or Windows's name for it.
pub(crate) fn encoding(label: &str) -> Result<&'static Encoding> {
    let plain = label.to_ascii_lowercase().replace(['-', '_'], "");
    let standard = match plain.as_str() {
        "utf8sig" => "utf-8",
        "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "latin1" => "latin1",
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes())
        .ok_or_else(|| invalid("encoding", "a name such as utf-8, windows-1252 or shift_jis", label))
}

/// Adds each name of a list, and the whole too, since a column's name may hold a comma.
fn add_names(names: &mut Vec<String>, list: &str) {
    names.extend(list.split(',').map(|name| name.trim().to_owned()));
    if list.contains(',') {
        names.push(list.to_owned());
    }
}

fn size(text: &str) -> Option<u64> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = text[digits.len()..].trim_end_matches(['i', 'b']);
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == unit)?;
    digits.trim().parse::<u64>().ok()?.checked_mul(1 << (10 * power))
}
