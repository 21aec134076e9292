//! Some columns of a table, both as DuckDB will see them and as misketch reads them.

use std::path::Path;

use mi_core::{Column, KeyRules, Value};
use mi_tables::{Dialect, ReadOptions, Source, Stored, Table, TableError, Time};

use super::quoting::{literal, quoted};

/// A larger file is not read again for the sake of its SQL.
const MOST_BYTES: u64 = 64 << 20;

pub(super) struct Cells {
    /// What follows `FROM`.
    pub(super) from: String,
    pub(super) columns: Vec<Seen>,
}

/// One column. The lists have an entry for each row.
#[derive(Default)]
pub(super) struct Seen {
    name: String,
    is_typed: bool,
    /// The cells as DuckDB will see them, with NULL as empty text.
    pub(super) written: Vec<String>,
    pub(super) keys: Vec<Option<String>>,
    pub(super) loose_keys: Vec<Option<String>>,
    pub(super) times: Vec<Option<Time>>,
    pub(super) values: Vec<Option<Value<'static>>>,
    pub(super) placeholders: Vec<f64>,
}

impl Seen {
    /// The SQL for its cells as text.
    pub(super) fn text(&self, table: &str) -> String {
        format!("{table}{}{}", quoted(&self.name), if self.is_typed { "::VARCHAR" } else { "" })
    }
}

impl Cells {
    /// `None` for a table that DuckDB might split into other cells, or cannot read.
    pub(super) fn read(
        path: &Path,
        options: &ReadOptions,
        rules: KeyRules,
        names: &[String],
    ) -> Option<Self> {
        path.metadata().ok().filter(|found| found.is_file() && found.len() <= MOST_BYTES)?;
        let ((dialect, columns), _) =
            Source::path(path).scan(options, |table| read(table, rules, names)).ok()?;
        let mut columns = columns.filter(|_| dialect.compression.is_none())?;
        let here = std::env::current_dir().and_then(dunce::canonicalize).unwrap_or_default();
        // DuckDB takes these characters for a pattern.
        let file = literal(
            path.strip_prefix(here)
                .unwrap_or(path)
                .to_str()
                .filter(|path| !path.contains(['*', '?', '[']))?,
        );
        let from = match dialect.format {
            "parquet" => format!("read_parquet({file})"),
            "csv" | "tsv" => {
                format!("read_csv({file}, all_varchar = true, {})", split(path, &dialect, &mut columns)?)
            }
            _ => return None,
        };
        columns
            .iter()
            .all(|column| column.written.len() == column.keys.len())
            .then_some(Self { from, columns })
    }
}

fn read(
    table: &mut Table,
    rules: KeyRules,
    names: &[String],
) -> Result<(Dialect, Option<Vec<Seen>>), TableError> {
    let positions = names.iter().map(|name| table.find(name)).collect::<Result<Vec<_>, _>>()?;
    table.select(&positions);
    let is_typed = table.dialect().delimiter.is_none();
    let mut columns: Vec<Seen> = positions.iter().map(|_| Seen::default()).collect();
    while let Some(batch) = table.next_batch()? {
        for (seen, &at) in columns.iter_mut().zip(&positions) {
            let keys = |rules| {
                batch
                    .keys(at, rules)
                    .map(|keys| (0..keys.len()).map(move |row| keys.get(row).map(str::to_owned)))
            };
            seen.keys.extend(keys(rules)?);
            seen.loose_keys.extend(keys(KeyRules::Loose)?);
            if is_typed {
                seen.written.extend(keys(KeyRules::Exact)?.map(Option::unwrap_or_default));
            }
            if table.columns()[at].time.is_some() {
                seen.times.extend(batch.times(at)?);
            }
            let values =
                batch.values(at).unwrap_or_else(|_| Column::optional_numbers(vec![None::<f64>; batch.len()]));
            seen.values.extend(values.iter().map(|value| match value? {
                Value::Number(number) => Some(Value::Number(number)),
                Value::Label(label) => Some(Value::Label(label.into_owned().into())),
                _ => None,
            }));
        }
    }
    let mut is_known = true;
    for (seen, &at) in columns.iter_mut().zip(&positions) {
        let info = &table.columns()[at];
        (seen.name, seen.is_typed) = (info.name.clone(), is_typed);
        seen.placeholders = table.placeholders(at).to_vec();
        // The exact key of a typed cell is its text, but not for a date in text or an instant in a zone.
        is_known &= !is_typed || (info.stored != Stored::Instant && !table.has_dates_as_text(at));
    }
    Ok((table.dialect().clone(), is_known.then_some(columns)))
}

/// Splits a text file strictly, as DuckDB does, into the cells of `columns`. Returns the options for that.
fn split(path: &Path, dialect: &Dialect, columns: &mut [Seen]) -> Option<String> {
    let bytes = std::fs::read(path).ok().filter(|_| dialect.header == Some(true))?;
    let (text, encoding) = match String::from_utf8(bytes) {
        Ok(text) => (text, ""),
        Err(other) if other.as_bytes().iter().any(|byte| (0x80..0xa0).contains(byte)) => return None,
        Err(other) => (other.as_bytes().iter().copied().map(char::from).collect(), ", encoding = 'latin-1'"),
    };
    let (skip, delimiter) = (dialect.skip_rows? as usize, u8::try_from(dialect.delimiter?).ok()?);
    let lines = || text.split_inclusive('\n');
    let has_one_line_end = [0, text.matches('\n').count()].contains(&text.matches("\r\n").count());
    // DuckDB skips rows, and not lines.
    if !has_one_line_end || lines().take(skip).any(|line| line.matches('"').count() % 2 == 1) {
        return None;
    }
    let body = &text[lines().take(skip).map(str::len).sum()..];
    let mut rows = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(body.as_bytes());
    let header = rows.headers().ok()?.clone();
    let place = |seen: &Seen| {
        let mut alike =
            header.iter().enumerate().filter(|(_, name)| name.trim().eq_ignore_ascii_case(&seen.name));
        alike.next().filter(|(_, name)| *name == seen.name && alike.next().is_none()).map(|(at, _)| at)
    };
    let places: Vec<usize> = columns.iter().map(place).collect::<Option<_>>()?;
    for row in rows.records() {
        let row = row.ok()?;
        columns.iter_mut().zip(&places).for_each(|(seen, &at)| seen.written.push(row[at].to_owned()));
    }
    let skip = if skip > 0 { format!(", skip = {skip}") } else { String::new() };
    Some(format!(
        "header = true, delim = {}, quote = '\"', escape = '\"'{skip}{encoding}",
        literal(&char::from(delimiter).to_string())
    ))
}
