//! The Dirichlet distribution: a gamma deviate for each alpha, divided by their sum. The twin of
//! `dirichlet.wgsl`.
//!
//! An attempt at a whole vector always reads the same units, so that many can be made at once. It
//! tries each gamma once, in order, from two units; for an alpha of 1 the gamma is an exponential,
//! which takes one unit and cannot fail. A long vector then reads some spare pairs of units, each of
//! which retries the first gamma that is still missing. The attempt passes if none is missing at
//! the end. That biases nothing, because an accepted gamma is independent of the failures before it.
//!
//! A gamma whose alpha is below 1 is boosted by e^−power, as in `varying/gamma.rs`. The least power
//! is first taken from them all, so at least one gamma is left whole, however small the alphas are.

use std::fmt;
use std::sync::Arc;

use super::elementary::{EXP_LOOPS, exp, exp32};
use super::parameters::{attempts, not_negative};
use super::precision::{Spread, by_bits};
use super::varying::{Arithmetic, Bits, gamma32, gamma64};
use super::{Attempts, Batches, Distribution, DistributionEntry, DrawSource, Reads};
use super::{Sampler, Sealed, Shape, standard64};
use crate::arithmetic::halves;
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::{list, parse_real, slashed};

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "dirichlet",
    parameters: ":alpha=A/A/…,bits=",
    examples: &["dirichlet:alpha=2/1/3", "dirichlet:alpha=0.3/0.5/1/0.1/4/0.6/0.7,bits=64"],
    build: |spec| {
        let alpha = spec.need("alpha", list(parse_real))?;
        by_bits(spec, Spread::about(0.0, 1.0), Dirichlet::new(&alpha), Dirichlet64::new(&alpha))
    },
}];

/// The most words in a value.
const MOST_WORDS: usize = 256;

/// `dirichlet:alpha=A/A/…`: shares from 0 to 1 that add up to 1, within rounding. A value is one
/// share for each alpha, one after another. A share too small for an `f32` is 0.
///
/// ```
/// use manystreams::{Streams, distributions::Dirichlet, generators::Lxm32};
///
/// let shares = Streams::new(Lxm32, 42).on_cpu()?.read(100, Dirichlet::new(&[0.5, 1.0, 8.0])?)?;
/// for [a, b, c] in shares.as_chunks().0 {
///     assert!((a + b + c - 1.0).abs() < 1e-6);
/// }
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Dirichlet(Shares<u32>);

/// `dirichlet:alpha=A/A/…,bits=64`: the same in `f64`, from `u64` values.
#[derive(Debug, Clone, PartialEq)]
pub struct Dirichlet64(Shares<u64>);

impl Dirichlet {
    /// Takes 1 to 256 alphas, from 0 to 1e35. An alpha of 0 gives a share of 0, as in NumPy.
    ///
    /// # Errors
    ///
    /// If their number or one of them is outside those ranges, or if they are all 0.
    pub fn new(alpha: &[f64]) -> Result<Self> {
        Shares::new(alpha).map(Self)
    }
}

impl Dirichlet64 {
    /// Takes 1 to 128 alphas, from 0 to 1e305.
    ///
    /// # Errors
    ///
    /// If their number or one of them is outside those ranges, or if they are all 0.
    pub fn new(alpha: &[f64]) -> Result<Self> {
        Shares::new(alpha).map(Self)
    }
}

