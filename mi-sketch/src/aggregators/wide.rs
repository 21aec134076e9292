//! A fixed-point integer that holds any sum of up to 2^64 doubles exactly, after Kulisch's long
//! accumulator.

/// Doubles span 2,098 bits. The count adds 64 and the sign one.
pub(super) const WORDS: usize = 34;

/// A two's complement multiple of 2^-1074, the smallest double. The low word comes first.
#[derive(Clone, Debug)]
pub(super) struct Wide {
    pub(super) words: [u64; WORDS],
    /// Whether negative infinity has been added, and whether positive infinity has.
    pub(super) infinite: [bool; 2],
}

impl Wide {
    pub(super) const ZERO: Self = Self { words: [0; WORDS], infinite: [false; 2] };

    pub(super) fn add(&mut self, number: f64) {
        if !number.is_finite() {
            self.infinite[usize::from(number > 0.0)] = true;
            return;
        }
        let (exponent, fraction) = (number.to_bits() >> 52 & 0x7ff, number.to_bits() & ((1 << 52) - 1));
        let (significand, shift) =
            if exponent == 0 { (fraction, 0) } else { (fraction | 1 << 52, exponent - 1) };
        let magnitude = i128::from(significand) << (shift % 64);
        let mut carry = if number < 0.0 { -magnitude } else { magnitude };
        for word in &mut self.words[shift as usize / 64..] {
            if carry == 0 {
                break;
            }
            carry += i128::from(*word);
            *word = carry as u64;
            carry >>= 64;
        }
    }

    pub(super) fn add_wide(&mut self, other: &Self) {
        let mut carry = 0;
        for (word, &more) in self.words.iter_mut().zip(&other.words) {
            carry += u128::from(*word) + u128::from(more);
            *word = carry as u64;
            carry >>= 64;
        }
        self.infinite = [0, 1].map(|sign| self.infinite[sign] | other.infinite[sign]);
    }

    pub(super) fn negate(&mut self) {
        let mut carry = true;
        for word in &mut self.words {
            (*word, carry) = (!*word).overflowing_add(u64::from(carry));
        }
    }

    /// Makes the number its absolute value, and says whether it was negative.
    pub(super) fn take_sign(&mut self) -> bool {
        let negative = self.words[WORDS - 1] >> 63 == 1;
        if negative {
            self.negate();
        }
        negative
    }

    /// The double nearest to the number over `divisor`, with ties to even. There is none when both
    /// infinities have been added.
    pub(super) fn quotient(mut self, divisor: u64) -> Option<f64> {
        match self.infinite {
            [true, true] => return None,
            [true, false] => return Some(f64::NEG_INFINITY),
            [false, true] => return Some(f64::INFINITY),
            [false, false] => {}
        }
        let negative = self.take_sign();
        let Some(top) = self.words.iter().rposition(|&word| word != 0) else { return Some(0.0) };
        // Long division, until the quotient has more than 64 bits or reaches one word below the
        // smallest double. The last bit of `digits` is then worth 2^(64 * at) units.
        let (mut digits, mut remainder, mut at) = (0_u128, 0_u128, top as i32 + 1);
        while digits >> 64 == 0 && at >= 0 {
            at -= 1;
            let part = remainder << 64 | u128::from(usize::try_from(at).map_or(0, |at| self.words[at]));
            (digits, remainder) = (digits << 64 | (part / u128::from(divisor)), part % u128::from(divisor));
        }
        let inexact = remainder != 0 || self.words[..at.max(0) as usize].iter().any(|&word| word != 0);
        let magnitude = round(digits | u128::from(inexact), 64 * at);
        Some(if negative { 0.0 - magnitude } else { magnitude })
    }
}

/// The double nearest to `digits` times 2^`scale` units. At least two bits must be rounded away.
fn round(digits: u128, scale: i32) -> f64 {
    let length = 128 - digits.leading_zeros() as i32;
    let dropped = (length - 53).max(-scale);
    let (kept, rest, half) = ((digits >> dropped) as u64, digits & ((1 << dropped) - 1), 1 << (dropped - 1));
    let up = rest > half || (rest == half && kept & 1 == 1);
    // The significand's leading bit, and any carry out of it, add to the exponent field.
    let bits = (((scale + dropped) as u64) << 52) + kept + u64::from(up);
    f64::from_bits(bits.min(f64::INFINITY.to_bits()))
}
