//! Reads a table in each of its shapes, chooses its sketches and has them made.

use foldhash::HashSet;
use mi_tables::{Batch, ReadOptions, Scan, Shape, Source, Table, Warning};

use super::build::{BUDGET, BuildOptions, Rounds, TableSketches};
use super::choose::{Head, ShapeSpec, SketchSpec, Survey, notes, suggest_indicators};
use super::decode::Decoded;
use super::record::{Record, StoredPath};
use super::toolkit::Toolkit;
use super::wanted::WantedKeys;
use crate::engine::Tracker;
use crate::options::Recipe;
use crate::reading::Listed;
use crate::{Error, Result};

/// The builders of a table with more columns than this may not all fit in memory at once.
const MANY_COLUMNS: usize = 256;

/// Sketches candidate tables, for an index or for one query.
#[derive(Clone, Copy)]
pub(crate) struct TableSketcher<'a> {
    pub(crate) kit: &'a Toolkit,
    pub(crate) recipe: &'a Recipe,
    /// Given for a search that reads the tables.
    pub(crate) wanted: Option<&'a WantedKeys>,
    pub(crate) tracker: &'a Tracker,
}

/// What is known beforehand of how to sketch a table.
#[derive(Clone, Copy)]
pub(crate) enum Known<'a> {
    Nothing,
    /// The table is a part of one with this spec. Its sketches can be merged, and are to be
    /// [settled](TableSketches::settle) after that.
    Part(&'a SketchSpec),
    /// An index has this record of it, with these features in each cut.
    Indexed(&'a Record, &'a [Vec<String>]),
}

/// A table that is being sketched.
struct Input<'a> {
    known: Known<'a>,
    source: Source,
    options: ReadOptions,
    can_be_read_again: bool,
    /// Whether it is only the first rows of the table that is to be sketched.
    is_head: bool,
}

/// The spec of an open table, and its first batch unless choosing took more.
struct Specified {
    spec: ShapeSpec,
    start: Option<(Option<Batch>, Decoded)>,
}

