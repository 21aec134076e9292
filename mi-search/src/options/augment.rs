//! The options of an augmentation.

use mi_core::Options;

use super::history::HistoryOptions;
use super::join::JoinOptions;
use super::lake::LakeOptions;
use super::links::LinkOptions;
use super::search::{SearchOptions, Sort};
use super::text::{Given, settable};
use crate::Result;

/// The options of [`Engine::augment`](crate::Engine::augment).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AugmentOptions {
    /// How the candidate tables are read and sketched.
    pub lake: LakeOptions,
    /// How the query is joined.
    pub join: JoinOptions,
    /// How dated records become features.
    pub history: HistoryOptions,
    /// How tables are reached that do not share the query's key.
    pub links: LinkOptions,
    /// Tables and columns to leave out, as in [`SearchOptions::exclude`].
    pub exclude: Vec<String>,
    /// The most columns to add. By default 20.
    pub top: usize,
    /// Add these columns in place of the best, each as `COLUMN` or `TABLE:COLUMN`.
    pub columns: Vec<String>,
    /// Rank by full joins in place of sketches. The join that is written is always exact.
    pub exact: bool,
    /// In text output, put `'` before each cell that a spreadsheet would run as a formula.
    pub escape_formulas: bool,
    /// Add the columns that [`SearchOptions::select`] chooses.
    pub select: bool,
    /// With `select`, also add those of [`SearchOptions::fill`].
    pub fill: bool,
    /// Add the best columns even if they are not above chance.
    pub all: bool,
    /// What makes a column the best.
    pub sort: Sort,
    /// The name of the estimator behind [`Sort::Mi`]. By default `auto`.
    pub estimator: String,
    /// The estimator's options.
    pub estimator_options: Options,
    /// Keep what [`AugmentReport::to_html`](crate::AugmentReport::to_html) needs.
    pub report: bool,
}

impl Default for AugmentOptions {
    fn default() -> Self {
        let search = SearchOptions::default();
        Self {
            lake: search.lake,
            join: search.join,
            history: search.history,
            links: search.links,
            exclude: search.exclude,
            top: search.top,
            columns: Vec::new(),
            exact: search.exact,
            escape_formulas: false,
            select: search.select,
            fill: search.fill,
            all: search.all,
            sort: search.sort,
            estimator: search.estimator,
            estimator_options: search.estimator_options,
            report: search.report,
        }
    }
}

impl AugmentOptions {
    /// The search that finds the columns.
    pub(crate) fn search(&self) -> SearchOptions {
        let own = self.clone();
        SearchOptions {
            lake: own.lake,
            join: own.join,
            history: own.history,
            links: own.links,
            exclude: own.exclude,
            top: own.top,
            all: own.all,
            limit: Some(own.top),
            select: own.select,
            fill: own.fill,
            exact: own.exact,
            sort: own.sort,
            estimator: own.estimator,
            estimator_options: own.estimator_options,
            report: own.report,
            counters: false,
            augments: true,
        }
    }

    pub(super) const NAMES: &[&str] = &[
        "top",
        "column",
        "exact",
        "escape-formulas",
        "select",
        "fill",
        "all",
        "sort",
        "estimator",
        "option",
        "exclude",
        "report",
    ];

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "top" => self.top = given.at_least_one()?,
            "column" => self.columns.push(given.value.to_owned()),
            "exact" => self.exact = given.switch()?,
            "escape-formulas" => self.escape_formulas = given.switch()?,
            "select" => self.select = given.switch()?,
            "fill" => self.fill = given.switch()?,
            "exclude" => self.exclude.push(given.value.to_owned()),
            "all" => self.all = given.switch()?,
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

settable!(AugmentOptions: Self::NAMES, JoinOptions::NAMES, HistoryOptions::NAMES, LinkOptions::NAMES, LakeOptions::NAMES);
