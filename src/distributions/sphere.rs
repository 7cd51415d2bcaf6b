//! Points on the unit sphere (Katzgraber 5.7). The twin of `sphere.wgsl`.

use std::f64::consts::PI;
use std::fmt;

use super::fixed::{ONE, exp2, f32_bits, log2, product};
use super::parameters::{attempts, choice};
use super::quantile::{self, centred_of, normal_q29};
use super::{
    Batches, Distribution, DistributionEntry, DrawSource, Reads, Sampler, Sealed, Shape, ValueType,
};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::parse_integer;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "sphere",
    parameters: ":dim=,method=",
    examples: &["sphere:dim=5", "sphere:dim=3,method=rejection"],
    build: |spec| {
        let dim = spec.take("dim", parse_integer)?.unwrap_or(3);
        let rejects = choice(spec, "method", &[("normal", false), ("rejection", true)])?;
        Ok(if rejects == Some(true) { Sphere::by_rejection(dim) } else { Sphere::new(dim) }?.into())
    },
}];

/// `sphere:dim=`: a vector of length 1 in a uniform direction. A value is its `dim` coordinates,
/// one after another, so `dim` 2 is a circle.
///
/// ```
/// use manystreams::{Streams, distributions::Sphere, generators::Lxm32};
///
/// let coordinates = Streams::new(Lxm32, 42).on_cpu()?.read(100, Sphere::new(3)?)?;
/// for [x, y, z] in coordinates.as_chunks().0 {
///     assert!((x * x + y * y + z * z - 1.0).abs() < 1e-6);
/// }
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sphere {
    pub(super) dim: usize,
    /// For rejection, the ball's share of the cube.
    pub(super) acceptance: Option<f64>,
    pub(super) attempts: u32,
}

impl Sphere {
    /// Scales a vector of normal deviates, one word each. Takes `dim` from 1 to 256.
    ///
    /// # Errors
    ///
    /// If `dim` is outside that range.
    pub fn new(dim: usize) -> Result<Self> {
        require!((1..=256).contains(&dim), "sphere: dim must be from 1 to 256, not {dim}");
        Ok(Self { dim, acceptance: None, attempts: 1 })
    }

    /// `method=rejection`: draws points in a cube until one is inside the ball, and scales that.
    /// Takes `dim` from 1 to 8, where only one point in 63 is.
    ///
    /// # Errors
    ///
    /// If `dim` is outside that range.
    pub fn by_rejection(dim: usize) -> Result<Self> {
        require!(
            (1..=8).contains(&dim),
            "sphere: method=rejection takes dim from 1 to 8, not {dim}; method=normal takes more"
        );
        let share: f64 = (2..=dim).rev().step_by(2).map(|n| PI / (2 * n) as f64).product();
        Ok(Self { dim, acceptance: Some(share), attempts: attempts(share) })
    }
}

impl Sealed for Sphere {
    fn sampler(&self) -> &dyn Sampler {
        self
    }
}

impl Distribution for Sphere {
    type Value = f32;
}

impl fmt::Display for Sphere {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "sphere:dim={}{}", self.dim, self.acceptance.map_or("", |_| ",method=rejection"))
    }
}

/// The left shift that makes a short vector long, so that its squares keep their precision.
#[inline(always)]
pub(super) fn shift_of(point: &[u32]) -> u32 {
    point.iter().fold(1, |all, x| all | x).leading_zeros()
}

/// The squared length over 256, of magnitudes that are shifted left first.
#[inline(always)]
pub(super) fn squares(point: &[u32], shift: u32) -> u64 {
    point.iter().map(|x| (x | 1) << shift).map(|x| product(x, x) >> 8).sum()
}

impl Sampler for Sphere {
    fn shape(&self, _: Output) -> Result<Shape> {
        let dim = self.dim as u32;
        let reads = self.acceptance.map_or(Reads::Fixed(dim), |share| Reads::Variable {
            budget: dim * (2.0 / share) as u32,
            most: dim * self.attempts,
        });
        // The attempts each loop over the coordinates, and two more such loops scale the point. The
        // last term allows ten iterations for each word: a kernel that hands out a value word by
        // word skips this code for the later words, and llvmpipe still counts a round of each loop.
        let loops = self.attempts * (dim + 2) + 1 + 2 * (dim + 1) + 10 * dim;
        Ok(Shape { value_type: ValueType::F32, dimensions: self.dim, reads, loops })
    }

    /// The last attempt stands, inside the ball or not.
    fn sample(&self, source: &mut DrawSource<'_>, point: &mut [u32]) {
        for _ in 0..self.attempts {
            // Magnitudes are odd, which leaves their last bit to hold the sign: 1 for positive.
            for x in point.iter_mut() {
                let word = source.midpoint();
                let size = self.acceptance.map_or_else(|| normal_q29(word), |_| centred_of(word));
                *x = size - 1 + (word >> 31);
            }
            if self.acceptance.is_none() || squares(point, 0) >> 56 == 0 {
                break;
            }
        }
        let shift = shift_of(point);
        let power = (-8 * ONE - log2(squares(point, shift))) >> 1;
        let inverse = exp2(power as u32);
        for x in point {
            let scaled = product((*x | 1) << shift, inverse);
            *x = f32_bits(scaled, (power >> 32) as i32 - 31, true) | !*x << 31;
        }
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        Some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        Piece::new(shader!("sphere"))
            .using(&quantile::SHADER)
            .constant("MS_DIST_REJECTS", self.acceptance.is_some())
            .constant("MS_DIST_ATTEMPTS", self.attempts)
    }
}
