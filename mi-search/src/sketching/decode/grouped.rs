//! Groups rows that are all at hand by a key, which gives what a builder would at a fraction of its cost.

use std::sync::OnceLock;

use mi_core::{AnyAggregator, Column, Labels, LabelsBuilder, MISSING_KEY};

use crate::Result;

/// The code or place of a row that has no key, or none that is kept.
const NONE: u32 = Labels::MISSING;

/// A key, or a part of one, for each row. Two codes may have one hash, and one may have that of a missing key.
#[derive(Clone, Debug)]
pub(crate) struct Coded {
    pub(crate) codes: Vec<u32>,
    pub(crate) hashes: Vec<u64>,
}

impl Coded {
    pub(crate) fn by_row(&self) -> impl Iterator<Item = u64> {
        let hashes = &self.hashes[..];
        self.codes.iter().map(|&code| hashes.get(code as usize).copied().unwrap_or(MISSING_KEY))
    }
}

/// Which keys are kept.
#[derive(Clone, Copy)]
pub(crate) enum Keep {
    /// Those whose hash is at most this.
    Upto(u64),
    /// So many, of the lowest hashes.
    Lowest(usize),
}

/// The keys up to a threshold, and the rows that have them.
#[derive(Clone, Debug)]
pub(crate) struct Grouped {
    /// In rising order.
    pub(crate) hashes: Vec<u64>,
    pub(crate) rows: Vec<u64>,
    pub(crate) threshold: u64,
    /// The rows without a key.
    pub(crate) missing: u64,
    /// Each of those rows, with the place of its key. The rows of a key are in their order.
    members: Vec<(u32, u32)>,
    parted: OnceLock<Parted>,
}

/// The keys that have one row, apart from those that have several.
#[derive(Clone, Debug)]
struct Parted {
    /// For each key, its only row. Or, counting on from [`Parted::SEVERAL`], its number among the others.
    sources: Vec<u32>,
    /// The rows of those others, each with that number.
    members: Vec<(u32, u32)>,
    several: u32,
}

impl Parted {
    const SEVERAL: u32 = 1 << 31;
}

impl Grouped {
    /// The most rows that can be grouped.
    pub(crate) const MOST_ROWS: usize = Parted::SEVERAL as usize;

    /// By a code for each row, and the hash of each code, as a [`Coded`] has them.
    pub(crate) fn by_codes(codes: &[u32], hashes: &[u64], keep: Keep) -> Self {
        let mut counts = vec![0_u32; hashes.len()];
        codes
            .iter()
            .for_each(|&code| counts.get_mut(code as usize).into_iter().for_each(|count| *count += 1));
        let used = |(&hash, &count): (&u64, &u32)| if count > 0 { hash } else { MISSING_KEY };
        let hashes: Vec<u64> = hashes.iter().zip(&counts).map(used).collect();
        let mut grouped = Self::by_hashes(&hashes, keep);
        let mut places = vec![NONE; hashes.len()];
        grouped.rows.fill(0);
        for &(code, place) in &grouped.members {
            places[code as usize] = place;
            grouped.rows[place as usize] += u64::from(counts[code as usize]);
        }
        let (mut members, mut count) = (vec![(0, 0); codes.len()], 0);
        for (&code, row) in codes.iter().zip(0..) {
            let place = places.get(code as usize).copied().unwrap_or(NONE);
            members[count] = (row, place);
            count += usize::from(place != NONE);
        }
        members.truncate(count);
        let keyed = hashes
            .iter()
            .zip(counts)
            .filter(|&(&hash, _)| hash != MISSING_KEY)
            .map(|(_, count)| u64::from(count));
        Self { missing: codes.len() as u64 - keyed.sum::<u64>(), members, ..grouped }
    }

    /// By the hash of each row.
    pub(crate) fn by_hashes(all: &[u64], keep: Keep) -> Self {
        let (size, mut threshold) = match keep {
            Keep::Upto(threshold) => (usize::MAX, threshold),
            // If most rows have a key of their own, a few more than are needed lie below this.
            Keep::Lowest(size) => {
                (size, (u64::MAX as f64 * (1.1 * size as f64 + 30.0) / all.len() as f64) as u64)
            }
        };
        let mut kept = sorted(all, threshold);
        while let (Keep::Lowest(_), true) = (keep, threshold < u64::MAX) {
            let found = kept.chunk_by(|a, b| a.0 == b.0).count();
            if found > size {
                break;
            }
            threshold = (threshold as f64 * 1.5 * (size + 1) as f64 / found as f64) as u64;
            kept = sorted(all, threshold);
        }
        let room = kept.len().min(size);
        let (mut hashes, mut rows) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let mut members = Vec::with_capacity(kept.len());
        for key in kept.chunk_by(|a, b| a.0 == b.0) {
            if hashes.len() == size {
                threshold = key[0].0 - 1;
                break;
            }
            key.iter().for_each(|&(_, row)| members.push((row, hashes.len() as u32)));
            hashes.push(key[0].0);
            rows.push(key.len() as u64);
        }
        let missing = all.iter().filter(|&&hash| hash == MISSING_KEY).count() as u64;
        Self { hashes, rows, threshold, missing, members, parted: OnceLock::new() }
    }

