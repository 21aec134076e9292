//! Finds a table's columns, and turns them into key hashes and values.

use mi_core::{Column, KeyRules, Kind, MISSING_KEY};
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

/// Each row's key as a whole number, or NaN. Codes such as `01001` count.
pub(crate) fn whole_numbers(batch: &Batch, column: usize) -> Result<Vec<f64>> {
    let number = |key: Option<&str>| {
        key.and_then(|key| key.parse::<i64>().ok()).map_or(f64::NAN, |whole| whole as f64)
    };
    batch.map_keys(column, KeyRules::Loose, |keys| {
        Ok((0..keys.len()).map(|row| number(keys.get(row))).collect())
    })
}

/// Whether nearly all of a column's keys in `head` are [whole numbers](whole_numbers).
pub(crate) fn is_whole(head: &Batch, column: usize, hashes: &[u64]) -> Result<bool> {
    let whole = whole_numbers(head, column)?.iter().filter(|number| !number.is_nan()).count();
    Ok(whole > 0 && 10 * whole >= 9 * hashes.iter().filter(|&&hash| hash != MISSING_KEY).count())
}

/// Up to `most` distinct keys of a column, as they are written.
pub(crate) fn example_keys(batch: &Batch, column: usize, most: usize) -> Result<Vec<String>> {
    let mut examples = Vec::new();
    batch.map_keys(column, KeyRules::Exact, |keys| {
        let mut seen = foldhash::HashSet::default();
        let distinct = (0..keys.len()).filter_map(|row| keys.get(row)).filter(|key| seen.insert(*key));
        examples.extend(distinct.take(most).map(str::to_owned));
        Ok::<_, Error>(vec![(); keys.len()])
    })?;
    Ok(examples)
}

/// The positions of the columns that `names` gives as known, where `*` is all that have values but those `used`.
pub(crate) fn find_given(table: &Table, names: &[String], used: &[usize]) -> Result<Vec<usize>> {
    let mut given = Vec::new();
    for name in names {
        match table.find(name) {
            Err(_) if name == "*" => given.extend(
                (0..table.columns().len())
                    .filter(|at| table.columns()[*at].kind.is_some() && !used.contains(at)),
            ),
            found => given.push(found?),
        }
    }
    given.sort_unstable();
    given.dedup();
    Ok(given)
}

/// The columns without values so far that `*` among `names` would give as known if they got some.
pub(crate) fn yet_to_be_given(table: &Table, names: &[String]) -> Vec<usize> {
    let is_all = names.iter().any(|name| name == "*");
    (0..table.columns().len()).filter(|&at| is_all && table.columns()[at].is_empty()).collect()
}

/// The hashes of whole keys, whose parts come in the given order.
pub(crate) fn compose(
    parts: &[impl AsRef<[u64]>],
    order: impl IntoIterator<Item = usize>,
    sketcher: &Sketcher,
) -> Result<Vec<u64>> {
    Ok(sketcher.compose(&order.into_iter().map(|part| parts[part].as_ref()).collect::<Vec<_>>())?)
}

/// Batches of one column, end to end.
pub(crate) fn concatenate(kind: Kind, batches: &[Column<'_>]) -> Result<Column<'static>> {
    if kind == Kind::Numbers {
        return Ok(batches.iter().map(Column::try_numbers).collect::<Result<Vec<_>, _>>()?.concat().into());
    }
    Ok(Column::from_values(kind, batches.iter().flat_map(Column::iter))?)
}
