//! The options of an augmentation.

use super::lake::LakeOptions;
use super::text::{Given, settable};
use crate::Result;

/// The options of [`Engine::augment`](crate::Engine::augment).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AugmentOptions {
    /// How the candidate tables are read and sketched.
    pub lake: LakeOptions,
    /// The most columns to add. By default 20.
    pub top: usize,
    /// Add these columns in place of the best, each as `COLUMN` or `TABLE:COLUMN`.
    pub columns: Vec<String>,
    /// Rank by full joins in place of sketches. The join that is written is always exact.
    pub exact: bool,
    /// In text output, put `'` before each cell that a spreadsheet would run as a formula.
    pub escape_formulas: bool,
}

impl Default for AugmentOptions {
    fn default() -> Self {
        Self {
            lake: LakeOptions::default(),
            top: 20,
            columns: Vec::new(),
            exact: false,
            escape_formulas: false,
        }
    }
}

impl AugmentOptions {
    pub(super) const NAMES: &[&str] = &["top", "column", "exact", "escape-formulas"];

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "top" => self.top = given.at_least_one()?,
            "column" => self.columns.push(given.value.to_owned()),
            "exact" => self.exact = given.switch()?,
            "escape-formulas" => self.escape_formulas = given.switch()?,
            _ => return self.lake.apply(given),
        }
        Ok(true)
    }
}

settable!(AugmentOptions: Self::NAMES, LakeOptions::NAMES);
