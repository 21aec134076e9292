//! Writes the query table with the best columns of a lake joined on.

mod choose;
mod names;
mod redundancy;
mod report;
mod write;

use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use foldhash::HashSet;
use mi_tables::{Output, Written, message};
pub use report::{Added, AugmentReport, PassedOver};

use crate::engine::Tracker;
use crate::fetch::Fetcher;
use crate::ranking::{Ranking, Scored};
use crate::reading::SameFile;
use crate::search::Found;
use crate::{AugmentOptions, Engine, Error, Lake, NoticeKind, Query, Result, SearchOptions};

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
        Ok(self.augment_into(query, lake, Some(out), options)?.0)
    }

    /// As [`Engine::augment`], but returns the table as a schema and its batches.
    pub fn augment_to_arrow(
        &self,
        query: &Query,
        lake: &Lake,
        options: &AugmentOptions,
    ) -> Result<(AugmentReport, SchemaRef, Vec<RecordBatch>)> {
        let (report, written) = self.augment_into(query, lake, None, options)?;
        Ok((report, written.schema, written.batches))
    }

    fn augment_into(
        &self,
        query: &Query,
        lake: &Lake,
        out: Option<&Path>,
        options: &AugmentOptions,
    ) -> Result<(AugmentReport, Written)> {
        let (query, lake) =
            (&Query { table: query.table.replayable()?, ..query.clone() }, &lake.replayable()?);
        let (tracker, search) = (&self.tracker(), options.search());
        let by_name = [search.exact, true].map(|exact| SearchOptions { all: true, exact, ..search.clone() });
        let (ranking, hits) = if options.columns.is_empty() {
            search.most_hits()?;
            let Found { ranking, hits, .. } = self.find(query, lake, &search, tracker)?;
            (ranking, hits)
        } else {
            self.install(|| self.find_named(query, lake, &by_name, &options.columns, tracker))?
        };
        let fetcher = Fetcher::new(&ranking, tracker);
        let (chosen, passed_over) = self.install(|| match options.select || !options.columns.is_empty() {
            true => Ok((fetcher.fetch(&Vec::from_iter(&hits))?, Vec::new())),
            false => choose::best(&fetcher, query, &hits, options.top),
        })?;
        let shown: Vec<&Scored> = if chosen.is_empty() {
            hits.iter().take(1).collect()
        } else {
            chosen.iter().map(|chosen| chosen.scored).collect()
        };
        let result = self.install(|| ranking.describe(&shown, &[]))?;
        let (added, written) = self.install(|| {
            write::write(query, &ranking.probe, &chosen, out, options.escape_formulas, tracker)
        })?;

        let formulas = match written.formula_cells {
            cells if cells == 0 || options.escape_formulas => None,
            1 => Some(message!(
                "1 cell begins as a spreadsheet formula does and was kept as it is; `--escape-formulas` makes it text"
            )),
            cells => Some(message!(
                "{} cells begin as a spreadsheet formula does and were kept as they are; `--escape-formulas` makes them text",
                cells
            )),
        };
        let (lines, formulas) = self.wording.notices(formulas.map(|said| NoticeKind::Formulas.note(said)));
        let (warnings, notices) = ([result.warnings, lines].concat(), [result.notices, formulas].concat());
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
                notices,
            },
            written,
        ))
    }

    /// The hits that `columns` names, by the first of two searches that has them all.
    fn find_named<'a>(
        &self,
        query: &Query,
        lake: &'a Lake,
        [first, exact]: &'a [SearchOptions; 2],
        columns: &[String],
        tracker: &Tracker,
    ) -> Result<(Ranking<'a>, Vec<Scored>)> {
        if first.select || !first.join.given.is_empty() {
            return Err(self.wording.usage(message!(
                "`--column` names the columns to add, so it cannot go with `--select` or `--given`"
            )));
        }
        let (mut ranking, mut scored) = self.rank(query, lake, first, true, tracker)?;
        // The sketch of a large table may hold too few of a small query's keys to show that it joins.
        if !first.exact && columns.iter().any(|name| names::matching(name, &scored).is_empty()) {
            (ranking, scored) = self.rank(query, lake, exact, true, tracker)?;
        }
        let (skipped, mut seen) = (self.wording.skipped(ranking.gathered.skipped()), HashSet::default());
        let named = columns
            .iter()
            .map(|name| names::named(name, &scored, &skipped, &mut ranking.warnings, self.wording));
        let mut hits: Vec<&Scored> = named.collect::<Result<_>>()?;
        hits.retain(|scored| seen.insert(std::ptr::from_ref(*scored)));
        let hits = hits.into_iter().cloned().collect();
        Ok((ranking, hits))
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
