//! What messages show of the query's key columns.

use mi_tables::Stored;

use crate::reading::{EXAMPLES, Frame};

/// One of the query's key columns.
#[derive(Clone)]
pub(crate) struct QueryColumn {
    pub(crate) name: String,
    pub(crate) stored: Stored,
    pub(crate) examples: Vec<String>,
}

impl QueryColumn {
    pub(super) fn of(frame: &Frame, name: &str) -> Self {
        let values = &frame.column(name).values;
        Self {
            name: name.to_owned(),
            stored: values.stored,
            examples: values.texts().take(EXAMPLES).map(str::to_owned).collect(),
        }
    }
}
