//! Columns that other programs wrote in Parquet and Arrow are read, and come back as they were.

use std::fs::File;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int8Type, Int32Type, Int64Type};
use arrow_array::*;
use arrow_schema::{DataType, Field, Schema, TimeUnit, UnionFields, UnionMode};
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::basic::LogicalType;
use parquet::file::metadata::{KeyValue, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::properties::WriterProperties;

use super::*;

/// Writes the table with the number of each row added.
fn augment(source: &Source, path: Option<&Path>) -> Result<Written> {
    let mut layout = Layout::new(source, &options(&[]), path)?;
    layout.added.push(Field::new("new", DataType::Int64, true));
    let scan = source.scan(&options(&[]), |table| {
        let (mut output, mut rows) = match path {
            Some(path) => (Output::create(path, table, &layout, false)?, 0..),
            None => (Output::memory(table, &layout), 0..),
        };
        while let Some(batch) = table.next_batch()? {
            output.write(&batch, &[array(Int64Array::from_iter_values(rows.by_ref().take(batch.len())))])?;
        }
        output.finish()
    });
    Ok(scan?.0)
}

fn footer(path: &Path) -> ParquetMetaData {
    ParquetMetaDataReader::new().parse_and_finish(&File::open(path).unwrap()).unwrap()
}

fn ipc_stream(batch: &RecordBatch) -> Vec<u8> {
    let mut writer = arrow_ipc::writer::StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn parquet_columns_come_back_with_their_types_and_their_bytes() {
    let folder = lake(&[]);
    for name in ["interval.parquet", "int128.parquet"] {
        let paths = [fixture(name), folder.path().join(name)];
        augment(&Source::path(&paths[0]), Some(&paths[1])).unwrap();
        let [before, after] = paths.each_ref().map(|path| {
            let (footer, bytes) = (footer(path), std::fs::read(path).unwrap());
            let chunks = footer.row_group(0).columns().iter().map(|chunk| {
                let (start, length) = chunk.byte_range();
                (chunk.column_descr_ptr(), bytes[start as usize..][..length as usize].to_vec())
            });
            chunks.collect::<Vec<_>>()
        });
        assert_eq!(before, after[..after.len() - 1]);
        let [before, after] = paths.map(|path| read_path(path).unwrap());
        assert_eq!(before.values, after.values[..after.values.len() - 1]);
    }
}

#[test]
fn added_cells_follow_the_row_groups_and_a_list_of_columns_is_not_kept() {
    let rows = batch(vec![("x", array(Int64Array::from_iter_values(0..70_000)))]);
    let notes = ["geo", "org.apache.spark.sql.parquet.row.metadata"]
        .map(|key| KeyValue::new(key.into(), "{}".to_owned()));
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(30_000));
    let properties = properties.set_key_value_metadata(Some(notes.into())).build();
    let mut writer = ArrowWriter::try_new(Vec::new(), rows.schema(), Some(properties)).unwrap();
    writer.write(&rows).unwrap();
    let folder = lake(&[("q", &writer.into_inner().unwrap())]);
    let out = folder.path().join("out.parquet");
    augment(&Source::path(folder.path().join("q")), Some(&out)).unwrap();
    let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(&out).unwrap()).unwrap();
    assert_eq!(reader.schema().metadata().keys().collect::<Vec<_>>(), ["geo"]);
    let written = reader.with_batch_size(70_000).build().unwrap().next().unwrap().unwrap();
    assert_eq!(written.columns(), [rows.column(0).clone(), rows.column(0).clone()]);
}

