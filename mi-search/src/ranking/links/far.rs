//! Scores what links add that is no column of one sketch: the columns that a table's rows look up, and distances.

use std::collections::BTreeMap;

use mi_core::{Component, Kind};
use mi_sketch::Min;
use rayon::prelude::*;

use crate::Result;
use crate::plan::{Feature, Matching};
use crate::ranking::Ranking;
use crate::ranking::explore::Explorer;
use crate::ranking::history::{Remarks, Safety};
use crate::ranking::meeting::Meeting;
use crate::ranking::sample::{Offered, Sample, unless_unreadable};
use crate::ranking::score::Scored;

const DISTANCE: &str = "distance_km";

/// Replaces the scores that far columns have on their own keys by those of their aggregates over the rows that lead there.
pub(in crate::ranking) fn score_far_columns(
    explorer: &Explorer<'_>,
    ranking: &mut Ranking<'_>,
) -> Result<()> {
    let is_far = |scored: &mut Scored| ranking.probe.keys[scored.query_key].route.over.is_some();
    let on_own_keys: Vec<Scored> = ranking
        .gathered
        .outcomes
        .iter_mut()
        .flat_map(|it| Vec::from_iter(it.scored.extract_if(.., is_far)))
        .collect();
    let mut offered: Vec<Offered<'_>> = Vec::new();
    for meeting in ranking.meetings() {
        let route = meeting.route(&ranking.probe);
        let Some(over) = &route.over else { continue };
        let path = [&route.joins[..], &[ranking.join_of(meeting)]].concat();
        for (column, kind) in &meeting.features {
            let is_id = !explorer.counters && meeting.record.is_id(column);
            let aggregators = ranking
                .asked
                .aggregators(*kind, true)
                .filter(|it| !is_id || it.info().kinds.contains(&Kind::Labels));
            offered.extend(
                aggregators.map(|it| (meeting, over.key, Feature::new(path.clone(), column, it.info().name))),
            );
        }
    }
    let mut scored = score(explorer, ranking, offered)?;
    // Where fewer keys lie at the far end than at the near one, those are the evidence.
    let mut narrowest = BTreeMap::new();
    for Scored { hit, query_key, unordered, .. } in &on_own_keys {
        let route = &ranking.probe.keys[*query_key].route;
        let via = Vec::from_iter(route.joins.iter().map(|join| &join.table));
        narrowest.insert((via, &hit.table, &hit.key, hit.feature()), (hit.keys, hit.p_value, unordered.0));
    }
    for Scored { hit, unordered, .. } in &mut scored {
        let own = (hit.via.iter().map(|via| &via.table).collect(), &hit.table, &hit.key, hit.feature());
        let (keys, p_value, p_unordered) = narrowest.get(&own).copied().unwrap_or((0, 1.0, 1.0));
        if keys < hit.keys {
            (hit.keys, hit.p_value, unordered.0) =
                (keys, hit.p_value.max(p_value), unordered.0.max(p_unordered));
        }
    }
    ranking.gathered.add_scored(scored);
    Ok(())
}

/// Scores the distance to the nearest point of each table that has one.
pub(in crate::ranking) fn score_distances(explorer: &Explorer<'_>, ranking: &mut Ranking<'_>) -> Result<()> {
    let (probe, mut offered) = (&ranking.probe, Vec::<Offered<'_>>::new());
    for meeting in ranking.meetings() {
        let mut join = ranking.join_of(meeting);
        join.on.retain(|pair| matches!(pair.matching, Matching::Nearest { .. }));
        join.filter.clear();
        let is_new = offered
            .iter()
            .all(|(.., other)| (&other.join().table, &other.join().on) != (&join.table, &join.on));
        let key =
            probe.keys.iter().position(|key| key.route.translated.is_none() && key.names == join.left());
        if let Some(key) = key.filter(|_| is_new)
            && is_timeless(explorer, ranking, meeting)?
        {
            offered.push((
                meeting,
                key,
                Feature { distance: true, ..Feature::new(vec![join], DISTANCE, Min::INFO.name) },
            ));
        }
    }
    let mut scored = score(explorer, ranking, offered)?;
    scored.iter_mut().for_each(|scored| scored.hit.filter.clear());
    ranking.gathered.add_scored(scored);
    Ok(())
}

fn is_timeless(explorer: &Explorer<'_>, ranking: &Ranking<'_>, meeting: &Meeting) -> Result<bool> {
    let is_safe = || unless_unreadable(Safety { ranking, explorer }.join(meeting, &mut Remarks::default()));
    Ok(ranking.probe.as_of.is_none() || is_safe()?.is_ok_and(|join| join.is_some()))
}

/// A table that cannot be read again gives nothing.
fn score(explorer: &Explorer<'_>, ranking: &Ranking<'_>, offered: Vec<Offered<'_>>) -> Result<Vec<Scored>> {
    let mut by_rows: BTreeMap<(usize, String), Vec<Offered<'_>>> = BTreeMap::new();
    for own in offered {
        by_rows.entry((own.1, own.2.aggregated().table.clone())).or_default().push(own);
    }
    let score = |((key, _), offered): (&(usize, String), &Vec<Offered<'_>>)| {
        Ok(unless_unreadable(Sample::of_key(ranking, explorer, *key).join_and_score(offered))?
            .unwrap_or_default())
    };
    Ok(by_rows.par_iter().map(score).collect::<Result<Vec<_>>>()?.concat())
}
