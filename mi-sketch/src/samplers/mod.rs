//! The five samplers of Santos, Korn and Freire (2024), sections IV and V.

mod baselines;
mod lowest_keys;
mod occurrences;
mod tupsk;
mod two_level;

pub use baselines::{Csk, Indsk};
pub use tupsk::Tupsk;
pub use two_level::{Lv2sk, Prisk};

/// The purposes that ranks are drawn for. Each has a constant of its own (digits of pi), so that no
/// two follow each other.
#[derive(Clone, Copy)]
#[repr(u64)]
enum Draw {
    Occurrence = 0x243f_6a88_85a3_08d3,
    WithinKey = 0x1319_8a2e_0370_7344,
    IndependentRow = 0xa409_3822_299f_31d0,
    IndependentKey = 0x082e_fa98_ec4e_6c89,
}

impl Draw {
    /// An evenly spread rank for a key hash and a number. The seed is already in the hash.
    #[inline]
    fn rank(self, key: u64, number: u64) -> u64 {
        mi_core::mix(key ^ self as u64, number)
    }
}
