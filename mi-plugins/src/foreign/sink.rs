//! Results that foreign code hands over one at a time.

use std::ffi::c_void;
use std::slice;

use crate::abi::misketch_sink;

/// Lends `call` a sink that gives each result to `take`, with `None` for NULL. `take` must not panic.
pub(super) fn with_sink<F: FnMut(Option<&[u8]>), T>(
    mut take: F,
    call: impl FnOnce(&misketch_sink) -> T,
) -> T {
    unsafe extern "C" fn put<F: FnMut(Option<&[u8]>)>(host: *mut c_void, data: *const c_void, size: usize) {
        // SAFETY: `host` is the closure below, and foreign code passes NULL or `size` bytes.
        unsafe { (*host.cast::<F>())((!data.is_null()).then(|| slice::from_raw_parts(data.cast(), size))) }
    }
    call(&misketch_sink { host: (&raw mut take).cast(), put: put::<F> })
}
