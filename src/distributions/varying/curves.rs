//! Three functions of a ratio r, as piecewise cubics in fixed point. The twin of `curves.wgsl`.
//!
//! Acceptance tests need differences such as (1 + t) ln(1 + t) − t, with t = r − 1. They cancel
//! when t is small, as it is at large means. So each is tabulated with its leading power of t
//! divided out, which leaves a smooth function near 1.
//!
//! A table has sixteen cubics for each octave of r from 8 down to 2^-13. The compiler works them
//! out, in IEEE arithmetic, so they are the same on every platform.

use crate::arithmetic::halves;
use crate::distributions::fixed::{self, product_high};
use crate::distributions::tables::{Quad, Table};
use crate::linker::Module;

pub(super) static SHADER: Module =
    Module::new(shader!("varying/curves")).using(&[&fixed::SHADER]).with_tables(&[
        ("MS_DEVIANCE_TABLE", || DEVIANCE.words()),
        ("MS_QUARTIC_TABLE", || QUARTIC.words()),
        ("MS_DEPTH_TABLE", || DEPTH.words()),
    ]);

/// One, as a ratio. Ratios are in Q28.
pub(in crate::distributions) const UNITY: u32 = 1 << 28;

/// The least ratio that the tables cover.
pub(in crate::distributions) const LEAST_RATIO: u32 = UNITY >> 13;

/// (r ln r − t) / t² in Q31, which is 1/2 at r = 1.
pub(super) static DEVIANCE: Table<256> = tabulate(Curve::Deviance, 31);

/// (t − t²/2 + t³/3 − ln r) / 3t⁴ in Q30, which is 1/12 at r = 1.
pub(in crate::distributions) static QUARTIC: Table<256> = tabulate(Curve::Quartic, 30);

/// ln(8 / r) in Q28.
pub(super) static DEPTH: Table<256> = tabulate(Curve::Depth, 28);

/// A function at a ratio, which counts as the nearest one that the tables cover.
#[inline(always)]
pub(super) fn curve_at(table: &Table<256>, ratio: u32) -> u32 {
    let ratio = ratio.clamp(LEAST_RATIO, 8 * (UNITY - 1));
    let zeros = ratio.leading_zeros();
    // The argument runs against the ratio, which makes every coefficient positive.
    let place = !(ratio << zeros);
    let (index, x) = (((zeros - 1) << 4 | place >> 27) as usize & 255, place << 5);
    // Two loads a lane are quicker than four.
    let pairs: &[[u64; 2]] = bytemuck::cast_slice(&table.0);
    let ([c0, c1], [c2, c3]) = (halves(pairs[index][0]), halves(pairs[index][1]));
    c0 + product_high(x, c1 + product_high(x, c2 + (((x >> 17) * c3) >> 15)))
}

#[derive(Clone, Copy)]
enum Curve {
    Deviance,
    Quartic,
    Depth,
}

/// The natural logarithm, from the series of 2 atanh((x − 1) / (x + 1)).
pub(super) const fn const_ln(x: f64) -> f64 {
    let octave = (x.to_bits() >> 52) as i64 - 1023;
    let x = f64::from_bits(x.to_bits().wrapping_sub((octave << 52) as u64));
    let s = (x - 1.0) / (x + 1.0);
    let (mut sum, mut n) = (0.0, 33.0);
    while n > 0.0 {
        (sum, n) = (sum * s * s + 2.0 / n, n - 2.0);
    }
    octave as f64 * std::f64::consts::LN_2 + s * sum
}

impl Curve {
    const fn exact(self, r: f64) -> f64 {
        let t = r - 1.0;
        match self {
            Self::Depth => const_ln(8.0 / r),
            Self::Deviance if t.abs() > 0.25 => (r * const_ln(r) - t) / (t * t),
            Self::Quartic if t.abs() > 0.25 => {
                (t * (1.0 - t * (0.5 - t / 3.0)) - const_ln(r)) / (3.0 * t * t * t * t)
            }
            _ => {
                let (mut sum, mut n) = (0.0, 24.0);
                while n >= 0.0 {
                    let deviance = matches!(self, Self::Deviance);
                    let divisor = if deviance { (n + 1.0) * (n + 2.0) } else { 3.0 * (n + 4.0) };
                    (sum, n) = (1.0 / divisor - t * sum, n - 1.0);
                }
                sum
            }
        }
    }

    /// The cubic through its values at the Chebyshev nodes of one piece.
    const fn piece(self, index: usize, point: u32) -> Quad {
        const NODES: [f64; 4] = [0.03806023, 0.30865828, 0.69134172, 0.96193977];
        let (width, mut c, mut i) = (0.25 / (1 << (index / 16)) as f64, [0.0; 4], 0);
        while i < 4 {
            let ratio = ((32 - index % 16) as f64 - NODES[i]) * width;
            (c[i], i) = (self.exact(ratio) * (1u64 << point) as f64, i + 1);
        }
        // Newton's divided differences, and then their expansion in powers.
        let [x0, x1, x2, x3] = NODES;
        let first =
            [(c[1] - c[0]) / (x1 - x0), (c[2] - c[1]) / (x2 - x1), (c[3] - c[2]) / (x3 - x2)];
        let second = [(first[1] - first[0]) / (x2 - x0), (first[2] - first[1]) / (x3 - x1)];
        let cube = (second[1] - second[0]) / (x3 - x0);
        let square = second[0] - cube * (x0 + x1 + x2);
        let linear = first[0] - second[0] * (x0 + x1) + cube * (x0 * x1 + x0 * x2 + x1 * x2);
        let constant = c[0] - x0 * (linear + x0 * (square + x0 * cube));
        assert!(cube < 131_071.0, "its product with 15 bits must fit a word");
        [(constant + 1.0) as u32, (linear + 1.0) as u32, (square + 1.0) as u32, (cube + 0.5) as u32]
    }
}

const fn tabulate(curve: Curve, point: u32) -> Table<256> {
    let (mut quads, mut index) = ([[0; 4]; 256], 0);
    while index < 256 {
        (quads[index], index) = (curve.piece(index, point), index + 1);
    }
    Table(quads)
}
