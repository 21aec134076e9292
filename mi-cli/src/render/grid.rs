//! Rows and columns, aligned for a person or delimited for a program.

use mi_search::escape_formula;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::text::plain;

/// A cell wider than this overflows rather than pushing its whole column out.
const WIDEST: usize = 60;

/// Aligns the rows under `header`. A heading that begins with `>` is set flush right, with its
/// column. An empty header is not printed.
pub(super) fn aligned<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let titles = header.map(|title| title.trim_start_matches('>').to_owned());
    let titled = titles.iter().any(|title| !title.is_empty());
    let rows: Vec<[String; N]> =
        titled.then_some(titles).into_iter().chain(rows).map(|row| row.map(|cell| plain(&cell))).collect();
    let width = |at: usize| {
        rows.iter().map(|row| row[at].width()).filter(|&width| width <= WIDEST).max().unwrap_or(0)
    };
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cell = |at: usize| {
            let padding = " ".repeat(widths[at].saturating_sub(row[at].width()));
            if header[at].starts_with('>') { padding + &row[at] } else { row[at].clone() + &padding }
        };
        (0..N).map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// The named fields of JSON objects as CSV, in which no text is a formula.
pub(super) fn csv(fields: &[&str], records: &[Value], on_terminal: bool) -> std::io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(fields)?;
    for record in records {
        writer.write_record(fields.iter().map(|&field| match &record[field] {
            Value::Number(number) => number.to_string(),
            other if on_terminal => escape_formula(&plain(&flat(other))).into_owned(),
            other => escape_formula(&flat(other)).into_owned(),
        }))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

/// A value as one cell. A list of names has commas, and a list of such lists has bars.
fn flat(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            let separator = if items.iter().any(Value::is_array) { " | " } else { "," };
            items.iter().map(flat).collect::<Vec<_>>().join(separator)
        }
        other => other.to_string(),
    }
}
