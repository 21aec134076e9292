//! A column as one byte for each row.

use foldhash::HashMap;
use mi_core::Column;

use crate::similarity::similarity;

/// The number of bins, those for [`MISSING`] and [`UNKNOWN`] included.
pub(super) const BINS: usize = 64;
/// The bin of a row that has no value.
pub(super) const MISSING: u8 = 0;
/// The bin of a row whose key a sketch did not sample.
pub(super) const UNKNOWN: u8 = BINS as u8 - 1;
/// The number of [`Binned::stratum`]s.
pub(super) const STRATA: usize = 5;
/// The similarity from which one column stands in for another.
pub(super) const ALIKE: f32 = 0.7;

const VALUE_BINS: usize = BINS - 2;
/// Numbers are cut at the quantiles of at most this many of them.
const CUT_SAMPLE: usize = 1024;
/// Columns are compared on their first rows, which are a random sample.
const COMPARED_ROWS: usize = 2048;

/// Values have the bins from 1: numbers in rising order, labels from the commonest.
#[derive(Clone)]
pub(super) struct Binned {
    pub(super) bins: Vec<u8>,
    /// The highest bin of a value.
    pub(super) top: usize,
    pub(super) is_ordered: bool,
    /// For each bin a wider one: an eighth of the numbers, or the label itself.
    pub(super) coarse: [u8; BINS],
}

impl Binned {
    /// Bins a column. Vectors count as missing.
    pub(super) fn new(column: &Column<'_>) -> Self {
        let (bins, is_ordered) = match column {
            Column::Numbers(numbers) => (bin_numbers(numbers), true),
            Column::Labels(labels) => (bin_labels(column, labels.codes()), false),
            Column::Vectors(_) => (vec![MISSING; column.len()], false),
        };
        let mut counts = [0_usize; BINS];
        bins.iter().for_each(|&bin| counts[usize::from(bin)] += 1);
        let top = counts.iter().rposition(|&count| count > 0).unwrap_or(0);
        let mut coarse = std::array::from_fn(|bin| bin as u8);
        if is_ordered {
            let (present, mut below) = (bins.len() - counts[0], 0);
            for bin in 1..=top {
                coarse[bin] = 1 + (4 * (2 * below + counts[bin]) / present).min(7) as u8;
                below += counts[bin];
            }
        }
        Self { bins, top, is_ordered, coarse }
    }

    /// The same column at the given rows.
    pub(super) fn take(&self, rows: &[u32]) -> Self {
        Self { bins: rows.iter().map(|&row| self.bins[row as usize]).collect(), ..*self }
    }

    /// One of a few classes of rows, within which another column may act differently.
    pub(super) fn stratum(&self, bin: u8) -> u8 {
        match bin {
            MISSING | UNKNOWN => 0,
            _ if self.is_ordered => self.coarse[usize::from(bin)].div_ceil(2),
            _ => 1 + (bin - 1) % 4,
        }
    }

    /// The share of this column that `other` repeats, from 0 to 1.
    pub(super) fn similarity(&self, other: &Self) -> f32 {
        let pairs = self.bins.iter().copied().zip(other.bins.iter().copied()).take(COMPARED_ROWS);
        let pairs = pairs.filter(|&(own, other)| own != UNKNOWN && other != UNKNOWN);
        similarity(pairs.map(|(own, other)| (own.into(), other.into())), self.is_ordered && other.is_ordered)
    }
}

fn bin_numbers(numbers: &[f64]) -> Vec<u8> {
    let present = || numbers.iter().copied().filter(|number| !number.is_nan());
    let mut sorted: Vec<f64> = present().step_by(present().count().div_ceil(CUT_SAMPLE).max(1)).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut cuts = sorted.clone();
    cuts.dedup();
    if cuts.len() >= VALUE_BINS {
        // The bins in the tails hold fewer values, which makes them about as wide as the others.
        let quantile = |cut: usize| {
            let even = cut as f64 / VALUE_BINS as f64;
            sorted[(even * even * (3.0 - 2.0 * even) * sorted.len() as f64) as usize]
        };
        cuts = (1..VALUE_BINS).map(quantile).collect();
        cuts.dedup();
    }
    let mut padded = [f64::INFINITY; BINS];
    padded[..cuts.len()].copy_from_slice(&cuts);
    let bin = |&number: &f64| {
        let mut below = 0;
        for step in [32, 16, 8, 4, 2, 1] {
            below += step * usize::from(padded[(below + step - 1) % BINS] < number);
        }
        if number.is_nan() { MISSING } else { below as u8 + 1 }
    };
    numbers.iter().map(bin).collect()
}

/// The labels that occur once, and those for which there is no room, share the last bin.
fn bin_labels(column: &Column<'_>, codes: &[u32]) -> Vec<u8> {
    let mut seen: HashMap<u32, (usize, usize)> = HashMap::default();
    for (row, &code) in codes.iter().enumerate().filter(|&(row, _)| !column.is_missing(row)) {
        seen.entry(code).or_insert((0, row)).0 += 1;
    }
    let mut common: Vec<_> = seen.into_iter().filter(|&(_, (count, _))| count > 1).collect();
    common.sort_unstable_by_key(|&(_, (count, first))| (std::cmp::Reverse(count), first));
    let bins: HashMap<u32, u8> = common.iter().map(|&(code, _)| code).zip(1..VALUE_BINS as u8).collect();
    let bin = |(row, code)| match column.is_missing(row) {
        true => MISSING,
        false => bins.get(code).copied().unwrap_or(bins.len() as u8 + 1),
    };
    codes.iter().enumerate().map(bin).collect()
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    fn numbers(value: impl Fn(f64, f64) -> f64) -> Binned {
        let uniform = |row, salt| (mix(row, salt) % 100_000) as f64 / 1e5;
        Binned::new(&Column::numbers((0..2000).map(|row| value(uniform(row, 1), uniform(row, 2)))))
    }

    #[test]
    fn bins_keep_the_order_of_any_numbers() {
        let odd = [f64::NAN, f64::NEG_INFINITY, -0.0, 0.0, 1.0, f64::INFINITY];
        assert_eq!(Binned::new(&Column::numbers(odd)).bins, [0, 1, 2, 2, 3, 4]);
        let rising = Binned::new(&Column::numbers(0..5000));
        assert!(rising.bins.is_sorted() && rising.top == VALUE_BINS);
        assert_eq!(Binned::new(&Column::numbers([f64::NAN; 3])).top, 0);
    }

    #[test]
    fn likeness_is_the_share_that_is_repeated() {
        let x = numbers(|x, _| x);
        assert!(numbers(|x, _| -x.exp()).similarity(&x) > 0.99);
        assert!(numbers(|_, other| other).similarity(&x) < 0.01);
        let half = numbers(|x, other| if other < 0.5 { x } else { f64::NAN });
        assert!(half.similarity(&x) > 0.99 && (x.similarity(&half) - 0.5).abs() < 0.05);
        let labels = |salt| Binned::new(&Column::categories((0..300).map(|row| mix(row, salt) % 40)));
        let codes = Binned::new(&Column::numbers((0..300).map(|row| mix(row, 1) % 40)));
        assert!(labels(1).similarity(&codes) > 0.95 && labels(2).similarity(&codes) < 0.1);
    }
}
