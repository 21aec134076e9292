//! `count`.

use mi_core::{Aggregator, Info, Kind, Value};

/// The number of values that are not missing, which may be 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count;

built_in!(Aggregator: Count, Info::new("count", "The number of values").order_free(true));

impl Aggregator for Count {
    type State = u64;

    fn output(&self, _: Kind) -> Kind {
        Kind::Numbers
    }

    fn start(&self) -> u64 {
        0
    }

    #[inline]
    fn fold(&self, count: &mut u64, _: Value<'_>) {
        *count += 1;
    }

    fn combine(&self, count: &mut u64, later: u64) {
        *count = count.saturating_add(later);
    }

    fn retraction(&self) -> Option<fn(&mut u64, Value<'_>)> {
        Some(|count, _| *count -= 1)
    }

    fn finish<'s>(&self, count: &'s u64) -> Option<Value<'s>> {
        Some(Value::Number(*count as f64))
    }
}