/// Makes a type that holds [`Shares`] a [`Distribution`] with these numbers.
macro_rules! vector {
    ($name:ident: $value:ty) => {
        impl Sealed for $name {
            fn sampler(&self) -> &dyn Sampler {
                &self.0
            }
        }

        impl Distribution for $name {
            type Value = $value;
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

vector!(Dirichlet: f32);
vector!(Dirichlet64: f64);

/// One attempt at a gamma: its value before any boost, the leftover deviate, and whether it passed.
pub(super) type Outcome<B> = (<B as Bits>::Float, <B as Bits>::Float, bool);

/// What differs between the two widths.
pub(super) trait Width: Arithmetic {
    /// The greatest alpha for which the sum of the gammas is sure to be finite.
    const MOST_ALPHA: f64;

    /// The greatest 1 / alpha for which every power is finite.
    const MOST_RATE: f64;

    /// The bits of the nearest float.
    fn nearest(number: f64) -> Self;

    fn in_floats(outcome: Self::Outcome) -> Outcome<Self>;

    /// The gamma for an alpha of 1, which is the exponential deviate of a unit.
    fn plain(unit: Self) -> Self::Float;

    fn exp(power: Self::Float) -> Self::Float;
}

impl Width for u32 {
    const MOST_ALPHA: f64 = 1e35;
    const MOST_RATE: f64 = 1e36;

    fn nearest(number: f64) -> Self {
        (number as f32).to_bits()
    }

    #[inline(always)]
    fn in_floats(gamma32::Outcome { value, leftover, passed }: gamma32::Outcome) -> Outcome<Self> {
        let bits =
            (value.significand as f32).to_bits().wrapping_add_signed((value.exponent - 32) << 23);
        (bits.float(), leftover.fraction(27), passed != 0)
    }

    #[inline(always)]
    fn plain(unit: Self) -> f32 {
        unit.exponential().fraction(27)
    }

    #[inline(always)]
    fn exp(power: f32) -> f32 {
        exp32(power)
    }
}

impl Width for u64 {
    const MOST_ALPHA: f64 = 1e305;
    const MOST_RATE: f64 = 1e300;

    fn nearest(number: f64) -> Self {
        number.to_bits()
    }

    #[inline(always)]
    fn in_floats(gamma64::Outcome { value, leftover, passed }: gamma64::Outcome) -> Outcome<Self> {
        (value, leftover, passed != 0)
    }

    #[inline(always)]
    fn plain(unit: Self) -> f64 {
        standard64::exponential(unit)
    }

    #[inline(always)]
    fn exp(power: f64) -> f64 {
        exp(power)
    }
}

/// The constants for one alpha.
#[derive(Clone, Copy)]
pub(super) struct Part<B: Width> {
    alpha: f64,
    /// `None` for an alpha of 1.
    pub side: Option<B::Side>,
    /// The bits of what takes a leftover deviate to its power: 1 / alpha, or 0 if there is no boost.
    pub rate: B,
}

#[derive(Clone)]
pub(super) struct Shares<B: Width> {
    pub parts: Arc<[Part<B>]>,
    pub boosts: bool,
    pub spares: usize,
    /// The units that an attempt reads, with those of its spares.
    pub units: usize,
    pub limit: u32,
}

/// The spare pairs for these alphas, and a bound on the chance that an attempt still fails.
///
/// A long vector has a lower chance, so that its attempts together stay within a GPU's loops.
fn spares(alpha: &[f64]) -> (usize, f64) {
    let allowed = libm::pow(8.0 / alpha.len() as f64, 4.0).min(0.2);
    // Bounds on the chance that each gamma fails, and on the mean of 4 to the power of the failures.
    let chances = alpha.iter().filter(|&&alpha| alpha != 1.0).map(|alpha| 0.05 / alpha.max(1.0));
    let mean: f64 = chances.clone().map(|chance| (1.0 - chance) / (1.0 - 4.0 * chance)).product();
    let (mut spares, mut failing) = (0, chances.sum::<f64>());
    while failing > allowed {
        // Markov's inequality bounds the chance of more failures than spares.
        spares += 1;
        failing = libm::scalbn(mean - 1.0, -2 * spares) / 3.0;
    }
    (spares as usize, failing)
}

impl<B: Width> Shares<B> {
    fn new(alpha: &[f64]) -> Result<Self> {
        let (most, float) = (MOST_WORDS / B::WORDS, if B::WIDE { "f64" } else { "f32" });
        require!(
            (1..=most).contains(&alpha.len()),
            "dirichlet: alpha must have 1 to {most} numbers for {float} values, not {}",
            alpha.len()
        );
        let largest = alpha.iter().try_fold(0.0, |largest, &alpha| {
            not_negative("dirichlet", "alpha", alpha).map(|alpha| alpha.max(largest))
        })?;
        require!(largest > 0.0, "dirichlet: at least one alpha must be positive");
        require!(
            largest <= B::MOST_ALPHA,
            "dirichlet: an alpha is above {:e}, so a sum could overflow an {float}",
            B::MOST_ALPHA
        );
        // Where all are below 1e-24, one share is always 1, and only their ratios decide which. So
        // they can be scaled up, which keeps the powers finite.
        let lifted =
            |alpha: f64| if largest < 1e-24 { alpha / largest * 1e-24 } else { alpha.abs() };
        let part = |&alpha: &f64| {
            let shape = B::nearest(lifted(alpha).max(1.0 / B::MOST_RATE));
            let boosted = shape.float() < 1f32.into();
            let rate = if boosted { (1.0 / lifted(alpha)).min(B::MOST_RATE) } else { 0.0 };
            Part { alpha, side: (alpha != 1.0).then(|| B::side(shape)), rate: B::nearest(rate) }
        };
        let parts: Arc<[Part<B>]> = alpha.iter().map(part).collect();
        let (gammas, (spares, failing)) =
            (parts.iter().flat_map(|part| part.side).count(), spares(alpha));
        Ok(Self {
            boosts: parts.iter().any(|part| part.rate.into() != 0),
            spares,
            units: parts.len() + gammas + 2 * spares,
            limit: if gammas == 0 { 1 } else { attempts(1.0 - failing) },
            parts,
        })
    }

    /// One attempt at a gamma, from its two units.
    #[inline]
    pub fn gamma(side: B::Side, [first, second]: [B; 2]) -> Outcome<B> {
        // The wide attempt takes the logarithm of its second unit itself.
        let second = if B::WIDE { second } else { second.exponential() };
        B::in_floats(B::attempt(side, [first.normal(), second]))
    }

    /// One attempt at all the gammas, and whether it passes. `next` gives each unit.
    fn gammas(&self, mut next: impl FnMut() -> B, outcomes: &mut [Outcome<B>]) -> bool {
        for (part, outcome) in self.parts.iter().zip(&mut *outcomes) {
            *outcome = match part.side {
                Some(side) => Self::gamma(side, [next(), next()]),
                None => (B::plain(next()), 0f32.into(), true),
            };
        }
        for _ in 0..self.spares {
            let units = [next(), next()];
            let missing = self.parts.iter().zip(&mut *outcomes).find(|(_, outcome)| !outcome.2);
            if let Some((&Part { side: Some(side), .. }, outcome)) = missing {
                *outcome = Self::gamma(side, units);
            }
        }
        outcomes.iter().all(|outcome| outcome.2)
    }
}

impl<B: Width> PartialEq for Shares<B> {
    fn eq(&self, other: &Self) -> bool {
        let alphas = |shares: &Self| shares.parts.iter().map(|part| part.alpha).collect::<Vec<_>>();
        Arc::ptr_eq(&self.parts, &other.parts) || alphas(self) == alphas(other)
    }
}

impl<B: Width> fmt::Display for Shares<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let alpha = slashed(self.parts.iter().map(|part| format!("{:?}", part.alpha)));
        write!(f, "dirichlet:alpha={alpha}{}", if B::WIDE { ",bits=64" } else { "" })
    }
}

impl<B: Width> fmt::Debug for Shares<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<B: Width> Sampler for Shares<B>
where
    Self: Attempts,
{
    fn shape(&self, output: Output) -> Result<Shape> {
        let (dimensions, draws) = (self.parts.len(), self.units as u32 * B::UNIT.draws(output));
        let reads = match self.limit {
            1 => Reads::Fixed(draws),
            limit => Reads::Variable { first: draws, budget: 2 * draws, most: limit * draws },
        };
        // Each slot of an attempt has a round of its own, one in the search for a missing gamma, and
        // a loop that reads. Three more loops follow the attempts. The last term is for a kernel that
        // hands out a value word by word, as for the sphere.
        let (parts, slots) = (dimensions as u32, (dimensions + self.spares) as u32);
        let (plain, boost) =
            if B::WIDE { (standard64::EXPONENTIAL_LOOPS, EXP_LOOPS) } else { (0, 0) };
        let attempt = slots * (6 + plain + B::LOOPS[0]) + 2;
        let loops = self.limit * attempt + (parts + 1) * (4 + boost) + 10 * parts * B::WORDS as u32;
        Ok(Shape { value_type: B::FLOAT, dimensions, reads, loops })
    }

    /// The last attempt stands, whether it passes or not.
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let mut outcomes = vec![(0f32.into(), 0f32.into(), false); self.parts.len()];
        let mut next = || B::of(if B::WIDE { source.u64() } else { source.midpoint().into() });
        (0..self.limit).find(|_| self.gammas(&mut next, &mut outcomes));
        if self.boosts {
            let mut least = f32::INFINITY.into();
            for (part, (_, power, _)) in self.parts.iter().zip(&mut outcomes) {
                *power = *power * part.rate.float();
                least = if *power < least { *power } else { least };
            }
            outcomes
                .iter_mut()
                .for_each(|(value, power, _)| *value = *value * B::exp(least - *power));
        }
        let sum = outcomes.iter().fold(0f32.into(), |sum: B::Float, outcome| sum + outcome.0);
        for (words, outcome) in out.chunks_mut(B::WORDS).zip(outcomes) {
            words.copy_from_slice(&halves(B::of_float(outcome.0 / sum).into())[..B::WORDS]);
        }
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        Some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        let part = |part: &Part<B>| {
            let [low, high] = halves(part.rate.into());
            [part.side.map_or([0; 4], bytemuck::cast), [low, high, part.side.is_some().into(), 0]]
        };
        let table: Vec<u32> = self.parts.iter().flat_map(part).flatten().collect();
        Piece::new(shader!("dirichlet"))
            .text(shader!("varying/width"))
            .using(&gamma32::SHADER)
            .using(&gamma64::SHADER)
            .using(&standard64::SHADER)
            .constant("MS_DIST_WIDE", B::WIDE)
            .constant("MS_DIST_BOOSTS", self.boosts)
            .constant("MS_DIST_PARTS", self.parts.len() as u32)
            .table("MS_DIST_COUNTS", vec![(self.parts.len() + self.spares) as u32, self.limit])
            .table("MS_DIST_TABLE", table)
    }
}
