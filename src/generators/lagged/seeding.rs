//! How lag tables are filled.

use super::catalogue::LaggedKind;
use super::fibonacci::{DOMAIN, Lagged, Operation};
use super::ring::HEAD;
use super::sprng;
use crate::error::Result;
use crate::generators::algorithm::{Layout, Numbering, Seeding, check_numbers};
use crate::generators::identity::{Identity, Lineage};
use crate::generators::shift::twister::Twister;
use crate::generators::{Algorithm, Info, Jump, Stepper, Tuned};

/// With this many zeros at the end of a seed, the table of `gfsr4` repeats every 512 words, and the
/// battery fails its first 2^17 draws. With one zero fewer they pass.
const HARMFUL_ZEROS: u32 = 16;

impl Algorithm for Lagged {
    fn info(&self) -> Info {
        self.description()
    }

    fn layout(&self) -> Layout {
        let (lag, twos) = (self.long_lag(), self.period_twos());
        let cycle = (lag + twos <= 128).then(|| u128::MAX >> (128 - lag) << twos);
        let streams = if self.is_sprng() { sprng::STREAMS } else { Layout::INDEPENDENT.streams };
        Layout { streams, spacing: None, cycle }
    }

    /// For the full period, the newest word is odd, and in a product 3 or 5 modulo 8.
    fn open(&self, identity: Identity, state: &mut [u32]) {
        let (ring, width) = (&mut state[HEAD..], self.ring.width);
        identity.fill(DOMAIN, ring);
        let newest = ring.len() - width;
        ring[newest] |= 1;
        match self.operation {
            Operation::Multiply => {
                ring.iter_mut().step_by(width).for_each(|low| *low |= 1);
                ring[newest] = (ring[newest] & !4) | ((!ring[newest] & 2) << 1);
            }
            Operation::AddHalves => ring[newest + 1] |= 1,
            Operation::Add | Operation::Xor => {}
        }
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        (!self.kind.seeds_by_identity()).then_some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        let lag = self.long_lag();
        if self.operation == Operation::AddHalves {
            check_numbers(&self.name(), numbers, 2 * lag, 32)?;
            self.ring.set_table(state, (0..lag).map(|i| numbers[i] | numbers[lag + i] << 32));
        } else {
            check_numbers(&self.name(), numbers, lag, 32 * self.ring.width as u32)?;
            self.ring.set_table(state, numbers.iter().copied());
        }
        self.check_state(state)
    }
}

impl Seeding for Lagged {
    fn seed(&self, seed: u128, first: u64, states: &mut [u32]) -> Result<()> {
        match self.kind {
            LaggedKind::Plfg32 => self.seed_from(Twister::<false>, seed, first, states),
            LaggedKind::Plfg64 => self.seed_from(Twister::<true>, seed, first, states),
            _ if self.is_sprng() => self.seed_descendants(seed, first, &Lineage::default(), states),
            _ => {
                for (offset, state) in (0..).zip(states.chunks_exact_mut(self.state_words())) {
                    match (first + offset, u32::try_from(seed)) {
                        (0, Ok(seed)) => self.seed_as_gsl(seed, state),
                        (stream, _) => self.open(Identity::new(seed, stream), state),
                    }
                }
                Ok(())
            }
        }
    }

    /// GSL fills the table from 69069·x modulo 2^32, which keeps the zeros at the end of its seed and
    /// repeats within 2^30 steps, or half as many for each such zero.
    fn seed_fault(&self, seed: u128) -> Option<String> {
        let zeros = u32::try_from(seed).ok().filter(|&seed| seed != 0)?.trailing_zeros();
        (matches!(self.kind, LaggedKind::Gfsr4 | LaggedKind::R250) && zeros >= HARMFUL_ZEROS).then(|| {
            format!(
                "it is a multiple of 2^{zeros}, so GSL's seeding fills the table of stream 0 with \
                 a pattern; take an odd seed"
            )
        })
    }

    fn numbering(&self) -> Option<&dyn Numbering> {
        self.is_sprng().then_some(self)
    }
}

impl Lagged {
    fn is_sprng(&self) -> bool {
        matches!(self.kind, LaggedKind::SprngLfg(_) | LaggedKind::SprngMlfg(_))
    }

    /// Tan's seeding: the tables are consecutive outputs of one Mersenne Twister.
    fn seed_from(
        &self,
        source: impl Jump + Tuned + Seeding,
        seed: u128,
        first: u64,
        states: &mut [u32],
    ) -> Result<()> {
        let (mut twister, mut table) = (vec![0; source.state_words()], vec![0; self.long_lag()]);
        source.seed(seed, 0, &mut twister)?;
        let distance = u128::from(first) * table.len() as u128;
        source.jump(&mut twister, &source.plan_jump(&distance.into())?);
        for state in states.chunks_exact_mut(self.state_words()) {
            source.draws(&mut twister, &mut table);
            self.ring.set_table(state, table.iter().map(|word| word | 1));
        }
        Ok(())
    }

    fn seed_as_gsl(&self, seed: u32, state: &mut [u32]) {
        let is_r250 = self.kind == LaggedKind::R250;
        let mut x = if seed != 0 {
            seed
        } else if is_r250 {
            1
        } else {
            4357
        };
        let mut lcg = || {
            x = x.wrapping_mul(69069);
            x
        };
        // GSL's ring, the stride of its diagonal, and the word that it makes first.
        let (mut ring, diagonal, next): (Vec<u32>, _, _) = if is_r250 {
            ((0..250).map(|_| lcg()).collect(), (3..).step_by(7), 0)
        } else {
            let words = (0..1 << 14).map(|_| (0..32).fold(0, |word, _| word << 1 | lcg() >> 31));
            (words.collect(), (7..).step_by(3), 33)
        };
        // A triangle of bits makes the 32 columns linearly independent.
        for (bit, place) in (0..32).zip(diagonal) {
            ring[place] = (ring[place] & u32::MAX >> bit) | 1 << (31 - bit);
        }
        ring.rotate_left(next);
        let table = &ring[ring.len() - self.long_lag()..];
        self.ring.set_table(state, table.iter().map(|&word| word.into()));
    }
}
