//! Threads for large samples. Below the threshold nothing here calls `rayon`, whose first use
//! starts the global pool.

use std::ops::Range;

use mi_core::Described;
use rayon::prelude::*;

/// The fewest rows, or units of work as dear as a row, that are worth waking a thread for.
const LARGE: usize = 16_384;

pub(crate) fn is_worthwhile(work: usize) -> bool {
    work >= LARGE && rayon::current_num_threads() > 1
}

/// Runs both, at the same time if there is enough work.
pub(crate) fn join<A: Send, B: Send>(
    work: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if is_worthwhile(work) { rayon::join(a, b) } else { (a(), b()) }
}

/// The results of `part` for each item and its position.
pub(crate) fn each<A: Send, T: Send, const N: usize>(
    work: usize,
    items: [A; N],
    part: impl Fn(usize, A) -> T + Sync,
) -> [T; N] {
    let mut slots = items.map(|item| (Some(item), None));
    let fill =
        |(at, slot): (usize, &mut (Option<A>, Option<T>))| slot.1 = slot.0.take().map(|item| part(at, item));
    if is_worthwhile(work) {
        slots.par_iter_mut().enumerate().for_each(fill);
    } else {
        slots.iter_mut().enumerate().for_each(fill);
    }
    slots.map(|slot| slot.1.expect("every slot was filled"))
}

/// The results of `item` over `0..len`. Threads share the cost of touching fresh memory too.
pub(crate) fn collect<T: Send>(work: usize, len: usize, item: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if is_worthwhile(work) {
        (0..len).into_par_iter().map(item).collect()
    } else {
        (0..len).map(item).collect()
    }
}

/// The results of `item` over `0..len`, each of which asks `estimator` about so many `rows`. One that
/// is not thread-safe stays on the calling thread.
pub(crate) fn estimates<T: Send>(
    estimator: &(impl Described + ?Sized),
    rows: usize,
    len: usize,
    item: impl Fn(usize) -> T + Sync + Send,
) -> Vec<T> {
    collect(if estimator.info().thread_safe { rows.saturating_mul(len) } else { 0 }, len, item)
}

/// The results of `part` over consecutive ranges that cover `0..len`.
pub(crate) fn split<T: Send>(work: usize, len: usize, part: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    if !is_worthwhile(work) {
        return vec![part(0..len)];
    }
    let step = len.div_ceil(16 * rayon::current_num_threads()).max(1);
    (0..len.div_ceil(step)).into_par_iter().map(|at| part(at * step..len.min((at + 1) * step))).collect()
}
