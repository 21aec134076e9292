//! What a page is about.

use mi_search::Query;

use crate::flags::SearchFlags;

/// A search, as it was asked for.
pub(crate) struct Search<'a> {
    pub(crate) flags: &'a SearchFlags,
    pub(crate) query: &'a Query,
}
