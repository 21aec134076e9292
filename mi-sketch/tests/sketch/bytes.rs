use mi_core::Column;
use mi_sketch::{CandidateSketch, Error, TargetSketch};
use xxhash_rust::xxh3::xxh3_64;

use crate::support::{Table, candidate, letters, registry, sketcher, target};

/// Small sketches that use every part of the format between them.
fn samples(rows: usize) -> (CandidateSketch, Vec<TargetSketch>) {
    let (table, sketcher) = (Table::random(1, rows, 5), sketcher("indsk", 2));
    let targets = table.columns.iter().map(|column| target(&sketcher, &table.keys(&table.rows()), column));
    (table.sketch(&sketcher, &["max", "sum"], [&table.rows()[..]]), targets.collect())
}

/// The bytes with a checksum that matches.
pub(crate) fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let (body, checksum) = bytes.split_last_chunk_mut().unwrap();
    *checksum = xxh3_64(body).to_le_bytes();
    bytes
}

/// The bytes with each in turn changed in each of these bits.
fn changed<'a>(bytes: &'a [u8], masks: &'a [u8]) -> impl Iterator<Item = Vec<u8>> + 'a {
    (0..bytes.len() * masks.len()).map(|at| {
        let mut changed = bytes.to_vec();
        changed[at / masks.len()] ^= masks[at % masks.len()];
        changed
    })
}

#[test]
fn sketches_survive_bytes_and_serde() {
    for (candidate, targets) in [samples(0), samples(1), samples(40)] {
        assert_eq!(CandidateSketch::from_bytes(&candidate.to_bytes()).unwrap(), candidate);
        for target in &targets {
            assert_eq!(&TargetSketch::from_bytes(&target.to_bytes()).unwrap(), target);
        }
        let both = (candidate, targets);
        assert_eq!(both, serde_json::from_str(&serde_json::to_string(&both).unwrap()).unwrap());
        assert_eq!(both, postcard::from_bytes(&postcard::to_stdvec(&both).unwrap()).unwrap());
    }
}

#[test]
fn bytes_cut_at_any_length_or_with_any_byte_changed_are_an_error() {
    let (candidate, targets) = samples(12);
    for bytes in targets.iter().map(TargetSketch::to_bytes).chain([candidate.to_bytes()]) {
        let cut = (0..bytes.len()).map(|length| bytes[..length].to_vec());
        for damaged in cut.chain(changed(&bytes, &[0x01, 0xff])).chain([[&bytes[..], &[0]].concat()]) {
            assert!(
                CandidateSketch::from_bytes(&damaged).is_err() && TargetSketch::from_bytes(&damaged).is_err()
            );
        }
    }
}

#[test]
fn serde_checks_what_it_reads() {
    let mut bytes = samples(12).0.to_bytes();
    bytes[40] ^= 1;
    let error = serde_json::from_str::<CandidateSketch>(&format!("{bytes:?}")).unwrap_err();
    assert!(error.to_string().contains("checksum"), "{error}");
}

#[test]
fn nonsense_under_a_valid_checksum_never_panics() {
    let ((good, targets), registry) = (samples(12), registry());
    let (mut refused, mut merged) = (0, 0);
    for bytes in changed(&good.to_bytes(), &[0x01, 0x82]).map(resealed) {
        let Ok(odd) = CandidateSketch::from_bytes(&bytes) else {
            refused += 1;
            continue;
        };
        assert!(odd.distinct_keys().is_finite());
        merged += usize::from(odd.merge(&good, &registry).is_ok());
        drop((odd.containment(&good), targets[0].join(&odd, "avg vectors")));
    }
    assert!(refused > 100 && merged > 100, "{refused} were refused and {merged} merged");
    for target in &targets {
        for bytes in changed(&target.to_bytes(), &[0x01, 0x02, 0x40, 0x80]).map(resealed) {
            drop(TargetSketch::from_bytes(&bytes).and_then(|odd| odd.join(&good, "mode labels")));
        }
    }
}

#[test]
fn a_count_beyond_the_bytes_is_refused_before_anything_is_allocated() {
    let bytes = sketcher("tupsk", 8).candidate().finish().unwrap().to_bytes();
    // An empty sketch ends in its number of keys, a flag, its number of features and the checksum.
    for from_end in [11, 9] {
        let mut huge = bytes.clone();
        huge.splice(bytes.len() - from_end..=bytes.len() - from_end, [0xff; 8].into_iter().chain([0x7f]));
        assert!(matches!(
            CandidateSketch::from_bytes(&resealed(huge)),
            Err(Error::Corrupt { reason: "it ends too soon", .. })
        ));
    }
}

#[test]
fn the_other_side_and_another_version_are_named() {
    let (sketcher, keys, values) = (sketcher("tupsk", 8), letters("a"), Column::numbers([1]));
    let mut bytes = candidate(&sketcher, &keys, &values, mi_sketch::Avg).to_bytes();
    assert!(matches!(
        TargetSketch::from_bytes(&bytes),
        Err(Error::WrongSide { expected: "target", found: "candidate", .. })
    ));
    bytes[8] = 3;
    assert!(matches!(
        CandidateSketch::from_bytes(&bytes),
        Err(Error::UnsupportedVersion { expected: 2, found: 3, .. })
    ));
}
