//! The column chunks of a Parquet table as they are stored, for a writer to copy.

use std::collections::VecDeque;

use arrow_schema::SchemaRef;
use parquet::basic::ColumnOrder;
use parquet::file::metadata::{ColumnChunkMetaData, RowGroupMetaData};
use parquet::schema::types::TypePtr;

use super::files::{Files, order};
use super::hint::Hint;
use crate::Result;
use crate::bytes::SharedFile;
use crate::typed::guard::guarded;

/// A row group of one part.
#[derive(Clone)]
pub(crate) struct Group {
    pub(crate) file: SharedFile,
    pub(crate) rows: usize,
    /// The chunks of each of the table's columns.
    pub(crate) columns: Vec<Vec<ColumnChunkMetaData>>,
}

#[derive(Clone)]
pub(crate) struct Chunks {
    pub(super) files: Files,
    pub(super) schema: SchemaRef,
    /// The type of each column that every part stores in the same way. Only those can be copied.
    pub(crate) alike: Vec<Option<TypePtr>>,
    /// That of the first part.
    pub(crate) hint: Option<Hint>,
    pub(super) next_part: usize,
    pub(super) waiting: VecDeque<Group>,
}

impl Chunks {
    /// The next row group that has rows.
    pub(crate) fn next_group(&mut self) -> Result<Option<Group>> {
        while self.waiting.is_empty() && self.next_part < self.files.paths.len() {
            let part = self.files.open(self.next_part)?;
            let order =
                order(&self.schema, &part.footer).map_err(|how| self.files.unlike(how, self.next_part))?;
            let (stored, leaves) = (&part.footer.stored, part.footer.leaves());
            let chunk = |group: &RowGroupMetaData, leaf: usize| {
                let (chunk, column) = (group.column(leaf).clone(), group.column(leaf).column_descr());
                let (logical, converted) = (column.logical_type_ref(), column.converted_type());
                // A minimum and a maximum hold only for the order that the new footer will declare.
                let declared = ColumnOrder::column_order_for_type(logical, converted, column.physical_type());
                match stored.file_metadata().column_order(leaf) == declared {
                    true => Ok(chunk),
                    false => chunk.into_builder().clear_statistics().build(),
                }
            };
            for group in stored.row_groups().iter().filter(|group| group.num_rows() > 0) {
                let column = |&at: &usize| leaves[at].iter().map(|&leaf| chunk(group, leaf)).collect();
                let columns =
                    guarded("Parquet", || order.iter().map(column).collect::<parquet::errors::Result<_>>())?;
                self.waiting.push_back(Group {
                    file: part.file.clone(),
                    rows: group.num_rows() as usize,
                    columns,
                });
            }
            self.next_part += 1;
        }
        Ok(self.waiting.pop_front())
    }
}
