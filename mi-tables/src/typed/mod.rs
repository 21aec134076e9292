//! Reads Parquet, Arrow IPC and Arrow streams in batches of a fixed number of rows.

pub(crate) mod column;
mod guard;
mod ipc;
mod pandas;
mod parquet;
pub(crate) mod retype;
mod scalar;
mod stand_in;
mod validated;

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
pub(crate) use guard::{guarded, unless_panic};
pub(crate) use ipc::Ipc;
use pandas::Frame;
pub(crate) use pandas::is_period;
pub(crate) use scalar::{Family, Scalar};
pub(crate) use stand_in::stands_in_for;
pub(crate) use validated::{Stream, validated};

use self::parquet::Parts;
pub(crate) use self::parquet::{Chunks, Files, Group, descriptor};
use crate::{BATCH_BYTES, MAX_COLUMNS, Result, TableError, batch_rows};

/// Rows that are contiguous in the source. A column that is not wanted may be absent.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) rows: usize,
    pub(crate) arrays: Vec<Option<ArrayRef>>,
}

impl Piece {
    fn slice(&self, start: usize, rows: usize) -> Self {
        let slice = |array: &Option<ArrayRef>| Some(array.as_ref()?.slice(start, rows));
        Self { rows, arrays: self.arrays.iter().map(slice).collect() }
    }
}

enum Input {
    Parquet(Box<Parts>),
    Arrow(Box<dyn RecordBatchReader + Send>),
}

pub(crate) struct TypedReader {
    input: Input,
    pub(crate) schema: SchemaRef,
    frame: Frame,
    wanted: Vec<bool>,
    /// What the last batch left of a piece.
    rest: Option<Piece>,
    finished: bool,
}

impl TypedReader {
    /// `rows` counts the rows, if that can be done without using up the input.
    fn new(input: Input, rows: impl FnOnce() -> Option<i64>) -> Result<Self> {
        let schema = match &input {
            Input::Parquet(parts) => parts.schema(),
            Input::Arrow(reader) => reader.schema(),
        };
        let frame = Frame::new(&schema, rows);
        let schema = frame.schema();
        match schema.fields().len() {
            0 => Err(TableError::malformed("the table has no columns")),
            count if count > MAX_COLUMNS => Err(TableError::limit(format!(
                "it has {count} columns, more than the limit of {MAX_COLUMNS}"
            ))),
            count => {
                Ok(Self { input, schema, frame, wanted: vec![true; count], rest: None, finished: false })
            }
        }
    }

    pub(crate) fn parquet(files: Files) -> Result<Self> {
        let parts = Parts::new(files)?;
        let rows = parts.rows();
        Self::new(Input::Parquet(Box::new(parts)), || rows)
    }

    pub(crate) fn ipc(ipc: &Ipc) -> Result<Self> {
        let count =
            || ipc.batches()?.map(|batch| Ok(batch?.num_rows() as i64)).sum::<Result<i64, ArrowError>>();
        Self::new(Input::Arrow(guarded("Arrow", || ipc.batches())?), || guarded("Arrow", count).ok())
    }

    pub(crate) fn stream(reader: Box<dyn RecordBatchReader + Send>) -> Result<Self> {
        Self::new(Input::Arrow(reader), || None)
    }

    pub(crate) fn written_schema(&self) -> SchemaRef {
        Arc::clone(&self.frame.written)
    }

    /// The columns as they are stored, if the table is Parquet.
    pub(crate) fn chunks(&self) -> Option<Chunks> {
        if let Input::Parquet(parts) = &self.input { Some(parts.chunks()) } else { None }
    }

    pub(crate) fn select(&mut self, wanted: &[bool]) {
        if let (Input::Parquet(parts), true) = (&mut self.input, wanted != self.wanted) {
            parts.reproject();
            self.wanted = wanted.to_vec();
        }
    }

    fn next_piece(&mut self) -> Result<Option<Piece>> {
        if self.rest.is_some() || self.finished {
            return Ok(self.rest.take());
        }
        let piece = match &mut self.input {
            Input::Parquet(parts) => parts.next(&self.wanted)?,
            Input::Arrow(reader) => guarded("Arrow", || reader.next().transpose())?.map(|batch| Piece {
                rows: batch.num_rows(),
                arrays: batch.columns().iter().cloned().map(Some).collect(),
            }),
        };
        let piece = piece.map(|piece| self.frame.complete(piece));
        self.finished = piece.is_none();
        let fields = self.schema.fields();
        let fits = |piece: &Piece| {
            let mut types = piece.arrays.iter().zip(fields).filter_map(|(a, f)| Some((a.as_ref()?, f)));
            piece.arrays.len() == fields.len()
                && types.all(|(a, f)| a.data_type().equals_datatype(f.data_type()))
        };
        if !piece.as_ref().is_none_or(fits) {
            return Err(TableError::malformed("a batch has other columns than the table's schema"));
        }
        Ok(piece)
    }

    /// The pieces of the next batch, which are none at the end. They are not joined, since joining
    /// copies them and can overflow the codes of a dictionary.
    pub(crate) fn next_pieces(&mut self) -> Result<Vec<Piece>> {
        let (mut pieces, mut room, mut bytes) = (Vec::new(), batch_rows(self.wanted.len()), 0);
        while room > 0 && bytes <= BATCH_BYTES {
            let Some(mut piece) = self.next_piece()? else { break };
            if piece.rows > room {
                self.rest = Some(piece.slice(room, piece.rows - room));
                piece = piece.slice(0, room);
            }
            // Only Parquet's pieces own their memory; a stream's may share one dictionary or buffer.
            if matches!(self.input, Input::Parquet(_)) {
                bytes += piece
                    .arrays
                    .iter()
                    .flatten()
                    .map(|array| array.get_buffer_memory_size() / 2)
                    .sum::<usize>();
            }
            room -= piece.rows;
            pieces.extend((piece.rows > 0).then_some(piece));
        }
        Ok(pieces)
    }

    /// Whether it is known that no rows follow.
    pub(crate) fn is_finished(&self) -> bool {
        self.finished
    }
}
