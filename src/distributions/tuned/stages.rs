//! The gammas below shape 1, and the betas, whose values come in stages.
//!
//! Every stage reads pairs of words: an attempt at a side takes one, and so does a boost. What a
//! pair is for depends on the failures before it, so every pair is judged as an attempt at each
//! side. A walk over those verdicts, from one failure to the next, then finds the pairs that count.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x16};

use super::boosts::Boosts;
use super::gamma::{CENTRE, Logarithms, attempt_side, judge};
use super::lanes::{BLOCK, Block, ROWS, deal_pairs, load, set_bits};
use super::quantile::normal_q29;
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
fn keep(level: Level, words: &[u32], bits: &[u16], kept: &mut [u32]) {
    let (rows, mut count) = (words.as_chunks::<LANES>().0, 0);
    dispatch!(level, simd => for (row, &bits) in rows.iter().zip(bits) {
        let chosen = load(simd, row).compress(mask32x16::from_bitmask(simd, bits.into()));
        chosen.store_slice(&mut kept[count..][..LANES]);
        count += bits.count_ones() as usize;
    });
}

/// The number of values, at most `room`, whose last attempts are among the first `pairs` bits, and
/// the place after the last of those attempts.
fn count_values(last_attempts: &Bits, pairs: usize, room: usize) -> (usize, usize) {
    let (mut count, mut end) = (0, 0);
    for (word, bits) in last_attempts.iter().enumerate().take(pairs.div_ceil(64)) {
        let bits = bits & u64::MAX >> (64 * (word + 1)).saturating_sub(pairs);
        let more = bits.count_ones() as usize;
        if let Some(place) = (count + more >= room).then(|| set_bits(bits).nth(room - count - 1)) {
            return (room, 64 * word + place.unwrap_or(0) + 1);
        } else if more > 0 {
            (count, end) = (count + more, 64 * (word + 1) - bits.leading_zeros() as usize);
        }
    }
    (count, end)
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
        // The spare rows let a boost be read one place after its attempt.
        let mut firsts = Block::<Row, { ROWS + 1 }>::new();
        let mut seconds = Block::<Row, { ROWS + 1 }>::new();
        let (mut deviates, mut kept) = (<Block>::new(), Block::<Row, { ROWS + 2 }>::new());
        let (kept, also_kept) = kept.split_at_mut(ROWS / 2 + 1);
        let (mut logarithms, mut boosts) = (Logarithms::new(level, self), Boosts::new(level, self));
        let (mut read, mut made) = (0, 0);
        while made < values.len() {
            let room = values.len() - made;
            let wanted = room.min(BLOCK) * period * 17 / 16 + MOST_PAIRS;
            let pairs = &pairs[read..][..wanted.min(BLOCK).min(pairs.len() - read)];
            let rows = pairs.len().div_ceil(LANES);
            deal_pairs(level, pairs, 1, [&mut firsts, &mut seconds]);
            let deviates = &mut deviates[..rows];
            deviates.copy_from_slice(&firsts[..rows]);
            // A generator whose words move to their midpoints has no boosts here.
            output.midpoints(deviates.as_flattened_mut());
            output.midpoints(seconds[..rows].as_flattened_mut());
            normal_q29(level, deviates);
            let mut passes = [[u64::MAX; BLOCK / 64]; 2];
            for (side, passes) in self.sides().zip(&mut passes) {
                judge(level, side, deviates, &seconds, bytemuck::cast_slice_mut(passes));
            }
            let taken = self.walk(&passes, rows.div_ceil(4), deviates.as_flattened_mut());

            let last = usize::from(self.y.is_some());
            let after = period - 1 - self.places()[last];
            let (count, end) = count_values(&taken[last], pairs.len().saturating_sub(after), room);
            if count == 0 {
                break;
            }
            let height = count.div_ceil(LANES);
            for (index, side) in self.sides().enumerate() {
                let bits = &bytemuck::cast_slice(&taken[index])[..rows];
                keep(level, deviates.as_flattened(), bits, kept.as_flattened_mut());
                logarithms.add_side(side, index == 1, &kept[..height]);
                if side.boost.is_some() {
                    keep(level, &firsts.as_flattened()[1..], bits, kept.as_flattened_mut());
                    keep(level, &seconds.as_flattened()[1..], bits, also_kept.as_flattened_mut());
                    boosts.take(index, &kept[..height], also_kept);
                }
            }
            boosts.add_to(&mut logarithms.totals[..height]);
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
        let (period, mut words) = (self.period(), <Block>::new());
        let (mut logarithms, mut boosts) = (Logarithms::new(level, self), Boosts::new(level, self));
        let values = values.as_chunks_mut::<LANES>().0.chunks_mut(ROWS / 2);
        let pairs = units.as_chunks().0.chunks(BLOCK / 2 * period);
        for ((pairs, values), passed) in pairs.zip(values).zip(passed.chunks_mut(ROWS / 2)) {
            let (values, passes) = (&mut values[..passed.len()], &mut [0; ROWS][..passed.len()]);
            passed.fill(u16::MAX);
            for (index, side) in self.sides().enumerate() {
                let pairs = &pairs[self.places()[index]..];
                attempt_side((level, output), side, (pairs, period), [values, &mut words], passes);
                passed.iter_mut().zip(&*passes).for_each(|(all, one)| *all &= one);
                logarithms.add_side(side, index == 1, values);
                if side.boost.is_some() {
                    deal_pairs(level, &pairs[1..], period, [values, &mut words]);
                    boosts.take(index, values, &words);
                }
            }
            boosts.add_to(&mut logarithms.totals[..values.len()]);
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
