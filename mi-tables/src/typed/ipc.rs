//! Opens Arrow IPC files and streams.

use std::io::BufReader;
use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_schema::{ArrowError, Schema};

use super::guard::damaged;
use super::stand_in::{self, Wide};
use super::validated::Stream;
use crate::bytes::SharedFile;
use crate::{Result, TableError};

pub(crate) struct Ipc {
    file: SharedFile,
    is_stream: bool,
    wide: Vec<Wide>,
    pub(crate) warning: Option<String>,
}

impl Ipc {
    /// A file ends with its footer, the footer's length and six letters.
    pub(crate) fn file(file: SharedFile) -> Result<Self> {
        let end = file.size().saturating_sub(10);
        let length = length_at(&file, end)?;
        Self::new(file, end.saturating_sub(length), length.min(end), false)
    }

    /// A stream begins with a marker, the length of its schema and the schema.
    pub(crate) fn stream(file: SharedFile) -> Result<Self> {
        let is_ended = file.peek(file.size().saturating_sub(8), 8)? == b"\xff\xff\xff\xff\0\0\0\0";
        // Messages are padded to eight bytes.
        if !is_ended && !file.size().is_multiple_of(8) {
            return Err(damaged("Arrow", "the stream ends inside a message"));
        }
        let warning = (!is_ended).then(|| {
            "the Arrow stream has no end marker; if its writer was stopped, rows are missing".to_owned()
        });
        let length = length_at(&file, 4)?;
        Ok(Self { warning, ..Self::new(file, 8, length, true)? })
    }

    /// The schema lies in the `length` bytes from `start`. If it is damaged, reading says how.
    fn new(file: SharedFile, start: u64, length: u64, is_stream: bool) -> Result<Self> {
        let mut bytes = file.peek(start, length)?;
        if schema(&bytes, is_stream).is_some_and(|schema| !schema.endianness().equals_to_target_endianness())
        {
            return Err(TableError::unsupported(
                "the Arrow data is not in this machine's byte order, as when a big-endian one wrote it; \
                 write it again as Parquet",
            ));
        }
        let wide = stand_in::disguise(&mut bytes, |bytes| schema(bytes, is_stream));
        let file = if wide.is_empty() { file } else { file.patched(start, bytes) };
        Ok(Self { file, is_stream, wide, warning: None })
    }

    pub(super) fn batches(&self) -> Result<Stream, ArrowError> {
        let batches: Stream = match self.is_stream {
            true => Box::new(StreamReader::try_new(BufReader::new(self.file.clone()), None)?),
            false => Box::new(FileReader::try_new_buffered(self.file.clone(), None)?),
        };
        if self.wide.is_empty() {
            return Ok(batches);
        }
        let (wide, disguised) = (self.wide.clone(), batches.schema());
        let mut fields = disguised.fields().to_vec();
        wide.iter().for_each(|wide| fields[wide.column] = wide.field(&fields[wide.column]));
        let schema = Arc::new(Schema::new_with_metadata(fields, disguised.metadata().clone()));
        let shared = Arc::clone(&schema);
        let widened = batches.map(move |batch| {
            let mut columns = batch?.columns().to_vec();
            for wide in &wide {
                columns[wide.column] = wide.array(&columns[wide.column]);
            }
            RecordBatch::try_new(Arc::clone(&shared), columns)
        });
        Ok(Box::new(RecordBatchIterator::new(widened, schema)))
    }
}

fn length_at(file: &SharedFile, at: u64) -> Result<u64> {
    Ok(file.peek(at, 4)?.try_into().map_or(0, u32::from_le_bytes).into())
}

fn schema(bytes: &[u8], is_stream: bool) -> Option<arrow_ipc::Schema<'_>> {
    match is_stream {
        true => arrow_ipc::root_as_message(bytes).ok()?.header_as_schema(),
        false => arrow_ipc::root_as_footer(bytes).ok()?.schema(),
    }
}
