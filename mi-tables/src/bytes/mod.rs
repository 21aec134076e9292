//! The bytes of a file: reading them from several places at once, and unpacking them.

mod unpack;

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use unpack::Unpacked;
pub(crate) use unpack::{too_large, unpack_failure, unpacked_limit};

use crate::{ReadOptions, Result, TableError};

/// A copy of at most this many bytes stays in memory.
pub(crate) const SMALL: usize = 4 << 20;

/// A file whose clones each have a position of their own.
#[derive(Clone, Debug)]
pub(crate) struct SharedFile {
    file: Option<Arc<Mutex<File>>>,
    /// Bytes that are read in place of the file's, and where they start. Without a file they are all.
    held: (u64, Bytes),
    size: u64,
    at: u64,
}

impl SharedFile {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        Self::new(File::open(path)?)
    }

    fn new(file: File) -> io::Result<Self> {
        let size = file.metadata()?.len();
        Ok(Self { file: Some(Arc::new(Mutex::new(file))), held: (0, Bytes::new()), size, at: 0 })
    }

    pub(crate) fn memory(bytes: Vec<u8>) -> Self {
        Self { file: None, size: bytes.len() as u64, held: (0, bytes.into()), at: 0 }
    }

    /// Copies a stream. A long one goes to a temporary file that has no name, so that nothing is left
    /// after a kill.
    pub(crate) fn spool(mut stream: impl Read) -> Result<Self> {
        let mut head = Vec::new();
        if stream.by_ref().take(SMALL as u64).read_to_end(&mut head)? < SMALL {
            return Ok(Self::memory(head));
        }
        let mut file = tempfile::tempfile().map_err(no_temporary)?;
        file.write_all(&head)?;
        io::copy(&mut stream, &mut file)?;
        Ok(Self::new(file)?)
    }

    /// The file as it would be with these bytes at `start`. They must lie inside it.
    pub(crate) fn patched(self, start: u64, bytes: Vec<u8>) -> Self {
        if self.file.is_some() {
            return Self { held: (start, bytes.into()), ..self };
        }
        let mut all = self.held.1.to_vec();
        all[start as usize..][..bytes.len()].copy_from_slice(&bytes);
        Self::memory(all)
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// A reader of the bytes from `start` on.
    pub(crate) fn at(&self, start: u64) -> Self {
        Self { at: start, ..self.clone() }
    }

    /// Up to `count` bytes from `start` on.
    pub(crate) fn peek(&self, start: u64, count: u64) -> io::Result<Vec<u8>> {
        let count = count.min(self.size.saturating_sub(start));
        let mut bytes = Vec::with_capacity(count as usize);
        self.at(start).take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

pub(crate) fn no_temporary(error: io::Error) -> TableError {
    TableError::from(error)
        .within(&format!("cannot make a temporary copy in {}", std::env::temp_dir().display()))
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, held) = &self.held;
        let count = match (self.at.checked_sub(*start), &self.file) {
            (Some(skip), _) if skip < held.len() as u64 => (&held[skip as usize..]).read(buffer)?,
            (_, None) => 0,
            (past, Some(file)) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(self.at))?;
                (&*file).take(if past.is_some() { u64::MAX } else { start - self.at }).read(buffer)?
            }
        };
        self.at += count as u64;
        Ok(count)
    }
}

impl Seek for SharedFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(by) => self.size.checked_add_signed(by),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
        };
        self.at = at.ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(self.at)
    }
}

impl Length for SharedFile {
    fn len(&self) -> u64 {
        self.size
    }
}

impl ChunkReader for SharedFile {
    type T = BufReader<Self>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(BufReader::new(self.at(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        let bytes = self.peek(start, length as u64)?;
        if bytes.len() < length {
            return Err(ParquetError::EOF(format!("expected {length} bytes at {start}")));
        }
        Ok(bytes.into())
    }
}

/// Bytes that can be read in any order, or only once from start to end.
pub(crate) enum Data {
    File(SharedFile),
    Stream(Box<dyn Read + Send>),
}

impl Data {
    /// Up to `count` bytes from the start, which stay to be read.
    pub(crate) fn head(&mut self, count: u64) -> Result<Vec<u8>> {
        match self {
            Self::File(file) => Ok(file.peek(0, count)?),
            Self::Stream(stream) => {
                let (mut head, mut rest) = (Vec::new(), std::mem::replace(stream, Box::new(io::empty())));
                rest.by_ref().take(count).read_to_end(&mut head)?;
                *stream = Box::new(io::Cursor::new(head.clone()).chain(rest));
                Ok(head)
            }
        }
    }

    /// The content of gzip or zstd data and the name of the compression, or else the data itself.
    pub(crate) fn unpacked(mut self, options: &ReadOptions) -> Result<(Self, Option<&'static str>)> {
        let Some(codec) = unpack::Codec::of(&self.head(4)?) else { return Ok((self, None)) };
        let content = Unpacked::new(codec, self.into_file()?, options)?;
        Ok((Self::Stream(Box::new(content)), Some(codec.name())))
    }

    pub(crate) fn into_file(self) -> Result<SharedFile> {
        match self {
            Self::File(file) => Ok(file),
            Self::Stream(stream) => SharedFile::spool(stream),
        }
    }

    pub(crate) fn into_stream(self) -> Box<dyn Read + Send> {
        match self {
            Self::File(file) => Box::new(file),
            Self::Stream(stream) => stream,
        }
    }
}
