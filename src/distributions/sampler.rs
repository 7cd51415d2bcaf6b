//! What a distribution implements. The engines know distributions through this trait alone.

use std::any::Any;
use std::fmt::{Debug, Display};
use std::sync::Arc;

use fearless_simd::Level;

use super::remembered::Remembered;
use super::{Batches, DrawSource, Pending};
use crate::error::{Error, Result};
use crate::generators::{Output, Stepper};
use crate::linker::Piece;

/// The type of a distribution's numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "most are the Rust type of the same name")]
pub enum ValueType {
    U32,
    I32,
    F32,
    U64,
    I64,
    F64,
    /// IEEE half precision, with 11 significant bits, up to 65,504.
    F16,
    /// bfloat16, which is the upper half of an `f32`: the same range, with 8 significant bits.
    BF16,
}

impl ValueType {
    /// The 32-bit words in which an [`AnyDistribution`](super::AnyDistribution) gives one number to
    /// the host. A 16-bit number has a word to itself, and stands in its low half.
    pub const fn words(self) -> usize {
        self.bytes().div_ceil(4)
    }

    /// The size of one number in a buffer on the GPU, in a slice of its own type, or in a file.
    pub const fn bytes(self) -> usize {
        match self {
            Self::F16 | Self::BF16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }
}

/// A distribution with its parameters, as a pure function of a stream's draws. It displays as the
/// text that [`AnyDistribution`](super::AnyDistribution) parses.
///
/// # The WGSL twin
///
/// `ms_dist`, `MsDist` and `MS_DIST` start every name in the piece. It defines one function, by
/// what the distribution [`Reads`], and the composer adds `MS_DIST_WORDS`.
///
/// ```wgsl
/// fn ms_dist_map32(bits: u32) -> u32                // Map(Word) and Map(U32)
/// fn ms_dist_map64(bits: vec2<u32>) -> vec2<u32>    // Map(U64)
/// fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, MS_DIST_WORDS>   // any other
/// ```
pub(crate) trait Sampler: Debug + Display + Send + Sync + Erased {
    /// What it makes of a generator with this output, or why it cannot.
    fn shape(&self, output: Output) -> Result<Shape>;

    /// Writes the bits of one value, low halves first, taking at least one draw. This is the
    /// definition that every faster path is tested against. A 16-bit value fills the low half of
    /// one word, and the high half is zero; such values are packed only on their way to the user.
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]);

    /// The tuned path for [`Reads::Map`], if there is one. Without it, the CPU engine calls
    /// [`Self::sample`] for each value.
    fn tuned(&self) -> Option<&dyn TunedMap> {
        None
    }

    /// The tuned path for a distribution that is no map, if it has one for this output.
    fn batches(&self, _output: Output) -> Option<Batches<'_>> {
        None
    }

    /// Whether a value takes so few instructions that making values ahead would not pay.
    #[inline(always)]
    fn is_quick(&self) -> bool {
        false
    }

    /// For a quick distribution, the bits of the next value, if it can make them from one pending
    /// unit. Otherwise it takes nothing. `Stream` inlines this, with the words in a value as a constant.
    fn quick(&self, _pending: &mut Pending, _width: usize) -> Option<u64> {
        None
    }

    /// Numbers that tell it from every other sampler, if a few do. `Stream` compares them before each
    /// value, which takes half the instructions of comparing the samplers.
    #[inline(always)]
    fn signature(&self) -> Option<Signature> {
        None
    }

    /// Whether it needs more of a draw than its word. [`DrawSource::u64`] does, if a draw has 64 bits.
    fn reads_draws(&self, output: Output) -> bool {
        output.is_whole()
    }

    /// The WGSL twin.
    fn shader(&self, output: Output) -> Piece;
}

/// A [`Reads::Map`] over many values at once, usually with SIMD.
pub(crate) trait TunedMap: Sync {
    /// Turns the units that a generator with this output made into values, in place.
    fn map(&self, level: Level, output: Output, units: &mut [u32]);
}

/// The number whose words `sample` writes.
#[inline(always)]
pub(crate) fn one_value<T: bytemuck::Pod>(sample: impl FnOnce(&mut [u32])) -> T {
    let (mut value, mut words) = ([T::zeroed()], [0; 2]);
    let words = &mut words[..size_of::<T>().div_ceil(4)];
    sample(words);
    store_words(words, &mut value, 0);
    value[0]
}

