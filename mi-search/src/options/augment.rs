//! The options of an augmentation.

use super::lake::LakeOptions;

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
