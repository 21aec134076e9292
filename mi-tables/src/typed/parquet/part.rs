//! Reads one Parquet file.

use std::sync::Arc;

use arrow_array::{ArrayRef, NullArray};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};

use super::footer::Footer;
use crate::bytes::SharedFile;
use crate::typed::Piece;
use crate::typed::guard::{damaged, guarded};
use crate::{Result, batch_rows};

pub(super) struct PartReader {
    pub(super) file: SharedFile,
    pub(super) footer: Footer,
    reader: Option<ParquetRecordBatchReader>,
    rows_read: usize,
}

impl PartReader {
    pub(super) fn new(file: SharedFile) -> Result<Self> {
        let footer = guarded("Parquet", || Footer::read(&file))?;
        Ok(Self { file, footer, reader: None, rows_read: 0 })
    }

    /// Makes the next read start afresh, with the columns that are wanted then.
    pub(super) fn reproject(&mut self) {
        self.reader = None;
    }

    pub(super) fn next(&mut self, wanted: &[bool]) -> Result<Option<Piece>> {
        let Footer { stored, readable, decoded, wide, .. } = &self.footer;
        let columns = || (0..readable.len()).filter(|&at| wanted[readable[at]]);
        let batch = guarded("Parquet", || {
            if self.reader.is_none() {
                let mask = ProjectionMask::roots(decoded.parquet_schema(), columns());
                let mut builder =
                    ParquetRecordBatchReaderBuilder::new_with_metadata(self.file.clone(), decoded.clone());
                if self.rows_read > 0 {
                    builder = builder.with_offset(self.rows_read);
                }
                // Small pieces let a batch end early when its cells are huge.
                let rows = batch_rows(wanted.len()).min(8192);
                self.reader = Some(builder.with_projection(mask).with_batch_size(rows).build()?);
            }
            self.reader.as_mut().and_then(Iterator::next).transpose()
        })?;
        let Some(batch) = batch else {
            let promised: i128 = stored.row_groups().iter().map(|group| i128::from(group.num_rows())).sum();
            if promised != self.rows_read as i128 {
                return Err(damaged(
                    "Parquet",
                    format!("expected {promised} rows, found {}", self.rows_read),
                ));
            }
            return Ok(None);
        };
        let (rows, nothing): (_, ArrayRef) = (batch.num_rows(), Arc::new(NullArray::new(batch.num_rows())));
        self.rows_read += rows;
        let mut arrays: Vec<_> = wanted.iter().map(|wanted| wanted.then(|| Arc::clone(&nothing))).collect();
        columns().zip(batch.columns()).for_each(|(at, array)| arrays[readable[at]] = Some(Arc::clone(array)));
        for wide in wide {
            if let Some(array) = &mut arrays[wide.column] {
                *array = wide.array(array);
            }
        }
        Ok(Some(Piece { rows, arrays }))
    }
}
