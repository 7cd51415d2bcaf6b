//! What the sequences share. The state is the point, the coordinate, and a key for scrambling.

use num_bigint::BigUint;

use super::binary::Binary;
use super::radix::Radix;
use super::{niederreiter, sobol};
use crate::arithmetic::low_bits;
use crate::error::{Error, Result, require};
use crate::generators::algorithm::{Layout, check_numbers};
use crate::generators::identity::{self, Identity};
use crate::generators::{
    Algorithm, Generator, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict,
};
use crate::linker::{Capability, Piece};
use crate::spec::{Spec, parse_integer};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[
    GeneratorEntry {
        name: "van-der-corput",
        parameters: ":base=,scramble=",
        examples: &["van-der-corput", "van-der-corput:base=10,scramble=1"],
        build: |spec| build(spec, "base", Sequence::van_der_corput),
    },
    GeneratorEntry {
        name: "halton",
        parameters: ":dim=,scramble=",
        examples: &["halton", "halton:dim=7,scramble=1"],
        build: |spec| build(spec, "dim", Sequence::halton),
    },
    GeneratorEntry {
        name: "faure",
        parameters: ":dim=,scramble=",
        examples: &["faure", "faure:dim=6,scramble=1"],
        build: |spec| build(spec, "dim", Sequence::faure),
    },
    GeneratorEntry {
        name: "niederreiter",
        parameters: ":dim=,scramble=",
        examples: &["niederreiter"],
        build: |spec| build(spec, "dim", Sequence::niederreiter),
    },
    GeneratorEntry {
        name: "sobol",
        parameters: ":dim=,scramble=",
        examples: &["sobol", "sobol:dim=13,scramble=1"],
        build: |spec| build(spec, "dim", Sequence::sobol),
    },
];

/// Keeps the keys for scrambling apart from what other generators derive from the same seed.
const DOMAIN: u32 = 0x5141;

fn build(
    spec: &mut Spec,
    size: &'static str,
    new: fn(u32) -> Result<Sequence>,
) -> Result<Generator> {
    let sequence = new(spec.take(size, parse_integer)?.unwrap_or(2))?;
    let scramble = spec.take("scramble", |text| match text {
        "1" | "true" | "yes" => Ok(true),
        "0" | "false" | "no" => Ok(false),
        _ => Err(Error::Invalid("write 1 or 0; the seed chooses the scrambling".into())),
    })?;
    Ok(if scramble == Some(true) { sequence.scrambled() } else { sequence }.into())
}

#[derive(Debug, Clone)]
pub(super) enum Construction {
    Binary(Binary),
    Radix(Radix),
}

/// `van-der-corput`, `halton`, `faure`, `niederreiter` and `sobol`.
///
/// - **Period:** 2^32 points, from index 0; drawing more is refused.
/// - **State and seeding:** an explicit state is the index of the next point. The raw value is the
///   coordinate times 2^64, rounded down. Only a scrambled sequence uses its seed.
/// - **Parallel use:** any point opens at once, so cut the sequence into blocks, or call `ms_seek`
///   in a kernel. Each stream of a scrambled sequence is scrambled independently, which gives an
///   estimate its error bar.
/// - **Reference:** Srinivasan 5, and the constructors.
#[derive(Debug, Clone)]
pub struct Sequence {
    /// With its size parameter.
    name: String,
    reference: &'static str,
    pub(super) dimensions: u32,
    pub(super) construction: Construction,
    scrambled: bool,
}

impl Sequence {
    /// The most coordinates in a point of any sequence but Sobol's.
    pub const MAX_DIMENSIONS: u32 = 4096;

    /// The most coordinates in a point of Sobol's sequence: all that Joe and Kuo give.
    pub const MAX_SOBOL_DIMENSIONS: u32 = 21_201;

    /// The digits of the index in a base from 2 to 65,535, reversed after the radix point.
    ///
    /// # Errors
    ///
    /// If the base is outside that range.
    pub fn van_der_corput(base: u32) -> Result<Self> {
        require!(
            (2..1 << 16).contains(&base),
            "van-der-corput takes a base from 2 to 65535, not {base}"
        );
        let radix = Self::new("van-der-corput", "Srinivasan 5", 1, |_| {
            Construction::Radix(Radix::van_der_corput(base))
        });
        radix.map(|sequence| Self { name: format!("van-der-corput:base={base}"), ..sequence })
    }

    /// Van der Corput's sequence in a base of its own for each coordinate: 2, 3, 5, 7, …
    ///
    /// # Errors
    ///
    /// If `dimensions` is 0 or above [`Self::MAX_DIMENSIONS`].
    pub fn halton(dimensions: u32) -> Result<Self> {
        Self::new("halton", "SciPy", dimensions, |count| Construction::Radix(Radix::halton(count)))
    }

    /// Faure's (0, s)-sequence, in the least prime base that is at least `dimensions`.
    ///
    /// # Errors
    ///
    /// If `dimensions` is 0 or above [`Self::MAX_DIMENSIONS`].
    pub fn faure(dimensions: u32) -> Result<Self> {
        Self::new("faure", "Faure 1982", dimensions, |count| {
            Construction::Radix(Radix::faure(count))
        })
    }

