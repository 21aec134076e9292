//! Every change that the index makes on disk, and the checksummed blocks that its files consist of.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::codec::{Input, Output};

/// A stretch of a file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Span {
    pub(super) offset: u64,
    pub(super) len: u64,
}

/// `value` in the postcard format, followed by the XXH3 checksum of those bytes.
pub(crate) fn seal(value: &(impl Serialize + ?Sized)) -> Vec<u8> {
    let mut bytes = serialize(value);
    add_checksum(&mut bytes, 0);
    bytes
}

/// Makes a block of the bytes from `start` on.
pub(super) fn add_checksum(bytes: &mut Vec<u8>, start: usize) {
    bytes.extend(xxh3_64(&bytes[start..]).to_le_bytes());
}

/// What a block holds, or `None` if it fails its checksum.
pub(super) fn checked(block: &[u8]) -> Option<&[u8]> {
    let (body, checksum) = block.split_last_chunk()?;
    // A fuzzer cannot guess checksums, and is there to test what lies behind them.
    (xxh3_64(body) == u64::from_le_bytes(*checksum) || cfg!(fuzzing)).then_some(body)
}

/// The value that [`seal`] wrote, or `None` if the bytes are anything else.
pub(crate) fn unseal<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    parse(checked(bytes)?)
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::take_from_bytes(bytes).ok().filter(|(_, rest)| rest.is_empty()).map(|(value, _)| value)
}

/// As [`seal`], with the value compressed.
pub(super) fn seal_compressed(value: &impl Serialize) -> Vec<u8> {
    let mut output = Output::default();
    output.compressed(&serialize(value));
    add_checksum(&mut output.0, 0);
    output.0
}

pub(super) fn unseal_compressed<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    parse(&Input::whole(checked(bytes)?, Input::compressed)?)
}

fn serialize(value: &(impl Serialize + ?Sized)) -> Vec<u8> {
    postcard::to_stdvec(value).expect("the stored types have nothing that postcard refuses")
}

/// Reads without moving a shared cursor, so that threads can share the file.
pub(super) fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset);
    #[cfg(windows)]
    match std::os::windows::fs::FileExt::seek_read(file, bytes, offset)? {
        read if read == bytes.len() => Ok(()),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

/// A file being written.
pub(super) struct NewFile(File);

impl NewFile {
    pub(super) fn create(path: &Path) -> io::Result<Self> {
        fault::point()?;
        File::create(path).map(Self)
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        fault::point()?;
        self.0.sync_all()
    }
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        fault::point()?;
        // Tests write in small pieces, so that faults also fall within a block.
        self.0.write(if cfg!(test) { &bytes[..bytes.len().min(4096)] } else { bytes })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fault::point()?;
    fs::rename(from, to)
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    fault::point()?;
    fs::remove_file(path)
}

/// Makes the folder's entries durable. Windows has no such call, and needs none.
pub(super) fn sync_folder(path: &Path) -> io::Result<()> {
    fault::point()?;
    if cfg!(unix) { File::open(path)?.sync_all() } else { Ok(()) }
}

#[cfg(not(test))]
mod fault {
    pub(super) fn point() -> std::io::Result<()> {
        Ok(())
    }
}

/// Lets a test fail any one of a thread's changes to the disk, or every one from some point on.
#[cfg(test)]
pub(crate) mod fault {
    use std::cell::RefCell;
    use std::io;
    use std::ops::Range;

    thread_local! {
        /// The number of changes tried so far, and those that fail.
        static STATE: RefCell<(usize, Range<usize>)> = const { RefCell::new((0, 0..0)) };
    }

    /// Runs `work` with the numbered changes failing. Also returns how many it tried.
    pub(crate) fn failing<T>(changes: Range<usize>, work: impl FnOnce() -> T) -> (T, usize) {
        STATE.set((0, changes));
        (work(), STATE.replace((0, 0..0)).0)
    }

    pub(super) fn point() -> io::Result<()> {
        STATE.with_borrow_mut(|(tried, failing)| {
            *tried += 1;
            if failing.contains(&(*tried - 1)) { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
        })
    }
}
