//! What one column's name, type and first values say about its being part of a key.

use mi_estimators::MIN_KEYS;
use mi_tables::{Name, TimeWord};

use crate::Stored;
use crate::sketching::decode::Coded;

/// The rows at the head of a table from which its keys are judged.
const HEAD_ROWS: usize = 16_384;
/// The share of distinct keys among the rows from which a key nearly identifies a row, and the
/// share from which no further column is worth adding to it.
pub(super) const NEARLY: f64 = 0.9;
pub(super) const WHOLLY: f64 = 0.99;

/// What a column seems to stand for. A role only decides which keys are kept when there are too
/// many; keys are matched by their values alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// A date or an instant.
    Moment,
    Year,
    Month,
    Day,
    Id,
    /// Whole numbers that each occur equally often, as the axis of a grid does.
    Axis,
    Text,
    /// True and false, which are only ever part of a key.
    Flag,
    /// Other whole numbers, which are mostly counts.
    Measure,
}

pub(crate) struct Profile<'a> {
    /// Its position in the table.
    pub(super) column: usize,
    pub(super) role: Role,
    /// Each row's code. One that is not below `distinct` stands for no value.
    pub(super) codes: &'a [u32],
    /// The hash of each code.
    pub(super) hashes: &'a [u64],
    pub(super) distinct: usize,
    /// Distinct values over rows that have one.
    pub(super) uniqueness: f64,
    /// One value fills nearly every row, as the year does in a table of one year.
    pub(super) constant: bool,
}

impl<'a> Profile<'a> {
    /// Profiles a column from its first rows. Its codes are in order of first appearance.
    pub(crate) fn new(column: usize, name: &str, stored: Stored, keys: &'a Coded) -> Self {
        let (codes, mut counts) = (head(&keys.codes), vec![0; keys.hashes.len()]);
        codes
            .iter()
            .for_each(|&code| counts.get_mut(code as usize).into_iter().for_each(|count| *count += 1));
        counts.truncate(counts.partition_point(|&count| count > 0));
        let role = match (stored, named_role(&Name::new(name))) {
            (Stored::Date | Stored::Instant, _) => Role::Moment,
            (Stored::Boolean, _) => Role::Flag,
            (_, Some(role)) => role,
            (Stored::Integer | Stored::Decimal, None) if is_even(&mut counts) => Role::Axis,
            (Stored::Integer | Stored::Decimal, None) => Role::Measure,
            (_, None) => Role::Text,
        };
        let (present, commonest) =
            (counts.iter().sum::<usize>().max(1), counts.iter().max().copied().unwrap_or(0));
        let (uniqueness, constant) =
            (counts.len() as f64 / present as f64, commonest as f64 >= NEARLY * codes.len() as f64);
        Self { column, role, codes, hashes: &keys.hashes, distinct: counts.len(), uniqueness, constant }
    }

    pub(super) fn is_unique(&self) -> bool {
        self.uniqueness >= WHOLLY
    }

    /// Whether a column of [nearly whole](is_nearly_whole) `numbers` names things. Fractions speak
    /// for a measurement, so its name, its place or its values must speak for a key.
    pub(crate) fn is_spoilt_id(&self, numbers: &[f64]) -> bool {
        let is_serial = || {
            let whole = head(numbers).iter().copied().filter(|number| number.fract() == 0.0);
            let span = whole.clone().fold(f64::MIN, f64::max) - whole.fold(f64::MAX, f64::min);
            self.is_unique() && span <= 2.0 * self.distinct as f64
        };
        self.distinct >= MIN_KEYS && (self.role != Role::Measure || self.column == 0 || is_serial())
    }
}

fn head<T>(rows: &[T]) -> &[T] {
    &rows[..rows.len().min(HEAD_ROWS)]
}

/// Whether at most one of the first numbers has a fraction, or one in a thousand.
pub(crate) fn is_nearly_whole(numbers: &[f64]) -> bool {
    let mut fractions = head(numbers).iter().filter(|number| number.fract().abs() > 0.0);
    fractions.nth((head(numbers).len() / 1000).max(1)).is_none()
}

fn named_role(name: &Name) -> Option<Role> {
    match name.time() {
        Some(TimeWord::Year) => Some(Role::Year),
        Some(TimeWord::Month) => Some(Role::Month),
        Some(TimeWord::Day) => Some(Role::Day),
        Some(_) => name.is_key().then_some(Role::Moment),
        None => name.is_id().then_some(Role::Id),
    }
}

/// Whether most of several values occur equally often, more so than chance would have it.
fn is_even(counts: &mut [usize]) -> bool {
    counts.len() >= 5 && {
        let median = *counts.select_nth_unstable(counts.len() / 2).1;
        median >= 3
            && 5 * counts.iter().filter(|count| count.abs_diff(median) <= 1).count() >= 4 * counts.len()
    }
}
