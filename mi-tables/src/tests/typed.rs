//! Parquet and Arrow.

use arrow_array::types::{Float32Type, Int8Type, Int32Type};
use arrow_array::*;
use mi_core::Kind;

use super::*;

fn single(column: ArrayRef) -> Read {
    read_with(&stream(vec![RecordBatch::try_from_iter([("x", column)]).unwrap()]), &[]).unwrap()
}

fn sample() -> RecordBatch {
    let keys: DictionaryArray<Int8Type> = (0..40).map(|row| ["a", "b", "c"][row % 3]).collect();
    let numbers: Float64Array = (0..40).map(|row| (row % 7 > 0).then_some(f64::from(row) / 4.0)).collect();
    RecordBatch::try_from_iter([("k", array(keys)), ("x", array(numbers))]).unwrap()
}

fn formats(batch: &RecordBatch) -> [Vec<u8>; 3] {
    let mut file = arrow_ipc::writer::FileWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    let mut stream = arrow_ipc::writer::StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    file.write(batch).and(stream.write(batch)).unwrap();
    [parquet_bytes(batch), file.into_inner().unwrap(), stream.into_inner().unwrap()]
}

#[test]
fn seven_is_one_key_in_every_type() {
    let runs = RunArray::<Int32Type>::try_new(&vec![1].into(), &Int64Array::from(vec![7])).unwrap();
    let sevens = [
        array(Int8Array::from(vec![7])),
        array(UInt64Array::from(vec![0, 7]).slice(1, 1)),
        array(Float32Array::from(vec![7.0])),
        array(Decimal128Array::from(vec![700]).with_precision_and_scale(9, 2).unwrap()),
        array(StringViewArray::from(vec!["007"])),
        array(BinaryArray::from(vec![&b"7"[..]])),
        array(DictionaryArray::<Int8Type>::from_iter(["7"])),
        array(runs),
    ];
    sevens.into_iter().for_each(|seven| assert_eq!(single(seven).keys, [["7"]]));
    assert_eq!(single(array(Float32Array::from(vec![0.1]))).keys, [["0.1"]]);
}

#[test]
fn a_day_is_one_key_and_one_value_in_every_type() {
    let days = [
        array(Date32Array::from(vec![Some(9), Some(30), None]).slice(1, 2)),
        array(Date64Array::from(vec![Some(30 * 86_400_000), None])),
        array(TimestampSecondArray::from(vec![Some(30 * 86_400), None]).with_timezone("Asia/Tokyo")),
        array(TimestampNanosecondArray::from(vec![Some(30 * 86_400_000_000_000), None])),
        array(StringArray::from(vec![Some("31 Jan 1970"), None])),
    ];
    for day in days {
        let found = single(day);
        assert_eq!(
            (found.keys[0].join(" "), found.values[0].join(" ")),
            ("1970-01-31 ?".into(), "30 ?".into())
        );
        assert_eq!(found.columns[0].stored, Stored::Date);
    }
}

#[test]
fn each_type_has_its_kind() {
    let nested = StructArray::from(sample());
    let cases = [
        (array(Float64Array::from(vec![1.0, 2.0])), Some(Kind::Numbers), Stored::Integer),
        (array(Int64Array::from(vec![1 << 60])), Some(Kind::Labels), Stored::Text),
        (array(Int64Array::from(vec![1, 2, 1 << 60])), Some(Kind::Numbers), Stored::Integer),
        (array(StringArray::from(vec!["1", "2"])), Some(Kind::Labels), Stored::Text),
        (array(StringArray::from(vec!["1.5", "NA"])), Some(Kind::Numbers), Stored::Decimal),
        (array(BooleanArray::from(vec![true])), Some(Kind::Labels), Stored::Boolean),
        (array(Time32SecondArray::from(vec![60])), Some(Kind::Labels), Stored::Text),
        (array(Float64Array::from(vec![None])), None, Stored::Other),
        (array(NullArray::new(1)), None, Stored::Other),
        (array(nested), None, Stored::Other),
    ];
    for (column, kind, stored) in cases {
        let found = &single(column.clone()).columns[0];
        assert_eq!((found.kind, found.stored), (kind, stored), "{column:?}");
    }
}

#[test]
fn lists_of_one_length_are_vectors() {
    let lists = |rows: &[Option<&[f32]>]| {
        let rows = rows.iter().map(|row| row.map(|row| row.iter().copied().map(Some)));
        single(array(ListArray::from_iter_primitive::<Float32Type, _, _>(rows)))
    };
    assert_eq!(
        lists(&[Some(&[1.0, 2.0]), None, Some(&[3.0, 4.5])]).values,
        [["[1.0, 2.0]", "?", "[3.0, 4.5]"]]
    );
    assert_eq!(lists(&[Some(&[1.0, 2.0]), Some(&[3.0])]).columns[0].kind, None);
}

