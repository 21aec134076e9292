//! Encodings, delimiters, headers and quotes.

use std::io::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const CLEAN: &str = "town,rain\nSão Tomé,1.5\nZürich,20\nCórdoba,-3.25\n";

#[track_caller]
fn assert_clean(found: &Read) {
    assert_eq!(found.names()[..2], ["town", "rain"]);
    assert_eq!(found.keys[0], ["são tomé", "zürich", "córdoba"]);
    assert_eq!(found.values[1], ["1.5", "20", "-3.25"]);
}

#[test]
fn a_saved_form_reads_as_the_clean_one_without_a_warning() {
    let forms = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\n\n"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace("5\n", "5,\n").replace("0\n", "0,\n"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', ", "),
        CLEAN.replace(',', ";").replace('.', ","),
        format!("\"{}\"", CLEAN.trim_end().replace(',', "\", \"").replace('\n', "\"\n\"")),
        format!("sep=:\n{}", CLEAN.replace(',', ":")),
        format!("Rain\n{CLEAN}"),
        format!("Rain,\n,\n{CLEAN},\n  \n\x1a"),
        format!("Rain\nby town\n\n{CLEAN}"),
        format!("# made on 1 May, at noon\n# by hand\n{CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
    ];
    for form in forms {
        let found = read(&form);
        assert_clean(&found);
        assert_eq!(found.warnings, [""; 0], "{form:?}");
    }
}

#[test]
fn utf16_is_read_with_or_without_its_mark() {
    for text in [format!("\u{feff}{CLEAN}"), CLEAN.to_owned()] {
        assert_clean(&read(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()));
        assert_clean(&read(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()));
    }
}

#[test]
fn a_guessed_code_page_is_named_and_can_be_overridden() {
    let bytes = encoding_rs::WINDOWS_1252.encode(CLEAN).0;
    let found = read(&bytes);
    assert_clean(&found);
    found.assert_warns(&["windows-1252", "--encoding"]);
    let declared = read_with(&Source::text(&bytes), &[("encoding", "cp1250")]).unwrap();
    assert_eq!((declared.keys[0][0].as_str(), declared.warnings.len()), ("săo tomé", 0));
    let strict = read_with(&Source::text(&bytes), &[("encoding", "utf-8")]).unwrap_err();
    assert_mentions(&strict, &["line 2", "UTF-8", "--encoding"]);
}

#[test]
fn a_code_page_is_noticed_far_down_the_file() {
    let text = format!("town,rain\n{}{}", "Oslo,1\n".repeat(20_000), &CLEAN[10..]);
    let found = read(encoding_rs::WINDOWS_1252.encode(&text).0);
    assert_eq!((found.keys[0][20_001].as_str(), found.dialect.encoding), ("zürich", Some("windows-1252")));
}

#[test]
fn one_stray_byte_does_not_garble_utf8() {
    let found = read([CLEAN.as_bytes(), b"Li\xe8ge,4\n"].concat());
    assert_eq!(found.keys[0], ["são tomé", "zürich", "córdoba", "liège"]);
    found.assert_warns(&["--encoding"]);
}

#[test]
fn cells_survive_wherever_a_read_ends() {
    let row = "\"é\"\"\r\n語\",1\r\n";
    for shift in 0..row.len() {
        let found = read(format!("k{},x\r\n{}b,oops\r\n", "_".repeat(shift), row.repeat(4200)));
        assert_eq!(found.values[0].iter().filter(|cell| *cell == "é\"\r\n語").count(), 4200);
        found.assert_warns(&["line 8402"]);
    }
}

