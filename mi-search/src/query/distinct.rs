//! The distinct keys of one way to join.

use mi_tables::Stored;

use crate::reading::{Combinations, EXAMPLES, Frame, KeyCells, Times};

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

/// The distinct keys as they are stored. The lists have an entry for each.
pub(super) struct Distinct {
    /// The number of each row's key, or [`NO_KEY`](crate::reading::NO_KEY).
    pub(super) row_keys: Vec<u32>,
    /// The hashes of each part.
    pub(super) parts: Vec<Vec<u64>>,
    /// The values of each part that holds whole numbers.
    pub(super) wholes: Vec<Option<Vec<f64>>>,
    /// The part that is a time. Of several it is the finest, so the date and not the year beside it.
    pub(super) time: Option<(usize, Times)>,
}

impl Distinct {
    pub(super) fn new(frame: &Frame, names: &[String]) -> Self {
        let columns: Vec<&KeyCells> = names.iter().map(|name| frame.column(name)).collect();
        let keys = Combinations::of(frame.rows, &columns);
        let times =
            columns.iter().enumerate().filter_map(|(part, it)| Some((part, it.values.times.as_ref()?)));
        let time = times.min_by_key(|(_, times)| times.spelled).map(|(part, times)| {
            (
                part,
                Times {
                    values: keys.pick(columns[part], &times.values),
                    finder: times.finder.clone(),
                    ..*times
                },
            )
        });
        Self {
            parts: columns.iter().map(|it| keys.pick(it, &it.values.hashes)).collect(),
            wholes: columns.iter().map(|it| Some(keys.pick(it, it.values.wholes.as_ref()?))).collect(),
            time,
            row_keys: keys.of_row,
        }
    }
}
