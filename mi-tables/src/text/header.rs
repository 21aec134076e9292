//! The header of a table: all the rows between its titles and its block of data.

use foldhash::HashSet;

use super::block::{Block, Content, Fit, filled};
use super::layout::{FirstRows, Row};

/// The rows of a header, as positions in the [`FirstRows`].
pub(super) struct Header {
    /// The row that names most of the columns, and the first and the last row of all.
    pub(super) main: usize,
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) names: Vec<String>,
    /// Whether any other row than the main one has given a name, or was taken from the data.
    pub(super) has_levels: bool,
}

impl Header {
    /// A header of one row.
    pub(super) fn at(main: usize, sample: &FirstRows) -> Self {
        Self { main, first: main, last: main, names: sample.rows[main].cells.clone(), has_levels: false }
    }

    pub(super) fn find(sample: &FirstRows, block: &Block) -> Self {
        let (rows, main) = (&sample.rows, main_row(sample, block));
        let mut header = Self::at(main, sample);
        if rows[main].cells.len() != sample.width || sample.width < 2 || looks_like_data(&rows[main], block) {
            return header;
        }
        let is_level = |at: &usize| {
            let row = &rows[*at];
            !rows[at + 1].after_blank
                && !row.comment
                && row.cells.len() == sample.width
                && row.cells[1..].iter().any(|cell| !cell.is_empty())
        };
        header.first = (0..main).rev().take_while(is_level).last().unwrap_or(main);
        let index = header.index_row(rows, block);
        header.last = index.unwrap_or_else(|| header.last_describing_row(rows, block));
        header.name(rows, block, index.is_some());
        header.has_levels = header.last > main || header.names != rows[main].cells;
        header
    }

    /// Whether a column of values lacks a name of its own.
    fn is_incomplete(&self, block: &Block) -> bool {
        let names = self.names.iter().enumerate().skip_while(|(_, name)| name.is_empty());
        let mut seen = HashSet::default();
        names.filter(|&(at, _)| block.has_values(at)).any(|(_, name)| name.is_empty() || !seen.insert(name))
    }

    /// The row under two or more levels in which pandas names the index, and nothing else.
    fn index_row(&self, rows: &[Row], block: &Block) -> Option<usize> {
        let corner = self.names.iter().take_while(|name| name.is_empty()).count();
        let is_index = |row: &Row| {
            let (own, rest) = row.cells.split_at(corner.min(row.cells.len()));
            corner > 0
                && own.iter().all(|text| Content::of(text) == Content::Words)
                && filled(rest).count() == 0
        };
        let at = ((self.first + 2).max(self.main + 1)..rows.len().min(self.main + 4))
            .find(|&at| is_index(&rows[at]))?;
        // A plain table has that shape too, if its second row has no values.
        let has_names = |row: &Row| matches!(block.fit(&row.cells[..]), Fit { values: 0, words, periods, .. } if words + periods > 0);
        (self.is_incomplete(block) || rows[self.main + 1..at].iter().all(has_names)).then_some(at)
    }

    /// The last row above the data that has words where the data has values: a unit, or the ID of a series.
    fn last_describing_row(&self, rows: &[Row], block: &Block) -> usize {
        let mut last = self.main;
        for (at, row) in rows.iter().enumerate().skip(self.main + 1) {
            let Fit { mut values, mut words, periods, labels } = block.fit(&row.cells);
            *if labels == 0 && block.has_labels() || self.is_incomplete(block) {
                &mut words
            } else {
                &mut values
            } += periods;
            // A row with a label is data, unless its words differ and the data has none of them.
            let is_wordy = || {
                let is_word =
                    |&(column, text): &(usize, &String)| block.has_values(column) && !text.is_empty();
                let own: HashSet<&String> =
                    row.cells.iter().enumerate().filter(is_word).map(|(_, text)| text).collect();
                own.len() > 1
                    && !rows[at + 1..].iter().flat_map(|later| &later.cells).any(|text| own.contains(text))
            };
            let lacks_subject =
                if block.has_labels() { labels == 0 } else { words > 1 || block.has_times(0) };
            match (values, words) {
                (1.., 0) => return last,
                (0, 1..) if lacks_subject || is_wordy() => last = at,
                _ => {}
            }
        }
        self.main
    }

