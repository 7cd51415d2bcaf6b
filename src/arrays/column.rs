//! One parameter, broadcast to the elements of a slice and converted to the type that its family takes.

use fearless_simd::{Level, dispatch};

use super::Array;
use super::parameter::{Parameter, Values};
use super::walk::{Run, Walk};
use crate::arithmetic::{halves, joined};
use crate::distributions::{ValueType, varying};
use crate::error::{Error, Result, require};

pub(super) struct Column<'a> {
    /// The family's name, for messages.
    pub family: &'static str,
    pub wanted: varying::Parameter,
    pub source: Source<'a>,
}

pub(super) enum Source<'a> {
    /// The bits that every element has, in the wanted type.
    One(u64),
    /// Numbers of this type, and where each element's lies among them.
    Host(&'a [u32], ValueType, Walk),
    #[cfg(feature = "gpu")]
    Buffer(&'a crate::gpu::Destination<'a>, Walk),
}

/// A type as Rust spells it.
pub(super) fn type_name(value_type: ValueType) -> String {
    format!("{value_type:?}").to_lowercase()
}

/// Number `at` of some words, as bits.
#[inline(always)]
pub(super) fn bits_at(words: &[u32], width: usize, at: usize) -> u64 {
    if width == 1 { words[at].into() } else { joined(&words[2 * at..]) }
}

/// A number in another type, unless that is an integer type which does not hold it.
#[inline(always)]
fn convert(bits: u64, from: ValueType, to: ValueType) -> Option<u64> {
    use ValueType::*;
    let whole = |real: f64| (real.fract() == 0.0).then_some(real as i128);
    let integer = match (from, to) {
        _ if from == to => return Some(bits),
        (F32, F64) => return Some(f64::from(f32::from_bits(bits as u32)).to_bits()),
        (F64, F32) => return Some((f64::from_bits(bits) as f32).to_bits().into()),
        (F32, _) => whole(f32::from_bits(bits as u32).into())?,
        (F64, _) => whole(f64::from_bits(bits))?,
        (I32, _) => (bits as i32).into(),
        (I64, _) => (bits as i64).into(),
        _ => bits.into(),
    };
    // Converting from 64 bits is one instruction, and from 128 a long call.
    let (negative, size) = (integer < 0, integer.unsigned_abs() as u64);
    Some(match to {
        F32 => (size as f32).to_bits() as u64 | u64::from(negative) << 31,
        F64 => (size as f64).to_bits() | u64::from(negative) << 63,
        I32 => (i32::try_from(integer).ok()? as u32).into(),
        U32 => u32::try_from(integer).ok()?.into(),
        I64 => i64::try_from(integer).ok()? as u64,
        _ => u64::try_from(integer).ok()?,
    })
}

/// Converts one number, or says why that cannot be done.
pub(super) fn converted(
    family: &str,
    wanted: varying::Parameter,
    (bits, from): (u64, ValueType),
) -> Result<u64> {
    convert(bits, from, wanted.value_type).ok_or_else(|| {
        Error::Invalid(format!(
            "{family}: {} must be a whole number of type {}, which rules out {}",
            wanted.name,
            type_name(wanted.value_type),
            varying::written(&[varying::Parameter { value_type: from, ..wanted }], [bits; 4])
        ))
    })
}

impl<'a> Column<'a> {
    pub fn new(
        family: &'static str,
        wanted: varying::Parameter,
        given: &'a Parameter<'a>,
        array: &Array,
    ) -> Result<Self> {
        let walk = || broadcast(family, wanted.name, &given.shape, array);
        let source = match &given.values {
            Values::One(bits) => {
                if !given.shape.is_empty() {
                    walk()?;
                }
                Source::One(converted(family, wanted, (*bits, given.value_type))?)
            }
            Values::Host(words) => Source::Host(words, given.value_type, walk()?),
            #[cfg(feature = "gpu")]
            Values::Buffer(numbers) => {
                require!(
                    given.value_type == wanted.value_type,
                    "{family}: {} must be {} in a GPU buffer, not {}; bits= and type= choose the type",
                    wanted.name,
                    type_name(wanted.value_type),
                    type_name(given.value_type)
                );
                Source::Buffer(numbers, walk()?)
            }
        };
        Ok(Self { family, wanted, source })
    }

    /// The words in one number.
    pub fn width(&self) -> usize {
        self.wanted.value_type.words()
    }

    pub fn is_on_host(&self) -> bool {
        matches!(self.source, Source::One(_) | Source::Host(..))
    }

    /// Whether every element has the same number.
    pub fn is_shared(&self) -> bool {
        match self.source {
            Source::One(_) => true,
            Source::Host(words, from, _) => words.len() == from.words(),
            #[cfg(feature = "gpu")]
            Source::Buffer(..) => false,
        }
    }

