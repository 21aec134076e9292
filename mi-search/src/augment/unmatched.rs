//! The query's keys for which an added column found nothing.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::write::NewColumn;
use crate::reading::{Combinations, Frame};

const MOST: usize = 100;

/// For each column, the keys that have a value in none of their rows, commonest first. The parts of one have commas between them.
pub(super) fn keys(columns: &[NewColumn<'_>], frame: &Frame) -> Vec<Vec<String>> {
    let has_gaps = |column: &NewColumn<'_>| column.matched_rows < frame.rows as u64;
    let keys: Vec<Vec<String>> =
        columns.par_iter().map(|it| if has_gaps(it) { it.feature.query_key() } else { Vec::new() }).collect();
    let cells = |key: &[String]| Vec::from_iter(key.iter().map(|name| frame.column(name)));
    let mut distinct = BTreeMap::new();
    for key in keys.iter().filter(|key| !key.is_empty()) {
        distinct.entry(key).or_insert_with(|| Combinations::of(frame.rows, &cells(key)));
    }
    let unmatched = |(column, key): (&NewColumn<'_>, &Vec<String>)| {
        let Some(Combinations { of_row, first_rows }) = distinct.get(key) else { return Vec::new() };
        // The rows of each key, until one of them has a value.
        let mut counts = vec![Some(0_u32); first_rows.len()];
        for (&key, &place) in of_row.iter().zip(column.joined.places.iter()) {
            if let Some(count) = counts.get_mut(key as usize) {
                *count = count.filter(|_| !column.is_matched(place as usize)).map(|count| count + 1);
            }
        }
        let mut missed = Vec::from_iter(
            counts.iter().zip(first_rows).filter_map(|(count, &row)| Some((Reverse((*count)?), row))),
        );
        if missed.len() > MOST {
            missed.select_nth_unstable(MOST);
            missed.truncate(MOST);
        }
        missed.sort_unstable();
        let text = |(_, row): (_, u32)| {
            Vec::from_iter(cells(key).iter().map(|it| it.text_of_row(row as usize))).join(",")
        };
        missed.into_iter().map(text).collect()
    };
    columns.par_iter().zip(&keys).map(unmatched).collect()
}
