//! What pandas, R and database shells write around the rows of a table.

use foldhash::HashSet;

use super::layout::{Content, FirstRows, Row, content};
use crate::cell;
use crate::grid::Grid;

fn texts<'a>(row: &Row, grid: &'a Grid) -> Vec<&'a str> {
    row.cells.iter().map(|&span| cell::trim(grid.get(span))).collect()
}

fn are_distinct<'a>(mut texts: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::default();
    texts.all(|text| seen.insert(text))
}

impl FirstRows {
    /// The names in a header of several levels, and the index of its last row. pandas writes a row
    /// for each level, and then one that holds only the names of the index.
    pub(super) fn stacked_header(&self, grid: &Grid) -> Option<(Vec<String>, usize)> {
        let rows = self.rows.iter().take(4).take_while(|row| row.cells.len() == self.width);
        let rows: Vec<Vec<&str>> = rows.map(|row| texts(row, grid)).collect();
        let last = (2..rows.len()).find(|&at| rows[at].last() == Some(&""))?;
        let index = rows[last].iter().take_while(|text| content(text) == Content::Words).count();
        let (top, second) = (&rows[0][index..], &rows[1][index..]);
        let has_shape = index > 0
            && rows[0][0].is_empty()
            && !top.contains(&"")
            && rows[last][index..].iter().all(|text| text.is_empty());
        // A plain table has that shape too, if its second row has no values.
        let has_levels = || {
            !are_distinct(top.iter().copied())
                || (second.iter().all(|text| content(text) == Content::Words)
                    && self.typed_columns(grid)[index..].iter().all(|&typed| typed))
        };
        let name = |column: usize| {
            let levels = if column < index { &rows[last..=last] } else { &rows[..last] };
            levels.iter().map(|row| row[column]).filter(|text| !text.is_empty()).collect::<Vec<_>>().join("_")
        };
        (has_shape && has_levels()).then(|| ((0..self.width).map(name).collect(), last))
    }

    /// Whether each row begins with a name for which the header has no cell, as R's `write.table`
    /// leaves it. A decimal comma between commas also adds a cell, but R would quote the names.
    pub(super) fn has_row_names(&self, header: usize, grid: &Grid) -> bool {
        let (width, rows) = (self.rows[header].cells.len() + 1, &self.rows[header + 1..]);
        let is_named = |row: &Row| {
            row.cells.len() == width
                && (self.splitter.delimiter == b'\t' || grid.text[row.start.at..].starts_with('"'))
        };
        rows.len() > 1
            && rows.iter().all(is_named)
            && rows.iter().any(|row| !cell::trim(grid.get(row.cells[width - 1])).is_empty())
            && are_distinct(rows.iter().map(|row| grid.get(row.cells[0])))
            && self.rows[header].cells.iter().all(|&span| !grid.get(span).is_empty())
    }
}

/// Whether a row is the line that a database shell or Markdown draws under a header.
pub(super) fn is_rule(row: &Row, grid: &Grid) -> bool {
    let texts = texts(row, grid);
    texts.iter().any(|text| text.contains("--"))
        && texts.iter().all(|text| text.bytes().all(|byte| b"-+:".contains(&byte)))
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
