//! What the definitions of all four traits share.

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use mi_core::{Component, Error, Info, Result};

use crate::abi::{
    MISKETCH_FAILED, MISKETCH_INVALID_OPTION, MISKETCH_NO_ESTIMATE, MISKETCH_OK, misketch_option_info,
    misketch_reply, misketch_sink, misketch_status,
};
use crate::error::panic_message;
use crate::intern::c_text;

/// The C definition of a type, from the fields that are peculiar to its trait.
macro_rules! definition {
    ($definition:ident, $type:ident, $($field:ident: $value:expr),+) => {
        $definition {
            struct_size: size_of::<$definition>(),
            name: $crate::intern::c_text($type::INFO.name).as_ptr(),
            description: $crate::intern::c_text($type::INFO.description).as_ptr(),
            flags: $crate::abi::flag_mask(&$type::INFO),
            options: $crate::export::common::options(&$type::INFO),
            option_count: $type::INFO.options.len(),
            user_data: std::ptr::null_mut(),
            create: Some($crate::export::common::create::<$type>),
            destroy: Some($crate::export::common::destroy::<$type>),
            release: None,
            $($field: $value),+
        }
    };
}
pub(super) use definition;

pub(super) fn options(info: &Info) -> *const misketch_option_info {
    let options = info.options.iter().map(|option| misketch_option_info {
        name: c_text(option.name).as_ptr(),
        default_value: c_text(option.default).as_ptr(),
        description: c_text(option.description).as_ptr(),
    });
    options.collect::<Vec<_>>().leak().as_ptr()
}

pub(super) unsafe extern "C" fn create<T: Component>(
    _: *mut c_void,
    values: *const *const c_char,
    state: *mut *mut c_void,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the host lends a reply to this call alone.
    answer(&T::INFO, unsafe { &mut *reply }, |_| {
        let options = T::INFO.options.iter().enumerate().map(|(at, option)| {
            // SAFETY: the host passes a terminated string for each declared option.
            (option.name, unsafe { CStr::from_ptr(*values.add(at)) }.to_string_lossy())
        });
        let value = Box::new(T::from_options(&options.collect())?);
        // SAFETY: the host passes a place for the state.
        unsafe { state.write(Box::into_raw(value).cast()) };
        Ok(())
    })
}

pub(super) unsafe extern "C" fn destroy<T>(state: *mut c_void) {
    // SAFETY: the state is a boxed `T` of this library's making, and the host is done with it.
    let value = unsafe { Box::from_raw(state.cast::<T>()) };
    // There is nobody to tell, and the panic hook has printed the message.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(value)));
}

/// # Safety
///
/// `start` points to `count` values that stay as they are until the call returns, unless `count` is 0.
pub(super) unsafe fn lent<'a, T>(start: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if count == 0 { &[] } else { unsafe { slice::from_raw_parts(start, count) } }
}

/// # Safety
///
/// As for [`lent`], and nothing else uses the values.
pub(super) unsafe fn lent_mut<'a, T>(start: *mut T, count: usize) -> &'a mut [T] {
    // SAFETY: the caller's promise.
    if count == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(start, count) } }
}

/// Gives the host one result of plain numbers or bytes, or NULL.
pub(super) fn put<T: Copy>(sink: &misketch_sink, result: Option<&[T]>) {
    let (data, size) =
        result.map_or((ptr::null(), 0), |result| (result.as_ptr().cast(), size_of_val(result)));
    // SAFETY: every sink here is the host's, and the bytes outlive the call.
    unsafe { (sink.put)(sink.host, data, size) }
}

/// Runs an author's code, and turns its error or panic into a status and a message.
#[inline]
pub(super) fn answer(
    info: &Info,
    reply: &mut misketch_reply,
    run: impl FnOnce(&mut misketch_reply) -> Result<()>,
) -> misketch_status {
    let position = |name: &str| info.options.iter().position(|option| option.name == name);
    let (status, message) = match catch_unwind(AssertUnwindSafe(|| run(reply))) {
        Ok(Ok(())) => return MISKETCH_OK,
        Ok(Err(Error::NoEstimate(reason))) => (MISKETCH_NO_ESTIMATE, reason.to_string()),
        Ok(Err(Error::InvalidOption { name, expected, .. })) if position(&name).is_some() => {
            reply.option = position(&name).unwrap_or_default();
            (MISKETCH_INVALID_OPTION, expected)
        }
        Ok(Err(Error::Failed { name, message })) if name == info.name => (MISKETCH_FAILED, message),
        Ok(Err(other)) => (MISKETCH_FAILED, other.to_string()),
        Err(panic) => (MISKETCH_FAILED, format!("it panicked: {}", panic_message(panic))),
    };
    reply.set_text(&message);
    status
}
