//! The description of an array, or of a slice of one.

use std::ops::{Bound, Range, RangeBounds};

use super::key::Key;
use super::walk::Walk;
use crate::error::{Error, Result, require};
use crate::generators::{Generator, Philox4x32};
use crate::streams::Shard;

/// NumPy's own limit.
const MAX_AXES: usize = 64;

/// With no more elements than this, the streams of their own never meet those of the main sequence.
const MAX_ELEMENTS: u64 = 1 << 63;

/// An axis of the whole array, and the part of it that a slice takes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Axis {
    pub whole: u64,
    pub range: Range<u64>,
}

impl Axis {
    pub fn len(&self) -> u64 {
        self.range.end - self.range.start
    }
}

/// A random array, or a slice of one. It holds no values and no state, so it may have any size.
///
/// **Element i depends on (generator, seed, key, i, the distribution, and that element's own
/// parameters) and on nothing else.** i is its row-major index in the whole array.
///
/// ```
/// use manystreams::{Array, distributions::F32};
///
/// let array = Array::new(42, &[1000, 64])?.key(&[7]);
/// let whole: Vec<f32> = array.read(F32)?;
/// assert_eq!(array.slice(0, 100..200)?.read(F32)?, whole[100 * 64..200 * 64]);
///
/// // A slice costs only its own size.
/// let huge = Array::new(42, &[10u64.pow(15)])?;
/// assert_eq!(huge.flat(huge.len() - 10..)?.read(F32)?.len(), 10);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Array {
    pub(super) generator: Generator,
    pub(super) key: Key,
    pub(super) axes: Vec<Axis>,
    /// The offsets that [`Self::flat`] has taken from the slice that the axes describe.
    window: Option<Range<u64>>,
}

impl Array {
    /// The array of this seed and shape, with the empty key, from [`Philox4x32`]. A shape with no
    /// axes has one element.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] if it has more than 64 axes or 2^63 elements.
    pub fn new(seed: u128, shape: &[u64]) -> Result<Self> {
        if shape.len() > MAX_AXES {
            let given = shape.len();
            return Err(Error::Limit(format!("an array has at most {MAX_AXES} axes, not {given}")));
        }
        let elements = shape.iter().try_fold(1, |count: u64, &len| count.checked_mul(len.max(1)));
        if elements.is_none_or(|elements| elements > MAX_ELEMENTS) {
            return Err(Error::Limit(format!(
                "an array has at most 2^63 elements, and the shape {shape:?} is too large"
            )));
        }
        let axes = shape.iter().map(|&whole| Axis { whole, range: 0..whole }).collect();
        Ok(Self { generator: Philox4x32.into(), key: Key::new(seed), axes, window: None })
    }

    /// Adds integers to the end of the key. Arrays with different keys are independent, so give
    /// each array of a program a key of its own, such as `[step, species]`.
    #[must_use]
    pub fn key(self, path: &[u64]) -> Self {
        Self { key: path.iter().copied().fold(self.key, Key::then), ..self }
    }

    /// Chooses the generator: `philox4x32`, `threefry4x32` or `lxm32`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for any other.
    pub fn generator(self, generator: impl Into<Generator>) -> Result<Self> {
        let generator = generator.into();
        super::draws::keyed(&generator)?;
        Ok(Self { generator, ..self })
    }

    /// The part that has this range along one axis. Slicing a slice counts from that slice's start.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if there is no such axis, or the range does not lie within it.
    pub fn slice(&self, axis: usize, range: impl RangeBounds<u64>) -> Result<Self> {
        let axes = if self.window.is_some() { 1 } else { self.axes.len() };
        require!(axis < axes, "an array of shape {:?} has no axis {axis}", self.shape());
        if self.window.is_some() {
            return self.flat(range);
        }
        let mut slice = self.clone();
        let taken = &mut slice.axes[axis].range;
        *taken = narrowed(taken, &range, || format!("axis {axis}"))?;
        Ok(slice)
    }

    /// A range of the elements, counted in row-major order. It has one axis. Parameters are still
    /// broadcast to the axes that it was taken from.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the range does not lie within [`len`](Self::len).
    pub fn flat(&self, range: impl RangeBounds<u64>) -> Result<Self> {
        let window = narrowed(&self.offsets(), &range, || "the flattened array".into())?;
        Ok(Self { window: Some(window), ..self.clone() })
    }

    /// A rank's share of the first axis: of n rows, rank i of N takes those from ⌊i·n/N⌋ to before
    /// ⌊(i+1)·n/N⌋. A share is empty if there are too few.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the array has no axes.
    pub fn shard(&self, shard: Shard) -> Result<Self> {
        let rows = self.shape().first().copied().unwrap_or(0);
        let Range { start, end } = shard.of(0..rows.into());
        self.slice(0, start as u64..end as u64)
    }

    /// The length of each axis. A distribution whose values are vectors adds their numbers as a
    /// last axis, which is not among these.
    pub fn shape(&self) -> Vec<u64> {
        match self.window {
            Some(_) => vec![self.len()],
            None => self.axes.iter().map(Axis::len).collect(),
        }
    }

    /// How many elements it has.
    pub fn len(&self) -> u64 {
        let Range { start, end } = self.offsets();
        end - start
    }

    /// Whether it has no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The elements of the whole array.
    pub(super) fn whole_len(&self) -> u64 {
        self.axes.iter().map(|axis| axis.whole).product()
    }

    /// Its elements, as offsets in the slice that the axes describe.
    pub(super) fn offsets(&self) -> Range<u64> {
        self.window.clone().unwrap_or_else(|| 0..self.axes.iter().map(Axis::len).product())
    }

    /// `len` elements from index `first` on, of an array with one axis and this seed and key.
    pub(super) fn line(&self, first: u64, len: u64) -> Self {
        let axes = vec![Axis { whole: first + len, range: first..first + len }];
        Self { generator: self.generator.clone(), key: self.key, axes, window: None }
    }

    /// From offsets to indexes in the whole array.
    pub(super) fn walk(&self) -> Walk {
        Walk::new(self.axes.iter().rev().map(|axis| (axis.whole, axis.range.clone())))
    }

    /// An offset's element, as its index along each axis of the whole array.
    pub(super) fn indexes(&self, mut offset: u64) -> Vec<u64> {
        let mut indexes = vec![0; self.axes.len()];
        for (index, axis) in indexes.iter_mut().zip(&self.axes).rev() {
            *index = axis.range.start + offset % axis.len();
            offset /= axis.len();
        }
        indexes
    }
}

/// The part of `within` that `range` names, counting from its start.
fn narrowed(
    within: &Range<u64>,
    range: &impl RangeBounds<u64>,
    name: impl Fn() -> String,
) -> Result<Range<u64>> {
    let len = within.end - within.start;
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&last) => last.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    require!(
        start.max(end) <= len,
        "the range {start}..{end} does not lie within {}, whose length is {len}",
        name()
    );
    require!(start <= end, "the range {start}..{end} of {} runs backwards", name());
    Ok(within.start + start..within.start + end)
}
