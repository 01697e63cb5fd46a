//! The machine integers in which cells are held.

use num_traits::{PrimInt, Signed, WrappingMul, WrappingSub};

pub(super) trait Integer:
    PrimInt + Signed + WrappingMul + WrappingSub + From<u32> + Into<i128> + Send + Sync
{
    /// A size L such that 4L² fits.
    const LIMIT: Self;
    /// The time of an operation, relative to the narrowest type.
    const COST: u64;

    fn of(value: u32) -> Self {
        value.into()
    }
}

impl Integer for i64 {
    const LIMIT: Self = 1 << 30;
    const COST: u64 = 1;
}

impl Integer for i128 {
    const LIMIT: Self = 1 << 62;
    const COST: u64 = 2;
}

/// Divides multiples of a positive number by it, with a shift and a product.
#[derive(Clone, Copy)]
pub(super) struct Divisor<T> {
    shift: usize,
    /// The inverse of the odd part, modulo 2 to the width of `T`.
    inverse: T,
}

impl<T: Integer> Divisor<T> {
    pub fn new(divisor: T) -> Self {
        let shift = divisor.trailing_zeros() as usize;
        let odd = divisor >> shift;
        // An odd number is its own inverse modulo 8, and Newton's step doubles the correct bits.
        let (mut inverse, mut bits) = (odd, 3);
        while bits < 8 * size_of::<T>() {
            inverse = inverse.wrapping_mul(&T::of(2).wrapping_sub(&odd.wrapping_mul(&inverse)));
            bits *= 2;
        }
        Self { shift, inverse }
    }

    /// The quotient fits `T` and is congruent to this product, so they are equal.
    pub fn divide(self, multiple: T) -> T {
        (multiple >> self.shift).wrapping_mul(&self.inverse)
    }
}
