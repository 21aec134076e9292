//! Reads the keys of new rows as a plan's query had them.

use mi_sketch::Sketcher;
use mi_tables::{Formats, Grain, Table, Warning, folded};

use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind, notes_of};
use crate::plan::Feature;
use crate::reading::{Frame, scan_shaped};
use crate::{Error, Plan, ReadOptions, Result, Source};

pub(super) struct Rows {
    /// The table in the shape that was read, and the options with which to read all of it.
    pub(super) table: Source,
    pub(super) options: ReadOptions,
    pub(super) notes: Vec<Note>,
    pub(super) frame: Frame,
}

impl Rows {
    /// Of `options`, the user has just given those `declared`, which go before the formats in the plan.
    pub(super) fn read(
        source: &Source,
        plan: &Plan,
        (options, declared): (&ReadOptions, &ReadOptions),
        sketcher: &Sketcher,
        tracker: &Tracker,
    ) -> Result<Self> {
        let declared = [&declared.labels, &declared.numbers, &declared.dates];
        let mut formats = plan.query.columns.clone();
        formats.retain(|name, _| !declared.into_iter().flatten().any(|other| folded(other) == folded(name)));
        let reader = Reader { table: source.name(), plan, formats: &formats, sketcher, tracker };
        let ((frame, notes), table, warnings) =
            scan_shaped(source, (options, &formats), &plan.query_columns(), |table| reader.read(table))?;
        let (notes, mut options) = ([notes_of(source.name(), &warnings), notes].concat(), options.clone());
        formats.values().for_each(|format| format.lend_dates(&mut options));
        Ok(Self { table, options, notes, frame })
    }
}

struct Reader<'a> {
    table: &'a str,
    plan: &'a Plan,
    formats: &'a Formats,
    sketcher: &'a Sketcher,
    tracker: &'a Tracker,
}

impl Reader<'_> {
    fn refuse(&self, column: &str, problem: &str) -> Error {
        Error::Column { table: self.table.to_owned(), column: column.to_owned(), problem: problem.to_owned() }
    }

    fn read(&self, table: &mut Table) -> Result<(Frame, Vec<Note>)> {
        let is_taken = |name: &&String| table.columns().iter().any(|column| column.name == **name);
        if let Some(name) = self.plan.features.iter().map(|feature| &feature.name).find(is_taken) {
            return Err(
                self.refuse(name, "is there already, and the plan adds one of that name; rename either")
            );
        }
        let names = Vec::from_iter(self.plan.query_columns().into_iter().cloned());
        if names.is_empty() {
            return Ok(Default::default());
        }
        let (mut frame, mut notes) = (Frame::read(table, &names, self.sketcher, self.tracker)?, Vec::new());
        for (name, cells) in &mut frame.columns {
            let Some(format) = self.formats.get(name) else { continue };
            let (rezone, doubt) = format.clock_for(&table.format(table.find(name)?));
            rezone.map(|rezone| cells.rezone(&rezone, self.sketcher)).transpose()?;
            let doubt = doubt.map(|message| Warning { column: Some(name.clone()), message }.sentence());
            notes.extend(doubt.map(|doubt| NoticeKind::Times.note(doubt).of(self.table).on(name)));
        }
        self.sketcher.health()?;
        self.check_times(&mut frame)?;
        Ok((frame, notes))
    }

    /// A column that should hold times and does not is no fault while it holds nothing.
    fn check_times(&self, frame: &mut Frame) -> Result<()> {
        for pair in self.plan.features.iter().flat_map(Feature::query_pairs) {
            let values = &frame.column(&pair.left).values;
            let has_periods = pair.matching.period().is_some_and(|(grain, _)| grain != Grain::Exact);
            if has_periods && values.times.is_none() && !values.hashes.is_empty() {
                return Err(self.refuse(&pair.left, "holds no times, and the plan joins it by periods"));
            }
        }
        match &self.plan.as_of {
            Some(column) if !frame.cut_off_at(column) => {
                Err(self
                    .refuse(column, "holds no times, and the plan takes cut-offs such as 2024-01-31 from it"))
            }
            _ => Ok(()),
        }
    }
}
