//! Tells whether a column only repeats another.

use foldhash::HashMap;
use mi_core::{Column, Value};

/// The rank correlation from which two columns are one measurement, differently rounded.
const SAME_ORDER: f64 = 0.9995;
/// The share of a column's values beside which the other must have one.
const OVERLAP: f64 = 0.9;
/// A monotone map that merges values into fewer than this many is a step, such as a flag for the
/// days after a date. Where the step lies is news.
const KEPT_VALUES: usize = 10;
/// Most pairs are unrelated, and this many rows show it.
const GLANCE: usize = 128;

/// Whether `new` is a copy of `old`, a monotone transform of it, or its labels under other names.
/// Both hold the same rows, which have `keys` distinct join keys.
pub(super) fn repeats(new: &Column<'_>, old: &Column<'_>, keys: usize) -> bool {
    let present: Vec<usize> = (0..new.len()).filter(|&row| !new.is_missing(row)).collect();
    let both: Vec<usize> = present.iter().copied().filter(|&row| !old.is_missing(row)).collect();
    if (both.len() as f64) < OVERLAP * present.len() as f64 {
        return false;
    }
    if let (Column::Numbers(new), Column::Numbers(old)) = (new, old) {
        // Adding zero makes the two zeros one.
        let pairs =
            |step: usize| both.iter().step_by(step).map(|&row| (old[row] + 0.0, new[row] + 0.0)).collect();
        let mut glance: Vec<_> = pairs(both.len().div_ceil(GLANCE).max(1));
        let unrelated = !is_monotone(&mut glance) && spearman(&glance).abs() < 0.9;
        let mut pairs: Vec<_> = if unrelated { return false } else { pairs(1) };
        let varies = pairs.iter().any(|pair| pair.1 != pairs[0].1);
        return varies
            && ((is_monotone(&mut pairs) && !is_step(&pairs)) || spearman(&pairs).abs() >= SAME_ORDER);
    }
    // Any two columns that tell most keys apart correspond one to one, as a name and a longitude do.
    one_to_one(new, old, &both)
        .is_some_and(|values| values > 1 && (new.kind() == old.kind() || 2 * values <= keys))
}

/// Whether the second of each pair is a function of the first that never rises, or never falls.
fn is_monotone(pairs: &mut [(f64, f64)]) -> bool {
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let function = pairs.windows(2).all(|two| two[0].0 != two[1].0 || two[0].1 == two[1].1);
    function && (pairs.is_sorted_by(|a, b| a.1 <= b.1) || pairs.is_sorted_by(|a, b| a.1 >= b.1))
}

/// Whether a monotone function, given in order, merges values and leaves only a few.
fn is_step(pairs: &[(f64, f64)]) -> bool {
    let kept = pairs.chunk_by(|a, b| a.1 == b.1).count();
    kept < KEPT_VALUES && kept < pairs.chunk_by(|a, b| a.0 == b.0).count()
}

/// Spearman's rank correlation with tied values at their mean rank, or 0 if a side is constant.
fn spearman(pairs: &[(f64, f64)]) -> f64 {
    let centred_ranks = |side: fn(&(f64, f64)) -> f64| {
        let mut order: Vec<(f64, usize)> = pairs.iter().map(side).zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut ranks, mut below) = (vec![0.0; pairs.len()], 0);
        for tied in order.chunk_by(|a, b| a.0 == b.0) {
            tied.iter().for_each(|&(_, at)| {
                ranks[at] = below as f64 + (tied.len() as f64 - pairs.len() as f64) / 2.0
            });
            below += tied.len();
        }
        ranks
    };
    let (a, b) = (centred_ranks(|pair| pair.0), centred_ranks(|pair| pair.1));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let scale = (dot(&a, &a) * dot(&b, &b)).sqrt();
    if scale > 0.0 { dot(&a, &b) / scale } else { 0.0 }
}

/// The number of distinct values, if each value of one column goes with exactly one of the other.
fn one_to_one(a: &Column<'_>, b: &Column<'_>, rows: &[usize]) -> Option<usize> {
    let code = |column: &Column<'_>, row: usize| match (column, column.get(row)?) {
        (Column::Labels(labels), _) => Some(u64::from(labels.codes()[row])),
        (_, Value::Number(number)) => Some((number + 0.0).to_bits()),
        _ => None,
    };
    let (mut forward, mut backward) = (HashMap::default(), HashMap::default());
    for &row in rows {
        let (a, b) = (code(a, row)?, code(b, row)?);
        if *forward.entry(a).or_insert(b) != b || *backward.entry(b).or_insert(a) != a {
            return None;
        }
    }
    Some(forward.len())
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
