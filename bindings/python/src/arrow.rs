//! Streams in and out by the Arrow PyCapsule interface.

use std::ffi::CStr;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors::{Error, Result};
use crate::threads::detached;

const STREAM: &CStr = c"arrow_array_stream";

pub(crate) type Stream = Box<dyn RecordBatchReader + Send>;

fn unreadable(name: &str, cause: ArrowError) -> Error {
    Error::value(format!("{name}: cannot read it as an Arrow table: {cause}"))
}

/// Opens the stream of a table.
pub(crate) fn import(name: &str, table: &Bound<'_, PyAny>) -> Result<Stream> {
    let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>().map_err(PyErr::from)?;
    let pointer = capsule.pointer_checked(Some(STREAM))?;
    // SAFETY: a capsule of this name holds an `ArrowArrayStream`, and is alive. This moves the stream
    // out and marks the capsule's as released, as the interface asks of a consumer.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
    // The producer may need the GIL, on this thread or on one of its own.
    detached(table.py(), || {
        let reader = RecordBatchStreamReader::try_new(stream).map_err(|cause| unreadable(name, cause))?;
        Ok(Box::new(reader) as Stream)
    })
}

/// Raises `ValueError` unless the text, offsets and dictionary keys of a table are valid.
#[pyfunction]
pub(crate) fn validate(table: &Bound<'_, PyAny>) -> Result<()> {
    let mut batches = import("the column", table)?;
    detached(table.py(), || {
        let valid = batches.try_for_each(|batch| {
            batch?.columns().iter().try_for_each(|column| column.to_data().validate_full())
        });
        valid.map_err(|cause| Error::value(format!("the Arrow array is not valid: {cause}")))
    })
}

/// A table in memory, which any Arrow library can take without a copy.
#[pyclass(frozen, module = "misketch._native")]
pub(crate) struct Batches {
    pub(crate) schema: SchemaRef,
    pub(crate) batches: Vec<RecordBatch>,
}

impl Batches {
    /// Reads a stream to its end.
    pub(crate) fn collect(name: &str, stream: Stream) -> Result<Self> {
        let schema = stream.schema();
        let batches = stream.map(|batch| batch.map_err(|cause| unreadable(name, cause)));
        Ok(Self { schema, batches: batches.collect::<Result<_>>()? })
    }

    pub(crate) fn stream(&self) -> Stream {
        Box::new(RecordBatchIterator::new(self.batches.clone().into_iter().map(Ok), self.schema.clone()))
    }
}

#[pymethods]
impl Batches {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep its own schema.
        let _ = requested_schema;
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(self.stream()), STREAM)
    }
}
