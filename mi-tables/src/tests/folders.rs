//! Finding tables, and folders of Parquet parts.

use arrow_array::Int64Array;

use super::*;

fn part(column: &str, value: i64) -> Vec<u8> {
    parquet_bytes(&RecordBatch::try_from_iter([(column, array(Int64Array::from(vec![value])))]).unwrap())
}

fn lake(files: &[&str]) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for (at, file) in files.iter().enumerate() {
        save(&root.path().join(file), part(if file.contains("odd") { "y" } else { "x" }, at as i64));
    }
    root
}

fn names(root: &Path) -> Vec<String> {
    discover(root).into_iter().map(|found| found.unwrap().name).collect()
}

#[test]
fn tables_are_found_in_order_and_clutter_is_not() {
    let root =
        lake(&["b.CSV", "a/z.tsv.gz", "a/.hidden.csv", ".git/x.csv", "~$b.csv", "notes.txt", "_SUCCESS"]);
    assert_eq!(names(root.path()), ["a/z.tsv.gz", "b.CSV"]);
    assert_eq!(names(&root.path().join("notes.txt")), ["notes.txt"]);
    assert_mentions(&discover(&root.path().join("gone"))[0].as_ref().unwrap_err().table(), &["gone"]);
}

#[test]
fn parts_are_one_table_and_named_files_are_not() {
    let root = lake(&[
        "spark/part-00000-ab.snappy.parquet",
        "spark/part-00001-ab.snappy.parquet",
        "marked.parquet/north.parquet",
        "marked.parquet/south.parquet",
        "named/gdp.parquet",
        "named/population.parquet",
        "years/data_2020.parquet",
        "unlike/part-0.parquet",
        "unlike/part-1-odd.parquet",
    ]);
    let expected = "marked.parquet named/gdp.parquet named/population.parquet spark unlike/part-0.parquet \
                    unlike/part-1-odd.parquet years/data_2020.parquet";
    assert_eq!(names(root.path()).join(" "), expected);
    assert_eq!(names(&root.path().join("spark")), ["spark"]);
    assert_eq!(read_with(&Source::path(root.path().join("named")), &[]).unwrap().values, [["4", "5"]]);
    let unlike = read_with(&Source::path(root.path().join("unlike")), &[]).unwrap_err();
    assert_mentions(&unlike, &["part-1-odd.parquet", "differ"]);
}

#[test]
fn hive_folders_become_columns() {
    let root =
        lake(&["t/year=2020/town=A%2FB/a.parquet", "t/year=2021/town=__HIVE_DEFAULT_PARTITION__/a.parquet"]);
    assert_eq!(names(root.path()), ["t"]);
    let found = read_with(&Source::path(root.path().join("t")), &[]).unwrap();
    assert_eq!(found.names(), ["x", "year", "town"]);
    assert_eq!(found.values, [["0", "1"], ["2020", "2021"], ["A/B", "?"]]);
}

#[test]
fn a_broken_part_fails_its_table_and_changes_its_stamp() {
    let root = lake(&["t/part-0.parquet", "t/part-1.parquet"]);
    let before = stamp(&root.path().join("t")).unwrap();
    assert_eq!(discover(root.path()).remove(0).unwrap().stamp, before);
    save(&root.path().join("t/part-1.parquet"), &part("x", 1)[..50]);
    let found = discover(root.path()).remove(0).unwrap();
    assert_ne!(found.stamp, before);
    assert_mentions(&read_with(&found.source, &[]).unwrap_err(), &["t: part part-1.parquet"]);
}

#[test]
fn a_table_with_a_log_is_refused_rather_than_read_with_its_deleted_rows() {
    let tables: [(&[&str], _); 4] = [
        (&["t/part-0.parquet", "t/_delta_log/0.json"], "Delta"),
        (
            &["t/part-0.parquet", "t/part-odd.parquet", "t/_change_data/0.parquet", "t/_delta_log/0.json"],
            "Delta",
        ),
        (&["t/data/00000-0.parquet", "t/metadata/v1.metadata.json"], "Iceberg"),
        (&["t/2020/a.parquet", "t/.hoodie/hoodie.properties"], "Hudi"),
    ];
    for (files, format) in tables {
        let found = discover(lake(files).path());
        assert_eq!(found.len(), 1);
        assert_mentions(found[0].as_ref().unwrap_err(), &[format, "deleted rows"]);
    }
    assert_eq!(names(lake(&["data/t.csv", "metadata/t.json"]).path()), ["data/t.csv"]);
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_ends_and_a_broken_link_is_named() {
    let root = lake(&["a/t.csv"]);
    std::os::unix::fs::symlink(root.path(), root.path().join("a/up")).unwrap();
    assert_eq!(names(root.path()), ["a/t.csv"]);
    std::os::unix::fs::symlink("gone", root.path().join("b.csv")).unwrap();
    assert_eq!(discover(root.path())[1].as_ref().unwrap_err().table(), "b.csv");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_passed_over_in_a_folder_and_read_when_named() {
    let root = lake(&[]);
    let pipe = root.path().join("t.csv");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert_eq!(names(root.path()), [""; 0]);
    let source = Source::path(&pipe);
    std::thread::spawn(move || std::fs::write(pipe, "k,x\na,1\n"));
    for _ in 0..2 {
        assert_eq!(read_with(&source, &[]).unwrap().values, [["a"], ["1"]]);
    }
}

#[test]
fn partitions_that_disagree_fail_with_the_reason() {
    let root = lake(&["t/year=2020/a.parquet", "t/year=2021/odd.parquet"]);
    assert_eq!(names(root.path()), ["t"]);
    assert_mentions(
        &read_with(&Source::path(root.path().join("t")), &[]).unwrap_err(),
        &["odd.parquet", "differ"],
    );
}

#[test]
fn no_part_is_left_out_and_files_beside_the_parts_do_not_split_them() {
    let root = lake(&[
        "a.parquet/north.parquet",
        "a.parquet/late/000000_0",
        "a.parquet/_common_metadata",
        "a.parquet/part-9.parquet.tmp",
        "a.parquet/towns.csv",
        "b/part-0.parquet",
        "b/part-1.snappy",
        "b/_manifest.csv",
        "b/schema.json",
        "lake/costs/part-0.parquet",
        "lake/sales/part-0.parquet",
    ]);
    assert_eq!(names(root.path()), ["a.parquet", "a.parquet/towns.csv", "b", "lake/costs", "lake/sales"]);
    let read = |folder: &str| read_with(&Source::path(root.path().join(folder)), &[]).unwrap();
    assert_eq!([read("a.parquet").values, read("b").values], [[["1", "0"]], [["5", "6"]]]);
    read("a.parquet").assert_warns(&["not \"towns.csv\""]);
}
