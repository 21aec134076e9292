//! Chooses among the ways in which the times of a table meet the query's, and doubts their zones.

use mi_estimators::MIN_KEYS;
use mi_tables::Grain;

use super::overlap::{Overlap, Sampled};
use crate::JoinOptions;
use crate::notice::Note;
use crate::reading::{ClockTime, zone_note};
use crate::sketching::{Cut, Record};

/// A composite time wins over its parts if it matches this many times as many keys.
const CLEARLY_MORE: f64 = 1.1;

/// Leaves out the joins that only repeat another one, or are a coarser form of it.
pub(super) fn drop_shadowed(
    cuts: &mut [(Sampled, Vec<Overlap<'_>>)],
    record: &Record,
    options: &JoinOptions,
) {
    let all = || cuts.iter().flat_map(|(_, overlaps)| overlaps);
    if record.composites.is_empty() && !all().any(|overlap| overlap.key.is_collapsed) {
        return;
    }
    let mut joins: Vec<&Overlap<'_>> = Vec::new();
    for overlap in all().filter(|overlap| overlap.matches.len() >= MIN_KEYS) {
        // The cuts of one key for each indicator count once.
        match joins
            .iter_mut()
            .find(|other| (other.number, &other.columns) == (overlap.number, &overlap.columns))
        {
            Some(other) if other.key_share() < overlap.key_share() => *other = overlap,
            Some(_) => {}
            None => joins.push(overlap),
        }
    }
    let is_shadowed = |own: &Overlap<'_>| {
        let rivals = Vec::from_iter(joins.iter().copied().filter(|other| other.key.family == own.key.family));
        // A monthly query must not get the means of the years in which the table's months lie.
        let is_finer = |other: &&Overlap<'_>| {
            let columns = record.expanded(&other.columns);
            // Nor an hourly one those of the days that stand in three columns beside the hours.
            let is_composite = |column: &String| record.composites.iter().any(|(name, _)| name == column);
            other.key.is_collapsed == own.key.is_collapsed
                && other.grain.zip(own.grain).is_some_and(|(other, own)| other < own)
                && own.columns.iter().all(|column| columns.contains(&column) || is_composite(column))
        };
        rivals.iter().any(is_finer)
            || winner(&rivals, options).is_some_and(|is_collapsed| is_collapsed != own.key.is_collapsed)
    };
    let shadowed: Vec<bool> = all().map(is_shadowed).collect();
    let mut shadowed = shadowed.into_iter();
    cuts.iter_mut().for_each(|(_, overlaps)| overlaps.retain(|_| shadowed.next() == Some(false)));
}

/// If a table joins the parts of the query's composite time one by one: whether the whole time does better.
/// It does where they are spelled differently, and only it has periods for a lag to count.
fn winner(joins: &[&Overlap<'_>], options: &JoinOptions) -> Option<bool> {
    let best = |is_collapsed: bool| {
        let is_fine =
            |overlap: &Overlap<'_>| overlap.grain != Some(Grain::Year) || options.grain == overlap.grain;
        let some =
            joins.iter().filter(|it| it.key.is_collapsed == is_collapsed && (!is_collapsed || is_fine(it)));
        some.map(|overlap| overlap.key_share()).reduce(f64::max)
    };
    let by_parts = best(false)?;
    Some(
        best(true).is_some_and(|whole| {
            options.lag > 0 || options.grain.is_some() || whole > CLEARLY_MORE * by_parts
        }),
    )
}

/// That only one side of a join says its zone, if so.
pub(super) fn zone_notice(overlap: &Overlap<'_>, cut: &Cut, record: &Record) -> Option<Note> {
    let (own, other) = (overlap.key.time.as_ref()?, cut.time.as_ref()?);
    let (name, clock) =
        (&cut.key[other.part], |name| record.clocks.iter().find(|(own, _)| own == name).map(|it| it.1));
    let query = ClockTime { name: &overlap.key.names[own.part], clock: overlap.key.clock, grain: own.own };
    // An older format did not record zones.
    zone_note(query, ClockTime { name, clock: clock(name), grain: other.own }, overlap.grain?)
        .filter(|_| record.old_format.is_none())
}
