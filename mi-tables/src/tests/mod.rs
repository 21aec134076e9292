mod calendars;
mod exports;
mod folders;
mod formats;
mod layout;
mod marks;
mod output;
mod placeholders;
mod shapes;
mod times;
mod typed;
mod values;

use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator};
use mi_core::{KeyRules, Value};
use parquet::arrow::ArrowWriter;

use super::*;

/// All that a table gave. A missing key or value is `?`, and so is a column that gives none.
#[derive(Debug)]
struct Read {
    columns: Vec<ColumnInfo>,
    dialect: Dialect,
    keys: Vec<Vec<String>>,
    values: Vec<Vec<String>>,
    batches: Vec<usize>,
    warnings: Vec<String>,
}

impl Read {
    fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name.as_str()).collect()
    }

    #[track_caller]
    fn assert_warns(&self, words: &[&str]) {
        assert_eq!(self.warnings.len(), 1, "{:?}", self.warnings);
        assert_mentions(&self.warnings[0], words);
    }
}

#[track_caller]
fn assert_mentions(message: &impl ToString, words: &[&str]) {
    let message = message.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks some of {words:?}");
}

fn options(flags: &[(&str, &str)]) -> ReadOptions {
    let mut options = ReadOptions::default();
    flags.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    options
}

fn show(value: Option<Value<'_>>) -> String {
    match value {
        None => "?".to_owned(),
        Some(Value::Label(label)) => label.into_owned(),
        Some(Value::Number(number)) => number.to_string(),
        Some(Value::Vector(vector)) => format!("{vector:?}"),
    }
}

fn read_with(source: &Source, flags: &[(&str, &str)]) -> Result<Read> {
    let (read, warnings) = source.scan(&options(flags), |table| {
        let (columns, mut batches) = (table.columns().to_vec(), Vec::new());
        let (mut keys, mut values) = (vec![Vec::new(); columns.len()], vec![Vec::new(); columns.len()]);
        while let Some(batch) = table.next_batch()? {
            batches.push(batch.len());
            for at in 0..columns.len() {
                if let Ok(found) = batch.keys(at, KeyRules::Loose) {
                    keys[at].extend((0..batch.len()).map(|row| found.get(row).unwrap_or("?").to_owned()));
                }
                if let Ok(found) = batch.values(at) {
                    values[at].extend(found.iter().map(show));
                }
            }
        }
        let dialect = table.dialect().clone();
        Ok::<_, TableError>(Read { columns, dialect, keys, values, batches, warnings: Vec::new() })
    })?;
    Ok(Read { warnings, ..read })
}

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> Read {
    read_with(&Source::text(text.as_ref()), &[]).unwrap()
}

#[track_caller]
fn refusal(text: impl AsRef<[u8]>) -> TableError {
    read_with(&Source::text(text.as_ref()), &[]).unwrap_err()
}

/// Reads bytes from a real file of this name.
fn read_file(name: &str, bytes: &[u8], flags: &[(&str, &str)]) -> Result<Read> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read_with(&Source::path(folder.path().join(name)), flags)
}

/// The rows in a batch of a narrow table.
const HEAD: usize = 65_536;

/// A table with these cells in its first column, `x`.
fn long(cells: impl Iterator<Item = String>) -> String {
    cells.fold("x,other\n".to_owned(), |text, cell| text + &cell + ",a\n")
}

fn array(array: impl arrow_array::Array + 'static) -> ArrayRef {
    Arc::new(array)
}

fn stream(batches: Vec<RecordBatch>) -> Source {
    let schema = batches[0].schema();
    Source::arrow("frame", Box::new(RecordBatchIterator::new(batches.into_iter().map(Ok), schema)))
}

fn parquet_bytes(batch: &RecordBatch) -> Vec<u8> {
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

fn save(path: &Path, bytes: impl AsRef<[u8]>) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, bytes).unwrap();
}
