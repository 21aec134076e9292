//! Makes a sketch's keys and features from the rows of its table.

use std::sync::LazyLock;

use mi_core::{
    AnyAggregator, Column, Entry, KeyColumn, Labels, LabelsBuilder, MISSING_KEY, Options, Registry,
};
use mi_sketch::{
    Avg, Count, Distinct, First, Last, Max, Median, Min, Mode, Murmur3, Scheme, Sketcher, Std, Sum, Tupsk,
    Xxh3,
};

use super::Form;

/// The code or place of a row that has no key, or none that is kept.
const NONE: u32 = Labels::MISSING;

/// What every reader has. The results of these are part of the format.
static BUILT_IN: LazyLock<Registry> = LazyLock::new(|| {
    let mut registry = Registry::default();
    let entries = [
        Entry::hasher::<Xxh3>(),
        Entry::hasher::<Murmur3>(),
        Entry::sampler::<Tupsk>(),
        Entry::aggregator::<Avg>(),
        Entry::aggregator::<Count>(),
        Entry::aggregator::<Distinct>(),
        Entry::aggregator::<First>(),
        Entry::aggregator::<Last>(),
        Entry::aggregator::<Max>(),
        Entry::aggregator::<Median>(),
        Entry::aggregator::<Min>(),
        Entry::aggregator::<Mode>(),
        Entry::aggregator::<Std>(),
        Entry::aggregator::<Sum>(),
    ];
    registry.add(entries).expect("the built-in names differ");
    registry
});

pub(super) fn built_in_sketcher(scheme: &Scheme) -> Option<Sketcher> {
    Sketcher::from_scheme(&BUILT_IN, scheme).ok()
}

pub(super) fn built_in_aggregator(name: &str, options: &Options) -> Option<AnyAggregator> {
    BUILT_IN.aggregator(name, options).ok()
}

/// A key, or a part of one, for each row. Two codes may have one hash.
#[derive(Clone)]
pub(super) struct Coded {
    pub(super) codes: Vec<u32>,
    pub(super) hashes: Vec<u64>,
}

impl Coded {
    /// The keys that a column stands for.
    pub(super) fn of_column(column: &Column<'_>, form: Form, sketcher: &Sketcher) -> Option<Self> {
        let mut keys = KeyColumn::new(sketcher.scheme().key_rules);
        let codes = match (column, form) {
            (Column::Labels(labels), Form::Values) => {
                (0..labels.code_count())
                    .for_each(|code| keys.push_text(labels.name(code as u32).unwrap_or("")));
                labels.codes().to_vec()
            }
            (Column::Numbers(numbers), Form::Values) => code(numbers, |number| {
                match number as i64 {
                    whole if whole as f64 == number && whole < i64::MAX => keys.push_integer(whole),
                    _ => keys.push_number(number),
                };
            }),
            (Column::Numbers(numbers), Form::Periods(grain)) => {
                // No time lies beyond these, and the calendar's sums stay in range within them.
                let most = if grain == mi_tables::Grain::Exact { 4.7e18 } else { 1.3e9 };
                if numbers.iter().any(|period| period.abs() > most) {
                    return None;
                }
                code(numbers, |period| grain.push_key(period as i64, &mut keys))
            }
            _ => return None,
        };
        Some(Self { codes, hashes: sketcher.hash_keys(&[&keys]).ok()? })
    }

    pub(super) fn by_row(&self) -> impl Iterator<Item = u64> {
        self.codes.iter().map(|&code| self.hashes.get(code as usize).copied().unwrap_or(MISSING_KEY))
    }
}

/// Gives codes to numbers, and calls `new` for each code. Equal whole numbers that lie close share one.
fn code(numbers: &[f64], mut new: impl FnMut(f64)) -> Vec<u32> {
    let bounds = |(low, high), &number| {
        (if number < low { number } else { low }, if number > high { number } else { high })
    };
    let (low, high) = numbers.iter().fold((f64::INFINITY, -f64::INFINITY), bounds);
    let is_close = high - low < 8.0 * numbers.len() as f64 && low.abs() < 1e15;
    let (mut known, mut count) = (vec![NONE; if is_close { (high - low) as usize + 1 } else { 0 }], 0);
    let code = |&number: &f64| {
        let (mut own, whole) = (NONE, number as i64);
        let shared =
            known.get_mut(whole.wrapping_sub(low as i64) as usize).filter(|_| whole as f64 == number);
        let code = shared.unwrap_or(&mut own);
        if *code == NONE && !number.is_nan() {
            new(number);
            (*code, count) = (count, count + 1);
        }
        *code
    };
    numbers.iter().map(code).collect()
}

/// The keys up to a threshold, and the rows that have them.
pub(super) struct Grouped {
    /// In rising order.
    pub(super) hashes: Vec<u64>,
    pub(super) rows: Vec<u64>,
    /// Each of those rows, with the place of its key.
    members: Vec<(u32, u32)>,
}

