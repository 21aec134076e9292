//! What the functions of all four plug points take and give.

use std::ffi::{c_char, c_void};

/// Where a function writes why it failed, and an estimator its answer.
/// The host owns it; it belongs to one call on one thread.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_reply {
    /// The size of this struct in the host.
    pub struct_size: usize,
    /// The estimate in nats, not clipped at 0. It starts as NaN.
    pub mi_raw: f64,
    /// The rows that were used. It starts as all of them.
    pub rows: usize,
    /// With `MISKETCH_INVALID_OPTION`, the position of that option. It starts as 0.
    pub option: usize,
    /// With any status but `MISKETCH_OK`, the reason, as NUL-terminated UTF-8. With
    /// `MISKETCH_INVALID_OPTION`, what the value must be, such as "a number above 0".
    pub message: [c_char; 512],
}

/// Declares one option. Plain data that any thread may read; its strings belong to whoever made it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_option_info {
    /// The name, as in `-o NAME=VALUE`.
    pub name: *const c_char,
    /// The value when none is given.
    pub default_value: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
}

/// Some bytes, with no terminating NUL. The host owns them until the call returns.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_span {
    /// The first byte.
    pub data: *const c_void,
    /// The number of bytes.
    pub size: usize,
}

/// Where a function puts results whose size the host cannot know. It is valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_sink {
    /// The first argument of `put`.
    pub host: *mut c_void,
    /// Copies `size` bytes as the next result.
    pub put: unsafe extern "C" fn(host: *mut c_void, data: *const c_void, size: usize),
}

impl misketch_span {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self { data: bytes.as_ptr().cast(), size: bytes.len() }
    }
}

impl misketch_reply {
    #[inline]
    pub(crate) fn new(rows: usize) -> Self {
        Self { struct_size: size_of::<Self>(), mi_raw: f64::NAN, rows, option: 0, message: [0; 512] }
    }

    /// The message, even if it fills the buffer or is not UTF-8.
    pub(crate) fn text(&self) -> Option<String> {
        let bytes = self.message.iter().map(|c| c.to_ne_bytes()[0]);
        let bytes: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
        (!bytes.is_empty()).then(|| one_line(&String::from_utf8_lossy(&bytes)))
    }

    /// Stores as many whole characters as fit.
    pub(crate) fn set_text(&mut self, text: &str) {
        let fits = (0..self.message.len()).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        for (slot, byte) in self.message.iter_mut().zip(text[..fits].bytes().chain([0])) {
            *slot = c_char::from_ne_bytes([byte]);
        }
    }
}

/// Text from foreign code ends up in terminals and tables, so it may hold no control character.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ").trim().to_owned()
}
