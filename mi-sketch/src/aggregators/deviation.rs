//! `std`.

use mi_core::{Aggregator, Component, Info, Kind, OptionInfo, Options, Value};
use serde::{Deserialize, Serialize};

use super::exact::ExactSum;

/// The standard deviation. Its sums are exact, so it is the same in any row order, and 0 for equal values.
///
/// The default is that of a sample, as in SQL. A key with no more values than `ddof`, or with an
/// infinite one, has a missing result.
#[derive(Clone, Copy, Debug)]
pub struct Std {
    ddof: u64,
}

impl Std {
    /// Divides the squared deviations by the number of values less `ddof`, which is 1 for a sample
    /// and 0 for a population.
    pub fn new(ddof: usize) -> mi_core::Result<Self> {
        Self::from_options(&Options::new().with("ddof", ddof))
    }
}

impl Default for Std {
    fn default() -> Self {
        Self { ddof: 1 }
    }
}

impl Component for Std {
    const INFO: Info =
        Info::new("std", "The standard deviation").kinds(&[Kind::Numbers]).order_free(true).options(&[
            OptionInfo::new("ddof", "1", "1 for the deviation of a sample, 0 for that of a population"),
        ]);

    fn from_options(options: &Options) -> mi_core::Result<Self> {
        Ok(Self { ddof: options.integer("ddof", 0..=1)? as u64 })
    }

    fn to_options(&self) -> Options {
        Options::new().with("ddof", self.ddof)
    }
}

mi_core::register!(Aggregator: Std);
mi_core::by_reference!(Std);

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// The square of a number beyond these could overflow or lose bits, so it is scaled first, as in
/// Blue's Euclidean norm (1978).
const ORDINARY: std::ops::Range<f64> = power_of_two(-400)..power_of_two(400);
const SCALE: f64 = power_of_two(600);

/// The count, the sum and the sum of squares.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Moments {
    count: u64,
    ordinary: Sums,
    /// Of tiny numbers times [`SCALE`], and of huge ones over it.
    extreme: Option<Box<[Sums; 2]>>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
struct Sums {
    numbers: ExactSum,
    /// The rounded squares and their rounding errors. One sum of both would not fit in two doubles.
    squares: [ExactSum; 2],
}

/// The rounded product and its rounding error.
#[inline]
fn two_product(a: f64, b: f64) -> [f64; 2] {
    [a * b, a.mul_add(b, -(a * b))]
}

impl Sums {
    /// A `sign` of -1 takes the number out again.
    #[inline]
    fn add(&mut self, number: f64, sign: f64) {
        self.numbers.add(sign * number);
        self.squares.iter_mut().zip(two_product(sign * number, number)).for_each(|(sum, part)| sum.add(part));
    }

    fn combine(&mut self, later: Self) {
        self.numbers.combine(later.numbers);
        self.squares.iter_mut().zip(later.squares).for_each(|(sum, part)| sum.combine(part));
    }

    fn is_zero(&self) -> bool {
        self.squares[0].quotient(1) == Some(0.0)
    }
}

impl Moments {
    #[inline]
    fn add(&mut self, value: Value<'_>, sign: i8) {
        let Value::Number(number) = value else { return };
        self.count = self.count.saturating_add_signed(sign.into());
        if ORDINARY.contains(&number.abs()) {
            self.ordinary.add(number, sign.into());
        } else if number.abs() > 1.0 {
            self.extreme.get_or_insert_default()[1].add(number / SCALE, sign.into());
        } else if number != 0.0 {
            self.extreme.get_or_insert_default()[0].add(number * SCALE, sign.into());
        }
    }

    /// The sums in the unit of the largest numbers, each with its factor, and that unit.
    fn in_one_unit(&self) -> (Vec<(&Sums, f64)>, f64) {
        match self.extreme.as_deref() {
            None => (vec![(&self.ordinary, 1.0)], 1.0),
            Some([_, huge]) if !huge.is_zero() => (vec![(huge, 1.0), (&self.ordinary, 1.0 / SCALE)], SCALE),
            Some([tiny, _]) if self.ordinary.is_zero() => (vec![(tiny, 1.0)], 1.0 / SCALE),
            Some([tiny, _]) => (vec![(&self.ordinary, 1.0), (tiny, 1.0 / SCALE)], 1.0),
        }
    }
}

impl Aggregator for Std {
    type State = Moments;

    fn start(&self) -> Moments {
        Moments::default()
    }

    #[inline]
    fn fold(&self, moments: &mut Moments, value: Value<'_>) {
        moments.add(value, 1);
    }

    fn retraction(&self) -> Option<fn(&mut Moments, Value<'_>)> {
        Some(|moments, value| moments.add(value, -1))
    }

    fn combine(&self, moments: &mut Moments, later: Moments) {
        moments.count = moments.count.saturating_add(later.count);
        moments.ordinary.combine(later.ordinary);
        if let Some(later) = later.extreme {
            let extreme = moments.extreme.get_or_insert_default();
            extreme.iter_mut().zip(*later).for_each(|(sums, later)| sums.combine(later));
        }
    }

    fn finish<'s>(&self, moments: &'s Moments) -> Option<Value<'s>> {
        let freedom = moments.count.checked_sub(self.ddof).filter(|&freedom| freedom > 0)?;
        let (count, (all, unit)) = (moments.count as f64, moments.in_one_unit());
        // n·Σx² − (Σx)², in which the cancellation costs nothing because every step is exact.
        let (mut spread, mut sum) = (ExactSum::default(), Vec::new());
        let mut add = |a, b| two_product(a, b).into_iter().for_each(|part| spread.add(part));
        for (sums, factor) in all {
            sum.extend(sums.numbers.terms()?.into_iter().map(|term| term * factor));
            for squares in &sums.squares {
                squares.terms()?.into_iter().for_each(|term| add(count, term * factor * factor));
            }
        }
        sum.iter().for_each(|&a| sum.iter().for_each(|&b| add(-a, b)));
        let variance = spread.quotient(moments.count)?.max(0.0) / freedom as f64;
        Some(Value::Number(variance.sqrt() * unit))
    }
}
