//! Doubles as fractions of small integers, which is what decimals and their sums and means nearly are.
//!
//! A number is `numerator / (unit * 10^digits * count)`, moved by a few steps in its last place. The
//! count is 1, or that of the values of which it is the mean. Numbers that are no such fraction keep
//! their bits. Storing decimals as integers with exceptions follows ALP (Afroozeh, Kuffó and Boncz, 2024).

use super::integers::{unzigzag, zigzag};
use super::stream::{Input, Output};

const MOST_DIGITS: usize = 18;
/// Times are counted in days, and written in seconds.
const UNITS: [u64; 2] = [1, 86_400];
/// A mean is recognised if at most so many of its key's rows had no value.
const MOST_ABSENT: u64 = 24;
/// So many numbers decide how all are stored.
const SAMPLE: usize = 48;
/// Adding and subtracting this rounds a number that is smaller than [`LARGEST`].
const ROUNDER: f64 = (3_u64 << 51) as f64;
const LARGEST: f64 = (1_u64 << 51) as f64;
/// How far from an integer a numerator may be, as a share of it.
const TOLERANCE: f64 = 1.0 / (1_u64 << 48) as f64;

#[derive(Clone, Copy)]
struct Scale {
    /// `unit * 10^digits`.
    divisor: u64,
    is_mean: bool,
}

impl Scale {
    /// The numerator of a number, and how many of its key's `rows` are not in its count.
    #[inline]
    fn fit(self, number: f64, rows: u64) -> Option<(i64, u64)> {
        let (scaled, rows) = (number * self.divisor as f64, self.count(rows));
        (0..rows.min(MOST_ABSENT + 1)).find_map(|absent| {
            let exact = scaled * (rows - absent) as i64 as f64;
            let whole = (exact + ROUNDER) - ROUNDER;
            let fits = exact.abs() < LARGEST && (exact - whole).abs() <= exact.abs() * TOLERANCE;
            (fits && number.to_bits() != (-0.0_f64).to_bits()).then_some((whole as i64, absent))
        })
    }

    #[inline]
    fn count(self, rows: u64) -> u64 {
        if self.is_mean { rows } else { 1 }
    }

    #[inline]
    fn quotient(self, numerator: i64, count: u64) -> f64 {
        numerator as f64 / (self.divisor as f64 * count as i64 as f64)
    }

    /// The scale with the fewest digits that nearly all of a sample fit, and the bits that it adds.
    fn fitted(sample: &[(f64, u64)], unit: u64, is_mean: bool) -> Option<(Self, u32)> {
        let scale = |digits| Some(Self { divisor: 10_u64.pow(digits as u32).checked_mul(unit)?, is_mean });
        let (mut most, mut next, mut misfits) = (0, 0, 0);
        for &(number, rows) in sample {
            let fits = |&digits: &usize| scale(digits).is_some_and(|scale| scale.fit(number, rows).is_some());
            match (next..=MOST_DIGITS).find(fits) {
                Some(digits) => (most, next) = (most.max(digits), most.min(digits)),
                None if 3 * misfits >= sample.len() => return None,
                None => misfits += 1,
            }
        }
        // One long number among many is cheaper as an exception.
        let scale = scale(if 2 * sample.len() > SAMPLE && most > next + 1 { next } else { most })?;
        let counts: u32 = sample.iter().map(|&(_, rows)| scale.count(rows).max(1).ilog2()).sum();
        Some((scale, scale.divisor.ilog2() + (counts + 48 * misfits as u32) / sample.len().max(1) as u32))
    }

    fn choose(numbers: &[f64], rows: Option<&[u64]>) -> Option<Self> {
        let spread = (0..numbers.len()).step_by(numbers.len() / SAMPLE + 1);
        let present =
            spread.filter_map(|at| (at..numbers.len()).take(SAMPLE).find(|&at| !numbers[at].is_nan()));
        let sample: Vec<(f64, u64)> =
            present.map(|at| (numbers[at], rows.map_or(1, |rows| rows[at]))).collect();
        let mut best: Option<(Self, u32)> = None;
        for (unit, is_mean) in UNITS.into_iter().flat_map(|unit| [(unit, false), (unit, true)]) {
            if (rows.is_some() || !is_mean) && best.is_none_or(|(_, bits)| bits > unit.ilog2() + 2) {
                let fitted = Self::fitted(&sample, unit, is_mean);
                best = best.into_iter().chain(fitted).min_by_key(|&(_, bits)| bits);
            }
        }
        let is_single = sample.iter().all(|&(number, _)| f64::from(number as f32) == number);
        best.filter(|&(_, bits)| !(is_single && bits > 24)).map(|(scale, _)| scale)
    }
}

