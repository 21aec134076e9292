//! Finds the durations of an OpenDocument sheet. It stores them as it does times of day, and only their
//! styles tell the two apart.

use std::io::Read;

use foldhash::{HashMap, HashSet};

use super::xml::{attribute, elements, repeats};

/// The columns of the `sheet`th table that have a time which is not shown on a clock of 24 hours.
/// `parts` are `styles.xml` and `content.xml`, in that order.
pub(super) fn columns(parts: impl IntoIterator<Item = impl Read>, sheet: usize) -> HashSet<usize> {
    // The number formats that show a clock, and the one that is being read if it may.
    let (mut clocks, mut format) = (HashSet::default(), None);
    // The number format of each cell style, and the style of the columns up to each end.
    let (mut formats, mut defaults) = (HashMap::<String, String>::default(), Vec::new());
    let (mut tables, mut column, mut row_style, mut found) = (0, 0_u64, None, HashSet::default());
    for element in parts.into_iter().flat_map(elements) {
        let get = |name| attribute(&element, name);
        let across = || repeats(&element, "table:number-columns-repeated");
        match element.name().0 {
            "number:time-style" | "number:date-style" => {
                format = get("style:name")
                    .filter(|_| get("number:truncate-on-overflow").as_deref() != Some("false"));
            }
            "number:hours" => clocks.extend(format.take()),
            "style:style" => {
                let inherited = || formats.get(&get("style:parent-style-name")?).cloned();
                let own = get("style:data-style-name").or_else(inherited);
                formats.extend(get("style:name").zip(own));
            }
            "table:table" if tables > sheet => break,
            "table:table" => tables += 1,
            _ if tables != sheet + 1 => {}
            "table:table-column" => {
                let start: u64 = defaults.last().map_or(0, |&(end, _)| end);
                defaults.push((start.saturating_add(across()), get("table:default-cell-style-name")));
            }
            "table:table-row" => (column, row_style) = (0, get("table:default-cell-style-name")),
            "table:table-cell" | "table:covered-table-cell" => {
                let start = column;
                column = column.saturating_add(across());
                if get("office:time-value").is_none() {
                    continue;
                }
                let own = get("table:style-name").or_else(|| row_style.clone());
                for at in start..column.min(crate::MAX_COLUMNS as u64) {
                    let default =
                        || defaults.get(defaults.partition_point(|&(end, _)| end <= at))?.1.as_ref();
                    let format = own.as_ref().or_else(default).and_then(|style| formats.get(style));
                    if !format.is_some_and(|format| clocks.contains(format)) {
                        found.insert(at as usize);
                    }
                }
            }
            _ => {}
        }
    }
    found
}
