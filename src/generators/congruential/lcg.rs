//! Linear congruential generators with any modulus. The state is x and two words of padding.

use num_bigint::BigUint;

use super::cycle::{describe, streams_of, written};
use super::planes::lattice_fault;
use super::{Domain, LinearForm, check_padding, quad, residues, seed_below, shader_modulo};
use crate::arithmetic::modular::{Modulus, gcd};
use crate::arithmetic::primes::{Factors, is_prime};
use crate::arithmetic::{joined, low_bits, put};
use crate::error::{Result, require};
use crate::generators::algorithm::{Layout, Seeding, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Piece};
use crate::spec::{Spec, parse_integer};

macro_rules! preset {
    ($name:literal, $new:ident) => {
        GeneratorEntry {
            name: $name,
            parameters: "",
            examples: &[$name],
            build: |_| Ok(Lcg::$new().into()),
        }
    };
}

pub(crate) const ENTRIES: &[GeneratorEntry] = &[
    GeneratorEntry {
        name: "lcg",
        parameters: ":a=A,c=C,m=M",
        examples: &[
            "lcg:a=6364136223846793005,c=1442695040888963407,m=2^64",
            "lcg:a=106,c=1283,m=6075",
            "lcg:a=13891176665706064842,c=1,m=2^64-59",
        ],
        build: |spec| Ok(Lcg::parse(spec)?.into()),
    },
    preset!("minstd", minstd),
    preset!("randu", randu),
    preset!("cong", cong),
    preset!("drand48", drand48),
    preset!("msvc", msvc),
    preset!("turbo-pascal", turbo_pascal),
];

/// What sets a named generator apart from `lcg` with its parameters.
#[derive(Debug, Clone, Copy)]
struct Preset {
    name: &'static str,
    reference: &'static str,
    verdict: Verdict,
    /// The reference's x for a seed that it takes.
    start: fn(u32) -> u64,
}

/// `lcg` and its presets: x ← a·x + c modulo m, for any m up to 2^64.
///
/// - **Period:** at most m. [`Info`] gives it, and says whether it is full.
/// - **State and seeding:** x, which starts as the seed; 0 stands for 1 if c is 0. A seed that is
///   too large for the reference, or that would never change, picks x through Philox. The raw
///   value is the new x, unless a preset says otherwise.
/// - **Parallel use:** streams are blocks of the one cycle, of
///   [`stream_length`](crate::Generator::stream_length) draws. Skips take O(log n).
/// - **Verdict:** flawed if the period is below 2^28, if the multiplier fails the spectral test in
///   2 to 8 dimensions, or if the parameters are those of a flawed preset.
/// - **Reference:** Katzgraber 3.1; Lančinskas 2; and that of each preset.
///
/// ```
/// use manystreams::{Generator, generators::Lcg};
///
/// assert_eq!(Generator::from(Lcg::new(106, 1283, 6075)?).info().period, "6075 (full)");
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Lcg {
    pub(in crate::generators) multiplier: u64,
    pub(in crate::generators) addend: u64,
    pub(in crate::generators) modulus: Modulus,
    /// The low bits of x that a draw leaves out.
    hidden_bits: u32,
    output: Output,
    layout: Layout,
    preset: Option<Preset>,
}

impl Lcg {
    /// `lcg:a=,c=,m=`.
    ///
    /// # Errors
    ///
    /// Fails unless the modulus is from 2 to 2^64 and the other two are below it, or if every
    /// sequence would end in a constant.
    pub fn new(multiplier: u64, addend: u64, modulus: u128) -> Result<Self> {
        require!((2..=1 << 64).contains(&modulus), "lcg: m must be from 2 to 2^64, not {modulus}");
        for (name, value) in [("a", multiplier), ("c", addend)] {
            require!(
                u128::from(value) < modulus,
                "lcg: {name} must be below m = {modulus}, not {value}"
            );
        }
        let lcg = Self::unchecked(multiplier, addend, modulus);
        require!(lcg.cycle() > 1, "every sequence of {} ends in a constant", lcg.name());
        Ok(lcg)
    }

    /// `minstd`: 16807·x modulo 2^31 − 1, as C++'s `minstd_rand0`.
    pub fn minstd() -> Self {
        let lcg = Self::unchecked(16807, 0, (1 << 31) - 1);
        lcg.named("minstd", "C++ minstd_rand0", Verdict::Flawed, |seed| seed.max(1).into())
    }

    /// `randu`: 65539·x modulo 2^31, whose triples lie in 15 planes. Its seed should be odd.
    pub fn randu() -> Self {
        let lcg = Self::unchecked(65539, 0, 1 << 31);
        lcg.named("randu", "GSL randu", Verdict::Flawed, |seed| seed.max(1).into())
    }

