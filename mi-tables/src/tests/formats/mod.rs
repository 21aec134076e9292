//! Workbooks, JSON, archives and packed files, and what other programs keep in Parquet and Arrow.

mod archives;
mod fidelity;
mod json;
mod packed;
mod workbooks;

use std::io::{Cursor, Write};

use zip::CompressionMethod;
use zip::write::SimpleFileOptions;

use super::*;

/// A file that `fixtures/make.py` wrote.
fn fixture(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests/formats/fixtures").join(name)
}

fn zipped_by(method: CompressionMethod, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    zipped_by(CompressionMethod::DEFLATE, files)
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn lake(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| save(&root.path().join(name), bytes));
    root
}

fn names(root: &Path) -> Vec<String> {
    discover(root).into_iter().map(|found| found.unwrap().name).collect()
}

fn read_path(path: impl AsRef<Path>) -> Result<Read> {
    read_with(&Source::path(path.as_ref()), &[])
}

fn batch(columns: Vec<(&str, ArrayRef)>) -> RecordBatch {
    RecordBatch::try_from_iter(columns).unwrap()
}

/// Asserts that a table has the columns, keys and values of some delimited text.
#[track_caller]
fn assert_reads_as(found: &Read, text: &str) {
    let plain = read(text);
    assert_eq!((&found.columns, &found.keys, &found.values), (&plain.columns, &plain.keys, &plain.values));
}
