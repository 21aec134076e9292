//! How the query's rows meet those of the candidates.

use mi_tables::{Grain, message};

use super::text::Given;
use crate::Result;
use crate::wording::Wording;

/// Overrides of how the query is joined and judged. The default overrides nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JoinOptions {
    /// The grain at which times join. By default the coarser of the two columns' own.
    pub grain: Option<Grain>,
    /// Join each row to the period so many before its own.
    pub lag: u32,
    /// Pairs of a column and a label. Only the query's rows that have them all have a target, which
    /// picks one indicator from a table of several.
    pub filter: Vec<(String, String)>,
    /// Columns of the query whose information is taken as known, in a selection or an estimate. `*`
    /// stands for all but the keys and the target.
    pub given: Vec<String>,
    /// Test times and whole numbers as if they had no order, so that shared trends count.
    pub ignore_order: bool,
    /// Join on every column of whole numbers that shares values with the key, even if by accident.
    pub all_keys: bool,
}

impl JoinOptions {
    pub(super) const NAMES: &[&str] = &["grain", "lag", "where", "given", "ignore-order", "all-keys"];

    /// The grain at which times of these two grains join. A lag needs periods, so it takes hours at least.
    pub(crate) fn grain_between(&self, one: Grain, other: Grain) -> Grain {
        self.grain.unwrap_or(one.max(other).max(if self.lag > 0 { Grain::Hour } else { Grain::Exact }))
    }

    /// Fails unless the grain and the lag can apply to a query whose times are spelled to `finest`.
    pub(crate) fn check(&self, finest: Option<Grain>, wording: Wording) -> Result<()> {
        let no_time = |flag| {
            message!(
                "`--{}` needs a time in the key, and there is none; `mi info` shows which columns are times, and `--dates` declares one",
                flag
            )
        };
        Err(wording.usage(match (self.grain, finest) {
            (Some(Grain::Exact), _) if self.lag > 0 => {
                message!("`--lag` counts periods, so it cannot go with `--grain exact`")
            }
            (_, None) if self.lag > 0 => no_time("lag"),
            (None | Some(Grain::Exact), _) => return Ok(()),
            (Some(_), None) => no_time("grain"),
            (Some(grain), Some(finest)) if grain < finest => {
                message!("`--grain {}` is finer than the key's times, each of which is a {}", grain, finest)
            }
            (Some(grain), Some(finest)) if !finest.and_coarser().any(|other| other == grain) => {
                message!("`--grain {}` needs years that are written as 2019/20, since nothing says when they begin", grain)
            }
            _ => return Ok(()),
        }))
    }

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "grain" => self.grain = Some(given.value.parse()?),
            "lag" => self.lag = given.parse("a whole number of periods, at least 0")?,
            "where" => self.filter.push(given.label()?),
            "given" => self.given.extend(given.names()?),
            "ignore-order" => self.ignore_order = given.switch()?,
            "all-keys" => self.all_keys = given.switch()?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}
