//! `f64` as the vector of one lane.

#![allow(unsafe_code)]

use crate::arithmetic::vector::{Bits, Mask, Vector};

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u8 {
        self.into()
    }
}

impl Bits for f64 {
    #[inline(always)]
    fn and_bits(self, other: Self) -> Self {
        Self::from_bits(self.to_bits() & other.to_bits())
    }

    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        Self::from_bits(self.to_bits() ^ other.to_bits())
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        Self::from_bits(self.to_bits().wrapping_add(other.to_bits()))
    }

    #[inline(always)]
    fn shift_bits_left(self, count: u8) -> Self {
        Self::from_bits(self.to_bits() << count)
    }

    #[inline(always)]
    fn shift_bits_right(self, count: u8) -> Self {
        Self::from_bits(self.to_bits() >> count)
    }

    #[inline(always)]
    fn select_by_sign(self, if_set: Self, if_clear: Self) -> Self {
        Self::select(self.is_sign_negative(), if_set, if_clear)
    }

    /// Without the instruction, each `mul_add` is a call. The bits are the same either way.
    #[inline(never)]
    fn out_of_line<R>(body: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if super::avx2::is_detected() {
            // SAFETY: the CPU has AVX2 and FMA.
            return unsafe { super::avx2::call(body) };
        }
        body()
    }
}

impl Vector for f64 {
    const LEN: usize = 1;
    type Mask = bool;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        values[0]
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        f64::mul_add(self, factor, term)
    }

    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn eq_lanes(self, other: Self) -> bool {
        self == other
    }

    #[inline(always)]
    fn select(mask: bool, if_true: Self, if_false: Self) -> Self {
        // The direction of a rounding error is a coin toss, which a branch would often lose.
        std::hint::select_unpredictable(mask, if_true, if_false)
    }
}
