//! Metropolis sweeps on the CPU, a byte for each spin so that they vectorise.

use std::f64::consts::SQRT_2;

use fearless_simd::dispatch;

use super::{Lattice, Step};
use crate::arithmetic::simd;
use crate::error::Result;
use crate::quality::physical::supply::Supply;
use crate::quality::physical::threshold;

/// How many words are fetched at once. A large lattice fetches 16 sweeps, which is more.
const BULK: usize = 1 << 15;

/// A flip that raises the energy by 4J is accepted if its word is below the first threshold, and
/// one that raises it by 8J if below the second. The chances are e^−4K and e^−8K, and at the
/// critical coupling K, e^−2K is √2 − 1.
pub(super) fn thresholds() -> [u32; 2] {
    let once = (SQRT_2 - 1.0) * (SQRT_2 - 1.0);
    [threshold(once), threshold(once * once)]
}

/// Every site draws in every sweep, needed or not. That keeps the streams in step, which is what
/// lets correlations between them show.
pub(super) struct Metropolis {
    side: usize,
    /// The rows, between a copy of the last and a copy of the first.
    spins: Vec<u8>,
    /// How many of each site's neighbours are unlike it.
    unlike: Vec<u8>,
    /// How many of the thresholds each site's word is below.
    luck: Vec<u8>,
    /// Neighbours differ in colour, so all sites of one colour can flip at once.
    colours: Vec<u8>,
    /// The column of each site, which tells where a row wraps round.
    columns: Vec<u8>,
}

impl Metropolis {
    pub fn new(side: usize) -> Self {
        let sites = side * side;
        // A chequerboard, with a third colour if the side is odd.
        let stripe = |at: usize| if side % 2 == 1 && at == side - 1 { 2 } else { at % 2 };
        let colour = |site: usize| (stripe(site % side) + stripe(site / side)) % (2 + side % 2);
        Self {
            side,
            spins: vec![0; sites + 2 * side],
            unlike: vec![0; sites],
            luck: vec![0; sites],
            colours: (0..sites).map(|site| colour(site) as u8).collect(),
            columns: (0..sites).map(|site| (site % side) as u8).collect(),
        }
    }

    /// Returns the broken bonds.
    #[inline(always)]
    fn sweep(&mut self, words: &[u32], [small, large]: [u32; 2]) -> u32 {
        let (side, sites) = (self.side, self.side * self.side);
        for (luck, &word) in self.luck.iter_mut().zip(words) {
            *luck = u8::from(word < small) + u8::from(word < large);
        }
        for colour in 0..2 + (side % 2) as u8 {
            let offers = self.unlike.iter().zip(&self.luck).zip(&self.colours);
            for (spin, ((&unlike, &luck), &own)) in self.spins[side..].iter_mut().zip(offers) {
                // With two or more unlike neighbours a flip costs nothing. With one it costs 4J and
                // needs a word below one threshold, and with none it needs both.
                *spin ^= u8::from((own == colour) & (unlike.wrapping_add(luck) >= 2));
            }
            self.spins.copy_within(sites..sites + side, 0);
            self.spins.copy_within(side..2 * side, sites + side);
            count_unlike(side, &self.spins, &self.columns, &mut self.unlike);
        }
        self.unlike.iter().fold(0, |sum: u32, &unlike| sum.wrapping_add(unlike.into())) / 2
    }
}

#[inline(always)]
fn count_unlike(side: usize, spins: &[u8], columns: &[u8], unlike: &mut [u8]) {
    let sites = unlike.len();
    let from = |start: usize| &spins[start..][..sites];
    let (own, above, below) = (from(side), from(0), from(2 * side));
    let (left, right) = (from(side - 1), from(side + 1));
    let (row_start, row_end) = (from(1), from(2 * side - 1));
    let (columns, last) = (&columns[..sites], (side - 1) as u8);
    for i in 0..sites {
        let [left, right, row_start, row_end] = [left[i], right[i], row_start[i], row_end[i]];
        let left = if columns[i] == 0 { row_end } else { left };
        let right = if columns[i] == last { row_start } else { right };
        let across = (own[i] ^ left).wrapping_add(own[i] ^ right);
        unlike[i] = across.wrapping_add(own[i] ^ above[i]).wrapping_add(own[i] ^ below[i]);
    }
}

impl Lattice for Metropolis {
    fn enough_words(&self, steps: u64) -> u64 {
        steps * self.luck.len() as u64
    }

    fn advance(&mut self, supply: &mut dyn Supply, steps: &mut [Step]) -> Result<()> {
        let (sites, thresholds, level) = (self.side * self.side, thresholds(), simd::level());
        let sweeps = (BULK / sites).max(16).min(steps.len());
        let mut words = vec![0; sweeps * sites];
        for steps in steps.chunks_mut(sweeps) {
            supply.fill_exactly(&mut words[..steps.len() * sites])?;
            dispatch!(level, _ => for (step, words) in steps.iter_mut().zip(words.chunks(sites)) {
                *step = [self.sweep(words, thresholds), sites as u32];
            });
        }
        Ok(())
    }
}
