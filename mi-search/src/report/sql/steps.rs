//! Expressions that turn a cell's text into a key or a value, each with its twin in Rust.

use jiff::fmt::strtime;
use mi_core::{KeyColumn, KeyRules, Value};
use mi_tables::Grain;

use super::cells::Seen;
use super::quoting::literal;

/// These mean the same to DuckDB and to `jiff`.
const TIME_FORMATS: [&str; 15] = [
    "%Y-%m-%d",
    "%Y-%m-%d %H:%M:%S",
    "%Y-%m-%dT%H:%M:%S",
    "%Y-%m-%dT%H:%M:%SZ",
    "%Y-%m-%d %H:%M",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %H:%M",
    "%m/%d/%Y %I:%M:%S %p",
    "%Y-%m",
    "%Y",
];

/// A column, and the SQL for its text.
type Text<'a> = (&'a Seen, String);

fn trim(cell: &str) -> &str {
    cell.trim_matches(' ')
}

fn lower(cell: &str) -> Option<String> {
    Some(trim(cell).to_lowercase()).filter(|cell| !cell.is_empty())
}

/// Whether `step` turns every cell into what misketch read.
fn agrees<T: PartialEq>(column: &Seen, read: &[T], step: impl Fn(&str) -> T) -> bool {
    column.written.len() == read.len()
        && column.written.iter().zip(read).all(|(cell, read)| step(cell) == *read)
}

/// Expressions of one type for two columns, equal exactly where their keys are.
pub(super) fn keys(
    (one, left): Text<'_>,
    (other, right): Text<'_>,
    rules: KeyRules,
) -> Option<(String, String)> {
    let whole =
        |cell: &str| trim(cell).trim_end_matches(".0").parse::<i64>().ok().map(|whole| whole.to_string());
    let as_written = |cell: &str| Some(cell.to_owned()).filter(|cell| !cell.is_empty());
    let both = |step: &dyn Fn(&str) -> Option<String>| {
        agrees(one, &one.keys, step) && agrees(other, &other.keys, step)
    };
    let expression: fn(&str) -> String = match rules {
        _ if both(&whole) => |text| format!("try_cast({text} AS BIGINT)"),
        KeyRules::Loose if both(&lower) => |text| format!("nullif(lower(trim({text})), '')"),
        _ if both(&as_written) => |text| format!("nullif({text}, '')"),
        _ => return None,
    };
    Some((expression(&left), expression(&right)))
}

/// The start of the period that comes `lag` before a cell's own.
pub(super) fn period((column, text): Text<'_>, grain: Grain, lag: u32) -> Option<String> {
    let microseconds = |format: &str, cell: &str| {
        let time = strtime::parse(format, trim(cell)).ok()?;
        let date =
            jiff::civil::Date::new(time.year()?, time.month().unwrap_or(1), time.day().unwrap_or(1)).ok()?;
        let since = date
            .to_datetime(time.to_time().unwrap_or_default())
            .duration_since(jiff::civil::date(1970, 1, 1).into());
        i64::try_from(since.as_micros()).ok()
    };
    let read: Vec<Option<i64>> =
        column.times.iter().map(|time| time.map(|time| time.period(Grain::Exact))).collect();
    let format =
        TIME_FORMATS.iter().find(|format| agrees(column, &read, |cell| microseconds(format, cell)))?;
    let shift = if lag > 0 { format!(" - INTERVAL {lag} {grain}") } else { String::new() };
    Some(format!("date_trunc('{grain}', try_strptime(trim({text}), '{format}')){shift}"))
}

/// The test for the rows that have a label.
pub(super) fn has_label(column: &Seen, label: &str) -> Option<String> {
    let (key, wanted) = (KeyColumn::from_text(KeyRules::Loose, [label]), lower(label)?);
    let read: Vec<bool> = column.loose_keys.iter().map(|own| own.as_deref() == key.get(0)).collect();
    agrees(column, &read, |cell| lower(cell).as_ref() == Some(&wanted))
        .then(|| format!("lower(trim({})) = {}", column.text(""), literal(&wanted)))
}

/// A column's numbers or labels, with NULL for what is missing.
pub(super) fn value(column: &Seen) -> Option<String> {
    let text = column.text("");
    let label = |cell: &str| {
        Some(trim(cell)).filter(|cell| !cell.is_empty()).map(|cell| Value::Label(cell.to_owned().into()))
    };
    if agrees(column, &column.values, label) {
        return Some(format!("nullif(trim({text}), '')"));
    }
    let spellings: [&[(&str, &str)]; 4] = [&[], &[(",", "")], &[(",", ".")], &[("$", ""), (",", "")]];
    let number = |changes: &[(&str, &str)], cell: &str| {
        let plain = changes.iter().fold(cell.to_owned(), |cell, (from, to)| cell.replace(from, to));
        trim(&plain)
            .parse::<f64>()
            .ok()
            .filter(|number| !column.placeholders.contains(number))
            .map(Value::Number)
    };
    let changes =
        spellings.iter().find(|changes| agrees(column, &column.values, |cell| number(changes, cell)))?;
    let plain = changes.iter().fold(text, |text, (from, to)| format!("replace({text}, '{from}', '{to}')"));
    Some(
        column
            .placeholders
            .iter()
            .fold(format!("try_cast({plain} AS DOUBLE)"), |value, code| format!("nullif({value}, {code})")),
    )
}
