//! A distribution whose parameters differ from element to element.

use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;

use super::column::type_name;
use super::given::{Given, choose_family, is_wide, parse};
use super::parameter::Values;
use super::task::{Law, Lawful};
use super::{Elements, Parameter};
use crate::distributions::{ValueType, varying};
use crate::error::{Result, require};
use crate::spec::{Numbers, parse_integer, parse_real, split_files};

/// A distribution with a parameter for each element of an [`Array`](super::Array), broadcast as in NumPy.
///
/// | Name | Parameters, with any defaults | Values |
/// |---|---|---|
/// | `uniform` | `low=0`, `high=1` | `f32` |
/// | `int` | `low=0`, `high` | `i32`, or as `type=u32`, `i64` or `u64` asks |
/// | `normal` | `mean=0`, `sd=1` | `f32` |
/// | `truncated-normal` | `mean=0`, `sd=1`, `low=-inf`, `high=inf` | `f32` |
/// | `exponential` | `rate=1` or `scale` | `f32` |
/// | `gamma` | `shape`, and `scale=1` or `rate` | `f32` |
/// | `beta` | `a`, `b` | `f32` |
/// | `bernoulli` | `p` | `u32` |
/// | `poisson` | `mean` | `u32` |
/// | `binomial` | `n`, `p` | `u32` |
///
/// Parameters have 32 bits. With `bits=64` they have 64, and so do all values but Bernoulli's. No
/// table is built, so the values may differ from those of the same distribution with fixed parameters.
///
/// As for [`AnyDistribution`](crate::AnyDistribution), values arrive as 32-bit words, unless [`of`](Self::of) gives their type.
///
/// ```
/// use manystreams::{Array, Parameter, PerElement};
///
/// let rates = [0.0, 5.0, 1e6];
/// let poisson = PerElement::new("poisson")?.with("mean", &rates)?;
/// let counts: Vec<u32> = Array::new(42, &[100, 3])?.read(&poisson)?;
/// assert!(counts.chunks(3).all(|row| row[0] == 0 && row[2] > 900_000));
///
/// // A mean for each row.
/// let means = Parameter::from(&[-100.0, 100.0]).shaped(&[2, 1])?;
/// let normal = PerElement::new("normal:sd=2,bits=64")?.with("mean", means)?.of::<f64>()?;
/// let values = Array::new(42, &[2, 50])?.key(&[1]).read(&normal)?;
/// assert!(values[49] < 0.0 && values[50] > 0.0);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PerElement<'a, T = u32> {
    given: Given<'a>,
    value: PhantomData<T>,
}

/// A typed number, for a parameter of this type.
fn typed(text: &str, value_type: ValueType) -> Result<Parameter<'static>> {
    Ok(match value_type {
        ValueType::F32 | ValueType::F64 => parse_real(text)?.into(),
        ValueType::U64 => parse_integer::<u64>(text)?.into(),
        _ => parse_integer::<i64>(text)?.into(),
    })
}

/// The numbers of a file, for a parameter of this type.
fn filed(numbers: &Numbers, value_type: ValueType) -> Result<Parameter<'static>> {
    use bytemuck::pod_collect_to_vec as words;
    let (words, held) = match value_type {
        ValueType::F32 | ValueType::F64 => (words(&numbers.reals()), ValueType::F64),
        ValueType::U64 => (words(&numbers.integers::<u64>()?), ValueType::U64),
        _ => (words(&numbers.integers::<i64>()?), ValueType::I64),
    };
    let shape: Vec<u64> = numbers.shape().iter().map(|&len| len as u64).collect();
    Parameter::list(words.into(), held).shaped(&shape)
}

