//! The habits of particular programs: pandas, R, Spark, spreadsheets and databases.

use arrow_array::{Date32Array, Float32Array, TimestampMicrosecondArray};
use parquet::data_type::{Int96, Int96Type};
use parquet::file::writer::SerializedFileWriter;

use super::*;

fn cells(cells: &[&str]) -> Read {
    read(cells.iter().fold("x\tother\n".to_owned(), |text, cell| text + cell + "\ta\n"))
}

fn typed(column: ArrayRef, flags: &[(&str, &str)]) -> Read {
    read_with(&stream(vec![RecordBatch::try_from_iter([("x", column)]).unwrap()]), flags).unwrap()
}

#[test]
fn the_levels_of_a_pandas_header_make_one_name() {
    let tables: [(_, &[&str]); 3] = [
        (",x,x\nyear,2020,2021\nid,,\n7,1.5,2\n8,3,4\n", &["id", "x_2020", "x_2021"]),
        (",x,y\n,mean,max\nid,,\n7,1.5,2\n8,3,4\n", &["id", "x_mean", "y_max"]),
        (",,x,x\n,,a,a\n,,1,2\nid,day,,\n7,1,1.5,2\n8,1,3,4\n", &["id", "day", "x_a_1", "x_a_2"]),
    ];
    for (text, names) in tables {
        let found = read(text);
        assert_eq!((found.names(), found.keys[0].join(" ")), (names.to_vec(), "7 8".into()));
        found.assert_warns(&["lines 1 to", "--skip-rows"]);
    }
    for plain in [",x,y\na,1,2\nb,,\nc,3,4\n", ",x,y\na,u,v\nb,,\nc,w,z\n"] {
        assert_eq!(read(plain).keys[0], ["a", "b", "c"]);
    }
}

#[test]
fn row_names_without_a_header_are_a_column_but_a_decimal_comma_is_not() {
    for text in ["id\tx\ng1\t7\t1.5\ng2\t8\t2\n", "\"id\",\"x\"\n\"1\",7,1.5\n\"2\",8,2\n"] {
        let found = read(text);
        assert_eq!((found.names(), found.keys[1].join(" ")), (vec!["column_1", "id", "x"], "7 8".into()));
        found.assert_warns(&["row name"]);
    }
    assert_mentions(&refusal("id,x\n7,1,5\n8,2,5\n"), &["line 2", "3 fields"]);
    assert_eq!(read("id\tx\n7\t1\t\n8\t2\t\n").names(), ["id", "x"]);
}

#[test]
fn the_rule_and_the_count_of_a_database_shell_are_no_rows() {
    for text in [
        " id | x\n----+-----\n  7 | 1.5\n  8 |   2\n(2 rows)\n\n",
        "id,x\n--,-\n7,1.5\n8,2\n\n(2 rows affected)\n",
        "id\n--\n7\n8\n\n2 rows selected.\n",
    ] {
        let found = read(text);
        assert_eq!((found.values[0].join(" "), found.warnings), ("7 8".into(), vec![]), "{text}");
    }
}

#[test]
fn files_joined_end_to_end_lose_their_later_headers() {
    for (part, first) in [("id,x\n7,a\n", "7"), ("\u{feff}id,x\nid,a\n", "id"), (",x\n7,a\n", "7")] {
        let found = read(part.repeat(3));
        assert_eq!(found.values, [[first; 3], ["a"; 3]]);
        found.assert_warns(&["2 rows", "line 3"]);
    }
    assert_eq!(read("a,1\nb,2\na,1\nc,3\n").keys[0], ["b", "a", "c"]);
}

