//! How much of one column another repeats. A selection asks it of bins, and an augmentation of values.

use mi_core::{Column, Kind};

/// The code of a missing value.
const MISSING: u32 = 0;
/// The similarity from which two columns are one measurement, differently rounded or named.
const COPY: f32 = 0.999;
/// The share of a column's values beside which its copy must have one.
const OVERLAP: f64 = 0.9;
/// A monotone map that merges values into fewer than this many is a step, such as a flag for the
/// days after a date. Where the step lies is news.
const KEPT_VALUES: usize = 10;
/// Most pairs are unrelated, and this many rows show it.
const GLANCE: usize = 128;

/// The share of one column that another repeats, from 0 to 1, given each row's code in both. The codes
/// are ranks if both columns `are_ordered`.
pub(crate) fn similarity(pairs: impl Iterator<Item = (u32, u32)>, are_ordered: bool) -> f32 {
    if are_ordered { squared_correlation(pairs) } else { shared_entropy(&pairs.collect::<Vec<_>>()) }
}

/// Whether `new` is a copy of `old`, a monotone transform of it, or its labels under other names.
/// Vectors repeat only their copy. Both hold the same rows, which have `keys` distinct join keys.
pub(crate) fn repeats(new: &Column<'_>, old: &Column<'_>, keys: usize) -> bool {
    if [new.kind(), old.kind()].contains(&Kind::Vectors) {
        return new == old;
    }
    let present: Vec<usize> = (0..new.len()).filter(|&row| !new.is_missing(row)).collect();
    let both: Vec<usize> = present.iter().copied().filter(|&row| !old.is_missing(row)).collect();
    let are_ordered = matches!((new, old), (Column::Numbers(_), Column::Numbers(_)));
    let pairs = |step: usize| -> Vec<(u32, u32)> {
        let [new, old] = [new, old].map(|column| codes(&column.take(both.iter().copied().step_by(step))));
        new.into_iter().zip(old).collect()
    };
    let is_unrelated = || {
        let glance = pairs(both.len().div_ceil(GLANCE).max(1));
        monotone_values(&glance).is_none() && squared_correlation(glance.into_iter()) < 0.8
    };
    if (both.len() as f64) < OVERLAP * present.len() as f64 || (are_ordered && is_unrelated()) {
        return false;
    }
    let pairs = pairs(1);
    // Any two columns that tell most keys apart correspond one to one, as a name and a longitude do.
    let says_something =
        new.kind() == old.kind() || 2 * counts(pairs.iter().map(|pair| pair.0.into())).len() <= keys;
    (says_something && similarity(pairs.iter().copied(), are_ordered) >= COPY)
        || (are_ordered && monotone_values(&pairs).is_some_and(|kept| kept >= KEPT_VALUES))
}

/// For numbers, twice their ranks, with tied ones at their mean rank.
fn codes(column: &Column<'_>) -> Vec<u32> {
    let Column::Numbers(numbers) = column else {
        return column
            .try_labels()
            .map_or(Vec::new(), |labels| labels.codes().iter().map(|code| code + 1).collect());
    };
    let mut order: Vec<(f64, usize)> = numbers.iter().copied().zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut ranks, mut below) = (vec![MISSING; numbers.len()], 0);
    for tied in order.chunk_by(|a, b| a.0 == b.0) {
        tied.iter().for_each(|&(_, at)| ranks[at] = (2 * below + tied.len() + 1) as u32);
        below += tied.len();
    }
    ranks
}

/// If the first of each pair is a function of the second that never rises or never falls, its number of values.
fn monotone_values(pairs: &[(u32, u32)]) -> Option<usize> {
    let mut pairs: Vec<(u32, u32)> = pairs.iter().map(|&(new, old)| (old, new)).collect();
    pairs.sort_unstable();
    let is_function = pairs.windows(2).all(|two| two[0].0 != two[1].0 || two[0].1 == two[1].1);
    let is_monotone = pairs.is_sorted_by(|a, b| a.1 <= b.1) || pairs.is_sorted_by(|a, b| a.1 >= b.1);
    (is_function && is_monotone).then(|| pairs.chunk_by(|a, b| a.1 == b.1).count())
}

