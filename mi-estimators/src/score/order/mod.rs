//! The test for keys that have an order, where shuffles take any two trends for a relation.
//!
//! A target is laid out once along each [axis](axis) of its key, and its [cycles] are set aside.
//! If it is [alike](likeness) along the axis, a feature must show a [relation] that holds whatever
//! the two columns' persistence, or else [jumps] at the same keys. On a panel, what all places
//! have in common and what is each one's own are [tested apart](sample).

mod axis;
mod cycles;
mod fourier;
mod frame;
mod jumps;
mod lags;
mod likeness;
mod quad;
mod relation;
mod sample;
mod scores;
mod tails;

use self::axis::Layout;
pub(super) use self::axis::Positions;
use self::quad::{Quad, centre};
use self::sample::Sample;
use self::scores::{FLAT, Scores};
use self::tails::{deviance, normal_tails};
use super::bins::Numbers;
use super::p_value::gamma_tail;
use super::table::Table;
use super::{Groups, KeyedTarget, MIN_KEYS, NO_KEY};

/// A target with a smaller p-value is alike along the order.
const ALIKE: f64 = 1e-4;
/// A column with a larger one shows no sign of it.
const UNLIKE: f64 = 0.1;
/// A p-value so small that a further test would change no decision.
const CLEAR: f64 = 1e-9;

/// A feature, with what shuffles of its keys gave.
pub(super) struct Shuffled<'a> {
    pub(super) keys: &'a [u32],
    pub(super) groups: &'a Groups,
    pub(super) numbers: Option<&'a Numbers>,
    pub(super) table: &'a Table,
    /// The table's information above its mean under shuffling.
    pub(super) excess: f64,
    pub(super) p_value: f64,
}

/// What holds when order is allowed for.
pub(super) struct Verdict {
    pub(super) p_value: f64,
    /// The share of the adjusted information that is not owed to trends and cycles.
    pub(super) share: f64,
}

/// The strictest verdict of any axis.
pub(super) fn correct(target: &KeyedTarget, feature: &Shuffled<'_>) -> Verdict {
    let verdicts = target.axes().iter().filter_map(|along| along.judge(target, feature));
    verdicts
        .reduce(|a, b| Verdict { p_value: a.p_value.max(b.p_value), share: a.share.min(b.share) })
        .unwrap_or(Verdict { p_value: feature.p_value, share: 1.0 })
}

/// A target along one axis.
#[derive(Clone, Debug)]
pub(super) struct Along {
    layout: Layout,
    /// Each key's place in the layout, or `NO_KEY`.
    slots: Vec<u32>,
    /// For each time, what the strands have in common, and of that the cycles and the rest.
    common: Scores,
    cycles: Option<Scores>,
    steady: Scores,
    /// The p-value of "the target is in a random order".
    likeness: f64,
}

impl Along {
    /// The target along each axis on which it shows any sign of order.
    pub(super) fn each_axis(target: &KeyedTarget) -> Vec<Self> {
        let layouts = axis::of_parts(&target.positions).into_iter().map(|axis| Layout::new(target, &axis));
        let usable = layouts.filter(|layout| layout.keys.len() >= MIN_KEYS && layout.periods.len() > 2);
        usable.map(|layout| Self::new(target, layout)).filter(|along| along.likeness < UNLIKE).collect()
    }

    fn new(target: &KeyedTarget, layout: Layout) -> Self {
        let mut slots = vec![NO_KEY; target.key_count()];
        layout.keys.iter().zip(0..).for_each(|(&key, slot)| slots[key as usize] = slot);
        let sample = Sample::new(&layout, &(0..layout.keys.len() as u32).collect::<Vec<_>>());
        let scores = Scores::of_target(target, &layout.keys);
        let common = sample.common(&scores);

        let (mut any, times) = (false, sample.times.len());
        let cycles = common.map(|sheet| {
            let found = cycles::find(&sample.timeline, sheet);
            any |= found.is_some();
            found.unwrap_or_else(|| vec![Quad::ZERO; times])
        });
        let mut likeness = if any { 0.0 } else { sample.common_likeness(&common) };
        if sample.is_panel() && likeness > CLEAR * CLEAR {
            likeness = 2.0 * likeness.min(sample.own_likeness(&scores.less(&common, &layout.times)));
        }
        let steady = common.clone().less(&cycles, &sample.times);
        Self { layout, slots, common, cycles: any.then_some(cycles), steady, likeness }
    }

