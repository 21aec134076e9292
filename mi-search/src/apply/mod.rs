//! Adds the columns of a plan to rows that need have no target.

mod fill;
mod rows;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use mi_core::Role;
use mi_tables::{Written, message};
use rows::Rows;

use crate::aside::Aside;
use crate::augment::{Destination, NewColumn};
use crate::lists::add_new;
use crate::options::Settings;
use crate::plan::{Executor, Feature, Reading};
use crate::reading::Snapshot;
use crate::{ApplyOptions, AugmentReport, Engine, Error, Lake, Plan, Result, Source};

impl Engine {
    /// Writes `table` to `out` as [`Engine::augment`] does, with the columns of `plan`. They come from
    /// `lake`, or by default from the plan's own, as its tables are now. A row's values depend on no other row.
    pub fn apply(
        &self,
        plan: &Plan,
        table: &Source,
        lake: Option<&Lake>,
        out: impl AsRef<Path>,
        options: &ApplyOptions,
    ) -> Result<AugmentReport> {
        let out = out.as_ref();
        Ok(self.install(|| self.apply_into(plan, table, lake, Some(out), options))?.0)
    }

    /// As [`Engine::apply`], but returns the table as a schema and its batches.
    pub fn apply_to_arrow(
        &self,
        plan: &Plan,
        table: &Source,
        lake: Option<&Lake>,
        options: &ApplyOptions,
    ) -> Result<(AugmentReport, SchemaRef, Vec<RecordBatch>)> {
        let (report, written) = self.install(|| self.apply_into(plan, table, lake, None, options))?;
        Ok((report, written.schema, written.batches))
    }

    fn apply_into(
        &self,
        plan: &Plan,
        table: &Source,
        lake: Option<&Lake>,
        out: Option<&Path>,
        options: &ApplyOptions,
    ) -> Result<(AugmentReport, Written)> {
        plan.check().map_err(Error::in_plan)?;
        let lake = lake.cloned().map_or_else(|| self.lake_of(plan), Ok)?;
        let to = Destination { path: out, escape_formulas: options.escape_formulas };
        to.check(table, &lake)?;
        let of_lake = lake.settings(&Default::default())?;
        let (features, sources) = self.locate(plan, &lake, &of_lake)?;
        let settings = match plan.key_rules {
            Some(key_rules) => {
                Settings { key_rules, format_1_keys: plan.format_1_keys, ..Settings::default() }
            }
            None => of_lake,
        };
        let (sketcher, tracker) = (&settings.sketcher(self.registry())?, &self.tracker());

        let before = Snapshot::of(table);
        let read = settings.reading(&options.read.or(&plan.query.options));
        let rows = Rows::read(&table.replayable()?, plan, (&read, &options.read), sketcher, tracker)?;
        let format_1_keys = settings.format_1_keys;
        let (registry, seen) = (self.registry(), Default::default());
        let executor = Executor { registry, sketcher, format_1_keys, sources, tracker, seen };
        let (joined, mut notes) = (executor.run(&rows.frame, &features)?, executor.finish().notes);
        let columns = NewColumn::all(&features, &joined);

        let unmatched: Vec<_> = columns.iter().filter_map(fill::shortfall).collect();
        if let Some((column, problem)) = unmatched.first().filter(|_| options.strict).cloned() {
            let problem = self.wording.text(&(message!("{}; with `--strict` nothing is written", problem)));
            return Err(Error::Column { table: table.name().to_owned(), column, problem });
        }
        let written = to.write((&rows.table, &rows.options), &before, &columns, tracker)?;
        notes.splice(..0, unmatched.into_iter().map(fill::note).chain(rows.notes.iter().cloned()));
        notes.extend(columns.iter().filter_map(NewColumn::note));
        let (warnings, notices) = self.wording.notices(notes.into_iter().chain(to.note(&written)));
        let mut query_keys = Vec::new();
        features.iter().for_each(|feature| add_new(&mut query_keys, &[feature.query_key()]));
        let report = AugmentReport {
            rows: written.rows,
            added: NewColumn::added(&columns, &rows.frame),
            query_keys,
            passed_over: Vec::new(),
            skipped: Vec::new(),
            reason: columns.is_empty().then(|| "the plan has no columns".to_owned()),
            warnings,
            notices,
            search: None,
            plan: Aside(plan.clone()),
        };
        Ok((report, written))
    }

    fn lake_of(&self, plan: &Plan) -> Result<Lake> {
        match &plan.lake {
            _ if plan.features.is_empty() => Lake::from_tables([]),
            Some(path) if path.exists() => Lake::open(path),
            Some(path) => Err(Error::Stale {
                table: path.display().to_string(),
                problem: self
                    .wording
                    .text(&message!("the plan's lake is not there; `--in` says where it is now")),
            }),
            None => Err(self
                .wording
                .usage(message!("the plan was made of tables in memory; give them with `--in`"))),
        }
    }

    /// The features and their tables. A join that does not say how to read its table takes the options of the lake.
    fn locate(
        &self,
        plan: &Plan,
        lake: &Lake,
        settings: &Settings,
    ) -> Result<(Vec<Feature>, BTreeMap<String, Source>)> {
        let names = plan.features.iter().flat_map(Feature::joins).map(|join| &join.table);
        let (tables, mut features) = (lake.tables(&BTreeSet::from_iter(names))?, plan.features.clone());
        for feature in &mut features {
            if let Some(gone) = feature.joins().find(|join| !tables.contains_key(&join.table)) {
                let lake = lake.path().map_or("given".to_owned(), |path| path.display().to_string());
                let problem = format!(
                    "the plan takes {:?} from it, and the lake {lake} has no such table to read",
                    feature.name
                );
                return Err(Error::Stale { table: gone.table.clone(), problem });
            }
            if let Err(error) = self.registry().entry(Role::Aggregator, &feature.agg) {
                let problem = message!("{}; a plan loads no plugin, so give it with `--plugin`", error);
                return Err(Error::NoSuchHit {
                    name: feature.name.clone(),
                    problem: self.wording.text(&problem),
                });
            }
            if feature.join().read.is_none() && feature.agg_options.is_empty() {
                feature.agg_options = settings.options_of(self.registry(), &feature.agg)?;
            }
            feature.for_each_join(|join, _| {
                join.read.get_or_insert_with(|| Reading {
                    options: tables[&join.table].1.clone(),
                    ..Reading::default()
                });
            });
        }
        Ok((features, tables.into_iter().map(|(name, (source, _))| (name, source)).collect()))
    }
}
