//! Checks batches that another program made. The C data interface checks nothing, and safe code
//! relies on valid text, offsets and dictionary keys.

use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::ArrowError;

use crate::message::quoted;

pub(crate) type Stream = Box<dyn RecordBatchReader + Send>;

/// The same batches, with an error in place of each that breaks Arrow's rules.
pub(crate) fn validated(batches: Stream) -> Stream {
    let schema = batches.schema();
    Box::new(RecordBatchIterator::new(batches.map(|batch| batch.and_then(validate)), schema))
}

fn validate(batch: RecordBatch) -> Result<RecordBatch, ArrowError> {
    for (column, field) in batch.columns().iter().zip(batch.schema_ref().fields()) {
        column.to_data().validate_full().map_err(|error| {
            let cause = match error {
                ArrowError::InvalidArgumentError(cause) => cause,
                other => other.to_string(),
            };
            ArrowError::CDataInterface(format!("column {} is not valid: {cause}", quoted(field.name())))
        })?;
    }
    Ok(batch)
}
