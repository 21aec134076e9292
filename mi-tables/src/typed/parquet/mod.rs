//! Reads Parquet files one after another, as one table.

mod chunks;
mod files;
mod footer;
mod hint;
mod part;
mod partition;

use std::sync::Arc;

use arrow_schema::{Field, Schema, SchemaRef};
pub(crate) use chunks::{Chunks, Group};
use files::Columns;
pub(crate) use files::Files;
pub(crate) use footer::descriptor;
use hint::Hint;
use part::PartReader;

use super::Piece;
use super::guard::guarded;
use super::retype::retype;
use crate::Result;
use crate::message::quoted;

pub(super) struct Parts {
    files: Files,
    /// The columns in the files, and then those that the names of folders give.
    stored: Columns,
    partitions: Vec<Field>,
    hint: Option<Hint>,
    /// The part that is being read, its number, and where it has each of the stored columns.
    part: PartReader,
    at: usize,
    order: Vec<usize>,
}

impl Parts {
    pub(super) fn new(files: Files) -> Result<Self> {
        let part = files.open(0)?;
        let mut stored = Columns::new(&part.footer);
        for at in 1..files.paths.len() {
            stored.include(&files.open(at)?.footer).map_err(|how| files.unlike(how, at))?;
        }
        let (partitions, hint) = (partition::fields(&files.paths, &stored.schema), part.footer.hint.clone());
        Ok(Self { order: (0..stored.alike.len()).collect(), files, stored, partitions, hint, part, at: 0 })
    }

    pub(super) fn schema(&self) -> SchemaRef {
        let stored = &self.stored.schema;
        let fields = stored.fields().iter().cloned().chain(self.partitions.iter().cloned().map(Arc::new));
        Arc::new(Schema::new_with_metadata(fields.collect::<Vec<_>>(), stored.metadata().clone()))
    }

    /// The number of rows, if there is one file.
    pub(super) fn rows(&self) -> Option<i64> {
        (self.files.paths.len() == 1).then(|| self.part.footer.stored.file_metadata().num_rows())
    }

    pub(super) fn chunks(&self) -> Chunks {
        Chunks {
            files: self.files.clone(),
            schema: Arc::clone(&self.stored.schema),
            alike: self.stored.alike.clone(),
            hint: self.hint.clone(),
            next_part: 0,
            waiting: Default::default(),
        }
    }

    /// Makes the next read start afresh, with the columns that are wanted then.
    pub(super) fn reproject(&mut self) {
        self.part.reproject();
    }

    pub(super) fn next(&mut self, wanted: &[bool]) -> Result<Option<Piece>> {
        loop {
            let piece = self.next_of_part(wanted).map_err(|error| self.files.in_part(error, self.at))?;
            if piece.is_some() || self.at + 1 == self.files.paths.len() {
                return Ok(piece);
            }
            self.at += 1;
            self.part = self.files.open(self.at)?;
            let order = files::order(&self.stored.schema, &self.part.footer);
            self.order = order.map_err(|how| self.files.unlike(how, self.at))?;
        }
    }

    fn next_of_part(&mut self, wanted: &[bool]) -> Result<Option<Piece>> {
        let mut wanted_there = vec![false; self.order.len()];
        self.order.iter().zip(wanted).for_each(|(&at, &wanted)| wanted_there[at] = wanted);
        let Some(Piece { rows, arrays }) = self.part.next(&wanted_there)? else { return Ok(None) };
        let stored = self.order.iter().zip(self.stored.schema.fields()).map(|(&at, field)| {
            let fitted =
                guarded("Parquet", || arrays[at].as_ref().map(|a| retype(a, field.data_type())).transpose());
            fitted.map_err(|error| error.within(&format!("column {}", quoted(field.name()))))
        });
        let constant = |field| Ok(Some(partition::constant(field, &self.files.paths[self.at], rows)));
        Ok(Some(Piece {
            rows,
            arrays: stored.chain(self.partitions.iter().map(constant)).collect::<Result<_>>()?,
        }))
    }
}
