//! A distribution whose parameters differ from element to element.

use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;

use super::column::{Column, Source, converted, type_name};
use super::task::{Law, Lawful};
use super::{Array, Elements, Parameter};
use crate::distributions::varying::{self, FAMILIES, Varying, named};
use crate::distributions::{AnyDistribution, ValueType};
use crate::error::{Error, Result, require};
use crate::spec::{Numbers, Spec, excerpt, parse_integer, parse_real, split_files, unknown_name};

/// A distribution with a parameter for each element of an [`Array`], broadcast as in NumPy.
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
/// As for [`AnyDistribution`], values arrive as 32-bit words, unless [`of`](Self::of) gives their type.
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

/// A family, and those of its parameters that have been given.
#[derive(Debug, Clone)]
pub(super) struct Given<'a> {
    /// It takes every parameter that has been given so far.
    family: &'static dyn Varying,
    parameters: Vec<(&'static str, Parameter<'a>)>,
}

fn is_wide(family: &dyn Varying) -> bool {
    family.parameters()[0].value_type.words() == 2
}

fn parameter_of(family: &dyn Varying, name: &str) -> Option<&'static varying::Parameter> {
    family.parameters().iter().find(|each| each.name == name)
}

/// Parses a distribution's text. Other libraries' names are translated only if it has any, since
/// that takes longer than making a few values.
fn parse(text: &str) -> Result<Spec> {
    let spec = Spec::parse(text)?;
    let ours = |key| {
        ["bits", "type"].contains(&key) || named(&spec.name).any(|f| parameter_of(f, key).is_some())
    };
    if named(&spec.name).next().is_some() && spec.keys().all(ours) {
        return Ok(spec);
    }
    AnyDistribution::translated(spec)
}

/// The first family that has the name and the types that a text asks for.
fn choose_family(spec: &mut Spec) -> Result<&'static dyn Varying> {
    if named(&spec.name).next().is_none() {
        let mut names: Vec<&str> = FAMILIES.iter().map(|family| family.name()).collect();
        names.dedup();
        return Err(Error::UnknownName(format!(
            "`{}` is not among the distributions that take a parameter for each element: {}",
            excerpt(&spec.name),
            names.join(", ")
        )));
    }
    let bits: Option<u32> = spec.take("bits", parse_integer)?;
    // Integers may be negative unless the user says otherwise.
    let signed = (spec.name == "int").then(|| format!("i{}", bits.unwrap_or(32)));
    let value = spec.take("type", |text| Ok(text.to_owned()))?.or(signed);
    let suits = |family: &&dyn Varying| {
        bits.is_none_or(|bits| bits == if is_wide(*family) { 64 } else { 32 })
            && value.as_ref().is_none_or(|value| *value == type_name(family.value_type()))
    };
    named(&spec.name).find(suits).ok_or_else(|| {
        let mut types: Vec<_> = named(&spec.name).map(|f| type_name(f.value_type())).collect();
        types.sort();
        types.dedup();
        Error::Invalid(format!(
            "{}: with a parameter for each element, bits= is 32 or 64, and type= is {} to match",
            spec.name,
            types.join(" or ")
        ))
    })
}

impl<'a> Given<'a> {
    pub fn family(&self) -> &'static dyn Varying {
        self.family
    }

    /// The families that differ from this one at most in the names of their parameters.
    fn siblings(&self) -> impl Iterator<Item = &'static dyn Varying> + use<> {
        let own = self.family;
        named(own.name()).filter(move |other| {
            is_wide(*other) == is_wide(own) && other.value_type() == own.value_type()
        })
    }

    /// The parameter that goes by this name, here or in another library.
    fn find(&self, name: &str) -> Result<&'static varying::Parameter> {
        let ours = |name: &str| self.siblings().find_map(|family| parameter_of(family, name));
        let translated = || {
            let spec = parse(&format!("{}:{name}=1", self.family.name())).ok()?;
            let mut keys = spec.keys();
            ours(keys.next()?).filter(|_| keys.next().is_none())
        };
        ours(name).or_else(translated).ok_or_else(|| {
            let all = self.siblings().flat_map(|family| family.parameters());
            let mut names: Vec<&str> = all.map(|each| each.name).collect();
            names.sort_unstable();
            names.dedup();
            unknown_name(&format!("{} parameter", self.family.name()), name, names)
        })
    }

    fn give(&mut self, name: &'static str, values: Parameter<'a>) -> Result<()> {
        let family = self.family.name();
        require!(self.get(name).is_none(), "{family}: `{name}` is given twice");
        self.parameters.push((name, values));
        let takes_all = |family: &&dyn Varying| {
            self.parameters.iter().all(|(name, _)| parameter_of(*family, name).is_some())
        };
        self.family = self.siblings().find(takes_all).ok_or_else(|| {
            Error::Invalid(format!("{family}: give rate or scale, not both; the scale is 1 / rate"))
        })?;
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Parameter<'a>> {
        self.parameters.iter().find(|(given, _)| *given == name).map(|(_, values)| values)
    }

    /// Every parameter of the family, broadcast to an array.
    pub fn columns(&self, array: &Array) -> Result<Vec<Column<'_>>> {
        let family = self.family.name();
        let column = |&wanted: &varying::Parameter| match (self.get(wanted.name), wanted.default) {
            (Some(given), _) => Column::new(family, wanted, given, array),
            (None, Some(default)) => {
                let bits = converted(family, wanted, (default.to_bits(), ValueType::F64))?;
                Ok(Column { family, wanted, source: Source::One(bits) })
            }
            _ => Err(Error::Invalid(format!("{family} needs the parameter `{}`", wanted.name))),
        };
        self.family.parameters().iter().map(column).collect()
    }
}

fn is_real(value_type: ValueType) -> bool {
    matches!(value_type, ValueType::F32 | ValueType::F64)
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
        _ if is_real(value_type) => (words(&numbers.reals()), ValueType::F64),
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
    /// [`Error::UnknownName`] if no such distribution or parameter is in the table above;
    /// [`Error::Invalid`] if the text is malformed. The parameters' ranges are checked later, when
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
    /// [`Error::UnknownName`] if the distribution has no such parameter; [`Error::Invalid`] if it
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
    /// [`Error::Invalid`] unless `U` is the [`value_type`](Self::value_type).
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
                super::parameter::Values::One(bits) => {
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
