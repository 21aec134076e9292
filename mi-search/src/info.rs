//! What is inferred about a table, or held by an index.

use std::path::Path;

use serde::Serialize;

use crate::options::Recipe;
use crate::options::Settings;
use crate::reading::Declared;
use crate::sketching::Pass;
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
    /// What the reader noticed.
    pub warnings: Vec<String>,
}

impl Engine {
    /// Reads a whole table and says what was inferred about it.
    pub fn info(&self, source: &Source, options: &LakeOptions) -> Result<TableInfo> {
        let sketcher = Settings::default().overridden(options).sketcher(self.registry())?;
        let (recipe, tracker) = (Recipe::new(options)?, self.tracker());
        let pass = Pass { sketcher: &sketcher, recipe: &recipe, wanted: None, tracker: &tracker };
        let (info, mut warnings) = self.install(|| {
            source.scan(&recipe.read, |table| {
                let (plan, mut batch) = pass.plan(table)?;
                let mut rows = 0;
                while let Some(current) = batch {
                    // Reading the values is what finds text far down a column of numbers.
                    plan.features.iter().try_for_each(|&(at, _)| current.values(at).map(drop))?;
                    rows += current.len() as u64;
                    tracker.rows_read(current.len())?;
                    batch = table.next_batch()?;
                }
                Ok::<_, Error>(TableInfo {
                    table: source.name().to_owned(),
                    dialect: table.dialect().clone(),
                    rows,
                    columns: table.columns().to_vec(),
                    join_keys: plan.key_names(),
                    warnings: Vec::new(),
                })
            })
        })?;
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
            return Err(Error::Usage(format!("{name} is not an index, and --verify checks only indexes")));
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
