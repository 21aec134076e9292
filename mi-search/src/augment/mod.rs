//! Writes the query table with the best columns of a lake joined on.

mod choose;
mod fetch;
mod redundancy;

use std::path::{Path, PathBuf};

use arrow_array::{RecordBatch, UInt32Array};
use arrow_schema::{Field, SchemaRef};
use fetch::{Chosen, Fetcher};
use foldhash::HashSet;
use serde::Serialize;

use crate::engine::Tracker;
use crate::query::{NO_KEY, Probe};
use crate::reading::SameFile;
use crate::search::{Ranking, Scored, check_top};
use crate::{AugmentOptions, Engine, Error, Hit, Lake, Query, Result, Skipped};
use mi_tables::{Layout, Output, Table, Written};

/// What [`Engine::augment`] did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AugmentReport {
    /// The rows written: those of the query.
    pub rows: u64,
    /// The columns added, in order.
    pub added: Vec<Added>,
    /// Hits that were not added because they repeat a column.
    pub passed_over: Vec<PassedOver>,
    /// As in a search.
    pub skipped: Vec<Skipped>,
    /// Why nothing was added, if nothing was.
    pub reason: Option<String>,
    /// What the readers and the writer noticed.
    pub warnings: Vec<String>,
}

/// A column that was added. The fields that it shares with [`Hit`] mean the same.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Added {
    /// Its name in the output.
    pub name: String,
    /// The table that it came from.
    pub table: String,
    /// The query's columns in the join.
    pub query_key: Vec<String>,
    /// That table's columns in the join.
    pub key: Vec<String>,
    /// Its name in that table.
    pub column: String,
    /// The aggregator.
    pub agg: String,
    /// Its score in the search.
    pub score: f64,
    /// The rows of the output in which it has a value.
    pub filled: u64,
}

/// A hit that says nothing new.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PassedOver {
    /// Its table.
    pub table: String,
    /// Its column.
    pub column: String,
    /// The column of the query, or the better hit as `TABLE:COLUMN`, that it repeats.
    pub repeats: String,
}

impl Engine {
    /// Writes the query table to `out`, as CSV, TSV or Parquet by its extension, with columns of
    /// `lake` joined on. Every row is written once and in order. `out` appears whole or not at all.
    pub fn augment(
        &self,
        query: &Query,
        lake: &Lake,
        out: impl AsRef<Path>,
        options: &AugmentOptions,
    ) -> Result<AugmentReport> {
        let out = out.as_ref();
        check_not_input(out, query, lake)?;
        Output::check(out)?;
        Ok(self.install(|| self.augment_into(query, lake, Some(out), options))?.0)
    }

    /// As [`Engine::augment`], but returns the table as a schema and its batches.
    pub fn augment_to_arrow(
        &self,
        query: &Query,
        lake: &Lake,
        options: &AugmentOptions,
    ) -> Result<(AugmentReport, SchemaRef, Vec<RecordBatch>)> {
        let (report, written) = self.install(|| self.augment_into(query, lake, None, options))?;
        Ok((report, written.schema, written.batches))
    }

    fn augment_into(
        &self,
        query: &Query,
        lake: &Lake,
        out: Option<&Path>,
        options: &AugmentOptions,
    ) -> Result<(AugmentReport, Written)> {
        let by_name = !options.columns.is_empty();
        check_top(options.top, by_name)?;
        let (query, lake) =
            (&Query { table: query.table.replayable()?, ..query.clone() }, &lake.replayable()?);
        let tracker = &self.tracker();
        let rank = |exact| self.rank(query, lake, &options.lake, exact, by_name, tracker);
        let mut ranking = rank(options.exact)?;
        // The sketch of a large table may hold too few of a small query's keys to show that it joins.
        if !options.exact
            && options.columns.iter().any(|name| choose::matching(name, &ranking.shown).is_empty())
        {
            ranking = rank(true)?;
        }
        let Ranking { probe, sketcher, shown, result } = ranking;
        let mut warnings = result.warnings;
        let (read, wanted, sketcher) = (&options.lake.read, probe.wanted(), sketcher.unbounded());
        let fetcher = Fetcher { lake, read, probe: &probe, wanted, sketcher, tracker };
        let (chosen, passed_over) = if by_name {
            let named = options
                .columns
                .iter()
                .map(|name| choose::named(name, &shown, &result.skipped, &mut warnings));
            let mut hits: Vec<&Scored> = named.collect::<Result<_>>()?;
            let mut seen = HashSet::default();
            hits.retain(|scored| seen.insert(std::ptr::from_ref(*scored)));
            (choose::fetch(&fetcher, &hits)?, Vec::new())
        } else {
            choose::best(&fetcher, query, &shown, options.top)?
        };
        let (added, written) = write(query, &probe, &chosen, out, options.escape_formulas, tracker)?;

        if written.formula_cells > 0 && !options.escape_formulas {
            warnings.push(match written.formula_cells {
                1 => "1 cell begins as a spreadsheet formula does and was kept as it is; --escape-formulas makes it text".to_owned(),
                cells => format!("{cells} cells begin as a spreadsheet formula does and were kept as they are; --escape-formulas makes them text"),
            });
        }
        let all_repeat = || "every column above chance repeats one that the table has".to_owned();
        let reason = added.is_empty().then(|| result.reason.unwrap_or_else(all_repeat));
        Ok((
            AugmentReport {
                rows: written.rows,
                added,
                passed_over,
                skipped: result.skipped,
                reason,
                warnings,
            },
            written,
        ))
    }
}

