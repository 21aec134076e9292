//! Rows and columns, aligned for a person or delimited for a program.

use mi_search::front_end::escape_formula;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::text::plain;

/// A cell wider than this overflows rather than pushing its whole column out.
const WIDEST: usize = 100;
/// A name is not shortened below this.
const NARROWEST: usize = 12;

/// Aligns the rows under `header`. A heading that begins with `>` is set flush right, with its
/// column. An empty header is not printed.
pub(super) fn aligned<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let titles = header.map(|title| title.trim_start_matches('>').to_owned());
    let titled = titles.iter().any(|title| !title.is_empty());
    let mut rows: Vec<[String; N]> =
        titled.then_some(titles).into_iter().chain(rows).map(|row| row.map(|cell| plain(&cell))).collect();
    let width = |at: usize| {
        rows.iter().map(|row| row[at].width()).filter(|&width| width <= WIDEST).max().unwrap_or(0)
    };
    let mut widths: [usize; N] = std::array::from_fn(width);
    // Where figures end the row, a terminal gets shortened names rather than wrapped lines.
    let room = terminal_size::terminal_size_of(std::io::stdout()).filter(|_| header[N - 1].starts_with('>'));
    if let Some((terminal_size::Width(room), _)) = room {
        fit(&mut widths, header.map(|title| !title.starts_with('>')), room.into());
        rows.iter_mut()
            .for_each(|row| row.iter_mut().zip(widths).for_each(|(cell, width)| shorten(cell, width)));
    }
    let line = |row: &[String; N]| {
        let cell = |at: usize| {
            let padding = " ".repeat(widths[at].saturating_sub(row[at].width()));
            if header[at].starts_with('>') { padding + &row[at] } else { row[at].clone() + &padding }
        };
        (0..N).map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// Narrows the widest of the `flexible` columns until a row fits in `room`, or none can give more.
fn fit<const N: usize>(widths: &mut [usize; N], flexible: [bool; N], room: usize) {
    while widths.iter().sum::<usize>() + 2 * (N - 1) > room {
        let Some(widest) =
            (0..N).filter(|&at| flexible[at] && widths[at] > NARROWEST).max_by_key(|&at| widths[at])
        else {
            return;
        };
        widths[widest] -= 1;
    }
}

/// Cuts the middle out of a cell that is too wide: names tend to differ at their ends.
fn shorten(cell: &mut String, width: usize) {
    let mut chars: Vec<char> = cell.chars().collect();
    if chars.len() > 2 * width {
        chars.drain(width..chars.len() - width);
    }
    while cell.width() > width && !chars.is_empty() {
        chars.remove(chars.len() / 2);
        let (head, tail) = chars.split_at(chars.len().div_ceil(2));
        *cell = head.iter().chain(&['…']).chain(tail).collect();
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_way_to_figures_on_a_narrow_terminal() {
        let mut widths = [40, 30, 20];
        fit(&mut widths, [true, true, false], 74);
        assert_eq!(widths, [25, 25, 20]);
        fit(&mut widths, [true, true, false], 10);
        assert_eq!(widths, [NARROWEST, NARROWEST, 20]);
        for (name, expected) in [
            ("life_expectancy_female", "life_e…emale"),
            ("東京都の人口と世帯数", "東京都…帯数"),
            ("short", "short"),
        ] {
            let mut cell = name.to_owned();
            shorten(&mut cell, 12);
            assert_eq!(cell, expected);
        }
    }
}
