//! SPRNG's LCGs with a prime addend for each stream.
//!
//! The state is x and the addend, both shifted to the top of 64 bits, so one step serves both widths.

use num_bigint::BigUint;

use super::planes::lattice_fault;
use super::{Domain, LinearForm, quad, seed_below};
use crate::arithmetic::primes::PrimeList;
use crate::arithmetic::{affine, joined, low_bits, put};
use crate::error::{Error, Result, require};
use crate::generators::algorithm::{Layout, Numbering, Seeding, check_numbers};
use crate::generators::identity::{Identity, Lineage};
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Piece};
use crate::spec::{Spec, parse_integer};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[
    GeneratorEntry {
        name: "sprng-lcg",
        parameters: ":param=P,runup=0",
        examples: &["sprng-lcg", "sprng-lcg:runup=0"],
        build: |spec| Ok(SprngLcg::parse(spec)?.into()),
    },
    GeneratorEntry {
        name: "sprng-lcg64",
        parameters: ":param=P,runup=0",
        examples: &["sprng-lcg64"],
        build: |spec| Ok(SprngLcg::parse(spec)?.into()),
    },
];

/// SPRNG's seeds, stream numbers and positions are signed 32-bit numbers.
pub(super) const SPRNG_LIMIT: u64 = 1 << 31;

#[derive(Debug)]
struct Width {
    name: &'static str,
    bits: u32,
    multipliers: &'static [u64],
    addends: PrimeList,
    /// The start for seed 0.
    start: u64,
    /// Where the seed goes into the start.
    seed_shift: u32,
    /// Stream n starts by discarding n times this many steps, which is its run-up.
    run_up: u32,
}

static NARROW: Width = Width {
    name: "sprng-lcg",
    bits: 48,
    multipliers: &[
        0x2875_A2E7_B175,
        0x0005_DEEC_E66D,
        0x3EAC_4460_5265,
        0x275B_38EB_4BBD,
        0x1EE1_429C_C9F5,
        0x739A_9CB0_8605,
        0x3228_D7CC_25F5,
    ],
    addends: PrimeList::FOR_48_BITS,
    start: 0x2BC6_8CFE_166D,
    seed_shift: 16,
    run_up: 29,
};

static WIDE: Width = Width {
    name: "sprng-lcg64",
    bits: 64,
    multipliers: &[0x27BB_2EE6_87B0_B0FD, 0x2C6F_E96E_E78B_6955, 0x369D_EA0F_31A5_3F85],
    addends: PrimeList::FOR_64_BITS,
    start: 0x2BC6_FFFF_8CFE_166D,
    seed_shift: 33,
    run_up: 127,
};

/// `sprng-lcg` and `sprng-lcg64`: x ← a·x + c modulo 2^48 or 2^64, with a prime c for each stream.
///
/// - **Period:** 2^48 and 2^64.
/// - **State and seeding:** x and c, which must be odd and below 2^32. Seeds below 2^31 are
///   SPRNG's; a larger one picks the start through Philox. The raw value is SPRNG's integer, and
///   `f64` is its double.
/// - **Parallel use:** 779,157 and 146,138,718 streams, each of which opens directly. Spawning
///   follows SPRNG, and is refused where that would repeat or lose a stream. Skips take O(log n).
/// - **Reference:** Srinivasan 3.1.1; matches `lcg` and `lcg64` of SPRNG 2.0 on x86-64.
#[derive(Debug, Clone)]
pub struct SprngLcg {
    width: &'static Width,
    parameter: u32,
    pub(in crate::generators) multiplier: u64,
    runs_up: bool,
}

/// A stream after its run-up, with x and the addend as SPRNG holds them.
pub(super) struct SprngStart {
    pub x: u64,
    pub addend: u32,
    pub run_up: u32,
}

impl SprngLcg {
    /// `sprng-lcg`, with the multiplier that SPRNG's parameter 0 to 6 chooses.
    ///
    /// # Errors
    ///
    /// Fails for any other parameter.
    pub fn lcg48(parameter: u32) -> Result<Self> {
        Self::new(&NARROW, NARROW.name, parameter)
    }

    /// `sprng-lcg64`, with the multiplier that SPRNG's parameter 0 to 2 chooses.
    ///
    /// # Errors
    ///
    /// Fails for any other parameter.
    pub fn lcg64(parameter: u32) -> Result<Self> {
        Self::wide(WIDE.name, parameter)
    }

    /// `runup=0`: all streams start from the same x, and differ only in their addends. They are
    /// then correlated, which is the failure in Srinivasan's figure 5.
    #[must_use]
    pub fn without_run_up(self) -> Self {
        Self { runs_up: false, ..self }
    }

    /// The 64-bit generator, as a part of the one called `name`.
    pub(super) fn wide(name: &str, parameter: u32) -> Result<Self> {
        Self::new(&WIDE, name, parameter)
    }

