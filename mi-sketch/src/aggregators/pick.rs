//! `min`, `max`, `first` and `last`, which each keep one of a key's values.

use mi_core::{Aggregator, Info, Kind, Value};

use super::cell::{Cell, compare};

const ORDERED: &[Kind] = &[Kind::Labels, Kind::Numbers];

/// The smallest number, or the label that comes first by code point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Min;

built_in!(Aggregator: Min, super::summary("min", "The smallest value").kinds(ORDERED));

/// The largest number, or the label that comes last by code point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Max;

built_in!(Aggregator: Max, super::summary("max", "The largest value").kinds(ORDERED));

/// The first value that is not missing. It depends on row order.
#[derive(Clone, Copy, Debug, Default)]
pub struct First;

built_in!(Aggregator: First, Info::new("first", "The first value").keeps_lone_value(true));

/// The last value that is not missing. It depends on row order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Last;

built_in!(Aggregator: Last, Info::new("last", "The last value").keeps_lone_value(true));

macro_rules! replaces_when {
    ($type:ty, $better:expr) => {
        impl Aggregator for $type {
            type State = Option<Cell>;

            fn start(&self) -> Option<Cell> {
                None
            }

            #[inline]
            fn fold(&self, kept: &mut Option<Cell>, value: Value<'_>) {
                if kept.as_ref().is_none_or(|kept| $better(&value, &kept.value())) {
                    *kept = Some(Cell::new(value));
                }
            }

            fn combine(&self, kept: &mut Option<Cell>, later: Option<Cell>) {
                if let Some(later) = later {
                    self.fold(kept, later.value());
                }
            }

            fn finish<'s>(&self, kept: &'s Option<Cell>) -> Option<Value<'s>> {
                kept.as_ref().map(Cell::value)
            }
        }
    };
}

replaces_when!(Min, |new, kept| compare(new, kept).is_lt());
replaces_when!(Max, |new, kept| compare(new, kept).is_gt());
replaces_when!(First, |_, _| false);
replaces_when!(Last, |_, _| true);
