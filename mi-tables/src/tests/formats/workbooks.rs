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

/// A workbook of one column, `x`, whose cells have this number format. `place` gives each file its name.
fn formatted(format: &str, cells: &str, place: impl Fn(&str) -> String) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind, to| format!("<Relationship Id='{kind}' Type='{KIND}/{kind}' Target='/{}'/>", place(to));
    let links = link("worksheet", "xl/1.xml") + &link("styles", "xl/styles.xml");
    let head = "<row><c t='inlineStr'><is><t>x</t></is></c></row>";
    let files = [
        (
            "_rels/.rels",
            format!("<Relationships>{}</Relationships>", link("officeDocument", "xl/workbook.xml")),
        ),
        (
            "xl/workbook.xml",
            format!(
                "<workbook xmlns:r='{KIND}'><sheets><sheet name='Data' r:id='worksheet'/></sheets></workbook>"
            ),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        (
            "xl/styles.xml",
            format!(
                "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts>\
            <cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs></styleSheet>"
            ),
        ),
        ("xl/1.xml", format!("<worksheet><sheetData>{head}{cells}</sheetData></worksheet>")),
    ]
    .map(|(name, text)| (place(name), text));
    zipped(&Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text.as_bytes()))))
}

fn numbers(days: impl IntoIterator<Item = f64>) -> String {
    days.into_iter().map(|days| format!("<row><c s='1'><v>{days}</v></c></row>")).collect()
}

fn shown_as(format: &str, days: impl IntoIterator<Item = f64>) -> Read {
    read(formatted(format, &numbers(days), str::to_owned))
}

/// An OpenDocument sheet of one column, `x`, with these attributes in its cells.
fn open_document(cells: impl IntoIterator<Item = String>) -> Vec<u8> {
    let cells = std::iter::once("office:string-value='x'".to_owned()).chain(cells);
    let rows: String =
        cells.map(|cell| format!("<table:table-row><table:table-cell {cell}/></table:table-row>")).collect();
    let content = format!(
        "<number:time-style style:name='N1'><number:hours/><number:minutes/></number:time-style>\
         <number:time-style style:name='N2' number:truncate-on-overflow='false'><number:hours/></number:time-style>\
         <style:style style:name='clock' style:data-style-name='N1'/><style:style style:name='sum' style:data-style-name='N2'/>\
         <table:table table:name='Data'>{rows}</table:table>"
    );
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[("mimetype", kind), ("META-INF/manifest.xml", b""), ("content.xml", content.as_bytes())])
}

/// The instant so many milliseconds into 2020, which a spreadsheet counts as day 43831.
fn in_2020(millis: i64) -> String {
    (jiff::civil::date(2020, 1, 1).at(0, 0, 0, 0) + jiff::SignedDuration::from_millis(millis)).to_string()
}

/// What counts of days give in `.xlsx`, in `.ods` and under `--dates`.
fn in_every_form(days: &[f64]) -> [Read; 3] {
    let iso = |days: &f64| {
        format!("office:date-value='{}'", in_2020(((days - 43_831.0) * 86_400_000.0).round() as i64))
    };
    let text = days.iter().fold("x\n".to_owned(), |text, days| format!("{text}{days}\n"));
    [
        shown_as("yyyy-mm-dd hh:mm", days.iter().copied()),
        read(open_document(days.iter().map(iso))),
        read_with(&Source::text(text.as_bytes()), &[("dates", "x")]).unwrap(),
    ]
}

fn keys_in_2020(millis: impl Iterator<Item = i64>) -> Vec<Vec<String>> {
    read(millis.fold("x\n".to_owned(), |text, millis| text + &in_2020(millis) + "\n")).keys
}

#[test]
fn times_filled_down_keep_their_whole_seconds_in_either_order() {
    for (minutes, is_reversed) in [(60, false), (15, true), (1, false)] {
        let filled = std::iter::successors(Some(43_831.0), |days| Some(days + minutes as f64 / 1440.0));
        let mut rows: Vec<(i64, f64)> = (0..8760).zip(filled).collect();
        rows.sort_by_key(|&(row, _)| if is_reversed { -row } else { row });
        let expected = keys_in_2020(rows.iter().map(|(row, _)| row * minutes * 60_000));
        for found in in_every_form(&Vec::from_iter(rows.iter().map(|&(_, days)| days))) {
            assert!(found.keys == expected, "{minutes} minutes in {}", found.dialect);
            found.assert_warns(&["rounded to seconds"]);
        }
    }
}

