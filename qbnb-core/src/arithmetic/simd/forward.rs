//! Macros that turn a table of intrinsics into methods.

#![allow(unused_macros, reason = "some targets have no vector but `f64`")]

/// Defines methods whose bodies call intrinsics of the enclosing file's instruction set.
macro_rules! intrinsics {
    ($(fn $name:ident($($parameters:tt)*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $name($($parameters)*) -> $output {
            // SAFETY: the type is in use, so the CPU has its instructions (see the parent module).
            unsafe { $body }
        }
    )*};
}

/// Implements binary operators of a newtype by one intrinsic each.
macro_rules! operators {
    ($type:ty: $($operator:ident $method:ident $intrinsic:path),*) => {$(
        impl std::ops::$operator for $type {
            type Output = Self;
            intrinsics! {
                fn $method(self, other: Self) -> Self = Self($intrinsic(self.0, other.0));
            }
        }
    )*};
}

/// Defines `load` and `store` for a newtype of this register. Unlike the intrinsics, which check
/// their pointers in debug builds, these copies are one instruction there too.
macro_rules! load_and_store {
    ($register:ty) => {
        #[inline(always)]
        fn load(values: &[f64]) -> Self {
            let lanes = *values.first_chunk().expect("a value for each lane");
            // SAFETY: both types are `LEN` floats, and any bits are valid.
            Self(unsafe { std::mem::transmute::<[f64; Self::LEN], $register>(lanes) })
        }

        #[inline(always)]
        fn store(self, values: &mut [f64]) {
            let lanes = values.first_chunk_mut().expect("a place for each lane");
            // SAFETY: as in `load`.
            *lanes = unsafe { std::mem::transmute::<$register, [f64; Self::LEN]>(self.0) };
        }
    };
}
