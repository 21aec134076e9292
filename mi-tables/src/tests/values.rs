//! Numbers, dates, missing values and the kinds of columns.

use mi_core::Kind;
use rand::{RngExt, SeedableRng};

use super::*;

/// Reads cells as the first column of a table with tabs.
pub(super) fn column_with(cells: &[&str], flags: &[(&str, &str)]) -> Read {
    let text = cells.iter().fold("x\tother\n".to_owned(), |text, cell| text + cell + "\ta\n");
    read_with(&Source::text(text.as_bytes()), flags).unwrap()
}

pub(super) fn column(cells: &[&str]) -> Read {
    column_with(cells, &[])
}

#[test]
fn numbers_are_read_in_every_usual_spelling() {
    let spellings = [
        ["1,234.5", "-2"],
        ["1.234,5", "-2,0"],
        ["1\u{a0}234,5", "\u{2212}2"],
        ["1'234.5", "(2)"],
        ["+1.2345E+3", "2-"],
        ["$1,234.50", "-$2"],
        ["1.234,5 €", "-2 €"],
        ["1234.5%", "-2%"],
        ["1234.5 kg", "-2 kg"],
        ["１２３４.５", " -2. "],
    ];
    for cells in spellings {
        let found = column(&cells);
        assert_eq!(
            (&found.values[0], found.warnings.len()),
            (&vec!["1234.5".into(), "-2".into()], 0),
            "{cells:?}"
        );
    }
    assert_eq!(column(&["1,23,456", "1,000,000"]).keys[0], ["123456", "1000000"]);
}

#[test]
fn what_only_resembles_a_number_is_a_label() {
    for cell in ["1,2,3", "12,34.5", "1.2.3", "--1", "12B", "1-2", "1e", "12:30", "0,123,456", "(1"] {
        assert_eq!(column(&[cell, cell]).columns[0].kind, Some(Kind::Labels), "{cell}");
    }
    column(&["1 kg", "500 g"]).assert_warns(&["mixes units"]);
}

#[test]
fn the_fast_parser_agrees_with_the_standard_one() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..20_000 {
        let size = 10_f64.powi(rng.random_range(-3..15));
        let text = format!("{:.*}", rng.random_range(0..19), rng.random_range(-size..size));
        assert_eq!(number::plain(&text).map(|plain| plain.value), text.parse().ok(), "{text}");
    }
}

#[test]
fn an_ambiguous_mark_is_settled_by_the_table_or_else_named() {
    assert_eq!(read("a;b\n1.234;0,5\n999;1\n").values[0], ["1234", "999"]);
    assert_eq!(read("a;b\n1.234;0.5\n999;1\n").values[0], ["1.234", "999"]);
    assert_eq!(read("a,b\n1.234,x\n").warnings, [""; 0]);
    read("a;b\n1.234;x\n").assert_warns(&["\"a\"", "\"1.234\" at line 2", "--decimal"]);
    read("a,b\n1.234,\"1,2\"\n").assert_warns(&["\"a\"", "--decimal"]);
    column(&["1,234"]).assert_warns(&["--decimal"]);
    let settled = column_with(&["1,234"], &[("decimal", "comma")]);
    assert_eq!((settled.values[0][0].as_str(), settled.warnings.len()), ("1.234", 0));
}

#[test]
fn dates_are_read_in_every_usual_spelling() {
    let spellings = [
        ["2024-01-31", "2024-2-1"],
        ["2024/01/31", "2024.02.01"],
        ["31/01/2024", "01/02/2024"],
        ["1/31/24", "2/1/24"],
        ["31.01.2024", "1.2.2024"],
        ["31 Jan 2024", "01-FEB-24"],
        ["January 31st, 2024", "Thu, 1 Feb 2024 00:00:00 GMT"],
        ["1/31/2024 12:00 AM", "2024-02-01T05:30:00+05:30"],
    ];
    for cells in spellings {
        let found = column(&cells);
        assert_eq!(found.keys[0], ["2024-01-31", "2024-02-01"], "{cells:?}");
        assert_eq!(found.values[0], ["19753", "19754"]);
        assert_eq!((found.columns[0].stored, found.warnings.len()), (Stored::Date, 0));
    }
    let evening = column(&["1/13/1970 6:00:00 PM", "1970-01-01 00:00:00.5-0100"]);
    assert_eq!(evening.keys[0], ["1970-01-13T18:00:00Z", "1970-01-01T01:00:00.5Z"]);
    assert_eq!((evening.values[0][0].as_str(), evening.columns[0].stored), ("12.75", Stored::Instant));
}

