//! What was guessed about each column, for programs and as warnings.

use std::sync::PoisonError;
use std::sync::atomic::Ordering;

use super::{Input, State, Table};
use crate::batch::ColumnReading;
use crate::column_format::Findings;
use crate::infer::{Conventions, Declared, Reading, Syntax, Timing};
use crate::message::quoted;
use crate::time::composite::Unit;
use crate::time::zone_named;
use crate::{
    Clock, ColumnFormat, ColumnInfo, DecimalMark, Formats, Grain, Message, Warning, doubts, drift, typed,
};

impl Table {
    /// How a column is read, by what its rows so far have shown.
    #[doc(hidden)]
    pub fn format(&self, column: usize) -> ColumnFormat {
        self.format_under(column, &self.conventions())
    }

    /// What the clock of a column's times goes by, if they have a time of day.
    #[doc(hidden)]
    pub fn clock(&self, column: usize) -> Option<Clock> {
        (self.columns[column].time == Some(Grain::Exact)).then(|| {
            let format = self.format(column);
            match format.zone().map(zone_named) {
                Some(Ok(Some(_))) => Clock::Zoned,
                Some(_) if self.options.zone.is_some() => Clock::Zoned,
                Some(_) => Clock::Utc,
                None => self.states[column].evidence().clock(),
            }
        })
    }

    /// The [format](Self::format) of every column.
    #[doc(hidden)]
    pub fn formats(&self) -> Formats {
        let conventions = self.conventions();
        let format =
            |(at, column): (_, &ColumnInfo)| (column.name.clone(), self.format_under(at, &conventions));
        self.columns.iter().enumerate().map(format).collect()
    }

    fn format_under(&self, column: usize, conventions: &Conventions) -> ColumnFormat {
        let ColumnReading { reading, parts, .. } = &self.plan.columns[column];
        let Some(state) = self.states.get(column) else {
            let parts = parts.iter().map(|&(unit, at)| (unit, self.columns[at].name.clone())).collect();
            return ColumnFormat::new(reading, Findings { parts, ..Findings::default() });
        };
        let (given, evidence, schema) = (state.format.as_ref(), state.evidence(), self.schema());
        let zone =
            schema.as_ref().and_then(|schema| typed::column::zone_name(schema.field(column).data_type()));
        let is_moved = reading.timing == Some(Timing::Dates(Grain::Exact))
            && zone.is_none_or(|zone| zone_named(zone).is_ok_and(|zone| zone.is_none()));
        let found = Findings {
            is_text: state.is_text,
            needs_date_order: self.options.date_order.is_some()
                || given.map_or(evidence.unordered_date().is_some(), |format| !format.lacks_date_order()),
            guessed: given.map_or_else(|| evidence.is_guess(reading, conventions), ColumnFormat::is_guessed),
            zone: self.options.zone.as_deref().filter(|_| is_moved).or(zone).map(str::to_owned),
            offsets: evidence.has_offsets(),
            parts: Default::default(),
        };
        ColumnFormat::new(reading, found)
    }

    /// Says that the keys of all other columns were only tried out, and so give no cause for a warning.
    #[doc(hidden)]
    pub fn keys_are(&self, columns: &[usize]) {
        for (_, plan) in self.plan.columns.iter().enumerate().filter(|(at, _)| !columns.contains(at)) {
            *plan.merges.lock().unwrap_or_else(PoisonError::into_inner) = Default::default();
        }
    }

    /// Notes what the first batch and the types give cause to doubt.
    pub(super) fn doubt_head(&self) {
        for (plan, parsed) in self.plan.columns.iter().zip(self.head.iter().flat_map(|head| &head.parsed)) {
            if let Some(doubt) =
                parsed.numbers.as_ref().and_then(|numbers| doubts::day_counts(&plan.name, numbers))
            {
                plan.doubt.get_or_init(|| doubt);
            }
        }
        for (plan, field) in self.plan.columns.iter().zip(self.schema().iter().flat_map(|s| s.fields())) {
            if typed::is_period(field) && plan.reading.timing.is_none() {
                let doubt = "holds pandas periods that are not calendar years, quarters, months, days or hours, \
                             so they were read as counts and join no dates; save it after to_timestamp()";
                plan.doubt.get_or_init(|| doubt.into());
            } else if let Err(zone) = typed::column::zone(field.data_type()) {
                let doubt = "so its dates were taken in UTC; save it with a zone such as Europe/Paris";
                plan.doubt.get_or_init(|| message!("has the unknown time zone {}, {}", quoted(zone), doubt));
            }
        }
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let mut warnings = if let Input::Text(reader) = &self.input { reader.warnings() } else { Vec::new() };
        let conventions = self.conventions();
        for (state, plan) in self.states.iter().zip(&self.plan.columns) {
            if plan.used.load(Ordering::Relaxed) {
                let found = column_warnings(state, plan, &conventions);
                let warning = |message| Warning { column: Some(plan.name.clone()), message };
                warnings.extend(found.into_iter().map(warning));
            }
        }
        let is_weeks = |plan: &&ColumnReading| plan.parts.iter().any(|&(unit, _)| unit == Unit::Week);
        for plan in self.plan.columns.iter().filter(is_weeks).filter(|plan| plan.used.load(Ordering::Relaxed))
        {
            let message = message!(
                "was read as ISO weeks; give `--labels {}` if they are counted otherwise",
                self.columns[plan.parts[1].1].name
            );
            warnings.push(Warning { column: Some(plan.name.clone()), message });
        }
        warnings
    }
}

fn column_warnings(state: &State, plan: &ColumnReading, conventions: &Conventions) -> Vec<Message> {
    let is_settled = state.format.as_ref().is_some_and(|format| !format.is_guessed());
    let conventions = &if is_settled { conventions.settled_by(&plan.reading) } else { *conventions };
    let as_numbers = Reading { syntax: Syntax::Numbers(DecimalMark::Point), ..plan.reading.clone() };
    let (reading, evidence) = (if state.is_text { &plan.reading } else { &as_numbers }, state.evidence());
    let mut found = evidence.warnings(reading, state.declared, conventions);
    if plan.valued.load(Ordering::Relaxed) {
        found.extend(evidence.value_warnings(reading, conventions));
        found.extend(state.extremes().warnings(&reading.placeholders));
    }
    if plan.timed.load(Ordering::Relaxed) {
        found.extend(evidence.time_warning(reading));
    }
    if let Some([one, other]) = &plan.merges.lock().unwrap_or_else(PoisonError::into_inner).found {
        found.push(message!(
            "has both {} and {}, which are one key; give `--keys exact` to keep them apart",
            quoted(one),
            quoted(other)
        ));
    }
    found.extend(state.drift.is_found().then(|| drift::WARNING.into()));
    found.extend(plan.doubt.get().filter(|_| state.declared == Declared::Nothing).cloned());
    found
}
