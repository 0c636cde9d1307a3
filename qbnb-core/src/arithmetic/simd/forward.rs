//! Macros that turn a table of intrinsics into methods.

#![allow(unused_macros, reason = "some targets have no vector but `f64`")]

/// Defines methods whose bodies call intrinsics of the enclosing file's instruction set.
macro_rules! intrinsics {
    ($(fn $name:ident($($parameters:tt)*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $name($($parameters)*) -> $output {
            // SAFETY: the type is in use, so the CPU has its instructions (see the parent module).
            // The only pointers come from slices that were just cut to the vector's length.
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
