//! [`Lanes`] for AVX2 and AVX-512.
//!
//! The two vector types are private, and only [`Detected::run`] hands them to a kernel. So their
//! methods run only on a processor that was seen to have the instructions.

#![expect(unsafe_code, reason = "vector kernels")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::{Kernel, Lanes, PLACES, WIDTH};

/// Proof that the processor has AVX2, and perhaps AVX-512.
#[derive(Clone, Copy)]
pub(super) struct Detected {
    avx512: bool,
}

impl Detected {
    pub(super) fn best(allow_avx512: bool) -> Option<Self> {
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt");
        let avx512 = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        avx2.then_some(Self { avx512: avx512 && allow_avx512 })
    }

    pub(super) fn name(self) -> &'static str {
        if self.avx512 { "avx512" } else { "avx2" }
    }

    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,popcnt")]
        fn avx2<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<Avx2>()
        }
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,popcnt")]
        fn avx512<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<Avx512>()
        }
        // SAFETY: `best` is the only constructor, and it found these features.
        unsafe { if self.avx512 { avx512(kernel) } else { avx2(kernel) } }
    }
}

/// Writes methods of [`Lanes`] whose bodies are intrinsics or casts between vectors and arrays.
macro_rules! methods {
    ($(fn $name:ident($($parameters:tt)*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($($parameters)*) -> $output {
            // SAFETY: the instructions exist (see the module's comment), none of them touches
            // memory, and any bits are valid both as a vector and as an array of numbers.
            unsafe { $body }
        }
    )*};
}

#[derive(Clone, Copy)]
struct Avx512(__m512d);

impl Lanes for Avx512 {
    methods! {
        fn load(numbers: &[f64; WIDTH]) -> Self { Self(transmute::<[f64; WIDTH], __m512d>(*numbers)) }
        fn splat(number: f64) -> Self { Self(_mm512_set1_pd(number)) }
        fn to_array(self) -> [f64; WIDTH] { transmute::<__m512d, [f64; WIDTH]>(self.0) }
        fn add(self, other: Self) -> Self { Self(_mm512_add_pd(self.0, other.0)) }
        fn sub(self, other: Self) -> Self { Self(_mm512_sub_pd(self.0, other.0)) }
        fn mul(self, other: Self) -> Self { Self(_mm512_mul_pd(self.0, other.0)) }
        fn min(self, other: Self) -> Self { Self(_mm512_min_pd(self.0, other.0)) }
        fn max(self, other: Self) -> Self { Self(_mm512_max_pd(self.0, other.0)) }
        fn abs(self) -> Self { Self(_mm512_abs_pd(self.0)) }
        fn less(self, other: Self) -> u32 { _mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0).into() }
        fn one_if_less(self, other: Self) -> Self {
            Self(_mm512_maskz_mov_pd(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0), _mm512_set1_pd(1.0)))
        }
        fn max_abs(self, other: Self) -> Self { Self(_mm512_range_pd::<0b1011>(self.0, other.0)) }
        fn farther(self, other: Self) -> Self {
            Self(_mm512_castsi512_pd(_mm512_max_epi64(_mm512_castpd_si512(self.0), _mm512_castpd_si512(other.0))))
        }
        fn within(places: &[u32; PLACES], first: u32, len: u32) -> u32 {
            let places = transmute::<[u32; PLACES], __m512i>(*places);
            let offsets = _mm512_sub_epi32(places, _mm512_set1_epi32(first as i32));
            _mm512_cmplt_epu32_mask(offsets, _mm512_set1_epi32(len as i32)).into()
        }
    }
}

#[derive(Clone, Copy)]
struct Avx2([__m256d; 2]);

/// Applies an intrinsic to both halves of two vectors.
macro_rules! halves {
    ($intrinsic:expr, $a:expr, $b:expr) => {
        Avx2([$intrinsic($a.0[0], $b.0[0]), $intrinsic($a.0[1], $b.0[1])])
    };
}

impl Lanes for Avx2 {
    methods! {
        fn load(numbers: &[f64; WIDTH]) -> Self { Self(transmute::<[f64; WIDTH], [__m256d; 2]>(*numbers)) }
        fn splat(number: f64) -> Self { Self([_mm256_set1_pd(number); 2]) }
        fn to_array(self) -> [f64; WIDTH] { transmute::<[__m256d; 2], [f64; WIDTH]>(self.0) }
        fn add(self, other: Self) -> Self { halves!(_mm256_add_pd, self, other) }
        fn sub(self, other: Self) -> Self { halves!(_mm256_sub_pd, self, other) }
        fn mul(self, other: Self) -> Self { halves!(_mm256_mul_pd, self, other) }
        fn min(self, other: Self) -> Self { halves!(_mm256_min_pd, self, other) }
        fn max(self, other: Self) -> Self { halves!(_mm256_max_pd, self, other) }
        fn abs(self) -> Self { halves!(_mm256_andnot_pd, Self::splat(-0.0), self) }
        fn less(self, other: Self) -> u32 {
            let Self([low, high]) = halves!(_mm256_cmp_pd::<_CMP_LT_OQ>, self, other);
            (_mm256_movemask_pd(low) | _mm256_movemask_pd(high) << 4) as u32
        }
        fn within(places: &[u32; PLACES], first: u32, len: u32) -> u32 {
            // Flipping the top bit of both sides turns a signed comparison into an unsigned one.
            let (first, len) = (_mm256_set1_epi32(first as i32 ^ i32::MIN), _mm256_set1_epi32(len as i32 ^ i32::MIN));
            let [low, high] = transmute::<[u32; PLACES], [__m256i; 2]>(*places);
            let low = _mm256_castsi256_ps(_mm256_cmpgt_epi32(len, _mm256_sub_epi32(low, first)));
            let high = _mm256_castsi256_ps(_mm256_cmpgt_epi32(len, _mm256_sub_epi32(high, first)));
            (_mm256_movemask_ps(low) | _mm256_movemask_ps(high) << 8) as u32
        }
    }
}