    /// The bits of one element's parameter.
    pub fn at(&self, offset: u64) -> Result<u64> {
        match self.source {
            Source::One(bits) => Ok(bits),
            Source::Host(words, from, ref walk) => {
                let bits = bits_at(words, from.words(), walk.place(offset) as usize);
                converted(self.family, self.wanted, (bits, from))
            }
            #[cfg(feature = "gpu")]
            Source::Buffer(..) => Err(Error::Invalid(format!(
                "{}: {} lies in a GPU buffer, which the CPU engine cannot read",
                self.family, self.wanted.name
            ))),
        }
    }

    /// The parameters of `count` elements from offset `first` on, if they can be used where they lie.
    pub fn in_place(&self, first: u64, count: usize) -> Option<&'a [u32]> {
        let Source::Host(words, from, ref walk) = self.source else { return None };
        (from == self.wanted.value_type && walk.is_dense(&(first..first + count as u64)))
            .then(|| &words[walk.place(first) as usize * self.width()..][..count * self.width()])
    }

    /// Fills `out` with the parameters of the elements from offset `first` on. It returns false if
    /// [`Self::at`] refuses any of them, and writes any number for those.
    pub fn gather(&self, level: Level, first: u64, mut out: &mut [u32]) -> bool {
        let width = self.width();
        let Source::Host(_, _, walk) = &self.source else {
            return self.at(first).inspect(|&bits| repeat(bits, width, out)).is_ok();
        };
        let mut fit = true;
        for run in walk.runs(first, out.len() / width) {
            let now;
            (now, out) = out.split_at_mut(run.len * width);
            fit &= self.copy(level, run, now);
        }
        fit
    }

    /// Converts the host's numbers at the places of a run, as [`Self::gather`] does.
    pub fn copy(&self, level: Level, run: Run, out: &mut [u32]) -> bool {
        let Source::Host(words, from, _) = self.source else { return false };
        let (to, width) = (self.wanted.value_type, self.width());
        let words = &words[run.first as usize * from.words()..];
        match (run.stride, from, to) {
            (0, ..) => {
                let bits = convert(bits_at(words, from.words(), 0), from, to);
                repeat(bits.unwrap_or(0), width, out);
                return bits.is_some();
            }
            (1, ..) if from == to => out.copy_from_slice(&words[..out.len()]),
            (1, ValueType::F64, ValueType::F32) => {
                dispatch!(level, _ => for (out, pair) in out.iter_mut().zip(words.as_chunks::<2>().0) {
                    *out = (f64::from_bits(joined(pair)) as f32).to_bits();
                });
            }
            (1, ValueType::I64, ValueType::U64) => {
                out.copy_from_slice(&words[..out.len()]);
                return out.as_chunks::<2>().0.iter().fold(0, |all, [_, high]| all | high) >> 31
                    == 0;
            }
            (1, ValueType::I64, ValueType::I32 | ValueType::U32) => {
                // A number fits if its high half only continues the low one.
                let sign = u32::from(to == ValueType::I32);
                return dispatch!(level, _ => {
                    let mut stray = 0;
                    for (out, &[low, high]) in out.iter_mut().zip(words.as_chunks().0) {
                        *out = low;
                        stray |= high.wrapping_add(low >> 31 & sign);
                    }
                    stray == 0
                });
            }
            (stride, ..) => {
                let mut fit = true;
                for (step, out) in out.chunks_exact_mut(width).enumerate() {
                    let bits =
                        convert(bits_at(words, from.words(), step * stride as usize), from, to);
                    let [low, high] = halves(bits.unwrap_or(0));
                    (out[width - 1], out[0]) = (high, low);
                    fit &= bits.is_some();
                }
                return fit;
            }
        }
        true
    }
}

fn repeat(bits: u64, width: usize, out: &mut [u32]) {
    if width == 1 { out.fill(bits as u32) } else { out.as_chunks_mut().0.fill(halves(bits)) }
}

/// Lines a parameter's axes up with the last ones of the array, as NumPy does. Along each, it has
/// one number, or one for each index of the whole array, or one for each index of the slice.
fn broadcast(family: &str, name: &str, shape: &[u64], array: &Array) -> Result<Walk> {
    let lengths = shape.iter().copied().rev().chain(std::iter::repeat(1));
    let pairs = lengths.zip(array.axes.iter().rev());
    let fits = pairs.clone().all(|(len, axis)| [1, axis.whole, axis.len()].contains(&len));
    require!(
        fits && shape.len() <= array.axes.len(),
        "{family}: {name} has the shape {shape:?}, which cannot be broadcast to {:?}; counted from \
         the last, each of its axes must be as long as the array's, or 1",
        array.axes.iter().map(|axis| axis.whole).collect::<Vec<_>>()
    );
    Ok(Walk::new(pairs.map(|(len, axis)| {
        (len, if len == axis.whole { axis.range.clone() } else { 0..axis.len() })
    })))
}
