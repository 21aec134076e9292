//! The directions in which keys have an order.

use mi_core::mix;

use crate::codes::starts;
use crate::score::binned::{BinnedTarget, Positions};
use crate::score::input::NO_KEY;
use crate::sort;

/// Codes that fill less than the inverse of this share of their range are only ranked: their gaps
/// come from a numbering scheme, and are no distances.
const SPARSE: f64 = 8.0;
/// The most periods in the span of an axis, so that whole numbers of them are exact.
const MOST_PERIODS: f64 = (1u64 << 40) as f64;

/// So many keys, and so many for each time, show a panel's pattern as well as more do.
const ENOUGH_KEYS: usize = 1 << 19;
const ENOUGH_AT_A_TIME: usize = 128;

/// One or more parts that put keys in a line.
pub(crate) struct Axis {
    parts: Vec<usize>,
    values: Vec<f64>,
    is_time: bool,
}

/// The axes of the ordered parts. Units of the calendar, such as year, month and day, make one.
///
/// They are known by their ranges. Codes that are mistaken for them become a cycle within the
/// longer unit, which the test allows for.
pub(crate) fn of_parts(ordered: &[Positions]) -> Vec<Axis> {
    let mut left: Vec<(&Positions, f64, f64)> = ordered
        .iter()
        .map(|part| {
            let values = || part.values.iter().copied();
            (part, values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max))
        })
        .filter(|&(_, low, high)| low < high)
        .collect();
    let mut take = |fits: &dyn Fn(bool, f64, f64) -> bool| {
        let at = left.iter().position(|&(part, low, high)| fits(part.is_time, low, high))?;
        let part = left.remove(at).0;
        Some(Axis { parts: vec![part.part], values: part.values.clone(), is_time: part.is_time })
    };
    let unit = |least: f64, most: f64| {
        move |is_time: bool, low: f64, high: f64| !is_time && low >= 0.0 && (least..=most).contains(&high)
    };

    let hour = take(&|is_time, low, high| unit(23.0, 24.0)(is_time, low, high) && high - low == 23.0);
    let mut axes = Vec::new();
    let year = take(&|is_time, low, high| !is_time && low >= 1500.0 && high <= 2200.0);
    let day = take(&unit(28.0, 31.0));
    let month = day.as_ref().and_then(|_| take(&unit(2.0, 12.0)));
    match (year, month, day) {
        (Some(year), Some(month), Some(day)) => {
            axes.push(year.join(month, first_day).join(day, |first, day| first + day));
        }
        (None, Some(month), Some(day)) => {
            axes.push(month.join(day, |month, day| first_day(2000.0, month) + day));
        }
        (year, _, day) => {
            if let Some(year) = year {
                let mut units = [(12.0, 12.0), (52.0, 53.0), (365.0, 366.0), (4.0, 4.0)].into_iter();
                let within = units.find_map(|(least, most)| Some((take(&unit(least, most))?, least)));
                axes.push(match within {
                    Some((day, 365.0)) => year.join(day, |year, day| first_day(year, 1.0) + day),
                    Some((week, 52.0)) => year.join(week, |year, week| 53.0 * year + week),
                    Some((period, count)) => year.join(period, |year, period| count * year + period),
                    None => Axis { is_time: true, ..year },
                });
            }
            axes.extend(day);
        }
    }
    axes.extend(std::iter::from_fn(|| take(&|_, _, _| true)));
    axes.sort_by_key(|axis| !axis.is_time);
    if let Some(hour) = hour {
        let hours = if axes.first().is_some_and(|days| days.is_time) {
            axes.remove(0).join(hour, |day, hour| 24.0 * day + hour)
        } else {
            hour
        };
        axes.insert(0, hours);
    }
    axes
}

/// A count of days up to the first of a month of the Gregorian calendar.
fn first_day(year: f64, month: f64) -> f64 {
    // Years that begin in March end with their leap day.
    let (year, month) = if month < 3.0 { (year - 1.0, month + 9.0) } else { (year, month - 3.0) };
    let leap_days = (year / 4.0).floor() - (year / 100.0).floor() + (year / 400.0).floor();
    365.0 * year + leap_days + ((153.0 * month + 2.0) / 5.0).floor()
}

impl Axis {
    fn join(mut self, finer: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        self.values.iter_mut().zip(finer.values).for_each(|(value, finer)| *value = join(*value, finer));
        self.parts.extend(finer.parts);
        Self { is_time: true, ..self }
    }
}

/// A target's keys along an axis. An *entity* is the keys that agree in all other parts, as
/// those of one country do, and a *time* is a position on the axis, whatever that measures.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// Where each key lies.
    pub(crate) places: Vec<Place>,
    /// The number of keys that have rows and a position.
    pub(crate) len: usize,
    /// Each time's distance from the first, in periods.
    pub(crate) periods: Vec<f64>,
    /// The parts that tell entities apart.
    pub(crate) other_parts: usize,
}

/// All that is read of a key along an axis. Sampled keys lie far apart, so each misses the cache once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    /// Its number when keys are sorted by entity and then by time, or `NO_KEY` if it has no rows or
    /// no position.
    pub(crate) slot: u32,
    pub(crate) entity: u32,
    pub(crate) time: u32,
}

impl Layout {
    /// The places of those `keys` that have one, in ascending order, and where each is in `keys`.
    pub(crate) fn in_order(&self, keys: &[u32]) -> (Vec<Place>, Vec<u32>) {
        let all = &self.places[..];
        let places: Vec<Place> = keys.iter().map(|&key| all[key as usize]).collect();
        let mut placed: Vec<[u32; 2]> =
            places.iter().enumerate().map(|(at, place)| [place.slot, at as u32]).collect();
        placed.retain(|&[slot, _]| slot != NO_KEY);
        let picks: Vec<u32> = by_slot(placed, self.len).iter().map(|&[_, at]| at).collect();
        (picks.iter().map(|&pick| places[pick as usize]).collect(), picks)
    }

