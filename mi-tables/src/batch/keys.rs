//! A column of a batch as join keys.

use std::sync::PoisonError;

use mi_core::{KeyColumn, KeyRules};

use super::{Batch, Cells, ColumnReading};
use crate::infer::{Syntax, Timing};
use crate::repeats::Shared;
use crate::{Grain, Result, Stored, TableError, cell, date, number, typed};

impl Batch {
    /// A column as join keys.
    pub fn keys(&self, column: usize, rules: KeyRules) -> Result<KeyColumn> {
        if let Some(grain) = self.grain_of_keys(column) {
            let mut keys = KeyColumn::new(rules);
            for time in self.times(column)? {
                match time {
                    Some(time) if grain == Grain::Exact => keys.push_instant(time.nanoseconds()),
                    Some(time) => grain.push_key(time.period(grain), &mut keys),
                    None => keys.push_missing(),
                }
            }
            return Ok(keys);
        }
        self.using(column, |plan| match self.cells(column)? {
            Cells::Text(grid, at) => Ok(self.checked_keys(|| grid.column(at), plan, rules)),
            Cells::Typed(arrays) => typed::column::keys(&arrays, rules, &self.plan.extra),
        })
    }

    /// The grain of a column whose keys are its times and not its cells: a composite, or one that a zone moves.
    fn grain_of_keys(&self, column: usize) -> Option<Grain> {
        let ColumnReading { reading, parts, .. } = &self.plan.columns[column];
        let is_moved = self.plan.zone.is_some() && reading.timing == Some(Timing::Dates(Grain::Exact));
        reading.timing.filter(|_| is_moved || !parts.is_empty()).map(Timing::grain)
    }

    /// What `read` makes of each row's key. The column does not count as used, so it gives no warnings.
    pub(crate) fn unseen_keys<T: Copy>(
        &self,
        column: usize,
        rules: KeyRules,
        read: impl Fn(Option<&str>) -> T,
    ) -> Result<Vec<T>> {
        let each = |keys: KeyColumn| Vec::from_iter((0..keys.len()).map(|row| read(keys.get(row))));
        let syntax = self.plan.columns[column].reading.syntax;
        Ok(match (self.cells(column)?, self.repeats(column)) {
            (Cells::Text(grid, _), Some(cells)) => cells
                .with(each(self.text_keys(cells.values.iter().map(|&span| grid.get(span)), syntax, rules)))
                .into_rows(),
            (Cells::Text(grid, at), None) => each(self.text_keys(grid.column(at), syntax, rules)),
            (Cells::Typed(arrays), _) => each(typed::column::keys(&arrays, rules, &self.plan.extra)?),
        })
    }

    /// One result of `map`, such as a hash, for each of a column's [keys](Batch::keys). `map` gives a
    /// result for each key that it is shown, and may be shown a repeated key only once.
    #[doc(hidden)]
    pub fn map_keys<T: Copy, E: From<TableError>>(
        &self,
        column: usize,
        rules: KeyRules,
        map: impl FnOnce(&KeyColumn) -> Result<Vec<T>, E>,
    ) -> Result<Vec<T>, E> {
        self.map_shared_keys(column, rules, map).map(Shared::into_rows)
    }

    /// As [`Batch::map_keys`], with one result for the rows that share a cell.
    #[doc(hidden)]
    pub fn map_shared_keys<T: Copy, E: From<TableError>>(
        &self,
        column: usize,
        rules: KeyRules,
        map: impl FnOnce(&KeyColumn) -> Result<Vec<T>, E>,
    ) -> Result<Shared<T>, E> {
        let repeated = self.using(column, |plan| {
            if self.grain_of_keys(column).is_some() {
                return Ok(None);
            }
            let (Cells::Text(grid, _), Some(cells)) = (self.cells(column)?, self.repeats(column)) else {
                return Ok(None);
            };
            Ok(Some((
                self.checked_keys(|| cells.values.iter().map(|&span| grid.get(span)), plan, rules),
                cells,
            )))
        })?;
        Ok(match repeated {
            Some((keys, cells)) => cells.with(map(&keys)?),
            None => Shared::unshared(map(&self.keys(column, rules)?)?),
        })
    }

    /// The keys of cells, with a look for two that only loose rules make one.
    fn checked_keys<'a, I: Iterator<Item = &'a str>>(
        &self,
        cells: impl Fn() -> I,
        plan: &ColumnReading,
        rules: KeyRules,
    ) -> KeyColumn {
        let syntax = plan.reading.syntax;
        let keys = self.text_keys(cells(), syntax, rules);
        // Dates, booleans and whole amounts have the same keys under any rules.
        let has_spellings = matches!(syntax, Syntax::Text | Syntax::Codes)
            || (matches!(syntax, Syntax::Numbers(_)) && plan.reading.stored != Stored::Integer);
        if rules == KeyRules::Loose && has_spellings {
            let differ = |one: &str, other: &str| {
                let exact = self.text_keys([one, other].into_iter(), syntax, KeyRules::Exact);
                exact.get(0) != exact.get(1)
            };
            plan.merges.lock().unwrap_or_else(PoisonError::into_inner).see(cells(), &keys, differ);
        }
        keys
    }

    fn text_keys<'a>(
        &self,
        cells: impl Iterator<Item = &'a str>,
        syntax: Syntax,
        rules: KeyRules,
    ) -> KeyColumn {
        let (mut keys, mut digits) = (KeyColumn::new(rules), String::new());
        let keeps_zeros = rules == KeyRules::Exact && !self.plan.format_1_keys;
        for written in cells {
            let cell = cell::trim(written);
            let text = if rules == KeyRules::Loose { cell } else { written };
            match syntax {
                _ if self.is_missing(cell, syntax) => keys.push_missing(),
                Syntax::Text | Syntax::Codes => keys.push_text(text),
                Syntax::Booleans => {
                    keys.push_text(cell::boolean(cell).map_or(text, |b| cell::boolean_name(b)))
                }
                Syntax::Dates(calendar) => {
                    match date::parse(cell).and_then(|stamp| stamp.nanoseconds(calendar)) {
                        Some(nanoseconds) if self.plan.extra.has_instant(nanoseconds) => keys.push_missing(),
                        Some(nanoseconds) => keys.push_instant(nanoseconds),
                        None if cell::is_zero_date(cell) => keys.push_missing(),
                        None => keys.push_text(text),
                    }
                }
                Syntax::DayNumbers(mark) => {
                    match number::parse(cell, mark, &mut digits).and_then(|n| date::from_number(n.value)) {
                        Some(nanoseconds) => keys.push_instant(nanoseconds),
                        None => keys.push_text(text),
                    }
                }
                Syntax::Numbers(_) if cell.bytes().all(|byte| byte.is_ascii_digit()) => keys.push_text(cell),
                Syntax::Numbers(mark) => match number::parse(cell, mark, &mut digits) {
                    Some(found) if self.plan.extra.has_number(found.value) => keys.push_missing(),
                    Some(found) if found.unit.is_empty() && !number::is_code_like(cell) => {
                        match number::whole_digits(&digits) {
                            Some(_) => keys.push_text(digits.trim_end_matches('.')),
                            None if keeps_zeros && number::has_spare_zeros(&digits) => {
                                keys.push_text(&digits)
                            }
                            None => keys.push_number(found.value),
                        }
                    }
                    _ => keys.push_text(text),
                },
            }
        }
        keys
    }
}