#[test]
fn arrow_types_are_those_that_a_reader_without_the_hint_finds() {
    let seconds = || array(TimestampSecondArray::from(vec![7]));
    let item = Arc::new(Field::new("item", seconds().data_type().clone(), true));
    let flags = DictionaryArray::<Int8Type>::new(vec![0].into(), array(BooleanArray::from(vec![true])));
    let id = array(FixedSizeBinaryArray::try_from_iter([[7; 16]].into_iter()).unwrap());
    let table = batch(vec![
        ("at", seconds()),
        ("day", array(Date64Array::from(vec![86_400_000]))),
        ("time", array(Time32SecondArray::from(vec![7]))),
        ("flag", array(flags)),
        ("list", array(FixedSizeListArray::new(item, 1, seconds(), None))),
        ("id", id),
    ]);
    let mut fields = table.schema().fields().to_vec();
    fields[5] = Arc::new(Field::clone(&fields[5]).with_metadata([("ARROW:extension:name", "arrow.uuid")]));
    let table = RecordBatch::try_new(Arc::new(Schema::new(fields)), table.columns().to_vec()).unwrap();
    let folder = lake(&[]);
    let out = folder.path().join("out.parquet");
    augment(&stream(vec![table]).replayable().unwrap(), Some(&out)).unwrap();
    let plain = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let reader =
        ParquetRecordBatchReaderBuilder::try_new_with_options(File::open(&out).unwrap(), plain).unwrap();
    assert_eq!(reader.parquet_schema().column(5).logical_type_ref(), Some(&LogicalType::Uuid));
    let found = reader.build().unwrap().next().unwrap().unwrap();
    let at = array(TimestampMillisecondArray::from(vec![7000]));
    assert_eq!(found.column(4).as_list::<i32>().values(), &at);
    let expected = [
        at,
        array(Date32Array::from(vec![1])),
        array(Time32MillisecondArray::from(vec![7000])),
        array(BooleanArray::from(vec![true])),
    ];
    assert_eq!(found.columns()[..4], expected);
}

