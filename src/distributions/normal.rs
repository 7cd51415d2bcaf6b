//! The normal distribution.

use std::fmt;

use super::affine::{self, Affine};
use super::fixed::{SIGN_BIT, fixed_f32_bits};
use super::half::{Format, Half};
use super::parameters::{Float, choice, finite, fits, not_negative, real};
use super::precision::{Spread, by_bits};
use super::quantile::{self, is_lower, normal_q29};
use super::real::Real;
use super::sampler::Signature;
use super::wide::{Law, Wide};
use super::{
    Batches, DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType,
    box_muller,
};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::{Capability, Piece};

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "normal",
    parameters: ":mean=,sd=,bits=,type=,method=",
    examples: &[
        "normal",
        "normal:mean=1,sd=2.5",
        "normal:bits=64",
        "normal:mean=1,sd=2.5,type=f16",
        "normal:method=box-muller",
        "normal:mean=-3,sd=0.1,method=polar",
        "normal:bits=64,method=ziggurat",
    ],
    build: |spec| {
        let (mean, sd) = (real(spec, "mean", 0.0)?, real(spec, "sd", 1.0)?);
        let method = choice(spec, "method", &METHODS)?.unwrap_or(INVERSION);
        // Checked before rounding, which would turn a tiny negative sd into 0.
        not_negative("normal", "sd", sd)?;
        if let Some(format) = Format::take(spec)? {
            require!(method == INVERSION, "normal: type={format} needs method=inversion");
            return Ok(Half::normal(format, mean as f32, sd as f32)?.into());
        }
        let narrow = Normal::new(mean as f32, sd as f32).and_then(|normal| {
            require!(method.is_some(), "normal: method=ziggurat makes no f32 values");
            Ok(normal.method(method.unwrap_or_default()))
        });
        let wide = Normal64::new(mean, sd).and_then(|normal| {
            require!(
                method.is_none() || method == INVERSION,
                "normal: bits=64 needs method=inversion or method=ziggurat"
            );
            Ok(if method.is_none() { normal.by_ziggurat() } else { normal })
        });
        by_bits(spec, Spread::about(mean, sd), narrow, wide)
    },
}];

const INVERSION: Option<NormalMethod> = Some(NormalMethod::Inversion);

/// The ziggurat is for [`Normal64`] alone, so it is no [`NormalMethod`].
const METHODS: [(&str, Option<NormalMethod>); 4] = [
    ("inversion", INVERSION),
    ("box-muller", Some(NormalMethod::BoxMuller)),
    ("polar", Some(NormalMethod::Polar)),
    ("ziggurat", None),
];

/// How a [`Normal`] is drawn. No method keeps a second value for later, so a stream's state is its
/// generator's alone.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NormalMethod {
    /// The inverse distribution function of one word. It is the fastest, and never falls as the word
    /// rises, which quasi-random points need.
    #[default]
    Inversion,
    /// √(−2 ln u₂) cos 2πu₁, from two words.
    BoxMuller,
    /// Marsaglia and Bray's form of it, which takes pairs of words until one is inside a circle.
    Polar,
}

/// `normal:mean=,sd=`: mean + sd × z. By inversion, z is within 2^-22 × max(1, |z|) of exact and
/// reaches ±6.33.
///
/// ```
/// use manystreams::{Streams, distributions::Normal, generators::Lxm32};
///
/// let heights = Streams::new(Lxm32, 42).on_cpu()?.read(10_000, Normal::new(170.0, 8.0)?)?;
/// assert!((heights.iter().sum::<f32>() / 1e4 - 170.0).abs() < 0.4);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Normal {
    mean: f32,
    sd: f32,
    pub(super) method: NormalMethod,
    /// What scales and shifts z. The standard normal needs none.
    pub(super) line: Option<Affine>,
}

/// `normal:mean=,sd=,bits=64`: by inversion of a `u64`. z is within 2^-48 × max(1, |z|) of exact
/// and reaches ±9.15.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Normal64(Wide);

scalar!(Normal: f32);
scalar!(Normal64.0: f64);

