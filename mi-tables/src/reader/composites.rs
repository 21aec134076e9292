//! Finds the times that stand in several columns, and offers each as one more column: `year+month`.

use std::collections::BTreeMap;
use std::sync::Arc;

use mi_core::KeyRules;

use super::{Table, describe};
use crate::batch::ColumnReading;
use crate::infer::{Declared, Reading, Syntax, Timing};
use crate::time::composite::Unit;
use crate::time::spelling;
use crate::{Batch, Grain, Name, Stored};

/// The column of each unit.
pub(super) type Composite = BTreeMap<Unit, usize>;

/// A column that may be a part of a date.
struct Part {
    at: usize,
    unit: Unit,
    /// The words of its name that do not name the unit, which say whose date it is.
    subject: Vec<String>,
    highest: i32,
    is_constant: bool,
}

impl Part {
    /// Whether it is a part of the same date as a column of years.
    fn goes_with(&self, year: &Self) -> bool {
        let is_bare = self.subject.is_empty() || year.subject.is_empty();
        self.subject == year.subject
            || (is_bare && self.at.abs_diff(year.at) <= 1 + usize::from(self.unit == Unit::Day))
    }
}

impl Table {
    /// Appends a column for each composite that is `told`, and for each that it `may_find`.
    pub(super) fn add_composites(&mut self, told: Vec<(String, Composite)>, may_find: bool) {
        let name =
            |parts: &Composite| Vec::from_iter(parts.values().map(|&at| &*self.columns[at].name)).join("+");
        let found = self.head.iter().filter(|_| may_find).flat_map(|head| self.find_composites(head));
        let mut all: BTreeMap<String, Composite> =
            found.map(|parts| (name(&parts), parts)).chain(told).collect();
        all.retain(|name, _| self.columns.iter().all(|column| column.name != *name));
        if all.is_empty() {
            return;
        }
        // The first batch shares the plan, which can change only while it has one owner.
        let head = self.head.take().map(|Batch { rows, parsed, .. }| (rows, parsed));
        let plan = Arc::get_mut(&mut self.plan).expect("no batch has been handed out");
        for (name, parts) in all {
            let grain = parts.keys().last().map_or(Grain::Year, |unit| unit.grain());
            let reading = Reading {
                timing: Some(Timing::Digits(grain)),
                ..Reading::new(Syntax::Text, None, Stored::Date)
            };
            let column =
                ColumnReading { parts: parts.into_iter().collect(), ..ColumnReading::new(name, reading, 0) };
            self.columns.push(describe(&column));
            plan.columns.push(column);
        }
        self.head = head.map(|(rows, parsed)| Batch { plan: Arc::clone(&self.plan), rows, parsed });
    }

    /// Each way in which a year and other columns of the first batch make a time.
    fn find_composites(&self, head: &Batch) -> Vec<Composite> {
        let is_year = |at: usize| self.columns[at].time == Some(Grain::Year);
        if !(0..self.columns.len()).any(is_year) {
            return Vec::new();
        }
        let parts: Vec<Part> =
            (0..self.columns.len()).filter_map(|at| self.part(head, at, is_year(at))).collect();
        let mut found = Vec::new();
        for year in parts.iter().filter(|part| part.unit == Unit::Year) {
            let nearest = |unit| {
                let fitting = parts.iter().filter(|part| part.unit == unit && part.goes_with(year));
                fitting.min_by_key(|part| (part.subject != year.subject, part.at.abs_diff(year.at)))
            };
            let with = |more: &[&Part]| more.iter().chain([&year]).map(|part| (part.unit, part.at)).collect();
            let [quarter, month, week, day] =
                [Unit::Quarter, Unit::Month, Unit::Week, Unit::Day].map(nearest);
            found.extend([quarter, month, week].into_iter().flatten().map(|part| with(&[part])));
            found.extend(match (month, day) {
                (_, Some(day)) if day.highest > 31 => Some(with(&[day])),
                // Days that end at 7 are those of the week, unless the first rows end there.
                (Some(month), Some(day)) if day.highest > 7 || month.is_constant => Some(with(&[month, day])),
                _ => None,
            });
        }
        found
    }

    fn part(&self, head: &Batch, at: usize, is_year: bool) -> Option<Part> {
        let (state, column) = (&self.states[at], &self.columns[at]);
        (state.selected && state.declared == Declared::Nothing && column.kind.is_some()).then_some(())?;
        let (named, subject) = Name::new(&column.name).date_part()?;
        if is_year {
            return Some(Part { at, unit: Unit::Year, subject, highest: 0, is_constant: false });
        }
        // Cells such as `Jan` and `Q1` say what they are, and numbers need a name.
        let by_cells = || {
            let counts = head.first_cells(at).filter_map(spelling::part_of_year);
            counts.map(|(grain, _)| grain).next()
        };
        let spelled = column.time.is_none().then(by_cells).flatten();
        let unit = Unit::of(spelled.or(named)?).filter(|&unit| unit != Unit::Year)?;
        let number = |key: Option<&str>| key.map(|key| unit.number(key));
        let numbers = head.unseen_keys(at, KeyRules::Loose, number).ok()?;
        let numbers: Vec<Option<i32>> = numbers.into_iter().flatten().collect();
        let is_valid = |&number: &i32| spelling::of_year(2020, unit.grain(), number).is_some();
        let valid = numbers.iter().flatten().copied().filter(is_valid);
        // Yearly means stand among months as `M13` or `Annual`. Numbers that begin at 0 count otherwise.
        let enough = if spelled.is_some() { numbers.len() / 2 } else { numbers.len() * 9 / 10 };
        let (lowest, highest) = (valid.clone().min()?, valid.clone().max()?);
        (valid.count() >= enough && !numbers.contains(&Some(0))).then_some(Part {
            at,
            unit,
            subject,
            highest,
            is_constant: lowest == highest,
        })
    }
}
