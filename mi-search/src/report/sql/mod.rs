//! The SQL of a hit's join, in the dialect of DuckDB.
//!
//! A database reads a file by other rules than misketch does, so a hit has SQL only where the two are known
//! to agree. `whitelist` accepts a plan only if it knows every part of it. `steps` has the expressions that
//! may stand for a column of some format and type. `check` tries those on every cell of the `file`, since a
//! format does not say how each cell is spelled. `statement` writes the join.

mod check;
mod file;
mod quoting;
mod statement;
mod steps;
mod whitelist;

use std::path::Path;

use check::Checks;
use whitelist::KnownJoin;

use crate::Hit;

/// For each hit, the SQL that gives the column that `mi augment` writes, if any is sure to. `query` is the
/// query's file. Each file is read once, however many hits it has.
pub(super) fn of_hits(query: Option<&Path>, hits: &[&Hit]) -> Vec<Option<String>> {
    let joins: Vec<Option<KnownJoin<'_>>> =
        hits.iter().map(|hit| whitelist::join(&hit.plan.0, query?, hit.path.as_deref()?)).collect();
    let checks = Checks::run(joins.iter().flatten().flat_map(KnownJoin::uses));
    joins.iter().map(|join| statement::write(join.as_ref()?, &checks)).collect()
}
