//! The truncated normal distribution, by Robert's three proposals (1995). The twin of
//! `truncated.wgsl`.
//!
//! The interval is mirrored so that its *near* end, the one closer to the mean, is its lower one.
//! That end lies a standard deviations above the mean. A wide interval about the mean takes normal
//! deviates, a narrow one takes uniform ones, and any other takes exponential ones from the near
//! end. The last two count from that end, so nothing cancels however far out it lies.

use std::marker::PhantomData;

use super::Parameter;
use super::bits::{Bits, choose, normal_float};
use super::method::{Family, INPUTS, Input, Method};
use crate::distributions::quantile::WIDE_LOOPS;
use crate::distributions::{Reading, ValueType};
use crate::linker::Piece;

const fn parameters(of: ValueType) -> [Parameter; 4] {
    [
        Parameter::optional("mean", of, 0.0),
        Parameter::optional("sd", of, 1.0),
        Parameter::optional("low", of, f64::NEG_INFINITY),
        Parameter::optional("high", of, f64::INFINITY),
    ]
}

pub(super) static TRUNCATED32: Family<Truncated<u32>> = Family::new(
    &parameters(ValueType::F32),
    "sd must be positive, low must not be above high, and sd, |mean|, low and -high must be at most 1e36",
);
pub(super) static TRUNCATED64: Family<Truncated<u64>> = Family::new(
    &parameters(ValueType::F64),
    "sd must be positive, low must not be above high, and sd, |mean|, low and -high must be at most 1e306",
);

#[derive(Debug)]
pub(super) struct Truncated<B>(PhantomData<B>);

impl<B: Bits> Truncated<B> {
    /// The bits of the largest parameter. No value overflows below it.
    const MOST: u64 = if B::WIDE { 1e306f64.to_bits() } else { 1e36f32.to_bits() as u64 };
}

impl<B: Bits> Method for Truncated<B> {
    type Parameter = B;
    type Unit = B;
    type Value = B;

    const NAME: &str = "truncated-normal";
    const VALUE: ValueType = B::FLOAT;
    const READING: Reading = Reading { unit: B::UNIT, count: 2 };
    const INPUTS: &[Input] =
        &[Input::Unit(0), Input::Exponential(1), Input::Normal(0), Input::Exponential(0)];
    /// At least 54% are accepted, and 0.46^72 is below 2^-80.
    const LIMIT: u32 = 72;
    const ATTEMPT_LOOPS: u32 = if B::WIDE { 3 * WIDE_LOOPS } else { 0 };

    #[inline(always)]
    fn valid([mean, sd, low, high]: [B; 4]) -> bool {
        let (most, sd, low, high) =
            (B::of(Self::MOST).float(), sd.float(), low.float(), high.float());
        let bounded = (mean.magnitude().float() <= most) & (sd <= most) & (low <= most);
        bounded & (-high <= most) & (sd > 0f32.into()) & (low <= high)
    }

    #[inline(always)]
    fn attempt(parameters: [B; 4], [unit, allowance, z, x, ..]: [B; INPUTS], _: u32) -> (B, bool) {
        let [mean, sd, low, high] = parameters;
        let (mean, sd, low, high) = (mean.float(), sd.float(), low.float(), high.float());
        let (zero, half, one): (B::Float, B::Float, B::Float) =
            (0f32.into(), 0.5f32.into(), 1f32.into());
        let (below, above, length) = (low - mean, mean - high, high - low);
        let mirrored = below < above;
        let (a, width) = (choose(mirrored, above, below) / sd, length / sd);
        let central = a < -half;
        // The exponential's rate is a + lead, which is close to the best one and needs no root.
        let lead = one - half * a;
        let lead = choose(zero < lead, lead, zero);
        let rate = choose(central, half, a + lead);
        // An interval of no width whose a is infinite makes a NaN here, and counts as narrow.
        let wide = B::Float::from(1.25) < width * rate;
        let normal = wide & central;

        // A proposal y lies `step` × y standard deviations past the origin. Its chance is e to the
        // power of minus half the product of two factors, each a shift of that distance.
        let uniform = B::of(unit.into() | 1).fraction(B::BITS);
        let y = choose(central, normal_float(z), x.fraction(B::POINTS[1]));
        let y = choose(wide, y, uniform);
        // The normal divides for its far end, and the exponential for its step.
        let quotient =
            choose(central, -choose(mirrored, below, above), one) / choose(central, sd, rate);
        let step = choose(wide, choose(central, one, quotient), width);
        let first = choose(wide, -lead, choose(a < zero, a, zero));
        let second = choose(wide, -lead, choose(a < zero, a, a + a));
        let distance = step * y;
        let unlikely =
            allowance.fraction(B::POINTS[1] - 1) < (distance + first) * (distance + second);
        let outside = choose(normal, quotient, width) < distance;
        let fails = outside | choose(normal, distance < a, unlikely);

        let offset = choose(wide, sd * step, length) * y;
        let origin = choose(normal, mean, choose(mirrored, high, low));
        let value = origin + choose(mirrored, -offset, offset);
        let value = choose(value < low, low, choose(high < value, high, value));
        (B::of_float(value), !fails)
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/truncated")).constant("MS_DIST_MOST", Self::MOST)
    }
}
