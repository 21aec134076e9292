//! Bytes that are being written or read, as counts and compressed runs.

use std::borrow::Cow;
use std::cell::RefCell;

use zstd::bulk::{Compressor, Decompressor};

/// Fewer bytes than this do not repay a Zstandard frame.
const FEWEST_COMPRESSED: usize = 96;
/// Bytes that would shrink by more than this factor are padded, which lets a reader bound its memory.
const MOST_SHRINKAGE: usize = 256;

// Setting either up costs more than a small block does.
thread_local! {
    static COMPRESSOR: RefCell<Compressor<'static>> = RefCell::default();
    static DECOMPRESSOR: RefCell<Decompressor<'static>> = RefCell::default();
}

/// Bytes being written.
#[derive(Default)]
pub(in crate::index) struct Output(pub(in crate::index) Vec<u8>);

/// Bytes yet to be read. Each method reads what that of the same name in [`Output`] wrote.
pub(in crate::index) struct Input<'a>(pub(super) &'a [u8]);

impl Output {
    pub(in crate::index) fn varint(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub(in crate::index) fn count(&mut self, count: usize) {
        self.varint(count as u64);
    }

    pub(super) fn pad(&mut self, count: usize) {
        self.0.resize(self.0.len() + count / MOST_SHRINKAGE, 0);
    }

    /// Their length, that of their Zstandard frame or 0, and the frame or the bytes themselves.
    pub(in crate::index) fn compressed(&mut self, bytes: &[u8]) {
        let compress = || COMPRESSOR.with_borrow_mut(|zstd| zstd.compress(bytes).ok());
        let frame = (bytes.len() >= FEWEST_COMPRESSED).then(compress).flatten();
        let frame = frame.filter(|frame| frame.len() < bytes.len());
        self.count(bytes.len());
        self.count(frame.as_ref().map_or(0, Vec::len));
        self.0.extend_from_slice(frame.as_deref().unwrap_or(bytes));
        self.pad(frame.map_or(0, |frame| bytes.len().saturating_sub(frame.len() * MOST_SHRINKAGE)));
    }
}

impl<'a> Input<'a> {
    pub(in crate::index) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// What `read` makes of the bytes, if it takes them all.
    pub(in crate::index) fn whole<T>(
        bytes: &'a [u8],
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let mut input = Self(bytes);
        read(&mut input).filter(|_| input.0.is_empty())
    }

    pub(super) fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub(in crate::index) fn varint(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    pub(in crate::index) fn count(&mut self) -> Option<usize> {
        self.varint()?.try_into().ok()
    }

    pub(super) fn pad(&mut self, count: usize) -> Option<()> {
        self.take(count / MOST_SHRINKAGE).map(drop)
    }

    pub(in crate::index) fn compressed(&mut self) -> Option<Cow<'a, [u8]>> {
        let (len, frame) = (self.count()?, self.count()?);
        if frame == 0 {
            return self.take(len).map(Cow::Borrowed);
        }
        let frame = self.take(frame)?;
        self.pad(len.saturating_sub(frame.len().saturating_mul(MOST_SHRINKAGE)))?;
        let bytes = DECOMPRESSOR.with_borrow_mut(|zstd| zstd.decompress(frame, len).ok())?;
        (bytes.len() == len).then_some(bytes.into())
    }
}
