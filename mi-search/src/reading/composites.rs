//! Keys in which a time stands in several columns, such as a year and a month.

use mi_tables::ColumnInfo;

/// The key with the largest composite time in place of its parts, if it has all the parts of one.
pub(crate) fn collapsed(columns: &[ColumnInfo], key: &[usize]) -> Option<Vec<usize>> {
    let is_within = |at: &usize| columns[*at].parts.iter().all(|part| key.contains(part));
    let composite = composites(columns).filter(is_within).min_by_key(|&at| columns[at].time)?;
    Some(with_composite(columns, key, composite))
}

/// The key with a composite time in place of those of its parts that it has, where the first of them stood.
pub(crate) fn with_composite(columns: &[ColumnInfo], key: &[usize], composite: usize) -> Vec<usize> {
    let mut stand_in = Some(composite);
    key.iter()
        .filter_map(|at| if columns[composite].parts.contains(at) { stand_in.take() } else { Some(*at) })
        .collect()
}

/// The key with the parts of any composite time in place of that.
pub(crate) fn expanded(columns: &[ColumnInfo], key: &[usize]) -> Vec<usize> {
    let parts =
        |at: &usize| if columns[*at].parts.is_empty() { vec![*at] } else { columns[*at].parts.clone() };
    key.iter().flat_map(parts).collect()
}

/// The positions of the composite times.
pub(crate) fn composites(columns: &[ColumnInfo]) -> impl Iterator<Item = usize> + Clone {
    (0..columns.len()).rev().take_while(|&at| !columns[at].parts.is_empty())
}
