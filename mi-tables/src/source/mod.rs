//! Where a table comes from, and how it is opened.

mod archive;
mod archived_parts;
mod book;
mod columns;
mod content;
mod extent;
pub(crate) mod file_names;
pub(crate) mod folder;
mod format;
mod ods_durations;
mod ods_size;
mod package;
mod place;
mod scan;
mod sheet_cell;
mod xml;

use std::fmt;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::SchemaRef;
pub use columns::TableColumn;
use content::{Content, Opened};
use place::Place;
pub(crate) use place::split;
pub use scan::Scan;

use crate::bytes::{Data, SharedFile};
use crate::reader::Input;
use crate::typed::{self, Stream, TypedReader};
use crate::{ReadOptions, Result, Shape, Table, TableError};

#[derive(Clone)]
enum Origin {
    Path(Place),
    Stdin,
    Stream(Arc<Mutex<Option<Stream>>>),
    Batches(SchemaRef, Arc<[RecordBatch]>),
    #[cfg(any(fuzzing, test))]
    Text(SharedFile),
}

/// A table that can be read: a file, a folder of Parquet parts, standard input, plain columns or Arrow batches.
///
/// Nothing is opened until the table is used.
#[derive(Clone)]
pub struct Source {
    name: String,
    origin: Origin,
    shape: Shape,
    /// The columns that hold labels, whatever they look like.
    labels: Vec<String>,
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}

impl Source {
    fn new(name: impl Into<String>, origin: Origin) -> Self {
        Self { name: name.into(), origin, shape: Shape::Stored, labels: Vec::new() }
    }

    /// A file, a pipe, or a folder of Parquet parts. The format is told from the content.
    ///
    /// A sheet of a workbook or a file in a zip archive is named as if those were folders:
    /// `book.xlsx/Data`, `all.zip/data/towns.csv`. Named alone, they mean their one table.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self::at(Place::new(path.into()))
    }

    fn at(place: Place) -> Self {
        Self::new(place.path.display().to_string(), Origin::Path(place))
    }

    /// The tables in a file that are worth searching.
    pub(crate) fn all_in(file: &Path) -> Vec<Self> {
        Place::all_in(file).into_iter().map(Self::at).collect()
    }

    /// Standard input, in any format. It is copied on first use.
    pub fn stdin() -> Self {
        Self::new("standard input", Origin::Stdin)
    }

    /// A stream of Arrow batches, which can be read once. `name` is what messages and results call it.
    ///
    /// Each batch is validated in full as it is read, so it may come from the C data interface unchecked.
    pub fn arrow(name: impl Into<String>, batches: Box<dyn RecordBatchReader + Send>) -> Self {
        let batches = typed::validated(batches);
        Self::new(name, Origin::Stream(Arc::new(Mutex::new(Some(batches)))))
    }

    #[cfg(any(fuzzing, test))]
    pub(crate) fn text(bytes: &[u8]) -> Self {
        Self::new("t.csv", Origin::Text(SharedFile::memory(bytes.into())))
    }

    /// The same table under another name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same table, read in this shape.
    #[must_use]
    pub fn shaped(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// What messages and results call the table.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path, if the table was given by one.
    #[doc(hidden)]
    pub fn given_path(&self) -> Option<&Path> {
        if let Origin::Path(place) = &self.origin { Some(&place.path) } else { None }
    }

    /// The canonical path of the table, with its sheet or member even if that was not named.
    #[doc(hidden)]
    pub fn location(&self) -> Option<PathBuf> {
        if let Origin::Path(place) = &self.origin { place.location() } else { None }
    }

    /// A path to the table's file or folder, also if standard input is redirected from a file. For a
    /// sheet or a member it is the workbook or the archive.
    #[doc(hidden)]
    pub fn file(&self) -> Option<&Path> {
        match self.origin {
            Origin::Stdin => Some(Path::new("/dev/stdin")).filter(|path| path.is_file()),
            _ => self.given_path().map(|path| split(path).0),
        }
    }

    /// The names of the columns, if this is an Arrow stream that can be read only once and has not been.
    #[doc(hidden)]
    pub fn stream_names(&self) -> Option<Vec<String>> {
        let Origin::Stream(stream) = &self.origin else { return None };
        let schema = stream.lock().unwrap_or_else(PoisonError::into_inner).as_ref()?.schema();
        Some(schema.fields().iter().map(|field| field.name().clone()).collect())
    }

    /// A source that can be scanned any number of times. An Arrow stream is read into memory.
    #[doc(hidden)]
    pub fn replayable(&self) -> Result<Self> {
        let Origin::Stream(stream) = &self.origin else { return Ok(self.clone()) };
        let collected = take(stream).and_then(|stream| {
            Ok(Origin::Batches(stream.schema(), typed::guarded("Arrow", || stream.collect())?))
        });
        Ok(Self { origin: collected.map_err(|error| error.named(&self.name))?, ..self.clone() })
    }

    /// Opens the table and gives it to `read`. Returns what that returns, and the warnings.
    ///
    /// If later rows overturn what was inferred from the first, `read` is called again with the
    /// table at its start, so it must keep nothing from one call to the next.
    pub fn scan<T, E: From<TableError>>(
        &self,
        options: &ReadOptions,
        read: impl FnMut(&mut Table) -> Result<T, E>,
    ) -> Result<(T, Vec<String>), E> {
        let (outcome, warnings) = Scan::new(self, options).without_composites().run(read)?;
        Ok((outcome, warnings.iter().map(|warning| warning.sentence().to_string()).collect()))
    }

    fn is_stream(&self) -> bool {
        matches!(self.origin, Origin::Stream(_))
    }

    pub(crate) fn open(&self, options: &ReadOptions) -> Result<Opened> {
        static STDIN: OnceLock<Result<SharedFile>> = OnceLock::new();
        let arrow =
            |stream| TypedReader::stream(stream).map(|reader| Opened::new(Input::Typed(reader), "arrow"));
        let unnamed =
            |file| Content::new(Data::File(file), Path::new(""), options)?.open(Path::new(""), options);
        let opened = match &self.origin {
            Origin::Path(place) => place.open(options),
            Origin::Stdin if io::stdin().is_terminal() => Err(TableError::unsupported(
                "expected a table, but this is a terminal; pipe one in or name a file",
            )),
            Origin::Stdin => unnamed(STDIN.get_or_init(|| SharedFile::spool(io::stdin().lock())).clone()?),
            Origin::Stream(stream) => arrow(take(stream)?),
            Origin::Batches(schema, batches) => {
                let batches: Vec<_> = batches.iter().cloned().map(Ok).collect();
                arrow(Box::new(RecordBatchIterator::new(batches, Arc::clone(schema))))
            }
            #[cfg(any(fuzzing, test))]
            Origin::Text(file) => unnamed(file.clone()),
        }?;
        Ok(Opened { input: self.shape.of(opened.input)?, ..opened })
    }
}

fn take(stream: &Mutex<Option<Stream>>) -> Result<Stream> {
    let stream = stream.lock().unwrap_or_else(PoisonError::into_inner).take();
    stream.ok_or_else(|| TableError::unsupported("the Arrow stream has been read already; pass a new one"))
}
