//! The columns that the `name=value` folders of a table give, as Hive writes them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, StringArray};
use arrow_schema::{DataType, Field, Schema};

/// The columns in the paths of the parts that the files do not hold.
pub(super) fn fields(paths: &[PathBuf], stored: &Schema) -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    for (name, _) in paths.iter().flat_map(|path| partition_values(path)) {
        if stored.index_of(&name).is_err() && fields.iter().all(|field| *field.name() != name) {
            let is_integer = |text: String| text.parse::<i64>().is_ok_and(|n| n.to_string() == text);
            let integers = paths.iter().filter_map(|path| partition_value(path, &name)).all(is_integer);
            fields.push(Field::new(name, if integers { DataType::Int64 } else { DataType::Utf8 }, true));
        }
    }
    fields
}

pub(super) fn constant(field: &Field, path: &Path, rows: usize) -> ArrayRef {
    let value = partition_value(path, field.name());
    match field.data_type() {
        DataType::Int64 => Arc::new(Int64Array::from(vec![value.and_then(|text| text.parse().ok()); rows])),
        _ => Arc::new(StringArray::from(vec![value.as_deref(); rows])),
    }
}

/// The `name=value` folders on the way to a part.
fn partition_values(path: &Path) -> impl Iterator<Item = (String, String)> {
    let folders = path.parent().into_iter().flatten();
    folders.filter_map(|folder| folder.to_str()?.split_once('=')).map(|(k, v)| (unescape(k), unescape(v)))
}

fn partition_value(path: &Path, name: &str) -> Option<String> {
    let (_, value) = partition_values(path).find(|(key, _)| key == name)?;
    (!matches!(value.as_str(), "__HIVE_DEFAULT_PARTITION__" | "NULL")).then_some(value)
}

/// Undoes `%2F`.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let (byte, rest) = match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => (byte, &piece[2..]),
            None => (b'%', piece),
        };
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
