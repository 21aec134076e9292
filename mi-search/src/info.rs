//! What is inferred about a table, or held by an index.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

use crate::Grain;
use crate::options::Recipe;
use crate::options::Settings;
use crate::reading::Declared;
use crate::reading::Listed;
use crate::sketching::{TableSketcher, Toolkit};
use crate::{
    ColumnInfo, Dialect, Engine, Error, Index, IndexInfo, Lake, LakeOptions, ReadOptions, Result, Source,
};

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
}

impl Engine {
    /// Reads a whole table and says what was inferred about it.
    pub fn info(&self, source: &Source, options: &LakeOptions) -> Result<TableInfo> {
        let kit = Toolkit::new(&Settings::default().overridden(options), self.registry())?;
        let (recipe, tracker, source) = (Recipe::new(options)?, self.tracker(), source.replayable()?);
        let sketcher = TableSketcher { kit: &kit, recipe: &recipe, wanted: None, tracker: &tracker };
        let listed = Listed { name: source.name().to_owned(), source: source.clone(), file: None };
        let record = self.install(|| sketcher.sketch(&listed, None))?.record;
        let (info, mut warnings) = self.install(|| {
            source.scan(&recipe.read, |table| {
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
                })
            })
        })?;
        warnings.extend(
            record.warnings.iter().filter(|warning| !warnings.contains(warning)).cloned().collect::<Vec<_>>(),
        );
        let declared = Declared::new([&options.read]);
        declared.see(&options.read, info.columns.iter().map(|column| column.name.as_str()));
        warnings.extend(declared.warnings());
        warnings.extend(recipe.unused_keys(info.join_keys.iter()));
        Ok(TableInfo { warnings, ..info })
    }

    /// For a front end's `info`: what the index at `path` holds, or `None` if `path` is to be read as
    /// a table. Fails for options that contradict the index or cannot apply.
    #[doc(hidden)]
    pub fn index_info(
        &self,
        path: Option<&Path>,
        options: &LakeOptions,
        verify: bool,
    ) -> Result<Option<IndexInfo>> {
        let Some(path) = path.filter(|path| Index::exists(path)) else {
            if !verify {
                return Ok(None);
            }
            path.map(|path| path.metadata().map_err(Error::io("open", path))).transpose()?;
            let name = path.map_or("the table".to_owned(), |path| path.display().to_string());
            return Err(Error::Usage(format!("{name:?} is not an index, and --verify checks only indexes")));
        };
        let index = Index::open(path)?;
        Lake::from(index.clone()).settings(options)?;
        if options.read != ReadOptions::default() {
            return Err(Error::Usage(
                "the reading options of an index are fixed; give them when you build it".to_owned(),
            ));
        }
        verify.then(|| index.verify()).transpose()?;
        index.info().map(Some)
    }
}
