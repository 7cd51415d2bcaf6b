//! The gammas below shape 1, and the betas, whose values come in stages.
//!
//! Every stage reads pairs of words: an attempt at a side takes one, and so does a boost. What a
//! pair is for depends on the failures before it, so every pair is judged as an attempt at each
//! side. A walk over those verdicts, from one failure to the next, then finds the pairs that count.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x16};

use super::boosts::Boosts;
use super::gamma::{CENTRE, HEIGHT, Logarithms, attempt_side};
use super::lanes::{BLOCK, Block, deal_pairs, load, set_bits};
use super::quantile::normal_q29;
use super::verdicts::judge;
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::gamma::{ATTEMPTS, Gammas};
use crate::distributions::{Reading, Scan, Unit};
use crate::generators::Output;

/// The most pairs that a value takes.
const MOST_PAIRS: usize = 2 * (ATTEMPTS as usize + 1);

/// Every second, every third and every fourth bit, from the lowest.
const EVERY: [u64; 3] = [0x5555_5555_5555_5555, 0x9249_2492_4924_9249, 0x1111_1111_1111_1111];

/// A bit for each pair of a block.
type Bits = [u64; BLOCK / 64];

impl Gammas {
    /// The pairs in a value if no attempt fails.
    fn period(&self) -> usize {
        self.sides().count() + self.boosts() as usize
    }

    /// Which of those pairs is the attempt at each side.
    fn places(&self) -> [usize; 2] {
        [0, 1 + usize::from(self.x.boost.is_some())]
    }

    /// The pairs that would pass as an attempt at each side. Those past the end all do.
    fn passes(&self, level: Level, deviates: &[Row], words: &[Row]) -> [Bits; 2] {
        let [mut x, mut y] = [[u64::MAX; BLOCK / 64]; 2];
        let (first, second) = (bytemuck::cast_slice_mut(&mut x), bytemuck::cast_slice_mut(&mut y));
        match &self.y {
            Some(side) if !side.accepts_like(&self.x) => {
                judge(level, [&self.x, side], deviates, words, [first, second]);
                [x, y]
            }
            _ => {
                judge(level, [&self.x], deviates, words, [first]);
                [x, x]
            }
        }
    }

    /// Finds each side's successful attempts, given those that would pass. A side's last attempt
    /// counts even if it fails, and then its deviate becomes the centre.
    fn walk(&self, passes: &[Bits; 2], words: usize, deviates: &mut [u32]) -> [Bits; 2] {
        let (period, second) = (self.period(), self.places()[1]);
        let every = EVERY[period - 2];
        let has_second = if self.y.is_some() { !0 } else { 0 };
        let wrapped = |place: usize| if place >= period { place - period } else { place };
        // With no more failures, values would start at the bits that are `start` modulo the period.
        let (mut taken, mut start, turn) =
            ([Bits::default(); 2], 0, (period - 64 % period) % period);
        let (mut failures, mut retry) = (0, 0);
        for word in 0..words {
            let mut ahead = u64::MAX;
            loop {
                let x = every << start & ahead;
                let y = every << wrapped(start + second) & ahead & has_second;
                let fails = x & !passes[0][word] | y & !passes[1][word];
                let (first, before) =
                    (fails & fails.wrapping_neg(), fails.wrapping_sub(1) & !fails);
                let place = 64 * word + fails.trailing_zeros() as usize;
                let in_a_row = if place == retry { failures + 1 } else { 1 };
                let last = fails != 0 && in_a_row == ATTEMPTS;
                let counted = if last { before | first } else { before };
                taken[0][word] |= x & counted;
                taken[1][word] |= y & counted;
                if fails == 0 {
                    break;
                } else if last {
                    (deviates[place], failures) = (CENTRE, 0);
                } else {
                    (start, failures, retry) = (wrapped(start + 1), in_a_row, place + 1);
                }
                ahead = !(before | first);
            }
            start = wrapped(start + turn);
        }
        taken
    }
}

/// Copies the words whose bits are set to the start of `kept`, which has a row to spare.
fn keep(level: Level, rows: &[Row], bits: &Bits, kept: &mut [Row]) {
    dispatch!(level, simd => {
        let (kept, mut count) = (kept.as_flattened_mut(), 0);
        for (row, &bits) in rows.iter().zip(bytemuck::cast_slice::<_, u16>(bits)) {
            let chosen = load(simd, row).compress(mask32x16::from_bitmask(simd, bits.into()));
            chosen.store_slice(&mut kept[count..][..LANES]);
            count += bits.count_ones() as usize;
        }
    });
}

/// Copies the pairs that follow those whose bits are set to the start of `kept`. Set bits are at
/// least `period` apart.
fn keep_next(level: Level, pairs: &[[u32; 2]], bits: &Bits, period: usize, kept: &mut [[u32; 2]]) {
    // Every word of bits takes the same number of rounds, so that no branch is hard to predict. The
    // next word overwrites what the spare rounds copy.
    let rounds = 64usize.div_ceil(period);
    dispatch!(level, _ => {
        let (rounds, mut count) = (rounds, 0);
        for (next, &bits) in pairs[1..].chunks(64).zip(bits) {
            let (mut left, last) = (bits, next.len() - 1);
            for out in &mut kept[count..][..rounds] {
                *out = next[(left.trailing_zeros() as usize).min(last)];
                left &= left.wrapping_sub(1);
            }
            count += bits.count_ones() as usize;
        }
    });
}

