//! Measures an OpenDocument spreadsheet before it is loaded. A few bytes can ask for a cell or a row to
//! be repeated a million times, which packs it a second time.

use std::io::BufRead;

use quick_xml::events::Event;

use super::extent::Extent;
use super::xml::repeats;
use crate::Result;
use crate::bytes::too_large;

/// The bytes that a loaded cell takes, apart from its text.
const CELL: u64 = 32;

/// Fails if the sheets in `content.xml` take more than about `limit` bytes with their repeats written out.
/// Empty cells count only up to the last row and the last column that hold something.
pub(super) fn check(content: impl BufRead, limit: u64) -> Result<()> {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    // Where the reading stands, and how often this cell and row repeat.
    let (mut row, mut column, mut across, mut down) = (0_u64, 0_u64, 0, 0);
    let (mut extent, mut bytes) = (Extent::default(), 0_u64);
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
                    extent.see(row.saturating_sub(1), column.saturating_sub(1));
                    if extent.area().saturating_mul(CELL) > limit {
                        return Err(extent.too_large(limit));
                    }
                    length
                }
                "text:s" => repeats(&element, "text:c"),
                _ => continue,
            },
            Event::Text(text) => text.trim().len() as u64,
            Event::End(element) if element.name().0 == "table:table" => {
                bytes = bytes.saturating_add(extent.area() * CELL);
                (row, extent, across) = (0, Extent::default(), 0);
                continue;
            }
            Event::Eof if bytes.saturating_add(extent.area() * CELL) > limit => return Err(too_large(limit)),
            Event::Eof => return Ok(()),
            _ => continue,
        };
        bytes = bytes.saturating_add(text.saturating_mul(across).saturating_mul(down));
    }
}