    /// The verdict on a feature, unless this axis has no bearing on it.
    fn judge(&self, target: &KeyedTarget, feature: &Shuffled<'_>) -> Option<Verdict> {
        let placed = feature.keys.iter().zip(0..).map(|(&key, pick)| (self.slots[key as usize], pick));
        let mut placed: Vec<u64> = placed
            .filter(|&(slot, _)| slot != NO_KEY)
            .map(|(slot, pick)| u64::from(slot) << 32 | pick)
            .collect();
        if placed.len() < MIN_KEYS.max(feature.keys.len() / 2) {
            return None;
        }
        placed.sort_unstable();
        let (slots, picks): (Vec<u32>, Vec<u32>) =
            placed.iter().map(|&both| ((both >> 32) as u32, both as u32)).unzip();
        let sample = Sample::new(&self.layout, &slots);
        let x = Scores::of_feature(feature.groups, feature.numbers, &picks);
        if sample.times.len() < 3 || sample.is_by_strand(&x) {
            return None;
        }
        let x_common = sample.common(&x);
        let x_own = sample.is_panel().then(|| sample.own(x.clone()));
        let mut likeness = x_own.as_ref().map_or(1.0, |own| 2.0 * sample.own_likeness(own));
        if likeness > CLEAR {
            likeness =
                likeness.min(sample.common_likeness(&x_common) * if sample.is_panel() { 2.0 } else { 1.0 });
        }
        // A short series cannot show its order clearly, so there the signs in both columns add up.
        let enough = (0.3 / (sample.times.len() as f64).powi(2)).clamp(1e-6, 2e-3);
        if self.likeness > ALIKE && (likeness > UNLIKE || likeness * self.likeness > enough) {
            return None;
        }
        let cyclic = self.cycles.as_ref().is_some_and(|cycles| {
            let r_squared = best_correlation(&sample.timeline, &x_common, &cycles.take(&sample.times));
            normal_tails((r_squared * sample.times.len() as f64).sqrt())
                < 0.01 / (x.count * cycles.count) as f64
        });

        let keys: Vec<u32> = slots.iter().map(|&slot| self.layout.keys[slot as usize]).collect();
        let y = Scores::of_target(target, &keys);
        let whole = deviance(best_correlation(&sample.strands, &x, &y));
        let y_steady = self.steady.take(&sample.times);
        let (mut p_value, mut r_squared, mut design_effect) = (1.0f64, 0.0f64, f64::INFINITY);
        if let Some(x_own) = &x_own {
            let times: Vec<u32> = slots.iter().map(|&slot| self.layout.times[slot as usize]).collect();
            let y_own = sample.own(y.clone().less(&self.common, &times));
            let own = relation::test(&sample.strands, x_own, &y_own, sample.inflation());
            (p_value, r_squared) = (own.p_value * 1.5, own.r_squared);
        }
        if sample.times.len() >= MIN_KEYS && p_value > CLEAR {
            let common = relation::test(&sample.timeline, &x_common, &y_steady, 1.0);
            p_value = p_value.min(common.p_value * if sample.is_panel() { 3.0 } else { 1.0 });
            r_squared = r_squared.max(common.r_squared * variance_share(&y_steady, &y));
            if self.layout.other_parts == 0 && !cyclic {
                design_effect = common.design_effect;
            }
        }
        let mut share = if whole > 0.0 { deviance(r_squared) / whole } else { 0.0 };

        // The table of bins sees shapes that the scores miss.
        let by_table = if likeness > UNLIKE && !cyclic {
            Verdict { p_value: feature.p_value, share: 1.0 }
        } else {
            feature.deflated(design_effect)
        };
        (p_value, share) = (2.0 * p_value.min(by_table.p_value), share.max(by_table.share));
        if !sample.is_panel() {
            let by_jumps = 4.0 * feature.jumps(target, &picks, &keys, [&x, &y]);
            (p_value, share) = (p_value.min(by_jumps), if by_jumps < 1e-3 { 1.0 } else { share });
        }
        // Strands that share a part are not independent, which only the panel's test allows for.
        if self.layout.other_parts > 1 {
            p_value = p_value.max(feature.p_value);
        }
        Some(Verdict { p_value, share: share.clamp(0.0, 1.0) })
    }
}

impl Shuffled<'_> {
    /// The p-value of jumps in either column at the borders of the other's labels.
    fn jumps(&self, target: &KeyedTarget, picks: &[u32], keys: &[u32], [x, y]: [&Scores; 2]) -> f64 {
        if x.of_labels {
            let labels: Vec<u32> = picks.iter().map(|&pick| self.groups.codes[pick as usize]).collect();
            jumps::p_value(&labels, self.groups.count, y)
        } else if y.of_labels {
            let commonest = |&key: &u32| target.cells(key).iter().max_by_key(|cell| cell.rows());
            let labels: Vec<u32> =
                keys.iter().filter_map(commonest).map(|cell| cell.class() as u32).collect();
            jumps::p_value(&labels, target.classes, x)
        } else {
            1.0
        }
    }

    /// The test of the table, if order multiplies its information under chance by `design_effect`.
    fn deflated(&self, design_effect: f64) -> Verdict {
        let table = self.table;
        let mean = (table.information - self.excess) * design_effect;
        // The rows of one key are alike, so that many of them may vary in a single direction.
        let classes =
            if table.heaviest > 1 { 2 } else { table.class_sizes.iter().filter(|&&size| size > 0).count() };
        let freedom = ((table.group_sizes.len() - 1) * (classes - 1)) as f64;
        let p_value = gamma_tail(table.information, mean, 2.0 * mean * mean / freedom).max(self.p_value);
        Verdict {
            p_value,
            share: if p_value < 0.01 { (table.information - mean) / self.excess } else { 0.0 },
        }
    }
}

/// The highest squared correlation of any series of `x` with any of `y`.
fn best_correlation(frame: &frame::Frame, x: &Scores, y: &Scores) -> f64 {
    let [x, y] = [x, y].map(|scores| scores.map(|sheet| frame.filter(sheet, frame::Scale::Level).0));
    let mut best = 0.0f64;
    for (x, y) in x.sheets.iter().flat_map(|x| y.sheets.iter().map(move |y| (x, y))) {
        for lane in 0..4 {
            let r = Quad::mean(x.iter().zip(y).map(|(x, &y)| y * x.0[lane]));
            best = (r * r).0.into_iter().fold(best, f64::max);
        }
    }
    best
}

/// The variance of the first series of `part`, as a share of that in `whole`.
fn variance_share(part: &Scores, whole: &Scores) -> f64 {
    let [part, whole] = [part, whole].map(|scores| centre(&mut scores.sheets[0].clone()).0[0]);
    (part / whole.max(FLAT)).min(1.0)
}
