//! What it takes to make a sketch from stored rows: the built-in implementations, and keys from columns.

use std::sync::LazyLock;

use mi_core::{AnyAggregator, Column, Entry, KeyColumn, Labels, Options, Registry};
use mi_sketch::{
    Avg, Count, Distinct, First, Last, Max, Median, Min, Mode, Murmur3, Scheme, Sketcher, Std, Sum, Tupsk,
    Xxh3,
};

use super::layout::Form;
use crate::sketching::Coded;

/// The code of a row that has no key.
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

/// The keys that a column stands for.
pub(super) fn keys_of(column: &Column<'_>, form: Form, sketcher: &Sketcher) -> Option<Coded> {
    let mut keys = KeyColumn::new(sketcher.scheme().key_rules);
    let codes = match (column, form) {
        (Column::Labels(labels), Form::Values) => {
            (0..labels.code_count()).for_each(|code| keys.push_text(labels.name(code as u32).unwrap_or("")));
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
    Some(Coded { codes, hashes: sketcher.hash_keys(&[&keys]).ok()? })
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
