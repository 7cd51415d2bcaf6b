//! SPRNG 2.0's seeding of its two lagged generators, as in its builds for 64-bit machines.
//!
//! A stream is a node of a binary tree. The digits of the node go into a table in canonical form,
//! whose low bits are fixed, so that different nodes lie on different cycles of full length.

use num_bigint::BigUint;

use super::catalogue::LaggedKind;
use super::fibonacci::{Lagged, Operation};
use super::ring::discard;
use crate::arithmetic::low_bits;
use crate::arithmetic::polynomial::{exponential, logarithm};
use crate::error::{Error, Result, require};
use crate::generators::Stepper;
use crate::generators::algorithm::Numbering;
use crate::generators::identity::{Birth, Lineage};
use crate::generators::sprng_tree::{doubled_to, subtree};

/// Stream numbers are below a total that fits 31 bits.
pub(super) const STREAMS: u128 = (1 << 31) - 1;

/// Mixed into the seed, and used in place of a zero.
const SALT: u64 = 0x372F_05AC;

/// Bit i is set where word i of a multiplicative table is negated.
const SIGNS: u64 = 0b101_1010_0011_1000;

/// The tables of neighbouring streams differ in few bits, and products spread those slowly. After
/// the 4 turns of the table that SPRNG discards, the battery fails the streams of `sprng-mlfg`, and
/// after this many it passes them.
const MIXING_TURNS: usize = 64;

#[derive(Debug, Clone, Copy)]
pub(super) struct SprngParameters {
    pub lags: [u32; 2],
    /// The index of the one odd number in a canonical table.
    odd: usize,
}

/// In the order of `lfg`. `mlfg` has the first of them last.
pub(super) const PARAMETERS: [SprngParameters; 11] = [
    SprngParameters { lags: [1279, 861], odd: 233 },
    SprngParameters { lags: [17, 5], odd: 10 },
    SprngParameters { lags: [31, 6], odd: 2 },
    SprngParameters { lags: [55, 24], odd: 11 },
    SprngParameters { lags: [63, 31], odd: 14 },
    SprngParameters { lags: [127, 97], odd: 21 },
    SprngParameters { lags: [521, 353], odd: 100 },
    SprngParameters { lags: [521, 168], odd: 83 },
    SprngParameters { lags: [607, 334], odd: 166 },
    SprngParameters { lags: [607, 273], odd: 105 },
    SprngParameters { lags: [1279, 418], odd: 208 },
];

pub(super) fn parameters(kind: LaggedKind) -> Result<SprngParameters> {
    match kind {
        LaggedKind::SprngLfg(number @ 0..=10) => Ok(PARAMETERS[number as usize]),
        LaggedKind::SprngMlfg(number @ 0..=10) => Ok(PARAMETERS[(number as usize + 1) % 11]),
        _ => Err(Error::Invalid("SPRNG's lagged generators take a param from 0 to 10".into())),
    }
}

/// A linear map. Bit i of the result is the parity of the bits under mask i, which below bit 60 is
/// 0x1B·2^i.
fn scramble(bits: u64) -> u64 {
    const TOP_MASKS: [u64; 4] = [0x1B_B000_0000, 0x2D_6000_0000, 0x5A_C000_0000, 0xAF_8000_0000];
    let low = (bits ^ bits >> 1 ^ bits >> 3 ^ bits >> 4) & u64::MAX >> 4;
    let parity = |mask: u64| u64::from((bits & mask).count_ones() & 1);
    (60..).zip(TOP_MASKS).fold(low, |result, (bit, mask)| result | parity(mask) << bit)
}

/// The least pointer, as an index in the parent's subtree, of this child and its later siblings.
/// The pointers of m children are m to 2m − 1, and that of child j has the odd part 2j + 1.
fn least_pointer(birth: &Birth) -> u128 {
    let (odd, size) = (2 * u128::from(birth.index) + 1, u128::from(birth.size));
    if size >> size.trailing_zeros() >= odd { size } else { odd.max(size + 1) }
}

impl Lagged {
    fn is_additive(&self) -> bool {
        self.operation == Operation::AddHalves
    }

    /// The bits of a node that go into each word of a table.
    fn digit_bits(&self) -> u64 {
        if self.is_additive() { 31 } else { 61 }
    }

