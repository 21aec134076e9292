//! `median`.

use mi_core::{Aggregator, Kind, Value};
use serde::{Deserialize, Serialize, Serializer};

/// The middle number, or the mean of the middle two. It holds every value of each kept key.
#[derive(Clone, Copy, Debug, Default)]
pub struct Median;

built_in!(Aggregator: Median, super::summary("median", "The middle value").kinds(&[Kind::Numbers]));

/// Numbers in the order seen, saved in rising order.
#[derive(Debug, Default, Deserialize)]
#[serde(transparent)]
pub struct Numbers(Vec<f64>);

impl Serialize for Numbers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut sorted = self.0.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        sorted.serialize(serializer)
    }
}

impl Aggregator for Median {
    type State = Numbers;

    fn start(&self) -> Numbers {
        Numbers::default()
    }

    #[inline]
    fn fold(&self, numbers: &mut Numbers, value: Value<'_>) {
        if let Value::Number(number) = value {
            numbers.0.push(number + 0.0);
        }
    }

    fn combine(&self, numbers: &mut Numbers, later: Numbers) {
        numbers.0.extend(later.0);
    }

    fn finish<'s>(&self, numbers: &'s Numbers) -> Option<Value<'s>> {
        let (mut numbers, last) = (numbers.0.clone(), numbers.0.len().checked_sub(1)?);
        let [low, high] = [last / 2, last.div_ceil(2)]
            .map(|place| *numbers.select_nth_unstable_by(place, f64::total_cmp).1);
        Some(low.midpoint(high) + 0.0).filter(|median| !median.is_nan()).map(Value::Number)
    }
}
