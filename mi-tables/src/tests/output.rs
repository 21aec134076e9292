//! Writing a table again.

use arrow_array::{Date32Array, Float32Array, Float64Array, StringArray, TimestampSecondArray};
use arrow_schema::{DataType, Field};
use mi_core::Column;

use super::*;

/// Writes the table with a column `new` of 0.1, missing, 2, 0.1, ...
fn write(source: &Source, path: Option<&Path>, escape: bool) -> Result<Written> {
    let mut added = Layout::new(source, &options(&[]), path)?;
    added.added.push(Field::new("new", DataType::Float64, true));
    let scan = source.scan(&options(&[]), |table| {
        let mut output = match path {
            Some(path) => Output::create(path, table, &added, escape)?,
            None => Output::memory(table, &added),
        };
        while let Some(batch) = table.next_batch()? {
            output.write(
                &batch,
                &[array(Float64Array::from_iter(
                    [Some(0.1), None, Some(2.0)].into_iter().cycle().take(batch.len()),
                ))],
            )?;
        }
        output.finish()
    });
    Ok(scan?.0)
}

fn as_text(source: &Source, escape: bool) -> (String, u64) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    let written = write(source, Some(&path), escape).unwrap();
    (std::fs::read_to_string(path).unwrap(), written.formula_cells)
}

fn types(written: &Written) -> Vec<DataType> {
    written.schema.fields().iter().map(|field| field.data_type().clone()).collect()
}

#[test]
fn text_keeps_its_cells_its_headers_and_its_style() {
    let source = Source::text(b"k;k;\n007; 1,50 ;\"a;\"\"b\"\nNA;2,0;\n");
    assert_eq!(as_text(&source, false).0, "k;k;;new\n007; 1,50 ;\"a;\"\"b\";0,1\nNA;2,0;;\n");
}

#[test]
fn formulas_are_counted_and_escaped_only_on_request() {
    let source = Source::text(b"@k,x\n=A1,-1.5\n-a,+2\n");
    assert_eq!(as_text(&source, false), ("@k,x,new\n=A1,-1.5,0.1\n-a,+2,\n".into(), 3));
    assert_eq!(as_text(&source, true), ("'@k,x,new\n'=A1,-1.5,0.1\n'-a,+2,\n".into(), 3));
}

#[test]
fn text_gets_a_type_only_where_no_cell_changes() {
    let text = "int,real,day,flag,code,money,stray\n".to_owned()
        + &"1,1.5,2020-01-31,true,007,$1,1\n".repeat(5)
        + "NA,,,FALSE,8,$2,oops\n";
    let written = write(&Source::text(text.as_bytes()), None, false).unwrap();
    use DataType::*;
    assert_eq!(types(&written), [Int64, Float64, Date32, Boolean, Utf8, Utf8, Utf8, Float64]);
    let (before, after) = (read(&text), read_with(&stream(written.batches), &[]).unwrap());
    assert_eq!(before.keys, after.keys[..7]);
}

#[test]
fn a_type_never_loses_a_digit_or_a_sign_or_merges_cells() {
    use DataType::*;
    for (cells, expected) in [
        ("1.1 1.10", Utf8),
        ("1.10 1.1", Utf8),
        ("+4412345 7", Utf8),
        ("-0 7", Utf8),
        ("01.5 2.5", Utf8),
        ("0.12345678901234567890123 1.5", Utf8),
        ("1.50 2.00 1.55 1.50", Float64),
        ("1.0 2.0", Int64),
        ("0.30000000000000004 0.10000000000000001 1e+20", Float64),
    ] {
        let text = long(cells.split(' ').map(str::to_owned));
        assert_eq!(
            types(&write(&Source::text(text.as_bytes()), None, false).unwrap())[0],
            expected,
            "{cells}"
        );
    }
}

