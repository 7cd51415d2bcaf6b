//! Uniform floats as other libraries make them.

use std::fmt;

use super::source::{unit_f32, unit_f64};
use super::{
    AnyDistribution, Batches, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType,
};
use crate::arithmetic::{halves, put};
use crate::error::{Error, Result, require};
use crate::generators::{Mrg32k3a, Output, Stepper};
use crate::linker::Piece;
use crate::spec::excerpt;

/// What R multiplies a draw of its "L'Ecuyer-CMRG" by: one over the first modulus plus one.
pub(super) const R_SCALE: f64 = 2.328_306_549_295_728e-10;

/// What R gives in place of 0: half of 1/(2^32 − 1).
const R_LEAST: f64 = 0.5 * 2.328_306_437_080_797e-10;

/// `f32:like=`: a uniform `f32` by another library's formula.
///
/// On that library's generator these are its very numbers. On any other generator the formula reads
/// a [`U32`](super::U32). Quasi-random points are refused.
///
/// ```
/// use manystreams::{Streams, distributions::F32Like, generators::Mt19937};
///
/// // torch.manual_seed(0); torch.rand(2)
/// let values = Streams::new(Mt19937, 0).on_cpu()?.read(2, F32Like::Torch)?;
/// assert_eq!(values, [0.4962566, 0.7682218]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum F32Like {
    /// `torch`: the low 24 bits, in [0, 1). On `mt19937` it is PyTorch's `rand` on the CPU.
    Torch,
    /// `curand`: u·2^-32 + 2^-33 in `f32` arithmetic, so in (0, 1]. On `xorwow` and `philox4x32` it
    /// is cuRAND's `curand_uniform`.
    Curand,
}

/// `f64:like=`: a uniform `f64` by another library's formula.
///
/// On that library's generator these are its very numbers. On any other generator the formula reads
/// [`U32`](super::U32) values. Quasi-random points are refused.
///
/// ```
/// use manystreams::{Streams, distributions::F64Like, generators::Mt19937};
///
/// // numpy.random.RandomState(42).rand()
/// let values = Streams::new(Mt19937, 42).on_cpu()?.read(1, F64Like::NumPy)?;
/// assert_eq!(values, [0.3745401188473625]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum F64Like {
    /// `numpy`: the top 27 bits of one `u32` and then the top 26 of the next, in [0, 1). On `mt19937`
    /// it is NumPy's `RandomState.rand`. On a generator of 64 bits, such as `pcg64`, NumPy's formula
    /// is that of [`F64`](super::F64), and so is this.
    NumPy,
    /// `r`: R's `runif`, in (0, 1). On `mrg32k3a` it is the raw value times 1/(2^32 − 208), as for
    /// R's "L'Ecuyer-CMRG". Elsewhere it is u·2^-32, or about 2^-33 in place of 0, as for R's
    /// "Mersenne-Twister".
    R,
}

scalar!(F32Like: f32);
scalar!(F64Like: f64);

/// The distribution for `like=library`, where `family` is `f32` or `f64`.
pub(super) fn parse(family: &str, library: &str) -> Result<AnyDistribution> {
    Ok(match (family, library) {
        ("f32", "torch" | "pytorch") => F32Like::Torch.into(),
        ("f32", "curand") => F32Like::Curand.into(),
        ("f64", "numpy") => F64Like::NumPy.into(),
        ("f64", "r") => F64Like::R.into(),
        ("f32", "numpy") => {
            return Err(Error::Invalid(
                "NumPy's float32 is the plain f32, of pcg64:bits=32 or of mt19937".into(),
            ));
        }
        _ => {
            return Err(Error::Invalid(format!(
                "there is no {family} like `{}`; choose from f32:like=torch, f32:like=curand, \
                 f64:like=numpy and f64:like=r",
                excerpt(library)
            )));
        }
    })
}

/// Some of the formulas read low bits, which would undo the even spread of points.
fn refuse_points(like: &dyn Sampler, output: Output) -> Result<()> {
    require!(
        !output.is_quasi_random(),
        "{like} is for random generators; on quasi-random points leave out like="
    );
    Ok(())
}

#[inline(always)]
pub(super) fn torch(bits: u32) -> f32 {
    unit_f32(bits << 8)
}

/// The conversion and the sum both round. The product is exact, so fusing it changes nothing.
#[inline(always)]
pub(super) fn curand(bits: u32) -> f32 {
    bits as f32 / (1u64 << 32) as f32 + 1.0 / (1u64 << 33) as f32
}

/// NumPy's double from two 32-bit draws, the first in the low half.
#[inline(always)]
pub(super) fn numpy_of_two(bits: u64) -> f64 {
    let [first, second] = halves(bits).map(u64::from);
    unit_f64(first >> 5 << 37 | second >> 6 << 11)
}

#[inline(always)]
pub(super) fn r_of_u32(bits: u32) -> f64 {
    if bits == 0 { R_LEAST } else { f64::from(bits) / (1u64 << 32) as f64 }
}

/// Whether the draws are those of R's "L'Ecuyer-CMRG", which lie from 1 to 2^32 − 209.
pub(super) fn is_lecuyer(output: Output) -> bool {
    output == Mrg32k3a.output()
}

impl fmt::Display for F32Like {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Torch { "f32:like=torch" } else { "f32:like=curand" })
    }
}

impl fmt::Display for F64Like {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::NumPy { "f64:like=numpy" } else { "f64:like=r" })
    }
}

impl Sampler for F32Like {
    fn shape(&self, output: Output) -> Result<Shape> {
        refuse_points(self, output)?;
        Ok(Shape::scalar(ValueType::F32, Reads::Map(Unit::U32)))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let bits = source.u32();
        out[0] = if *self == Self::Torch { torch(bits) } else { curand(bits) }.to_bits();
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        Piece::new(if *self == Self::Torch {
            shader!("like_torch")
        } else {
            shader!("like_curand")
        })
    }
}

impl Sampler for F64Like {
    fn shape(&self, output: Output) -> Result<Shape> {
        refuse_points(self, output)?;
        let reads = match self {
            Self::NumPy => Reads::Map(Unit::U64),
            Self::R if is_lecuyer(output) => Reads::Fixed(1),
            Self::R => Reads::Fixed(output.draws_per_u32()),
        };
        Ok(Shape::scalar(ValueType::F64, reads))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let value = match self {
            Self::NumPy if source.output.is_wide() => unit_f64(source.u64()),
            Self::NumPy => numpy_of_two(source.u64()),
            Self::R if is_lecuyer(source.output) => source.raw() as f64 * R_SCALE,
            Self::R => r_of_u32(source.u32()),
        };
        put(out, value.to_bits());
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        (*self == Self::NumPy).then_some(self)
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        (*self == Self::R).then_some(Batches::Attempts(self))
    }

    fn reads_draws(&self, output: Output) -> bool {
        if *self == Self::R { is_lecuyer(output) } else { output.is_whole() }
    }

    fn shader(&self, output: Output) -> Piece {
        match self {
            Self::NumPy => {
                Piece::new(shader!("like_numpy")).constant("MS_DIST_WIDE", output.is_wide())
            }
            Self::R => Piece::new(shader!("like_r"))
                .constant("MS_DIST_LECUYER", is_lecuyer(output))
                .constant("MS_DIST_SCALE", (R_SCALE * (1u128 << 95) as f64) as u64)
                .constant("MS_DIST_LEAST", R_LEAST.to_bits()),
        }
    }
}
