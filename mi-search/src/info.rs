//! What is inferred about a table.

use serde::Serialize;

use crate::recipe::Recipe;
use crate::settings::Settings;
use crate::sketching::Pass;
use crate::{ColumnInfo, Dialect, Engine, Error, LakeOptions, Result, Source};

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
        let (info, warnings) = self.install(|| {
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
        Ok(TableInfo { warnings, ..info })
    }
}