#[test]
fn values_get_back_the_type_of_their_source() {
    let restored = |source: &Source, mean: Option<f64>| {
        let scan = source.scan(&options(&[]), |table| {
            let values = table.next_batch()?.unwrap().values(0)?;
            let values = mean.map_or(values, |mean| Column::numbers([mean]));
            Ok::<_, TableError>(SourceType::of(table, 0).restore(&values))
        });
        scan.unwrap().0
    };
    let micros = arrow_array::TimestampMicrosecondArray::from(vec![
        1_577_891_045_123_457,
        -1,
        253_402_300_799_000_000,
    ]);
    for column in [
        array(Date32Array::from(vec![Some(18_246), None])),
        array(Float32Array::from(vec![0.13])),
        array(Float64Array::from(vec![2.0])),
        array(arrow_array::Int64Array::from(vec![1_700_000_000_000_125_731])),
        array(arrow_array::Int64Array::from(vec![Some(-3), None])),
        array(arrow_array::BooleanArray::from(vec![Some(true), Some(false), None])),
        array(micros.clone().with_timezone("Asia/Tokyo")),
        array(micros),
    ] {
        let source = stream(vec![RecordBatch::try_from_iter([("x", column.clone())]).unwrap()]);
        assert_eq!(&restored(&source, None), &column);
    }
    assert_eq!(&restored(&Source::text(b"x\n1\n"), Some(1.5)), &array(Float64Array::from(vec![1.5])));
    let noon = arrow_array::TimestampMicrosecondArray::from(vec![43_200_000_000]);
    assert_eq!(&restored(&Source::text(b"x\n1970-01-01\n"), Some(0.5)), &array(noon.clone()));
    let offset = Source::text(b"x\n1970-01-01T13:00:00+01:00\n");
    assert_eq!(&restored(&offset, None), &array(noon.with_timezone("UTC")));
}

#[test]
fn a_late_cell_that_does_not_fit_changes_the_type() {
    for (late, expected) in [("1.5", DataType::Float64), ("oops", DataType::Utf8)] {
        let text = long((0..=HEAD).map(|row| if row < HEAD { "1" } else { late }.into()));
        let written = write(&Source::text(text.as_bytes()), None, false).unwrap();
        assert_eq!((&types(&written)[0], written.rows), (&expected, HEAD as u64 + 1));
    }
}

#[test]
fn arrays_are_kept_as_they_are_or_spelled_exactly() {
    let batch = RecordBatch::try_from_iter([
        ("k", array(StringArray::from(vec![Some(" a"), None]))),
        ("x", array(Float32Array::from(vec![0.1, 2.0]))),
        ("day", array(Date32Array::from(vec![0, 31]))),
        ("at", array(TimestampSecondArray::from(vec![0, 61]).with_timezone("UTC"))),
    ]);
    let batch = batch.unwrap();
    let source = stream(vec![batch.clone()]).replayable().unwrap();
    assert_eq!(write(&source, None, false).unwrap().batches[0].columns()[..4], *batch.columns());
    let expected =
        "k,x,day,at,new\n a,0.1,1970-01-01,1970-01-01T00:00:00Z,0.1\n,2.0,1970-02-01,1970-01-01T00:01:01Z,\n";
    assert_eq!(as_text(&source, false).0, expected);
}

#[test]
fn a_type_that_text_cannot_hold_is_refused() {
    let counts = array(arrow_array::Int64Array::from(vec![601]));
    let nested = arrow_array::StructArray::try_from(vec![("a", counts.clone())]).unwrap();
    let period = Field::new("p", DataType::Int64, true).with_metadata(std::collections::HashMap::from([(
        "ARROW:extension:name".to_owned(),
        "pandas.period".to_owned(),
    )]));
    let periods = RecordBatch::try_new(arrow_schema::Schema::new(vec![period]).into(), vec![counts]);
    let folder = tempfile::tempdir().unwrap();
    for batch in [periods, RecordBatch::try_from_iter([("p", array(nested))])] {
        let outcome = write(&stream(vec![batch.unwrap()]), Some(&folder.path().join("o.csv")), false);
        assert_mentions(&outcome.unwrap_err(), &["\"p\"", "Parquet"]);
    }
}

#[test]
fn every_format_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["o.csv", "o.TSV", "o.csv.gz", "o.tsv.zst", "o.parquet"] {
        let path = folder.path().join(name);
        write(&Source::text(b"k\na\nb\nc\n"), Some(&path), false).unwrap();
        assert_eq!(read_with(&Source::path(path), &[]).unwrap().values, [["a", "b", "c"], ["0.1", "?", "2"]]);
    }
    let unknown = write(&Source::text(b"k\n"), Some(&folder.path().join("o.xlsx")), false);
    assert_mentions(&unknown.unwrap_err(), &["o.xlsx", ".parquet"]);
}

#[test]
fn an_unfinished_output_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    save(&path, "old");
    let source = Source::text(b"k\na\n");
    let layout = Layout::new(&source, &options(&[]), Some(&path)).unwrap();
    source.scan(&options(&[]), |table| Output::create(&path, table, &layout, false).map(drop)).unwrap();
    assert_eq!((std::fs::read(path).unwrap(), folder.path().read_dir().unwrap().count()), (b"old".into(), 1));
}
