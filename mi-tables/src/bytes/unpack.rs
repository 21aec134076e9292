//! Unpacks gzip and zstd, within a limit.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use super::SharedFile;
use crate::{ReadOptions, Result, TableError};

/// The most bytes that `packed` bytes may unpack to.
pub(crate) fn unpacked_limit(packed: u64, options: &ReadOptions) -> u64 {
    options.max_unpacked.unwrap_or(usual_limit(packed))
}

/// Real tables shrink 3 to 50 times.
fn usual_limit(packed: u64) -> u64 {
    packed.saturating_mul(500).max(256 << 20)
}

pub(crate) fn too_large(limit: u64) -> TableError {
    TableError::limit(message!(
        "it unpacks to more than the limit of {} bytes; raise that with `--max-unpacked`",
        limit
    ))
}

pub(crate) fn unpack_failure(compression: &str, cause: impl Display) -> TableError {
    TableError::malformed(format!(
        "the {compression} data is damaged or cut short ({cause}); fetch or write the file again"
    ))
}

#[derive(Clone, Copy)]
pub(super) enum Codec {
    Gzip,
    Zstd,
}

impl Codec {
    pub(super) fn of(magic: &[u8]) -> Option<Self> {
        match magic {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which parallel compressors begin.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        }
    }
}

type Packed = BufReader<SharedFile>;

/// One of the pieces, each compressed by itself, of which a file may have any number.
enum Frame {
    Gzip(Box<GzDecoder<Packed>>),
    Zstd(zstd::Decoder<'static, Packed>),
}

impl Frame {
    /// `None` if only padding is left, such as tapes, `dd` and `echo` add.
    fn next(codec: Codec, mut packed: Packed) -> io::Result<Option<Self>> {
        loop {
            let ahead = packed.fill_buf()?;
            match ahead.iter().take_while(|byte| matches!(byte, 0 | b'\r' | b'\n')).count() {
                _ if ahead.is_empty() => return Ok(None),
                0 => break,
                padding => packed.consume(padding),
            }
        }
        Ok(Some(match codec {
            Codec::Gzip => Self::Gzip(Box::new(GzDecoder::new(packed))),
            Codec::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?.single_frame();
                // The widest that `zstd --long` writes. Memory is touched only as it fills.
                decoder.window_log_max(if usize::BITS < 64 { 30 } else { 31 })?;
                Self::Zstd(decoder)
            }
        }))
    }

    fn finish(self) -> Packed {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
        }
    }
}

/// The content of a gzip or zstd file.
pub(super) struct Unpacked {
    codec: Codec,
    file: SharedFile,
    frame: Option<Frame>,
    /// The one that the user set.
    limit: Option<u64>,
    /// Whether the whole content is known to be within the limit, or is being measured by this reader.
    is_measured: bool,
    /// The bytes so far, after and before unpacking.
    count: u64,
    used: u64,
}

impl Unpacked {
    pub(super) fn new(codec: Codec, file: SharedFile, options: &ReadOptions) -> Result<Self> {
        Ok(Self {
            frame: Frame::next(codec, BufReader::with_capacity(32 << 10, file.clone()))?,
            limit: options.max_unpacked,
            is_measured: false,
            count: 0,
            used: 0,
            codec,
            file,
        })
    }

    fn decode(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, packed) = match &mut self.frame {
                Some(Frame::Gzip(decoder)) => (decoder.read(buffer)?, decoder.get_ref()),
                Some(Frame::Zstd(decoder)) => (decoder.read(buffer)?, decoder.get_ref()),
                None => return Ok(0),
            };
            self.used = packed.get_ref().at;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(done) = self.frame.take() {
                self.frame = Frame::next(self.codec, done.finish())?;
            }
        }
    }

    /// Unpacks everything and keeps nothing, which is many times as fast as reading it as a table.
    fn measure(&mut self) -> io::Result<()> {
        self.is_measured = true;
        let frame = Frame::next(self.codec, BufReader::with_capacity(32 << 10, self.file.clone()))?;
        let (mut again, mut buffer) =
            (Self { frame, file: self.file.clone(), count: 0, ..*self }, vec![0; 1 << 18]);
        while again.read(&mut buffer)? > 0 {}
        Ok(())
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decode(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => io::Error::other(unpack_failure(self.codec.name(), error)),
        })?;
        self.count += count as u64;
        // The limit goes by the part read so far, so that a larger file takes no longer to refuse.
        let limit = self.limit.unwrap_or(usual_limit(self.used));
        if self.count > limit {
            return Err(io::Error::other(too_large(limit)));
        }
        if !self.is_measured && self.count > self.used.saturating_mul(32).max(4 << 20) {
            self.measure()?;
        }
        Ok(count)
    }
}
