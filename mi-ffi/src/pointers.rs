//! Every conversion from a raw pointer that a caller passed.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::path::Path;
use std::{fmt, slice};

use crate::error::{Result, invalid, need};

/// An array. NULL stands for an empty one.
///
/// # Safety
///
/// `data` is NULL or points to `count` values that last for `'a`.
#[inline]
pub(crate) unsafe fn array<'a, T>(data: *const T, count: usize, name: impl fmt::Display) -> Result<&'a [T]> {
    if count == 0 {
        Ok(&[])
    } else if data.is_null() {
        Err(invalid(format!("{name} is NULL, but its length is {count}")))
    } else if !data.is_aligned() {
        Err(invalid(format!("{name} is not aligned to {} bytes", align_of::<T>())))
    } else if count > isize::MAX as usize / size_of::<T>() {
        Err(invalid(format!("{name} cannot have a length of {count}")))
    } else {
        // SAFETY: the caller's promise, and the checks above.
        Ok(unsafe { slice::from_raw_parts(data, count) })
    }
}

/// Writes `values` to an array of the caller's.
///
/// # Safety
///
/// `out` is NULL or has room for `values`, which it does not overlap.
pub(crate) unsafe fn fill<T: Copy>(out: *mut T, values: &[T], name: &str) -> Result {
    // SAFETY: the caller's promise. `array` makes the checks, and reads nothing.
    unsafe {
        if !array(out.cast::<MaybeUninit<T>>(), values.len(), name)?.is_empty() {
            out.copy_from_nonoverlapping(values.as_ptr(), values.len());
        }
    }
    Ok(())
}

/// The bytes of a string that may be NULL.
///
/// # Safety
///
/// `text` is NULL or a NUL-terminated string that lasts for `'a`.
#[inline]
pub(crate) unsafe fn bytes<'a>(text: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes())
}

#[inline]
pub(crate) fn utf8(bytes: &[u8], name: impl fmt::Display) -> Result<&str> {
    str::from_utf8(bytes)
        .map_err(|cause| invalid(format!("{name} is not valid UTF-8 at byte {}", cause.valid_up_to())))
}

/// A string that may be NULL.
///
/// # Safety
///
/// As for [`bytes`].
pub(crate) unsafe fn optional_text<'a>(text: *const c_char, name: &str) -> Result<Option<&'a str>> {
    // SAFETY: the caller's promise.
    unsafe { bytes(text) }.map(|bytes| utf8(bytes, name)).transpose()
}

/// A string that may not be NULL.
///
/// # Safety
///
/// As for [`bytes`].
pub(crate) unsafe fn text<'a>(text: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: the caller's promise.
    need(unsafe { optional_text(text, name) }?, name)
}

/// An array of strings, none of which may be NULL.
///
/// # Safety
///
/// As for [`array()`] and [`bytes`].
#[cfg(feature = "tables")]
pub(crate) unsafe fn texts(texts: *const *const c_char, count: usize, name: &str) -> Result<Vec<String>> {
    let each = format!("a string in {name}");
    // SAFETY: the caller's promise.
    unsafe { array(texts, count, name)?.iter().map(|&item| text(item, &each).map(str::to_owned)).collect() }
}

/// A path. Where the system allows it, it need not be UTF-8.
///
/// # Safety
///
/// As for [`bytes`].
pub(crate) unsafe fn path<'a>(path: *const c_char, name: &str) -> Result<&'a Path> {
    // SAFETY: the caller's promise.
    let bytes = need(unsafe { bytes(path) }, name)?;
    #[cfg(unix)]
    let text = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes);
    #[cfg(not(unix))]
    let text = utf8(bytes, name)?;
    Ok(Path::new(text))
}

/// A struct that begins with its size and can grow at its end.
///
/// # Safety
///
/// The type is `repr(C)`, its first field is a `usize`, and all zero bytes are a valid value.
pub(crate) unsafe trait Growable {}

/// Copies a struct of the caller's release. Fields that it lacks are zero, as are all for NULL.
/// Fields that this release lacks must be zero, so that no request is ignored.
///
/// # Safety
///
/// `given` is NULL or points to as many bytes as its first field says.
pub(crate) unsafe fn grown<T: Growable>(given: *const T, name: &str) -> Result<T> {
    /// No struct will grow this large, so a larger size was never initialised.
    const MOST: usize = 4096;
    let mut value = MaybeUninit::<T>::zeroed();
    if !given.is_null() {
        // SAFETY: a struct of any release begins with its size.
        let size = unsafe { given.cast::<usize>().read() };
        if !(size_of::<usize>()..=MOST).contains(&size) || !size.is_multiple_of(size_of::<usize>()) {
            return Err(invalid(format!(
                "{name}->struct_size is {size}; set it to the sizeof of the struct"
            )));
        }
        let known = size.min(size_of::<T>());
        // SAFETY: the caller promises `size` bytes, and `value` has room for `known`.
        let unknown = unsafe {
            given.cast::<u8>().copy_to_nonoverlapping(value.as_mut_ptr().cast(), known);
            slice::from_raw_parts(given.cast::<u8>().add(known), size - known)
        };
        if unknown.iter().any(|&byte| byte != 0) {
            return Err(invalid(format!("{name} sets a field that this release lacks; upgrade libmisketch")));
        }
    }
    // SAFETY: each field is the caller's or zero, which `Growable` allows.
    Ok(unsafe { value.assume_init() })
}
