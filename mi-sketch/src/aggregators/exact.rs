//! A sum of doubles with no rounding error, which therefore does not depend on their order.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::wide::{WORDS, Wide};
use crate::scan;

/// The sum is `high + low + spilled`, exactly. Two doubles carry about 106 bits, which is enough
/// for most columns; what does not fit in them goes to the heap.
#[derive(Debug, Default)]
pub(super) struct ExactSum {
    high: f64,
    low: f64,
    spilled: Option<Box<Wide>>,
}

/// The rounded sum and its rounding error (Knuth's TwoSum). The error is NaN after an overflow.
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

impl ExactSum {
    #[inline]
    pub(super) fn of(number: f64) -> Self {
        let mut sum = Self { high: number + 0.0, low: 0.0, spilled: None };
        if !number.is_finite() {
            sum.high = 0.0;
            sum.spill(number);
        }
        sum
    }

    #[inline(always)]
    pub(super) fn add(&mut self, number: f64) {
        let (high, error) = two_sum(self.high, number);
        let (low, lost) = two_sum(self.low, error);
        if lost == 0.0 {
            (self.high, self.low) = (high, low);
        } else {
            self.spill(number);
        }
    }

    /// The sum and the count of each group's numbers, or `None` if any sum would spill.
    pub(super) fn of_groups(
        numbers: &[f64],
        rows: &[(u32, u32)],
        groups: usize,
    ) -> Option<impl Iterator<Item = (Self, u64)>> {
        let (mut totals, mut is_lossy) = (vec![(0.0, 0.0, 0_u64); groups], false);
        let are_whole =
            4 * rows.len() > numbers.len() && rows.len() < 1 << 21 && scan::are_small_and_whole(numbers);
        let mut add = |(high, low, count): (f64, f64, u64), row: u32| {
            let number = numbers.get(row as usize).copied().unwrap_or(f64::NAN);
            let (count, number) =
                (count + u64::from(!number.is_nan()), if number.is_nan() { 0.0 } else { number });
            if are_whole {
                return (high + number, low, count);
            }
            let (high, error) = two_sum(high, number);
            let (low, lost) = two_sum(low, error);
            is_lossy |= lost != 0.0;
            (high, low, count)
        };
        // In a sorted table a total stays in registers for many rows.
        for some in rows.chunks(8) {
            if some.iter().fold(0, |other, &(_, group)| other | (group ^ some[0].1)) == 0 {
                let total = &mut totals[some[0].1 as usize];
                *total = some.iter().fold(*total, |total, &(row, _)| add(total, row));
            } else {
                some.iter()
                    .for_each(|&(row, group)| totals[group as usize] = add(totals[group as usize], row));
            }
        }
        (!is_lossy)
            .then(|| totals.into_iter().map(|(high, low, count)| (Self { high, low, spilled: None }, count)))
    }

    #[cold]
    fn spill(&mut self, number: f64) {
        let spilled = self.spilled.get_or_insert_with(|| Box::new(Wide::ZERO));
        for part in [std::mem::take(&mut self.high), std::mem::take(&mut self.low), number] {
            spilled.add(part);
        }
    }

    pub(super) fn combine(&mut self, other: Self) {
        self.add(other.high);
        self.add(other.low);
        match (&mut self.spilled, other.spilled) {
            (Some(spilled), Some(more)) => spilled.add_wide(&more),
            (empty @ None, more) => *empty = more,
            (Some(_), None) => {}
        }
    }

    /// The double nearest to the sum over `divisor`. There is none for a divisor of zero, or for a
    /// sum of opposite infinities.
    #[inline]
    pub(super) fn quotient(&self, divisor: u64) -> Option<f64> {
        if divisor == 0 {
            return None;
        }
        let (sum, error) = two_sum(self.high, self.low);
        // One division of exact operands is rounded correctly too.
        if self.spilled.is_none() && error == 0.0 && divisor < 1 << 53 {
            return Some(sum / divisor as f64 + 0.0);
        }
        self.inexact_quotient(sum, error, divisor)
    }

    /// The same for a total that is `sum + error`, and what has spilled.
    #[inline(never)]
    fn inexact_quotient(&self, sum: f64, error: f64, divisor: u64) -> Option<f64> {
        if self.spilled.is_none() && divisor < 1 << 26 && (1e-250..1e250).contains(&sum.abs()) {
            // The leading half of a quotient times so small a divisor is exact, and so is what that
            // leaves of the sum. The result stands if the doubt in the other half cannot change it.
            let divisor = divisor as f64;
            let leading = f64::from_bits((sum / divisor).to_bits() >> 27 << 27);
            let rest = ((sum - leading * divisor) + error) / divisor;
            let [low, high] = [-1.0, 1.0].map(|sign| leading + (rest + sign * 1e-15 * rest.abs()));
            if low == high {
                return Some(low);
            }
        }
        self.to_wide().quotient(divisor)
    }

    /// Doubles that add up to the sum, each the nearest to what is left. There are none if it overflows.
    pub(super) fn terms(&self) -> Option<Vec<f64>> {
        let Some(mut rest) = self.spilled.is_some().then(|| self.to_wide()) else {
            let (sum, error) = two_sum(self.high, self.low);
            return sum.is_finite().then(|| vec![sum, error]);
        };
        let mut terms = Vec::new();
        loop {
            let term = rest.clone().quotient(1).filter(|term| term.is_finite())?;
            if term == 0.0 {
                return Some(terms);
            }
            rest.add(-term);
            terms.push(term);
        }
    }

    fn to_wide(&self) -> Wide {
        let mut wide = self.spilled.as_deref().cloned().unwrap_or(Wide::ZERO);
        wide.add(self.high);
        wide.add(self.low);
        wide
    }
}

/// Saved as the infinities seen, the sign, the place of the lowest word that is not zero, and the
/// words of the magnitude from there on. One sum has one such form.
impl Serialize for ExactSum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut wide = self.to_wide();
        let negative = wide.take_sign();
        let start = wide.words.iter().position(|&word| word != 0).unwrap_or(0);
        let end = wide.words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        (wide.infinite, negative, start as u8, &wide.words[start..end]).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ExactSum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (infinite, negative, start, words): (_, bool, u8, Vec<u64>) =
            Deserialize::deserialize(deserializer)?;
        let mut wide = Wide { words: [0; WORDS], infinite };
        let place = wide.words.get_mut(usize::from(start)..usize::from(start) + words.len());
        place.ok_or_else(|| D::Error::custom("a sum is out of range"))?.copy_from_slice(&words);
        if negative {
            wide.negate();
        }
        Ok(Self { high: 0.0, low: 0.0, spilled: Some(Box::new(wide)) })
    }
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    #[test]
    fn a_quotient_is_that_of_long_division() {
        for case in 0..50_000 {
            let (mut sum, count) = (ExactSum::default(), 1 + mix(case, 0) % 12);
            let scale = [1.0, 10.0, 1000.0, 3e-17, 1e290, 1e-290][case as usize % 6];
            (1..=count).for_each(|at| sum.add(((mix(case, at) % 2000) as f64 - 700.0) / scale));
            for divisor in [1, count, mix(case, 99) % (1 << 27) + 1] {
                let bits = |quotient: Option<f64>| quotient.map(f64::to_bits);
                assert_eq!(
                    bits(sum.quotient(divisor)),
                    bits(sum.to_wide().quotient(divisor)),
                    "{sum:?} {divisor}"
                );
            }
        }
    }
}
