//! Where a table comes from, and how its format is told.

use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::SchemaRef;

use crate::bytes::{SharedFile, Unpacked};
use crate::reader::{Input, Known};
use crate::text::TextReader;
use crate::typed::{self, Stream, TypedReader};
use crate::{Dialect, ReadOptions, Readings, Result, Shape, Table, TableError, discover};

/// A copy of a pipe, which is made on first use.
type Spool = Arc<OnceLock<Result<SharedFile>>>;

#[derive(Clone)]
enum Origin {
    Path(PathBuf, Spool),
    Stdin,
    Stream(Arc<Mutex<Option<Stream>>>),
    Batches(SchemaRef, Arc<[RecordBatch]>),
    #[cfg(any(fuzzing, test))]
    Text(Arc<[u8]>),
}

/// A table that can be read: a file, a folder of Parquet parts, standard input or Arrow batches.
///
/// Nothing is opened until the table is used.
#[derive(Clone)]
pub struct Source {
    name: String,
    origin: Origin,
    shape: Shape,
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}

impl Source {
    fn new(name: impl Into<String>, origin: Origin) -> Self {
        Self { name: name.into(), origin, shape: Shape::Stored }
    }

    /// A file, a pipe, or a folder of Parquet parts. The format is told from the content.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(path.display().to_string(), Origin::Path(path, Spool::default()))
    }

    /// Standard input, in any format. It is copied to a temporary file on first use.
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
        Self::new("t.csv", Origin::Text(bytes.into()))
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
        if let Origin::Path(path, _) = &self.origin { Some(path) } else { None }
    }

    /// A path to the table's file or folder, also if standard input is redirected from a file.
    #[doc(hidden)]
    pub fn file(&self) -> Option<&Path> {
        match self.origin {
            Origin::Stdin => Some(Path::new("/dev/stdin")).filter(|path| path.is_file()),
            _ => self.given_path(),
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
        self.scan_as(options, None, read)
    }

    /// As [`Source::scan`], but with `fixed` readings nothing is inferred or revised.
    #[doc(hidden)]
    pub fn scan_as<T, E: From<TableError>>(
        &self,
        options: &ReadOptions,
        fixed: Option<&Readings>,
        mut read: impl FnMut(&mut Table) -> Result<T, E>,
    ) -> Result<(T, Vec<String>), E> {
        let (named, mut known) = (|error: TableError| error.named(&self.name), Known::new());
        loop {
            let (input, dialect) = self.open(options).map_err(named)?;
            let input = self.shape.of(input).map_err(named)?;
            let mut table = Table::open(&self.name, input, dialect, options, known, fixed).map_err(named)?;
            table.is_stream = matches!(self.origin, Origin::Stream(_));
            let outcome = read(&mut table);
            if !table.is_revised() || table.is_stream {
                return Ok((outcome?, table.warnings()));
            }
            // Each round knows at least one more column, so this ends.
            known = table.into_known().map_err(named)?;
        }
    }

    fn open(&self, options: &ReadOptions) -> Result<(Input, Dialect)> {
        static STDIN: OnceLock<Result<SharedFile>> = OnceLock::new();
        let arrow = |stream| Ok((Input::Typed(TypedReader::stream(stream)?), format("arrow")));
        match &self.origin {
            Origin::Path(path, spool) => match path.metadata()? {
                found if found.is_dir() => open_folder(path),
                found if found.is_file() => open_file(SharedFile::new(File::open(path)?)?, path, options),
                _ => open_file(
                    spool.get_or_init(|| SharedFile::spool(File::open(path)?)).clone()?,
                    path,
                    options,
                ),
            },
            Origin::Stdin if io::stdin().is_terminal() => Err(TableError::unsupported(
                "expected a table, but this is a terminal; pipe one in or name a file",
            )),
            Origin::Stdin => open_file(
                STDIN.get_or_init(|| SharedFile::spool(io::stdin().lock())).clone()?,
                Path::new(""),
                options,
            ),
            Origin::Stream(stream) => arrow(take(stream)?),
            Origin::Batches(schema, batches) => {
                let batches: Vec<_> = batches.iter().cloned().map(Ok).collect();
                arrow(Box::new(RecordBatchIterator::new(batches, Arc::clone(schema))))
            }
            #[cfg(any(fuzzing, test))]
            Origin::Text(bytes) => open_text(Box::new(io::Cursor::new(Arc::clone(bytes))), options),
        }
    }
}

