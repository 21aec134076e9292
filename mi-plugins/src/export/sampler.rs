//! C function pointers over a [`Sampler`].

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mi_core::{Component, RowPicker, Sampler};

use super::common::{answer, definition, destroy, lent, lent_mut, put};
use crate::abi::{misketch_reply, misketch_sampler_def, misketch_sink, misketch_status};

/// `None` once it has given the sample.
type Pass = Option<Box<dyn RowPicker>>;

pub(super) fn define<T: Sampler + Component>() -> misketch_sampler_def {
    definition!(
        misketch_sampler_def,
        T,
        begin: Some(begin::<T>),
        rank_rows: None,
        offer: Some(offer::<T>),
        held: Some(held::<T>),
        end: Some(destroy::<Pass>),
        rank_keys: Some(rank_keys::<T>),
        aggregates: Some(aggregates::<T>)
    )
}

unsafe extern "C" fn begin<T: Sampler + Component>(
    state: *mut c_void,
    size: usize,
    seed: u64,
    pass: *mut *mut c_void,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the state came from `create::<T>`, and the host lends the rest for the call.
    let (sampler, pass, reply) = unsafe { (&*state.cast::<T>(), &mut *pass, &mut *reply) };
    answer(&T::INFO, reply, |_| {
        *pass = Box::into_raw(Box::<Pass>::new(Some(sampler.pick_rows(size, seed)))).cast();
        Ok(())
    })
}

unsafe extern "C" fn offer<T: Component>(
    pass: *mut c_void,
    keys: *const u64,
    count: usize,
    first_row: u64,
    wanted: *const misketch_sink,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the pass came from `begin`, and the host lends the rest for the call.
    let (pass, keys, wanted, reply) =
        unsafe { (&mut *pass.cast::<Pass>(), lent(keys, count), &*wanted, &mut *reply) };
    answer(&T::INFO, reply, |_| {
        let mut rows = Vec::new();
        pass.iter_mut().for_each(|picker| picker.offer(keys, first_row, &mut rows));
        put(wanted, Some(&rows[..]));
        Ok(())
    })
}

unsafe extern "C" fn held<T: Component>(
    pass: *mut c_void,
    last: bool,
    rows: *const misketch_sink,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the pass came from `begin`, and the host lends the rest for the call.
    let (pass, rows, reply) = unsafe { (&mut *pass.cast::<Pass>(), &*rows, &mut *reply) };
    answer(&T::INFO, reply, |_| {
        let held =
            if last { pass.take().map(RowPicker::finish) } else { pass.as_deref().map(RowPicker::held) };
        put(rows, held.as_deref());
        Ok(())
    })
}

unsafe extern "C" fn rank_keys<T: Sampler + Component>(
    state: *mut c_void,
    hashes: *mut u64,
    count: usize,
    seed: u64,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the state came from `create::<T>`, and the host lends the rest for the call.
    let (sampler, hashes, reply) = unsafe { (&*state.cast::<T>(), lent_mut(hashes, count), &mut *reply) };
    answer(&T::INFO, reply, |_| {
        sampler.rank_keys(hashes, seed);
        Ok(())
    })
}

unsafe extern "C" fn aggregates<T: Sampler>(state: *mut c_void) -> bool {
    // SAFETY: the state came from `create::<T>`.
    let sampler = unsafe { &*state.cast::<T>() };
    // The function cannot fail, and the panic hook has printed the message.
    catch_unwind(AssertUnwindSafe(|| sampler.aggregates())).unwrap_or(true)
}