/// Of the rows where both have a value, times the share of the first's values that this leaves.
fn squared_correlation(pairs: impl Iterator<Item = (u32, u32)>) -> f32 {
    let (mut own, mut sums) = (0_u32, [0_u64; 6]);
    for (a, b) in pairs {
        let both = u64::from(a != MISSING && b != MISSING);
        own += u32::from(a != MISSING);
        let (a, b) = (both * u64::from(a), both * u64::from(b));
        sums.iter_mut().zip([both, a, b, a * a, b * b, a * b]).for_each(|(sum, term)| *sum += term);
    }
    let [count, a, b, aa, bb, ab] = sums.map(|sum| sum as f64);
    let spread = (count * aa - a * a) * (count * bb - b * b);
    if count < 8.0 || spread <= 0.0 {
        return 0.0;
    }
    ((count * ab - a * b).powi(2) / spread * count / f64::from(own)) as f32
}

/// The mutual information as a share of the larger entropy, both less that of mismatched rows.
fn shared_entropy(pairs: &[(u32, u32)]) -> f32 {
    let (total, width) =
        (pairs.len().max(1) as f32, pairs.iter().map(|pair| u64::from(pair.1) + 1).max().unwrap_or(1));
    let entropy = |counts: Vec<u32>| {
        let repeated = counts.into_iter().filter(|&count| count > 1).map(|count| count as f32);
        total.ln() - repeated.map(|count| count * count.ln()).sum::<f32>() / total
    };
    let a = entropy(counts(pairs.iter().map(|pair| pair.0.into())));
    let b = entropy(counts(pairs.iter().map(|pair| pair.1.into())));
    if a.min(b) < 0.5 * a.max(b) {
        return 0.0;
    }
    let information = |shift: usize| {
        let cell =
            |row: usize| u64::from(pairs[row].0) * width + u64::from(pairs[(row + shift) % pairs.len()].1);
        a + b - entropy(counts((0..pairs.len()).map(cell)))
    };
    let chance = information(1);
    let room = a.max(b) - chance;
    if room > 1e-3 { ((information(0) - chance) / room).clamp(0.0, 1.0) } else { 0.0 }
}

/// How often each distinct cell occurs, in their order.
fn counts(cells: impl Iterator<Item = u64>) -> Vec<u32> {
    let mut cells: Vec<u64> = cells.collect();
    let most = cells.iter().max().map_or(0, |&most| most as usize);
    if most >= 4096 {
        cells.sort_unstable();
        return cells.chunk_by(|a, b| a == b).map(|equal| equal.len() as u32).collect();
    }
    let mut counts = vec![0; most + 1];
    cells.into_iter().for_each(|cell| counts[cell as usize] += 1);
    counts.retain(|&count| count > 0);
    counts
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    fn numbers(value: impl Fn(f64) -> f64) -> Column<'static> {
        Column::numbers((0..1000).map(|row| value((mix(row, 0) % 400) as f64 / 10.0 - 20.0)))
    }

    fn labels(prefix: &str, count: u64) -> Column<'static> {
        Column::labels((0..1000).map(|row| format!("{prefix}{}", mix(row, 0) % 400 % count)))
    }

    #[test]
    fn copies_and_monotone_transforms_repeat_a_column() {
        let transforms: [fn(f64) -> f64; 5] =
            [|x| x, |x| -x.exp(), |x| (1.8 * x + 32.0).round(), |x| (x / 4.0).floor(), |x| x.max(18.5)];
        for transform in transforms {
            assert!(repeats(&numbers(transform), &numbers(|x| x), 400));
        }
        assert!(repeats(&numbers(|x| x), &numbers(f64::round), 400));
    }

    #[test]
    fn a_step_repeats_only_the_same_step() {
        assert!(!repeats(&numbers(f64::signum), &numbers(|x| x), 400));
        assert!(!repeats(&numbers(|x| (x / 4.0).floor().min(3.0)), &numbers(|x| x), 400));
        assert!(repeats(&numbers(|x| 1.0 - x.signum()), &numbers(f64::signum), 400));
    }

    #[test]
    fn a_hump_a_finer_measure_and_a_fuller_column_do_not() {
        assert!(!repeats(&numbers(|x| x * x), &numbers(|x| x), 400));
        assert!(!repeats(&numbers(|x| x), &numbers(f64::signum), 400));
        assert!(!repeats(&numbers(|x| x), &numbers(|x| if x > 0.0 { x } else { f64::NAN }), 400));
        assert!(!repeats(&numbers(|x| x), &numbers(|_| 1.0), 400));
    }

    #[test]
    fn renamed_labels_repeat_and_a_number_for_each_id_does_not() {
        assert!(repeats(&labels("a", 5), &labels("b", 5), 400));
        assert!(!repeats(&labels("a", 10), &labels("b", 5), 400));
        assert!(repeats(&numbers(|x| (10.0 * (x + 20.0)).round() % 5.0), &labels("b", 5), 400));
        assert!(!repeats(&numbers(|x| x), &labels("id", 400), 400));
    }
}
