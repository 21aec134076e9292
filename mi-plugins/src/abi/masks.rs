//! Kinds, pairs and flags, to and from their bits.

use mi_core::Kind::{self, Labels, Numbers, Vectors};

use super::codes::{
    MISKETCH_KEEPS_LONE_VALUE, MISKETCH_LABELS, MISKETCH_LABELS_LABELS, MISKETCH_LABELS_NUMBERS,
    MISKETCH_LABELS_VECTORS, MISKETCH_NUMBERS, MISKETCH_NUMBERS_NUMBERS, MISKETCH_NUMBERS_VECTORS,
    MISKETCH_ORDER_FREE, MISKETCH_THREAD_SAFE, MISKETCH_VECTORS, MISKETCH_VECTORS_VECTORS, misketch_kind,
    misketch_pairs,
};

const PAIRS: [(misketch_pairs, (Kind, Kind)); 6] = [
    (MISKETCH_LABELS_LABELS, (Labels, Labels)),
    (MISKETCH_LABELS_NUMBERS, (Labels, Numbers)),
    (MISKETCH_LABELS_VECTORS, (Labels, Vectors)),
    (MISKETCH_NUMBERS_NUMBERS, (Numbers, Numbers)),
    (MISKETCH_NUMBERS_VECTORS, (Numbers, Vectors)),
    (MISKETCH_VECTORS_VECTORS, (Vectors, Vectors)),
];

/// The C form of a kind.
pub fn kind_code(kind: Kind) -> misketch_kind {
    match kind {
        Labels => MISKETCH_LABELS,
        Numbers => MISKETCH_NUMBERS,
        Vectors => MISKETCH_VECTORS,
    }
}

/// The C form of a set of kinds.
pub fn kind_mask(kinds: &[Kind]) -> misketch_kind {
    kinds.iter().fold(0, |mask, &kind| mask | kind_code(kind))
}

/// The kinds in a mask. Other bits are ignored.
pub(crate) fn kinds_in(mask: misketch_kind) -> Vec<Kind> {
    [Labels, Numbers, Vectors].into_iter().filter(|&kind| mask & kind_code(kind) != 0).collect()
}

/// The C form of the flags in a description.
pub fn flag_mask(info: &mi_core::Info) -> u32 {
    (u32::from(info.thread_safe) * MISKETCH_THREAD_SAFE)
        | (u32::from(info.order_free) * MISKETCH_ORDER_FREE)
        | (u32::from(info.keeps_lone_value) * MISKETCH_KEEPS_LONE_VALUE)
}

/// The C form of the pairs that an estimator accepts.
pub fn pair_mask(info: &mi_core::Info) -> misketch_pairs {
    PAIRS.iter().filter(|(_, (x, y))| info.accepts_pair(*x, *y)).map(|(bit, _)| bit).sum()
}

/// The pairs in a mask. Other bits are ignored.
pub(crate) fn pairs_in(mask: misketch_pairs) -> Vec<(Kind, Kind)> {
    PAIRS.iter().filter(|(bit, _)| mask & bit != 0).map(|&(_, pair)| pair).collect()
}
