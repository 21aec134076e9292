//! Sheets.

use super::*;

/// A workbook with these sheets. Each has its name, its rows with `|` between cells, and its merged
/// cells. What reads as a number is one, and `=` is a formula, followed by its result.
fn workbook(sheets: &[(&str, &str, &[&str])]) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) if !text.starts_with("00") => format!("<c><v>{text}</v></c>"),
        _ if text.starts_with('=') => format!("<c><f>1+1</f><v>{}</v></c>", &text[1..]),
        _ => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let (mut list, mut links, mut files) = (String::new(), String::new(), Vec::new());
    for (at, (name, rows, merged)) in sheets.iter().enumerate() {
        list += &format!("<sheet name=\"{name}\" sheetId=\"{at}\" r:id=\"r{at}\"/>");
        links +=
            &format!("<Relationship Id=\"r{at}\" Type=\"{KIND}/worksheet\" Target=\"worksheets/{at}.xml\"/>");
        let rows: String = rows
            .lines()
            .map(|row| format!("<row>{}</row>", row.split('|').map(cell).collect::<String>()))
            .collect();
        let merged: String = merged.iter().map(|region| format!("<mergeCell ref=\"{region}\"/>")).collect();
        let sheet =
            format!("<worksheet><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>");
        files.push((format!("xl/worksheets/{at}.xml"), sheet));
    }
    let root = format!("<Relationship Id=\"r\" Type=\"{KIND}/officeDocument\" Target=\"xl/workbook.xml\"/>");
    files.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    files.push((
        "xl/workbook.xml".into(),
        format!("<workbook xmlns:r=\"{KIND}\"><sheets>{list}</sheets></workbook>"),
    ));
    files.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")));
    zipped(&files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>())
}

fn sheet(rows: &str, merged: &[&str]) -> Read {
    read(workbook(&[("Data", rows, merged)]))
}

#[test]
fn every_format_gives_the_plain_table_under_its_title() {
    let plain = "town,day,at,rain,dry\nSão Paulo,2021-03-01,2021-03-01 00:00:00,1.234,false\n\
                 Oslo,1900-02-28,2021-03-01 01:00:00,,true\nRome,2020-02-29,2021-03-01 23:59:59,-20,true\n";
    for format in ["xlsx", "xls", "ods"] {
        let path = fixture(&format!("towns.{format}"));
        assert_eq!(names(&path), [format!("towns.{format}/Data")]);
        for path in [path.join("Data"), path] {
            let found = read_path(&path).unwrap();
            assert_reads_as(&found, plain);
            assert_eq!(
                (found.dialect.to_string(), found.warnings),
                (format!("{format}, decimal point, 2 rows skipped"), vec![])
            );
        }
    }
}

#[test]
fn a_workbook_with_several_tables_lists_them_and_says_how_to_name_one() {
    let book = workbook(&[
        ("Notes", "Source|A survey\nUnit|mm", &[]),
        ("Rain", "k|x\na|1", &[]),
        ("Empty", "", &[]),
        ("Sun", "k|x\na|2", &[]),
    ]);
    let root = lake(&[("b.xlsx", &book), ("~$b.xlsx", b"lock"), ("bad.xlsx", &book[..99])]);
    let (found, path) = (discover(root.path()), root.path().join("b.xlsx"));
    assert_eq!(names(root.path()), ["b.xlsx/Rain", "b.xlsx/Sun", "bad.xlsx"]);
    for _ in 0..2 {
        let read = |at: usize| read_with(&found[at].as_ref().unwrap().source, &[]);
        assert_eq!([0, 1].map(|at| read(at).unwrap().values.remove(1)), [["1"], ["2"]]);
        assert_mentions(&read(2).unwrap_err(), &["bad.xlsx", "damaged"]);
    }
    assert_mentions(&read_path(&path).unwrap_err(), &["\"Rain\", \"Sun\"", "\"/Rain\""]);
    assert_mentions(&read_path(path.join("Snow")).unwrap_err(), &["no sheet \"Snow\"", "\"Empty\""]);
    assert_eq!(read_path(path.join("Notes")).unwrap().names(), ["Source", "A survey"]);
}