    /// Each key's hash and its rows.
    pub(crate) fn members(&self) -> impl Iterator<Item = (u64, impl Iterator<Item = usize>)> {
        debug_assert!(
            self.members.is_sorted_by_key(|&(_, place)| place),
            "only a grouping by hashes is in this order"
        );
        let keys = self.members.chunk_by(|a, b| a.1 == b.1);
        keys.map(|rows| (self.hashes[rows[0].1 as usize], rows.iter().map(|&(row, _)| row as usize)))
    }

    /// Whether no key has two rows.
    pub(crate) fn is_lone(&self) -> bool {
        self.members.len() == self.hashes.len()
    }

    fn parted(&self) -> &Parted {
        self.parted.get_or_init(|| {
            let mut several = 0;
            let number = |&rows: &u64| {
                several += u32::from(rows > 1);
                if rows > 1 { Parted::SEVERAL + (several - 1) } else { 0 }
            };
            let mut sources: Vec<u32> = self.rows.iter().map(number).collect();
            let mut members = Vec::with_capacity(self.members.len() + several as usize - sources.len());
            for &(row, place) in &self.members {
                match sources[place as usize].checked_sub(Parted::SEVERAL) {
                    Some(number) => members.push((row, number)),
                    None => sources[place as usize] = row,
                }
            }
            Parted { sources, members, several }
        })
    }

    /// A value for each key.
    pub(crate) fn aggregate(&self, column: &Column<'_>, by: &AnyAggregator) -> Result<Column<'static>> {
        let each_key = || Ok(by.aggregate(column, &self.members, self.hashes.len())?);
        if !by.info().keeps_lone_value || 2 * self.members.len() > 3 * self.hashes.len() {
            return each_key();
        }
        // Most keys have one row, and only the others need the aggregator.
        let Parted { sources, members, several } = self.parted();
        if *several == 0 {
            return Ok(column.take(sources.iter().map(|&row| row as usize)));
        }
        let sources = sources
            .iter()
            .map(|source| (usize::from(*source >= Parted::SEVERAL), (source % Parted::SEVERAL) as usize));
        Ok(match (column, &by.aggregate(column, members, *several as usize)?) {
            (Column::Numbers(values), Column::Numbers(results)) => {
                let sides = [&values[..], &results[..]];
                sources.map(|(side, at)| sides[side][at]).collect::<Vec<_>>().into()
            }
            (Column::Labels(values), Column::Labels(results)) => {
                let (sides, mut labels) =
                    ([values, results], LabelsBuilder::with_capacity(values.code_count().min(sources.len())));
                let mut known = sides.map(|labels| vec![NONE; labels.code_count()]);
                let code = |(side, at): (usize, usize)| {
                    let code = sides[side].codes()[at];
                    let Some(known) = known[side].get_mut(code as usize) else { return NONE };
                    if *known == NONE {
                        *known = labels.code(sides[side].name(code).unwrap_or_default());
                    }
                    *known
                };
                let codes: Vec<u32> = sources.map(code).collect();
                labels.extend_codes(codes);
                labels.finish().into()
            }
            _ => return each_key(),
        })
    }
}

/// The hashes of keys up to a threshold, each with its position, in rising order of both.
fn sorted(hashes: &[u64], threshold: u64) -> Vec<(u64, u32)> {
    let (threshold, mut kept) = (threshold.min(MISSING_KEY - 1), Vec::new());
    let mut some = [(0, 0); 256];
    for (hashes, first) in hashes.chunks(some.len()).zip((0..).step_by(some.len())) {
        let mut count = 0;
        for (&hash, at) in hashes.iter().zip(first..) {
            some[count % some.len()] = (hash, at);
            count += usize::from(hash <= threshold);
        }
        kept.extend_from_slice(&some[..count]);
    }
    // Hashes are spread evenly, so their leading bits nearly put them in order.
    let bits = (kept.len() + 1).ilog2() + 2;
    let shift = (u64::BITS - threshold.leading_zeros()).saturating_sub(bits);
    let (mut starts, mut sum) = (vec![0_u32; 1 << bits], 0);
    kept.iter().for_each(|&(hash, _)| starts[(hash >> shift) as usize] += 1);
    starts.iter_mut().for_each(|start| (*start, sum) = (sum, sum + *start));
    let mut sorted = vec![(0, 0); kept.len()];
    for entry in kept {
        let start = &mut starts[(entry.0 >> shift) as usize];
        sorted[*start as usize] = entry;
        *start += 1;
    }
    let mut at = 1;
    while at < sorted.len() {
        if sorted[at].0 < sorted[at - 1].0 {
            let lead = sorted[at].0 >> shift;
            let (start, end) =
                ((lead as usize).checked_sub(1).map_or(0, |before| starts[before]), starts[lead as usize]);
            sorted[start as usize..end as usize].sort_unstable();
            at = end as usize;
        }
        at += 1;
    }
    sorted
}
