//! What is inferred about a table.

use std::collections::BTreeMap;

use mi_tables::Scan;
use serde::Serialize;

use crate::lists::add_new;
use crate::notice::{Note, Notice};
use crate::options::{Recipe, Settings};
use crate::reading::{Declared, Listed};
use crate::sketching::{Known, TableSketcher, Toolkit};
use crate::{ColumnInfo, Dialect, Engine, Error, Grain, LakeOptions, Result, Source};

/// A table as the readers and the key finder see it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TableInfo {
    /// Its name.
    pub table: String,
    /// How it is stored.
    pub dialect: Dialect,
    /// Its rows.
    pub rows: u64,
    /// Its columns.
    pub columns: Vec<ColumnInfo>,
    /// The keys on which it would be sketched, each a list of columns.
    pub join_keys: Vec<Vec<String>>,
    /// The grain of each time column by which it joins.
    pub grains: BTreeMap<String, Grain>,
    /// What the reader noticed.
    pub warnings: Vec<String>,
    /// The same, for programs.
    pub notices: Vec<Notice>,
}

impl Engine {
    /// Reads a whole table and says what was inferred about it.
    pub fn info(&self, source: &Source, options: &LakeOptions) -> Result<TableInfo> {
        let kit = Toolkit::new(&Settings::default().overridden(options), self.registry())?;
        let (recipe, tracker, source) = (Recipe::new(options)?, self.tracker(), source.replayable()?);
        let sketcher = TableSketcher { kit: &kit, recipe: &recipe, wanted: None, tracker: &tracker };
        let listed = Listed { name: source.name().to_owned(), source: source.clone(), file: None };
        let record = self.install(|| sketcher.sketch(&listed, Known::Nothing))?.record;
        let (info, mut warnings) = self.install(|| {
            Scan::new(&source, &recipe.read).without_composites().run(|table| {
                let mut rows = 0;
                while let Some(batch) = table.next_batch()? {
                    // Reading the values is what finds text far down a column of numbers.
                    let mut columns =
                        table.columns().iter().enumerate().filter(|(_, column)| column.kind.is_some());
                    columns.try_for_each(|(at, _)| batch.values(at).map(drop))?;
                    rows += batch.len() as u64;
                    tracker.rows_read(batch.len())?;
                }
                Ok::<_, Error>(TableInfo {
                    table: source.name().to_owned(),
                    dialect: table.dialect().clone(),
                    rows,
                    columns: table.columns().to_vec(),
                    join_keys: record.keys().into_iter().cloned().collect(),
                    grains: record.grains(),
                    warnings: Vec::new(),
                    notices: Vec::new(),
                })
            })
        })?;
        add_new(&mut warnings, &record.warnings);
        let declared = Declared::new([&options.read]);
        declared.see(&options.read, info.columns.iter().map(|column| column.name.as_str()));
        let unused = declared.warnings().into_iter().chain(recipe.unused_keys(info.join_keys.iter()));
        let (warnings, notices) = self.wording.notices(warnings.iter().map(Note::from).chain(unused));
        Ok(TableInfo { warnings, notices, ..info })
    }
}
