//! Draws, words and uniform numbers from one stream. The twin of `draws.wgsl`.

use fearless_simd::{Level, dispatch};

use crate::arithmetic::simd;
use crate::generators::{Output, Stepper};

/// The draws made ahead of use, at first and at most. Between the two they are as many as have been
/// made before, so a stream that gives little takes little time and memory.
const AHEAD: (usize, usize) = (64, 4096);

/// Draws that are made and not yet used.
#[derive(Debug, Clone)]
pub(crate) struct Pending {
    words: Vec<u32>,
    /// Filled only where a word does not hold all of its draw.
    draws: Vec<u64>,
    /// The first one that is unused.
    next: usize,
    /// How many draws have been made in all, used or not.
    made: u64,
    /// For a reader that draws ahead: a recent state, and how many draws had been made by then.
    anchor: Option<(Vec<u32>, u64)>,
}

impl Pending {
    pub const fn new() -> Self {
        Self { words: Vec::new(), draws: Vec::new(), next: 0, made: 0, anchor: None }
    }

    /// For a stream at `state` whose reader draws ahead, and may want [`Self::exact_state`].
    pub fn anchored(state: &[u32]) -> Self {
        Self { anchor: Some((state.to_vec(), 0)), ..Self::new() }
    }

    /// The state after the draws that were used. `state` is the one after those that were made.
    pub fn exact_state(&self, stepper: &dyn Stepper, state: &[u32]) -> Vec<u32> {
        let Some((anchor, made)) = self.anchor.as_ref().filter(|_| self.unused() > 0) else {
            return state.to_vec();
        };
        let mut exact = anchor.clone();
        let mut words = vec![0; (self.used() - made) as usize];
        stepper.words(simd::level(), &mut exact, &mut words);
        exact
    }

    pub const fn unused(&self) -> usize {
        self.words.len() - self.next
    }

    pub const fn used(&self) -> u64 {
        self.made - self.unused() as u64
    }

    #[inline]
    pub fn take_word(&mut self) -> Option<u32> {
        let word = *self.words.get(self.next)?;
        self.next += 1;
        Some(word)
    }

    /// Only where a word does not hold all of its draw.
    #[inline]
    pub fn take_draw(&mut self) -> Option<u64> {
        let draw = *self.draws.get(self.next)?;
        self.next += 1;
        Some(draw)
    }

    #[inline]
    pub fn take_two_words(&mut self) -> Option<u64> {
        let words = self.words.get(self.next..self.next + 2)?;
        self.next += 2;
        Some(crate::arithmetic::joined(words))
    }
}

/// One stream, as a distribution reads it.
pub(crate) struct DrawSource<'a> {
    pub stepper: &'a dyn Stepper,
    pub output: Output,
    pub state: &'a mut [u32],
    pub pending: &'a mut Pending,
    /// The SIMD level for tuned code, or `None` to step the plain reference.
    pub level: Option<Level>,
    /// How many draws may be made at once. If no more than are sure to be used, the state ends
    /// exactly at the stream's position.
    pub ahead: usize,
    /// Whether the reader may need more of a draw than its word.
    pub needs_draws: bool,
}

impl DrawSource<'_> {
    #[cold]
    fn refill(&mut self) {
        let pending = &mut *self.pending;
        // The anchor moves up once for every four draws per word of state, so that copying a large
        // state costs little beside the draws.
        if let Some((anchor, made)) = &mut pending.anchor
            && pending.made - *made >= 4 * anchor.len() as u64
        {
            anchor.copy_from_slice(self.state);
            *made = pending.made;
        }
        let most = pending.made.clamp(AHEAD.0 as u64, AHEAD.1 as u64) as usize;
        let count = self.ahead.clamp(1, most);
        (pending.next, pending.made) = (0, pending.made + count as u64);
        let Pending { words, draws, .. } = pending;
        words.resize(count, 0);
        if let Some(level) = self.level.filter(|_| !self.needs_draws || self.output.word_is_draw())
        {
            return self.stepper.words(level, self.state, words);
        }
        draws.resize(count, 0);
        match self.level {
            Some(_) => self.stepper.draws(self.state, draws),
            None => draws.fill_with(|| self.stepper.step(self.state)),
        }
        let output = self.output;
        dispatch!(self.level.unwrap_or(Level::baseline()), _ => for (word, &draw) in words.iter_mut().zip(&*draws) {
            *word = output.word(draw);
        });
    }

    /// The best bits of one draw, scaled to 32 bits.
    #[inline]
    pub fn word(&mut self) -> u32 {
        loop {
            match self.pending.take_word() {
                Some(word) => return word,
                None => self.refill(),
            }
        }
    }

    /// The middle of the interval that the next word stands for. See [`Output::midpoint`].
    #[inline]
    pub fn midpoint(&mut self) -> u32 {
        let word = self.word();
        self.output.midpoint(word)
    }

    #[inline]
    fn draw(&mut self) -> u64 {
        assert!(self.needs_draws);
        let word = self.word();
        if self.output.word_is_draw() {
            word.into()
        } else {
            self.pending.draws[self.pending.next - 1]
        }
    }

    /// The draw as the generator's reference returns it.
    #[inline]
    pub fn raw(&mut self) -> u64 {
        self.output.raw(self.draw())
    }

    /// 32 random bits. A generator with fewer good ones joins draws, the first on top.
    #[inline]
    pub fn u32(&mut self) -> u32 {
        if self.output.good_bits() == 32 {
            return self.word();
        }
        let bits = self.output.bits_per_draw();
        let top = u32::MAX << (32 - bits);
        (0..self.output.draws_per_u32()).fold(0, |sum, i| sum | (self.word() & top) >> (i * bits))
    }

    /// 64 random bits, the low half drawn first.
    #[inline]
    pub fn u64(&mut self) -> u64 {
        if self.output.is_whole() {
            return self.draw();
        }
        u64::from(self.u32()) | u64::from(self.u32()) << 32
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn f64(&mut self) -> f64 {
        if self.output.is_rounded() {
            return (self.draw() as f64 * 0.5f64.powi(64)).min(1f64.next_down());
        }
        unit_f64(self.u64())
    }
}

/// The top 24 bits of a word, in [0, 1).
#[inline(always)]
pub(crate) fn unit_f32(word: u32) -> f32 {
    (word >> 8) as i32 as f32 / (1 << 24) as f32
}

/// The top 53 bits, in [0, 1).
#[inline(always)]
pub(crate) fn unit_f64(bits: u64) -> f64 {
    (bits >> 11) as i64 as f64 / (1u64 << 53) as f64
}
