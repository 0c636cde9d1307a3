//! Two lanes, with NEON. This file is compiled only for targets that always have it.

#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::ops::{Neg, Not};

use crate::arithmetic::vector::{Bits, Mask, Vector};

#[derive(Clone, Copy, Debug)]
pub(super) struct Neon(float64x2_t);

/// All ones or all zeros in each lane.
#[derive(Clone, Copy, Debug)]
pub(super) struct NeonMask(uint64x2_t);

operators!(Neon: Add add vaddq_f64, Sub sub vsubq_f64, Mul mul vmulq_f64, Div div vdivq_f64);
operators!(NeonMask: BitAnd bitand vandq_u64, BitOr bitor vorrq_u64);

impl Neg for Neon {
    type Output = Self;
    intrinsics! { fn neg(self) -> Self = Self(vnegq_f64(self.0)); }
}

impl Not for NeonMask {
    type Output = Self;
    intrinsics! { fn not(self) -> Self = Self(veorq_u64(self.0, vdupq_n_u64(u64::MAX))); }
}

impl Mask for NeonMask {
    intrinsics! {
        fn bits(self) -> u8 = ((vgetq_lane_u64::<0>(self.0) & 1) | (vgetq_lane_u64::<1>(self.0) & 2)) as u8;
    }
}

impl Neon {
    intrinsics! {
        fn integers(self) -> uint64x2_t = vreinterpretq_u64_f64(self.0);
        fn from_integers(bits: uint64x2_t) -> Self = Self(vreinterpretq_f64_u64(bits));
    }
}

impl Bits for Neon {
    intrinsics! {
        fn and_bits(self, other: Self) -> Self = Self::from_integers(vandq_u64(self.integers(), other.integers()));
        fn xor_bits(self, other: Self) -> Self = Self::from_integers(veorq_u64(self.integers(), other.integers()));
        fn add_bits(self, other: Self) -> Self = Self::from_integers(vaddq_u64(self.integers(), other.integers()));
        fn shift_bits_left(self, count: u8) -> Self =
            Self::from_integers(vshlq_u64(self.integers(), vdupq_n_s64(i64::from(count))));
        fn shift_bits_right(self, count: u8) -> Self =
            Self::from_integers(vshlq_u64(self.integers(), vdupq_n_s64(-i64::from(count))));
        fn select_by_sign(self, if_set: Self, if_clear: Self) -> Self =
            Self(vbslq_f64(vcltzq_s64(vreinterpretq_s64_f64(self.0)), if_set.0, if_clear.0));
    }

    #[inline(never)]
    fn out_of_line<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
}

// `min` and `max` stay the provided ones: NEON's own treat NaN and signed zeros differently.
impl Vector for Neon {
    const LEN: usize = 2;
    type Mask = NeonMask;

    load_and_store!(float64x2_t);

    intrinsics! {
        fn splat(value: f64) -> Self = Self(vdupq_n_f64(value));
        fn sqrt(self) -> Self = Self(vsqrtq_f64(self.0));
        fn mul_add(self, factor: Self, term: Self) -> Self = Self(vfmaq_f64(term.0, self.0, factor.0));
        fn lt(self, other: Self) -> NeonMask = NeonMask(vcltq_f64(self.0, other.0));
        fn le(self, other: Self) -> NeonMask = NeonMask(vcleq_f64(self.0, other.0));
        fn eq_lanes(self, other: Self) -> NeonMask = NeonMask(vceqq_f64(self.0, other.0));
        fn select(mask: NeonMask, if_true: Self, if_false: Self) -> Self =
            Self(vbslq_f64(mask.0, if_true.0, if_false.0));
    }
}
