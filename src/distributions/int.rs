//! Integers in a range, with no bias, by Lemire's multiplication. The twin of `bounded.wgsl`.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Bound, RangeBounds};

use super::parameters::{CERTAINTY, asks_for_inversion, choice, method_text};
use super::{
    AnyDistribution, Distribution, DistributionEntry, Reads, Sampler, Scalar, Sealed, Shape,
};
use super::{Batches, DrawSource, Pending, TunedMap, Unit, ValueType, real};
use crate::arithmetic::halves;
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::{Module, Piece};
use crate::spec::{Spec, parse_integer};

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "int",
    parameters: ":low=,high=,type=,method=",
    examples: &[
        "int:low=-2^30,high=2^30+1",
        "int:low=-3,high=5",
        "int:low=-2^62,high=2^62+1",
        "int:low=7,high=2^40+7",
        "int:low=-3,high=12,method=inversion",
        "int:low=-2^62,high=2^62+1,method=inversion",
    ],
    build,
}];

pub(super) static SHADER: Module = Module::new(shader!("bounded")).using(&[&real::SHADER]);

/// From the narrowest.
const TYPES: [(&str, ValueType); 4] = [
    ("u32", ValueType::U32),
    ("i32", ValueType::I32),
    ("u64", ValueType::U64),
    ("i64", ValueType::I64),
];

fn holds(value_type: ValueType, low: i128, high: i128) -> bool {
    let size = 1 << (32 * value_type.words());
    let least = if matches!(value_type, ValueType::I32 | ValueType::I64) { -size / 2 } else { 0 };
    least <= low && high <= least + size
}

fn narrowest(low: i128, high: i128) -> Option<ValueType> {
    TYPES.into_iter().map(|(_, each)| each).find(|&each| holds(each, low, high))
}

fn build(spec: &mut Spec) -> Result<AnyDistribution> {
    let low = spec.take("low", parse_integer)?.unwrap_or(0);
    let high = spec.need("high", parse_integer)?;
    let value_type = choice(spec, "type", &TYPES)?.or(narrowest(low, high));
    let span = Span::new(low, high, value_type.unwrap_or(ValueType::I64))?;
    Ok(Span { inversion: asks_for_inversion(spec)?, ..span }.into())
}

/// `int:low=,high=`: a `u32`, `i32`, `u64` or `i64`, every one in a range equally likely.
///
/// If the length of the range is a power of two, a value is the top bits of one `u32` or `u64`.
/// Otherwise a few are rejected, at worst half. A quasi-random coordinate u gives low + ⌊u × length⌋.
///
/// ```
/// use manystreams::{Streams, distributions::Int, generators::Lxm32};
///
/// let mut rng = Streams::new(Lxm32, 42).stream(0)?;
/// assert!((1..=6).contains(&rng.sample(Int::new(1..=6)?)));
/// let anything: i64 = rng.sample(Int::new(..)?);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Int<T>(Span, PhantomData<T>);

/// `u32`, `i32`, `u64` or `i64`.
#[expect(private_bounds, reason = "the shaders know these four types")]
pub trait Integer: Limits + bytemuck::Pod + Send + Sync + Into<i128> {}

trait Limits {
    const TYPE: ValueType;
    const LEAST: i128;
    const MOST: i128;
}

macro_rules! integers {
    ($($integer:ty: $type:ident),*) => {$(
        impl Integer for $integer {}

        impl Limits for $integer {
            const TYPE: ValueType = ValueType::$type;
            const LEAST: i128 = Self::MIN as i128;
            const MOST: i128 = Self::MAX as i128;
        }
    )*};
}

integers!(u32: U32, i32: I32, u64: U64, i64: I64);

impl<T: Integer> Int<T> {
    /// Takes any range that is not empty: `0..10`, `1..=6`, or `..` for the whole type.
    ///
    /// # Errors
    ///
    /// If the range is empty.
    pub fn new(range: impl RangeBounds<T>) -> Result<Self> {
        let low = match range.start_bound() {
            Bound::Included(&first) => first.into(),
            Bound::Excluded(&before) => before.into() + 1,
            Bound::Unbounded => T::LEAST,
        };
        let high = match range.end_bound() {
            Bound::Included(&last) => last.into() + 1,
            Bound::Excluded(&after) => after.into(),
            Bound::Unbounded => T::MOST + 1,
        };
        Ok(Self(Span::new(low, high, T::TYPE)?, PhantomData))
    }

    /// `method=inversion`: low + ⌊u × length⌋, by [inversion](super#discrete-distributions-by-inversion).
    /// Nothing is rejected, so each probability can be out by 2^-64.
    #[must_use]
    pub const fn by_inversion(self) -> Self {
        Self(Span { inversion: true, ..self.0 }, PhantomData)
    }
}

impl<T> Sealed for Int<T> {
    #[inline]
    fn sampler(&self) -> &dyn Sampler {
        &self.0
    }
}

impl<T: Integer> Distribution for Int<T> {
    type Value = T;
}

impl<T: Integer> Scalar for Int<T> {}

impl<T> fmt::Display for Int<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Span {
    pub low: i128,
    /// The length, less one.
    pub last: u64,
    /// 2^32 or 2^64, modulo the length. Rejecting this many products leaves the rest even.
    pub excess: u64,
    value_type: ValueType,
    /// Whether the user asked for inversion on every generator.
    pub inversion: bool,
}

