//! Finds the family and the parameters that a user names.

use super::column::{Column, Source, converted, type_name};
use super::{Array, Parameter};
use crate::distributions::varying::{self, FAMILIES, Varying, named};
use crate::distributions::{AnyDistribution, ValueType};
use crate::error::{Error, Result, require};
use crate::spec::{Spec, excerpt, parse_integer, unknown_name};

/// A family, and those of its parameters that have been given.
#[derive(Debug, Clone)]
pub(super) struct Given<'a> {
    /// It takes every parameter that has been given so far.
    pub family: &'static dyn Varying,
    pub parameters: Vec<(&'static str, Parameter<'a>)>,
}

/// The names of the families, each once.
pub(super) fn family_names() -> Vec<&'static str> {
    let mut names: Vec<&str> = FAMILIES.iter().map(|family| family.name()).collect();
    names.dedup();
    names
}

pub(super) fn is_wide(family: &dyn Varying) -> bool {
    family.parameters()[0].value_type.words() == 2
}

fn parameter_of(family: &dyn Varying, name: &str) -> Option<&'static varying::Parameter> {
    family.parameters().iter().find(|each| each.name == name)
}

/// Parses a distribution's text. Other libraries' names are translated only if it has any, since
/// that takes longer than making a few values.
pub(super) fn parse(text: &str) -> Result<Spec> {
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
pub(super) fn choose_family(spec: &mut Spec) -> Result<&'static dyn Varying> {
    if named(&spec.name).next().is_none() {
        return Err(Error::UnknownName(format!(
            "`{}` is not among the distributions that take a parameter for each element: {}",
            excerpt(&spec.name),
            family_names().join(", ")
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
    /// The families that differ from this one at most in the names of their parameters.
    pub fn siblings(&self) -> impl Iterator<Item = &'static dyn Varying> + use<> {
        let own = self.family;
        named(own.name()).filter(move |other| {
            is_wide(*other) == is_wide(own) && other.value_type() == own.value_type()
        })
    }

    /// The parameter that goes by this name, here or in another library.
    pub fn find(&self, name: &str) -> Result<&'static varying::Parameter> {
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

    pub fn give(&mut self, name: &'static str, values: Parameter<'a>) -> Result<()> {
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
