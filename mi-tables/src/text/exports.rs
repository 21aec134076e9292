//! What R and database shells write around the rows of a table.

use foldhash::HashSet;

use super::layout::{FirstRows, Row};

impl FirstRows {
    /// Whether each row begins with a name for which the header has no cell, as R's `write.table`
    /// leaves it. A decimal comma between commas also adds a cell, but R would quote the names.
    pub(super) fn has_row_names(&self, header: usize, text: &str) -> bool {
        let (width, rows) = (self.rows[header].cells.len() + 1, &self.rows[header + 1..]);
        let is_named = |row: &Row| {
            row.cells.len() == width
                && (self.splitter.delimiter == b'\t' || text[row.start.at..].starts_with('"'))
        };
        rows.len() > 1
            && rows.iter().all(is_named)
            && rows.iter().any(|row| !row.cells[width - 1].is_empty())
            && rows.iter().map(|row| &row.cells[0]).collect::<HashSet<_>>().len() == rows.len()
            && self.rows[header].cells.iter().all(|name| !name.is_empty())
    }
}

/// Whether a row is the line that a database shell or Markdown draws under a header.
pub(super) fn is_rule(row: &Row) -> bool {
    row.cells.iter().any(|text| text.contains("--"))
        && row.cells.iter().all(|text| text.bytes().all(|byte| b"-+:".contains(&byte)))
}

/// Whether a line is the count with which psql, sqlcmd or SQL*Plus ends a result.
pub(super) fn is_row_count(line: &str) -> bool {
    let Some((count, words)) = line.trim().split_once(" row") else { return false };
    let count = match words.strip_prefix('s').unwrap_or(words) {
        ")" | " affected)" => count.strip_prefix('('),
        " selected." => Some(count),
        _ => None,
    };
    count.is_some_and(|count| count.parse::<u64>().is_ok())
}
