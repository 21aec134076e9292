//! Whether a column is autocorrelated: whether it has alike neighbours, blocks, a trend or a cycle.

use crate::score::order::layout::timeline::Timeline;
use crate::score::order::math::f64x4::{F64x4, FLAT, wide};
use crate::score::order::math::tails::{CLEAR, normal_tails, skewed_tail};
use crate::score::order::series::column::ColumnSeries;
use crate::score::order::series::grid::KeyGrid;
use crate::score::p_value::gamma_tail;

/// The usual cycles: days of a week, months of a year and hours of a day.
const PERIODS: [usize; 3] = [7, 12, 24];

/// Which entries of an entity are expected to be alike.
#[derive(Clone, Copy)]
enum Near {
    Neighbours,
    /// Those in one block of this many.
    Block(usize),
    /// Those at one phase of this period.
    Phase(usize),
}

/// The p-value of "the common part is in a random order". It is less noisy where it has more keys.
pub(crate) fn of_common(grid: &KeyGrid, common: &ColumnSeries) -> f64 {
    let even = common.map(|series| {
        let centred = grid.common_timeline.within(series).into_iter().zip(grid.keys_per_time());
        centred.map(|(entry, &size)| entry * (size as f64).sqrt()).collect()
    });
    p_value(&grid.common_timeline, &even, |_| F64x4([1.0; 4]))
}

/// The same for the entities' own parts.
pub(crate) fn of_own(grid: &KeyGrid, own: &ColumnSeries) -> f64 {
    p_value(&grid.key_timeline, own, |series| grid.tied(series).map(|tied| tied.max(grid.inflation())))
}

/// The p-value of "the entries of each entity are in a random order". Sums over entities have
/// `inflation` times the variance that they would if entities were independent.
fn p_value(timeline: &Timeline, column: &ColumnSeries, inflation: impl Fn(&[F64x4]) -> F64x4) -> f64 {
    let longest = timeline.entities().map(|entity| entity.len()).max().unwrap_or(0);
    let blocks =
        (1..16).map(|power| 1 << (2 * power)).take_while(|size| 2 * size <= longest).map(Near::Block);
    let phases = PERIODS.into_iter().filter(|period| 2 * period <= longest).map(Near::Phase);
    let kinds: Vec<Near> = [Near::Neighbours].into_iter().chain(blocks).chain(phases).collect();
    let lanes = if column.of_labels { column.count } else { 2 };
    // Half of the chance of an error goes to the first series, and half of that to neighbours and
    // to a trend.
    let times = |lane: usize| {
        if lanes == 1 {
            1.0
        } else if lane == 0 {
            2.0
        } else {
            2.0 * (lanes - 1) as f64
        }
    };
    let mut least = 1.0f64;
    for (first, four) in (0..).step_by(4).zip(&column.interleaved) {
        let series = timeline.within(four);
        let widening = inflation(&series).map(f64::sqrt);
        let own = 0..(lanes - first).min(4);
        if timeline.entities().len() == 1 {
            let z = trend(&series);
            own.clone()
                .for_each(|lane| least = least.min(4.0 * times(first + lane) * normal_tails(z.0[lane])));
        }
        for &kind in &kinds {
            if least < CLEAR {
                return least;
            }
            let Standardised { z, skew } = wide(
                #[inline(always)]
                || pairs(timeline, &series, kind),
            );
            for lane in own.clone() {
                let z = z.0[lane] / widening.0[lane];
                let p_value = match kind {
                    Near::Neighbours if z < 0.0 => 16.0 * normal_tails(z),
                    Near::Neighbours => 4.0 * skewed_tail(z, skew.0[lane] * widening.0[lane]),
                    _ => 2.0 * kinds.len() as f64 * skewed_tail(z, skew.0[lane] * widening.0[lane]),
                };
                least = least.min(times(first + lane) * p_value);
            }
        }
    }
    least
}

