//! The options of a search.

use mi_core::{Component, Options};
use mi_estimators::AutoEstimator;

use super::history::HistoryOptions;
use super::join::JoinOptions;
use super::lake::LakeOptions;
use super::links::LinkOptions;
use super::text::{Given, settable};
use crate::Result;

/// The options of [`Engine::search`](crate::Engine::search).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOptions {
    /// How the candidate tables are read and sketched.
    pub lake: LakeOptions,
    /// How the query is joined.
    pub join: JoinOptions,
    /// How dated records become features.
    pub history: HistoryOptions,
    /// How tables are reached that do not share the query's key.
    pub links: LinkOptions,
    /// Tables and columns to leave out, each as `TABLE` or `TABLE:COLUMN`, in which `*` stands for any
    /// text and `?` for any character. A table also goes by its file's name, and by any of its folders.
    pub exclude: Vec<String>,
    /// The most hits to return. By default 20. Ignored with `all`.
    pub top: usize,
    /// Return everything scored. Otherwise a hit needs a `q_value` below 0.05, and a table's
    /// column appears once for each of the query's keys.
    pub all: bool,
    /// The most hits to return with `all`. By default there is no limit.
    pub limit: Option<usize>,
    /// Choose columns one at a time, by what each adds to those before it, and stop when none adds
    /// more than chance.
    pub select: bool,
    /// With `select`, go on up to `top` with the columns above chance that are least like those so far.
    pub fill: bool,
    /// Use full joins in place of sketches. With an index, the source tables are read again.
    pub exact: bool,
    /// What orders the hits.
    pub sort: Sort,
    /// The name of the estimator behind each hit's `mi`. By default `auto`.
    pub estimator: String,
    /// The estimator's options.
    pub estimator_options: Options,
    /// Keep what [`SearchResult::to_html`](crate::SearchResult::to_html) needs: some joined rows of each hit.
    pub report: bool,
    /// Also score the columns that only count their table's rows.
    pub(crate) counters: bool,
    /// Whether the columns are to be added to the query. That needs its keys as text, and may need hits beyond the top.
    pub(crate) augments: bool,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            lake: LakeOptions::default(),
            join: JoinOptions::default(),
            history: HistoryOptions::default(),
            links: LinkOptions::default(),
            exclude: Vec::new(),
            top: 20,
            all: false,
            limit: None,
            select: false,
            fill: false,
            exact: false,
            sort: Sort::Score,
            estimator: AutoEstimator::INFO.name.to_owned(),
            estimator_options: Options::new(),
            report: false,
            counters: false,
            augments: false,
        }
    }
}

/// The figure by which hits are ordered, highest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// [`Hit::score`](crate::Hit::score).
    Score,
    /// [`Hit::mi`](crate::Hit::mi). It favours columns that merely tell keys apart.
    Mi,
}

impl SearchOptions {
    /// The most hits to return.
    pub(crate) fn most_hits(&self) -> Result<usize> {
        match if self.all { self.limit } else { Some(self.top) } {
            Some(0) => Err(crate::Error::Usage("top must be at least 1".to_owned())),
            most => Ok(most.unwrap_or(usize::MAX)),
        }
    }

    /// Whether nothing is asked of a column that cannot be among the `top` by score.
    pub(crate) fn needs_only_top(&self) -> bool {
        !(self.all || self.select || self.augments || self.links.are_used()) && self.sort == Sort::Score
    }

    pub(super) const NAMES: &[&str] =
        &["top", "all", "select", "fill", "exact", "sort", "estimator", "option", "exclude", "report"];

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "top" => (self.top, self.limit) = given.at_least_one().map(|top| (top, Some(top)))?,
            "select" => self.select = given.switch()?,
            "fill" => self.fill = given.switch()?,
            "exclude" => self.exclude.push(given.value.to_owned()),
            "all" => self.all = given.switch()?,
            "exact" => self.exact = given.switch()?,
            "report" => self.report = given.switch()?,
            "sort" => self.sort = Sort::new(given)?,
            "estimator" => given.value.clone_into(&mut self.estimator),
            "option" => given.add_to(&mut self.estimator_options)?,
            _ => {
                return Ok(self.join.apply(given)?
                    || self.history.apply(given)?
                    || self.links.apply(given)?
                    || self.lake.apply(given)?);
            }
        }
        Ok(true)
    }
}

settable!(SearchOptions: Self::NAMES, JoinOptions::NAMES, HistoryOptions::NAMES, LinkOptions::NAMES, LakeOptions::NAMES);

impl Sort {
    pub(super) fn new(given: &Given<'_>) -> Result<Self> {
        match given.value {
            "score" => Ok(Self::Score),
            "mi" => Ok(Self::Mi),
            _ => Err(given.wrong("score or mi")),
        }
    }
}
