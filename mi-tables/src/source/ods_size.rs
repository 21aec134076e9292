//! Measures an OpenDocument spreadsheet before it is loaded. A few bytes can ask for a cell or a row to
//! be repeated a million times, which packs it a second time.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

/// The bytes that a loaded cell takes, apart from its text.
const CELL: u64 = 32;

fn repeats(element: &BytesStart<'_>, name: &str) -> u64 {
    let count = element.try_get_attribute(name).ok().flatten();
    count.and_then(|count| count.value.parse().ok()).unwrap_or(1)
}

/// About how many bytes the sheets in `content.xml` take with their repeats written out. Empty cells
/// count only up to the last row and the last column that hold something.
pub(super) fn written_out(content: impl BufRead) -> u64 {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    // Where the reading stands, how far the sheet's cells reach, and how often this cell and row repeat.
    let (mut row, mut column, mut height, mut width, mut across, mut down) = (0_u64, 0_u64, 0_u64, 0, 0, 0);
    let mut bytes = 0_u64;
    xml.config_mut().check_end_names = false;
    loop {
        buffer.clear();
        // If it is damaged, loading it stops at the same place and says why.
        let text = match xml.read_event_into(&mut buffer).unwrap_or(Event::Eof) {
            Event::Start(element) | Event::Empty(element) => match element.name().0 {
                "table:table-row" => {
                    down = repeats(&element, "table:number-rows-repeated");
                    (row, column) = (row.saturating_add(down), 0);
                    continue;
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    across = repeats(&element, "table:number-columns-repeated");
                    column = column.saturating_add(across);
                    let values = element
                        .attributes()
                        .with_checks(false)
                        .flatten()
                        .filter_map(|attribute| {
                            let name = attribute.key.0;
                            (name.contains("value") || name.ends_with("formula"))
                                .then(|| attribute.value.len() as u64)
                        })
                        .reduce(|a, b| a + b);
                    let Some(length) = values else { continue };
                    (height, width) = (row, column.max(width));
                    length
                }
                "text:s" => repeats(&element, "text:c"),
                _ => continue,
            },
            Event::Text(text) => text.trim().len() as u64,
            Event::End(element) if element.name().0 == "table:table" => {
                bytes = bytes.saturating_add(height.saturating_mul(width).saturating_mul(CELL));
                (row, height, width, across) = (0, 0, 0, 0);
                continue;
            }
            Event::Eof => return bytes.saturating_add(height.saturating_mul(width).saturating_mul(CELL)),
            _ => continue,
        };
        bytes = bytes.saturating_add(text.saturating_mul(across).saturating_mul(down));
    }
}
