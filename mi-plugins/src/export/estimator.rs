//! C function pointers over an [`Estimator`].

use std::ffi::c_void;
use std::slice;

use mi_core::ndarray::ArrayView2;
use mi_core::{Column, Component, ConditionalSample, Estimator, Labels, Sample};

use super::common::{answer, definition, lent};
use crate::abi::{
    self, MISKETCH_LABELS, MISKETCH_NUMBERS, misketch_estimator_def, misketch_reply, misketch_sample,
    misketch_status, misketch_values,
};

pub(super) fn define<T: Estimator + Component>() -> misketch_estimator_def {
    definition!(
        misketch_estimator_def,
        T,
        pairs: abi::pair_mask(&T::INFO),
        kinds: abi::kind_mask(T::INFO.kinds),
        estimate: Some(estimate::<T>),
        conditional: Some(conditional::<T>)
    )
}

unsafe extern "C" fn estimate<T: Estimator + Component>(
    state: *mut c_void,
    sample: *const misketch_sample,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the state came from `create::<T>`, and the host lends the rest for the call.
    let (estimator, sample, reply) = unsafe { (&*state.cast::<T>(), &*sample, &mut *reply) };
    answer(&T::INFO, reply, |reply| {
        // SAFETY: the host lends two columns of that many rows.
        let (x, y) = unsafe { (column(&*sample.x, sample.rows), column(&*sample.y, sample.rows)) };
        let estimate = estimator.estimate(&Sample::assume_clean(x, y))?;
        (reply.mi_raw, reply.rows) = (estimate.mi_raw(), estimate.rows());
        Ok(())
    })
}

unsafe extern "C" fn conditional<T: Estimator + Component>(
    state: *mut c_void,
    sample: *const misketch_sample,
    given: *const misketch_values,
    given_count: usize,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the state came from `create::<T>`, and the host lends the rest for the call.
    let (estimator, sample, reply) = unsafe { (&*state.cast::<T>(), &*sample, &mut *reply) };
    answer(&T::INFO, reply, |reply| {
        // SAFETY: the host lends the two columns and the given ones, all of that many rows.
        let columns: Vec<_> = unsafe {
            let all = [&*sample.x, &*sample.y].into_iter().chain(lent(given, given_count));
            all.map(|values| column(values, sample.rows)).collect()
        };
        let sample = ConditionalSample::new(&columns[0], &columns[1], &columns[2..])?;
        let estimate = estimator.estimate_conditional(&sample)?;
        (reply.mi_raw, reply.rows) = (estimate.mi_raw(), estimate.rows());
        Ok(())
    })
}

/// # Safety
///
/// `values` describes `rows` rows, as the ABI requires.
#[inline(always)]
unsafe fn column(values: &misketch_values, rows: usize) -> Column<'_> {
    if values.kind == MISKETCH_LABELS {
        // SAFETY: labels come with one code a row.
        let codes = unsafe { slice::from_raw_parts(values.codes, rows) };
        return Labels::numbered(codes, values.code_count).into();
    }
    // SAFETY: the other kinds come with `width` numbers a row.
    let numbers = unsafe { slice::from_raw_parts(values.numbers, rows * values.width) };
    match values.kind {
        MISKETCH_NUMBERS => numbers.into(),
        _ => ArrayView2::from_shape((rows, values.width), numbers).expect("the lengths agree").into(),
    }
}
