//! `sum` and `avg`.

use std::num::NonZeroU64;

use mi_core::{Aggregator, Column, Kind, Value};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::exact::ExactSum;

/// The sum, rounded once at the end, so that it is the same in any row order.
///
/// A sum too large for a double is infinite. A key with both infinities has a missing result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum;

built_in!(Aggregator: Sum, super::summary("sum", "The sum").kinds(&[Kind::Numbers]));

/// The mean of numbers or of vectors, rounded once at the end, so that it is the same in any row
/// order and the mean of equal values is that value.
///
/// The mean of finite values is finite. A key with both infinities has a missing result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Avg;

built_in!(Aggregator: Avg, {
    let mut info = super::summary("avg", "The mean").kinds(&[Kind::Numbers, Kind::Vectors]);
    info.aliases = &["mean"];
    info
});

/// A count and a sum, of numbers or of vectors. A builder holds one for each key and feature, so
/// the common case takes four words.
#[derive(Debug)]
pub struct Total(Repr);

#[derive(Debug)]
enum Repr {
    Numbers(NonZeroU64, ExactSum),
    /// Vectors, or nothing yet.
    Other(Option<Box<Full>>),
}

const _: () = assert!(size_of::<Total>() <= 32);

/// Any total, in the form in which it is saved.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Full {
    count: u64,
    number: ExactSum,
    vector: Vec<ExactSum>,
}

impl Full {
    fn parts(&mut self, width: usize) -> impl Iterator<Item = &mut ExactSum> {
        self.vector.resize_with(width.max(self.vector.len()), ExactSum::default);
        self.vector.iter_mut()
    }

    #[inline(never)]
    fn quotients(&self, divisor: u64) -> Option<Vec<f64>> {
        self.vector.iter().map(|sum| sum.quotient(divisor)).collect()
    }
}

impl Default for Total {
    fn default() -> Self {
        Self(Repr::Other(None))
    }
}

impl From<Full> for Total {
    fn from(full: Full) -> Self {
        Self(match NonZeroU64::new(full.count) {
            None => Repr::Other(None),
            Some(count) if full.vector.is_empty() => Repr::Numbers(count, full.number),
            Some(_) => Repr::Other(Some(Box::new(full))),
        })
    }
}

impl Total {
    // Passed through memory, a value is read in wider words than it was written in, which stalls.
    #[inline(always)]
    fn fold(&mut self, value: Value<'_>) {
        match value {
            Value::Number(number) => self.fold_number(number),
            Value::Vector(vector) => self.fold_vector(&vector),
            Value::Label(_) => {}
        }
    }

    #[inline(always)]
    fn fold_number(&mut self, number: f64) {
        match &mut self.0 {
            Repr::Numbers(count, sum) => {
                *count = count.saturating_add(1);
                sum.add(number);
            }
            empty @ Repr::Other(None) => *empty = Repr::Numbers(NonZeroU64::MIN, ExactSum::of(number)),
            Repr::Other(Some(_)) => {}
        }
    }

    fn retract(&mut self, value: Value<'_>) {
        if let (Repr::Numbers(count, sum), Value::Number(number)) = (&mut self.0, value) {
            sum.add(-number);
            match NonZeroU64::new(count.get() - 1) {
                Some(fewer) => *count = fewer,
                None => *self = Self::default(),
            }
        }
    }

    /// Kept apart so that the loop over numbers is compiled without it.
    #[inline(never)]
    fn fold_vector(&mut self, vector: &[f64]) {
        if let Repr::Other(full) = &mut self.0 {
            let full = full.get_or_insert_default();
            full.count += 1;
            full.parts(vector.len()).zip(vector.iter()).for_each(|(sum, &part)| sum.add(part));
        }
    }

    fn into_full(self) -> Full {
        match self.0 {
            Repr::Numbers(count, number) => Full { count: count.get(), number, vector: Vec::new() },
            Repr::Other(full) => full.map(|full| *full).unwrap_or_default(),
        }
    }

    fn combine(&mut self, later: Self) {
        let (mut full, later) = (std::mem::take(self).into_full(), later.into_full());
        full.count = full.count.saturating_add(later.count);
        full.number.combine(later.number);
        full.parts(later.vector.len()).zip(later.vector).for_each(|(sum, part)| sum.combine(part));
        *self = full.into();
    }

    /// The sum over what `divisor` makes of the count.
    #[inline(always)]
    fn quotient(&self, divisor: impl Fn(u64) -> u64) -> Option<Value<'static>> {
        match &self.0 {
            Repr::Numbers(count, sum) => sum.quotient(divisor(count.get())).map(Value::Number),
            Repr::Other(full) => {
                let full = full.as_deref()?;
                full.quotients(divisor(full.count)).map(|vector| Value::Vector(vector.into()))
            }
        }
    }
}

impl Serialize for Total {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Repr::Numbers(count, sum) => (count.get(), sum, &[] as &[ExactSum]).serialize(serializer),
            Repr::Other(Some(full)) => full.serialize(serializer),
            Repr::Other(None) => Full::default().serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Total {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Full::deserialize(deserializer).map(Self::from)
    }
}

macro_rules! divides_total {
    ($type:ty, $divisor:expr, $of_empty_window:expr) => {
        impl Aggregator for $type {
            type State = Total;

            fn start(&self) -> Total {
                Total::default()
            }

            #[inline(always)]
            fn fold(&self, total: &mut Total, value: Value<'_>) {
                total.fold(value);
            }

            fn combine(&self, total: &mut Total, later: Total) {
                total.combine(later);
            }

            #[inline(always)]
            fn finish<'s>(&self, total: &'s Total) -> Option<Value<'s>> {
                total.quotient($divisor)
            }

            fn retraction(&self) -> Option<fn(&mut Total, Value<'_>)> {
                Some(Total::retract)
            }

            fn of_empty_window(&self) -> Option<f64> {
                $of_empty_window
            }

            fn at_once(
                &self,
                column: &Column<'_>,
                rows: &[(u32, u32)],
                groups: usize,
            ) -> Option<Column<'static>> {
                let quotient = |(sum, count): (ExactSum, u64)| {
                    Some(count).filter(|&count| count > 0).map($divisor).and_then(|by| sum.quotient(by))
                };
                Some(Column::optional_numbers(
                    ExactSum::of_groups(column.try_numbers().ok()?, rows, groups)?.map(quotient),
                ))
            }
        }
    };
}

divides_total!(Sum, |_| 1, Some(0.0));
divides_total!(Avg, std::convert::identity, None);
