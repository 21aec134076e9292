//! Prints results as a table, JSON or CSV, with notes on standard error.

mod catalogue;
mod grid;
mod results;
mod search;

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};

pub(crate) use catalogue::{checks, index_info, list, table_info};
use mi_search::front_end::text;
use mi_search::{Notice, Skipped};
pub(crate) use results::{augmented, estimate, indexed};
pub(crate) use search::search;
use serde::Serialize;
use serde_json::Value;

use crate::flags::Format;

/// Beside a table or CSV, at most this many notes of a kind are printed. JSON holds them all.
const MOST_NOTES: usize = 10;

/// A result in all three formats.
pub(crate) struct View {
    json: Value,
    /// The lines of the table format.
    lines: Vec<String>,
    /// The list in the JSON whose objects are the CSV's rows, or `None` for the whole as one row.
    csv_rows: Option<&'static str>,
    csv_fields: &'static [&'static str],
    skipped: Vec<Skipped>,
    notices: Vec<Notice>,
    /// What the JSON says and the table and the CSV have no column for.
    remarks: Vec<String>,
}

impl View {
    fn new(result: &impl Serialize, lines: Vec<String>) -> Self {
        let json = serde_json::to_value(result).expect("results have text keys and hold no NaN");
        let (skipped, notices, remarks) = Default::default();
        Self { json, lines, csv_rows: None, csv_fields: &[], skipped, notices, remarks }
    }

    fn csv(self, csv_rows: Option<&'static str>, csv_fields: &'static [&'static str]) -> Self {
        Self { csv_rows, csv_fields, ..self }
    }

    fn notes(self, skipped: &[Skipped], notices: &[Notice]) -> Self {
        Self { skipped: skipped.to_vec(), notices: notices.to_vec(), ..self }
    }

    fn remarks(self, remarks: Vec<String>) -> Self {
        Self { remarks, ..self }
    }

    fn with(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.json[field] = value.into();
        self
    }

    pub(crate) fn print(&self, format: Format) -> io::Result<()> {
        let mut out = io::stdout().lock();
        let bytes = match format {
            Format::Table => {
                self.lines.iter().map(|line| text::plain(line) + "\n").collect::<String>().into_bytes()
            }
            Format::Json => text::plain_json(&format!("{:#}\n", self.json)).into_bytes(),
            Format::Csv => {
                let rows = self.csv_rows.and_then(|field| self.json[field].as_array());
                grid::csv(
                    self.csv_fields,
                    rows.map_or(std::slice::from_ref(&self.json), Vec::as_slice),
                    out.is_terminal(),
                )?
            }
        };
        notes("warning", merged(&self.notices).into_iter());
        notes("skipped", self.skipped.iter().map(|skipped| format!("{}: {}", skipped.table, skipped.reason)));
        if format != Format::Json {
            notes("note", self.remarks.iter().cloned());
        }
        if let (Format::Csv, Some(_), Some(reason)) = (format, self.csv_rows, self.json["reason"].as_str()) {
            note("note", reason);
        }
        out.write_all(&bytes)?;
        out.flush()
    }
}

/// A line for each message, however many tables have it.
fn merged(notices: &[Notice]) -> Vec<String> {
    let (mut firsts, mut tables) = (Vec::new(), HashMap::<&str, usize>::new());
    for notice in notices {
        let count = tables.entry(&notice.message).or_default();
        firsts.extend((*count == 0).then_some(notice));
        *count += 1;
    }
    let line = |notice: &Notice| match (&notice.table, tables[&*notice.message] - 1) {
        (Some(table), more @ 1..) => format!("{table} and {} more: {}", text::count(more), notice.message),
        _ => notice.to_string(),
    };
    firsts.into_iter().map(line).collect()
}

fn notes(label: &str, messages: impl ExactSizeIterator<Item = String>) {
    let more = messages.len().saturating_sub(MOST_NOTES);
    messages.take(MOST_NOTES).for_each(|message| note(label, &message));
    if more > 0 {
        note(label, &format!("and {} more; --format json lists them all", text::count(more)));
    }
}

/// Prints one line on standard error. If that is closed, there is nobody to tell.
pub(crate) fn note(label: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{label}: {}", text::plain(message));
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_warning_that_several_tables_share_is_printed_once() {
        let said =
            [(Some("a.csv"), "odd"), (Some("b.csv"), "even"), (Some("c.csv"), "odd"), (None, "general")];
        let warnings = said.map(|(table, message)| {
            let mut notice = mi_search::front_end::option_notice("", message);
            notice.table = table.map(str::to_owned);
            notice
        });
        assert_eq!(super::merged(&warnings), ["a.csv and 1 more: odd", "b.csv: even", "general"]);
    }
}
