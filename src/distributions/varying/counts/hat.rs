//! Counts whose centre is 16 or more, by rejection from a skewed normal. The twin of `hat.wgsl`.
//!
//! With σ² = λq and β = (q − p) / 6σ, a normal z proposes ⌊λ + (σ + 1/4)(z + β(z² + 2))⌋. That is
//! the start of Cornish and Fisher's expansion, widened to cover the steps of the distribution.
//! About one attempt in 2σ fails.
//!
//! The test uses Stirling's series about k + 1/2. With w = (k + 1/2 − λ) / σ, minus the logarithm
//! of the probability of k is a constant plus
//!
//! ```text
//! w² (q deviance(1 + qw/σ) + p deviance(1 − pw/σ)) − stirling(k) − stirling(n − k)
//! ```
//!
//! No term of that grows with λ, so nothing cancels at a large mean. Once σ reaches 128, z proposes
//! a *cell* of 2^`coarse` counts, and random bits choose a count in it. So σ stays below 128 cells,
//! and 32 bits of z are enough however wide the distribution is.

use super::Law;
use crate::arithmetic::joined;
use crate::distributions::fixed::{negate_if, product, product_high};
use crate::distributions::quantile::tail_of;
use crate::distributions::varying::bits::{Bits, Root, choose, product_over};
use crate::distributions::varying::curves::{DEPTH, DEVIANCE, UNITY, const_ln, curve_at};

/// Entry k is (k + 1/2) ln(k + 1/2) − (k + 1/2) + ln √2π − ln k!, in Q24.
pub(super) static STIRLING: [u32; 32] = {
    let (mut table, mut log_factorial, mut k) = ([0; 32], 0.0, 0);
    while k < table.len() {
        let y = k as f64 + 0.5;
        let rest = y * const_ln(y) - y + const_ln(std::f64::consts::TAU) / 2.0 - log_factorial;
        (table[k], k) = ((rest * (1 << 24) as f64 + 0.5) as u32, k + 1);
        log_factorial += const_ln(k as f64);
    }
    table
};

/// ln 8, in Q24.
const LN_8: u32 = 34_887_240;

/// The logarithm of the hat's height is this over σ, in Q26. It is 0.3. A large σ needs 1/4, and a
/// Poisson of mean 16 needs the most, 0.293.
const MARGIN: u32 = 20_132_659;

/// What [`STIRLING`] has, for any k. Past the table it is 1 / 24(k + 1/2).
#[inline(always)]
fn stirling(k: u64) -> u32 {
    // Both numbers are below 2^24, so the float quotient has the whole part of the integer one,
    // and unlike that it vectorises. Adding 2^23 leaves the whole part in the low bits.
    let k = k.min(1 << 20) as u32;
    let quotient = (1_398_101.0 / (2 * k + 1) as i32 as f32).floor();
    choose(k < 32, STIRLING[k as usize & 31], (quotient + 8_388_608.0).to_bits() & 0x7F_FFFF)
}

/// Whether a word lies so far in a tail, beyond 4.9, that its deviate needs more bits.
#[inline(always)]
pub(in super::super) fn is_far(word: u32) -> bool {
    tail_of(word) < 1 << 12
}

/// |z| in Q27 for such a word. A cell takes the top bits of `spare`, and this takes the others first.
pub(in super::super) fn far_deviate(word: u32, spare: u32) -> u32 {
    (joined(&[spare.reverse_bits(), word]).normal() >> 33) as u32
}

/// Whether an exponential deviate in Q27 covers an excess in Q24.
#[inline(always)]
pub(super) fn allows(allowance: u32, excess: i32) -> bool {
    excess <= (allowance >> 3) as i32
}

/// The constants of the proposal. Positions count cells, in Q24.
#[derive(Clone, Copy)]
pub(in super::super) struct Hat<const BINOMIAL: bool> {
    law: Law<BINOMIAL>,
    sigma: Root,
    pub coarse: u32,
    centre: u64,
    /// σ, widened.
    spread: u32,
    /// β, in Q32.
    skew: u32,
    /// In Q24.
    margin: u32,
}

