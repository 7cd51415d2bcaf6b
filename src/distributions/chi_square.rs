//! The chi-square distribution: a gamma with the shape df / 2 and the scale 2. The two commonest df
//! have far quicker methods, by inversion.

use std::fmt;

use super::fixed::{SIGN_BIT, fixed_f32_bits};
use super::parameters::{Float, positive};
use super::precision::{Spread, by_bits};
use super::quantile::{self, WIDE_LOOPS, normal_q29, normal_real};
use super::{Batches, DistributionEntry, DrawSource, Exponential, Exponential64, Gamma, Gamma64};
use super::{Reads, Sampler, Sealed, Shape, TunedMap, Unit, ValueType, elementary};
use crate::arithmetic::put;
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::parse_real;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "chi-square",
    parameters: ":df=,bits=",
    examples: &["chi-square:df=1", "chi-square:df=1,bits=64", "chi-square:df=5"],
    build: |spec| {
        let df = spec.need("df", parse_real)?;
        let spread = Spread::about(df, libm::sqrt(2.0 * df));
        by_bits(spec, spread, ChiSquare::new(df), ChiSquare64::new(df))
    },
}];

/// `chi-square:df=`: the values of [`Gamma`] with the shape df / 2 and the scale 2.
///
/// For df = 2 they are those of [`Exponential`] with rate ½, and for df = 1 the square of the normal
/// deviate of (1 + u) / 2. Those two take one word, and never fall as it rises.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ChiSquare(Squares);

/// `chi-square:df=,bits=64`: the same from [`Gamma64`], [`Exponential64`] or a `u64`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ChiSquare64(Squares);

scalar!(ChiSquare.0: f32);
scalar!(ChiSquare64.0: f64);

/// The gamma's shape.
fn shape<F: Float>(df: f64, most: f64) -> Result<f64> {
    require!(
        positive("chi-square", "df", df)? <= most,
        "chi-square: df is above {most:e}, so values could overflow an {}",
        F::NAME
    );
    // Half of the least positive number would be 0.
    Ok((df / 2.0).max(0f64.next_up()))
}

impl ChiSquare {
    /// Takes the degrees of freedom. They need not be an integer.
    ///
    /// # Errors
    ///
    /// If `df` is not positive, or is above 1e38.
    pub fn new(df: f64) -> Result<Self> {
        let method = match df {
            1.0 => Method::Square(Square { wide: false }),
            2.0 => Method::Exponential(Exponential::new(0.5)?),
            _ => Method::Gamma(Gamma::new(shape::<f32>(df, 1e38)?, 2.0)?),
        };
        Ok(Self(Squares { df, wide: false, method }))
    }
}

impl ChiSquare64 {
    /// Takes the degrees of freedom. They need not be an integer.
    ///
    /// # Errors
    ///
    /// If `df` is not positive, or is above 1e306.
    pub fn new(df: f64) -> Result<Self> {
        let method = match df {
            1.0 => Method::Square(Square { wide: true }),
            2.0 => Method::Exponential64(Exponential64::new(0.5)?),
            _ => Method::Gamma64(Gamma64::new(shape::<f64>(df, 1e306)?, 2.0)?),
        };
        Ok(Self(Squares { df, wide: true, method }))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Method {
    Square(Square),
    Exponential(Exponential),
    Exponential64(Exponential64),
    Gamma(Gamma),
    Gamma64(Gamma64),
}

/// Another distribution under the name of a chi-square.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Squares {
    df: f64,
    wide: bool,
    method: Method,
}

impl Squares {
    #[inline]
    fn method(&self) -> &dyn Sampler {
        match &self.method {
            Method::Square(square) => square,
            Method::Exponential(exponential) => exponential.sampler(),
            Method::Exponential64(exponential) => exponential.sampler(),
            Method::Gamma(gamma) => gamma.sampler(),
            Method::Gamma64(gamma) => gamma.sampler(),
        }
    }
}

impl fmt::Display for Squares {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "chi-square:df={:?}{}", self.df, if self.wide { ",bits=64" } else { "" })
    }
}

impl Sampler for Squares {
    fn shape(&self, output: Output) -> Result<Shape> {
        self.method().shape(output)
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        self.method().sample(source, out);
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        self.method().tuned()
    }

    fn batches(&self, output: Output) -> Option<Batches<'_>> {
        self.method().batches(output)
    }

    fn shader(&self, output: Output) -> Piece {
        self.method().shader(output)
    }
}

/// The square of a normal deviate from the upper half. The twin of `square.wgsl`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Square {
    pub wide: bool,
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Squares { df: 1.0, wide: self.wide, method: Method::Square(*self) }.fmt(f)
    }
}

impl Sampler for Square {
    fn shape(&self, _: Output) -> Result<Shape> {
        Ok(if self.wide {
            Shape { loops: WIDE_LOOPS, ..Shape::scalar(ValueType::F64, Reads::Map(Unit::U64)) }
        } else {
            Shape::scalar(ValueType::F32, Reads::Map(Unit::Word))
        })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        if self.wide {
            let z = f64::from_bits(normal_real(source.u64() >> 1 | 1 << 63).f64_bits(true));
            return put(out, (z * z).to_bits());
        }
        let z = f32::from_bits(fixed_f32_bits(normal_q29(source.midpoint() >> 1 | SIGN_BIT), 29));
        out[0] = (z * z).to_bits();
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        Piece::new(shader!("square")).using(&quantile::SHADER).using(&elementary::IEEE64)
    }
}
