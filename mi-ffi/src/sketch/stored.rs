//! Sketches as bytes and as files.

use std::ffi::c_char;
use std::fs::{self, File};
use std::io::{self, Write};
use std::mem::MaybeUninit;
use std::path::Path;

use mi_plugins::abi::misketch_status;
use mi_sketch::{CandidateSketch, TargetSketch};

use super::{misketch_candidate, misketch_target};
use crate::error::{MISKETCH_IO, Result, fault, give, give_new, guard, misketch_error, need};
use crate::pointers;
use crate::store::Lent;

/// A sketch in its stored form, which is the same on every platform, or JSON. You own it: free it
/// with `misketch_bytes_free`. It is read-only, so threads may share it. Its layout is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_bytes {
    /// The bytes.
    pub data: *const u8,
    /// How many there are.
    pub length: usize,
}

#[cfg(feature = "tables")]
impl misketch_bytes {
    /// Hands a text to C. A NUL follows it.
    pub(crate) fn of_text(text: &str) -> *mut Self {
        Lent::hand_out(|store| Self { data: store.text(text).cast(), length: text.len() })
    }
}

fn hand_out(bytes: Vec<u8>) -> *mut misketch_bytes {
    Lent::hand_out(|store| misketch_bytes { length: bytes.len(), data: store.array(bytes) })
}

/// Writes beside `path` and renames, so that a failure leaves an older file whole.
fn write(path: &Path, bytes: &[u8]) -> Result {
    let replace = || -> io::Result<()> {
        let folder = path.parent().unwrap_or(path);
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        Ok(file.persist(path).map(drop)?)
    };
    replace().map_err(|cause| fault(MISKETCH_IO, format!("cannot write {path:?}: {cause}")))
}

fn read<T>(path: &Path, parse: fn(&[u8]) -> mi_sketch::Result<T>) -> Result<T> {
    let bytes =
        fs::read(path).map_err(|cause| fault(MISKETCH_IO, format!("cannot read {path:?}: {cause}")))?;
    parse(&bytes).map_err(|cause| misketch_error::from(cause).at(path))
}

/// The stored form of a target sketch.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_target_to_bytes(
    sketch: Option<&misketch_target>,
    out: Option<&mut MaybeUninit<*mut misketch_bytes>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || Ok(hand_out(need(sketch, "sketch")?.0.to_bytes())))
}

/// Reads what `misketch_target_to_bytes` made. Damaged bytes give `MISKETCH_CORRUPT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_target_from_bytes(
    data: *const u8,
    length: usize,
    out: Option<&mut MaybeUninit<*mut misketch_target>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes that many bytes.
    let bytes = || unsafe { pointers::array(data, length, "data") };
    give_new(out, error, || Ok(misketch_target(TargetSketch::from_bytes(bytes()?)?)))
}

/// Writes a target sketch to a file, which is replaced whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_target_save(
    sketch: Option<&misketch_target>,
    path: *const c_char,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    guard(error, || write(unsafe { pointers::path(path, "path") }?, &need(sketch, "sketch")?.0.to_bytes()))
}

/// Reads a target sketch from a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_target_load(
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_target>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    let path = || unsafe { pointers::path(path, "path") };
    give_new(out, error, || read(path()?, TargetSketch::from_bytes).map(misketch_target))
}

/// The stored form of a candidate sketch.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_to_bytes(
    sketch: Option<&misketch_candidate>,
    out: Option<&mut MaybeUninit<*mut misketch_bytes>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || Ok(hand_out(need(sketch, "sketch")?.0.to_bytes())))
}

/// Reads what `misketch_candidate_to_bytes` made. Damaged bytes give `MISKETCH_CORRUPT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_candidate_from_bytes(
    data: *const u8,
    length: usize,
    out: Option<&mut MaybeUninit<*mut misketch_candidate>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes that many bytes.
    let bytes = || unsafe { pointers::array(data, length, "data") };
    give_new(out, error, || Ok(misketch_candidate(CandidateSketch::from_bytes(bytes()?)?)))
}

/// Writes a candidate sketch to a file, which is replaced whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_candidate_save(
    sketch: Option<&misketch_candidate>,
    path: *const c_char,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    guard(error, || write(unsafe { pointers::path(path, "path") }?, &need(sketch, "sketch")?.0.to_bytes()))
}

/// Reads a candidate sketch from a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_candidate_load(
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_candidate>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    let path = || unsafe { pointers::path(path, "path") };
    give_new(out, error, || read(path()?, CandidateSketch::from_bytes).map(misketch_candidate))
}

/// Frees stored bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_bytes_free(bytes: *mut misketch_bytes) {
    // SAFETY: the caller passes NULL or bytes of this library, once.
    unsafe { Lent::free(bytes) }
}