#[test]
fn the_header_is_found_below_what_reports_put_above_it() {
    let tables = [
        (
            "Source,Agency,\nUpdated,2024-01-01,\n\nname,code,1960,1961,\nChad,TD,1.5,2,\nMali,ML,3,4,\n",
            "name",
            3,
        ),
        ("Place,,Weather,\nname,code,rain,sun\nChad,TD,1.5,2\nMali,ML,3,4\n", "name", 1),
        ("Capitals,,\nname,code,capital\nChad,TD,Ndjamena\nMali,ML,Bamako\n", "name", 1),
        ("Rain, by land\n\nname,rain\nChad,1\nMali,2\n", "name", 2),
        ("name,rain\n,mm\nChad,1\nMali,2\n", "name", 0),
        ("name,rain\nChad,little\nMali,2\nPeru,3\n", "name", 0),
        ("name,,capital\nChad,TD,Ndjamena\nMali,ML,Bamako\n", "name", 0),
        (",rain\nChad,1\nMali,2\n", "column_1", 0),
        ("#id,rain\n1,1\n2,2\n", "#id", 0),
        ("colour,name\n#fff,white\n#000,black\n", "colour", 0),
    ];
    for (text, first, skipped) in tables {
        let found = read(text);
        assert_eq!((found.names()[0], found.dialect.skip_rows), (first, Some(skipped)), "{text:?}");
    }
}

#[test]
fn a_single_column_keeps_its_commas() {
    assert_eq!(read("rain\n1,5\n2,25\n").values, [["1.5", "2.25"]]);
    assert_eq!(
        read("town\nOslo\nParis, Texas\nRome\nBern\n").values,
        [["Oslo", "Paris, Texas", "Rome", "Bern"]]
    );
}

#[test]
fn a_header_that_looks_like_data_is_pointed_out() {
    let text = b"Chad,1.5\nMali,2\nPeru,3\n";
    read(text).assert_warns(&["line 1", "--no-header"]);
    let found = read_with(&Source::text(text), &[("no_header", "true")]).unwrap();
    assert_eq!((found.names(), found.values[1].len()), (vec!["column_1", "column_2"], 3));
    assert_eq!(read_with(&Source::text(text), &[("skip-rows", "1")]).unwrap().names(), ["Mali", "2"]);
}

#[test]
fn headers_become_unique_without_taking_a_real_name() {
    assert_eq!(
        read("x, x ,x_2,,column_4\n1,2,3,4,5\n").names(),
        ["x", "x_3", "x_2", "column_4_2", "column_4"]
    );
}

#[test]
fn a_column_is_found_by_a_like_spelling_and_a_wrong_name_gets_a_hint() {
    let source = Source::text("Net Revenue,a,A ,Café\n1,2,3,4\n".as_bytes());
    let find = |name| source.scan(&options(&[]), |table| table.find(name)).map(|(at, _)| at);
    assert_eq!(["net_revenue", "A", "CAFE\u{301}"].map(|name| find(name).unwrap()), [0, 2, 3]);
    let message = find("net revenu").unwrap_err().to_string();
    assert_eq!(message, "t.csv has no column \"net revenu\"; did you mean \"Net Revenue\"?");
    assert_mentions(&find("zzz").unwrap_err(), &["its columns are", "Café"]);
}

#[test]
fn ragged_rows_are_never_silent() {
    assert_mentions(&refusal("k,x\na,1\nb,2\nc,d,3\ne,4\n"), &["t.csv", "line 4", "3 fields"]);
    let short = read("k,x,y\na,1,2\nb,3\nc,4,5\n");
    assert_eq!(short.values[2], ["2", "?", "5"]);
    short.assert_warns(&["1 row", "line 3"]);
    read("k,x\na,1\nb,2\nTotal,3\n").assert_warns(&["line 4", "total"]);
}

#[test]
fn an_open_quote_does_not_swallow_rows() {
    for text in ["k,x\na,1\n\"b,2\nc,3\n", "k,x\na,1\n\"b,2\n\"c\",3\n"] {
        assert_mentions(&refusal(text), &["line 3", "--no-quotes"]);
        assert_eq!(read_with(&Source::text(text.as_bytes()), &[("no-quotes", "")]).unwrap().batches, [3]);
    }
    assert_eq!(read("k,x\n\"Big\" Joe,1\n5\" nail,2\n").values[0], ["\"Big\" Joe", "5\" nail"]);
}

#[test]
fn what_is_no_table_is_named() {
    assert_mentions(&refusal(""), &["empty"]);
    assert_mentions(&refusal("\n , \n"), &["empty"]);
    assert_mentions(&refusal("<!DOCTYPE html>\n<p>Not found"), &["HTML"]);
    assert_mentions(&refusal((0..=255).collect::<Vec<u8>>()), &["binary"]);
    assert_mentions(&read_file("t.csv", b"PK\x03\x04", &[]).unwrap_err(), &["zip", "cut short"]);
    assert_eq!(read("k,x\n").batches, [0; 0]);
}