impl TableSketcher<'_> {
    /// Sketches a table. One that cannot be read gives a record that says why, and no sketches.
    pub(crate) fn sketch_or_skip(&self, table: &Listed, known: Known<'_>) -> Result<TableSketches> {
        let sketched = match self.sketch(table, known) {
            Err(Error::Table(error)) => TableSketches {
                record: Record { problem: Some(Warning::from(error).message), ..self.record(table) },
                ..TableSketches::default()
            },
            other => other?,
        };
        self.tracker.table_done()?;
        Ok(sketched)
    }

    pub(crate) fn sketch(&self, listed: &Listed, known: Known<'_>) -> Result<TableSketches> {
        self.sketch_within(listed, known, BUDGET, !matches!(known, Known::Part(_)))
    }

    /// As [`TableSketcher::sketch`], with a budget of so many bytes. Builders do all unless it `may_group_at_once`.
    pub(crate) fn sketch_within(
        &self,
        listed: &Listed,
        known: Known<'_>,
        budget: usize,
        may_group_at_once: bool,
    ) -> Result<TableSketches> {
        let input = self.input(&listed.source, known, false)?;
        let Self { kit, wanted, tracker, .. } = *self;
        let is_part = matches!(known, Known::Part(_));
        let budget = input.can_be_read_again.then_some(budget);
        let options = BuildOptions { kit, wanted, tracker, is_part, may_group_at_once, budget };
        let mut sketched = TableSketches { record: self.record(listed), ..TableSketches::default() };
        if let Known::Indexed(record, _) = known {
            sketched.record = Record { cuts: Vec::new(), ..record.clone() };
        }
        let mut finish = |mut rounds: Rounds<'_>, mut warnings: Vec<Warning>| {
            rounds.spec.describe(&mut sketched.record);
            while !rounds.is_done() {
                let found = input.round(&mut rounds)?;
                warnings.extend(found.into_iter().filter(|_| is_part));
            }
            let mut said: HashSet<String> =
                sketched.record.warnings.iter().map(|it| it.sentence().to_string()).collect();
            sketched
                .record
                .warnings
                .extend(warnings.into_iter().filter(|it| said.insert(it.sentence().to_string())));
            if wanted.is_some() {
                sketched
                    .record
                    .with_formats(rounds.spec.shape, |known| known.append(&mut rounds.spec.formats));
            }
            rounds.deliver(&mut sketched)
        };
        if let Known::Part(SketchSpec(specs)) = known {
            specs.iter().try_for_each(|spec| finish(Rounds::new(options, spec.clone()), Vec::new()))?;
            return Ok(sketched);
        }
        let start = |table: &mut Table, Specified { spec, start }| {
            let mut rounds = Rounds::new(options, spec);
            if let Some((head, decoded)) = start {
                if matches!(known, Known::Indexed(..)) {
                    table.select(&rounds.columns());
                }
                rounds.round(table, head, decoded)?;
            }
            rounds.spec.formats = table.formats();
            if let Known::Indexed(..) = known {
                // The other columns were not read to their ends.
                let read: HashSet<&String> =
                    rounds.spec.used_columns().map(|at| &table.columns()[at].name).collect();
                rounds.spec.formats.retain(|name, _| read.contains(name));
            }
            Ok(rounds)
        };
        let lost = self.each_shape(&input, start, &mut finish)?;
        sketched.record.warnings.extend(lost);
        sketched.settle();
        Ok(sketched)
    }

    /// The spec of a table, from its first rows.
    pub(crate) fn spec(&self, head: &Source) -> Result<SketchSpec> {
        let mut specs: Vec<ShapeSpec> = Vec::new();
        let keep = |spec, _| {
            specs.push(spec);
            Ok(())
        };
        let lost = self.each_shape(
            &self.input(head, Known::Nothing, true)?,
            |table, Specified { spec, .. }| Ok(ShapeSpec { formats: table.formats(), ..spec }),
            keep,
        )?;
        specs.iter_mut().take(1).for_each(|spec| spec.note(lost.clone()));
        Ok(SketchSpec(specs))
    }

    /// A stream is held in memory if its names show that it may have to be read more than once.
    fn input<'k>(&self, source: &Source, known: Known<'k>, is_head: bool) -> Result<Input<'k>> {
        let can_be_read_again = source.stream_names().is_none_or(|names| {
            Shape::Long.fits(&names)
                || names.len() > MANY_COLUMNS
                || self.recipe.indicators.as_ref().map_or_else(
                    || suggest_indicators(names.iter().map(String::as_str)),
                    |named| !named.is_empty(),
                )
        });
        let source = if can_be_read_again { source.replayable()? } else { source.clone() };
        Ok(Input {
            known,
            source,
            options: self.kit.settings.reading(&self.recipe.read),
            can_be_read_again,
            is_head,
        })
    }

    /// Specifies each shape in which a table is offered, and gives it to `start` while the table is open.
    /// Its outcome goes to `finish`, with the warnings. Says if a shape that nobody asked for was lost.
    fn each_shape<T>(
        &self,
        input: &Input<'_>,
        start: impl Fn(&mut Table, Specified) -> Result<T>,
        mut finish: impl FnMut(T, Vec<Warning>) -> Result<()>,
    ) -> Result<Option<Warning>> {
        let (asked, mut long) = (self.recipe.shape, None);
        let (stored, warnings) = Scan::new(&input.source, &input.options).run(|table| {
            long = notes::on_long_shape(table).filter(|_| asked != Some(Shape::Stored));
            if long.is_some() && asked == Some(Shape::Long) {
                return Ok(None);
            }
            let specified = self.specify_open(table, Shape::Stored, input)?;
            start(table, specified).map(Some)
        })?;
        stored.map(|stored| finish(stored, warnings)).transpose()?;
        let Some(note) = long else { return Ok(None) };
        let outcome = Scan::new(&input.source.clone().shaped(Shape::Long), &input.options).run(|table| {
            let mut specified = self.specify_open(table, Shape::Long, input)?;
            specified.spec.note(asked.is_none().then(|| note.clone()));
            start(table, specified)
        });
        match outcome {
            Ok((long, warnings)) => finish(long, warnings).map(|()| None),
            Err(Error::Table(error)) if asked.is_none() => Ok(Some(notes::on_lost_shape(error))),
            Err(error) => Err(error),
        }
    }

    fn specify_open(&self, table: &mut Table, shape: Shape, input: &Input<'_>) -> Result<Specified> {
        let (sketcher, mut decoded) = (&self.kit.sketcher, Decoded::default());
        let Some(batch) = table.next_batch()? else {
            return Ok(Specified { spec: ShapeSpec::default(), start: Some((None, decoded)) });
        };
        if let Known::Indexed(record, features) = input.known {
            let spec = ShapeSpec::of_cuts(table, shape, &record.cuts, features);
            return Ok(Specified { spec, start: Some((Some(batch), decoded)) });
        }
        let survey = Survey::new(table, shape, self.recipe.indicators.as_deref(), sketcher);
        let (has_more, mut has_read_on) = (input.is_head || !input.can_be_read_again, false);
        let next = || {
            self.tracker.rows_read(0)?;
            let next = if input.can_be_read_again { table.next_batch()? } else { None };
            has_read_on |= next.is_some();
            Ok(next)
        };
        let indicators =
            survey.map(|survey| survey.run(&batch, &mut decoded, has_more, next)).transpose()?.flatten();
        let head = Head { table, batch: &batch, shape, decoded: &mut decoded };
        let spec = ShapeSpec::new(head, indicators.as_ref(), self.recipe, self.wanted, sketcher)?;
        table.keys_are(&spec.matched_columns());
        if has_read_on {
            // The warnings of this scan are the table's, and only a column that is used gives any.
            spec.groupings.iter().try_for_each(|by| decoded.complete(&batch, &[], &by.features, sketcher))?;
        }
        Ok(Specified { spec, start: (!has_read_on).then_some((Some(batch), decoded)) })
    }

    fn record(&self, table: &Listed) -> Record {
        let file = table.file.as_ref().map(|(path, stamp)| (StoredPath::new(path), *stamp));
        Record { name: table.name.clone(), file, recipe: self.recipe.to_text(), ..Record::default() }
    }
}

impl Input<'_> {
    /// Reads the table from its start for one more round, as it was read for the spec. Gives the warnings.
    fn round(&self, rounds: &mut Rounds<'_>) -> Result<Vec<Warning>> {
        let (source, formats) = (self.source.clone().shaped(rounds.spec.shape), rounds.spec.formats.clone());
        let read = |table: &mut Table| {
            let names = table.columns().iter().map(|column| &column.name);
            if !rounds.spec.names.is_empty() && names.ne(&rounds.spec.names) {
                let (table, problem) =
                    (source.name().to_owned(), "it has other columns than its first rows had".to_owned());
                return Err(Error::Stale { table, problem });
            }
            table.select(&rounds.columns());
            let head = table.next_batch()?;
            rounds.round(table, head, Decoded::default())
        };
        Ok(Scan::new(&source, &self.options).formats(&formats).run(read)?.1)
    }
}