    /// Niederreiter's sequence in base 2, in Gray-code order, with 32 bits a coordinate.
    ///
    /// # Errors
    ///
    /// If `dimensions` is 0 or above [`Self::MAX_DIMENSIONS`].
    pub fn niederreiter(dimensions: u32) -> Result<Self> {
        Self::new("niederreiter", "Boost, GSL", dimensions, |count| {
            Construction::Binary(niederreiter::matrices(count))
        })
    }

    /// Sobol's sequence with Joe and Kuo's direction numbers, in Gray-code order, with 32 bits a
    /// coordinate.
    ///
    /// # Errors
    ///
    /// If `dimensions` is 0 or above [`Self::MAX_SOBOL_DIMENSIONS`].
    pub fn sobol(dimensions: u32) -> Result<Self> {
        Self::new("sobol", "SciPy, Boost", dimensions, |count| {
            Construction::Binary(sobol::matrices(count))
        })
    }

    fn new(
        family: &str,
        reference: &'static str,
        dimensions: u32,
        construct: impl FnOnce(usize) -> Construction,
    ) -> Result<Self> {
        require!(dimensions > 0, "{family} needs at least one dimension");
        let most =
            if family == "sobol" { Self::MAX_SOBOL_DIMENSIONS } else { Self::MAX_DIMENSIONS };
        if dimensions > most {
            return Err(Error::Limit(format!(
                "{family} has at most {most} dimensions, not {dimensions}"
            )));
        }
        let (name, construction) =
            (format!("{family}:dim={dimensions}"), construct(dimensions as usize));
        Ok(Self { name, reference, dimensions, construction, scrambled: false })
    }

    /// `scramble=1`: permutes each digit by a hash of the seed, the stream and the digits before it,
    /// after Owen. Every point is then uniform, and the points stay as evenly spread.
    #[must_use]
    pub fn scrambled(self) -> Self {
        Self { scrambled: true, ..self }
    }

    /// The key of the coordinate that the state stands at.
    pub(super) fn key(&self, state: &[u32]) -> Option<u32> {
        self.scrambled.then(|| mix(mix(state[2].wrapping_add(state[1])) ^ state[3]))
    }

    #[inline]
    pub(super) fn next_coordinate(&self, state: &mut [u32]) {
        self.jump(state, &[0, 1]);
    }
}

/// A permutation of words that spreads every bit: Wellons's lowbias32.
#[inline]
pub(super) fn mix(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(0x7FEB_352D);
    x = (x ^ (x >> 15)).wrapping_mul(0x846C_A68B);
    x ^ (x >> 16)
}

impl Stepper for Sequence {
    fn name(&self) -> String {
        format!("{}{}", self.name, if self.scrambled { ",scramble=1" } else { "" })
    }

    fn output(&self) -> Output {
        Output::points(self.scrambled)
    }

    fn state_words(&self) -> usize {
        4
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let (index, coordinate, key) = (state[0], state[1], self.key(state));
        self.next_coordinate(state);
        match &self.construction {
            Construction::Binary(binary) => Binary::fraction(binary.digits(index, coordinate), key),
            Construction::Radix(radix) => radix.fraction(index, coordinate, key),
        }
    }

    fn shader(&self) -> Piece {
        let piece = match &self.construction {
            Construction::Binary(binary) => binary.shader(),
            Construction::Radix(radix) => radix.shader(),
        };
        piece
            .text(include_str!("../../shaders/quasi/sequence.wgsl"))
            .offering(&[Capability::Open, Capability::Jump, Capability::Seek])
            .using(&identity::SHADER)
            .constant("MS_GEN_DOMAIN", DOMAIN)
            .constant("MS_GEN_DIMENSIONS", self.dimensions)
            .constant("MS_GEN_SCRAMBLED", self.scrambled)
    }

    fn dimensions(&self) -> Option<usize> {
        Some(self.dimensions as usize)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[1] < self.dimensions, "{} has no coordinate {}", self.name, state[1]);
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Sequence {
    /// Whole points, then the coordinates left over.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        Ok([distance / self.dimensions, distance % self.dimensions]
            .map(|part| low_bits(&part) as u32)
            .to_vec())
    }

    #[inline]
    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let carry = u32::from(state[1] + plan[1] >= self.dimensions);
        state[0] = state[0].wrapping_add(plan[0]).wrapping_add(carry);
        state[1] = state[1] + plan[1] - carry * self.dimensions;
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(64)
    }
}

impl Algorithm for Sequence {
    fn info(&self) -> Info {
        Info::new("quasi-random sequence", "2^32 points", self.reference, Verdict::QuasiRandom)
    }

    fn layout(&self) -> Layout {
        let streams = if self.scrambled { 1 << 64 } else { 1 };
        Layout { streams, spacing: None, cycle: Some(u128::from(self.dimensions) << 32) }
    }

    fn uses_seed(&self) -> bool {
        self.scrambled
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        if self.scrambled {
            identity.fill(DOMAIN, &mut state[2..]);
        }
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        require!(!self.scrambled, "a scrambled sequence needs a seed; skip to the point you want");
        check_numbers(&self.name, numbers, 1, 32)?;
        state[0] = numbers[0] as u32;
        Ok(())
    }
}
