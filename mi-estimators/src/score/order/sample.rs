//! Some of a target's keys along an axis, and a column's two parts on them: what all strands have
//! in common at each time, and what is each strand's own.

use super::axis::Layout;
use super::frame::Frame;
use super::likeness;
use super::scores::Scores;

/// Neighbouring times are pooled until they have so many keys, to find what those have in common.
const POOL: usize = 8;

pub(super) struct Sample {
    /// The keys.
    pub(super) strands: Frame,
    /// Their distinct times, and those times' numbers in the layout.
    pub(super) timeline: Frame,
    pub(super) times: Vec<u32>,
    /// The place in `times` of each key, and the number of keys at each.
    pub(super) time_of: Vec<u32>,
    sizes: Vec<usize>,
    /// The pool of each key.
    pool_of: Vec<u32>,
    pools: usize,
}

impl Sample {
    /// `slots` are places in the layout, in ascending order. There is at least one.
    pub(super) fn new(layout: &Layout, slots: &[u32]) -> Self {
        let own: Vec<u32> = slots.iter().map(|&slot| layout.times[slot as usize]).collect();
        let (times, time_of) = renumber(&own, layout.periods.len());
        let mut sizes = vec![0; times.len()];
        time_of.iter().for_each(|&time| sizes[time as usize] += 1);

        let strand = |at: usize| layout.strands[slots[at] as usize];
        let ends = (1..=slots.len()).filter(|&end| end == slots.len() || strand(end) != strand(end - 1));
        let periods = |times: &[u32]| times.iter().map(|&time| layout.periods[time as usize]).collect();
        let strands = Frame::new(periods(&own), ends.collect());

        let (mut pool, mut filled, mut left) = (0, 0, slots.len());
        let mut join = |&size: &usize| {
            if filled >= POOL.min(strands.strands().len()) && left >= POOL {
                (pool, filled) = (pool + 1, 0);
            }
            (filled, left) = (filled + size, left - size);
            pool
        };
        let pools: Vec<u32> = sizes.iter().map(&mut join).collect();
        let pool_of = time_of.iter().map(|&time| pools[time as usize]).collect();
        let timeline = Frame::single(periods(&times));
        Self { strands, timeline, times, time_of, sizes, pool_of, pools: pool as usize + 1 }
    }

    pub(super) fn is_panel(&self) -> bool {
        self.strands.strands().len() > 1
    }

    /// What the strands have in common at each time.
    pub(super) fn common(&self, scores: &Scores) -> Scores {
        scores.map(|sheet| self.strands.effects(sheet, &self.time_of, self.times.len()))
    }

    /// The scores less what the strands have in common in each pool.
    pub(super) fn own(&self, scores: Scores) -> Scores {
        let common = scores.map(|sheet| self.strands.effects(sheet, &self.pool_of, self.pools));
        scores.less(&common, &self.pool_of)
    }

    /// Taking away the mean of a few strands ties them together, which raises the variance of any
    /// sum over them by this factor.
    pub(super) fn inflation(&self) -> f64 {
        let together =
            (self.strands.strands().len() as f64).min(self.strands.len() as f64 / self.pools as f64);
        1.0 + (together.max(2.0) - 1.0).recip()
    }

    /// The p-value of "the common part is in a random order". It is less noisy where it has more keys.
    pub(super) fn common_likeness(&self, common: &Scores) -> f64 {
        let even = common.map(|sheet| {
            let centred = self.timeline.within(sheet).into_iter().zip(&self.sizes);
            centred.map(|(entry, &size)| entry * (size as f64).sqrt()).collect()
        });
        likeness::p_value(&self.timeline, &even, 1.0)
    }

    /// The same for the strands' own parts.
    pub(super) fn own_likeness(&self, own: &Scores) -> f64 {
        likeness::p_value(&self.strands, own, self.inflation())
    }

    /// Whether the scores differ only between strands, of which enough have several keys to tell.
    pub(super) fn is_by_strand(&self, scores: &Scores) -> bool {
        let constant = |sheet: &Vec<_>| {
            self.strands.strands().all(|strand| sheet[strand].windows(2).all(|pair| pair[0] == pair[1]))
        };
        4 * self.strands.strands().len() < 3 * self.strands.len() && scores.sheets.iter().all(constant)
    }
}

/// The distinct numbers in ascending order, and each one's place among those. All are below `count`.
fn renumber(numbers: &[u32], count: usize) -> (Vec<u32>, Vec<u32>) {
    if count > 8 * numbers.len() {
        let mut distinct = numbers.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let places =
            numbers.iter().map(|number| distinct.partition_point(|other| other < number) as u32).collect();
        return (distinct, places);
    }
    let mut places = vec![0; count];
    numbers.iter().for_each(|&number| places[number as usize] = 1);
    let distinct: Vec<u32> = (0..count as u32).filter(|&number| places[number as usize] > 0).collect();
    distinct.iter().zip(0..).for_each(|(&number, place)| places[number as usize] = place);
    (distinct, numbers.iter().map(|&number| places[number as usize]).collect())
}
