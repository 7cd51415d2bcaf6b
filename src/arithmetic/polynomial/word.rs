//! What lets one function work on 32-bit and on 64-bit words.

use fearless_simd::{Simd, SimdInt, SimdIntElement, u8x64, u32x16, u64x8};

/// An integer modulo 2^32 or 2^64.
pub(crate) trait Word: bytemuck::Pod + SimdIntElement + Into<u64> {
    /// 64 bytes of them.
    type Vector<S: Simd>: SimdInt<S, Element = Self, ByteVector = u8x64<S>>;

    /// How many make a vector.
    const LANES: usize = 64 / size_of::<Self>();

    /// The low bits of a number.
    fn low(number: u64) -> Self;

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::low(self.into().wrapping_add(other.into()))
    }
}

impl Word for u32 {
    type Vector<S: Simd> = u32x16<S>;

    #[inline(always)]
    fn low(number: u64) -> Self {
        number as u32
    }
}

impl Word for u64 {
    type Vector<S: Simd> = u64x8<S>;

    #[inline(always)]
    fn low(number: u64) -> Self {
        number
    }
}
