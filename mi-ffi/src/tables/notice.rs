//! What an operation says beside its answer: its guesses, its doubts, and the tables that it left out.

use std::ffi::c_char;

use mi_search::{Notice, Skipped};

use crate::store::Store;

/// A warning or a skipped table, in a form for programs. Its result or report owns it; it is read-only,
/// so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_notice {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// What it is about, as in the JSON of `mi`: "dates" or "unmatched", for example. Act on this, since
    /// the wording of `message` may change. A later release may add kinds.
    pub kind: *const c_char,
    /// The table that it is about, or NULL.
    pub table: *const c_char,
    /// The column that it is about, or NULL.
    pub column: *const c_char,
    /// The option that would settle it, such as "date_order", or NULL.
    pub option: *const c_char,
    /// A sentence for people, without the name of the table in front.
    pub message: *const c_char,
}

/// A table that was not used. Its result or report owns it; it is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_skipped {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The table.
    pub table: *const c_char,
    /// Why not.
    pub reason: *const c_char,
}

impl Store {
    pub(super) fn notices(&mut self, notices: &[Notice]) -> *const *const misketch_notice {
        self.list(notices, |store, notice| misketch_notice {
            struct_size: size_of::<misketch_notice>(),
            kind: store.text(&notice.kind.to_string()),
            table: store.optional_text(notice.table.as_deref()),
            column: store.optional_text(notice.column.as_deref()),
            option: store.optional_text(notice.option.as_deref()),
            message: store.text(&notice.message),
        })
    }

    pub(super) fn skipped(&mut self, skipped: &[Skipped]) -> *const *const misketch_skipped {
        self.list(skipped, |store, one| misketch_skipped {
            struct_size: size_of::<misketch_skipped>(),
            table: store.text(&one.table),
            reason: store.text(&one.reason),
        })
    }

    /// These lie beside `misketch_skipped`, whose size released programs compare with their own.
    pub(super) fn skipped_notices(&mut self, skipped: &[Skipped]) -> *const *const misketch_notice {
        self.list(skipped, |store, one| misketch_notice {
            struct_size: size_of::<misketch_notice>(),
            kind: store.text(&one.kind.to_string()),
            table: store.text(&one.table),
            column: std::ptr::null(),
            option: store.optional_text(one.option.as_deref()),
            message: store.text(&one.reason),
        })
    }
}