    /// The node of a stream's descendant, and the draws that SPRNG discards from it.
    fn node(&self, stream: u64, lineage: &Lineage) -> Result<(BigUint, usize)> {
        let mut node = BigUint::from(stream);
        // The next node to give away.
        let mut pointer = BigUint::from(doubled_to(2 * u128::from(stream) + 1, lineage.total));
        let mut long = self.is_additive() && stream >= 1 << 30;
        let most = self.digit_bits() * (self.long_lag() as u64 - 1);
        for birth in &lineage.births {
            let root = pointer << birth.earlier.len();
            if subtree(&root, 2 * u128::from(birth.size) - 1).bits() > most {
                return Err(Error::Limit(format!(
                    "{} has run out of nodes to spawn, which have {most} bits, and SPRNG would \
                     repeat a stream; spawn more children at once, or use longer lags",
                    self.name()
                )));
            }
            let index = u128::from(birth.index);
            node = subtree(&root, index);
            pointer = subtree(&root, doubled_to(2 * index + 1, birth.size.into()));
            long = subtree(&root, least_pointer(birth)).bits() > self.digit_bits();
        }
        // SPRNG discards more turns of the table for a node that does not fit one word.
        let turns = match (long, self.is_additive()) {
            (false, _) => 4,
            (true, true) => 64,
            (true, false) => 124,
        };
        Ok((node, turns * self.long_lag()))
    }

    /// The canonical table of an index, newest first: words of a sum, or exponents of a product.
    fn canonical(&self, seed: u64, index: &BigUint, odd: usize) -> Vec<u64> {
        let (bits, mask) = (self.digit_bits(), (1 << self.digit_bits()) - 1);
        let digit = |place: u64| match bits * place {
            shift if shift < index.bits() => low_bits(&(index >> shift)) as u64 & mask,
            _ => 0,
        };
        let salted = digit(0) ^ seed ^ SALT;
        let low = if salted as u32 == 0 { SALT } else { salted & 0xFFFF_FFFF };
        let high = if self.is_additive() { salted } else { salted >> 32 };
        let mut noise = scramble(scramble(high << 32 | low));
        let mut table = vec![0; self.long_lag()];
        table[0] = 2 * digit(0);
        for place in 1..table.len() - 1 {
            noise = scramble(noise);
            // SPRNG extends the sign of the low half over the high half.
            let extended = noise | i64::from(noise as i32) as u64;
            table[place] = 2 * ((extended ^ digit(place as u64)) & mask);
        }
        table[odd] += 1;
        table
    }
}

impl Numbering for Lagged {
    fn seed_descendants(
        &self,
        seed: u128,
        first: u64,
        lineage: &Lineage,
        states: &mut [u32],
    ) -> Result<()> {
        require!(seed < 1 << 31, "{} takes a seed below 2^31, not {seed}", self.name());
        let seed = seed as u64;
        let (odd, log_of_three) = (parameters(self.kind)?.odd, logarithm(3).1);
        for (stream, state) in (first..).zip(states.chunks_exact_mut(self.state_words())) {
            let (node, run_up) = self.node(stream, lineage)?;
            if self.is_additive() {
                let [a, b] =
                    [0u32, 1].map(|half| self.canonical(seed, &(&node * 2u32 + half), odd));
                self.ring.set_table(state, a.iter().zip(b).rev().map(|(a, b)| a | b << 32));
            } else {
                // ±3^e, where 3 itself is the negative of an exponential.
                let power = |(index, exponent): (usize, u64)| {
                    let negations = SIGNS.unbounded_shr(index as u32) ^ exponent;
                    exponential(negations & 1 == 1, exponent.wrapping_mul(log_of_three))
                };
                let exponents = self.canonical(seed, &node, odd);
                self.ring.set_table(state, exponents.into_iter().enumerate().rev().map(power));
            }
            discard(self, state, run_up);
        }
        Ok(())
    }

    fn streams_fault(&self, streams: [u64; 2], lineage: &Lineage, position: u64) -> Option<String> {
        let (node, run_up) = self.node(streams[0], lineage).ok()?;
        let serial = node == BigUint::ZERO && streams[1] == 0;
        let mixed_at = (MIXING_TURNS * self.long_lag()).saturating_sub(run_up) as u64;
        (!self.is_additive() && !serial && position < mixed_at).then(|| {
            format!(
                "SPRNG's run-up is too short for {}, so different streams share values at first; \
                 skip to position {mixed_at}",
                self.name()
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_pointer_is_the_least_of_them_all() {
        for (size, index) in (1..70).flat_map(|size| (0..size).map(move |index| (size, index))) {
            let pointers = (index..size).map(|j| doubled_to((2 * j + 1).into(), size.into()));
            let birth = Birth { earlier: Vec::new(), size, index };
            assert_eq!(Some(least_pointer(&birth)), pointers.min());
        }
    }
}
