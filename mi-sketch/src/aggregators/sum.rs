//! `sum` and `avg`.

use mi_core::{Aggregator, Info, Kind, Value};
use serde::{Deserialize, Serialize};

use super::exact::ExactSum;

/// The sum, rounded once at the end, so that it is the same in any row order.
///
/// A sum too large for a double is infinite. A key with both infinities has a missing result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum;

built_in!(Aggregator: Sum, Info::new("sum", "The sum").kinds(&[Kind::Numbers]));

/// The mean of numbers or of vectors, rounded once at the end, so that it is the same in any row
/// order and the mean of equal values is that value.
///
/// The mean of finite values is finite. A key with both infinities has a missing result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Avg;

built_in!(Aggregator: Avg, Info::new("avg", "The mean").kinds(&[Kind::Numbers, Kind::Vectors]));

/// A count and a sum, of numbers or of vectors.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Total {
    count: u64,
    number: ExactSum,
    vector: Vec<ExactSum>,
}

impl Total {
    #[inline]
    fn fold(&mut self, value: Value<'_>) {
        self.count += 1;
        match value {
            Value::Number(number) => self.number.add(number),
            other => self.fold_vector(other),
        }
    }

    /// Kept apart so that the loop over numbers is compiled without it.
    #[inline(never)]
    fn fold_vector(&mut self, value: Value<'_>) {
        if let Value::Vector(vector) = value {
            self.parts(vector.len()).zip(vector.iter()).for_each(|(sum, &part)| sum.add(part));
        }
    }

    fn combine(&mut self, later: Self) {
        self.count = self.count.saturating_add(later.count);
        self.number.combine(later.number);
        self.parts(later.vector.len()).zip(later.vector).for_each(|(sum, part)| sum.combine(part));
    }

    fn parts(&mut self, width: usize) -> impl Iterator<Item = &mut ExactSum> {
        self.vector.resize_with(width.max(self.vector.len()), ExactSum::default);
        self.vector.iter_mut()
    }

    fn quotient(&self, divisor: u64) -> Option<Value<'static>> {
        if self.vector.is_empty() {
            return self.number.quotient(divisor).map(Value::Number);
        }
        self.vector.iter().map(|sum| sum.quotient(divisor)).collect::<Option<_>>().map(Value::Vector)
    }
}

macro_rules! divides_total {
    ($type:ty, $divisor:expr) => {
        impl Aggregator for $type {
            type State = Total;

            fn start(&self) -> Total {
                Total::default()
            }

            #[inline]
            fn fold(&self, total: &mut Total, value: Value<'_>) {
                total.fold(value);
            }

            fn combine(&self, total: &mut Total, later: Total) {
                total.combine(later);
            }

            fn finish<'s>(&self, total: &'s Total) -> Option<Value<'s>> {
                total.quotient($divisor(total.count))
            }
        }
    };
}

divides_total!(Sum, |count: u64| count.min(1));
divides_total!(Avg, |count: u64| count);
