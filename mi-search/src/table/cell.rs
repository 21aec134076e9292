//! Spellings that a cell of any column may have: padding, missing values, true and false.

/// Removes white space, and the invisible characters that exports leave around a value.
#[inline(always)]
pub(super) fn trim(cell: &str) -> &str {
    match (cell.as_bytes().first(), cell.as_bytes().last()) {
        (Some(first), Some(last)) if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => trim_slowly(cell),
    }
}

#[inline(never)]
fn trim_slowly(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}' | '\u{200b}'))
}

/// Whether a trimmed cell is missing even among text. `NA` is Namibia and `None` is an answer, so
/// only what programs write for a null counts.
#[inline(always)]
pub(super) fn is_null(cell: &str) -> bool {
    matches!(cell, "" | "NULL" | "null" | "\\N" | "#N/A" | "<NA>" | "N/A" | "n/a" | "NaN")
}

/// Whether a trimmed cell is missing among numbers, dates or booleans.
pub(super) fn is_missing(cell: &str) -> bool {
    const SPELLINGS: &[&str] = &[
        "", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "null", "(null)", "\\n",
        "none", "nil", "missing", "n.d.", "-", "--", "---", "\u{2013}", "\u{2014}", ".", "..", "...",
        "\u{2026}", ":", "?",
    ];
    SPELLINGS.iter().any(|spelling| cell.eq_ignore_ascii_case(spelling))
}

/// Whether a trimmed cell is what a failed calculation leaves: an infinity or a spreadsheet error.
pub(super) fn is_failure(cell: &str) -> bool {
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    ["inf", "infinity", "\u{221e}"].iter().any(|spelling| unsigned.eq_ignore_ascii_case(spelling))
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
}

pub(super) fn boolean(cell: &str) -> Option<bool> {
    [false, true].into_iter().find(|&value| cell.eq_ignore_ascii_case(boolean_name(value)))
}

pub(super) fn boolean_name(value: bool) -> &'static str {
    if value { "true" } else { "false" }
}

/// The spellings of a missing value that the user added.
#[derive(Debug, Default)]
pub(super) struct Extra {
    texts: Vec<String>,
    numbers: Vec<f64>,
}

impl Extra {
    pub(super) fn new(texts: &[String]) -> Self {
        Self { texts: texts.to_vec(), numbers: texts.iter().filter_map(|text| text.parse().ok()).collect() }
    }

    #[inline]
    pub(super) fn has_text(&self, cell: &str) -> bool {
        self.texts.iter().any(|text| text == cell)
    }

    /// `-999` also covers `-999.0`, and the number in a typed column.
    #[inline]
    pub(super) fn has_number(&self, number: f64) -> bool {
        !self.numbers.is_empty() && self.numbers.contains(&number)
    }
}