#[test]
fn ambiguous_dates_are_not_guessed() {
    let cells = ["03/04/20", "05/06/20"];
    let found = column(&cells);
    assert_eq!(found.keys[0], cells);
    found.assert_warns(&["\"x\"", "03/04/20", "--date-order"]);
    for (order, first) in [("dmy", "2020-04-03"), ("mdy", "2020-03-04"), ("ymd", "2003-04-20")] {
        assert_eq!(column_with(&cells, &[("date-order", order)]).keys[0][0], first);
    }
    assert_eq!(read("a,b\n03/04/2020,25/12/2020\n").keys[0], ["2020-04-03"]);
    column(&["13/01/2020", "01/13/2020"]).assert_warns(&["mixes"]);
}

#[test]
fn numbers_are_dates_only_when_declared() {
    let source = Source::text(b"day,n\n45322,45322\n45323.5,45323\n");
    read_with(&source, &[]).unwrap().assert_warns(&["\"day\"", "45322", "--dates"]);
    let declared = read_with(&source, &[("dates", "day")]).unwrap();
    assert_eq!(
        (declared.keys[0].join(" "), declared.warnings.len()),
        ("2024-01-31 2024-02-01T12:00:00Z".into(), 0)
    );
    let typed = array(arrow_array::Int32Array::from(vec![Some(20_240_131), Some(20_241_301), None]));
    let typed =
        read_with(&stream(vec![RecordBatch::try_from_iter([("x", typed)]).unwrap()]), &[("dates", "x")])
            .unwrap();
    assert_eq!(typed.values[0], ["19753", "?", "?"]);
    typed.assert_warns(&["\"20241301\" at row 2"]);
}

#[test]
fn labels_that_are_nearly_alike_are_kept_apart_with_a_warning() {
    for odd in ["Low", "low.", "ｌｏｗ"] {
        let cells = ["low", "high", "low", "high", "low", odd];
        let found = column(&cells);
        assert_eq!(found.values[0], cells);
        assert_mentions(found.warnings.last().unwrap(), &["\"low\"", odd, "--labels"]);
        assert!(column_with(&cells, &[("labels", "x")]).warnings.iter().all(|w| w.contains("--keys exact")));
    }
}

#[test]
fn cells_that_only_loose_rules_make_one_key_are_named() {
    for pair in [["3373", "03373"], ["ab1", "AB1"], ["337.3", "337.30"], ["é", "e\u{301}"], ["a", "a "]] {
        column(&pair).assert_warns(&[&format!("{:?}", pair[0]), "--keys exact"]);
    }
    for cells in [
        ["00012", "03373", "03373"],
        ["Oslo", "Rome", "Oslo"],
        ["7", "7.0", "1.50"],
        ["TRUE", "true", "false"],
    ] {
        assert_eq!(column(&cells).warnings, [""; 0]);
    }
    let late = Source::text(
        long((0..=HEAD).map(|row| if row < HEAD { format!("ab{row}") } else { "AB7".into() })).as_bytes(),
    );
    let warnings = |rules, kept: &[usize]| {
        let scan = late.scan(&options(&[]), |table| {
            while let Some(batch) = table.next_batch()? {
                batch.map_keys(0, rules, |keys| Ok::<_, TableError>(vec![(); keys.len()]))?;
            }
            table.keys_are(kept);
            Ok::<_, TableError>(())
        });
        scan.unwrap().1.concat()
    };
    assert_mentions(&warnings(KeyRules::Loose, &[0]), &["\"ab7\" and \"AB7\""]);
    assert_eq!(warnings(KeyRules::Exact, &[0]) + &warnings(KeyRules::Loose, &[1]), "");
}