#[test]
fn limits_are_refusals() {
    assert_eq!(refusal("a,".repeat(MAX_COLUMNS) + "a\n").kind(), TableErrorKind::Limit);
    let packed = zstd::encode_all(CLEAN.repeat(100).as_bytes(), 0).unwrap();
    let error = read_file("t.csv.zst", &packed, &[("max-unpacked", "1k")]).unwrap_err();
    assert_mentions(&error, &["1024", "--max-unpacked"]);
}

#[test]
fn compressed_text_is_read_whole_or_not_at_all() {
    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    assert_clean(&read_file("t.csv", &[gzip(&CLEAN[..10]), gzip(&CLEAN[10..])].concat(), &[]).unwrap());
    for packed in [gzip(CLEAN), zstd::encode_all(CLEAN.as_bytes(), 0).unwrap()] {
        assert_clean(&read_file("t", &packed, &[]).unwrap());
        for length in 4..packed.len() {
            assert_mentions(&read_file("t", &packed[..length], &[]).unwrap_err(), &["cut short"]);
        }
    }
}

#[test]
fn a_wrong_option_says_what_is_expected() {
    let set = |name, value| ReadOptions::default().set(name, value).unwrap_err();
    assert_mentions(&set("delimeter", ";"), &["did you mean \"delimiter\""]);
    for name in ReadOptions::NAMES
        .iter()
        .filter(|name| !["missing", "zero", "labels", "numbers", "dates"].contains(name))
    {
        assert_mentions(&set(name, "wrong"), &[name, "takes", "\"wrong\""]);
    }
    let some = options(&[("decimal", ","), ("date_order", "DMY"), ("labels", "a")]);
    assert_eq!(serde_json::from_str::<ReadOptions>(&serde_json::to_string(&some).unwrap()).unwrap(), some);
    assert_eq!(serde_json::from_str::<ReadOptions>("{}").unwrap(), ReadOptions::default());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn cells_that_the_csv_crate_writes_come_back(
        rows in prop::collection::vec(prop::array::uniform3("x[a,;\"\n\r é\\\\]{0,12}x"), 1..8),
    ) {
        let mut writer = csv::Writer::from_writer(b"a,b,c\n".to_vec());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let found = read(writer.into_inner().unwrap());
        for at in 0..3 {
            prop_assert!(found.values[at].iter().eq(rows.iter().map(|row| &row[at])));
        }
    }

    #[test]
    fn any_text_gives_whole_columns_or_an_error(text in "([0-9]{1,4}|[-,,;./:\"#( \t\n\n\r\\\\=$]|e|NA|Jan|é|€|年){0,60}") {
        fuzz_text(text.as_bytes());
    }
}

#[test]
fn periods_across_are_a_header_and_dates_above_dates_are_not() {
    for header in ["k,2019 ,2020 ", "k,1/22/20,1/23/20"] {
        for title in ["", "Cases,,\n"] {
            let found = read(format!("{title}{header}\na,1,2\nb,3,4\nc,5,6\n"));
            assert_eq!((found.names()[0], found.values[1].len(), found.warnings.len()), ("k", 3, 0));
        }
    }
    read("a,1/22/20\nb,1/23/20\nc,1/24/20\n").assert_warns(&["--no-header"]);
}

#[test]
fn a_guessed_encoding_that_fails_later_loses_no_row() {
    let (greek, _, _) = encoding_rs::ISO_8859_7.encode("Αθήνα και Θεσσαλονίκη είναι μεγάλες πόλεις,1\n");
    // No Greek encoding has 0xd2 or 0xff.
    let text = [&b"city,n\n"[..], &greek.repeat(3000), b"\xd2 \xff,2\nlast,3\n"].concat();
    let found = read(&text);
    assert!(found.values[0][0].starts_with("Αθήνα"));
    assert_eq!(found.values[0][3000..], ["Ò ÿ", "last"]);
    found.assert_warns(&["windows-1252", "--encoding"]);
    assert_mentions(
        &read_with(&Source::text(&text), &[("encoding", "iso-8859-7")]).unwrap_err(),
        &["line 3002"],
    );
}
