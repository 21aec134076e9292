//! What of the C ABI needs Rust to test it. The programs in the top-level `tests` folder test the rest.
#![allow(unsafe_code)]

mod front_ends;
mod headers;
mod operations;

use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::ptr;

use mi_core::{Component, Estimate, Estimator, Info, Options, Result, Sample};
use misketch::*;

/// Linked into the library like a built-in, so no plugin macro stands between it and the C ABI.
struct Buggy;

impl Component for Buggy {
    const INFO: Info = Info::new("buggy", "Panics");

    fn from_options(_: &Options) -> Result<Self> {
        Ok(Self)
    }
}

impl Estimator for Buggy {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        panic!("lost at row {}", sample.len())
    }
}

impl Drop for Buggy {
    fn drop(&mut self) {
        panic!("bad end")
    }
}

mi_core::register!(Estimator: Buggy);

#[test]
fn a_panic_in_the_library_is_a_code_and_a_message() {
    let values = [1.0, 2.0];
    let column = misketch_numbers(values.as_ptr(), values.len());
    let (mut estimator, mut out, mut error) =
        (MaybeUninit::uninit(), MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: the arguments are valid, and each output is read only after the status that sets it.
    unsafe {
        assert_eq!(
            misketch_estimator_new(None, c"buggy".as_ptr(), ptr::null(), 0, Some(&mut estimator), None),
            0
        );
        let estimator = Box::from_raw(estimator.assume_init());
        let status = misketch_mutual_info(
            Some(&estimator),
            Some(&column),
            Some(&column),
            Some(&mut out),
            Some(&mut error),
        );
        assert_eq!(status, MISKETCH_PANIC);
        let error = Box::from_raw(error.assume_init());
        assert_eq!(CStr::from_ptr(misketch_error_message(Some(&error))), c"misketch panicked: lost at row 2");
        misketch_estimator_free(Some(estimator));
    }
}