#[test]
fn real_milliseconds_survive() {
    let offsets: [fn(i64) -> i64; 4] = [|row| row % 2, |_| 2, |row| i64::from(row == 77), |row| row % 1000];
    for offset in offsets {
        let millis = (0..4000).map(|row| row * 3_600_000 + offset(row));
        let expected = keys_in_2020(millis.clone());
        for found in
            in_every_form(&Vec::from_iter(millis.map(|millis| 43_831.0 + millis as f64 / 86_400_000.0)))
        {
            assert!(found.keys == expected && found.warnings.is_empty(), "{}", found.dialect);
        }
    }
}

#[test]
fn durations_are_seconds_and_times_of_day_are_labels() {
    let days = |seconds: [f64; 2]| seconds.map(|seconds| seconds / 86_400.0);
    for format in ["mm:ss", "m:ss.00", "[h]:mm", "[$-409]mm\\:ss\" h\""] {
        assert_eq!(shown_as(format, days([100.5, 4000.0])).values[0], ["100.5", "4000"], "{format}");
    }
    assert_eq!(shown_as("h:mm", days([60.0, 7200.0])).values[0], ["00:01:00", "02:00:00"]);
    assert_eq!(shown_as("h:mm", days([60.0, 90_000.0])).values[0], ["60", "90000"]);
    // Excel gives this format to the instants of a CSV file that have fractions of a second.
    assert_reads_as(
        &shown_as("mm:ss.0", [43_831.5, 43_832.25]),
        "x\n2020-01-01 12:00:00\n2020-01-02 06:00:00\n",
    );

    let styled = |style: &str, spans: [&str; 2]| {
        read(open_document(
            spans.map(|span| format!("table:style-name='{style}' office:time-value='{span}'")),
        ))
        .values
        .remove(0)
    };
    for style in ["sum", "none"] {
        assert_eq!(styled(style, ["PT00H01M40.5S", "PT02H00M00S"]), ["100.5", "7200"]);
    }
    assert_eq!(styled("clock", ["PT00H01M00S", "PT02H00M00S"]), ["00:01:00", "02:00:00"]);
    assert_eq!(styled("clock", ["-PT1M", "P1DT1H"]), ["-60", "90000"]);
}

#[test]
fn an_error_cell_is_missing_whatever_it_is_called() {
    let errors = ["#REF!", "#NEW!"].map(|error| format!("<row><c t='e'><v>{error}</v></c></row>")).concat();
    let cells = errors + "<row><c t='inlineStr'><is><t>a</t></is></c></row>";
    assert_eq!(read(formatted("0", &cells, str::to_owned)).values[0], ["?", "?", "a"]);
}

#[test]
fn the_central_directory_decides_where_the_two_records_of_a_file_differ() {
    let book = formatted("0", &numbers([7.0, 8.0]), str::to_owned);
    // The first local header's flags, time, date, checksum, sizes and name.
    for (at, bit) in [(6, 8), (10, 1), (12, 1), (14, 1), (18, 1), (22, 1), (31, 0x20)] {
        let mut book = book.clone();
        book[at] ^= bit;
        assert_eq!(read(book).values[0], ["7", "8"], "byte {at}");
    }
}

#[test]
fn the_parts_of_a_workbook_may_lie_anywhere() {
    let places: [fn(&str) -> String; 4] = [
        |name| name.replace("xl/", ""),
        |name| name.replace("xl/", "Book/").replace("workbook", "main"),
        |name| name.replace("xl/styles", "looks/all"),
        |name| name.replace("_rels/.rels", "unlinked"),
    ];
    for place in places {
        assert_reads_as(&read(formatted("yyyy-mm-dd", &numbers([43_831.0]), place)), "x\n2020-01-01\n");
    }
}

#[test]
fn a_stray_cell_that_makes_a_sheet_too_large_is_named() {
    let cells = numbers([1.0]) + "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>";
    assert_mentions(&refusal(formatted("0", &cells, str::to_owned)), &["cell XFD1048576", "--max-unpacked"]);
    let gap = "/></table:table-row><table:table-row table:number-rows-repeated='1048573'><table:table-cell";
    let stray = "table:number-columns-repeated='16383'/><table:table-cell office:value='1'";
    assert_mentions(&refusal(open_document([gap.to_owned(), stray.to_owned()])), &["cell XFD1048576"]);
}