impl Output {
    /// Numbers whose count the reader knows, as it does the `rows` that each may be the mean of.
    pub(super) fn numbers(&mut self, numbers: &[f64], rows: Option<&[u64]>) {
        let scale = Scale::choose(numbers, rows);
        let (mut missing, mut odd) = (Vec::new(), Vec::new());
        let [mut numerators, mut absences, mut steps] = [(); 3].map(|()| Vec::with_capacity(numbers.len()));
        for (at, &number) in numbers.iter().enumerate() {
            let rows = rows.map_or(1, |rows| rows[at]);
            match scale.and_then(|scale| Some((scale, scale.fit(number, rows)?))) {
                Some((scale, (numerator, absent))) => {
                    let near = scale.quotient(numerator, scale.count(rows) - absent);
                    numerators.push(numerator as u64);
                    absences.push(absent);
                    steps.push(zigzag(number.to_bits().wrapping_sub(near.to_bits())));
                }
                None if number.is_nan() => missing.push(at as u64),
                None => odd.push(at as u64),
            }
        }
        self.rising(&missing);
        self.rising(&odd);
        if !odd.is_empty() {
            // With the sign last, numbers of a size are near one another.
            let mut bits: Vec<u64> = odd.iter().map(|&at| numbers[at as usize].to_bits()).collect();
            let zeros = bits.iter().fold(1 << 62, |all, bits| all | bits).trailing_zeros();
            bits.iter_mut().for_each(|bits| *bits = ((*bits << 1) >> zeros) | (*bits >> 63));
            self.varint(zeros.into());
            self.integers(&bits);
        }
        if let Some(Scale { divisor, is_mean }) = scale.filter(|_| !numerators.is_empty()) {
            let factor = common_factor(&numerators);
            if factor > 1 {
                numerators.iter_mut().for_each(|number| *number = (*number as i64 / factor as i64) as u64);
            }
            [divisor, factor, is_mean.into()].into_iter().for_each(|number| self.varint(number));
            self.series(&numerators);
            self.integers(&steps);
            self.integers(if is_mean { &absences } else { &[] });
        }
    }
}

fn common_factor(numerators: &[u64]) -> u64 {
    let mut factor = 0;
    for &numerator in numerators {
        let mut other = (numerator as i64).unsigned_abs();
        while factor > 0 && !other.is_multiple_of(factor) {
            (factor, other) = (other % factor, factor);
        }
        factor = if factor == 0 { other } else { factor };
        if factor == 1 {
            break;
        }
    }
    factor
}

impl Input<'_> {
    pub(super) fn numbers(&mut self, count: usize, rows: Option<&[u64]>) -> Option<Vec<f64>> {
        let (missing, odd) = (self.rising()?, self.rising()?);
        let mut others: Vec<(u64, f64)> = missing.into_iter().map(|at| (at, f64::NAN)).collect();
        if !odd.is_empty() {
            let zeros = self.varint().filter(|&zeros| zeros < 63)?;
            let number = |bits: u64| f64::from_bits((bits >> 1) << zeros | bits << 63);
            others.extend(odd.iter().copied().zip(self.integers(odd.len())?.into_iter().map(number)));
            others.sort_by_key(|&(at, _)| at);
        }
        let fitting = count.checked_sub(others.len())?;
        if !others.is_sorted_by(|a, b| a.0 < b.0) || others.last().is_some_and(|&(at, _)| at >= count as u64)
        {
            return None;
        }
        if fitting == 0 {
            return Some(others.into_iter().map(|(_, number)| number).collect());
        }
        let (divisor, factor, is_mean) = (self.varint()?, self.varint()?, self.varint()? == 1);
        let (numerators, steps) = (self.series(fitting)?, self.integers(fitting)?);
        let means = if is_mean { Some((rows?, self.integers(fitting)?)) } else { None };
        let (scale, mut numbers) = (Scale { divisor, is_mean }, Vec::with_capacity(count));
        let number = |numerator: u64, step: u64, count: u64| {
            let near = scale.quotient(numerator.wrapping_mul(factor) as i64, count);
            f64::from_bits(near.to_bits().wrapping_add(unzigzag(step)))
        };
        for (passed, (end, other)) in others.into_iter().chain([(count as u64, 0.0)]).enumerate() {
            let (places, run) = (numbers.len()..end as usize, numbers.len() - passed..end as usize - passed);
            let fractions = numerators[run.clone()].iter().zip(&steps[run.clone()]);
            match &means {
                None => numbers.extend(fractions.map(|(&numerator, &step)| number(numerator, step, 1))),
                Some((rows, absences)) => {
                    let counts =
                        rows.get(places)?.iter().zip(&absences[run]).map(|(a, b)| a.wrapping_sub(*b));
                    numbers.extend(fractions.zip(counts).map(|((&a, &step), count)| number(a, step, count)));
                }
            }
            numbers.extend((numbers.len() < count).then_some(other));
        }
        Some(numbers)
    }
}
