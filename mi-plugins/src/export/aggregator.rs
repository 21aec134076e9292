//! C function pointers over an [`Aggregator`]. A group is its `State`, saved as a linked one's is.

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mi_core::{Aggregator, Component, Error, Result, Value};

use super::common::{answer, definition, lent, put};
use crate::abi::{
    self, MISKETCH_LABELS, MISKETCH_NUMBERS, misketch_aggregator_def, misketch_fold, misketch_kind,
    misketch_reply, misketch_sink, misketch_span, misketch_status,
};

pub(super) fn define<T: Aggregator + Component>() -> misketch_aggregator_def {
    const { assert!(align_of::<T::State>() <= 16, "a plugin's state may be aligned to 16 bytes at most") };
    definition!(
        misketch_aggregator_def,
        T,
        kinds: abi::kind_mask(T::INFO.kinds),
        group_size: size_of::<T::State>().max(1),
        output: Some(output::<T>),
        start: Some(start::<T>),
        fold: Some(fold::<T>),
        save: Some(save::<T>),
        combine: Some(combine::<T>),
        finish: Some(finish::<T>),
        clear: Some(clear::<T>)
    )
}

/// Runs `step` with the place of each group that `which` names, and its position in `which`.
///
/// # Safety
///
/// The arguments are those of one call from the host, and the state came from `create::<T>`.
#[inline]
unsafe fn each<T: Aggregator + Component>(
    (state, groups): (*mut c_void, *mut c_void),
    (which, count): (*const u32, usize),
    reply: *mut misketch_reply,
    mut step: impl FnMut(&T, *mut T::State, usize) -> Result<()>,
) -> misketch_status {
    // SAFETY: the caller's promise.
    let (aggregator, which, reply) = unsafe { (&*state.cast::<T>(), lent(which, count), &mut *reply) };
    answer(&T::INFO, reply, |_| {
        let places = which.iter().map(|&group| groups.cast::<T::State>().wrapping_add(group as usize));
        places.enumerate().try_for_each(|(at, group)| step(aggregator, group, at))
    })
}

fn failed<T: Component>(message: String) -> Error {
    Error::Failed { name: T::INFO.name.to_owned(), message }
}

unsafe extern "C" fn output<T: Aggregator>(state: *mut c_void, input: misketch_kind) -> misketch_kind {
    // SAFETY: the state came from `create::<T>`.
    let aggregator = unsafe { &*state.cast::<T>() };
    // The host takes 0 for a failure.
    catch_unwind(AssertUnwindSafe(|| abi::kind_code(aggregator.output(abi::kinds_in(input)[0])))).unwrap_or(0)
}

unsafe extern "C" fn start<T: Aggregator + Component>(
    state: *mut c_void,
    groups: *mut c_void,
    which: *const u32,
    count: usize,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: these are the host's arguments, and each group is an aligned place that holds no state.
    unsafe {
        each::<T>((state, groups), (which, count), reply, |aggregator, group, _| {
            group.write(aggregator.start());
            Ok(())
        })
    }
}

unsafe extern "C" fn fold<T: Aggregator + Component>(
    state: *mut c_void,
    groups: *mut c_void,
    values: *const misketch_fold,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: these are the host's arguments. Each group has been started, and has a value of the stated
    // kind and width; labels are UTF-8.
    unsafe {
        let misketch_fold { count, which, kind, width, numbers, labels, .. } = *values;
        each::<T>((state, groups), (which, count), reply, |aggregator, group, at| {
            let value = match kind {
                MISKETCH_NUMBERS => Value::Number(*numbers.add(at)),
                MISKETCH_LABELS => Value::Label(str::from_utf8_unchecked(bytes(&*labels.add(at))).into()),
                _ => Value::Vector(lent(numbers.add(at * width), width).into()),
            };
            aggregator.fold(&mut *group, value);
            Ok(())
        })
    }
}

unsafe extern "C" fn save<T: Aggregator + Component>(
    state: *mut c_void,
    groups: *mut c_void,
    which: *const u32,
    count: usize,
    saved: *const misketch_sink,
    reply: *mut misketch_reply,
) -> misketch_status {
    let mut bytes = Vec::new();
    // SAFETY: these are the host's arguments, and each group has been started.
    unsafe {
        each::<T>((state, groups), (which, count), reply, |_, group, _| {
            bytes.clear();
            postcard::to_io(&*group, &mut bytes)
                .map_err(|cause| failed::<T>(format!("its state cannot be saved: {cause}")))?;
            put(&*saved, Some(&bytes[..]));
            Ok(())
        })
    }
}

unsafe extern "C" fn combine<T: Aggregator + Component>(
    state: *mut c_void,
    groups: *mut c_void,
    which: *const u32,
    count: usize,
    later: *const misketch_span,
    reply: *mut misketch_reply,
) -> misketch_status {
    let read = |bytes: &[u8]| match postcard::take_from_bytes::<T::State>(bytes) {
        Ok((later, [])) => Ok(later),
        Ok(_) => Err(failed::<T>("a saved state cannot be read: bytes are left over".to_owned())),
        Err(cause) => Err(failed::<T>(format!("a saved state cannot be read: {cause}"))),
    };
    // SAFETY: these are the host's arguments. Each group has been started, and has a span.
    unsafe {
        each::<T>((state, groups), (which, count), reply, |aggregator, group, at| {
            read(bytes(&*later.add(at))).map(|later| aggregator.combine(&mut *group, later))
        })
    }
}

unsafe extern "C" fn finish<T: Aggregator + Component>(
    state: *mut c_void,
    groups: *mut c_void,
    which: *const u32,
    count: usize,
    results: *const misketch_sink,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: these are the host's arguments, and each group has been started.
    unsafe {
        each::<T>((state, groups), (which, count), reply, |aggregator, group, _| {
            match aggregator.finish(&*group) {
                None => put::<u8>(&*results, None),
                Some(Value::Label(text)) => put(&*results, Some(text.as_bytes())),
                Some(Value::Number(number)) => put(&*results, Some(&[number][..])),
                Some(Value::Vector(parts)) => put(&*results, Some(&parts[..])),
            }
            Ok(())
        })
    }
}

unsafe extern "C" fn clear<T: Aggregator + Component>(
    state: *mut c_void,
    groups: *mut c_void,
    which: *const u32,
    count: usize,
) {
    // SAFETY: these are the host's arguments. Each group has been started, and is not used again.
    unsafe {
        each::<T>((state, groups), (which, count), &mut misketch_reply::new(0), |_, group, _| {
            group.drop_in_place();
            Ok(())
        });
    }
}

/// # Safety
///
/// The span is the host's, and the call has not returned.
unsafe fn bytes(span: &misketch_span) -> &[u8] {
    // SAFETY: the caller's promise.
    unsafe { lent(span.data.cast(), span.size) }
}