    /// `cong`: 69069·x + 1 modulo 2^32.
    pub fn cong() -> Self {
        Self::unchecked(69069, 1, 1 << 32).named("cong", "GSL vax", Verdict::Flawed, u64::from)
    }

    /// `drand48`, seeded as by `srand48`. The raw value is the top 32 of its 48 bits, as from
    /// `mrand48`.
    pub fn drand48() -> Self {
        let lcg = Self::unchecked(0x5_DEEC_E66D, 11, 1 << 48);
        let start = |seed| u64::from(seed) << 16 | 0x330E;
        let lcg = Self { hidden_bits: 16, output: Output::FULL, ..lcg };
        lcg.named("drand48", "glibc mrand48", Verdict::Flawed, start)
    }

    /// `msvc`: the `rand` of Microsoft C, which is bits 16 to 30 of 214013·x + 2531011. Higher bits
    /// of x never reach them, so its modulus here is 2^31.
    pub fn msvc() -> Self {
        let lcg = Self::unchecked(214_013, 2_531_011, 1 << 31);
        let lcg = Self { hidden_bits: 16, output: Output::bits(15, 15), ..lcg };
        lcg.named("msvc", "Microsoft C rand", Verdict::Flawed, |seed| (seed & !(1 << 31)).into())
    }

    /// `turbo-pascal`: 134775813·x + 1 modulo 2^32. The raw value is `RandSeed`, and the word keeps
    /// its top 16 bits, which gives the share of repeats in Lančinskas's table 1.
    pub fn turbo_pascal() -> Self {
        let lcg = Self { output: Output::bits(32, 16), ..Self::unchecked(134_775_813, 1, 1 << 32) };
        lcg.named("turbo-pascal", "Turbo Pascal RandSeed", Verdict::Flawed, u64::from)
    }

    fn unchecked(multiplier: u64, addend: u64, modulus: u128) -> Self {
        let modulus = Modulus::new(modulus);
        let mut output = residues(modulus);
        if modulus.is_power_of_two() {
            // Bit j repeats within 2^(j+1) draws, so the low bits do not count as random.
            let weak = (modulus.bits() / 2).min(16);
            output = output.with_good_bits((modulus.bits() - weak).min(32));
        }
        if addend == 0 {
            output = output.without_zero();
        }
        let layout = Layout::INDEPENDENT;
        let lcg =
            Self { multiplier, addend, modulus, hidden_bits: 0, output, layout, preset: None };
        Self { layout: streams_of(Some(lcg.cycle_modulo(lcg.longest_span()))), ..lcg }
    }

    fn named(
        self,
        name: &'static str,
        reference: &'static str,
        verdict: Verdict,
        start: fn(u32) -> u64,
    ) -> Self {
        Self { preset: Some(Preset { name, reference, verdict, start }), ..self }
    }

    fn presets() -> impl Iterator<Item = Self> {
        [Self::minstd, Self::randu, Self::cong, Self::drand48, Self::msvc, Self::turbo_pascal]
            .into_iter()
            .map(|new: fn() -> Self| new())
    }

    pub(super) fn preset(name: &str) -> Option<Self> {
        Self::presets().find(|lcg| lcg.name() == name)
    }

    pub(super) fn parse(spec: &mut Spec) -> Result<Self> {
        let multiplier = spec.need("a", parse_integer)?;
        let addend = spec.take("c", parse_integer)?.unwrap_or(0);
        Self::new(multiplier, addend, spec.need("m", parse_integer)?)
    }

    pub(super) fn linear_form(&self) -> LinearForm {
        LinearForm { multiplier: self.multiplier, addend: self.addend, modulus: self.modulus.get() }
    }

    fn cycle(&self) -> u128 {
        self.layout.cycle.unwrap_or(u128::MAX)
    }

    /// The part of m that is coprime to a. Modulo the rest, x becomes constant within 64 steps.
    fn lasting(&self) -> u128 {
        let mut lasting = self.modulus.get();
        while let shared @ 2.. = gcd(lasting, self.multiplier.into()) {
            lasting /= shared;
        }
        lasting
    }

    /// After n steps x has moved by (1 + a + … + a^(n−1)) times its first move. So it is back
    /// when that sum is a multiple of this number, its span.
    fn span(&self, x: u64) -> u128 {
        let first_move = self.modulus.mul_add(self.multiplier, x, self.addend).abs_diff(x);
        self.lasting() / gcd(self.lasting(), first_move.into())
    }

    fn longest_span(&self) -> u128 {
        let shared = gcd(self.multiplier.abs_diff(1).into(), self.addend.into());
        self.lasting() / gcd(self.lasting(), shared)
    }

