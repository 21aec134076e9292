//! Keeps the digits of whole numbers that are too long for the `f64` in which aggregators work.

use foldhash::HashMap;
use mi_core::{Column, Component, KeyRules, Kind, LabelsBuilder, Value};
use mi_sketch::{AutoAggregator, Avg, First, Last, Max, Median, Min, Mode};
use mi_tables::{Batch, SourceType};

use crate::Result;

/// From here on, two whole numbers may be the same `f64`.
const LARGE: f64 = (1_u64 << 53) as f64;

/// The large values of each group of rows.
pub(super) struct LargeIntegers {
    rule: Rule,
    /// In the order of their rows. Of labels, all that are whole numbers.
    large: HashMap<u32, Vec<i128>>,
    /// For each group, the number of its other values.
    others: Vec<u64>,
}

/// Which of its values an aggregator hands on.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    First,
    Last,
    Min,
    Max,
    Mode,
    /// The value that all rows have.
    Common,
    /// The value of a lone row.
    Lone,
}

/// The results for the keys of a join, where an `f64` may not do.
#[derive(Default)]
pub(super) struct Exact {
    /// By the numbers of their keys.
    pub(super) integers: HashMap<usize, i128>,
    /// Whether some other result was rounded, or was worked out from rounded values.
    pub(super) has_rounded: bool,
}

impl Exact {
    /// That of results which were worked out in `f64` alone.
    pub(super) fn of_floats(results: &Column<'_>, source_type: &SourceType) -> Self {
        let is_large = |numbers: &[f64]| numbers.iter().any(|number| number.abs() > LARGE);
        let has_rounded = source_type.may_have_large_integers() && results.try_numbers().is_ok_and(is_large);
        Self { has_rounded, ..Self::default() }
    }
}

impl LargeIntegers {
    /// For the aggregator of this name, which keeps a lone value. `None` if the column needs no such care.
    pub(super) fn new(aggregator: &str, kind: Kind, source_type: &SourceType) -> Option<Self> {
        let rules = [
            (First::INFO.name, Rule::First),
            (Last::INFO.name, Rule::Last),
            (Min::INFO.name, Rule::Min),
            (Max::INFO.name, Rule::Max),
            (Mode::INFO.name, Rule::Mode),
            (Avg::INFO.name, Rule::Common),
            (Median::INFO.name, Rule::Common),
            (AutoAggregator::INFO.name, Rule::Common),
        ];
        let rule =
            rules.into_iter().find(|&(name, _)| name == aggregator).map_or(Rule::Lone, |(_, rule)| rule);
        let is_needed = match kind {
            Kind::Labels => matches!(rule, Rule::Min | Rule::Max),
            _ => source_type.may_have_large_integers(),
        };
        is_needed.then(|| Self { rule, large: HashMap::default(), others: Vec::new() })
    }

    /// Looks at the `values` of a batch's `column` in the given rows, each with its group.
    pub(super) fn fold(
        &mut self,
        (batch, column): (&Batch, usize),
        values: &Column<'_>,
        members: &[(u32, u32)],
    ) -> Result<()> {
        if let Column::Labels(labels) = values {
            for &(row, group) in members {
                let Some(label) = labels.name(labels.codes()[row as usize]) else { continue };
                self.add(group, label.parse().ok().filter(|integer: &i128| integer.to_string() == label));
            }
        }
        let Ok(numbers) = values.try_numbers() else { return Ok(()) };
        // A key has all the digits of its cell.
        let has_large = members.iter().any(|&(row, _)| numbers[row as usize].abs() >= LARGE);
        let keys = has_large.then(|| batch.keys(column, KeyRules::Exact)).transpose()?;
        for &(row, group) in members.iter().filter(|&&(row, _)| !numbers[row as usize].is_nan()) {
            let number = numbers[row as usize];
            let keys = keys.as_ref().filter(|_| number.abs() >= LARGE);
            self.add(group, keys.and_then(|keys| whole(keys.get(row as usize), number)));
        }
        Ok(())
    }

    fn add(&mut self, group: u32, large: Option<i128>) {
        self.others.resize(self.others.len().max(group as usize + 1), 0);
        match large {
            Some(integer) => self.large.entry(group).or_default().push(integer),
            None => self.others[group as usize] += 1,
        }
    }

    /// The values of a join, from the group of each key and the aggregator's result for it.
    pub(super) fn finish(&self, groups: &[u32], results: Column<'static>) -> (Column<'static>, Exact) {
        let Column::Labels(labels) = &results else {
            let exact = self.exact(groups, &results);
            return (results, exact);
        };
        // A column is labels if most of its integers are large, but those are not ordered as text is.
        let mut ordered = LabelsBuilder::new();
        for (&group, &code) in groups.iter().zip(labels.codes()) {
            let is_large = |all: &&Vec<i128>| {
                self.others[group as usize] == 0 && all.iter().any(|&it| (it as f64).abs() >= LARGE)
            };
            let all = self.large.get(&group).filter(is_large).into_iter().flatten();
            let end = if self.rule == Rule::Min { all.min() } else { all.max() };
            ordered.push(end.map(i128::to_string).as_deref().or(labels.name(code)));
        }
        (ordered.finish().into(), Exact::default())
    }

    fn exact(&self, groups: &[u32], results: &Column<'_>) -> Exact {
        let mut exact = Exact::default();
        for (key, (group, result)) in groups.iter().zip(results.iter()).enumerate() {
            let Some(Value::Number(result)) = result else { continue };
            let large = self.large.get(group).map_or(&[][..], Vec::as_slice);
            let others = self.others.get(*group as usize).copied().unwrap_or(0);
            if let Some(integer) = self.handed_on(large, others, result) {
                exact.integers.insert(key, integer);
                continue;
            }
            let is_rounded = large.iter().any(|&integer| integer as f64 as i128 != integer);
            exact.has_rounded |= match self.rule {
                Rule::First | Rule::Last | Rule::Min | Rule::Max | Rule::Mode => {
                    is_rounded && result.abs() >= LARGE
                }
                Rule::Common | Rule::Lone => {
                    is_rounded || (result.abs() >= LARGE && large.len() as u64 + others > 1)
                }
            };
        }
        exact
    }

    /// The one of a group's `large` values for which `result` stands.
    fn handed_on(&self, large: &[i128], others: u64, result: f64) -> Option<i128> {
        let mut alike = large.iter().copied().filter(|&integer| integer as f64 == result);
        match self.rule {
            Rule::First => alike.next(),
            Rule::Last => alike.next_back(),
            Rule::Min => alike.min(),
            Rule::Max => alike.max(),
            Rule::Mode => {
                // Rounding may have made several values one, which then outnumbered the real mode.
                let first = alike.next()?;
                if alike.all(|integer| integer == first) {
                    return Some(first);
                }
                let mut sorted = large.to_vec();
                sorted.sort_unstable();
                let longest = sorted.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len())?;
                (longest.len() as u64 > others).then_some(longest[0])
            }
            Rule::Common => alike.next().filter(|&first| others == 0 && large.iter().all(|&it| it == first)),
            Rule::Lone => alike.next().filter(|_| others == 0 && large.len() == 1),
        }
    }
}

/// The whole number that a key spells, if that is what the cell's value `number` was rounded from.
fn whole(key: Option<&str>, number: f64) -> Option<i128> {
    let (digits, fraction) = key?.split_once('.').unwrap_or((key?, ""));
    digits
        .parse()
        .ok()
        .filter(|&integer| integer as f64 == number && fraction.bytes().all(|digit| digit == b'0'))
}
