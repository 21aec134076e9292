//! Chooses the times in several columns that are worth sketching, and the keys that get one.

use mi_tables::{Batch, ColumnInfo, Grain};

use crate::Result;
use crate::lists::add_new;
use crate::reading::{composites, with_composite};

/// The most keys that are added.
const MOST_KEYS: usize = 8;
/// A column repeats a composite if they agree in this share of the first rows.
const AGREEING: f64 = 0.99;

/// The composite times that no other time of the table makes needless: one that is as fine, and agrees.
pub(super) fn needed(columns: &[ColumnInfo], head: &Batch) -> Result<Vec<usize>> {
    let mut needed = Vec::new();
    for composite in composites(columns) {
        let grain = columns[composite].time.unwrap_or(Grain::Year);
        // A week lies in two months now and then.
        let is_rival = |at: &usize| {
            *at != composite
                && columns[*at].time.is_some_and(|own| own <= grain && (own != Grain::Week || grain == own))
        };
        let (own, mut is_repeated) = (head.unseen_times(composite)?, false);
        for rival in (0..columns.len()).filter(is_rival) {
            let pairs =
                own.iter().zip(head.unseen_times(rival)?).filter_map(|(own, other)| Some(((*own)?, other)));
            let agree = Vec::from_iter(
                pairs.map(|(own, other)| other.is_some_and(|other| other.period(grain) == own.period(grain))),
            );
            let is_later_twin = columns[rival].time == Some(grain) && rival > composite;
            is_repeated |= !is_later_twin
                && agree.iter().filter(|&&agrees| agrees).count() as f64 >= AGREEING * agree.len() as f64;
        }
        needed.extend((!is_repeated).then_some(composite));
    }
    Ok(needed)
}

/// Beside each key that has the year of one of these composites, adds the key with the whole of it.
pub(super) fn add_keys(keys: &mut Vec<Vec<usize>>, columns: &[ColumnInfo], needed: &[usize]) {
    let mut added: Vec<Vec<usize>> = Vec::new();
    for &composite in needed {
        let with_year = keys.iter().filter(|key| key.contains(&columns[composite].parts[0]));
        for mut key in
            [vec![composite]].into_iter().chain(with_year.map(|key| with_composite(columns, key, composite)))
        {
            key.sort_unstable();
            add_new(&mut added, &[key]);
        }
    }
    added.sort_by_key(Vec::len);
    added.truncate(MOST_KEYS);
    add_new(keys, &added);
}
