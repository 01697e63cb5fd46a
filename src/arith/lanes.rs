//! IEEE doubles in round-to-nearest, one to a point: a plain `f64`, or four in a vector register.

use fearless_simd::{Simd, f64x4, mask64x4, prelude::*};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A set of lanes; lane 0 is the lowest bit.
pub type Mask = u32;

/// Doubles side by side. The operators are those of IEEE 754, lane by lane.
///
/// Constructors take `self` only as the evidence that the processor has the instructions.
pub trait Lanes:
    Copy
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const COUNT: usize;
    /// Whether [`Lanes::madd`] rounds once rather than twice.
    const FUSED: bool;

    /// Runs `work` compiled for these lanes' instructions.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;
    fn splat(self, value: f64) -> Self;
    /// The first [`Lanes::COUNT`] values.
    fn pack(self, values: [f64; 4]) -> Self;
    fn get(self, lane: usize) -> f64;
    /// `self`·`b` + `c`.
    fn madd(self, b: Self, c: Self) -> Self;
    fn magnitude(self) -> Self;
    fn root(self) -> Self;
    /// Either operand, if one is NaN.
    fn larger(self, other: Self) -> Self;
    fn less(self, other: Self) -> Mask;
    /// `yes` where `self` < `other`, and `no` elsewhere.
    fn where_less(self, other: Self, yes: Self, no: Self) -> Self;
    fn blend(mask: Mask, yes: Self, no: Self) -> Self;
}

/// The portable path. It never calls `f64::mul_add`, a slow library call on many targets.
impl Lanes for f64 {
    const COUNT: usize = 1;
    const FUSED: bool = false;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn pack(self, values: [f64; 4]) -> Self {
        values[0]
    }
    #[inline(always)]
    fn get(self, _: usize) -> f64 {
        self
    }
    #[inline(always)]
    fn madd(self, b: Self, c: Self) -> Self {
        self * b + c
    }
    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.where_less(other, other, self)
    }
    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        Mask::from(self < other)
    }
    #[inline(always)]
    fn where_less(self, other: Self, yes: Self, no: Self) -> Self {
        if self < other { yes } else { no }
    }
    #[inline(always)]
    fn blend(mask: Mask, yes: Self, no: Self) -> Self {
        if mask & 1 == 1 { yes } else { no }
    }
}

/// The vector path, used only where the processor has a fused multiply-add.
impl<S: Simd> Lanes for f64x4<S> {
    const COUNT: usize = 4;
    const FUSED: bool = true;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.simd.vectorize(work)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        self.simd.splat_f64x4(value)
    }
    #[inline(always)]
    fn pack(self, values: [f64; 4]) -> Self {
        values.simd_into(self.simd)
    }
    #[inline(always)]
    fn get(self, lane: usize) -> f64 {
        self[lane]
    }
    #[inline(always)]
    fn madd(self, b: Self, c: Self) -> Self {
        self.mul_add_precise(b, c)
    }
    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.max(other)
    }
    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        self.simd_lt(other).to_bitmask() as Mask
    }
    #[inline(always)]
    fn where_less(self, other: Self, yes: Self, no: Self) -> Self {
        self.simd_lt(other).select(yes, no)
    }
    #[inline(always)]
    fn blend(mask: Mask, yes: Self, no: Self) -> Self {
        mask64x4::from_bitmask(yes.simd, mask.into()).select(yes, no)
    }
}

/// Vector lanes, if this processor has them with a fused multiply-add.
pub fn vector() -> Option<impl Lanes> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return fearless_simd::Level::new()
        .as_avx2()
        .map(|simd| simd.splat_f64x4(0.0));
    #[cfg(target_arch = "aarch64")]
    return fearless_simd::Level::new()
        .as_neon()
        .map(|simd| simd.splat_f64x4(0.0));
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    None::<f64>
}

// The x87 unit rounds twice, which breaks the error-free sums of the double-double level.
#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("polycert needs IEEE double arithmetic (SSE2)");