/// Refuses an output that would replace a table, or lie in one that is a folder of parts.
fn check_not_input(out: &Path, query: &Query, lake: &Lake) -> Result<()> {
    let is_input = |file: SameFile| {
        Ok::<_, Error>(file.is_in(query.table.file()) || lake.any_path(|path| file.is_in(path))?)
    };
    if out.exists() && is_input(SameFile::new(Some(out)))? {
        return Err(Error::OutputIsInput { path: PathBuf::from(out) });
    }
    let folder = out.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if is_input(SameFile::new(Some(folder)))? {
        return Err(Error::Usage(format!(
            "{} would lie inside an input, a table that is a folder of Parquet parts; choose an output outside it",
            out.display()
        )));
    }
    Ok(())
}

fn write(
    query: &Query,
    probe: &Probe,
    chosen: &[Chosen<'_>],
    out: Option<&Path>,
    escape_formulas: bool,
    tracker: &Tracker,
) -> Result<(Vec<Added>, Written)> {
    let changed = || Error::Stale {
        table: query.table.name().to_owned(),
        problem: "it changed while it was read".to_owned(),
    };
    let mut layout = Layout::new(&query.table, &query.read, out)?;
    let ((names, output), _) = query.table.scan(&query.read, |table| {
        let names = output_names(table, chosen);
        let field =
            |(name, chosen): (&String, &Chosen)| Field::new(name, chosen.array.data_type().clone(), true);
        layout.added = names.iter().zip(chosen).map(field).collect();
        let mut output = match out {
            Some(path) => Output::create(path, table, &layout, escape_formulas)?,
            None => Output::memory(table, &layout),
        };
        let mut first = 0;
        while let Some(batch) = table.next_batch()? {
            let joined = |Chosen { scored, array, .. }: &Chosen| {
                let keys = probe.keys[scored.query_key]
                    .row_keys
                    .get(first..first + batch.len())
                    .ok_or_else(changed)?;
                let keys: UInt32Array = keys.iter().map(|&key| (key != NO_KEY).then_some(key)).collect();
                arrow_select::take::take(array, &keys, None).map_err(|error| Error::Column {
                    table: scored.hit.table.clone(),
                    column: scored.hit.column.clone(),
                    problem: format!("cannot be added ({error})"),
                })
            };
            output.write(&batch, &chosen.iter().map(joined).collect::<Result<Vec<_>>>()?)?;
            first += batch.len();
            tracker.rows_read(batch.len())?;
        }
        if first == probe.target.len() { Ok((names, output)) } else { Err(changed()) }
    })?;
    let describe = |(name, Chosen { scored, values, .. }): (String, &Chosen)| {
        let Hit { table, query_key, key, column, agg, score, .. } = scored.hit.clone();
        let filled = probe.keys[scored.query_key]
            .row_keys
            .iter()
            .filter(|&&key| !values.is_missing(key as usize))
            .count();
        Added { name, table, query_key, key, column, agg, score, filled: filled as u64 }
    };
    Ok((names.into_iter().zip(chosen).map(describe).collect(), output.finish()?))
}

/// A name for each added column that no other column has, in any letter case.
fn output_names(table: &Table, chosen: &[Chosen<'_>]) -> Vec<String> {
    let mut taken: HashSet<String> =
        table.columns().iter().map(|column| column.name.to_lowercase()).collect();
    let name = |Chosen { scored: Scored { hit, .. }, .. }: &Chosen| {
        let plain = (!hit.counts_rows()).then(|| hit.column.clone());
        let long = format!("{}_{}", stem(&hit.table), plain.as_deref().unwrap_or("rows"));
        let by_key = format!("{long}_by_{}", hit.query_key.join("_"));
        let mut tries =
            plain.into_iter().chain([long.clone(), by_key]).chain((2..).map(|copy| format!("{long}_{copy}")));
        tries.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    chosen.iter().map(name).collect()
}

/// A table's name without its folders and extensions.
fn stem(table: &str) -> &str {
    let file = table.rsplit('/').next().unwrap_or(table);
    file.split('.').next().filter(|stem| !stem.is_empty()).unwrap_or(file)
}
