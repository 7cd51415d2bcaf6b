//! The Cauchy and Gumbel distributions: loc + scale × x, for a standard deviate x that is made by
//! inversion. The twin of `located.wgsl` and `located64.wgsl`.

use std::fmt;

use super::parameters::{Float, finite, fits, not_negative, real};
use super::precision::{Spread, by_bits};
use super::{AnyDistribution, DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap};
use super::{Unit, ValueType, standard32, standard64};
use crate::arithmetic::{halves, put};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::Spec;

pub(super) const ENTRIES: &[DistributionEntry] = &[
    DistributionEntry {
        name: "cauchy",
        parameters: ":loc=,scale=,bits=",
        examples: &["cauchy", "cauchy:loc=-2,scale=0.3,bits=64"],
        build: |spec| build(spec, Law::Cauchy),
    },
    DistributionEntry {
        name: "gumbel",
        parameters: ":loc=,scale=,bits=",
        examples: &["gumbel:loc=5,scale=1.7", "gumbel:bits=64"],
        build: |spec| build(spec, Law::Gumbel),
    },
];

fn build(spec: &mut Spec, law: Law) -> Result<AnyDistribution> {
    let (loc, scale) = (real(spec, "loc", 0.0)?, real(spec, "scale", 1.0)?);
    // Checked before rounding, which would turn a tiny negative scale into 0.
    not_negative(law.name(), "scale", scale)?;
    let narrow = Located::new(law, loc as f32, scale as f32).map(AnyDistribution::from);
    let wide = Located::new(law, loc, scale).map(AnyDistribution::from);
    by_bits(spec, Spread::about(loc, scale), narrow, wide)
}

/// `cauchy:loc=,scale=`: loc + scale × x, where x = tan π(u − ½) for the u of one word. x is within
/// 2^-22 × max(1, |x|) of exact, and reaches ±2.7e9.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cauchy(Located);

/// `cauchy:loc=,scale=,bits=64`: from a `u64`. x is within 2^-47 of itself, and reaches ±1.2e19.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cauchy64(Located);

/// `gumbel:loc=,scale=`, the distribution of a maximum, as in NumPy: loc + scale × x, where
/// x = −ln(−ln u) for the u of one word. x is within 2^-22 × max(1, |x|) of exact, from −3.1 to 22.9.
///
/// ```
/// use manystreams::{Streams, distributions::Gumbel, generators::Lxm32};
///
/// let noise = Streams::new(Lxm32, 42).on_cpu()?.read(10_000, Gumbel::new(0.0, 1.0)?)?;
/// assert!((noise.iter().sum::<f32>() / 1e4 - 0.5772).abs() < 0.05);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gumbel(Located);

/// `gumbel:loc=,scale=,bits=64`: from a `u64`. x is within 2^-47 × max(1, |x|) of exact, from −3.8
/// to 45.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gumbel64(Located);

/// Makes `$name` a distribution of this law, with values and parameters of this type.
macro_rules! located {
    ($name:ident: $law:ident, $value:ty) => {
        scalar!($name.0: $value);

        impl $name {
            /// Takes the location and the scale. If the scale is 0, every value is `loc`.
            ///
            /// # Errors
            ///
            /// If the scale is negative, or |loc| + scale × x is not finite for the largest x.
            pub fn new(loc: $value, scale: $value) -> Result<Self> {
                Located::new(Law::$law, loc, scale).map(Self)
            }
        }
    };
}

located!(Cauchy: Cauchy, f32);
located!(Cauchy64: Cauchy, f64);
located!(Gumbel: Gumbel, f32);
located!(Gumbel64: Gumbel, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Law {
    Cauchy,
    Gumbel,
}

impl Law {
    fn name(self) -> &'static str {
        match self {
            Self::Cauchy => "cauchy",
            Self::Gumbel => "gumbel",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Located {
    pub law: Law,
    /// Whether values are `f64`. If not, an `f32` holds each parameter exactly.
    pub wide: bool,
    pub loc: f64,
    pub scale: f64,
}

impl Located {
    fn new<F: Float>(law: Law, loc: F, scale: F) -> Result<Self> {
        let (name, wide) = (law.name(), size_of::<F>() == 8);
        let (loc, scale) = (finite(name, "loc", loc)?, not_negative(name, "scale", scale)?);
        let (reach, cause) = match (law, wide) {
            (Law::Cauchy, false) => (2.8e9, "|loc| + 2.8e9 scale is too large"),
            (Law::Cauchy, true) => (1.2e19, "|loc| + 1.2e19 scale is too large"),
            (Law::Gumbel, false) => (23.0, "|loc| + 23 scale is too large"),
            (Law::Gumbel, true) => (46.0, "|loc| + 46 scale is too large"),
        };
        fits::<F>(name, cause, loc.abs() + reach * scale)?;
        Ok(Self { law, wide, loc, scale })
    }
}

impl fmt::Display for Located {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, loc, scale) = (self.law.name(), self.loc, self.scale);
        if self.wide {
            return write!(f, "{name}:loc={loc:?},scale={scale:?},bits=64");
        }
        write!(f, "{name}:loc={:?},scale={:?}", loc as f32, scale as f32)
    }
}

impl Sampler for Located {
    fn shape(&self, _: Output) -> Result<Shape> {
        let loops = match self.law {
            _ if !self.wide => return Ok(Shape::scalar(ValueType::F32, Reads::Map(Unit::Word))),
            Law::Cauchy => standard64::CAUCHY_LOOPS,
            Law::Gumbel => standard64::GUMBEL_LOOPS,
        };
        Ok(Shape { loops, ..Shape::scalar(ValueType::F64, Reads::Map(Unit::U64)) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        if self.wide {
            let x = match self.law {
                Law::Cauchy => standard64::cauchy(source.u64()),
                Law::Gumbel => standard64::gumbel(source.u64()),
            };
            return put(out, (x * self.scale + self.loc).to_bits());
        }
        let x = match self.law {
            Law::Cauchy => standard32::cauchy(source.midpoint()),
            Law::Gumbel => standard32::gumbel(source.midpoint()),
        };
        out[0] = (x * self.scale as f32 + self.loc as f32).to_bits();
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let piece = if self.wide {
            let line = [self.scale, self.loc].map(|number| halves(number.to_bits())).concat();
            Piece::new(shader!("located64")).using(&standard64::SHADER).table("MS_DIST_LINE", line)
        } else {
            let line = [self.scale, self.loc].map(|number| (number as f32).to_bits()).to_vec();
            (Piece::new(shader!("located")).using(&standard32::SHADER).table("MS_DIST_LINE", line))
                .constant("MS_DIST_SCALED", (self.loc, self.scale) != (0.0, 1.0))
        };
        piece.constant("MS_DIST_CAUCHY", self.law == Law::Cauchy)
    }
}
