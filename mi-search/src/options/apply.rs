//! The options with which a plan is applied.

use mi_tables::ReadOptions;

use super::text::{Given, settable};
use crate::Result;

/// The options of [`Engine::apply`](crate::Engine::apply).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ApplyOptions {
    /// Overrides of how the new rows are read. The lake's tables are read as the plan says.
    pub read: ReadOptions,
    /// Fail, and write nothing, if a column is filled far less often than when it was chosen.
    pub strict: bool,
    /// In text output, put `'` before each cell that a spreadsheet would run as a formula.
    pub escape_formulas: bool,
}

impl ApplyOptions {
    const NAMES: &[&str] = &["strict", "escape-formulas"];

    /// Sets an option, or returns false if there is none of that name.
    fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "strict" => self.strict = given.switch()?,
            "escape-formulas" => self.escape_formulas = given.switch()?,
            name if ReadOptions::NAMES.contains(&name) => self.read.set(name, given.value)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

settable!(ApplyOptions: Self::NAMES);