    fn new(width: &'static Width, name: &str, parameter: u32) -> Result<Self> {
        let last = width.multipliers.len() as u32 - 1;
        require!(parameter <= last, "{name}: param must be from 0 to {last}, not {parameter}");
        let multiplier = width.multipliers[parameter as usize];
        Ok(Self { width, parameter, multiplier, runs_up: true })
    }

    pub(super) fn parse(spec: &mut Spec) -> Result<Self> {
        let width = if spec.name == NARROW.name { &NARROW } else { &WIDE };
        let lcg = Self::new(width, width.name, spec.take("param", parse_integer)?.unwrap_or(0))?;
        let run_up: u32 = spec.take("runup", parse_integer)?.unwrap_or(1);
        require!(run_up <= 1, "{}: runup must be 0 or 1, not {run_up}", width.name);
        Ok(Self { runs_up: run_up == 1, ..lcg })
    }

    pub(super) fn parameter(&self) -> u32 {
        self.parameter
    }

    pub(super) fn linear_form(&self, stream: u64) -> LinearForm {
        let addend = self.width.addends.cursor().get(stream).into();
        LinearForm { multiplier: self.multiplier, addend, modulus: 1 << self.width.bits }
    }

    fn shift(&self) -> u32 {
        64 - self.width.bits
    }

    fn state(&self, x: u64, addend: u64) -> [u32; 4] {
        quad(x << self.shift(), addend << self.shift())
    }

    /// Where a stream's descendant stands in SPRNG's numbering, and the bits that SPRNG flips in its
    /// seed. A stream has a position q and a stride d. Child j of m is at q + (j + 1)·d, and then the
    /// parent and its children all have the stride (m + 1)·d.
    fn place(&self, name: &str, stream: u64, lineage: &Lineage) -> Result<(u64, u64)> {
        let addends = self.width.addends.len;
        let (mut position, mut stride, mut flips) = (stream, lineage.total, 0);
        let widen = |stride: u64, &size: &u32| stride.saturating_mul(u64::from(size) + 1);
        for birth in &lineage.births {
            stride = birth.earlier.iter().fold(stride, widen);
            position = position.saturating_add(widen(stride, &birth.index));
            stride = widen(stride, &birth.size);
            let child = || format!("this child of stream {stream} of {name} is number {position}");
            if self.width.bits == 48 && position >= addends {
                return Err(Error::Overlap(format!(
                    "{}, and SPRNG repeats its streams from number {addends} on",
                    child()
                )));
            }
            if position >= SPRNG_LIMIT - 1 {
                return Err(Error::Limit(format!(
                    "{}, and SPRNG's numbers end at 2^31-2",
                    child()
                )));
            }
            if position == addends + 1 || position % (addends + 1) == addends {
                return Err(Error::Limit(format!("{}, for which SPRNG has no addend", child())));
            }
            if position > addends {
                flips ^= position;
            }
        }
        Ok((position, flips))
    }

    /// A warning if SPRNG's run-up is a single step for any of these streams of the generator `name`,
    /// or of their descendants. That happens where number × run-up, in 32 bits, is negative.
    pub(super) fn run_up_fault(
        &self,
        name: &str,
        streams: [u64; 2],
        lineage: &Lineage,
    ) -> Option<String> {
        // The descendants of consecutive streams have consecutive numbers.
        let first = self.place(name, streams[0], lineage).ok()?.0;
        let last = first + (streams[1] - streams[0]);
        // The product is negative in every second span of 2^31.
        let [low, high] = [first, last].map(|number| (number * u64::from(self.width.run_up)) >> 31);
        (self.runs_up && (low % 2 == 1 || high > low)).then(|| {
            format!(
                "SPRNG's run-up overflows to a single step among its numbers {first} to {last}, \
                 so these streams of {name} start alike and are correlated; keep the numbers of \
                 streams and children below {}",
                SPRNG_LIMIT.div_ceil(self.width.run_up.into())
            )
        })
    }

