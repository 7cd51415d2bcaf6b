//! Student's t distribution, by Bailey's generalisation of Box and Muller's method. The twin of
//! `student.wgsl` and `student64.wgsl`.
//!
//! A value is one coordinate of a point with a uniform angle and the radius √(df (e^(2E/df) − 1)),
//! for an exponential deviate E. That is exact for every df, and rejects nothing. With
//! m = e^(E/df) − 1, the radius is √(df m (m + 2)), which keeps its precision for a huge df. Where
//! m is so large that m + 2 is m, the radius is m √df, which does not overflow as its square would.

use std::f64::consts::LOG2_E;
use std::fmt;

use super::elementary::{EXP_LOOPS, exp_m1, polynomial};
use super::fixed::{SIGN_BIT, fixed_f32_bits};
use super::parameters::{Float, fits, positive};
use super::precision::{Spread, by_bits};
use super::quantile::{self, centred_of, exponential_q27};
use super::standard64::{self, EXPONENTIAL_LOOPS, EXPONENTIAL_REACH, exponential, tail_of};
use super::{Batches, DistributionEntry, DrawSource, Reads, Sampler, Shape, ValueType, elementary};
use crate::arithmetic::{halves, put};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::parse_real;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "student-t",
    parameters: ":df=,bits=",
    examples: &["student-t:df=0.7", "student-t:df=5,bits=64"],
    build: |spec| {
        let df = spec.need("df", parse_real)?;
        by_bits(spec, Spread::about(0.0, 1.0), StudentT::new(df), StudentT64::new(df))
    },
}];

/// sin(πv / 2) / v as a polynomial in v², for |v| up to 1, highest term first. This and the others
/// are Chebyshev fits, from mpmath's `chebyfit`.
const SINE_TERMS: [f64; 9] = [
    5.87297574479995e-12,
    -6.684416831856085e-10,
    5.6921364280986254e-8,
    -3.5988430204672576e-6,
    0.0001604411847130916,
    -0.004681754135304255,
    0.07969262624616565,
    -0.6459640975062462,
    std::f64::consts::FRAC_PI_2,
];
const SINE_TERMS32: [f32; 5] =
    [0.0001516717, -0.0046741436, 0.07968992, -0.6459638, std::f32::consts::FRAC_PI_2];

/// (2^f − 1) / f, for |f| up to ½.
const POWER_TERMS32: [f32; 6] =
    [0.00015453163, 0.0013390863, 0.009618083, 0.05550357, 0.2402265, std::f32::consts::LN_2];

/// `student-t:df=`, from two words. The first gives the radius of a point, and the second its angle.
///
/// ```
/// use manystreams::{Streams, distributions::StudentT, generators::Lxm32};
///
/// let t = Streams::new(Lxm32, 42).on_cpu()?.read(10_000, StudentT::new(5.0)?)?;
/// let inside = t.iter().filter(|t| t.abs() < 2.571).count();
/// assert!(inside.abs_diff(9500) < 80);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StudentT {
    df: f64,
    /// 1 / (df ln 2), df and √df.
    factors: [f32; 3],
}

/// `student-t:df=,bits=64`, from two `u64` values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StudentT64 {
    df: f64,
    /// 1 / df, df and √df.
    factors: [f64; 3],
}

scalar!(StudentT: f32);
scalar!(StudentT64: f64);

/// The df to work with, if values fit `F` while E is below `reach`. From 2^70 on, the distribution
/// is the normal to any precision, and a larger df would only make E / df underflow.
fn working_df<F: Float>(df: f64, reach: f64) -> Result<f64> {
    let largest = 2.0 * libm::exp(reach / positive("student-t", "df", df)?);
    fits::<F>("student-t", "df is too small", largest)?;
    Ok(df.min(libm::scalbn(1.0, 70)))
}

impl StudentT {
    /// Takes the degrees of freedom, from 0.26. They need not be an integer.
    ///
    /// # Errors
    ///
    /// If `df` is not finite, or is so small that values could overflow an `f32`.
    pub fn new(df: f64) -> Result<Self> {
        let working = working_df::<f32>(df, 22.875)?;
        let factors = [LOG2_E / working, working, libm::sqrt(working)];
        Ok(Self { df, factors: factors.map(|factor| factor as f32) })
    }

