//! gzip and zstd.

use super::*;

const TEXT: &str = "k,x\na,1\nb,2\n";

#[test]
fn padding_after_and_between_frames_is_passed_over_and_other_bytes_are_not() {
    let zstd = |text: &str| zstd::encode_all(text.as_bytes(), 0).unwrap();
    for [head, tail] in [[&TEXT[..6], &TEXT[6..]].map(gzip), [&TEXT[..6], &TEXT[6..]].map(zstd)] {
        assert_reads_as(&read([&head[..], &[0; 9], &tail, &[0; 70_000], b"\n"].concat()), TEXT);
        assert_mentions(&refusal([&head[..], &tail, b"c,3 and more rows\n"].concat()), &["damaged"]);
    }
}

#[test]
fn the_longest_window_of_zstd_is_read() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.write_all(TEXT.as_bytes()).unwrap();
    let mut packed = encoder.finish().unwrap();
    // The window's descriptor follows the magic and the flags, and holds its logarithm less ten.
    assert_eq!(packed[4] & 0x20, 0);
    packed[5] = (31 - 10) << 3;
    assert_reads_as(&read(packed), TEXT);
}

#[test]
fn a_file_past_the_limit_is_refused_before_most_of_it_is_read_as_rows() {
    let frame = zstd::encode_all(format!("{},1\n", "a".repeat(1021)).repeat(8192).as_bytes(), 1).unwrap();
    let mut rows = 0;
    let scan = Source::text(&frame.repeat(1280)).scan(&options(&[]), |table| {
        while let Some(batch) = table.next_batch()? {
            rows += batch.len();
        }
        Ok::<_, TableError>(())
    });
    let error = scan.unwrap_err();
    assert_eq!((error.kind(), rows), (TableErrorKind::Limit, 0));
    assert_mentions(&error, &["--max-unpacked"]);
}

#[test]
fn a_file_that_shrinks_much_is_read_whole_within_the_limit() {
    let row = format!("{},1\n", "a".repeat(1021));
    let packed = zstd::encode_all(format!("k,x\n{}", row.repeat(5000)).as_bytes(), 1).unwrap();
    let rows = Source::text(&packed)
        .scan(&options(&[]), |table| Ok::<_, TableError>(table.next_batch()?.unwrap().len()));
    assert_eq!(rows.unwrap().0, 5000);
}
