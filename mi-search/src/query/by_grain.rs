//! Numbers the query's distinct keys, by the periods of each grain at which they could join.

use mi_core::MISSING_KEY;
use mi_sketch::Sketcher;
use mi_tables::{Clock, Grain};

use crate::reading::{Combinations, Frame, KeyCells, Side, Times, hash_periods};
use crate::sketching::KeyTime;
use crate::{JoinOptions, Result};

/// The distinct keys of one way to join, at one grain.
pub(super) struct KeysAtGrain {
    pub(super) time: Option<KeyTime>,
    pub(super) clock: Option<Clock>,
    /// The number of each row's key, or [`NO_KEY`](crate::reading::NO_KEY).
    pub(super) row_keys: Vec<u32>,
    pub(super) parts: Vec<Part>,
}

/// One column of some keys.
pub(crate) struct Part {
    /// Which of its values each key has.
    codes: Vec<u32>,
    /// That of each value.
    pub(crate) hashes: Vec<u64>,
    /// If they have an order, each value's whole number or the number of its period.
    positions: Option<Vec<f64>>,
}

impl Part {
    pub(crate) fn key_count(&self) -> usize {
        self.codes.len()
    }

    pub(crate) fn hash(&self, key: u32) -> u64 {
        self.hashes[self.codes[key as usize] as usize]
    }

    pub(crate) fn is_ordered(&self) -> bool {
        self.positions.is_some()
    }

    /// NaN if the key has none.
    pub(crate) fn position(&self, key: u32) -> f64 {
        self.positions.as_ref().map_or(f64::NAN, |all| all[self.codes[key as usize] as usize])
    }

    /// What `of_key` gives for each key.
    pub(crate) fn each<T>(&self, of_key: fn(&Self, u32) -> T) -> Vec<T> {
        (0..self.codes.len() as u32).map(|key| of_key(self, key)).collect()
    }
}

/// The keys in these columns as stored if they have no time, and otherwise once for each grain that hashes them anew.
pub(super) fn group(
    frame: &Frame,
    names: &[String],
    options: &JoinOptions,
    sketcher: &Sketcher,
) -> Result<Vec<KeysAtGrain>> {
    let columns = Vec::from_iter(names.iter().map(|name| frame.column(name)));
    let times = columns.iter().enumerate().filter_map(|(part, it)| Some((part, it.values.times.as_ref()?)));
    // Of several times it is the finest, so the date and not the year beside it.
    let finest = times.min_by_key(|(_, times)| times.spelled);
    let Some(((part, times), own)) = finest.and_then(|it| Some((it, it.1.finder.grain()?))) else {
        return Ok(vec![number(frame.rows, &columns).0]);
    };
    let stored = &columns[part].values.hashes;
    let mut ways: Vec<(Vec<Grain>, Vec<u64>)> = Vec::new();
    for grain in times.spelled.and_coarser().filter(|&grain| grain != Grain::Exact) {
        if Grain::ALL.iter().any(|&other| options.grain_between(own, other) == grain) {
            let hash = |lag| hash_periods(&times.values, grain, Side::Query { lag }, sketcher);
            let unshifted = hash(0)?;
            let is_stored =
                unshifted == *stored && !ways.iter().any(|(serves, _)| serves.contains(&Grain::Exact));
            let hashes = if options.lag == 0 { unshifted } else { hash(options.lag)? };
            ways.push(([grain].into_iter().chain(is_stored.then_some(Grain::Exact)).collect(), hashes));
        }
    }
    let may_be_stored = options.lag == 0 && options.grain.is_none_or(|grain| grain == Grain::Exact);
    if may_be_stored && !ways.iter().any(|(serves, _)| serves.contains(&Grain::Exact)) {
        ways.insert(0, (vec![Grain::Exact], stored.clone()));
    }
    let at_grain = |(serves, hashes)| by_periods(&columns, times, KeyTime { part, own, serves }, hashes);
    Ok(ways.into_iter().map(at_grain).collect())
}

/// The keys of these columns, and the first row of each.
fn number(rows: usize, columns: &[&KeyCells]) -> (KeysAtGrain, Vec<u32>) {
    let Combinations { of_row, first_rows } = Combinations::of(rows, columns);
    let part = |KeyCells { codes, values }: &KeyCells| Part {
        codes: first_rows.iter().map(|&row| codes[row as usize]).collect(),
        hashes: values.hashes.clone(),
        positions: values.wholes.clone(),
    };
    let parts = columns.iter().copied().map(part).collect();
    (KeysAtGrain { time: None, clock: None, row_keys: of_row, parts }, first_rows)
}

/// The keys with `hashes` in place of those of the values of their time.
fn by_periods(columns: &[&KeyCells], times: &Times, time: KeyTime, hashes: Vec<u64>) -> KeysAtGrain {
    let (codes, mut columns) = (&columns[time.part].codes, columns.to_vec());
    let periods =
        KeyCells::from_hashes(hashes.into_iter().map(|it| (it != MISSING_KEY).then_some(it)), codes);
    columns[time.part] = &periods;
    let (mut keys, first_rows) = number(codes.len(), &columns);
    let part = &mut keys.parts[time.part];
    let positions = part.positions.insert(vec![f64::NAN; part.hashes.len()]);
    for (&code, row) in part.codes.iter().zip(first_rows) {
        if positions[code as usize].is_nan() {
            let own = times.values[codes[row as usize] as usize];
            positions[code as usize] = own.map_or(f64::NAN, |own| own.period(time.counted_in()) as f64);
        }
    }
    KeysAtGrain { time: Some(time), clock: times.clock, ..keys }
}
