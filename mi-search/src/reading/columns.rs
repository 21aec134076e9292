//! Finds a table's columns, and turns them into key hashes and values.

use mi_core::{Column, Kind};
use mi_sketch::Sketcher;
use mi_tables::{Batch, Source, Table};

use crate::{Error, Result};

/// The positions of the named columns.
pub(crate) fn find_all(table: &Table, names: &[String]) -> Result<Vec<usize>> {
    names.iter().map(|name| Ok(table.find(name)?)).collect()
}

/// The kind of a column whose values are needed.
pub(crate) fn kind_of(table: &Table, source: &Source, column: usize) -> Result<Kind> {
    let info = &table.columns()[column];
    info.kind.ok_or_else(|| Error::Column {
        table: source.name().to_owned(),
        column: info.name.clone(),
        problem: "has no values, or none of a type that can be used".to_owned(),
    })
}

/// The hashes of a column's keys, for one batch.
pub(crate) fn hash_column(batch: &Batch, column: usize, sketcher: &Sketcher) -> Result<Vec<u64>> {
    batch.map_keys(column, sketcher.scheme().key_rules, |keys| Ok(sketcher.hash_keys(&[keys])?))
}

/// The hashes of each part of a key, for one batch.
pub(crate) fn hash_parts(batch: &Batch, key: &[usize], sketcher: &Sketcher) -> Result<Vec<Vec<u64>>> {
    key.iter().map(|&part| hash_column(batch, part, sketcher)).collect()
}

/// The hashes of whole keys, whose parts come in the given order.
pub(crate) fn compose(
    parts: &[Vec<u64>],
    order: impl IntoIterator<Item = usize>,
    sketcher: &Sketcher,
) -> Result<Vec<u64>> {
    Ok(sketcher.compose(&order.into_iter().map(|part| parts[part].as_slice()).collect::<Vec<_>>())?)
}

/// Batches of one column, end to end.
pub(crate) fn concatenate(kind: Kind, batches: &[Column<'_>]) -> Result<Column<'static>> {
    if kind == Kind::Numbers {
        return Ok(batches.iter().map(Column::try_numbers).collect::<Result<Vec<_>, _>>()?.concat().into());
    }
    Ok(Column::from_values(kind, batches.iter().flat_map(Column::iter))?)
}

/// Warnings about a table, each prefixed with its name.
pub(crate) fn named(table: &str, warnings: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    warnings.into_iter().map(|warning| format!("{table}: {}", warning.as_ref())).collect()
}
