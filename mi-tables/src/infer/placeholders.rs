//! Codes such as `-999` that stand where a number is missing.
//!
//! A placeholder has the look of a code, is repeated, and lies far outside all the other values of its
//! column. So only a value beyond the range seen so far needs a look, and the order of the rows does not
//! matter.

use crate::error::counted;
use crate::{Message, Name, number};

/// The values that it takes to show where a column ends.
const ENOUGH: u64 = 20;
/// The values at the start of each batch whose endings are looked at.
const SAMPLE: usize = 128;
/// The values kept from each end. All but the innermost may be totals or mistakes.
const ENDS: usize = 3;
/// Fill values of GIS and netCDF files, and the ends of number types.
const FILLS: [f64; 8] = [1e20, 1e30, 1e35, 1e36, 9.96921e36, 1e38, f32::MAX as f64, f64::MAX];
const LIMITS: [f64; 8] =
    [-32_768., -32_767., 32_767., 65_535., -2_147_483_648., -2_147_483_647., 2_147_483_647., 4_294_967_295.];

/// The ends of SQL's calendar, which databases write for "never" and "still", as days since 1970.
const NO_DATES: [(f64, &str); 2] = [(-719_162.0, "0001-01-01"), (2_932_896.0, "9999-12-31")];

#[derive(Clone, Copy, Debug)]
struct Code {
    value: f64,
    count: u64,
    /// Whether it is a placeholder only beside another, as 98 is beside 99.
    is_weak: bool,
}

/// Whether a number looks like a code, and if so whether only weakly.
fn look(value: f64) -> Option<bool> {
    let size = value.abs();
    if size >= 1e19 {
        return FILLS.iter().any(|fill| (size / fill - 1.0).abs() < 1e-5).then_some(false);
    }
    let whole = size as u64;
    let (first, length) = (whole / 10_u64.pow(whole.checked_ilog10()?), whole.ilog10() + 1);
    let repeated = first * (10_u64.pow(length) / 9);
    if !number::is_whole(size) {
        // Well logs have -999.25. A column of `f32` holds the nearest that it can.
        let is = |fraction: f64| (whole as f64 + fraction) as f32 == size as f32;
        let nines = first == 9
            && whole == repeated
            && ([0.9, 0.99, 0.999, 0.9999].into_iter().any(is) || value == -999.25);
        return (nines && (length > 1 || value < 0.0)).then_some(false);
    }
    match (first, length) {
        _ if LIMITS.contains(&value) => Some(false),
        (_, 1) => (value <= -7.0).then_some(first < 9),
        (9, _) if whole == repeated => Some(false),
        (9, _) if (repeated - 4..repeated).contains(&whole) => Some(length < 4),
        (6..=8, _) if whole == repeated => Some(length < 4),
        (_, 4..) if whole == repeated => Some(length < 6),
        _ => None,
    }
}

/// The range of a column's ordinary values, and the codes outside it.
#[derive(Clone, Debug)]
pub(crate) struct Extremes {
    /// The least and the greatest values that are not codes, from the outside in.
    least: [f64; ENDS],
    most: [f64; ENDS],
    /// The values that are not 0, codes included.
    nonzero: u64,
    codes: Vec<Code>,
    is_named_price: bool,
    /// Above 0 if most values end as prices do: 49, 9.99, 19.95.
    nines: i64,
}

impl Extremes {
    pub(crate) fn new(name: &str) -> Self {
        let is_named_price = Name::new(name).is_price();
        Self {
            least: [f64::INFINITY; ENDS],
            most: [f64::NEG_INFINITY; ENDS],
            nonzero: 0,
            codes: Vec::new(),
            nines: 0,
            is_named_price,
        }
    }

    pub(crate) fn see(&mut self, numbers: &[f64]) {
        for chunk in numbers.chunks(32) {
            // Without a branch for each value, this is a few vector instructions.
            if chunk.iter().fold(false, |any, &value| any | self.is_outside(value)) {
                for &value in chunk {
                    if self.is_outside(value) {
                        self.see_outside(value);
                    }
                }
            }
        }
        self.nonzero += numbers.iter().filter(|value| value.abs() > 0.0).count() as u64;
        for &value in numbers.iter().take(SAMPLE).filter(|&&value| value > 0.0 && value <= self.most[0]) {
            let cents = (value * 100.0 + 0.5) as u64;
            self.nines += if cents % 1000 == 900 || matches!(cents % 100, 95 | 99) { 1 } else { -1 };
        }
    }

    /// Looks at dates, of which only the ends of the calendar are codes.
    pub(crate) fn see_days(&mut self, days: &[f64]) {
        for (value, _) in NO_DATES {
            let count = days.iter().filter(|day| (value..=value + 1.0).contains(*day)).count() as u64;
            self.nonzero += count;
            match self.codes.iter_mut().find(|code| code.value == value) {
                Some(code) => code.count += count,
                None => self.codes.extend((count > 0).then_some(Code { value, count, is_weak: false })),
            }
        }
    }

    #[inline(always)]
    fn is_outside(&self, value: f64) -> bool {
        (value < self.least[ENDS - 1]) | (value > self.most[ENDS - 1])
    }

    #[inline(never)]
    fn see_outside(&mut self, value: f64) {
        if let Some(code) = self.codes.iter_mut().find(|code| code.value == value) {
            code.count += 1;
        } else if let Some(is_weak) = look(value) {
            // Codes are few, except in fractions that are finer than an `f32`.
            if self.codes.len() < 256 {
                self.codes.push(Code { value, count: 1, is_weak });
            }
        } else {
            let (mut low, mut high) = (value, value);
            for (least, most) in self.least.iter_mut().zip(&mut self.most) {
                (*least, low, *most, high) = (least.min(low), least.max(low), most.max(high), most.min(high));
            }
            self.codes.retain(|code| !(self.least[ENDS - 1]..=self.most[ENDS - 1]).contains(&code.value));
        }
    }

