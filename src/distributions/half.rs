//! Uniform and normal values of 16 bits: the `f32` values, rounded. The twin of `half.wgsl`.

use std::fmt;

use super::affine::{self, Affine};
use super::fixed::SIGN_BIT;
use super::parameters::{choice, finite};
use super::quantile::{self, NORMAL_REACH};
use super::{DistributionEntry, DrawSource, Normal, Reads, Sampler, Shape, TunedMap, Uniform};
use super::{Unit, ValueType, uniform};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::Spec;

pub(super) const ENTRIES: &[DistributionEntry] = &[
    DistributionEntry {
        name: "f16",
        parameters: "",
        examples: &["f16"],
        build: |_| Ok(Half::uniform(Format::F16, 0.0, 1.0)?.into()),
    },
    DistributionEntry {
        name: "bf16",
        parameters: "",
        examples: &["bf16"],
        build: |_| Ok(Half::uniform(Format::BF16, 0.0, 1.0)?.into()),
    },
];

/// `uniform:low=,high=,type=f16` or `type=bf16`, and `f16` and `bf16` for [0, 1): the value of
/// [`Uniform`], rounded down, so it never reaches `high`. The ends are first rounded to the type.
///
/// A value is the number's bits. The `half` crate views a slice of them as its own types, and the
/// other way round, without copying:
///
/// ```
/// use half::{f16, slice::HalfFloatSliceExt};
/// use manystreams::{Streams, distributions::Uniform16, generators::Lxm32};
///
/// let mut values = [f16::ZERO; 999];
/// let mut cpu = Streams::new(Lxm32, 42).count(3).on_cpu()?;
/// cpu.fill(values.reinterpret_cast_mut(), Uniform16::f16(0.0, 1.0)?)?;
/// assert!(values.iter().all(|value| (f16::ZERO..f16::ONE).contains(value)));
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Uniform16(Half);

/// `normal:mean=,sd=,type=f16` or `type=bf16`: the value of [`Normal`], rounded to nearest with ties
/// to even. It is never infinite. A value is the number's bits, as for [`Uniform16`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Normal16(Half);

scalar!(Uniform16.0: u16);
scalar!(Normal16.0: u16);

impl Uniform16 {
    /// IEEE half-precision values. If the ends are equal, every value is that number.
    ///
    /// # Errors
    ///
    /// If an end does not fit the type, `low` is above `high`, or they differ and round to one number.
    pub fn f16(low: f32, high: f32) -> Result<Self> {
        Half::uniform(Format::F16, low.into(), high.into()).map(Self)
    }

    /// bfloat16 values.
    ///
    /// # Errors
    ///
    /// As for [`Self::f16`].
    pub fn bf16(low: f32, high: f32) -> Result<Self> {
        Half::uniform(Format::BF16, low.into(), high.into()).map(Self)
    }
}

impl Normal16 {
    /// IEEE half-precision values. If `sd` is 0, every value is the mean, rounded.
    ///
    /// # Errors
    ///
    /// Those of [`Normal::new`], or if |mean| + 6.34 sd does not fit the type.
    pub fn f16(mean: f32, sd: f32) -> Result<Self> {
        Half::normal(Format::F16, mean, sd).map(Self)
    }

    /// bfloat16 values.
    ///
    /// # Errors
    ///
    /// As for [`Self::f16`].
    pub fn bf16(mean: f32, sd: f32) -> Result<Self> {
        Half::normal(Format::BF16, mean, sd).map(Self)
    }
}

/// A 16-bit type, as it compares with an `f32`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Format {
    value_type: ValueType,
    /// The bits of an `f32`'s significand that it lacks.
    dropped: u32,
    /// The exponent field that its least normal number has as an `f32`.
    least_field: u32,
    largest: f64,
}

impl Format {
    const F16: Self =
        Self { value_type: ValueType::F16, dropped: 13, least_field: 113, largest: 65504.0 };

    const BF16: Self = Self {
        value_type: ValueType::BF16,
        dropped: 16,
        least_field: 1,
        largest: f32::from_bits(0x7F7F_0000) as f64,
    };

    /// The 16-bit type that `type=` names, if it is given. For a wider type it gives `bits=`.
    pub fn take(spec: &mut Spec) -> Result<Option<Self>> {
        let types =
            [("f16", Ok(Self::F16)), ("bf16", Ok(Self::BF16)), ("f32", Err(32)), ("f64", Err(64))];
        let Some(given) = choice(spec, "type", &types)? else { return Ok(None) };
        require!(!spec.has("bits"), "{}: give type= or bits=, not both", spec.name);
        Ok(given.map_err(|bits| spec.give("bits", bits.to_string())).ok())
    }