#[test]
fn an_infinity_is_missing_with_a_warning() {
    let found = single(array(Float64Array::from(vec![1.5, f64::INFINITY])));
    assert_eq!(found.values, [["1.5", "?"]]);
    found.assert_warns(&["\"inf\" at row 2"]);
}

#[test]
fn batches_do_not_depend_on_the_format_or_on_its_chunks() {
    let numbers = array(Int32Array::from_iter_values(0..70_000));
    let batch = RecordBatch::try_from_iter([("x", numbers)]).unwrap();
    let text = read((0..70_000).fold("x\n".to_owned(), |text, row| text + &row.to_string() + "\n"));
    assert_eq!(text.batches, [65_536, 4464]);
    let chunks = stream(vec![batch.slice(0, 0), batch.slice(0, 999), batch.slice(999, 69_001)]);
    for found in [read_with(&chunks, &[]), read_file("t", &parquet_bytes(&batch), &[])].map(Result::unwrap) {
        assert!((&found.batches, &found.keys, &found.columns) == (&text.batches, &text.keys, &text.columns));
    }
}

#[test]
fn selecting_columns_of_parquet_loses_no_row() {
    let numbers = |from| array(Int32Array::from_iter_values(from..from + 70_000));
    let folder = tempfile::tempdir().unwrap();
    let batch = RecordBatch::try_from_iter([("a", numbers(0)), ("b", numbers(5))]).unwrap();
    save(&folder.path().join("t"), parquet_bytes(&batch));
    let scan = Source::path(folder.path().join("t")).scan(&options(&[]), |table| {
        table.select(&[1]);
        let mut values = Vec::new();
        while let Some(batch) = table.next_batch()? {
            values.extend_from_slice(batch.values(1)?.try_numbers().unwrap());
        }
        Ok::<_, TableError>(values)
    });
    assert!(scan.unwrap().0.into_iter().eq((5..70_005).map(f64::from)));
}

#[test]
fn a_stream_is_read_once_unless_it_is_made_replayable() {
    let once = stream(vec![sample()]);
    read_with(&once, &[]).unwrap();
    assert_mentions(&read_with(&once, &[]).unwrap_err(), &["frame", "already"]);
    let again = stream(vec![sample()]).replayable().unwrap();
    assert_eq!(read_with(&again, &[]).unwrap().values, read_with(&again, &[]).unwrap().values);
}

#[test]
fn a_cut_file_is_an_error() {
    let expected = read_with(&stream(vec![sample()]), &[]).unwrap();
    for bytes in formats(&sample()) {
        assert_eq!(read_file("t", &bytes, &[]).unwrap().values, expected.values);
        for length in (0..bytes.len()).step_by(8) {
            // A stream may lack its end marker, so one that is cut between two messages gets a warning.
            if let Ok(found) = read_file("t.arrow", &bytes[..length], &[]) {
                found.assert_warns(&["rows are missing"]);
            }
        }
    }
}

#[test]
fn a_damaged_file_neither_panics_nor_aborts() {
    for bytes in formats(&sample()) {
        let damage = |at: usize| {
            let mut bytes = bytes.clone();
            bytes[at] ^= 0x7f;
            read_file("t.arrow", &bytes, &[])
        };
        assert!((0..bytes.len()).map(damage).filter(Result::is_err).count() > 50);
    }
}

#[test]
fn a_part_is_read_as_its_head_was() {
    let table =
        |name: &str, cells: ArrayRef| stream(vec![RecordBatch::try_from_iter([(name, cells)]).unwrap()]);
    let text = |cell: &str| table("x", array(StringArray::from(vec![cell])));
    let as_head = |head: &str, part: Source| {
        let (formats, _) = text(head).scan(&options(&[]), |table| Ok::<_, TableError>(table.formats()))?;
        let formats: Formats = postcard::from_bytes(&postcard::to_stdvec(&formats).unwrap()).unwrap();
        let first =
            |table: &mut Table| Ok::<_, TableError>(show(table.next_batch()?.unwrap().values(0)?.get(0)));
        Scan::new(&part, &options(&[])).formats(&formats).run(first)
    };
    let read = |head, part| as_head(head, part).map(|(value, warnings)| (value, warnings.len())).unwrap();
    assert_eq!(read("word", text("1.50")), ("1.50".to_owned(), 0));
    assert_eq!(read("13/01/1970", text("03/01/1970")), ("2".to_owned(), 0));
    assert_eq!(read("13/01/1970", table("X", array(StringArray::from(vec!["03/01/1970"])))).0, "2");
    assert_eq!(read("1.234,5", text("1.234")), ("1234".to_owned(), 0));
    assert_eq!(read("1.5", table("x", array(NullArray::new(1)))).0, "?");
    assert_eq!(read("a", table("x", array(Int8Array::from(vec![1])))).0, "1");
    assert_mentions(&as_head("1970-01-03", text("03/01/1970")).unwrap_err(), &["03/01/1970", "--date-order"]);
}

