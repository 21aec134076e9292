//! C function pointers over a [`Hasher`].

use std::ffi::c_void;

use mi_core::{Component, Hasher};

use super::common::{answer, definition, lent, lent_mut};
use crate::abi::{misketch_hasher_def, misketch_reply, misketch_status};

pub(super) fn define<T: Hasher + Component>() -> misketch_hasher_def {
    definition!(misketch_hasher_def, T, hash: Some(hash::<T>))
}

unsafe extern "C" fn hash<T: Hasher + Component>(
    state: *mut c_void,
    bytes: *const u8,
    offsets: *const usize,
    count: usize,
    seed: u64,
    hashes: *mut u64,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the state came from `create::<T>`. The host lends an offset for each key and for the end,
    // the bytes up to that end, a place for each hash, and a reply.
    let (hasher, offsets, bytes, hashes, reply) = unsafe {
        let offsets = lent(offsets, count + 1);
        (&*state.cast::<T>(), offsets, lent(bytes, offsets[count]), lent_mut(hashes, count), &mut *reply)
    };
    answer(&T::INFO, reply, |_| {
        for (hash, span) in hashes.iter_mut().zip(offsets.windows(2)) {
            *hash = hasher.hash(&bytes[span[0]..span[1]], seed);
        }
        Ok(())
    })
}
