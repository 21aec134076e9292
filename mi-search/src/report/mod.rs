//! The result of a search as one page that needs nothing else: no script, font or network.

mod axis;
mod markup;
mod page;
mod plot;
mod sql;
pub mod text;

use crate::{AugmentReport, Hit, SearchResult};

/// What differs between the pages of front ends.
#[derive(Clone, Copy)]
pub struct Page<'a> {
    /// The unit that the result's figures are in.
    pub unit: &'a str,
    /// How to add a hit's column. It is shown where there is no SQL.
    pub command: &'a dyn Fn(&Hit) -> String,
}

impl Page<'_> {
    /// `None` unless the search was asked for a report.
    pub fn html(self, result: &SearchResult) -> Option<String> {
        Some(page::page(self, result.subject.0.as_ref()?, result))
    }
}

impl SearchResult {
    /// A self-contained page with a plot and the SQL of each hit, as `mi search --report` writes it.
    /// `None` unless [`SearchOptions::report`](crate::SearchOptions::report) was set.
    ///
    /// The files of the query and of the hits are read again, to check the SQL. A table in memory gets none.
    pub fn to_html(&self) -> Option<String> {
        let command =
            |hit: &Hit| format!("Call augment as you called search, and name the column\n{}", full_name(hit));
        Page { unit: "nats", command: &command }.html(self)
    }
}

impl AugmentReport {
    /// The [page](SearchResult::to_html) of the search that chose the columns. `None` unless
    /// [`AugmentOptions::report`](crate::AugmentOptions::report) was set.
    pub fn to_html(&self) -> Option<String> {
        self.search.as_ref()?.to_html()
    }
}

/// The name by which an augmentation takes a hit.
pub fn full_name(hit: &Hit) -> String {
    format!("{}:{}", hit.table, hit.expression())
}
