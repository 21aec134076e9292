//! Some of a target's keys along an axis, and a column's two parts on them: what all entities have
//! in common at each time, and what is each entity's own.

use std::borrow::Cow;

use super::by_scale::ColumnByScale;
use super::column::ColumnSeries;
use crate::score::order::layout::axis::{Layout, Place};
use crate::score::order::layout::timeline::Timeline;
use crate::score::order::math::f64x4::{F64x4, wide};

/// Neighbouring times are pooled until they have so many keys, to find what those have in common.
const POOL: usize = 8;
/// The rounds of fitting the means of times and of entities in turn.
const ROUNDS: usize = 3;

pub(crate) struct KeyGrid {
    /// The keys.
    pub(crate) key_timeline: Timeline,
    /// The number of each one's entity among those.
    entity_of: Vec<u32>,
    /// Their distinct times, and those times' numbers in the layout.
    pub(crate) common_timeline: Timeline,
    pub(crate) times: Vec<u32>,
    /// The number in the layout of each key's time.
    pub(crate) time_of: Vec<u32>,
    /// The keys by time, and by pool of times.
    by_time: Grouping,
    by_pool: Grouping,
}

/// The group of each key, and the number of keys in each group.
struct Grouping {
    of: Vec<u32>,
    sizes: Vec<usize>,
}

impl KeyGrid {
    /// `places` are in ascending order. There is at least one.
    pub(crate) fn new(layout: &Layout, places: &[Place]) -> Self {
        let time_of: Vec<u32> = places.iter().map(|place| place.time).collect();
        let (times, renumbered) = renumber(&time_of, layout.periods.len());
        let by_time = Grouping::new(renumbered, times.len());

        // Entities are short and uneven, so their ends are found without a branch.
        let (mut entity_of, mut last) = (vec![0; places.len()], 0);
        for (entity, pair) in entity_of[1..].iter_mut().zip(places.windows(2)) {
            last += u32::from(pair[0].entity != pair[1].entity);
            *entity = last;
        }
        let mut ends = vec![0; last as usize + 1];
        entity_of.iter().enumerate().for_each(|(at, &entity)| ends[entity as usize] = at + 1);
        let periods = |times: &[u32]| times.iter().map(|&time| layout.periods[time as usize]).collect();
        let key_timeline = Timeline::new(periods(&time_of), ends);

        let (mut pool, mut filled, mut left) = (0, 0, places.len());
        let mut join = |&size: &usize| {
            if filled >= POOL.min(key_timeline.entities().len()) && left >= POOL {
                (pool, filled) = (pool + 1, 0);
            }
            (filled, left) = (filled + size, left - size);
            pool
        };
        let pools: Vec<u32> = by_time.sizes.iter().map(&mut join).collect();
        let mut sizes = vec![0; pool as usize + 1];
        pools.iter().zip(&by_time.sizes).for_each(|(&pool, size)| sizes[pool as usize] += size);
        let by_pool = Grouping { of: by_time.of.iter().map(|&time| pools[time as usize]).collect(), sizes };
        Self {
            key_timeline,
            entity_of,
            common_timeline: Timeline::single(periods(&times)),
            times,
            time_of,
            by_time,
            by_pool,
        }
    }

    pub(crate) fn is_panel(&self) -> bool {
        self.key_timeline.entities().len() > 1
    }

    pub(crate) fn keys_per_time(&self) -> &[usize] {
        &self.by_time.sizes
    }

