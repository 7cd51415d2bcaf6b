//! Draws, words and uniform numbers from one stream. The twin of `draws.wgsl`.

use fearless_simd::{Level, dispatch};

use super::Sampler;
use super::ahead::{HIDDEN, ValuesAhead};
use crate::arithmetic::{joined, simd};
use crate::generators::{Output, Stepper};

/// The draws made ahead of use, at first and at most. Between the two they are as many as have been
/// made before, so a stream that gives little takes little time and memory.
const AHEAD: (usize, usize) = (64, 4096);

/// What the pending draws of a `Stream` are, as far as its shortest paths need to know.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Each word is a random `u32`, and two make a `u64`.
    Words,
    /// Each word is a random `u32`, and each draw a `u64`.
    Whole,
    Other,
}

/// Draws that are made and not yet used.
#[derive(Debug, Clone)]
pub(crate) struct Pending {
    words: Vec<u32>,
    /// Filled only where a word does not hold all of its draw.
    draws: Vec<u64>,
    /// The first one that is unused. From [`HIDDEN`] on it counts in `values` instead.
    next: usize,
    /// How many draws have been made in all, used or not.
    made: u64,
    /// For a reader that draws ahead: a recent state, and how many draws had been made by then.
    anchor: Option<(Vec<u32>, u64)>,
    /// What the next draws give under a distribution that is being sampled again and again.
    values: ValuesAhead,
    form: Form,
    /// Whether `f64` rounds a whole draw, as it does for SPRNG and for quasi-random points.
    pub is_rounded: bool,
}

impl Pending {
    pub const fn new() -> Self {
        Self {
            words: Vec::new(),
            draws: Vec::new(),
            next: 0,
            made: 0,
            anchor: None,
            values: ValuesAhead::new(),
            form: Form::Other,
            is_rounded: false,
        }
    }

    /// For a stream at `state` whose reader draws ahead, and may want [`Self::exact_state`].
    /// The reference leaves every `u32` and `u64` to [`DrawSource`].
    pub fn anchored(state: &[u32], output: Output, is_reference: bool) -> Self {
        let form = match output.good_bits() {
            _ if is_reference => Form::Other,
            32 if output.is_whole() => Form::Whole,
            32 => Form::Words,
            _ => Form::Other,
        };
        Self {
            anchor: Some((state.to_vec(), 0)),
            form,
            is_rounded: output.is_rounded(),
            ..Self::new()
        }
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

    pub fn unused(&self) -> usize {
        self.words.len() - self.values.position(self.next, &self.words, &self.draws)
    }

    pub fn used(&self) -> u64 {
        self.made - self.unused() as u64
    }

    #[inline(always)]
    pub fn take_word(&mut self) -> Option<u32> {
        let word = *self.words.get(self.next)?;
        self.next += 1;
        Some(word)
    }

    /// What `value` makes of the next `u32`, if that is pending as it is. Only a value takes it.
    #[inline(always)]
    pub fn take_u32(&mut self, value: impl FnOnce(u32) -> Option<u32>) -> Option<u32> {
        let next = self.next;
        if self.form != Form::Other
            && let Some(&bits) = self.words.get(next)
        {
            return value(bits).inspect(|_| self.next = next + 1);
        }
        None
    }

    /// The same for the next `u64`.
    #[inline(always)]
    pub fn take_u64(&mut self, value: impl Fn(u64) -> Option<u64>) -> Option<u64> {
        // The cast loses nothing, and shows the compiler that the range cannot overflow.
        let next = self.next as u32 as usize;
        if self.form == Form::Words {
            let bits = joined(self.words.get(next..next + 2)?);
            return value(bits).inspect(|_| self.next = next + 2);
        }
        let bits = *self.draws.get(next).filter(|_| self.form == Form::Whole)?;
        value(bits).inspect(|_| self.next = next + 1)
    }

    /// Gives the next value of this distribution, if it has been made ahead.
    #[inline(always)]
    pub fn take_value(&mut self, sampler: &dyn Sampler, out: &mut [u32]) -> bool {
        self.values.take(sampler, &mut self.next, out)
    }

    /// Lets `next` count draws again.
    fn settle(&mut self) {
        if self.next >= HIDDEN {
            self.next = self.values.position(self.next, &self.words, &self.draws);
            self.values.drop_values(self.next);
        }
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
    /// Makes sure that a draw is pending.
    #[cold]
    fn refill(&mut self) {
        let pending = &mut *self.pending;
        pending.settle();
        if pending.next < pending.words.len() {
            return;
        }
        pending.values.drop_values(0);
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

    /// Draws a value that [`Pending::take_value`] did not have. If the distribution keeps coming
    /// back, it makes more values ahead from the pending draws, with the tuned code.
    pub fn value(&mut self, sampler: &dyn Sampler, out: &mut [u32]) {
        let Some(level) = self.level.filter(|_| !sampler.is_quick()) else {
            return sampler.sample(self, out);
        };
        self.pending.settle();
        let Pending { words, draws, next, values, .. } = &mut *self.pending;
        let own = values.note(sampler, level, self.output, *next);
        if own && values.make(next, words, draws) && values.take(sampler, next, out) {
            return;
        }
        sampler.sample(self, out);
        if own {
            self.pending.values.note_end(self.pending.next);
        }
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
