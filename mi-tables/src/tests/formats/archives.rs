//! Zip archives.

use arrow_array::Int64Array;

use super::*;

const TEXT: &[u8] = b"k,x\na,1\nb,2\n";

#[test]
fn each_table_of_an_archive_is_found_and_can_be_opened_again_by_its_path() {
    let part = |value| parquet_bytes(&batch(vec![("x", array(Int64Array::from(vec![value])))]));
    let archive = zipped(&[
        ("README.txt", b"A survey"),
        ("__MACOSX/data/._towns.csv", b"\0\x05\x16\x07"),
        ("datapackage.json", b"{\"name\": \"p\"}"),
        ("data\\towns.csv", TEXT),
        ("../up.csv.gz", &gzip(TEXT)),
        ("book.xlsx", &std::fs::read(fixture("towns.xlsx")).unwrap()),
        ("sales/year=2020/a.parquet", &part(1)),
        ("sales/year=2021/000000_0", &part(2)),
    ]);
    let root = lake(&[("all.zip", &archive), ("photos.zip", &zipped(&[("a.png", b"")]))]);
    let expected = ["all.zip/sales", "all.zip/book.xlsx/Data", "all.zip/data/towns.csv", "all.zip/up.csv.gz"];
    assert_eq!(names(root.path()), expected);
    assert_eq!(names(&root.path().join("all.zip")), expected);
    for found in discover(root.path()).into_iter().map(Result::unwrap) {
        assert_eq!(found.source.file(), Some(&*root.path().join("all.zip")));
        assert_eq!(stamp(&found.path).unwrap(), found.stamp);
        assert_eq!(read_with(&found.source, &[]).unwrap().values, read_path(&found.path).unwrap().values);
    }
    assert_eq!(read_path(root.path().join(expected[0])).unwrap().values, [["1", "2"], ["2020", "2021"]]);
    assert_eq!(read_path(root.path().join(expected[3])).unwrap().values, read(TEXT).values);
    assert_mentions(
        &read_path(root.path().join("all.zip/t.csv")).unwrap_err(),
        &["no \"t.csv\"", "towns.csv"],
    );
}

#[test]
fn an_archive_alone_is_its_one_table() {
    for method in [CompressionMethod::STORE, CompressionMethod::DEFLATE, CompressionMethod::BZIP2] {
        let found = read(zipped_by(method, &[("readme.txt", b"A survey"), ("towns.txt", TEXT)]));
        assert_eq!((&found.values, found.dialect.compression), (&read(TEXT).values, Some("zip")));
    }
    let described = read(zipped(&[("Metadata_Country.csv", b"a,b\n1,2\n"), ("API.csv", TEXT)]));
    assert_eq!(described.values, read(TEXT).values);
    described.assert_warns(&["\"API.csv\" was read", "Metadata_Country.csv"]);
    let two = refusal(zipped(&[("a.csv", TEXT), ("b.csv", TEXT)]));
    assert_mentions(&two, &["\"a.csv\", \"b.csv\"", "\"/a.csv\""]);
    assert_mentions(&refusal(zipped(&[])), &["none"]);
    assert_mentions(&refusal(zipped(&[("in.zip", &zipped(&[("a.csv", TEXT)]))])), &["archive in an archive"]);
}

#[test]
fn a_changed_byte_never_changes_a_value() {
    let archive = zipped_by(CompressionMethod::STORE, &[("a.csv", TEXT)]);
    let refused = (4..archive.len()).filter(|&at| {
        let mut bytes = archive.clone();
        bytes[at] ^= 1;
        read_with(&Source::text(&bytes), &[])
            .map(|found| assert_eq!(found.values, read(TEXT).values))
            .is_err()
    });
    assert!(refused.count() > TEXT.len());
}

/// An archive whose directory claims that each file unpacks to `size` bytes.
fn claiming(size: u32, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zipped(files);
    for at in memchr::memmem::find_iter(&archive.clone(), b"PK\x01\x02") {
        archive[at + 24..][..4].copy_from_slice(&size.to_le_bytes());
    }
    archive
}

#[test]
fn the_limit_holds_for_all_files_together_and_a_false_size_does_not_pass_it() {
    let root = lake(&[("t.zip", &claiming(200 << 20, &[("a.csv", TEXT), ("b.csv", TEXT)]))]);
    assert_eq!(read_path(root.path().join("t.zip/a.csv")).unwrap_err().kind(), TableErrorKind::Limit);
    assert_eq!(refusal(claiming(1 << 30, &[("xl/workbook.xml", b"")])).kind(), TableErrorKind::Limit);
    assert_mentions(&refusal(claiming(5, &[("a.csv", TEXT)])), &["larger than it claims"]);
    let limited = read_with(&Source::text(&zipped(&[("a.csv", TEXT)])), &[("max-unpacked", "5")]);
    assert_mentions(&limited.unwrap_err(), &["--max-unpacked"]);
}