    /// A column of a panel, from its [own](Self::own) part and all of it. Where entities come and
    /// go, their mean jumps in both columns at the same times, so neighbours are then compared with it
    /// left in.
    pub(crate) fn by_scale<'a>(
        &self,
        own: Cow<'a, ColumnSeries>,
        all: Cow<'a, ColumnSeries>,
    ) -> ColumnByScale<'a> {
        let full = self.key_timeline.entities().len() as f64 * self.times.len() as f64;
        ColumnByScale::new(own, ((self.key_timeline.len() as f64) < 0.99 * full).then_some(all))
    }

    /// What the entities have in common at each time.
    pub(crate) fn common(&self, column: &ColumnSeries) -> ColumnSeries {
        column.map(|series| self.by_time.effects(self, series))
    }

    /// The series less what the entities have in common in each pool.
    pub(crate) fn own(&self, column: &ColumnSeries) -> ColumnSeries {
        let common = column.map(|series| self.by_pool.effects(self, series));
        column.less(&common, &self.by_pool.of)
    }

    /// Taking away the mean of a few entities ties them together, which raises the variance of any
    /// sum over them by this factor.
    pub(crate) fn inflation(&self) -> f64 {
        let together = (self.key_timeline.entities().len() as f64)
            .min(self.key_timeline.len() as f64 / self.by_pool.sizes.len() as f64);
        1.0 + (together.max(2.0) - 1.0).recip()
    }

    /// By how much a sum of the products of neighbours varies more than if entities were independent.
    /// They are not where a good year does more for some entities than for others.
    pub(crate) fn tied(&self, series: &[F64x4]) -> F64x4 {
        let mut by_time = vec![(F64x4::ZERO, 0.0); self.times.len()];
        let (mut total, mut squares, mut pairs) = (F64x4::ZERO, F64x4::ZERO, 0.0f64);
        for entity in self.key_timeline.entities() {
            for at in entity.start + 1..entity.end {
                let (product, sum) =
                    (series[at] * series[at - 1], &mut by_time[self.by_time.of[at] as usize]);
                *sum = (sum.0 + product, sum.1 + 1.0);
                (total, squares, pairs) = (total + product, squares + product * product, pairs + 1.0);
            }
        }
        let mean = total * pairs.max(1.0).recip();
        let deviations = by_time.into_iter().map(|(sum, pairs)| sum - mean * pairs);
        let times = self.times.len() as f64;
        // The fewer the times, the more often their variance comes out too small.
        (F64x4::mean(deviations.map(|deviation| deviation * deviation)) * (times + 15.0))
            .over(squares - total * mean)
    }

    /// Whether the series differ only between entities, of which enough have several keys to tell.
    pub(crate) fn is_by_entity(&self, column: &ColumnSeries) -> bool {
        let constant = |series: &Vec<_>| {
            self.key_timeline
                .entities()
                .all(|entity| series[entity].windows(2).all(|pair| pair[0] == pair[1]))
        };
        4 * self.key_timeline.entities().len() < 3 * self.key_timeline.len()
            && column.interleaved.iter().all(constant)
    }
}

impl Grouping {
    fn new(of: Vec<u32>, count: usize) -> Self {
        let mut sizes = vec![0; count];
        of.iter().for_each(|&group| sizes[group as usize] += 1);
        Self { of, sizes }
    }

    /// What the entries of each group have in common, beside the means of entities. Where the two
    /// cannot be told apart, it goes to the kind that there are fewer of.
    fn effects(&self, grid: &KeyGrid, series: &[F64x4]) -> Vec<F64x4> {
        let (count, entities) = (self.sizes.len(), grid.key_timeline.entities().len());
        let mut effects = vec![F64x4::ZERO; count];
        for round in 0..if entities == 1 { 1 } else { ROUNDS } {
            let by_entity = round > 0 || entities <= count;
            effects = wide(
                #[inline(always)]
                || self.refit(grid, series, by_entity.then_some(&effects)),
            );
        }
        effects
    }

    /// The mean of each group, after the means that entities have beside the last `effects`.
    #[inline(always)]
    fn refit(&self, grid: &KeyGrid, series: &[F64x4], effects: Option<&[F64x4]>) -> Vec<F64x4> {
        let entries = || series.iter().zip(&self.of).zip(&grid.entity_of);
        let mut own = vec![F64x4::ZERO; grid.key_timeline.entities().len()];
        if let Some(effects) = effects {
            // A loop for each entity would mispredict its end. This total runs through them all.
            let mut total = F64x4::ZERO;
            for ((&entry, &group), &entity) in entries() {
                total += entry - effects[group as usize];
                own[entity as usize] = total;
            }
            let mut before = F64x4::ZERO;
            for (own, entity) in own.iter_mut().zip(grid.key_timeline.entities()) {
                (*own, before) = ((*own - before) * (entity.len() as f64).recip(), *own);
            }
        }
        let mut sums = vec![F64x4::ZERO; self.sizes.len()];
        for ((&entry, &group), &entity) in entries() {
            sums[group as usize] += entry - own[entity as usize];
        }
        sums.iter_mut().zip(&self.sizes).for_each(|(sum, &size)| *sum = *sum * (size as f64).recip());
        sums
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
