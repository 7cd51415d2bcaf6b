//! The state of a generator that remembers its last words.
//!
//! It is the ring's next slot, three more words, and the ring. The ring is the long lag rounded up
//! to a multiple of four, so that a GPU reads and writes it in whole vectors. Every path, jumps
//! included, leaves the very state that stepping would.

use fearless_simd::dispatch;
use num_bigint::BigUint;

use crate::arithmetic::simd;
use crate::arithmetic::{gf2, halves, joined, low_bits};
use crate::error::{Result, require};
use crate::generators::{Jump, Stepper};
use crate::linker::{LagTable, Piece};

/// The words before the ring.
pub(crate) const HEAD: usize = 4;

/// The most slots in a ring that slides.
pub(crate) const MAX_SLIDING: usize = 64;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Ring {
    pub slots: usize,
    /// The 32-bit words in a slot: 1 or 2.
    pub width: usize,
    /// Whether each step moves every word down by one, in place of moving the next slot on. Every
    /// index is then a constant, so a GPU can keep a short ring in registers.
    pub slides: bool,
}

impl Ring {
    pub const fn new(long_lag: usize, width: usize) -> Self {
        let slots = long_lag.next_multiple_of(4);
        Self { slots, width, slides: slots <= MAX_SLIDING }
    }

    pub const fn state_words(self) -> usize {
        HEAD + self.slots * self.width
    }

    #[inline]
    fn wrap(self, slot: usize) -> usize {
        if slot < self.slots { slot } else { slot - self.slots }
    }

    /// Where in the state the word `lag` steps back stands. Lag 0 is where the next one goes.
    #[inline]
    pub fn place(self, state: &[u32], lag: usize) -> usize {
        HEAD + self.width * self.wrap(state[0] as usize + self.slots - lag)
    }

    #[inline]
    pub fn read(self, state: &[u32], place: usize) -> u64 {
        if self.width == 2 { joined(&state[place..]) } else { state[place].into() }
    }

    #[inline]
    pub fn write(self, state: &mut [u32], place: usize, word: u64) {
        state[place] = word as u32;
        if self.width == 2 {
            state[place + 1] = halves(word)[1];
        }
    }

    /// The word `lag` steps back.
    #[inline]
    pub fn word(self, state: &[u32], lag: usize) -> u64 {
        self.read(state, self.place(state, lag))
    }

    /// Puts a new word, cut to the width, in place of the oldest.
    #[inline]
    pub fn push(self, state: &mut [u32], word: u64) {
        if self.slides {
            state.copy_within(HEAD + self.width..self.state_words(), HEAD);
            self.write(state, self.state_words() - self.width, word);
        } else {
            self.write(state, self.place(state, 0), word);
            self.pass(state, 1);
        }
    }

    /// Moves the next slot on, by at most one turn.
    #[inline]
    pub fn pass(self, state: &mut [u32], slots: usize) {
        state[0] = self.wrap(state[0] as usize + slots) as u32;
    }

    /// The last `count` words, oldest first.
    pub fn table(self, state: &[u32], count: usize) -> impl Iterator<Item = u64> {
        (1..=count).rev().map(move |lag| self.word(state, lag))
    }

    /// Sets the last words, oldest first.
    pub fn set_table(self, state: &mut [u32], words: impl ExactSizeIterator<Item = u64>) {
        for (lag, word) in (1..=words.len()).rev().zip(words) {
            self.write(state, self.place(state, lag), word);
        }
    }

    pub fn check(self, state: &[u32]) -> Result<()> {
        let slots = if self.slides { 1 } else { self.slots };
        require!((state[0] as usize) < slots, "the lag table cannot stand at slot {}", state[0]);
        Ok(())
    }

    /// Adds `ring.wgsl` and the constants that describe this ring to a generator's shader.
    pub fn describe(self, piece: Piece) -> Piece {
        piece
            .text(include_str!("../../../shaders/generators/lagged/ring.wgsl"))
            .constant("MS_GEN_WIDTH", self.width as u32)
            .constant("MS_GEN_RING", (self.slots * self.width) as u32)
    }

    /// This ring as a team of invocations sees it, for a recurrence with these lags.
    pub fn lag_table(self, lags: &[u32], steps_per_draw: usize) -> LagTable {
        LagTable {
            slots: self.slots as u32,
            width: self.width as u32,
            lags: std::array::from_fn(|tap| lags.get(tap).copied().unwrap_or(0)),
            steps_per_draw: steps_per_draw as u32,
            slides: self.slides,
        }
    }

    /// The plan for a jump of `draws` draws of `steps` steps each. A short jump is stepped, and its
    /// plan is just the number of draws. The plan of a long one is how far the next slot moves,
    /// followed by what `polynomial` returns for the number of steps.
    pub fn plan_jump(
        self,
        stepper: &impl Jump,
        draws: &BigUint,
        steps: usize,
        polynomial: impl FnOnce(&BigUint) -> Vec<u32>,
    ) -> Vec<u32> {
        let stepped = (stepper.jump_cost().unwrap_or(0) / 4).max(self.slots as u64);
        if *draws <= stepped.into() {
            return vec![low_bits(draws) as u32];
        }
        // The last turn is stepped, which also rewrites the bits that the recurrence never reads.
        let steps = (draws - self.slots) * steps;
        let turn = if self.slides { 0 } else { low_bits(&(&steps % self.slots)) as u32 };
        [vec![turn], polynomial(&steps)].concat()
    }

    /// Follows a plan. `apply` must move the ring's words on by the polynomial, and must not change
    /// which slot is next.
    pub fn jump(
        self,
        stepper: &impl Stepper,
        state: &mut [u32],
        plan: &[u32],
        apply: impl FnOnce(&mut [u32], &[u32]),
    ) {
        if let [draws] = plan {
            return discard(stepper, state, *draws as usize);
        }
        apply(state, &plan[1..]);
        state[HEAD..].rotate_right(plan[0] as usize * self.width);
        self.pass(state, plan[0] as usize);
        discard(stepper, state, self.slots);
    }

    /// For a step that is linear over GF(2): replaces the state by a polynomial in the step,
    /// applied to it. It does not change which slot is next.
    pub fn apply_binary(self, stepper: &impl Stepper, state: &mut [u32], polynomial: &[u32]) {
        #[inline(always)]
        fn add(sum: &mut [u32], term: &[u32]) {
            sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
        }
        let (mut term, mut sum) = (state.to_vec(), vec![0; state.len()]);
        let level = simd::level();
        for used in gf2::coefficients(polynomial) {
            if used {
                let (newer, older) = term.split_at(self.place(&term, 0));
                dispatch!(level, _ => {
                    add(&mut sum[1..HEAD], &newer[1..]);
                    add(&mut sum[HEAD..], older);
                    add(&mut sum[HEAD + older.len()..], &newer[HEAD..]);
                });
            }
            stepper.step(&mut term);
        }
        sum[HEAD..].rotate_right(state[0] as usize * self.width);
        state[1..].copy_from_slice(&sum[1..]);
    }

    /// [`Jump::jump_cost`] by [`Self::apply_binary`], for a polynomial of this degree.
    pub const fn binary_cost(self, degree: usize) -> u64 {
        (degree * (self.slots * self.width / 4 + 128)) as u64
    }
}

/// Passes over draws as fast as the generator makes them.
pub(crate) fn discard(stepper: &dyn Stepper, state: &mut [u32], draws: usize) {
    let (level, mut words) = (simd::level(), [0; 1024]);
    for done in (0..draws).step_by(words.len()) {
        stepper.words(level, state, &mut words[..(draws - done).min(1024)]);
    }
}
