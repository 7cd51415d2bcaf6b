//! The list of all generators, and what needs it: parsing a name, and the catalogue.
//!
//! It lies above the families, so that none of them has to know of the others.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::generators::{self, Combined, Generator, GeneratorEntry};
use crate::quasi;
use crate::spec::{Spec, bare, nearest, unknown_name_suggesting};

/// A line here enrols a file's generators in the command, the benchmarks and every shared test.
/// The catalogue has this order.
const FILES: &[&[GeneratorEntry]] = &[
    generators::lxm32::ENTRIES,
    generators::philox4x32::ENTRIES,
    generators::threefry4x32::ENTRIES,
    generators::forced::ENTRIES,
    generators::lagged::catalogue::ENTRIES,
    generators::congruential::lcg::ENTRIES,
    generators::congruential::sprng_lcg::ENTRIES,
    generators::congruential::sprng_pmlcg::ENTRIES,
    generators::congruential::inversive::ENTRIES,
    generators::congruential::mrg::ENTRIES,
    generators::congruential::mwc::ENTRIES,
    generators::congruential::mrg32k3a::ENTRIES,
    generators::congruential::sprng_cmrg::ENTRIES,
    generators::congruential::ecuyer::ENTRIES,
    COMBINATIONS,
    generators::shift::tausworthe::ENTRIES,
    generators::shift::twister::ENTRIES,
    generators::shift::well512a::ENTRIES,
    generators::shift::well19937c::ENTRIES,
    generators::shift::xorwow::ENTRIES,
    generators::shift::xoshiro256pp::ENTRIES,
    generators::pcg::pcg64::ENTRIES,
    generators::pcg::pcg32::ENTRIES,
    quasi::sequence::ENTRIES,
];

/// These take other generators as operands, so they need the registry to parse them.
const COMBINATIONS: &[GeneratorEntry] = &[
    GeneratorEntry {
        name: "xor",
        parameters: "(A,B)",
        examples: &["xor(lxm32,sprng-lcg64)", "xor(lxm32,add(lxm32,philox4x32))"],
        build: |spec| combine(spec, Combined::xor),
    },
    GeneratorEntry {
        name: "add",
        parameters: "(A,B)",
        examples: &["add(minstd,alfg:lags=55/24)"],
        build: |spec| combine(spec, Combined::add),
    },
];

fn combine(
    spec: &mut Spec,
    join: fn(Generator, Generator) -> Result<Combined>,
) -> Result<Generator> {
    let name = spec.name.clone();
    let [first, second] = &spec.operands()[..] else {
        return Err(Error::Invalid(format!("{name} takes two generators: {name}(A,B)")));
    };
    Ok(join(first.parse()?, second.parse()?)?.into())
}

fn registry() -> impl Iterator<Item = &'static GeneratorEntry> {
    FILES.iter().copied().flatten()
}

impl Generator {
    /// Every generator of the catalogue, with default or typical parameters.
    pub fn catalogue() -> Vec<Self> {
        Self::examples(1)
    }

    /// The catalogue, and its generators again with parameters that reach other parts of their
    /// code. These are what the tests and `verify` cover.
    pub fn variants() -> Vec<Self> {
        Self::examples(usize::MAX)
    }

    /// The first `each` registered examples of every family.
    fn examples(each: usize) -> Vec<Self> {
        let examples = registry().flat_map(|entry| entry.examples.iter().take(each));
        examples.map(|text| text.parse().expect("registered examples parse")).collect()
    }

    /// How the family's parameters are written, such as `mlfg:lags=L/K`.
    pub fn syntax(&self) -> String {
        let family = self.family();
        let entry = registry().find(|entry| entry.name == family);
        family + entry.map_or("", |entry| entry.parameters)
    }
}

impl FromStr for Generator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut spec = Spec::parse(text)?;
        let entry = registry().find(|entry| entry.name == spec.name);
        let entry = entry.ok_or_else(|| unknown_generator(&spec.name))?;
        let generator = (entry.build)(&mut spec)?;
        spec.finish()?;
        Ok(generator)
    }
}

/// What other libraries call our generators, without case or punctuation. These are suggested and
/// not accepted, because the same seed may start another sequence there.
const EQUIVALENTS: [(&str, &str); 19] = [
    ("lecuyercmrg", "mrg32k3a"),
    ("rngstreams", "mrg32k3a"),
    ("mersennetwister", "mt19937"),
    ("twister", "mt19937"),
    ("mt", "mt19937"),
    ("mt19937ar", "mt19937"),
    ("minstdrand0", "minstd"),
    ("l32x64mixrandom", "lxm32"),
    ("philox4x3210", "philox4x32"),
    ("rand48", "drand48"),
    ("mrand48", "drand48"),
    ("vax", "cong"),
    ("ecuyer1988", "ecuyer88"),
    ("defaultrng", "pcg64"),
    ("lcg128xsl64", "pcg64"),
    ("lcg64xsh32", "pcg32"),
    ("xoshiro256plusplus", "xoshiro256pp"),
    ("xoshiro", "xoshiro256pp"),
    ("smallrng", "xoshiro256pp"),
];

/// Other generators, whose names are so close to ours that they would pass for misspellings.
const LOOKALIKES: &str = "rand ran0 ran1 ran3 ran4 ranq2 philox2x32 philox2x64 philox4x64 \
    threefry2x32 threefry2x64 threefry4x64 well19937a well521a mrg31k3p mrg32k5a mrg63k3a \
    pcg64dxsm pcg64mcg xoshiro128pp xoshiro256p xoshiro256ss xoshiro512pp";

fn unknown_generator(name: &str) -> Error {
    let (typed, ours) = (bare(name), Vec::from_iter(registry().map(|entry| entry.name)));
    let suggestions = match EQUIVALENTS.iter().find(|(theirs, _)| *theirs == typed) {
        Some(&(_, equivalent)) => vec![equivalent],
        None if LOOKALIKES.split(' ').any(|other| other == typed) => Vec::new(),
        None => nearest(name, ours.iter().copied()),
    };
    unknown_name_suggesting("generator", name, &suggestions, &ours)
}
