//! Says what was guessed about the shape of a table, and what its bounds left out.

use mi_tables::{Message, Table, TableError, Warning, message};

use super::grouping::Grouping;
use super::indicators::{Indicators, MOST_FEATURES};

/// That the long shape is offered beside that of this open table.
pub(crate) fn on_long_shape(stored: &Table) -> Option<Warning> {
    let across = stored.columns_across();
    let name = |at: Option<&usize>| Some(&stored.columns()[*at?].name);
    let (first, last) = (name(across.first())?, name(across.last())?);
    Some(
        message!(
            "the columns {} to {} were also read as rows; `--shape stored` turns that off",
            format!("{first:?}"),
            format!("{last:?}")
        )
        .into(),
    )
}

/// That the long shape could not be read, for this reason.
pub(crate) fn on_lost_shape(error: TableError) -> Warning {
    (message!("it was read only as it is stored, since its long shape could not be: ")
        + Warning::from(error).message)
        .into()
}

/// Which columns the rows are split by, and what that left out. `names` are those of all columns.
pub(crate) fn on_splits(
    found: &Indicators,
    names: &[String],
    groupings: &[Grouping],
    lacks_keys: bool,
) -> Vec<Warning> {
    let mut required =
        groupings.iter().filter(|by| by.split.as_ref().is_some_and(|split| !split.is_optional));
    let mut notes = Vec::new();
    if let Some(guessed) = found.guessed().filter(|_| required.clone().next().is_some()) {
        let columns: Vec<String> = guessed.iter().map(|&at| format!("{:?}", names[at])).collect();
        notes.push(message!("the labels of {} were read as indicators, each a feature of its own; `--indicators` changes that", columns.join(" and ")));
    }
    if let Some(by) = required.find(|by| by.features.len() < found.value_count(&by.key)) {
        notes.push(Message::from(format!(
            "as it is stored, it would turn into more than the limit of {MOST_FEATURES} features, so each \
             indicator has only its latest {} of {} columns",
            by.features.len(),
            found.value_count(&by.key)
        )));
    }
    if lacks_keys {
        notes.push(message!(
            "it has too many indicators to be sketched on all of its keys; to join on another, \
                    name it in `mi index --key`"
        ));
    }
    notes.into_iter().map(Warning::from).collect()
}

/// That only the first `most` combinations of labels were kept, and `next` is the one after them.
pub(crate) fn on_bound(most: usize, next: &[(String, String)]) -> Warning {
    let next: Vec<String> = next.iter().map(|(column, label)| format!("{column:?} is {label:?}")).collect();
    format!(
        "it would turn into more than the limit of {MOST_FEATURES} features, so only the first {most} indicators \
         in alphabetical order were kept, and none from where {}; split the table",
        next.join(" and ")
    ).into()
}
