//! A column of a batch as times.

use std::sync::atomic::Ordering;

use arrow_array::ArrayRef;
use arrow_schema::DataType;
use mi_core::KeyRules;

use super::{Batch, Cells};
use crate::infer::{Reading, Syntax, Timing};
use crate::repeats::Shared;
use crate::time::composite::{self, Unit};
use crate::time::spelling::{self, Written};
use crate::{Grain, Result, TableError, Time, cell, date, doubts, number, typed};

impl Batch {
    /// A column as times, with `None` for a cell that is missing or is no time of the column's sort.
    /// It is an error unless [`ColumnInfo::time`](crate::ColumnInfo::time) is set.
    #[doc(hidden)]
    pub fn times(&self, column: usize) -> Result<Vec<Option<Time>>> {
        self.shared_times(column).map(Shared::into_rows)
    }

    /// As [`Batch::times`], with one time for the rows that share a cell.
    #[doc(hidden)]
    pub fn shared_times(&self, column: usize) -> Result<Shared<Option<Time>>> {
        self.using(column, |plan| {
            plan.timed.store(true, Ordering::Relaxed);
            self.read_times(column)
        })
    }

    /// As [`Batch::times`], but the column does not count as used, so it gives no warnings.
    #[doc(hidden)]
    pub fn unseen_times(&self, column: usize) -> Result<Vec<Option<Time>>> {
        self.read_times(column).map(Shared::into_rows)
    }

    fn read_times(&self, column: usize) -> Result<Shared<Option<Time>>> {
        let (plan, extra) = (&self.plan.columns[column], &self.plan.extra);
        let timing = plan.reading.timing.ok_or_else(|| TableError::unsupported("it holds no times"))?;
        if !plan.parts.is_empty() {
            return self.composite_times(&plan.parts).map(Shared::unshared);
        }
        let (cells, has_clock) = (self.cells(column)?, timing == Timing::Dates(Grain::Exact));
        let (is_zoned, has_own_zone) = (has_clock && cells.are_zoned(), cells.have_own_zone());
        let mut times = match (cells, timing) {
            (Cells::Text(grid, at), _) => {
                let mut digits = String::new();
                let mut time = |cell| self.text_time(cell::trim(cell), &plan.reading, timing, &mut digits);
                match self.repeats(column) {
                    Some(cells) => {
                        cells.with(cells.values.iter().map(|&span| time(grid.get(span))).collect())
                    }
                    None => Shared::unshared(grid.column(at).map(time).collect()),
                }
            }
            (Cells::Typed(arrays), Timing::Dates(grain)) => {
                Shared::unshared(typed::column::times(&arrays, grain, extra)?)
            }
            (Cells::Typed(arrays), _) => {
                let mut last = (f64::NAN, None);
                let time = |number: f64| {
                    if number != last.0 {
                        last = (number, number_time(number, timing));
                    }
                    last.1
                };
                Shared::unshared(
                    typed::column::numbers(&arrays, 0, extra, |_, _| {})?.into_iter().map(time).collect(),
                )
            }
        };
        if let Some(zone) = self.plan.zone.as_ref().filter(|_| has_clock && !has_own_zone) {
            for time in
                times.values.iter_mut().filter(|time| time.is_some_and(|time| time.utc_clock().is_some()))
            {
                *time = time.and_then(|time| time.in_zone(zone, is_zoned));
            }
        } else if let Some(doubt) = is_zoned.then(|| doubts::eastern_midnights(&times.values)).flatten() {
            plan.doubt.get_or_init(|| doubt);
        }
        Ok(times)
    }

    fn composite_times(&self, parts: &[(Unit, usize)]) -> Result<Vec<Option<Time>>> {
        let numbers =
            |&(unit, at): &(Unit, usize)| self.unseen_keys(at, KeyRules::Loose, |key| unit.number(key?));
        let columns = parts.iter().map(numbers).collect::<Result<Vec<_>>>()?;
        let (mut numbers, mut last) = (Vec::new(), (Vec::new(), None));
        let time = |row: usize| {
            numbers.clear();
            for (&(unit, _), column) in parts.iter().zip(&columns) {
                numbers.push((unit, column[row]?));
            }
            if numbers != last.0 {
                last.0.clone_from(&numbers);
                last.1 = composite::time(&numbers);
            }
            last.1
        };
        Ok((0..self.len()).map(time).collect())
    }

    fn text_time(&self, cell: &str, reading: &Reading, timing: Timing, digits: &mut String) -> Option<Time> {
        let extra = &self.plan.extra;
        if let Some(marks) = reading.marks.filter(|_| !extra.has_text(cell)) {
            return number_time(marks.value(cell, digits).filter(|&n| !extra.has_number(n))?, timing);
        }
        let mut number =
            |mark| Some(number::parse(cell, mark, digits)?.value).filter(|&n| !extra.has_number(n));
        match (timing, reading.syntax) {
            _ if extra.has_text(cell) => None,
            (Timing::Periods(grains), _) => {
                let written = Written::parse(cell)?;
                grains.iter().find_map(|grain| written.at(grain))?.among(grains)
            }
            (_, Syntax::Dates(calendar)) => {
                let stamp = date::parse(cell)?;
                let at = stamp.nanoseconds(calendar).filter(|&at| !extra.has_instant(at))?;
                Time::new(at, stamp.offset, if stamp.time.is_some() { Grain::Exact } else { Grain::Day })
            }
            (_, Syntax::DayNumbers(mark)) => Time::new(date::from_number(number(mark)?)?, 0, Grain::Exact),
            (_, Syntax::Numbers(mark)) => number_time(number(mark)?, timing),
            _ => number_time(number(crate::DecimalMark::Point)?, timing),
        }
    }
}

impl Cells<'_> {
    /// Whether their type names another zone than UTC.
    fn have_own_zone(&self) -> bool {
        let is_local = |array: &ArrayRef| matches!(typed::column::zone(array.data_type()), Ok(Some(_)));
        matches!(self, Self::Typed(arrays) if arrays.iter().any(is_local))
    }

    /// Whether instants say their zone. Of text, the first one speaks for all.
    fn are_zoned(&self) -> bool {
        match self {
            Self::Text(grid, at) => {
                let clock = grid.column(*at).find_map(|cell| cell.split_once(':'));
                clock.is_some_and(|(_, rest)| rest.contains(['Z', 'z', '+', '-', 'U', 'G']))
            }
            Self::Typed(arrays) => {
                arrays.iter().any(|array| matches!(array.data_type(), DataType::Timestamp(_, Some(_))))
            }
        }
    }
}

fn number_time(number: f64, timing: Timing) -> Option<Time> {
    let whole = number::is_whole(number).then_some(number as i64)?;
    match timing {
        Timing::Counts(grain) => Time::of(grain, Time::of(Grain::Day, 0)?.period(grain).checked_add(whole)?),
        _ => spelling::digits(whole, Some(timing.grain())).filter(|time| time.spelled() == timing.grain()),
    }
}