#[test]
fn a_part_whose_labels_are_all_digits_gives_no_warning() {
    let table = |cell| {
        stream(vec![RecordBatch::try_from_iter([("x", array(StringArray::from(vec![cell])))]).unwrap()])
    };
    let (formats, _) = table("word").scan(&options(&[]), |t| Ok::<_, TableError>(t.formats())).unwrap();
    let scan =
        Scan::new(&table("12"), &options(&[])).formats(&formats).run(|t| t.next_batch()?.unwrap().values(0));
    assert_eq!(scan.unwrap().1, []);
}

#[test]
fn a_named_range_index_is_a_column_if_it_fits_the_rows() {
    let saved = |stop: i64| {
        let index = format!(r#"{{"kind":"range","name":"id","start":5,"stop":{stop},"step":-2}}"#);
        let pandas = format!(r#"{{"index_columns":[{index}],"columns":[]}}"#);
        let metadata = std::collections::HashMap::from([("pandas".to_owned(), pandas)]);
        let schema = sample().schema().as_ref().clone().with_metadata(metadata);
        formats(&sample().slice(0, 3).with_schema(schema.into()).unwrap())
    };
    for (fitting, stale) in saved(0).iter().zip(saved(-9)) {
        let found = read_file("t", fitting, &[]).unwrap();
        assert_eq!(found.names(), ["k", "x", "id"]);
        assert_eq!(found.keys[2], ["5", "3", "1"]);
        assert_eq!(read_file("t", &stale, &[]).unwrap().names(), ["k", "x"]);
    }
}

#[test]
fn daily_periods_are_dates_and_others_get_a_warning() {
    let periods = |freq: &str| {
        let metadata = std::collections::HashMap::from([
            ("ARROW:extension:name".to_owned(), "pandas.period".to_owned()),
            ("ARROW:extension:metadata".to_owned(), format!(r#"{{"freq": "{freq}"}}"#)),
        ]);
        let field =
            arrow_schema::Field::new("p", arrow_schema::DataType::Int64, true).with_metadata(metadata);
        let schema = arrow_schema::Schema::new(vec![field]).into();
        stream(vec![RecordBatch::try_new(schema, vec![array(Int64Array::from(vec![31]))]).unwrap()])
    };
    assert_eq!(read_with(&periods("D"), &[]).unwrap().keys, read("p\n1970-02-01\n").keys);
    read_with(&periods("W-SUN"), &[]).unwrap().assert_warns(&["periods"]);
    let missing = periods("D").scan(&options(&[]), |table| table.find("other")).unwrap_err();
    assert!(missing.to_string().ends_with("its only column is \"p\""), "{missing}");
}

#[test]
fn a_column_whose_values_begin_after_the_first_batch_is_known_to_whoever_names_it() {
    let late = |row: usize| (row >= HEAD).then_some(row);
    let days: StringArray = (0..HEAD + 2).map(|row| late(row).map(|_| "2020-01-31")).collect();
    let lists = (0..HEAD + 2).map(|row| late(row).map(|_| [Some(1.0), Some(2.0)]));
    let lists = ListArray::from_iter_primitive::<Float32Type, _, _>(lists);
    let parquet = |column| parquet_bytes(&RecordBatch::try_from_iter([("x", column)]).unwrap());
    let text =
        |cell: &str| long((0..HEAD + 2).map(|row| late(row).map_or("", |_| cell).to_owned())).into_bytes();
    for (bytes, expected) in [
        (text("2020-01-31"), Some((Kind::Numbers, Some(Grain::Day)))),
        (text("b"), Some((Kind::Labels, None))),
        (text(""), None),
        (parquet(array(days)), Some((Kind::Numbers, Some(Grain::Day)))),
        (parquet(array(lists)), Some((Kind::Vectors, None))),
    ] {
        let found = Source::text(&bytes).scan(&ReadOptions::default(), |table| {
            let column = &table.columns()[table.find("x")?];
            column.kind.map(|kind| (kind, column.time)).ok_or_else(|| TableError::unsupported("it is empty"))
        });
        assert_eq!(found.ok().map(|(found, _)| found), expected);
    }
}
