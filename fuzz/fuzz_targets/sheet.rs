//! Any arrangement of cells in a sheet is read as a table, or is refused. The workbook is built here,
//! since changing the bytes of one would only fail its checksums.
#![no_main]

use std::io::{Cursor, Write};

const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Lines are rows, and `|` parts their cells. `@` begins a date, and `^` a cell merged with two below it.
fn sheet(text: &str) -> String {
    let (mut rows, mut merged) = (String::new(), String::new());
    for (row, line) in (1..).zip(text.lines()) {
        rows += "<row>";
        for (column, cell) in ('A'..='Z').zip(line.split('|')) {
            if cell.starts_with('^') {
                merged += &format!("<mergeCell ref=\"{column}{row}:{column}{}\"/>", row + 2);
            }
            rows += &match cell.trim_start_matches('@').parse::<f64>() {
                Ok(value) => format!("<c s=\"{}\"><v>{value:e}</v></c>", u8::from(cell.starts_with('@'))),
                Err(_) => format!("<c t=\"inlineStr\"><is><t>{}</t></is></c>", cell.replace(['<', '&'], "")),
            };
        }
        rows += "</row>";
    }
    format!("<worksheet><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>")
}

fn link(kind: &str, target: &str) -> String {
    format!(
        "<Relationships><Relationship Id=\"r\" Type=\"{KIND}/{kind}\" Target=\"{target}\"/></Relationships>"
    )
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let sheets = "<sheets><sheet name=\"Data\" sheetId=\"1\" r:id=\"r\"/></sheets>";
    let styles = "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"22\"/></cellXfs></styleSheet>";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/1.xml")),
        ("xl/workbook.xml", format!("<workbook xmlns:r=\"{KIND}\">{sheets}</workbook>")),
        ("xl/styles.xml", styles.to_owned()),
        ("xl/worksheets/1.xml", sheet(text)),
    ] {
        let stored =
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::STORE);
        zip.start_file(name, stored).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    mi_tables::fuzz_text(&zip.finish().unwrap().into_inner());
});