impl<const BINOMIAL: bool> Hat<BINOMIAL> {
    #[inline(always)]
    pub fn new(law: Law<BINOMIAL>, sigma: Root) -> Self {
        let fine = sigma.exponent.min(7);
        let coarse = sigma.exponent - fine;
        // A count can lie a whole cell from its proposal, and not just half of one, if it is chosen
        // at random in that cell. That doubles the widening and the margin.
        let blur = u32::from(coarse > 0);
        let sixth = product_high((1 << 31) - law.p(), 0xAAAA_AAAB);
        Self {
            law,
            sigma,
            coarse,
            centre: law.centre >> (40 + coarse - law.exponent as u32),
            spread: (sigma.root >> (7 - fine)) + (1 << 22 << blur),
            skew: product_high(sixth, sigma.inverse) >> (sigma.exponent - 1),
            margin: product_high(sigma.inverse, MARGIN << blur) >> fine,
        }
    }

    /// The cell that ±z in Q27 proposes, and minus the logarithm of the proposal's density there,
    /// in Q24.
    #[inline(always)]
    pub fn propose(self, z: u32, negative: bool) -> (u64, u32) {
        let square = product_over(z, z, 30);
        let bend = product_over(self.skew, square + (2 << 24), 29) as i32;
        let shape = bend + choose(negative, -(z as i32), z as i32);
        let offset = (product(shape.unsigned_abs(), self.spread) >> 27) as i64;
        let tilt = product_high(self.skew, z << 1) << 1;
        let depth = curve_at(&DEPTH, choose(negative, UNITY.wrapping_sub(tilt), UNITY + tilt));
        let cell = self.centre.wrapping_add_signed(negate_if(offset, shape < 0)) >> 24;
        (cell, (square >> 1).wrapping_add(LN_8).wrapping_sub(depth >> 4))
    }

    /// The count that the top bits of `spare` choose in a cell, and minus the logarithm of its
    /// probability, less a constant, in Q24.
    #[inline(always)]
    pub fn weigh(self, cell: u64, spare: u32) -> (u64, u32) {
        let (Root { inverse, exponent, .. }, coarse) = (self.sigma, self.coarse);
        let k = cell << coarse | u64::from(spare >> 1 >> (31 - coarse));
        let within = (spare & !(u32::MAX >> coarse) | 1 << 31 >> coarse) >> 8;
        let distance = (cell << 24 | u64::from(within)).wrapping_sub(self.centre) as i64;
        let w =
            product_over((distance.unsigned_abs() << 3 >> (exponent - coarse)) as u32, inverse, 30);
        // w / σ as a ratio, whose sign wraps.
        let t = product_over(w, inverse, 29 + exponent);
        let ratio = |t: u32| UNITY.wrapping_add(choose(distance < 0, t.wrapping_neg(), t));
        let (deviance, series) = if BINOMIAL {
            let p = self.law.p();
            let pt = product_high(p, t);
            let first = product_high(!p, curve_at(&DEVIANCE, ratio(t - pt)));
            let second = product_high(p, curve_at(&DEVIANCE, ratio(pt.wrapping_neg())));
            (first + second, stirling(k) + stirling(self.law.n.wrapping_sub(k)))
        } else {
            (curve_at(&DEVIANCE, ratio(t)), stirling(k))
        };
        (k, product_over(product_over(w, w, 30), deviance, 31).wrapping_sub(series))
    }

    /// The count that ±z proposes, and minus the logarithm of its chance of acceptance in Q24,
    /// which is never negative. A count out of range gives 0 and the largest excess.
    #[inline(always)]
    pub fn excess(self, z: u32, negative: bool, spare: u32) -> (u64, i32) {
        self.judge(self.propose(z, negative), spare)
    }

    /// The same, from what [`Self::propose`] gave.
    #[inline(always)]
    pub fn judge(self, (cell, density): (u64, u32), spare: u32) -> (u64, i32) {
        let (k, weight) = self.weigh(cell, spare);
        // A position below 0 has wrapped round to the very top.
        let inside = (cell < 3 << 38) & (k <= self.law.n);
        let excess = weight.wrapping_sub(density).wrapping_add(self.margin) as i32;
        (choose(inside, k, 0), choose(inside, excess, i32::MAX))
    }

    /// Takes an exponential deviate in Q27 as its allowance.
    #[inline(always)]
    pub fn attempt(self, z: u32, negative: bool, allowance: u32, spare: u32) -> (u64, bool) {
        let (k, excess) = self.excess(z, negative, spare);
        (k, allows(allowance, excess))
    }
}