#[test]
fn a_table_has_one_location_however_it_is_named() {
    let path = dunce::canonicalize(fixture("towns.xlsx")).unwrap();
    for named in [path.clone(), path.join("Data")] {
        assert_eq!(Source::path(named).location(), Some(path.join("Data")));
    }
}

#[test]
fn cells_of_text_follow_the_rules_for_text() {
    let found = sheet("k|a|b|c\n007|1.234|0,5|31/01/2020\n008|2.125|n/a|01/02/2020", &[]);
    assert_reads_as(&found, "k,a,b,c\n007,1.234,0.5,2020-01-31\n008,2.125,,2020-02-01\n");
    assert_eq!(sheet("k|x\na|1e20\nb|-2.5e-9", &[]).values[1], ["100000000000000000000", "-0.0000000025"]);
}

#[test]
fn notes_under_a_table_are_left_out_and_a_gap_in_it_is_not_its_end() {
    let found = sheet("Title\nk|x\na|1\n\nb\nc|3\n\nSource: a survey\n* provisional", &[]);
    assert_reads_as(&found, "k,x\na,1\nb,\nc,3\n");
    found.assert_warns(&["row 8", "notes"]);
    assert_reads_as(
        &sheet("k|x\na|1\nIsle of Man\n1 Counted in the year before", &[]),
        "k,x\na,1\nIsle of Man,\n",
    );
}

#[test]
fn a_merged_cell_stands_in_each_of_its_rows() {
    let found = sheet("land|town|x\nNO|Oslo|1\n|Bergen|2\n|Rome|3", &["A2:A3"]);
    assert_reads_as(&found, "land,town,x\nNO,Oslo,1\nNO,Bergen,2\n,Rome,3\n");
}

#[test]
fn names_that_repeat_under_groups_get_those_of_their_groups() {
    let expected = "town,rain_min,rain_max,sun_min,sun_max\na,1,2,3,4\n";
    for head in ["Title\ntown|rain||sun|\n|min|max|min|max", "|rain||sun|\n|min|max|min|max\ntown"] {
        let found = sheet(&format!("{head}\na|1|2|3|4"), &[]);
        assert_reads_as(&found, expected);
        found.assert_warns(&["several levels"]);
    }
}

#[test]
fn rows_to_skip_are_those_of_the_sheet() {
    let book = workbook(&[("Data", "\na&#10;b|1\nk|x\nc|2", &[])]);
    let found = read_with(&Source::text(&book), &[("skip-rows", "2"), ("delimiter", ";")]).unwrap();
    assert_reads_as(&found, "k,x\nc,2\n");
}

#[test]
fn formulas_without_results_get_a_warning() {
    sheet("k|x\na|=\nb|2", &[]).assert_warns(&["1 formula"]);
    sheet("k|x\na|=0\nb|=0", &[]).assert_warns(&["result 0"]);
    assert_eq!(sheet("k|x\na|=0\nb|=2", &[]).warnings, [""; 0]);
}

#[test]
fn a_damaged_workbook_neither_panics_nor_aborts() {
    let book = std::fs::read(fixture("towns.xls")).unwrap();
    let refused = (0..book.len().min(3000)).step_by(7).filter(|&at| {
        let mut bytes = book.clone();
        bytes[at] ^= 0x7f;
        read_with(&Source::text(&bytes), &[]).is_err()
    });
    assert!(refused.count() > 5);
}

#[test]
fn repeats_count_towards_the_limit_unless_they_are_the_empty_rest_of_a_sheet() {
    let book = |cell: &str| {
        let content = format!(
            "<table:table table:name='Data'><table:table-row>{one}{one}</table:table-row>\
             <table:table-row table:number-rows-repeated='90000'>\
             <table:table-cell table:number-columns-repeated='1000' {cell}/></table:table-row></table:table>",
            one = "<table:table-cell office:string-value='k'/>"
        );
        let kind = b"application/vnd.oasis.opendocument.spreadsheet";
        zipped(&[("mimetype", kind), ("META-INF/manifest.xml", b""), ("content.xml", content.as_bytes())])
    };
    assert_eq!(refusal(book("office:value='1'")).kind(), TableErrorKind::Limit);
    assert_eq!(read(book("")).names(), ["k", "k_2"]);
}
