//! What the name of a file says about it.

use std::path::Path;

pub(super) const TEXT: [&str; 4] = ["csv", "tsv", "tab", "psv"];
pub(super) const PARQUET: [&str; 3] = ["parquet", "pq", "parq"];
const ARROW: [&str; 4] = ["arrow", "arrows", "feather", "ipc"];
pub(super) const JSON_LINES: [&str; 4] = ["jsonl", "ndjson", "geojsonl", "geojsons"];
pub(super) const JSON: [&str; 2] = ["json", "geojson"];
/// Files that may hold any number of tables, which only their content tells.
const UNSURE: [&str; 7] = ["xlsx", "xlsm", "xlsb", "xls", "ods", "zip", "json"];

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The extension, apart from that of a compression.
fn extension(path: &Path) -> Option<String> {
    let name = file_name(path);
    let name =
        [".gz", ".gzip", ".zst", ".zstd"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
    name.rsplit_once('.').map(|(_, extension)| extension.to_owned())
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extension(path).is_some_and(|extension| extensions.contains(&&*extension))
}

pub(super) fn is_typed(path: &Path) -> bool {
    has_extension(path, &PARQUET) || has_extension(path, &ARROW)
}

/// Whether a file is named as one that holds one table.
pub(crate) fn is_table(path: &Path) -> bool {
    has_extension(path, &TEXT)
        || is_typed(path)
        || has_extension(path, &JSON_LINES)
        || has_extension(path, &["geojson"])
}

/// Whether a file has to be opened to know its tables.
pub(crate) fn may_hold_tables(path: &Path) -> bool {
    has_extension(path, &UNSURE)
}

/// Whether a file may be a Parquet part although its name does not say so: `000000_0`, `part-1.snappy`.
pub(super) fn is_bare(path: &Path) -> bool {
    const NEUTRAL: [&str; 6] = ["snappy", "lz4", "brotli", "bin", "dat", "data"];
    let is_counter = |extension: &str| extension.trim_start_matches('c').bytes().all(|b| b.is_ascii_digit());
    extension(path).is_none_or(|extension| NEUTRAL.contains(&&*extension) || is_counter(&extension))
}

/// Hidden files, lock files of office programs, and the bookkeeping of Spark, Delta and archivers.
pub(super) fn is_ignored(name: &str) -> bool {
    const NAMES: [&str; 5] = ["_temporary", "_delta_log", "_spark_metadata", "__macosx", "__pycache__"];
    name.starts_with('.') || name.starts_with("~$") || NAMES.contains(&name)
}

/// Whether a file or a sheet is named as one that describes the data beside it.
pub(super) fn is_about_data(name: &str) -> bool {
    const WORDS: [&str; 23] = [
        "about",
        "changelog",
        "codebook",
        "contents",
        "cover",
        "datapackage",
        "definitions",
        "dictionary",
        "disclaimer",
        "documentation",
        "footnotes",
        "glossary",
        "info",
        "information",
        "legend",
        "licence",
        "license",
        "manifest",
        "metadata",
        "notes",
        "readme",
        "references",
        "schema",
    ];
    let name = name.to_lowercase().replace("read me", "readme");
    name.split(|c: char| !c.is_alphabetic()).any(|word| WORDS.contains(&word))
}

/// Whether nobody would expect a file to be searched: it describes the data, or is a program's bookkeeping.
pub(crate) fn is_incidental(path: &Path) -> bool {
    let name = file_name(path);
    name.starts_with('_') || is_about_data(&name) || matches!(&*name, "thumbs.db" | "desktop.ini")
}

/// Whether a file is named as writers name parts: `part-00000-...`, `data_0`, `0001`, a UUID, or
/// `train-00000-of-00002`. A year alone is a name that a person gave.
pub(super) fn is_part_name(path: &Path) -> bool {
    let name = file_name(path);
    let stem = name.split('.').next().unwrap_or_default();
    let numbered = |prefix: &&str| {
        let rest = name.strip_prefix(prefix).map(|rest| rest.trim_start_matches(['-', '_', '.']));
        rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_year = |text: &str| text.len() == 4 && matches!(text.parse(), Ok(1800..=2200));
    let hex = stem.bytes().take_while(|byte| byte.is_ascii_hexdigit() || b"-_".contains(byte)).count();
    let counter =
        stem.bytes().all(|b| b.is_ascii_digit() || b == b'_') && (stem.starts_with('0') || stem.len() < 4);
    let shard = stem.split_once("-of-").is_some_and(|(_, count)| count.starts_with('0'));
    let named_year = stem.rsplit(['-', '_']).next().is_some_and(is_year) && stem.len() <= 10;
    (["part", "data", "chunk"].iter().any(numbered) && !named_year) || hex >= 32 || counter || shard
}

/// Whether a folder is named `name=value`.
pub(super) fn is_partition(name: &std::ffi::OsStr) -> bool {
    name.as_encoded_bytes().contains(&b'=')
}