    /// m, given E.
    #[inline(always)]
    pub(super) fn growth(&self, exponential: f32) -> f32 {
        /// Adding this rounds a small number to an integer, which then stands in the sum's low bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        // m is 2^(k + f) − 1, for a whole k.
        let power = exponential * self.factors[0];
        let rounded = power + ROUNDER;
        let (f, whole) =
            (power - (rounded - ROUNDER), f32::from_bits(((rounded.to_bits() & 0xFF) + 127) << 23));
        f * polynomial(&POWER_TERMS32, f) * whole + (whole - 1.0)
    }

    /// The value, given m and the word for the angle.
    #[inline(always)]
    pub(super) fn value(&self, m: f32, word: u32) -> f32 {
        let [_, df, root] = self.factors;
        let radius = if m >= (1 << 25) as f32 { m * root } else { (df * m * (m + 2.0)).sqrt() };
        // |2u − 1| is in Q32, and the sign is that of u − ½.
        let v =
            f32::from_bits(((centred_of(word) as f32).to_bits() - (32 << 23)) | !word & SIGN_BIT);
        radius * (v * polynomial(&SINE_TERMS32, v * v))
    }
}

impl StudentT64 {
    /// Takes the degrees of freedom, from 0.064. They need not be an integer.
    ///
    /// # Errors
    ///
    /// If `df` is not finite, or is so small that values could overflow an `f64`.
    pub fn new(df: f64) -> Result<Self> {
        let working = working_df::<f64>(df, EXPONENTIAL_REACH)?;
        Ok(Self { df, factors: [1.0 / working, working, libm::sqrt(working)] })
    }

    /// m, given E.
    #[inline(always)]
    pub(super) fn growth(&self, exponential: f64) -> f64 {
        exp_m1(exponential * self.factors[0])
    }

    /// The value, given m and the bits for the angle.
    #[inline(always)]
    pub(super) fn value(&self, m: f64, bits: u64) -> f64 {
        let [_, df, root] = self.factors;
        let radius = if m >= (1u64 << 54) as f64 { m * root } else { (df * m * (m + 2.0)).sqrt() };
        // |2u − 1| is in Q64, and the sign is that of u − ½.
        let size = tail_of(bits ^ 1 << 63);
        let v = f64::from_bits(((size as f64).to_bits() - (64 << 52)) | !bits >> 63 << 63);
        radius * (v * polynomial(&SINE_TERMS, v * v))
    }
}

impl fmt::Display for StudentT {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "student-t:df={:?}", self.df)
    }
}

impl fmt::Display for StudentT64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "student-t:df={:?},bits=64", self.df)
    }
}

impl Sampler for StudentT {
    fn shape(&self, _: Output) -> Result<Shape> {
        let loops = (POWER_TERMS32.len() + SINE_TERMS32.len()) as u32;
        Ok(Shape { loops, ..Shape::scalar(ValueType::F32, Reads::Fixed(2)) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let exponential = f32::from_bits(fixed_f32_bits(exponential_q27(source.midpoint()), 27));
        out[0] = self.value(self.growth(exponential), source.midpoint()).to_bits();
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        Some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        let words = |numbers: &[f32]| bytemuck::cast_slice(numbers).to_vec();
        Piece::new(shader!("student"))
            .using(&quantile::SHADER)
            .using(&elementary::IEEE32)
            .table("MS_DIST_FACTORS", words(&self.factors))
            .table("MS_DIST_POWER_TERMS", words(&POWER_TERMS32))
            .table("MS_DIST_SINE_TERMS", words(&SINE_TERMS32))
    }
}

impl Sampler for StudentT64 {
    fn shape(&self, output: Output) -> Result<Shape> {
        let loops = EXPONENTIAL_LOOPS + EXP_LOOPS + SINE_TERMS.len() as u32;
        Ok(Shape {
            loops,
            ..Shape::scalar(ValueType::F64, Reads::Fixed(2 * output.draws_per_u64()))
        })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let m = self.growth(exponential(source.u64()));
        put(out, self.value(m, source.u64()).to_bits());
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        Some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        let words =
            |numbers: &[f64]| numbers.iter().flat_map(|x| halves(x.to_bits())).collect::<Vec<_>>();
        Piece::new(shader!("student64"))
            .using(&standard64::SHADER)
            .table("MS_DIST_FACTORS", words(&self.factors))
            .table("MS_DIST_SINE_TERMS", words(&SINE_TERMS))
    }
}