    /// The least n for which 1 + a + … + a^(n−1) is a multiple of `span`.
    fn cycle_modulo(&self, span: u128) -> u128 {
        if span == 1 {
            return 1;
        }
        // The affine maps modulo `span` are a group of span·φ(span) elements.
        let mut factors = Factors::of(span);
        let totient = factors.totient(span.into());
        factors.include(totient.clone());
        let map = ((u128::from(self.multiplier) % span) as u64, 1);
        let repeats = |steps: &BigUint| Modulus::new(span).affine_power(map, steps).1 == 0;
        low_bits(&factors.order(totient * span, repeats))
    }
}

impl Stepper for Lcg {
    fn name(&self) -> String {
        let Self { multiplier, addend, .. } = self;
        match self.preset {
            Some(preset) => preset.name.into(),
            None => format!("lcg:a={multiplier},c={addend},m={}", written(self.modulus.get())),
        }
    }

    fn output(&self) -> Output {
        self.output
    }

    fn state_words(&self) -> usize {
        4
    }

    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        let x = self.modulus.mul_add(self.multiplier, joined(state), self.addend);
        put(state, x);
        x >> self.hidden_bits
    }

    fn shader(&self) -> Piece {
        let text = include_str!("../../../shaders/generators/congruential/lcg.wgsl");
        shader_modulo(self.modulus, text)
            .offering(&[Capability::Jump])
            .constant("MS_GEN_MULTIPLIER", self.multiplier)
            .constant("MS_GEN_ADDEND", self.addend)
            .constant("MS_GEN_HIDDEN_BITS", self.hidden_bits)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        let (x, m) = (joined(state), self.modulus.get());
        require!(u128::from(x) < m, "the state of {} must be below {m}, not {x}", self.name());
        require!(self.span(x) > 1, "from the state {x}, {} ends in a constant", self.name());
        check_padding(self, &state[2..])
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Lcg {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let (factor, sum) = self.modulus.affine_power((self.multiplier, self.addend), distance);
        Ok(quad(factor, sum).into())
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        put(state, self.modulus.mul_add(joined(plan), joined(state), joined(&plan[2..])));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(64)
    }
}

impl Algorithm for Lcg {
    fn info(&self) -> Info {
        let (cycle, m) = (self.cycle(), self.modulus.get());
        // With no addend, 0 stays 0, so the longest possible cycle has m − 1 numbers.
        let full = cycle == m || (self.addend == 0 && cycle == m - 1);
        let period = format!("{} ({})", written(cycle), if full { "full" } else { "not full" });
        let summary = format!("linear congruential, modulus {}", written(m));
        let mut info = describe(&summary, period, "Katzgraber 3.1", &self.layout);
        if let Some(preset) = self.preset {
            (info.reference, info.verdict) = (preset.reference.into(), preset.verdict);
        } else if info.verdict != Verdict::Flawed {
            let twin = Self::presets().find(|lcg| lcg.linear_form() == self.linear_form());
            if self.lag_fault(1, usize::MAX).is_some() {
                info.verdict = Verdict::Flawed;
            } else if let Some(preset) = twin.and_then(|lcg| lcg.preset) {
                info.verdict = preset.verdict;
            }
        }
        if !full {
            let mut caution = format!("the period is not full: {cycle} of {m} numbers");
            if !u64::try_from(self.longest_span()).is_ok_and(is_prime) {
                caution += ", and from some seeds it is shorter still";
            }
            info.caution = Some(caution);
        }
        info
    }

    fn layout(&self) -> Layout {
        self.layout.clone()
    }

    fn cycle_from(&self, state: &[u32]) -> Option<u128> {
        let span = self.span(joined(state));
        (span != self.longest_span()).then(|| self.cycle_modulo(span))
    }

    /// All the values of a cycle differ by multiples of m over its span, so the span is the modulus
    /// of their lattice.
    fn lag_fault(&self, lag: u128, tuple: usize) -> Option<String> {
        lattice_fault(self.multiplier, self.longest_span(), lag, tuple)
    }

    /// Tries random values of x until one is on a longest cycle, as at least one in eight is.
    fn open(&self, identity: Identity, state: &mut [u32]) {
        let longest = self.longest_span();
        let mut tries = (0..).map(|i| seed_below(self.modulus.get(), identity, Domain::Lcg, i));
        put(state, tries.find(|&x| self.span(x) == longest).unwrap_or(1));
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(&self.name(), numbers, 1, 64)?;
        put(state, numbers[0]);
        self.check_state(state)
    }
}

impl Seeding for Lcg {
    fn seed(&self, seed: u128, _: u64, state: &mut [u32]) -> Result<()> {
        let start = match self.preset {
            Some(preset) => u32::try_from(seed).ok().map(preset.start),
            None => u64::try_from(seed).ok().map(|seed| seed.max((self.addend == 0).into())),
        };
        match start.filter(|&x| x <= self.modulus.top() && self.span(x) > 1) {
            Some(x) => put(state, x),
            None => self.open(Identity::new(seed, 0), state),
        }
        Ok(())
    }
}