/// Copies words to a slice of numbers, from its word `at` on. A 16-bit number counts as a word, and
/// takes the low half of one.
#[inline(always)]
pub(crate) fn store_words<T: bytemuck::Pod>(words: &[u32], out: &mut [T], at: usize) {
    if size_of::<T>() == 2 {
        let out: &mut [u16] = &mut bytemuck::cast_slice_mut(out)[at..][..words.len()];
        out.iter_mut().zip(words).for_each(|(number, &word)| *number = word as u16);
    } else {
        bytemuck::cast_slice_mut(out)[at..][..words.len()].copy_from_slice(words);
    }
}

/// A kind of sampler, and the bits of its parameters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signature {
    Normal { mean: u32, sd: u32 },
    Exponential { rate: u32 },
    Gamma { shape: u64, scale: u64 },
}

/// Cloning and comparing through `dyn Sampler`.
pub(crate) trait Erased: Any {
    fn shared(&self) -> Arc<dyn Sampler>;

    fn same(&self, other: &dyn Sampler) -> bool;

    /// As [`Self::same`], with no indirect call if the type of `self` is known.
    fn is(&self, other: &Remembered) -> bool;
}

impl<T: Sampler + Clone + PartialEq> Erased for T {
    fn shared(&self) -> Arc<dyn Sampler> {
        Arc::new(self.clone())
    }

    fn same(&self, other: &dyn Sampler) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    #[inline(always)]
    fn is(&self, other: &Remembered) -> bool {
        other.downcast() == Some(self)
    }
}

/// What a distribution makes, and what that costs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub value_type: ValueType,
    /// The numbers in one value. They take at most 256 words.
    pub dimensions: usize,
    pub reads: Reads,
    /// Loop iterations, at worst, in the distribution's own WGSL for one value. A loop of n rounds
    /// counts n + 1. The engine sizes dispatches by it, so that no driver cuts a loop short.
    pub loops: u32,
}

/// The draws that one value takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reads {
    /// A value is a function of one unit of the same size.
    Map(Unit),
    /// Always this many.
    Fixed(u32),
    /// The number varies, as in rejection. It is at least one and never more than `most`. Its mean
    /// is well below `budget`, which is what each value counts against the length of a block.
    ///
    /// It is `first` if nothing is rejected, and never less. The elements of an array each have so
    /// many draws set aside, so **values depend on `first`**, and it must never change.
    Variable { first: u32, budget: u32, most: u32 },
}

/// What a [`Reads::Map`] reads: [`DrawSource::word`], [`DrawSource::u32`] or [`DrawSource::u64`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Word,
    U32,
    U64,
}

impl Unit {
    pub fn draws(self, output: Output) -> u32 {
        match self {
            Self::Word => 1,
            Self::U32 => output.draws_per_u32(),
            Self::U64 => output.draws_per_u64(),
        }
    }
}

impl Shape {
    /// One number a value, with no loops.
    pub const fn scalar(value_type: ValueType, reads: Reads) -> Self {
        Self { value_type, dimensions: 1, reads, loops: 0 }
    }

    /// The size of one value.
    pub const fn words(self) -> usize {
        self.value_type.words() * self.dimensions
    }

    /// The draws in one value, unless they vary.
    pub fn fixed_draws(self, output: Output) -> Option<u32> {
        match self.reads {
            Reads::Map(unit) => Some(unit.draws(output)),
            Reads::Fixed(draws) => Some(draws),
            Reads::Variable { .. } => None,
        }
    }

    /// The draws in one value, at worst.
    pub fn most_draws(self, output: Output) -> u32 {
        match self.reads {
            Reads::Variable { most, .. } => most,
            _ => self.fixed_draws(output).unwrap_or(0),
        }
    }

    /// Whether the values are a map of the generator's words, one for one.
    pub fn maps_words(self, output: Output) -> bool {
        matches!(self.reads, Reads::Map(unit) if unit.draws(output) as usize == self.words())
    }
}

/// The shape of a distribution over a generator, if the two go together.
pub(crate) fn shape_for(sampler: &dyn Sampler, stepper: &dyn Stepper) -> Result<Shape> {
    let shape = sampler.shape(stepper.output())?;
    let one_for_one = shape.fixed_draws(stepper.output()) == Some(1) && shape.dimensions == 1;
    if stepper.dimensions().is_some() && !one_for_one {
        return Err(Error::Invalid(format!(
            "{} is quasi-random and needs a distribution that maps each coordinate to one number, \
             which {} does not; the `inversion` distribution does that for any density",
            stepper.name(),
            crate::spec::excerpt(&sampler.to_string())
        )));
    }
    Ok(shape)
}
