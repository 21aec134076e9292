//! The values that a feature gives to some rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow_array::ArrayRef;
use mi_core::Column;
use mi_tables::SourceType;

use super::large_integers::Exact;
use super::types::Feature;
use crate::reading::{NO_KEY, NO_TIME};

pub(super) const DAY: f64 = 86_400e6;

pub(crate) struct Joined {
    /// One for each key, or for each pair of a key and a cut-off.
    pub(crate) values: Column<'static>,
    /// The place of each row's value, or [`NO_KEY`].
    pub(crate) places: Arc<Vec<u32>>,
    /// For each join on names, those that it matched with unequal ones.
    pub(crate) matched: Vec<Arc<BTreeMap<String, String>>>,
    /// Of an age, the rows whose date lay after their cut-off. They have no value.
    pub(crate) future_rows: usize,
    pub(super) source_type: SourceType,
    exact: Exact,
}

impl Joined {
    pub(super) fn new(
        values: Column<'static>,
        places: &Arc<Vec<u32>>,
        source_type: SourceType,
        exact: Exact,
    ) -> Self {
        Self { values, places: Arc::clone(places), matched: Vec::new(), future_rows: 0, source_type, exact }
    }

    /// Of numbers that are no cells of any table.
    pub(super) fn of_numbers(values: Column<'static>, places: &Arc<Vec<u32>>) -> Self {
        Self::new(values, places, SourceType::COUNT, Exact::default())
    }

    /// The values of these rows.
    pub(crate) fn of_rows(&self, rows: impl Iterator<Item = usize>) -> Column<'static> {
        self.values.take(rows.map(|row| self.places.get(row).map_or(usize::MAX, |&place| place as usize)))
    }

    /// The days from its values, which are days since 1970, to each row's cut-off.
    pub(super) fn into_ages(self, cutoffs: &[i64]) -> Self {
        let (days, mut future_rows) = (self.values.try_numbers().unwrap_or_default(), 0);
        let age = |(&place, &cutoff): (&u32, &i64)| {
            let day = days.get(place as usize).filter(|day| !day.is_nan() && cutoff != NO_TIME)?;
            let age = (cutoff as f64 - (day * DAY).round()) / DAY;
            future_rows += usize::from(age < 0.0);
            (age >= 0.0).then_some(age)
        };
        let values = Column::optional_numbers(self.places.iter().zip(cutoffs).map(age));
        let place = |(&place, row): (&u32, u32)| if place == NO_KEY { NO_KEY } else { row };
        let places = Arc::new(self.places.iter().zip(0..).map(place).collect());
        Self { future_rows, matched: self.matched, ..Self::of_numbers(values, &places) }
    }

    pub(crate) fn has_fractions(values: &Column<'_>) -> bool {
        values.try_numbers().is_ok_and(|numbers| numbers.iter().any(|number| number.fract().abs() > 0.0))
    }

    /// The values in the type in which they are written.
    pub(crate) fn array(&self, feature: &Feature) -> ArrayRef {
        self.large_integers(feature).unwrap_or_else(|| self.written_type(feature).restore(&self.values))
    }

    /// Whether some whole number loses digits on its way into [the array](Self::array).
    pub(crate) fn is_rounded(&self, feature: &Feature) -> bool {
        let is_long = |&integer: &i128| integer as f64 as i128 != integer;
        self.exact.has_rounded
            || (self.exact.integers.values().any(is_long) && self.large_integers(feature).is_none())
    }

    fn large_integers(&self, feature: &Feature) -> Option<ArrayRef> {
        let numbers = self.values.try_numbers().ok().filter(|_| !self.exact.integers.is_empty())?;
        self.written_type(feature).restore_integers(numbers, |key| self.exact.integers.get(&key).copied())
    }

    fn written_type(&self, feature: &Feature) -> SourceType {
        if feature.fractions { self.source_type.clone().widened() } else { self.source_type.clone() }
    }
}