    /// The starts of streams `first`, `first + 1`, … of the generator `name`, or of their descendants.
    pub(super) fn starts(
        &self,
        name: &'static str,
        seed: u128,
        first: u64,
        lineage: &Lineage,
    ) -> impl Iterator<Item = Result<SprngStart>> {
        let (width, a) = (self.width, self.multiplier);
        let seeded = match u64::try_from(seed) {
            Ok(seed @ ..SPRNG_LIMIT) => width.start ^ (seed << width.seed_shift),
            _ => seed_below(1 << width.bits, Identity::new(seed, 0), Domain::Sprng, 0),
        };
        let mut addends = width.addends.cursor();
        let further = affine::jump(a, width.run_up.into());
        let (mut steps, mut jump) = (0u32, (1u64, 0u64));
        (first..).map(move |stream| {
            let (position, flips) = self.place(name, stream, lineage)?;
            let addend = addends.get(position % (width.addends.len + 1));
            let number = if self.runs_up { position } else { 0 };
            let x =
                seeded ^ (flips << width.seed_shift) ^ if width.bits == 64 { number } else { 0 };
            // SPRNG takes one step where the product overflows to a negative number.
            let product = (number as u32).wrapping_mul(width.run_up);
            let run_up = if product.cast_signed() < 0 { 1 } else { product };
            // The next stream's run-up is usually one `further`, which saves working out a jump.
            jump = if run_up == steps + width.run_up {
                (jump.0.wrapping_mul(further.0), apply(jump.0, further.1, jump.1))
            } else {
                affine::jump(a, run_up.into())
            };
            steps = run_up;
            Ok(SprngStart {
                x: apply(jump.0, x, jump.1.wrapping_mul(addend.into())),
                addend,
                run_up,
            })
        })
    }
}

/// a·x + c modulo 2^64.
#[inline]
pub(super) fn apply(a: u64, x: u64, c: u64) -> u64 {
    a.wrapping_mul(x).wrapping_add(c)
}

impl Stepper for SprngLcg {
    fn name(&self) -> String {
        let run_up = if self.runs_up { "" } else { ",runup=0" };
        format!("{}:param={}{run_up}", self.width.name, self.parameter)
    }

    fn output(&self) -> Output {
        Output::SPRNG
    }

    fn state_words(&self) -> usize {
        4
    }

    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        let x = apply(self.multiplier, joined(state), joined(&state[2..]));
        put(state, x);
        x
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/congruential/sprng_lcg.wgsl"))
            .offering(&[Capability::Jump])
            .constant("MS_GEN_MULTIPLIER", self.multiplier)
            .constant("MS_GEN_SHIFTED", self.shift() != 0)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        let (name, shift, addend) = (self.width.name, self.shift(), joined(&state[2..]));
        require!(
            addend.trailing_zeros() == shift && addend >> shift >> 32 == 0,
            "the addend of {name} must be odd and below 2^32"
        );
        require!(joined(state).trailing_zeros() >= shift, "x of {name} has too many bits");
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for SprngLcg {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let (factor, sum) = affine::jump(self.multiplier, low_bits(distance));
        Ok(quad(factor, sum).into())
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let added = joined(&state[2..]).wrapping_mul(joined(&plan[2..]));
        put(state, apply(joined(plan), joined(state), added));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(64)
    }
}

impl Algorithm for SprngLcg {
    fn info(&self) -> Info {
        let Width { name, bits, .. } = self.width;
        let summary = format!("{bits}-bit LCG with a prime addend for each stream");
        let reference = name.replace("sprng-", "SPRNG 2.0 ");
        let verdict = if *bits < 64 { Verdict::Flawed } else { Verdict::Legacy };
        let info = Info::new(summary, format!("2^{bits}"), reference, verdict);
        if self.runs_up {
            return info;
        }
        let caution = Some("all streams start alike, so they are correlated".into());
        Info { reference: "Srinivasan, figure 5".into(), verdict: Verdict::Flawed, caution, ..info }
    }

    fn layout(&self) -> Layout {
        let (streams, cycle) = (self.width.addends.len.into(), Some(1 << self.width.bits));
        Layout { streams, spacing: None, cycle }
    }

    fn lag_fault(&self, lag: u128, tuple: usize) -> Option<String> {
        lattice_fault(self.multiplier, 1 << self.width.bits, lag, tuple)
    }

    /// Any odd addend gives the full period.
    fn open(&self, identity: Identity, state: &mut [u32]) {
        let block = identity.block(Domain::Sprng as u32, 1);
        state.copy_from_slice(&self.state(joined(&block), (block[2] | 1).into()));
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(self.width.name, numbers, 2, self.width.bits)?;
        state.copy_from_slice(&self.state(numbers[0], numbers[1]));
        self.check_state(state)
    }
}

seeded_by_numbering!(SprngLcg);

impl Numbering for SprngLcg {
    fn seed_descendants(
        &self,
        seed: u128,
        first: u64,
        lineage: &Lineage,
        states: &mut [u32],
    ) -> Result<()> {
        let starts = self.starts(self.width.name, seed, first, lineage);
        for (state, start) in states.as_chunks_mut().0.iter_mut().zip(starts) {
            let SprngStart { x, addend, .. } = start?;
            *state = self.state(x, addend.into());
        }
        Ok(())
    }

    fn streams_fault(&self, streams: [u64; 2], lineage: &Lineage, _: u64) -> Option<String> {
        self.run_up_fault(self.width.name, streams, lineage)
    }
}