/// The p-value of "equal labels lie no closer together than in a random order". Each of many rare
/// labels shows too little of that for [`p_value`] to see.
pub(crate) fn clustering(labels: impl ExactSizeIterator<Item = u32>, sizes: &[u32]) -> f64 {
    let (len, mut last, mut sum, mut count) = (labels.len() as f64, vec![None; sizes.len()], 0.0, 0.0);
    for (at, label) in labels.enumerate() {
        if let Some(before) = last[label as usize].replace(at) {
            // Fisher's combination of the chances that a gap is so short. This bounds each from above.
            let chance = f64::from(sizes[label as usize]) * (at - before) as f64 / len;
            (sum, count) = (sum - chance.min(1.0).ln(), count + 1.0);
        }
    }
    gamma_tail(sum, count, count)
}

/// The correlation of a centred series with its order, in standard deviations.
fn trend(series: &[F64x4]) -> F64x4 {
    let len = series.len() as f64;
    let ramp = series.iter().enumerate().map(|(at, &entry)| entry * (at as f64 - (len - 1.0) / 2.0));
    let variance = F64x4::mean(series.iter().map(|&entry| entry * entry));
    let spread =
        variance.map(|variance| if variance > FLAT { (variance * (len + 1.0) / 12.0).sqrt() } else { 0.0 });
    F64x4::mean(ramp).over(spread)
}

/// A statistic, against its law in a random order.
struct Standardised {
    /// Standard deviations above the mean.
    z: F64x4,
    skew: F64x4,
}

/// The sum of the products of near entries. Each entity has a mean of 0.
#[inline(always)]
fn pairs(timeline: &Timeline, series: &[F64x4], kind: Near) -> Standardised {
    let (mut excess, mut variance, mut third) = (F64x4::ZERO, F64x4::ZERO, F64x4::ZERO);
    for entity in timeline.entities().filter(|entity| entity.len() > 2) {
        let (entries, len) = (&series[entity.clone()], entity.len() as f64);
        let squares = F64x4::mean(entries.iter().map(|&entry| entry * entry)) * len;
        let (mut sum, mut pairs, mut triangles) = (squares * -0.5, 0.0, 0.0);
        let mut add_group = |total: F64x4, size: f64| {
            sum += total * total * 0.5;
            pairs += size * (size - 1.0) / 2.0;
            triangles += size * (size - 1.0) * (size - 2.0) / 6.0;
        };
        match kind {
            Near::Neighbours => {
                pairs = len - 1.0;
                sum = F64x4::mean(entries.windows(2).map(|pair| pair[0] * pair[1])) * pairs;
            }
            Near::Block(size) => entries.chunks(size).for_each(|block| {
                add_group(block.iter().fold(F64x4::ZERO, |sum, &entry| sum + entry), block.len() as f64);
            }),
            Near::Phase(period) => {
                let mut phases = vec![(F64x4::ZERO, 0.0); period];
                for (&entry, &at) in entries.iter().zip(&timeline.at[entity]) {
                    let phase = &mut phases[(at as u64 % period as u64) as usize];
                    *phase = (phase.0 + entry, phase.1 + 1.0);
                }
                phases.into_iter().for_each(|(total, size)| add_group(total, size));
            }
        }
        let share = pairs / (len * (len - 1.0) / 2.0);
        let second = (squares * (len - 1.0).recip()).map(|second| if second > FLAT { second } else { 0.0 });
        let cubes = F64x4::mean(entries.iter().map(|&entry| entry * entry * entry));
        excess += sum + squares * (0.5 * share);
        variance += second * second * (pairs * (1.0 - share));
        third +=
            (cubes * cubes * pairs + second * second * second * (6.0 * triangles)) * (1.0 - share).powi(2);
    }
    let deviation = variance.map(f64::sqrt);
    Standardised { z: excess.over(deviation), skew: third.over(variance * deviation) }
}