impl Grouped {
    pub(super) fn new(parts: &[&Coded], threshold: u64, sketcher: &Sketcher) -> Option<Self> {
        let [key] = parts else {
            let parts: Vec<Vec<u64>> = parts.iter().map(|part| part.by_row().collect()).collect();
            let hashes = sketcher.compose(&parts.iter().map(Vec::as_slice).collect::<Vec<_>>()).ok()?;
            let whole = Coded { codes: (0..hashes.len() as u32).collect(), hashes };
            return Self::new(&[&whole], threshold, sketcher);
        };
        let (mut hashes, mut places) = (Vec::new(), vec![NONE; key.hashes.len()]);
        let mut counts = vec![0_u64; key.hashes.len()];
        key.codes.iter().filter(|&&code| code != NONE).for_each(|&code| counts[code as usize] += 1);
        let kept = sorted(&key.hashes, threshold.min(MISSING_KEY - 1));
        let mut rows: Vec<u64> = Vec::with_capacity(kept.len());
        hashes.reserve(kept.len());
        for (hash, code) in kept.into_iter().filter(|&(_, code)| counts[code as usize] > 0) {
            if hashes.last() != Some(&hash) {
                hashes.push(hash);
                rows.push(0);
            }
            places[code as usize] = hashes.len() as u32 - 1;
            rows[hashes.len() - 1] += counts[code as usize];
        }
        let (mut members, mut count) = (vec![(0, 0); key.codes.len()], 0);
        for (&code, row) in key.codes.iter().zip(0..) {
            members[count] = (row, places.get(code as usize).copied().unwrap_or(NONE));
            count += usize::from(members[count].1 != NONE);
        }
        members.truncate(count);
        Some(Self { hashes, rows, members })
    }

    /// A value for each key.
    pub(super) fn aggregate(&self, column: &Column<'_>, by: &AnyAggregator) -> Option<Column<'static>> {
        let mut groups = by.groups(column.kind()).ok()?;
        if !by.info().keeps_lone_value {
            groups.fold(column, &self.members).ok()?;
            return groups.finish(&(0..self.hashes.len() as u32).collect::<Vec<_>>()).ok();
        }
        // Only the keys with several rows need the aggregator.
        let (mut lone, mut numbers, mut count) = (vec![usize::MAX; self.rows.len()], Vec::new(), 0);
        numbers.extend(self.rows.iter().map(|&rows| {
            count += u32::from(rows > 1);
            if rows > 1 { count - 1 } else { NONE }
        }));
        let mut shared = Vec::new();
        for &(row, place) in &self.members {
            match numbers[place as usize] {
                NONE => lone[place as usize] = row as usize,
                number => shared.push((row, number)),
            }
        }
        groups.fold(column, &shared).ok()?;
        let results = groups.finish(&(0..count).collect::<Vec<_>>()).ok()?;
        let sources = lone.into_iter().zip(numbers);
        match (column, &results) {
            (Column::Numbers(values), Column::Numbers(results)) => {
                let value = |(row, at): (usize, u32)| {
                    values.get(row).copied().unwrap_or_else(|| results[at as usize])
                };
                Some(sources.map(value).collect::<Vec<_>>().into())
            }
            (Column::Labels(values), Column::Labels(results)) => {
                let mut labels = LabelsBuilder::new();
                let mut known = [values, results].map(|labels| vec![NONE; labels.code_count()]);
                for (row, at) in sources {
                    let (side, from, at) =
                        if at == NONE { (0, values, row) } else { (1, results, at as usize) };
                    let code = from.codes()[at];
                    let code = known[side].get_mut(code as usize).map_or(NONE, |known| {
                        if *known == NONE {
                            *known = labels.code(from.name(code).unwrap_or_default());
                        }
                        *known
                    });
                    labels.extend_codes([code]);
                }
                Some(labels.finish().into())
            }
            _ => None,
        }
    }
}

/// The hashes up to a threshold in rising order, each with its position.
fn sorted(hashes: &[u64], threshold: u64) -> Vec<(u64, u32)> {
    let kept: Vec<(u64, u32)> =
        hashes.iter().copied().zip(0..).filter(|&(hash, _)| hash <= threshold).collect();
    // Hashes are spread evenly, so their leading bits nearly put them in order.
    let bits = (kept.len() + 1).ilog2() + 2;
    let shift = (u64::BITS - threshold.leading_zeros()).saturating_sub(bits);
    let mut starts = vec![0_u32; (1 << bits) + 1];
    kept.iter().for_each(|&(hash, _)| starts[(hash >> shift) as usize + 1] += 1);
    let mut sum = 0;
    for start in &mut starts {
        sum += *start;
        *start = sum;
    }
    let mut sorted = vec![(0, 0); kept.len()];
    for entry in kept {
        let start = &mut starts[(entry.0 >> shift) as usize];
        sorted[*start as usize] = entry;
        *start += 1;
    }
    let close = sorted.chunk_by_mut(|a, b| a.0 >> shift == b.0 >> shift);
    close.filter(|close| close.len() > 1).for_each(|close| close.sort_unstable_by_key(|&(hash, _)| hash));
    sorted
}