#[test]
fn only_a_column_that_is_used_warns() {
    let source = Source::text(b"day,x\n03/04/2020,1\n");
    let (_, warnings) = source.scan(&options(&[]), |table| table.next_batch()?.unwrap().values(1)).unwrap();
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn na_is_missing_among_numbers_and_text_among_text() {
    let numbers = column(&["1", "NA", "n/a", "-", "NULL", "", "nan", ".."]);
    assert_eq!(numbers.keys[0], numbers.values[0]);
    numbers.assert_warns(&["--zero"]);
    assert_eq!(column_with(&["1", "-", "NA"], &[("zero", "-")]).values[0], ["1", "0", "?"]);
    assert_eq!(numbers.values[0].concat(), "1???????");
    assert_eq!(column(&["DE", "NA", "None", "NULL", " "]).values[0], ["DE", "NA", "None", "?", "?"]);
    assert_eq!(column(&["", "NA"]).columns[0].kind, None);
    let declared = column_with(&["1", "-999.0", "-999", "gone"], &[("missing", "-999"), ("missing", "gone")]);
    assert_eq!((declared.values[0].concat(), declared.keys[0].concat()), ("1???".into(), "1???".into()));
}

#[test]
fn failed_calculations_are_missing_with_a_warning() {
    let found = column(&["1.5", "#DIV/0!", "-inf", "1e+999"]);
    assert_eq!(found.values[0], ["1.5", "?", "?", "?"]);
    found.assert_warns(&["3 values", "#DIV/0!", "line 3"]);
}

#[test]
fn numbers_with_much_text_among_them_are_labels_with_a_warning() {
    let cells = ["1.5", "2.5", "3.5", "low", "4.5", "low"];
    column(&cells).assert_warns(&["\"low\" at line 5", "labels", "--missing"]);
    assert_eq!(column_with(&cells, &[("missing", "low")]).columns[0].kind, Some(Kind::Numbers));
}

#[test]
fn codes_stay_labels() {
    for cells in [["007", "12"], ["9007199254740993", "9007199254740995"], ["1E5", "2E3"]] {
        let found = column(&cells);
        assert_eq!(
            (found.columns[0].kind, &found.values[0]),
            (Some(Kind::Labels), &cells.map(String::from).into())
        );
    }
    assert_eq!(column(&["1E5", "1e+05", "7.0", "1.50"]).keys[0], ["1e5", "100000", "7", "1.5"]);
    assert_eq!(column(&["7.0", "8"]).columns[0].stored, Stored::Integer);
}

#[test]
fn one_huge_amount_does_not_make_codes() {
    let found = column(&["12", "3400", "9007199254740993"]);
    assert_eq!((found.columns[0].kind, found.keys[0][2].as_str()), (Some(Kind::Numbers), "9007199254740993"));
}

#[test]
fn declarations_override_the_kind() {
    let labels = column_with(&["1.10", "1.1", "NA"], &[("labels", "X,absent")]);
    assert_eq!((labels.values[0].join(" "), labels.columns[0].stored), ("1.10 1.1 ?".into(), Stored::Text));
    let numbers = column_with(&["007", "few", "many"], &[("numbers", "x")]);
    assert_eq!(numbers.values[0], ["7", "?", "?"]);
    numbers.assert_warns(&["2 values"]);
}

#[test]
fn equal_labels_are_one_label() {
    assert_eq!(column(&["é a", " e\u{301}\u{a0}a ", "É a"]).values[0], ["é a", "é a", "É a"]);
    let flags = column(&["TRUE", "true", "False", "NA"]);
    assert_eq!(
        (flags.values[0].join(" "), flags.columns[0].stored),
        ("true true false ?".into(), Stored::Boolean)
    );
}

/// Reads the first column of a table that is longer than a batch. Also counts the passes.
pub(super) fn long_column(cell: impl Fn(usize) -> String) -> (ColumnInfo, Vec<String>, Vec<String>, usize) {
    let (source, mut passes) = (Source::text(long((0..HEAD + 4000).map(cell)).as_bytes()), 0);
    let scan = source.scan(&options(&[]), |table| {
        passes += 1;
        table.select(&[0]);
        let mut values = Vec::new();
        while let Some(batch) = table.next_batch()? {
            values.extend(batch.values(0).iter().flat_map(|column| column.iter().map(show)));
        }
        Ok::<_, TableError>((table.columns()[0].clone(), values))
    });
    let ((info, values), warnings) = scan.unwrap();
    assert_eq!(values.len(), HEAD + 4000);
    (info, values, warnings, passes)
}

#[test]
fn a_late_stray_is_missing_and_named() {
    let (info, values, warnings, passes) =
        long_column(|row| if row == 66_000 { "oops".into() } else { row.to_string() });
    assert_eq!((info.kind, values[66_000].as_str(), passes), (Some(Kind::Numbers), "?", 1));
    assert_mentions(&warnings[0], &["\"x\"", "1 value", "\"oops\" at line 66002"]);
}

#[test]
fn later_rows_overturn_the_first_batch_in_one_more_pass() {
    let cases = [
        ("1", "word", "1", Stored::Text),
        ("", "2.5", "?", Stored::Decimal),
        ("03/04/1970", "13/04/1970", "92", Stored::Date),
    ];
    for (early, late, first, stored) in cases {
        let (info, values, warnings, passes) =
            long_column(|row| if row < HEAD { early } else { late }.into());
        assert_eq!(
            (info.stored, values[0].as_str(), warnings.len(), passes),
            (stored, first, usize::from(late == "word"), 2)
        );
    }
}

#[test]
fn a_spreadsheet_error_is_no_label_and_no_key_but_a_hashtag_is() {
    let found = column(&["a", "#REF!", "#¡VALOR!", "Err:502", "#YES!"]);
    assert_eq!(found.values[0], ["a", "?", "?", "?", "#YES!"]);
    assert_eq!(found.keys[0][1..4], ["?"; 3]);
}
