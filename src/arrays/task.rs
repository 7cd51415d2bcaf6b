//! One request for the elements of an array, checked and ready for either engine.

use std::ops::Range;

use super::Array;
use super::column::Column;
use super::draws::{Draws, keyed};
use super::given::Given;
use super::permutation::Ordering;
use super::walk::Walk;
use crate::distributions::varying::Varying;
use crate::distributions::{Distribution, Reads, Sampler, Shape};
use crate::error::{Error, Result, require, try_zeros};
use crate::generators::{Output, Philox4x32};
use crate::spec::excerpt;

/// What an array's elements are drawn from: any [`Distribution`], a reference to a
/// [`PerElement`](super::PerElement), or a [`Permutation`](super::Permutation).
#[expect(private_bounds, reason = "elements need a WGSL twin, so the trait is sealed")]
pub trait Elements: Lawful {
    /// The type of their numbers.
    type Value: bytemuck::Pod + Send + Sync;
}

pub(super) trait Lawful {
    fn law(&self) -> Law<'_>;
}

/// A distribution as the user gave it.
#[derive(Clone, Copy)]
pub(super) enum Law<'a> {
    Fixed(&'a dyn Sampler),
    PerElement(&'a Given<'a>),
    Permutation(Ordering),
}

impl<D: Distribution> Lawful for D {
    fn law(&self) -> Law<'_> {
        Law::Fixed(self.sampler())
    }
}

impl<D: Distribution> Elements for D {
    type Value = D::Value;
}

/// What turns draws into a value.
#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    Fixed(&'a dyn Sampler),
    Varying(&'static dyn Varying),
    Permutation(Ordering),
}

impl Method<'_> {
    fn shape(self) -> Result<Shape> {
        match self {
            Self::Fixed(sampler) => sampler.shape(Output::FULL),
            Self::Varying(family) => Ok(family.shape(Output::FULL)),
            Self::Permutation(ordering) => Ok(ordering.shape()),
        }
    }

    /// For messages.
    pub fn name(self) -> String {
        match self {
            Self::Fixed(sampler) => excerpt(&sampler.to_string()),
            Self::Varying(family) => family.name().into(),
            Self::Permutation(ordering) => ordering.to_string(),
        }
    }
}

pub(super) struct Task<'a> {
    pub array: &'a Array,
    pub offsets: Range<u64>,
    /// From offsets to indexes.
    pub walk: Walk,
    pub draws: Draws<'a>,
    pub method: Method<'a>,
    pub shape: Shape,
    /// The parameters of a family, in its order.
    pub columns: Vec<Column<'a>>,
}

impl<'a> Task<'a> {
    pub fn new(array: &'a Array, law: Law<'a>) -> Result<Self> {
        match law {
            Law::Fixed(sampler) => Self::of(array, Method::Fixed(sampler), Vec::new()),
            Law::PerElement(given) => {
                Self::of(array, Method::Varying(given.family), given.columns(array)?)
            }
            Law::Permutation(ordering) => {
                let elements = array.whole_len();
                require!(
                    elements <= ordering.n,
                    "{ordering} cannot fill an array of {elements} elements"
                );
                Self::of(array, Method::Permutation(ordering), Vec::new())
            }
        }
    }

    pub fn of(array: &'a Array, method: Method<'a>, columns: Vec<Column<'a>>) -> Result<Self> {
        let (shape, elements) = (method.shape()?, array.whole_len());
        let first = match shape.reads {
            Reads::Variable { first, .. } => first,
            _ => shape.most_draws(Output::FULL),
        };
        if u128::from(elements) * u128::from(first) > 1 << 64 {
            return Err(Error::Limit(format!(
                "an array has at most 2^64 draws, and {elements} elements of {} take {first} each",
                method.name()
            )));
        }
        let generator = match method {
            // It takes no draws, so it gets a generator that costs nothing to open.
            Method::Permutation(_) => &Philox4x32,
            _ => keyed(&array.generator)?,
        };
        let draws = Draws { generator, identity: array.key.identity(), first };
        Ok(Self {
            array,
            offsets: array.offsets(),
            walk: array.walk(),
            draws,
            method,
            shape,
            columns,
        })
    }

    pub fn len(&self) -> u64 {
        self.offsets.end - self.offsets.start
    }

    /// Whether some elements take more than their first draws.
    pub fn rejects(&self) -> bool {
        matches!(self.shape.reads, Reads::Variable { .. })
    }

    /// Whether any parameter lies in a GPU buffer.
    pub fn is_in_buffers(&self) -> bool {
        !self.columns.iter().all(Column::is_on_host)
    }

    /// The items of type `T` that the values fill. A 16-bit number fills one item of either size.
    fn items<T>(&self) -> u128 {
        u128::from(self.len()) * self.shape.words() as u128 / size_of::<T>().div_ceil(4) as u128
    }

    /// Room for the values.
    pub fn allocate<T: bytemuck::Pod>(&self) -> Result<Vec<T>> {
        try_zeros(self.items::<T>(), "the elements of an array")
    }

    /// Refuses a slice that does not hold exactly the values.
    pub fn check_room<T>(&self, out: &[T]) -> Result<()> {
        let (needed, found) = (self.items::<T>(), out.len());
        if needed == found as u128 {
            return Ok(());
        }
        Err(Error::Buffer(format!(
            "{} elements of {} need a slice of length {needed}, not {found}",
            self.len(),
            self.method.name()
        )))
    }

    /// Puts the name of the element at this offset before an error in its parameters.
    pub fn blame(&self, offset: u64, error: Error) -> Error {
        let (index, indexes) = (self.walk.place(offset), self.array.indexes(offset));
        let at = if indexes.len() > 1 { format!(", at {indexes:?}") } else { String::new() };
        Error::Invalid(format!("element {index}{at}: {error}"))
    }
}