/// The place of the bit that has `count` set bits before it.
#[inline(always)]
fn nth_place(bits: &Bits, mut count: usize) -> usize {
    for (word, &bits) in bits.iter().enumerate() {
        match count.checked_sub(bits.count_ones() as usize) {
            Some(rest) => count = rest,
            None => return 64 * word + set_bits(bits).nth(count).unwrap_or(0),
        }
    }
    BLOCK
}

/// The number of values, at most `room`, whose last attempts are among the first `pairs` bits, and
/// the place after the last of those attempts.
#[inline(always)]
fn count_values(last_attempts: &Bits, pairs: usize, room: usize) -> (usize, usize) {
    let mut count = 0;
    for (word, bits) in last_attempts[..pairs.div_ceil(64)].iter().enumerate() {
        count += (bits << (64 * (word + 1)).saturating_sub(pairs)).count_ones() as usize;
    }
    match count.min(room) {
        0 => (0, 0),
        count => (count, nth_place(last_attempts, count - 1) + 1),
    }
}

impl Scan for Gammas {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::Word, count: 2 * self.period() }
    }

    fn scan(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
    ) -> (usize, usize) {
        let (pairs, period) = (units.as_chunks().0, self.period());
        if pairs.len() < period {
            return (0, 0);
        }
        let (mut deviates, mut words) = (<Block>::new(), <Block>::new());
        let mut kept = Block::<Row, { HEIGHT + 1 }>::new();
        let (mut logarithms, mut boosts) = (Logarithms::new(level, self), Boosts::new(level, self));
        let (mut read, mut made) = (0, 0);
        while made < values.len() && pairs.len() - read >= period {
            let room = values.len() - made;
            let wanted = room.min(BLOCK) * period * 17 / 16 + MOST_PAIRS;
            let pairs = &pairs[read..][..wanted.min(BLOCK).min(pairs.len() - read)];
            let rows = pairs.len().div_ceil(LANES);
            let (deviates, words) = (&mut deviates[..rows], &mut words[..rows]);
            deal_pairs(level, pairs, [deviates, words]);
            output.midpoints(deviates.as_flattened_mut());
            output.midpoints(words.as_flattened_mut());
            normal_q29(level, deviates);
            let passes = self.passes(level, deviates, words);
            let taken = self.walk(&passes, rows.div_ceil(4), deviates.as_flattened_mut());

            let last = usize::from(self.y.is_some());
            let after = period - 1 - self.places()[last];
            let (count, end) =
                dispatch!(level, _ => count_values(&taken[last], pairs.len() - after, room));
            if count == 0 {
                break;
            }
            let height = count.div_ceil(LANES);
            for (index, side) in self.sides().enumerate() {
                keep(level, deviates, &taken[index], &mut kept);
                logarithms.add_side(side, index == 1, &kept[..height]);
                if side.boost.is_some() {
                    keep_next(level, pairs, &taken[index], period, boosts.bits(index));
                }
            }
            boosts.add_to(&mut logarithms.totals[..height], count, |side, value| {
                pairs[nth_place(&taken[side], value) + 1]
            });
            logarithms.finish(&mut kept[..height]);
            values[made..][..count].copy_from_slice(&kept.as_flattened()[..count]);
            (read, made) = (read + end + after, made + count);
        }
        (2 * read, made)
    }

    fn first(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let (period, mut words) = (self.period(), Block::<Row, HEIGHT>::new());
        let (mut logarithms, mut boosts) = (Logarithms::new(level, self), Boosts::new(level, self));
        let mut attempts = Block::<[u32; 2], { HEIGHT * LANES }>::new();
        let values = values.as_chunks_mut::<LANES>().0.chunks_mut(HEIGHT);
        let pairs = units.as_chunks().0.chunks(HEIGHT * LANES * period);
        for ((pairs, values), passed) in pairs.zip(values).zip(passed.chunks_mut(HEIGHT)) {
            let (values, passes) = (&mut values[..passed.len()], &mut [0; HEIGHT][..passed.len()]);
            let attempts = &mut attempts[..LANES * passed.len()];
            let gather = |place: usize, out: &mut [[u32; 2]]| {
                let readings = pairs.chunks_exact(period);
                out.iter_mut().zip(readings).for_each(|(out, reading)| *out = reading[place]);
            };
            passed.fill(u16::MAX);
            for (index, side) in self.sides().enumerate() {
                gather(self.places()[index], attempts);
                attempt_side((level, output), side, attempts, [values, &mut words], passes);
                passed.iter_mut().zip(&*passes).for_each(|(all, one)| *all &= one);
                logarithms.add_side(side, index == 1, values);
                if side.boost.is_some() {
                    gather(self.places()[index] + 1, boosts.bits(index));
                }
            }
            boosts.add_to(&mut logarithms.totals[..values.len()], attempts.len(), |side, value| {
                pairs[value * period + self.places()[side] + 1]
            });
            logarithms.finish(values);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn gammas_in_stages_equal_the_reference() {
        assert_agree(&[
            "gamma:shape=0.5",
            "gamma:shape=0.02,scale=1e30",
            "gamma:shape=1e-9",
            "beta:a=1,b=1",
            "beta:a=2,b=1e12",
            "beta:a=0.5,b=40",
            "beta:a=1e300,b=0.001",
            "beta:a=0.01,b=0.01",
            "beta:a=1e-300,b=5e-324",
        ]);
    }
}