    /// The 16 bits for the bits of an `f32` that fits, rounded to nearest (ties to even) or down.
    #[inline(always)]
    pub fn rounded(self, bits: u32, nearest: bool) -> u32 {
        let size = bits & !SIGN_BIT;
        // Below the least normal number, the significand is shifted further and the field is 0.
        let field = (size >> 23).max(1).min(self.least_field);
        let size = size - ((field - 1) << 23);
        let shift = (self.dropped + self.least_field - field).min(25);
        let lost = (1 << shift) - 1;
        let carry = if nearest { (lost >> 1) + (size >> shift & 1) } else { lost * (bits >> 31) };
        (size + carry) >> shift | bits >> 31 << 15
    }

    /// The number of this type that is nearest to an end of an interval.
    fn end(self, key: &str, value: f64) -> Result<f32> {
        let exponent =
            libm::frexp(finite("uniform", key, value)?).1.max(self.least_field as i32 - 126);
        let step = libm::scalbn(1.0, exponent - 24 + self.dropped as i32);
        let rounded = libm::rint(value / step) * step;
        require!(
            rounded.abs() <= self.largest,
            "uniform: {key} is {value:?}, and the largest {self} is {:?}",
            self.largest as f32
        );
        // Adding 0 turns −0 into 0.
        Ok(rounded as f32 + 0.0)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.value_type == ValueType::F16 { "f16" } else { "bf16" })
    }
}

/// The distribution of the `f32` values that are rounded.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Unrounded {
    Uniform(Uniform),
    Normal(Normal),
}

/// A distribution of either kind, in either type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Half {
    pub format: Format,
    pub unrounded: Unrounded,
}

impl Half {
    pub fn uniform(format: Format, low: f64, high: f64) -> Result<Self> {
        uniform::check(low, high)?;
        let ends = (format.end("low", low)?, format.end("high", high)?);
        require!(
            low == high || ends.0 < ends.1,
            "uniform: {low:?} and {high:?} round to the same {format}"
        );
        Ok(Self { format, unrounded: Unrounded::Uniform(Uniform::new(ends.0, ends.1)?) })
    }

    pub fn normal(format: Format, mean: f32, sd: f32) -> Result<Self> {
        let normal = Normal::new(mean, sd)?;
        require!(
            f64::from(mean.abs()) + NORMAL_REACH * f64::from(sd) <= format.largest,
            "normal: |mean| + {NORMAL_REACH} sd is above {:?}, the largest {format}, so values could overflow",
            format.largest as f32
        );
        Ok(Self { format, unrounded: Unrounded::Normal(normal) })
    }

    /// Whether values are rounded to nearest, or else down.
    pub fn is_normal(&self) -> bool {
        matches!(self.unrounded, Unrounded::Normal(_))
    }
}

impl fmt::Display for Half {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = self.format;
        match self.unrounded {
            _ if Self::uniform(format, 0.0, 1.0).is_ok_and(|unit| unit == *self) => format.fmt(f),
            Unrounded::Uniform(uniform) => write!(f, "{uniform},type={format}"),
            Unrounded::Normal(normal) => write!(f, "{normal},type={format}"),
        }
    }
}

impl Sampler for Half {
    fn shape(&self, _: Output) -> Result<Shape> {
        Ok(Shape::scalar(self.format.value_type, Reads::Map(Unit::Word)))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        match &self.unrounded {
            Unrounded::Uniform(uniform) => uniform.sample(source, out),
            Unrounded::Normal(normal) => normal.sample(source, out),
        }
        out[0] = self.format.rounded(out[0], self.is_normal());
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let line = match self.unrounded {
            Unrounded::Uniform(uniform) => Some(uniform.line),
            Unrounded::Normal(normal) => normal.line,
        };
        Piece::new(shader!("half"))
            .using(&quantile::SHADER)
            .using(&affine::SHADER)
            .constant("MS_DIST_NORMAL", self.is_normal())
            .constant("MS_DIST_SCALED", line.is_some())
            .constant("MS_DIST_DROPPED", self.format.dropped)
            .constant("MS_DIST_LEAST_FIELD", self.format.least_field)
            .table("MS_DIST_LINE", line.map_or([0; 4], Affine::quad).to_vec())
    }
}