#[test]
fn a_column_that_cannot_come_back_is_named_and_nothing_is_written() {
    let either = UnionFields::try_new([0], [Field::new("a", DataType::Int8, true)]).unwrap();
    let odd = [
        new_null_array(&DataType::Union(either, UnionMode::Sparse), 1),
        new_null_array(&DataType::Interval(arrow_schema::IntervalUnit::MonthDayNano), 1),
        array(StructArray::new_empty_fields(1, None)),
        array(Date64Array::from(vec![1])),
        array(TimestampSecondArray::from(vec![i64::MAX / 2])),
    ];
    let folder = lake(&[]);
    let out = folder.path().join("out.parquet");
    for column in odd {
        let source = stream(vec![batch(vec![("odd", column)])]).replayable().unwrap();
        assert_mentions(&augment(&source, Some(&out)).unwrap_err(), &["column \"odd\""]);
    }
    assert_mentions(
        &augment(&Source::path(fixture("int128.arrow")), Some(&out)).unwrap_err(),
        &["\"wide\"", "128"],
    );
    for path in [None, Some(&*folder.path().join("out.csv"))] {
        assert_mentions(
            &augment(&Source::path(fixture("interval.parquet")), path).unwrap_err(),
            &["\"span\""],
        );
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn integers_of_128_bits_keep_their_digits() {
    let folder = lake(&[]);
    for name in ["int128.parquet", "int128.arrow", "int128.arrows"] {
        augment(&Source::path(fixture(name)), Some(&folder.path().join("out.csv"))).unwrap();
        let written = std::fs::read_to_string(folder.path().join("out.csv")).unwrap();
        assert_eq!(written, format!("k,wide,new\na,{},0\nb,7,1\n", i128::MIN));
        assert_eq!(
            read_with(&Source::text(&std::fs::read(fixture(name)).unwrap()), &[]).unwrap().keys[1][1],
            "7"
        );
    }
}

#[test]
fn a_hint_that_cannot_be_followed_does_not_cost_the_table() {
    let flags = batch(vec![("x", array(BooleanArray::from(vec![true, false])))]);
    let dictionary = DataType::Dictionary(Box::new(DataType::Int8), Box::new(DataType::Boolean));
    let hint = parquet::arrow::encode_arrow_schema(&Schema::new(vec![Field::new("x", dictionary, false)]));
    for hint in [hint, "junk".to_owned()] {
        let options = parquet::arrow::arrow_writer::ArrowWriterOptions::new().with_skip_arrow_metadata(true);
        let mut writer = ArrowWriter::try_new_with_options(Vec::new(), flags.schema(), options).unwrap();
        writer.append_key_value_metadata(KeyValue::new("ARROW:schema".into(), hint));
        writer.write(&flags).unwrap();
        assert_eq!(read(writer.into_inner().unwrap()).values, [["true", "false"]]);
    }
}

#[test]
fn parts_are_one_table_whatever_their_widths_encodings_and_order() {
    let at = |unit, ticks| {
        arrow_cast::cast(&Int64Array::from(vec![ticks]), &DataType::Timestamp(unit, None)).unwrap()
    };
    let first = batch(vec![
        ("k", array(StringArray::from(vec!["a"]))),
        ("x", array(Int32Array::from(vec![1]))),
        ("note", array(Float64Array::from(vec![None]))),
        ("at", at(TimeUnit::Millisecond, 86_400_000)),
        ("same", array(Int8Array::from(vec![1]))),
    ]);
    let second = batch(vec![
        ("same", array(Int8Array::from(vec![2]))),
        ("at", at(TimeUnit::Microsecond, 0)),
        ("note", array(LargeStringArray::from(vec!["n"]))),
        ("x", array(Float64Array::from(vec![2.5]))),
        ("k", array(DictionaryArray::<Int32Type>::from_iter(["b"]))),
    ]);
    let root = lake(&[
        ("t/part-0.parquet.gz", &gzip(parquet_bytes(&first))),
        ("t/recent/part-1", &parquet_bytes(&second)),
    ]);
    assert_eq!(names(root.path()), ["t"]);
    let (source, out) = (Source::path(root.path().join("t")), root.path().join("out.parquet"));
    let expected = [["a", "b"], ["1", "2.5"], ["?", "n"], ["1", "0"], ["1", "2"]];
    assert_eq!(read_with(&source, &[]).unwrap().values, expected);
    augment(&source, Some(&out)).unwrap();
    assert_eq!(read_path(out).unwrap().values[..5], expected);
}

#[test]
fn parts_whose_values_no_type_holds_are_refused() {
    let part = |cells| parquet_bytes(&batch(vec![("x", cells)]));
    let long = part(array(PrimitiveArray::<Int64Type>::from(vec![(1 << 53) + 1])));
    for other in [array(Float64Array::from(vec![0.5])), array(StringArray::from(vec!["a"]))] {
        let root = lake(&[("part-0.parquet", &long), ("part-1.parquet", &part(other))]);
        assert_mentions(&read_path(root.path()).unwrap_err(), &["part part-", "column \"x\""]);
    }
}

#[test]
fn a_stream_without_its_end_marker_is_read_with_a_warning() {
    let bytes = ipc_stream(&batch(vec![("x", array(Int8Array::from(vec![7])))]));
    let found = read(&bytes[..bytes.len() - 8]);
    assert_eq!(found.values, [["7"]]);
    found.assert_warns(&["end marker"]);
    assert_mentions(&refusal(&bytes[..bytes.len() - 6]), &["cut short"]);
}

#[test]
fn a_stream_in_the_other_byte_order_is_refused() {
    use arrow_ipc::{Endianness, Message, MessageArgs, MessageHeader, SchemaArgs};
    let mut builder = flatbuffers::FlatBufferBuilder::new();
    let endianness = if cfg!(target_endian = "little") { Endianness::Big } else { Endianness::Little };
    let header = Some(
        arrow_ipc::Schema::create(&mut builder, &SchemaArgs { endianness, ..Default::default() })
            .as_union_value(),
    );
    let message = Message::create(
        &mut builder,
        &MessageArgs { header_type: MessageHeader::Schema, header, ..Default::default() },
    );
    builder.finish(message, None);
    let schema = builder.finished_data();
    let bytes = [&[0xff; 4], &(schema.len() as u32).to_le_bytes(), schema, &[0xff; 4], &[0; 4]].concat();
    assert_mentions(&refusal(bytes), &["byte order"]);
}

#[test]
#[expect(unsafe_code, reason = "the C data interface makes such arrays")]
fn an_array_that_breaks_the_rules_is_an_error_that_names_its_column() {
    let (offsets, bytes, nulls) = BinaryArray::from(vec![&b"\xff\xfe"[..]]).into_parts();
    // SAFETY: neither array is read before it is validated.
    let broken = unsafe {
        let words = array(StringArray::from(vec!["a"]));
        [
            array(StringArray::new_unchecked(offsets, bytes, nulls)),
            array(DictionaryArray::<Int8Type>::new_unchecked(vec![5].into(), words)),
        ]
    };
    for column in broken {
        assert_mentions(
            &read_with(&stream(vec![batch(vec![("x", column)])]), &[]).unwrap_err(),
            &["column \"x\""],
        );
    }
}