    /// Completes the names of the main row with the other rows, as far as it takes to tell them apart.
    fn name(&mut self, rows: &[Row], block: &Block, has_index: bool) {
        let names = &mut self.names;
        for lower in &rows[self.main + 1..self.last + usize::from(!has_index)] {
            let joined = grouped(names, &lower.cells);
            if !has_index
                && block.fit(&lower.cells).periods > 1
                && repeats(&lower.cells) == 0
                && repeats(names) > 0
            {
                *names = completed(&lower.cells, names);
            } else if has_index || repeats(&joined) < repeats(names) {
                *names = joined;
            }
        }
        for upper in rows[self.first..self.main].iter().rev() {
            let joined = grouped(&upper.cells, names);
            *names = if repeats(&joined) < repeats(names) { joined } else { completed(names, &upper.cells) };
        }
        if has_index {
            *names = completed(&rows[self.last].cells, names);
        }
    }
}

/// The row that names most of the columns. A later row replaces it only on evidence that it, too, is not data.
fn main_row(sample: &FirstRows, block: &Block) -> usize {
    let (rows, width) = (&sample.rows, sample.width);
    let is_comment = |row: &Row| row.comment && (row.cells.len() != width || row.filled < 2);
    let mut main = rows.iter().position(|row| !is_comment(row)).unwrap_or(0);
    for (at, row) in rows.iter().enumerate().skip(main + 1).filter(|(_, row)| !is_comment(row)) {
        let (above, fit) = (&rows[main], block.fit(&row.cells));
        let is_wide = row.cells.len() >= width || row.filled + 1 >= width.max(3);
        let has_names = is_wide && fit.words + fit.periods > fit.values;
        let is_under_title = above.filled == 1
            && row.filled > 1
            && (above.cells.len() == 1 || row.after_blank || (row.filled > 2 && fit.values <= fit.words));
        let is_set_apart = row.after_blank && above.filled < row.filled && 2 * above.filled <= width;
        let outranks = row.filled > above.filled
            || (row.filled == above.filled && (row.after_blank || above.comment) && fit.periods == 0)
            || (above.cells.len() != width && row.filled == width);
        if is_under_title || is_set_apart || (has_names && outranks) {
            main = at;
        } else if !has_names && ((is_wide && 2 * row.filled > width) || 2 * above.filled > width) {
            break;
        }
    }
    main
}

/// Whether a row has a value wherever the data has, and these are not the years of a header.
pub(super) fn looks_like_data(row: &Row, block: &Block) -> bool {
    let values =
        || row.cells.iter().enumerate().filter(|&(at, _)| block.has_values(at)).map(|(_, text)| text);
    block.fit(&row.cells).values == values().count().max(1)
        && !values().all(|text| matches!(text.parse(), Ok(1000..=2200)))
}

fn repeats(names: &[String]) -> usize {
    filled(names).count() - filled(names).collect::<HashSet<_>>().len()
}

/// `names`, with those of `other` where it has none.
fn completed(names: &[String], other: &[String]) -> Vec<String> {
    let name = |(at, other): (usize, &String)| {
        names.get(at).filter(|name| !name.is_empty()).unwrap_or(other).clone()
    };
    other.iter().enumerate().map(name).collect()
}

/// The names of `lower`, each after that of its group, which stands once in `upper` above the first of them.
fn grouped(upper: &[String], lower: &[String]) -> Vec<String> {
    let mut group = "";
    let name = |(at, above): (usize, &String)| {
        let below = lower.get(at).map_or("", String::as_str);
        if !above.is_empty() || below.is_empty() {
            group = if above == below { "" } else { &upper[at] };
        }
        match (group, below) {
            ("", name) | (name, "") => name.to_owned(),
            _ => format!("{group}_{below}"),
        }
    };
    upper.iter().enumerate().map(name).collect()
}
