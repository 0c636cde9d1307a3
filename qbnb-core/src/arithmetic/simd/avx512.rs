//! Eight lanes, with AVX-512, whose instructions carry their own rounding direction.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Neg;

use crate::arithmetic::vector::{Bits, Mask, Vector};

const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;
const UP: i32 = _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC;

/// The table for `vfixupimmpd` that sends both kinds of NaN to +0 and keeps everything else.
const NAN_TO_ZERO: i64 = 0x88;

#[inline]
pub(super) fn is_detected() -> bool {
    is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq")
}

/// Compiles `body`, which is inlined here, with these instructions.
#[target_feature(enable = "avx512f,avx512dq")]
fn call<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Avx512(__m512d);

#[derive(Clone, Copy, Debug)]
pub(super) struct Avx512Mask(__mmask8);

operators!(Avx512: Add add _mm512_add_pd, Sub sub _mm512_sub_pd);
operators!(Avx512: Mul mul _mm512_mul_pd, Div div _mm512_div_pd);
operators!(Avx512Mask: BitAnd bitand _kand_mask8, BitOr bitor _kor_mask8);

impl Neg for Avx512 {
    type Output = Self;
    intrinsics! { fn neg(self) -> Self = self.xor_bits(Self::splat(-0.0)); }
}

impl std::ops::Not for Avx512Mask {
    type Output = Self;
    intrinsics! { fn not(self) -> Self = Self(!self.0); }
}

impl Mask for Avx512Mask {
    intrinsics! { fn bits(self) -> u8 = self.0; }
}

impl Avx512 {
    intrinsics! {
        fn integers(self) -> __m512i = _mm512_castpd_si512(self.0);
        fn from_integers(bits: __m512i) -> Self = Self(_mm512_castsi512_pd(bits));
    }
}

impl Bits for Avx512 {
    intrinsics! {
        fn and_bits(self, other: Self) -> Self = Self(_mm512_and_pd(self.0, other.0));
        fn xor_bits(self, other: Self) -> Self = Self(_mm512_xor_pd(self.0, other.0));
        fn add_bits(self, other: Self) -> Self =
            Self::from_integers(_mm512_add_epi64(self.integers(), other.integers()));
        fn shift_bits_left(self, count: u8) -> Self =
            Self::from_integers(_mm512_sll_epi64(self.integers(), _mm_cvtsi32_si128(count.into())));
        fn shift_bits_right(self, count: u8) -> Self =
            Self::from_integers(_mm512_srl_epi64(self.integers(), _mm_cvtsi32_si128(count.into())));
        fn select_by_sign(self, if_set: Self, if_clear: Self) -> Self =
            Self::select(Avx512Mask(_mm512_movepi64_mask(self.integers())), if_set, if_clear);
    }

    #[inline(never)]
    fn out_of_line<R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: the type is in use, so the CPU has its instructions.
        unsafe { call(body) }
    }
}

impl Vector for Avx512 {
    const LEN: usize = 8;
    type Mask = Avx512Mask;

    load_and_store!(__m512d);

    intrinsics! {
        fn splat(value: f64) -> Self = Self(_mm512_set1_pd(value));
        fn sqrt(self) -> Self = Self(_mm512_sqrt_pd(self.0));
        fn mul_add(self, factor: Self, term: Self) -> Self = Self(_mm512_fmadd_pd(self.0, factor.0, term.0));
        fn min(self, other: Self) -> Self = Self(_mm512_min_pd(self.0, other.0));
        fn max(self, other: Self) -> Self = Self(_mm512_max_pd(self.0, other.0));
        fn lt(self, other: Self) -> Avx512Mask = Avx512Mask(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0));
        fn le(self, other: Self) -> Avx512Mask = Avx512Mask(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0));
        fn eq_lanes(self, other: Self) -> Avx512Mask =
            Avx512Mask(_mm512_cmp_pd_mask::<_CMP_EQ_OQ>(self.0, other.0));
        fn select(mask: Avx512Mask, if_true: Self, if_false: Self) -> Self =
            Self(_mm512_mask_blend_pd(mask.0, if_false.0, if_true.0));

        fn add_down(self, other: Self) -> Self = Self(_mm512_add_round_pd::<DOWN>(self.0, other.0));
        fn add_up(self, other: Self) -> Self = Self(_mm512_add_round_pd::<UP>(self.0, other.0));
        fn sub_down(self, other: Self) -> Self = Self(_mm512_sub_round_pd::<DOWN>(self.0, other.0));
        fn sub_up(self, other: Self) -> Self = Self(_mm512_sub_round_pd::<UP>(self.0, other.0));
        fn mul_down(self, other: Self) -> Self = Self(_mm512_mul_round_pd::<DOWN>(self.0, other.0));
        fn mul_up(self, other: Self) -> Self = Self(_mm512_mul_round_pd::<UP>(self.0, other.0));
        fn div_down(self, other: Self) -> Self = Self(_mm512_div_round_pd::<DOWN>(self.0, other.0));
        fn div_up(self, other: Self) -> Self = Self(_mm512_div_round_pd::<UP>(self.0, other.0));
        fn sqrt_down(self) -> Self = Self(_mm512_sqrt_round_pd::<DOWN>(self.0));
        fn sqrt_up(self) -> Self = Self(_mm512_sqrt_round_pd::<UP>(self.0));

        fn interleave(self, other: Self) -> (Self, Self) = (
            Self(_mm512_permutex2var_pd(self.0, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), other.0)),
            Self(_mm512_permutex2var_pd(self.0, _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15), other.0)),
        );
        fn compress(self, mask: Avx512Mask) -> Self = Self(_mm512_mask_compress_pd(self.0, mask.0, self.0));
        fn nan_to_zero(self) -> Self =
            Self(_mm512_fixupimm_pd::<0>(self.0, self.0, _mm512_set1_epi64(NAN_TO_ZERO)));
        fn scale_by_exponent(self, exponent: Self) -> Self = Self(_mm512_scalef_pd(self.0, exponent.0));
        fn scale_by_exponent_up(self, exponent: Self) -> Self =
            Self(_mm512_scalef_round_pd::<UP>(self.0, exponent.0));
    }
}
