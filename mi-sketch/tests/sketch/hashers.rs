use mi_core::{Hasher, MISSING_KEY};
use mi_sketch::{Murmur3, Sketcher, Xxh3};

use crate::support::{integers, letters, registry};

/// The sanity check of the xxHash distribution, version 0.8: one length for each code path.
#[test]
fn xxh3_gives_the_published_values() {
    const PRIME: u64 = 11_400_714_785_074_694_797;
    let powers = std::iter::successors(Some(2_654_435_761_u64), |power| Some(power.wrapping_mul(PRIME)));
    let buffer: Vec<u8> = powers.map(|power| (power >> 56) as u8).take(2367).collect();
    for (length, unseeded, seeded) in [
        (0, 0x2d06_8005_38d3_94c2, 0xa8a6_b918_b2f0_364a),
        (1, 0xc44b_dff4_074e_ecdb, 0x032b_e332_dd76_6ef8),
        (6, 0x27b5_6a84_cd2d_7325, 0x8458_9c11_6ab5_9ab9),
        (12, 0xa713_daf0_dfbb_77e7, 0xe730_3e1b_2336_de0e),
        (24, 0xa3fe_70bf_9d35_10eb, 0x850e_80fc_35bd_d690),
        (195, 0xcd94_217e_e362_ec3a, 0xba68_003d_370c_b3d9),
        (2367, 0xcb37_aeb9_e5d3_61ed, 0xd2db_3415_b942_b42a),
    ] {
        assert_eq!([0, PRIME].map(|seed| Xxh3.hash(&buffer[..length], seed)), [unseeded, seeded]);
    }
}

/// SMHasher's verification value, which covers every length below 256 and as many seeds.
#[test]
fn murmur3_gives_the_published_value_times_the_golden_ratio() {
    const INVERSE: u64 = 0xf1de_83e1_9937_733d;
    assert_eq!(INVERSE.wrapping_mul(11_400_714_819_323_198_485), 1);
    let narrow = |bytes: &[u8], seed| u32::try_from(Murmur3.hash(bytes, seed).wrapping_mul(INVERSE)).unwrap();
    let key: Vec<u8> = (0..=255).collect();
    let hashes: Vec<u8> = (0..256).flat_map(|n| narrow(&key[..n], 256 - n as u64).to_le_bytes()).collect();
    assert_eq!(narrow(&hashes, 0), 0xb0f5_7ee3);
}

#[test]
fn every_bit_of_the_seed_changes_which_keys_rank_low() {
    let keys = integers(0..400);
    for hasher in ["xxh3", "murmur3"] {
        let sketcher = Sketcher::from_registry(&registry(), hasher, "tupsk").unwrap();
        let hashes = |seed| sketcher.clone().seed(seed).hash_keys(&[&keys]).unwrap();
        let unseeded = hashes(0);
        for bit in 0..64 {
            let same_half =
                hashes(1 << bit).iter().zip(&unseeded).filter(|&(a, b)| a >> 63 == b >> 63).count();
            assert!((150..250).contains(&same_half), "{hasher}, bit {bit}: {same_half} of 400");
        }
    }
}

#[test]
fn composing_hashes_equals_hashing_the_parts() {
    let sketcher = Sketcher::default().seed(9);
    let parts = [integers(0..3000), letters(&"ab ".repeat(1000)), integers((0..3000).map(|row| row / 7))];
    let each = parts.each_ref().map(|part| sketcher.hash_keys(&[part]).unwrap());
    let composite = sketcher.hash_keys(&parts.each_ref()).unwrap();
    assert_eq!(sketcher.compose(&each.each_ref().map(Vec::as_slice)).unwrap(), composite);
    assert!(composite.iter().enumerate().all(|(row, &hash)| (hash == MISSING_KEY) == (row % 3 == 2)));
    assert_ne!(sketcher.compose(&[&each[2], &each[1], &each[0]]).unwrap()[9], composite[9]);
}