impl Span {
    fn new(low: i128, high: i128, value_type: ValueType) -> Result<Self> {
        require!(low < high, "int: the range from {low} up to {high} is empty");
        require!(
            holds(value_type, low, high),
            "int: the range from {low} up to {high} does not fit {}",
            narrowest(low, high).map_or("a u64 or an i64", |_| "the type that is asked for")
        );
        let excess = (1 << (32 * value_type.words())) % (high - low);
        Ok(Self {
            low,
            last: (high - low - 1) as u64,
            excess: excess as u64,
            value_type,
            inversion: false,
        })
    }

    pub fn is_wide(&self) -> bool {
        self.value_type.words() == 2
    }

    /// A length that is a power of two rejects nothing, and its top bits are already an inversion.
    #[inline]
    pub fn inverts(&self, output: Output) -> bool {
        self.inversion || output.is_quasi_random() && self.excess != 0
    }

    /// ⌊u × length⌋. An unscrambled point whose low half is not zero was rounded down from a
    /// fraction such as 1/3. It counts as the top of its interval, so that 1/3 of 3 is 1 and not 0.
    #[inline]
    pub fn invert(&self, u: u64, output: Output) -> u64 {
        let last = u128::from(self.last);
        let raise = if output.is_unscrambled() && u as u32 != 0 { last } else { 0 };
        ((u128::from(u) * (last + 1) + raise) >> 64) as u64
    }

    /// The offset of the first attempt that stands, or of the last one allowed.
    #[inline]
    fn reject(&self, source: &mut DrawSource<'_>) -> u64 {
        let ((mut offset, mut stands), mut made) = (self.attempt(source), 1);
        while !stands && made < self.attempts() {
            ((offset, stands), made) = (self.attempt(source), made + 1);
        }
        offset
    }

    /// How many attempts reach [`CERTAINTY`]. Each fails with a probability below a half, and below
    /// the length's share of the type.
    pub fn attempts(&self) -> u32 {
        let spare_bits = (32 * self.value_type.words() as u32 - 1) - (self.last + 1).ilog2();
        CERTAINTY.div_ceil(spare_bits.max(1))
    }

    /// The offset that some bits give, and whether it stands.
    #[inline]
    fn attempt(&self, source: &mut DrawSource<'_>) -> (u64, bool) {
        // 32 bits go on top, so one product serves both widths.
        let shift = if self.is_wide() { 0 } else { 32 };
        let bits = if self.is_wide() { source.u64() } else { u64::from(source.u32()) << shift };
        let product = u128::from(bits) * (u128::from(self.last) + 1);
        ((product >> 64) as u64, product as u64 >> shift >= self.excess)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let high = self.low + i128::from(self.last) + 1;
        write!(f, "int:low={},high={high}", self.low)?;
        let asked = Some(self.value_type).filter(|&each| narrowest(self.low, high) != Some(each));
        if let Some((name, _)) = TYPES.iter().find(|(_, each)| Some(*each) == asked) {
            write!(f, ",type={name}")?;
        }
        f.write_str(method_text(self.inversion))
    }
}

impl Sampler for Span {
    fn shape(&self, output: Output) -> Result<Shape> {
        if self.inverts(output) {
            return Ok(Shape::scalar(self.value_type, Reads::Fixed(output.draws_per_u64())));
        }
        let unit = if self.is_wide() { Unit::U64 } else { Unit::U32 };
        if self.excess == 0 {
            return Ok(Shape::scalar(self.value_type, Reads::Map(unit)));
        }
        let (draws, attempts) = (unit.draws(output), self.attempts());
        // The mean number of attempts is below 2 if up to half fail, and otherwise below 4/3.
        let budget = if attempts == CERTAINTY { 3 * draws } else { 2 * draws };
        let reads = Reads::Variable { budget, most: attempts * draws };
        Ok(Shape { loops: attempts + 1, ..Shape::scalar(self.value_type, reads) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let output = source.output;
        let offset = if self.inverts(output) {
            self.invert(source.u64(), output)
        } else {
            self.reject(source)
        };
        let words = halves(offset.wrapping_add(self.low as u64));
        out[0] = words[0];
        if self.is_wide() {
            out[1] = words[1];
        }
    }

    #[inline(always)]
    fn is_quick(&self) -> bool {
        true
    }

    /// A first attempt that stands. Quasi-random points, which are inverted, count as rounded.
    #[inline(always)]
    fn quick(&self, pending: &mut Pending, width: usize) -> Option<u64> {
        let (low, last) = (self.low as u64, self.last);
        if self.inversion || pending.is_rounded {
            None
        } else if width == 2 {
            pending.take_u64(|bits| {
                let product = u128::from(bits) * u128::from(last) + u128::from(bits);
                (product as u64 >= self.excess).then_some(low.wrapping_add((product >> 64) as u64))
            })
        } else {
            let value = pending.take_u32(|bits| {
                let [rest, offset] = halves(u64::from(bits) * (last + 1));
                (u64::from(rest) >= self.excess).then_some(offset.wrapping_add(low as u32))
            });
            value.map(u64::from)
        }
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn batches(&self, output: Output) -> Option<Batches<'_>> {
        (self.excess != 0 || self.inverts(output)).then_some(Batches::Attempts(self))
    }

    fn shader(&self, output: Output) -> Piece {
        let (piece, length) = match (self.excess, self.is_wide()) {
            _ if self.inverts(output) => {
                (Piece::new(shader!("int_inversion")).text(shader!("counts")), self.last)
            }
            (0, _) => (Piece::new(shader!("int_bits")), self.last),
            (_, false) => (Piece::new(shader!("int32")), self.last + 1),
            (_, true) => (Piece::new(shader!("int64")), self.last + 1),
        };
        let range = [self.low as u64, length, self.excess].map(halves).concat();
        piece.using(&SHADER).table("MS_DIST_RANGE", range)
    }
}