#[test]
fn a_backslash_escapes_a_quote_only_where_the_standard_reading_fails() {
    let rows = [r#""say \"hi\", Bo",1"#, r#""C:\",2"#, r#""5\"",3"#, r#""a\\b \"c\" d",4"#, r#""x\""y",5"#];
    let expected = [r#"say "hi", Bo"#, r"C:\", "5\"", r#"a\b "c" d"#, r#"x\"y"#];
    let rows = rows.join("\n") + "\n";
    // The padding moves the end of the first read through every byte of the rows.
    for shift in 0..rows.len() {
        let found = read(format!("k,x\n{},0\n{rows}", "_".repeat((64 << 10) + 505 - shift)));
        assert_eq!(found.values[0][1..], expected);
    }
}

#[test]
fn a_code_guarded_against_a_spreadsheet_is_that_code() {
    let found = cells(&["=\"007\"", "\"=\"\"012\"\"\"", "=\"\"", "=\"a\"&\"b\""]);
    assert_eq!(found.values[0], ["007", "012", "?", "=\"a\"&\"b\""]);
    assert_eq!(found.keys[0][..2], ["7", "12"]);
}

#[test]
fn money_is_a_number_and_an_accounting_dash_is_zero() {
    for pair in [
        [" $1,234.50 ", " $-   "],
        ["1.234,50 €", " -   € "],
        ["R$ 1.234,50", "R$ -"],
        ["USD 1234.5", "USD 0"],
    ] {
        let found = cells(&pair);
        assert_eq!((found.values[0].join(" "), found.warnings), ("1234.5 0".into(), vec![]), "{pair:?}");
    }
    for label in ["ROOM 12", "USD12", "$", "-%"] {
        assert_eq!(cells(&[label]).values[0], [label]);
    }
}

#[test]
fn what_programs_write_for_no_value_leaves_the_kind_alone() {
    assert_eq!(cells(&["1.5", "#NV", "(blank)", "#N/D"]).values[0], ["1.5", "?", "?", "?"]);
    cells(&["1.5", "#####", "#####"]).assert_warns(&["2 values", "#####"]);
    let found = cells(&["1970-01-03", "0000-00-00", "0000-00-00 00:00:00"]);
    assert_eq!(
        (found.keys[0].join(" "), found.values[0].join(" ")),
        ("1970-01-03 ? ?".into(), "2 ? ?".into())
    );
}

#[test]
fn an_instant_is_one_key_as_each_program_spells_it() {
    let spellings = [
        "31-JAN-24 05.05.09.000000000 PM",
        "31JAN2024:17:05:09",
        "2024-01-31-17.05.09.000000",
        "2024-01-31T18:05:09+01:00[Europe/Paris]",
        "Wed Jan 31 2024 18:05:09 GMT+0100 (Central European Standard Time)",
        "2024年1月31日 17:05:09",
    ];
    assert_eq!(cells(&spellings).keys[0], ["2024-01-31T17:05:09Z"; 6]);
    for other in ["2024-01-31-05:00", "2024-01-31 17.05", "2024-01-31T17:05[Europe/Paris]"] {
        assert_eq!(cells(&[other]).columns[0].stored, Stored::Text, "{other}");
    }
}

#[test]
fn an_infinite_date_is_missing_with_a_warning() {
    let days = array(Date32Array::from(vec![2, i32::MAX, -i32::MAX]));
    let instants = array(TimestampMicrosecondArray::from(vec![2 * 86_400_000_000, i64::MAX, -i64::MAX]));
    for found in [typed(days, &[]), typed(instants, &[])] {
        assert_eq!((found.values[0].join(" "), found.columns[0].stored), ("2 ? ?".into(), Stored::Date));
        found.assert_warns(&["2 values", "row 2"]);
    }
}

#[test]
fn a_declared_missing_value_is_missing_in_every_type() {
    let flags = [("missing", "-999.9"), ("missing", "9999-12-31")];
    let text = Source::text(b"x\n1970-01-03\n31/12/9999 00:00\n");
    for found in [
        typed(array(Float32Array::from(vec![2.0, -999.9])), &flags),
        typed(array(Date32Array::from(vec![2, 2_932_896])), &flags),
        read_with(&text, &flags).unwrap(),
    ] {
        assert_eq!((found.values[0].join(" "), found.keys[0][1].as_str()), ("2 ?".into(), "?"));
    }
}

#[test]
fn a_far_timestamp_from_spark_does_not_wrap_around() {
    let schema = parquet::schema::parser::parse_message_type("message m { required int96 x; }").unwrap();
    let mut writer = SerializedFileWriter::new(Vec::new(), schema.into(), Arc::default()).unwrap();
    let mut group = writer.next_row_group().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    let julian_days = [5_373_484, 1_721_426, 2_440_588].map(|day| Int96::from(vec![0, 0, day]));
    column.typed::<Int96Type>().write_batch(&julian_days, None, None).unwrap();
    column.close().and(group.close()).unwrap();
    let found = read_file("t", &writer.into_inner().unwrap(), &[]).unwrap();
    assert_eq!(found.values[0], ["2932896", "-719162", "0"]);
    assert_eq!(found.keys, read("x\n9999-12-31\n0001-01-01\n1970-01-01\n").keys);
}
