//! What keeps a plan from being carried out, whatever the tables hold.

use foldhash::HashSet;
use mi_tables::Grain;

use super::types::{Feature, Join, Matching, Plan};

impl Plan {
    pub(crate) fn check(&self) -> Result<(), String> {
        let mut names = HashSet::default();
        for feature in &self.features {
            let problem = match () {
                () if feature.name.trim().is_empty() => Some("has no name"),
                () if !names.insert(&feature.name) => Some("has the name of another"),
                () if feature.path.last().is_none_or(|join| join.lends) => {
                    Some("needs a path that ends in a join to its table")
                }
                () if self.as_of.is_none() && feature.needs_cutoff() => {
                    Some("looks back from a cut-off, and the plan has no \"as_of\"")
                }
                () if !(0.0..=1.0).contains(&feature.filled) => {
                    Some("is filled in a share of rows that is not between 0 and 1")
                }
                () => feature.joins().find_map(join_problem).or_else(|| path_problem(feature)),
            };
            if let Some(problem) = problem {
                return Err(format!("its feature {:?} {problem}", feature.name));
            }
        }
        Ok(())
    }
}

fn join_problem(join: &Join) -> Option<&'static str> {
    let has = |test: fn(Matching) -> bool| join.on.iter().filter(|pair| test(pair.matching)).count();
    let through = join.dated.as_ref().and_then(|dating| dating.through.as_deref());
    Some(match () {
        () if join.on.is_empty() && join.dated.is_none() => "has no columns to join on",
        () if has(|it| matches!(it, Matching::Period { grain: Grain::Exact, lag: 1.. })) > 0 => {
            "has a lag, which needs a grain with periods"
        }
        () if ![0, 2].contains(&has(|it| matches!(it, Matching::Nearest { .. }))) => {
            "needs both a latitude and a longitude to join the nearest point"
        }
        () if through.is_some_and(|it| {
            it.dated.is_some() || it.lends || !starts_from(it, std::slice::from_ref(join))
        }) =>
        {
            "is dated through a join that must be a plain one on columns of its own table, named as TABLE:COLUMN"
        }
        () => return None,
    })
}

fn path_problem(feature: &Feature) -> Option<&'static str> {
    let (aggregated, after) = feature
        .path
        .iter()
        .position(|join| !join.lends)
        .map(|at| (&feature.path[at], &feature.path[at..]))?;
    let is_nearest = |pair: &super::KeyPair| matches!(pair.matching, Matching::Nearest { .. });
    Some(match () {
        () if feature.window.is_some() && aggregated.dated.is_none() => {
            "has a window, so its join must say by which column it is \"dated\""
        }
        () if feature.distance && (after.len() > 1 || !aggregated.on.iter().any(is_nearest)) => {
            "is a distance, so it needs a join to the nearest point"
        }
        () if after.len() == 1 => return None,
        () if feature.counts_rows() || after[1..after.len() - 1].iter().any(|join| !join.lends) => {
            "aggregates the rows of more than one table; a join to one row for each key says that it \"lends\""
        }
        () if !(1..after.len()).all(|at| starts_from(&after[at], &after[..at])) => {
            "goes on from the rows of a table, so it must join on that table's columns, named as TABLE:COLUMN"
        }
        () if aggregated.dated.is_none() && after.iter().any(|join| join.dated.is_some()) => {
            "looks up dated rows from a table that is not dated"
        }
        () => return None,
    })
}

/// Whether all the left columns of a join are lent by the `earlier` ones.
fn starts_from(join: &Join, earlier: &[Join]) -> bool {
    join.on.iter().all(|pair| earlier.iter().any(|other| other.own_column(&pair.left).is_some()))
}