    /// Enough of the keys to show what the entities have in common at each time: all, or of very many, those of some
    /// entities and a first one for any time that these lack.
    pub(crate) fn enough_keys(&self) -> Vec<u32> {
        let step = (self.len / ENOUGH_KEYS.max(ENOUGH_AT_A_TIME * self.periods.len())).max(1) as u64;
        let mut is_seen = vec![false; self.periods.len()];
        let is_kept = |&key: &u32| {
            let Place { slot, entity, time } = self.places[key as usize];
            slot != NO_KEY
                && (!std::mem::replace(&mut is_seen[time as usize], true)
                    || mix(entity.into(), 0).is_multiple_of(step))
        };
        (0..self.places.len() as u32).filter(is_kept).collect()
    }

    pub(crate) fn new(target: &BinnedTarget, axis: &Axis) -> Self {
        let value = |key: u32| axis.values[key as usize];
        let usable = |&key: &u32| !value(key).is_nan() && target.has_rows(key);
        let usable: Vec<u32> = (0..axis.values.len() as u32).filter(usable).collect();
        let values: Vec<f64> = usable.iter().map(|&key| value(key)).collect();
        let mut keys: Vec<u32> =
            sort::sorted(&values, 0).0.into_iter().map(|at| usable[at as usize]).collect();
        drop((usable, values));
        let (mut distinct, mut time_of) = (Vec::new(), vec![0; axis.values.len()]);
        for same in keys.chunk_by(|&a, &b| value(a) == value(b)) {
            same.iter().for_each(|&key| time_of[key as usize] = distinct.len() as u32);
            distinct.push(value(same[0]));
        }

        let mut others: Vec<usize> = (0..target.parts.len()).collect();
        others.retain(|part| !axis.parts.contains(part) && target.parts[*part].count > 1);
        others.sort_by_key(|&part| target.parts[part].count);
        for &part in others.iter().rev() {
            keys = by_level(target, part, &keys);
        }
        let agree = |&a: &u32, &b: &u32| {
            let mut codes = others.iter().map(|&part| &target.parts[part].codes);
            codes.all(|codes| codes[a as usize] == codes[b as usize])
        };
        let mut places = vec![Place { slot: NO_KEY, entity: 0, time: 0 }; axis.values.len()];
        let mut slot = 0;
        for (keys, entity) in keys.chunk_by(agree).zip(0..) {
            for key in keys.iter().map(|&key| key as usize) {
                places[key] = Place { slot, entity, time: time_of[key] };
                slot += 1;
            }
        }
        Self { places, len: keys.len(), periods: periods(&distinct, axis.is_time), other_parts: others.len() }
    }
}

/// A radix sort by the first of each pair, which is below `count`.
fn by_slot(mut from: Vec<[u32; 2]>, count: usize) -> Vec<[u32; 2]> {
    let mut to = vec![[0; 2]; from.len()];
    for shift in (0..=count.max(1).ilog2()).step_by(8) {
        let (mut next, mut total) = ([0_u32; 256], 0);
        let digit = |entry: &[u32; 2]| usize::from((entry[0] >> shift) as u8);
        from.iter().for_each(|entry| next[digit(entry)] += 1);
        next.iter_mut().for_each(|next| (*next, total) = (total, total + *next));
        for entry in &from {
            let next = &mut next[digit(entry)];
            to[*next as usize] = *entry;
            *next += 1;
        }
        std::mem::swap(&mut from, &mut to);
    }
    from
}

/// A stable sort of keys by a part. If that has an order, neighbouring entities then lie together.
fn by_level(target: &BinnedTarget, part: usize, keys: &[u32]) -> Vec<u32> {
    let levels = &target.parts[part];
    let level = |key: u32| levels.codes[key as usize] as usize;
    let positions = target.positions.iter().find(|ordered| ordered.part == part);
    let (mut sizes, mut places) = (vec![0; levels.count], vec![0; levels.count]);
    for &key in keys {
        sizes[level(key)] += 1;
        places[level(key)] = positions.map_or(0, |positions| sort::ordinal(positions.values[key as usize]));
    }
    let mut order: Vec<usize> = (0..levels.count).collect();
    order.sort_by_key(|&level| places[level]);
    let mut next = vec![0; levels.count];
    let firsts = starts(&order.iter().map(|&level| sizes[level]).collect::<Vec<_>>());
    order.into_iter().zip(firsts).for_each(|(level, first)| next[level] = first as usize);
    let mut sorted = vec![0; keys.len()];
    for &key in keys {
        sorted[next[level(key)]] = key;
        next[level(key)] += 1;
    }
    sorted
}

/// Ascending positions, in the largest unit that measures all their gaps.
fn periods(positions: &[f64], is_time: bool) -> Vec<f64> {
    let ranks = || (0..positions.len()).map(|rank| rank as f64).collect();
    let [first, .., last] = *positions else { return ranks() };
    let gaps = || positions.windows(2).map(|pair| pair[1] - pair[0]);
    let divisor = |mut a: f64, mut b: f64| {
        while b > 0.0 && a != b {
            (a, b) = (b, a % b);
        }
        a
    };
    let unit = gaps().fold(0.0, divisor).max((last - first) / MOST_PERIODS);
    // Months that are counted in days are evenly spaced all the same.
    let even = gaps().fold(0.0, f64::max) < 1.5 * gaps().fold(f64::INFINITY, f64::min);
    if even || (!is_time && (last - first) / unit > SPARSE * positions.len() as f64) {
        return ranks();
    }
    positions.iter().map(|position| (position - first) / unit).collect()
}