fn check<F: Float>(mean: F, sd: F) -> Result<()> {
    // No method gives a |z| of 10.
    let largest = finite("normal", "mean", mean)?.abs() + 10.0 * not_negative("normal", "sd", sd)?;
    fits::<F>("normal", "|mean| + 10 sd is too large", largest)
}

impl Normal {
    /// Mean 0 and standard deviation 1.
    pub const STANDARD: Self =
        Self { mean: 0.0, sd: 1.0, method: NormalMethod::Inversion, line: None };

    /// Takes the mean and the standard deviation. If `sd` is 0, every value is the mean.
    ///
    /// # Errors
    ///
    /// If `sd` is negative, or |mean| + 10 sd is not finite.
    pub fn new(mean: f32, sd: f32) -> Result<Self> {
        check(mean, sd)?;
        let line = ((mean, sd) != (0.0, 1.0)).then(|| Affine::about(mean, sd));
        Ok(Self { mean, sd, line, ..Self::STANDARD })
    }

    /// The same distribution by another method.
    #[must_use]
    pub const fn method(self, method: NormalMethod) -> Self {
        Self { method, ..self }
    }
}

impl Normal64 {
    /// Mean 0 and standard deviation 1.
    pub const STANDARD: Self = Self(Wide::standard(Law::Normal { mean: 0.0, sd: 1.0 }));

    /// Takes the mean and the standard deviation. If `sd` is 0, every value is the mean.
    ///
    /// # Errors
    ///
    /// If `sd` is negative, or |mean| + 10 sd is not finite.
    pub fn new(mean: f64, sd: f64) -> Result<Self> {
        check(mean, sd)?;
        Ok(Self(Wide::new(Law::Normal { mean, sd }, Real::from_f64(mean), Real::from_f64(sd))))
    }

    /// `method=ziggurat`: the same distribution by Marsaglia and Tsang's ziggurat, which is about twice
    /// as fast on a CPU. A value still takes one `u64`. But values do not rise with their bits,
    /// so it refuses quasi-random points.
    #[must_use]
    pub const fn by_ziggurat(self) -> Self {
        Self(self.0.by_ziggurat())
    }
}

impl fmt::Display for Normal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "normal:mean={:?},sd={:?}", self.mean, self.sd)?;
        match self.method {
            NormalMethod::Inversion => Ok(()),
            method => write!(f, ",method={}", METHODS[method as usize].0),
        }
    }
}

impl Sampler for Normal {
    #[inline(always)]
    fn signature(&self) -> Option<Signature> {
        let (mean, sd) = (self.mean.to_bits(), self.sd.to_bits());
        (self.method == NormalMethod::Inversion).then_some(Signature::Normal { mean, sd })
    }

    fn shape(&self, _: Output) -> Result<Shape> {
        let (reads, loops) = match self.method {
            NormalMethod::Inversion => (Reads::Map(Unit::Word), 0),
            NormalMethod::BoxMuller => (Reads::Fixed(2), 0),
            NormalMethod::Polar => {
                let most = 2 * box_muller::ATTEMPTS;
                (Reads::Variable { first: 2, budget: 4, most }, box_muller::ATTEMPTS + 1)
            }
        };
        Ok(Shape { loops, ..Shape::scalar(ValueType::F32, reads) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let (z, word) = match self.method {
            NormalMethod::Inversion => {
                let word = source.midpoint();
                (normal_q29(word), word)
            }
            NormalMethod::BoxMuller => box_muller::trigonometric(source),
            NormalMethod::Polar => box_muller::polar(source),
        };
        out[0] = match self.line {
            None => fixed_f32_bits(z, 29) | !word & SIGN_BIT,
            Some(line) => line.nearest(z, is_lower(word)),
        };
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        (self.method != NormalMethod::Inversion).then_some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        let piece = match self.method {
            NormalMethod::Inversion => Piece::new(shader!("normal")).offering(&[Capability::Quads]),
            method => box_muller::shader(method == NormalMethod::Polar),
        };
        match self.line {
            None => piece.text(shader!("normal_standard")),
            Some(line) => {
                piece.text(shader!("normal_scaled")).table("MS_DIST_LINE", line.quad().to_vec())
            }
        }
        .using(&quantile::SHADER)
        .using(&affine::SHADER)
    }
}
