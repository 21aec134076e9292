//! The long shape of a typed table. Its columns keep their types, so no rule for text can misread
//! a number.

use std::collections::VecDeque;
use std::sync::Arc;

use arrow_array::{
    ArrayRef, Float64Array, Int32Array, LargeStringArray, RecordBatch, RecordBatchReader, UInt32Array,
    new_null_array,
};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use arrow_select::take::take;

use super::layout::{Kept, Layout, is_gap};
use crate::typed::{Family, Piece, TypedReader, column, guarded};
use crate::{Result, TableError, batch_rows, cell};

pub(super) fn long(mut stored: TypedReader, mut layout: Layout) -> Result<TypedReader> {
    let (pieces, fields) = (VecDeque::from(stored.next_pieces()?), stored.schema.fields());
    let family = |at: usize| Family::of(fields[at].data_type());
    for kept in layout.kept.iter_mut().filter(|kept| kept.names.len() > 1) {
        if let Some(array) = pieces.front().and_then(|piece| piece.arrays[kept.at].as_ref()) {
            kept.confirm(cell::trim(&texts(&array.slice(0, 1))?[0]));
        }
    }
    let has_numbers =
        layout.across.iter().all(|(at, _)| matches!(family(*at), Family::Number | Family::Null));
    let kept = layout.kept.iter().flat_map(|kept| match kept.names.len() {
        1 => vec![fields[kept.at].as_ref().clone()],
        parts => vec![Field::new("", DataType::LargeUtf8, true); parts],
    });
    let added = [(layout.has_years, DataType::Int32), (has_numbers, DataType::Float64)]
        .map(|(is_typed, typed)| Field::new("", if is_typed { typed } else { DataType::LargeUtf8 }, true));
    let named = |(field, name): (Field, String)| field.with_name(name).with_nullable(true);
    let schema = Schema::new(kept.chain(added).zip(layout.headers()).map(named).collect::<Vec<_>>());
    TypedReader::stream(Box::new(Long { stored, layout, schema: Arc::new(schema), has_numbers, pieces }))
}

struct Long {
    stored: TypedReader,
    layout: Layout,
    schema: SchemaRef,
    /// Whether the values are numbers, and not text.
    has_numbers: bool,
    /// Stored rows that have been read and not used.
    pieces: VecDeque<Piece>,
}

impl Long {
    /// The columns of as many stored rows as make about one batch. None are left at the end.
    fn next_columns(&mut self) -> Result<Option<Vec<ArrayRef>>> {
        if self.pieces.is_empty() {
            self.pieces = self.stored.next_pieces()?.into();
        }
        let Some(piece) = self.pieces.front_mut() else { return Ok(None) };
        let rows = (batch_rows(self.schema.fields().len()) / self.layout.across.len()).clamp(1, piece.rows);
        piece.rows -= rows;
        let cut = |(array, field): (&mut Option<ArrayRef>, &Arc<Field>)| match array {
            Some(array) => std::mem::replace(array, array.slice(rows, piece.rows)).slice(0, rows),
            None => new_null_array(field.data_type(), rows),
        };
        let columns = piece.arrays.iter_mut().zip(self.stored.schema.fields()).map(cut).collect();
        if piece.rows == 0 {
            self.pieces.pop_front();
        }
        Ok(Some(columns))
    }

    fn lengthen(&self, stored: &[ArrayRef]) -> Result<RecordBatch> {
        let across = self.layout.across.iter().map(|(at, _)| &stored[*at]);
        let (places, values): (Vec<(usize, usize)>, ArrayRef) = if self.has_numbers {
            let columns = across.map(numbers).collect::<Result<Vec<_>>>()?;
            let (places, values) = filled(&columns, |number| number.is_nan());
            (places, Arc::new(Float64Array::from_iter_values(values.into_iter().copied())))
        } else {
            let columns = across.map(texts).collect::<Result<Vec<_>>>()?;
            let (places, values) = filled(&columns, |text| is_gap(text));
            (places, Arc::new(LargeStringArray::from_iter_values(values)))
        };
        let rows = UInt32Array::from_iter_values(places.iter().map(|&(row, _)| row as u32));
        let mut columns = Vec::new();
        for kept in &self.layout.kept {
            for part in unpack(kept, &stored[kept.at])? {
                columns.push(guarded("Arrow", || take(&part, &rows, None))?);
            }
        }
        let periods = places.iter().map(|&(_, period)| &self.layout.across[period].1);
        columns.push(if self.layout.has_years {
            Arc::new(periods.map(|year| year.parse().ok()).collect::<Int32Array>())
        } else {
            Arc::new(LargeStringArray::from_iter_values(periods))
        });
        columns.push(values);
        guarded("Arrow", || RecordBatch::try_new(Arc::clone(&self.schema), columns))
    }
}

impl Iterator for Long {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        let batch = self.next_columns().transpose()?.and_then(|stored| self.lengthen(&stored));
        Some(batch.map_err(|error| ArrowError::ExternalError(Box::new(error))))
    }
}

impl RecordBatchReader for Long {
    fn schema(&self) -> SchemaRef {
        Arc::clone(&self.schema)
    }
}

/// The cells that are no gaps, row by row, and the row and column of each.
fn filled<T>(columns: &[Vec<T>], is_gap: impl Fn(&T) -> bool) -> (Vec<(usize, usize)>, Vec<&T>) {
    let places = (0..columns[0].len()).flat_map(|row| (0..columns.len()).map(move |at| (row, at)));
    places.map(|(row, at)| ((row, at), &columns[at][row])).filter(|(_, cell)| !is_gap(cell)).unzip()
}

fn numbers(array: &ArrayRef) -> Result<Vec<f64>> {
    let mut numbers = Vec::with_capacity(array.len());
    column::visit(std::slice::from_ref(array), |cell| numbers.push(cell.number()))?;
    Ok(numbers)
}

fn texts(array: &ArrayRef) -> Result<Vec<String>> {
    let mut texts = Vec::with_capacity(array.len());
    column::visit(std::slice::from_ref(array), |cell| {
        let mut text = String::new();
        texts.push(column::spell(&cell, array.data_type(), &mut text).map(|()| text));
    })?;
    texts.into_iter().collect()
}

/// A column for each of the names of a stored one.
fn unpack(kept: &Kept, array: &ArrayRef) -> Result<Vec<ArrayRef>> {
    if kept.names.len() == 1 {
        return Ok(vec![Arc::clone(array)]);
    }
    let texts = texts(array)?;
    let cells = texts.iter().map(|text| cell::trim(text));
    if let Some(misfit) = cells.clone().find(|cell| !kept.fits(cell)) {
        return Err(TableError::malformed(kept.misfit(misfit)));
    }
    let part = |part| cells.clone().map(|cell| cell.split(',').nth(part)).collect::<LargeStringArray>();
    Ok((0..kept.names.len()).map(|at| Arc::new(part(at)) as ArrayRef).collect())
}