fn take(stream: &Mutex<Option<Stream>>) -> Result<Stream> {
    let stream = stream.lock().unwrap_or_else(PoisonError::into_inner).take();
    stream.ok_or_else(|| TableError::unsupported("the Arrow stream has been read already; pass a new one"))
}

fn format(format: &'static str) -> Dialect {
    Dialect { format, ..Dialect::default() }
}

fn open_folder(folder: &Path) -> Result<(Input, Dialect)> {
    let parts = discover::parts(folder)?;
    let dialect = Dialect { parts: Some(parts.len()), ..format("parquet") };
    Ok((Input::Typed(TypedReader::parquet_parts(folder, &parts)?), dialect))
}

fn open_text(bytes: Box<dyn Read + Send>, options: &ReadOptions) -> Result<(Input, Dialect)> {
    Ok((Input::Text(Box::new(TextReader::open(bytes, options)?)), Dialect::default()))
}

fn open_file(file: SharedFile, path: &Path, options: &ReadOptions) -> Result<(Input, Dialect)> {
    const MAGIC: u64 = 10;
    let mut magic = file.peek(0, MAGIC)?;
    let mut unpacked = Unpacked::open(&file, &magic, options)?;
    let compression = unpacked.as_ref().map(|unpacked| unpacked.compression);
    if let Some(unpacked) = &mut unpacked {
        magic.clear();
        unpacked.take(MAGIC).read_to_end(&mut magic)?;
    }
    let typed = typed_format(&magic, path)?;
    let unpacked = unpacked.map(|rest| io::Cursor::new(magic).chain(rest));
    let (input, dialect) = match (typed, unpacked) {
        (None, None) => open_text(Box::new(file), options)?,
        (None, Some(unpacked)) => open_text(Box::new(unpacked), options)?,
        (Some((name, open)), None) => (Input::Typed(open(file)?), format(name)),
        (Some((name, open)), Some(unpacked)) => {
            (Input::Typed(open(SharedFile::spool(unpacked)?)?), format(name))
        }
    };
    Ok((input, Dialect { compression, ..dialect }))
}

type Opener = fn(SharedFile) -> Result<TypedReader>;

/// The format that the first bytes show, or `None` for text.
fn typed_format(magic: &[u8], path: &Path) -> Result<Option<(&'static str, Opener)>> {
    let other = match magic {
        // A header may begin with the letters PAR1, but then printable text follows.
        [b'P', b'A', b'R', b'1', rest @ ..]
            if !rest.iter().all(|b| b.is_ascii_graphic() || b.is_ascii_whitespace()) =>
        {
            return Ok(Some(("parquet", TypedReader::parquet)));
        }
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => return Ok(Some(("arrow", TypedReader::ipc_file))),
        [0xff, 0xff, 0xff, 0xff, ..] => return Ok(Some(("arrow", TypedReader::ipc_stream))),
        [b'P', b'K', 3, 4, ..] => "a zip archive or an Excel workbook; unpack it, or save the sheet as CSV",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an Excel workbook; save the sheet as CSV",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            "bzip2 or xz data; unpack it, or use gzip or zstd"
        }
        [0x1f, 0x8b, ..] => "data that is compressed twice; unpack it once",
        [b'F', b'E', b'A', b'1', ..] if discover::is_typed(path) => {
            "Feather version 1; write it as version 2"
        }
        [_, ..] if discover::is_typed(path) => {
            let reason =
                "it is named as Parquet or Arrow but does not begin as they do; if it is text, rename it";
            return Err(TableError::malformed(reason));
        }
        _ => return Ok(None),
    };
    Err(TableError::malformed(format!("expected CSV, TSV, Parquet or Arrow, but found {other}")))
}
