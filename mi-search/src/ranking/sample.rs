//! Scores features that no sketch has, by joining them to some of the query's rows.

use std::sync::Arc;

use mi_tables::{Warning, message};
use rayon::prelude::*;

use super::Ranking;
use super::explore::Explorer;
use super::meeting::Meeting;
use super::result::Via;
use super::score::Scored;
use crate::error::answer;
use crate::notice::{Note, NoticeKind};
use crate::plan::{Feature, Joined};
use crate::reading::Frame;
use crate::sketching::WantedKeys;
use crate::{Error, Result};

/// The features that are made at once, and the most of one table whose values are kept.
const BATCH: usize = 1024;

pub(super) struct Sample<'a> {
    pub(super) ranking: &'a Ranking<'a>,
    pub(super) explorer: &'a Explorer<'a>,
    pub(super) frame: Frame,
    /// The place in the frame of each of the query's rows, or `usize::MAX`.
    places: Vec<usize>,
    /// The frame has a row of each key up to this hash.
    threshold: u64,
}

/// A feature to score: of the table of this meeting, and the same in all rows of one of the probe's keys.
pub(super) type Offered<'a> = (&'a Meeting, usize, Feature);

impl<'a> Sample<'a> {
    fn new(ranking: &'a Ranking<'a>, explorer: &'a Explorer<'a>, rows: &[usize], threshold: u64) -> Self {
        let mut places = vec![usize::MAX; ranking.probe.frame.rows];
        rows.iter().zip(0..).for_each(|(&row, place)| places[row] = place);
        Self { ranking, explorer, frame: ranking.probe.frame.take(rows), places, threshold }
    }

    /// All the rows that have a target.
    pub(super) fn of_all(ranking: &'a Ranking<'a>, explorer: &'a Explorer<'a>) -> Self {
        let target = &ranking.probe.target;
        Self::new(
            ranking,
            explorer,
            &Vec::from_iter((0..target.len()).filter(|&row| !target.is_missing(row))),
            u64::MAX,
        )
    }

    /// A row for each value of one key that a sketch made for this query would keep.
    pub(super) fn of_key(ranking: &'a Ranking<'a>, explorer: &'a Explorer<'a>, key: usize) -> Self {
        let key = &ranking.probe.keys[key];
        let most = WantedKeys::TIMES_USUAL * ranking.kit.settings.size;
        let threshold =
            key.orders[0].hashes.get(most).filter(|_| !explorer.options.exact).copied().unwrap_or(u64::MAX);
        let rows =
            Vec::from_iter(key.with_rows(threshold).iter().map(|&number| key.rows_of(number)[0] as usize));
        Self::new(ranking, explorer, &rows, threshold)
    }

    pub(super) fn join(&self, features: impl Iterator<Item = Feature>) -> Result<Vec<Joined>> {
        let features = Vec::from_iter(features.map(|feature| self.ranking.described(feature)));
        self.ranking.execute(features.iter().flat_map(Feature::joins), self.explorer.tracker, |it| {
            it.run(&self.frame, &features)
        })
    }

    pub(super) fn join_and_score(&self, offered: &[Offered<'_>]) -> Result<Vec<Scored>> {
        let mut all: Vec<Scored> = Vec::new();
        for batch in offered.chunks(BATCH) {
            let joined = self.join(batch.iter().map(|(.., feature)| feature.clone()))?;
            let scored =
                batch.par_iter().zip(joined).map(|(offered, joined)| self.score(offered.clone(), &joined));
            all.extend(scored.collect::<Result<Vec<_>>>()?.into_iter().flatten());
            all.sort_by(|a, b| b.hit.score.total_cmp(&a.hit.score));
            all.iter_mut().skip(BATCH).for_each(|scored| scored.matched = None);
        }
        Ok(all)
    }

    pub(super) fn score(
        &self,
        (meeting, number, feature): Offered<'_>,
        joined: &Joined,
    ) -> Result<Option<Scored>> {
        let (probe, join) = (&self.ranking.probe, feature.join());
        let (key, seed) = (&probe.keys[number], self.ranking.kit.settings.seed);
        let keys = key.with_rows(self.threshold);
        let values = joined.of_rows(keys.iter().map(|&own| self.places[key.rows_of(own)[0] as usize]));
        let Ok(mut found) = answer(key.scorer.score(&keys, &values, seed))? else { return Ok(None) };
        // What is made from the past may hold earlier targets. Less its trend, it would then follow the target without predicting it.
        if feature.aggregated().dated.is_some() {
            found.p_value = found.p_value.max(found.p_unordered);
        }
        let keyed = key.keyed_rows() as f64 / probe.target_rows as f64;
        let found = (&found, keyed * found.rows as f64 / key.orders[0].rows_upto(self.threshold) as f64);
        let names = [&*feature.column, &feature.agg];
        let mut scored =
            Scored::new((&meeting.record, meeting.cut), (number, key), names, found, (keys, values));
        let hit = &mut scored.hit;
        (hit.query_key, hit.key, hit.grain, hit.via) =
            (feature.query_key(), join.right(), join.grain(), Via::all(&feature.path));
        (hit.dated_by, hit.window, hit.age) = (feature.aggregated().dated_by(), feature.window, feature.age);
        (scored.threshold, scored.feature) = (self.threshold, Some(Arc::new(feature)));
        Ok(Some(scored.lightened(self.explorer.options)))
    }
}

/// Separates a table that cannot be read again, which costs only that table, from a failure.
pub(super) fn unless_unreadable<T>(outcome: Result<T>) -> Result<Result<T, Note>> {
    let (table, reason) = match outcome {
        Err(Error::Table(error)) => (error.table().to_owned(), Warning::from(error).message),
        Err(Error::Stale { table, problem }) => {
            (table, message!("it must be read for this search, and {}", problem))
        }
        other => return other.map(Ok),
    };
    Ok(Err(NoticeKind::Unreadable.note(reason).of(&table)))
}
