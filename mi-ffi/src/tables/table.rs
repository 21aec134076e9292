//! One table: a file, plain columns or Arrow batches.

use std::ffi::c_char;
use std::mem::{self, MaybeUninit};

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use mi_plugins::abi::misketch_status;
use mi_search::Source;

use crate::column::misketch_column;
use crate::error::{MISKETCH_TABLE, Result, fault, free, give_new, misketch_error, need};
use crate::{decode, pointers};

/// A table to be read: a file, plain columns or Arrow batches. You own it: free it with `misketch_table_free`. It
/// never changes, so threads may share it.
#[derive(Clone)]
pub struct misketch_table(Holding);

#[derive(Clone)]
enum Holding {
    Source(Source),
    Batches { name: String, schema: SchemaRef, batches: Vec<RecordBatch> },
}

impl misketch_table {
    /// A source at the table's first row.
    pub(super) fn source(&self) -> Source {
        match self.0.clone() {
            Holding::Source(source) => source,
            Holding::Batches { name, schema, batches } => {
                Source::arrow(name, Box::new(RecordBatchIterator::new(batches.into_iter().map(Ok), schema)))
            }
        }
    }
}

/// Names a table on disk: a file in any format that `mi` reads, a folder of Parquet parts, or a sheet
/// or a member, as in "book.xlsx/Data". It is read each time that it is used, and not before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_table_open(
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_table>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    let path = || unsafe { pointers::path(path, "path") };
    give_new(out, error, || Ok(misketch_table(Holding::Source(Source::path(path()?)))))
}

/// Makes a table of `column_count` columns, which are copied. They must be equally long, and their `names`
/// must differ. `name` is what results call the table.
///
/// Integers stay exact, and are labels if their kind says so. Text is read as in a Parquet file:
/// "2024-01-31" is a date, "1.5" is a number, and "12" is a label.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_table_from_columns(
    name: *const c_char,
    names: *const *const c_char,
    columns: *const misketch_column,
    column_count: usize,
    out: Option<&mut MaybeUninit<*mut misketch_table>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string, and that many names and columns that describe their arrays.
    give_new(out, error, || unsafe {
        let (name, names) = (pointers::text(name, "name")?, pointers::texts(names, column_count, "names")?);
        let columns = names.iter().zip(pointers::array(columns, column_count, "columns")?);
        let columns = columns
            .map(|(name, column)| Ok((name, decode::table_column(column, &format!("the column {name:?}"))?)));
        Ok(misketch_table(Holding::Source(Source::columns(name, columns.collect::<Result<Vec<_>>>()?)?)))
    })
}

/// Reads an Arrow stream to its end, on this thread, and keeps its batches without copying them.
/// `name` is what results call the table.
///
/// The call always takes over the stream, even if it fails, and marks `*stream` as released. The
/// batches are released when the table, and every lake and output made from it, has been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_table_from_arrow(
    name: *const c_char,
    stream: Option<&mut FFI_ArrowArrayStream>,
    out: Option<&mut MaybeUninit<*mut misketch_table>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    let stream = stream.map(take);
    give_new(out, error, || {
        // SAFETY: the caller passes a terminated string.
        let name = unsafe { pointers::text(name, "name") }?.to_owned();
        let reader = open(&name, stream)?;
        let schema = reader.schema();
        // A source would validate them too, but only once it is read.
        let checked = |batch: RecordBatch| {
            batch.columns().iter().try_for_each(|column| column.to_data().validate_full())?;
            Ok(batch)
        };
        let batches = reader.map(|batch| batch.and_then(checked)).collect::<Result<_, _>>();
        let batches = batches.map_err(|cause| unreadable(&name, &cause))?;
        Ok(misketch_table(Holding::Batches { name, schema, batches }))
    })
}

/// As `misketch_table_from_arrow`, for a table too large for memory. The batches are read when the
/// table is first used, and it can be used only once. The stream's callbacks run on any thread, one
/// at a time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_table_from_arrow_once(
    name: *const c_char,
    stream: Option<&mut FFI_ArrowArrayStream>,
    out: Option<&mut MaybeUninit<*mut misketch_table>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    let stream = stream.map(take);
    give_new(out, error, || {
        // SAFETY: the caller passes a terminated string.
        let name = unsafe { pointers::text(name, "name") }?;
        Ok(misketch_table(Holding::Source(Source::arrow(name, Box::new(open(name, stream)?)))))
    })
}

fn take(stream: &mut FFI_ArrowArrayStream) -> FFI_ArrowArrayStream {
    mem::replace(stream, FFI_ArrowArrayStream::empty())
}

fn open(name: &str, stream: Option<FFI_ArrowArrayStream>) -> Result<RecordBatchStreamReader> {
    RecordBatchStreamReader::try_new(need(stream, "stream")?).map_err(|cause| unreadable(name, &cause))
}

fn unreadable(name: &str, cause: &ArrowError) -> misketch_error {
    fault(MISKETCH_TABLE, format!("cannot read the Arrow stream {name:?}: {cause}"))
}

/// Frees a table.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_table_free(table: Option<Box<misketch_table>>) {
    free(table);
}
