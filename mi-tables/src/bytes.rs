//! The bytes of a file: reading them from several places at once, and unpacking them.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

use crate::{ReadOptions, Result, TableError};

/// A file whose clones each have a position of their own.
#[derive(Clone, Debug)]
pub(crate) struct SharedFile {
    file: Arc<Mutex<File>>,
    size: u64,
    at: u64,
}

impl SharedFile {
    pub(crate) fn new(file: File) -> io::Result<Self> {
        Ok(Self { size: file.metadata()?.len(), file: Arc::new(Mutex::new(file)), at: 0 })
    }

    /// Copies a stream to a temporary file that has no name, so that nothing is left after a kill.
    pub(crate) fn spool(mut stream: impl Read) -> Result<Self> {
        let place = || format!("cannot make a temporary copy in {}", std::env::temp_dir().display());
        let mut file = tempfile::tempfile().map_err(|error| TableError::from(error).within(&place()))?;
        io::copy(&mut stream, &mut file)?;
        Ok(Self::new(file)?)
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// Up to `count` bytes from `start` on.
    pub(crate) fn peek(&self, start: u64, count: u64) -> io::Result<Vec<u8>> {
        let count = count.min(self.size.saturating_sub(start));
        let mut bytes = Vec::with_capacity(count as usize);
        Self { at: start, ..self.clone() }.take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.at))?;
        let count = file.read(buffer)?;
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
        Ok(BufReader::new(Self { at: start, ..self.clone() }))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        let bytes = self.peek(start, length as u64)?;
        if bytes.len() < length {
            return Err(ParquetError::EOF(format!("expected {length} bytes at {start}")));
        }
        Ok(bytes.into())
    }
}

/// The content of a gzip or zstd file.
pub(crate) struct Unpacked {
    pub(crate) compression: &'static str,
    decoder: Box<dyn Read + Send>,
    limit: u64,
    count: u64,
}

impl Unpacked {
    /// `None` if the file, which begins with `magic`, is not compressed.
    pub(crate) fn open(file: &SharedFile, magic: &[u8], options: &ReadOptions) -> Result<Option<Self>> {
        let (compression, decoder): (_, Box<dyn Read + Send>) = match magic {
            [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(file.clone()))),
            // The second is a skippable frame, with which parallel compressors begin.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                ("zstd", Box::new(zstd::Decoder::new(file.clone())?))
            }
            _ => return Ok(None),
        };
        // Real tables shrink 3 to 50 times.
        let limit = options.max_unpacked.unwrap_or(file.size.saturating_mul(500).max(256 << 20));
        Ok(Some(Self { compression, decoder, limit, count: 0 }))
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => io::Error::other(TableError::malformed(format!(
                "the {} data is damaged or cut short ({error}); fetch or write the file again",
                self.compression
            ))),
        })?;
        self.count += count as u64;
        if self.count > self.limit {
            return Err(io::Error::other(TableError::limit(format!(
                "it unpacks to more than the limit of {} bytes; raise that with --max-unpacked",
                self.limit
            ))));
        }
        Ok(count)
    }
}