    /// Whether a code lies far outside a range, which holds this many values other than 0.
    fn is_far(&self, code: f64, (least, most): (f64, f64), nonzero: u64) -> bool {
        if least > most {
            return code <= -999.0 || code >= 9999.0;
        }
        if code < 0.0 {
            return match code {
                ..=-999.0 => code <= 1.5 * least,
                ..=-10.0 => code <= 2.0 * least,
                _ => least >= 0.0 && nonzero >= ENOUGH,
            };
        }
        let size = most.max(-least);
        let is_price = self.is_named_price || self.nines > 0;
        if size == 0.0 {
            code > 999.0
        } else if is_price || nonzero < ENOUGH {
            // A few amounts say little of how large the next may be.
            code >= 50.0 * size
        } else {
            let is_compass = code == 999.0 && least >= 0.0 && (350.0..=360.0).contains(&most);
            is_compass || code >= 4.0 * size || (code >= 2.0 * size && code - most > 10.0 * (most - least))
        }
    }

    /// The codes that lie far outside the rest, in order.
    fn outliers(&self) -> Vec<Code> {
        let mut codes = self.outside((self.least[0], self.most[0]));
        // A total that has summed the placeholders, or a slip of the pen, must not hide a frequent code.
        let inner = (self.least[ENDS - 1], self.most[ENDS - 1]);
        let is_plain = |code: &Code| code.count >= 5 && (code.value <= -99.0 || code.value >= 9999.0);
        if inner.0 <= inner.1 && self.nonzero - self.coded() >= ENOUGH {
            codes.extend(self.outside(inner).into_iter().filter(is_plain));
        }
        codes.sort_by(|a, b| a.value.total_cmp(&b.value));
        codes.dedup_by_key(|code| code.value);
        codes
    }

    fn coded(&self) -> u64 {
        self.codes.iter().map(|code| code.count).sum()
    }

    fn outside(&self, mut range: (f64, f64)) -> Vec<Code> {
        let mut codes = self.codes.clone();
        codes.sort_by(|a, b| a.value.abs().total_cmp(&b.value.abs()).then(a.value.total_cmp(&b.value)));
        let mut nonzero = self.nonzero - self.coded();
        // A code that is near the rest is one of them, and may bring the next one near.
        while let Some(at) = codes.iter().position(|code| {
            let is_beside = |other: &Code| {
                !other.is_weak && other.count > 1 && (1.0..10.0).contains(&(other.value / code.value))
            };
            (range.0..=range.1).contains(&code.value)
                || !self.is_far(code.value, range, nonzero)
                || (code.is_weak && !codes.iter().any(is_beside))
        }) {
            let code = codes.remove(at);
            (range, nonzero) = ((range.0.min(code.value), range.1.max(code.value)), nonzero + code.count);
        }
        codes
    }

    /// The placeholders, in order. Once one is repeated, or is among the `shared` placeholders of the
    /// table's other columns, the others need not be.
    pub(crate) fn placeholders(&self, shared: &[f64]) -> Vec<f64> {
        if self.codes.is_empty() {
            return Vec::new();
        }
        let outliers = self.outliers();
        let any = outliers.iter().any(|code| code.count > 1 || shared.contains(&code.value));
        outliers.iter().filter(|_| any).map(|code| code.value).collect()
    }

    /// Names the codes that were `taken` for placeholders, and those that look so but were not.
    pub(crate) fn warnings(&self, taken: &[f64]) -> Vec<Message> {
        let mut warnings = Vec::new();
        let list = |values: &[f64]| values.iter().map(|&value| spell(value)).collect::<Vec<_>>().join(", ");
        let count: u64 =
            self.codes.iter().filter(|code| taken.contains(&code.value)).map(|code| code.count).sum();
        if !taken.is_empty() {
            let (noun, them) =
                if taken.len() == 1 { ("a placeholder", "it") } else { ("placeholders", "them") };
            let rows = if count > 0 { format!(" in {}", counted(count, "row")) } else { String::new() };
            warnings.push(message!(
                "has {}{}, taken for {} and read as missing; give `--keep-placeholders` to keep {}",
                list(taken),
                rows,
                noun,
                them
            ));
        }
        let is_doubtful =
            |code: &&Code| !taken.contains(&code.value) && (code.count > 1 || code.value.abs() >= 999.0);
        if let Some(code) = self.outliers().iter().find(is_doubtful) {
            let (code, rows) = (spell(code.value), counted(code.count, "row"));
            warnings.push(message!(
                "has {} in {}, far outside its other values, and it was kept; give \
                 `--missing {}` if it is a placeholder, or `--keep-placeholders`",
                code,
                rows,
                code
            ));
        }
        warnings
    }
}

/// A code as it was written, even if it was stored as an `f32`.
fn spell(code: f64) -> String {
    if let Some((_, date)) = NO_DATES.iter().find(|(day, _)| *day == code) {
        return (*date).to_owned();
    }
    let single = code as f32;
    match (f64::from(single) == code && code.fract() != 0.0, code.abs() >= 1e19) {
        (_, true) => format!("{code:e}"),
        (true, _) => single.to_string(),
        (false, _) => code.to_string(),
    }
}
