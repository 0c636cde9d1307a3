//! Four lanes, with AVX2 and FMA.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::{Neg, Not};

use crate::arithmetic::vector::{Bits, Mask, Vector};

/// For each mask, a byte for each half of each lane in it: where that half is.
const COMPRESSIONS: [i64; 16] = {
    let (mut table, mut mask) = ([0; 16], 1_usize);
    while mask < 16 {
        // The lowest lane comes first, and the others follow as they would without it.
        let lowest = 0x0100 + 0x0202 * mask.trailing_zeros() as i64;
        table[mask] = table[mask & (mask - 1)] << 16 | lowest;
        mask += 1;
    }
    table
};

#[inline]
pub(super) fn is_detected() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

/// Compiles `body`, which is inlined here, with these instructions.
#[target_feature(enable = "avx2,fma")]
pub(super) fn call<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(__m256d);

/// All ones or all zeros in each lane.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2Mask(__m256d);

operators!(Avx2: Add add _mm256_add_pd, Sub sub _mm256_sub_pd);
operators!(Avx2: Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
operators!(Avx2Mask: BitAnd bitand _mm256_and_pd, BitOr bitor _mm256_or_pd);

impl Neg for Avx2 {
    type Output = Self;
    intrinsics! { fn neg(self) -> Self = self.xor_bits(Self::splat(-0.0)); }
}

impl Not for Avx2Mask {
    type Output = Self;
    intrinsics! {
        fn not(self) -> Self = Self(_mm256_xor_pd(self.0, _mm256_castsi256_pd(_mm256_set1_epi64x(-1))));
    }
}

impl Mask for Avx2Mask {
    intrinsics! { fn bits(self) -> u8 = _mm256_movemask_pd(self.0) as u8; }
}

impl Avx2 {
    intrinsics! {
        fn integers(self) -> __m256i = _mm256_castpd_si256(self.0);
        fn from_integers(bits: __m256i) -> Self = Self(_mm256_castsi256_pd(bits));
    }
}

impl Bits for Avx2 {
    intrinsics! {
        fn and_bits(self, other: Self) -> Self = Self(_mm256_and_pd(self.0, other.0));
        fn xor_bits(self, other: Self) -> Self = Self(_mm256_xor_pd(self.0, other.0));
        fn add_bits(self, other: Self) -> Self =
            Self::from_integers(_mm256_add_epi64(self.integers(), other.integers()));
        fn shift_bits_left(self, count: u8) -> Self =
            Self::from_integers(_mm256_sll_epi64(self.integers(), _mm_cvtsi32_si128(count.into())));
        fn shift_bits_right(self, count: u8) -> Self =
            Self::from_integers(_mm256_srl_epi64(self.integers(), _mm_cvtsi32_si128(count.into())));
        fn select_by_sign(self, if_set: Self, if_clear: Self) -> Self =
            Self(_mm256_blendv_pd(if_clear.0, if_set.0, self.0));
    }

    #[inline(never)]
    fn out_of_line<R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: the type is in use, so the CPU has its instructions.
        unsafe { call(body) }
    }
}

impl Vector for Avx2 {
    const LEN: usize = 4;
    type Mask = Avx2Mask;

    load_and_store!(__m256d);

    intrinsics! {
        fn splat(value: f64) -> Self = Self(_mm256_set1_pd(value));
        fn sqrt(self) -> Self = Self(_mm256_sqrt_pd(self.0));
        fn mul_add(self, factor: Self, term: Self) -> Self = Self(_mm256_fmadd_pd(self.0, factor.0, term.0));
        fn min(self, other: Self) -> Self = Self(_mm256_min_pd(self.0, other.0));
        fn max(self, other: Self) -> Self = Self(_mm256_max_pd(self.0, other.0));
        fn lt(self, other: Self) -> Avx2Mask = Avx2Mask(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0));
        fn le(self, other: Self) -> Avx2Mask = Avx2Mask(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0));
        fn eq_lanes(self, other: Self) -> Avx2Mask = Avx2Mask(_mm256_cmp_pd::<_CMP_EQ_OQ>(self.0, other.0));
        fn select(mask: Avx2Mask, if_true: Self, if_false: Self) -> Self =
            Self(_mm256_blendv_pd(if_false.0, if_true.0, mask.0));

        fn interleave(self, other: Self) -> (Self, Self) = {
            let (even, odd) = (_mm256_unpacklo_pd(self.0, other.0), _mm256_unpackhi_pd(self.0, other.0));
            (Self(_mm256_permute2f128_pd::<0x20>(even, odd)), Self(_mm256_permute2f128_pd::<0x31>(even, odd)))
        };
        fn compress(self, mask: Avx2Mask) -> Self = {
            let halves = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(COMPRESSIONS[usize::from(mask.bits())]));
            Self::from_integers(_mm256_permutevar8x32_epi32(self.integers(), halves))
        };
    }
}
