//! Builds or updates an index on this machine's threads.

mod dropped_flags;
mod jobs;
#[cfg(test)]
mod tests;
mod writer;

use std::path::Path;
use std::sync::mpsc;

pub use jobs::{Job, TableSketch};
pub(crate) use jobs::{pack, unpack};
use rayon::prelude::*;
pub use writer::{IndexReport, IndexWriter};

use crate::index::Packed;
use crate::options::Settings;
use crate::sketching::{Known, TableSketcher, Toolkit};
use crate::{Engine, Error, IndexOptions, Lake, Result};

impl Engine {
    /// Creates the index at `out`, or brings it up to date with `lakes`.
    ///
    /// Only new and changed files are read, and tables that have gone from a given folder are
    /// dropped. A lake that is itself an index is merged in.
    pub fn index(
        &self,
        lakes: &[Lake],
        out: impl AsRef<Path>,
        options: &IndexOptions,
    ) -> Result<IndexReport> {
        let merged = lakes.iter().find_map(Lake::index);
        let defaults = merged.map_or(Ok(Settings::default()), |index| index.settings_for(&options.lake))?;
        let mut writer = IndexWriter::open_with(self, out.as_ref(), options, &defaults)?;
        let tracker = self.tracker();
        let mut pending = Vec::new();
        for lake in lakes {
            match lake.index() {
                Some(index) => writer.merge(index, &tracker)?,
                None => pending.extend(writer.pending(lake)),
            }
        }
        tracker.expect_tables(pending.len());
        let (kit, recipe) = (Toolkit::new(writer.settings(), self.registry())?, writer.recipe.clone());
        let sketcher = TableSketcher { kit: &kit, recipe: &recipe, wanted: None, tracker: &tracker };

        // Workers sketch and pack, and this thread writes. The short queue bounds the sketches in memory.
        let (sender, receiver) = mpsc::sync_channel(8);
        let work = || {
            let sender = sender;
            pending.par_iter().with_max_len(1).try_for_each(|table| {
                let packed = Packed::new(sketcher.sketch_or_skip(table, Known::Nothing)?)?;
                sender.send(packed).map_err(|_| Error::Interrupted)
            })
        };
        std::thread::scope(|scope| {
            let workers = scope.spawn(|| self.install(work));
            let written = receiver.into_iter().try_for_each(|table| writer.put(table));
            written.and(workers.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        writer.commit()
    }
}
