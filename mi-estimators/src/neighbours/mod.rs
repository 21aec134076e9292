//! What the neighbour estimators share: their options, the rule for ties, and the choice of search.
//!
//! Distances are Chebyshev. Each search returns a sum of digammas over the rows, in fixed point.

mod axis;
mod boxes;
mod classes;
mod cloud;
pub(crate) mod conditional;
mod line;
mod numbers;
mod rectangles;
mod repeated;
mod rule;
mod scale;
mod tree;
mod vectors;

use mi_core::{Column, Kind, Memo, OptionInfo, Options, Result, Sample};

use self::axis::Axis;
use self::rule::Rule;
use self::scale::Points;
pub use self::scale::Scale;
use crate::parallel;
use crate::tables::Digamma;

pub(crate) const K: OptionInfo = OptionInfo::new("k", "3", "The number of neighbours, from 1 to 1000");
pub(crate) const SCALE: OptionInfo =
    OptionInfo::new("scale", "std", "How columns are made comparable: std (unit variance), rank or none");
pub(crate) const TIES: OptionInfo = OptionInfo::new(
    "ties",
    "open",
    "Rows as far as the k-th neighbour: open leaves them out, published keeps k",
);

/// The columns between which distances are measured.
pub(crate) const PAIRS: &[(Kind, Kind)] =
    &[(Kind::Numbers, Kind::Numbers), (Kind::Numbers, Kind::Vectors), (Kind::Vectors, Kind::Vectors)];

/// How a neighbour estimator counts rows that are as far as the k-th neighbour: the option `ties`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// Only rows that are strictly nearer count.
    #[default]
    Open,
    /// The joint count is k unless the k-th neighbour is at distance 0, as in Gao et al.
    Published,
}

/// The checked options of a neighbour estimator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) k: usize,
    pub(crate) scale: Scale,
    pub(crate) ties: Ties,
}

impl Default for Settings {
    fn default() -> Self {
        Self { k: 3, scale: Scale::Std, ties: Ties::Open }
    }
}

impl Settings {
    /// Reads `k` and `scale`.
    pub(crate) fn new(options: &Options) -> Result<Self> {
        let scales = [("std", Scale::Std), ("rank", Scale::Rank), ("none", Scale::None)];
        let settings = Self::reading_k(options)?;
        Ok(Self { scale: options.choice(SCALE.name, &scales)?, ..settings })
    }

    /// The defaults with another `k`, which is checked as the option is.
    pub(crate) fn with_k(k: usize) -> Result<Self> {
        Self::reading_k(&Options::new().with(K.name, k))
    }

    fn reading_k(options: &Options) -> Result<Self> {
        Ok(Self { k: options.integer(K.name, 1..=1000)?, ..Self::default() })
    }

    /// Reads `ties`.
    pub(crate) fn with_ties(self, options: &Options) -> Result<Self> {
        Ok(Self {
            ties: options.choice(TIES.name, &[("open", Ties::Open), ("published", Ties::Published)])?,
            ..self
        })
    }

    /// The estimate for two columns of numbers or vectors.
    pub(crate) fn between_numbers(self, sample: &Sample<'_>) -> Result<f64> {
        sample.require_rows(self.k + 1)?;
        let (rows, memos) = (sample.len(), sample.memos());
        let sum = match (sample.x(), sample.y()) {
            // Without a scale, the unit of one column depends on the other.
            (Column::Numbers(x), Column::Numbers(y)) if self.scale != Scale::None => {
                let axes =
                    parallel::each(rows, [x, y], |side, axis| Axis::new(axis, self.scale, memos[side]));
                numbers::plane(self.rule(axes[0].offset.max(axes[1].offset)), axes)
            }
            (x, y) => {
                let mut both = [Points::new(x)?, Points::new(y)?];
                let rule = self.rule(self.scale.apply(&mut both));
                match both {
                    [x, y] if x.width + y.width == 2 => {
                        numbers::plane(rule, numbers::sorted([x.values, y.values]))
                    }
                    [x, y] => vectors::sum(rule, &x, &y),
                }
            }
        };
        Ok(Digamma::get().estimate(sum, rows))
    }

    /// The sum of ψ(k̃) − ψ(m) over the rows whose label repeats, where k̃ counts the near rows of
    /// the same label and m those of any. `sizes` holds the number of rows of each code.
    pub(crate) fn within_labels(
        self,
        codes: &[u32],
        sizes: &[u32],
        values: &Column<'_>,
        memo: Option<&Memo>,
    ) -> Result<i128> {
        let on_line = |numbers: &[f64]| {
            // One axis has no other to be comparable with.
            let axis =
                Axis::new(numbers, if self.scale == Scale::Std { Scale::None } else { self.scale }, memo);
            classes::sum(self.rule(axis.offset), codes, sizes, &axis)
        };
        if let Column::Numbers(numbers) = values {
            return Ok(on_line(numbers));
        }
        let mut points = [Points::new(values)?];
        if points[0].width == 1 {
            return Ok(on_line(&points[0].values));
        }
        let rule = self.rule(self.scale.apply(&mut points));
        Ok(vectors::sum_within_labels(rule, codes, sizes, &points[0]))
    }

    fn rule(self, offset: f64) -> Rule {
        Rule { k: self.k, published_ties: self.ties == Ties::Published, offset }
    }
}