impl PerElement<'static> {
    /// A distribution by its name, with its width and any parameters that all elements share:
    /// `poisson`, or `gamma:scale=2,bits=64`. The names of NumPy, SciPy and R are accepted too.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownName`](crate::Error::UnknownName) if no such distribution or parameter is in the table above;
    /// [`Error::Invalid`](crate::Error::Invalid) if the text is malformed. The parameters' ranges are checked later, when
    /// elements are made.
    pub fn new(text: &str) -> Result<Self> {
        let mut spec = parse(text)?;
        let mut given = Given { family: choose_family(&mut spec)?, parameters: Vec::new() };
        for wanted in given.siblings().flat_map(|family| family.parameters()) {
            if let Some(number) = spec.take(wanted.name, |text| typed(text, wanted.value_type))? {
                given.give(wanted.name, number)?;
            }
        }
        spec.finish()?;
        Ok(Self { given, value: PhantomData })
    }

    /// The same, where `NAME=@FILE` reads a parameter with its shape, as [`Numbers::read`] does. Call
    /// it only where the text comes from someone who may read this machine's files.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), [`with`](Self::with) and [`Numbers::read`].
    pub fn with_files(text: &str) -> Result<Self> {
        let (rest, files) = split_files(text)?;
        let mut all = Self::new(&rest)?;
        for (name, path) in files {
            let wanted = all.given.find(name)?;
            all.given.give(wanted.name, filed(&Numbers::read(path)?, wanted.value_type)?)?;
        }
        Ok(all)
    }
}

impl<'a, T> PerElement<'a, T> {
    /// Gives a parameter its values. Their axes line up with the last axes of the array. Along
    /// each, there is one value, or one for each index of the whole array, or one for each index of
    /// the slice that is made.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownName`](crate::Error::UnknownName) if the distribution has no such parameter; [`Error::Invalid`](crate::Error::Invalid) if it
    /// has been given already.
    pub fn with(mut self, name: &str, values: impl Into<Parameter<'a>>) -> Result<Self> {
        self.given.give(self.given.find(name)?.name, values.into())?;
        Ok(self)
    }

    /// The type of its numbers.
    pub fn value_type(&self) -> ValueType {
        self.given.family.value_type()
    }

    /// The same, with values that arrive as numbers of their own type, and not as words.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) unless `U` is the [`value_type`](Self::value_type).
    pub fn of<U: 'static>(self) -> Result<PerElement<'a, U>> {
        let own = match self.value_type() {
            ValueType::F32 => TypeId::of::<f32>(),
            ValueType::F64 => TypeId::of::<f64>(),
            ValueType::I32 => TypeId::of::<i32>(),
            ValueType::I64 => TypeId::of::<i64>(),
            ValueType::U64 => TypeId::of::<u64>(),
            _ => TypeId::of::<u32>(),
        };
        require!(
            own == TypeId::of::<U>(),
            "the values of {self} are {}, not {}; bits= and type= choose their type",
            type_name(self.value_type()),
            std::any::type_name::<U>()
        );
        Ok(PerElement { given: self.given, value: PhantomData })
    }
}

/// Its name and its shared parameters, with the shape of each other one.
impl<T> fmt::Display for PerElement<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Given { family, parameters } = &self.given;
        write!(f, "{}:", family.name())?;
        for (name, given) in parameters {
            let described =
                varying::Parameter { name, value_type: given.value_type, default: None };
            match given.values {
                Values::One(bits) => {
                    write!(f, "{},", varying::written(&[described], [bits; 4]))?;
                }
                _ => write!(f, "{name}=(shape {:?}),", given.shape)?,
            }
        }
        match family.name() {
            "int" => write!(f, "type={}", type_name(family.value_type())),
            _ => write!(f, "bits={}", if is_wide(*family) { 64 } else { 32 }),
        }
    }
}

impl<T> Lawful for &PerElement<'_, T> {
    fn law(&self) -> Law<'_> {
        Law::PerElement(&self.given)
    }
}

impl<T: bytemuck::Pod + Send + Sync> Elements for &PerElement<'_, T> {
    type Value = T;
}
