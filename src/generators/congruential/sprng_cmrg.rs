//! SPRNG's combined multiple recursive generator.
//!
//! The state is the LCG's x and addend, then the last five values of y, newest first.

use num_bigint::BigUint;

use super::mrg::FIFTH_ORDER;
use super::recurrence::{Recurrence, set_history};
use super::sprng_lcg::{SprngStart, apply};
use super::{Domain, MODULAR, SprngLcg};
use crate::arithmetic::modular::Modulus;
use crate::arithmetic::{joined, put};
use crate::error::{Result, require};
use crate::generators::algorithm::{Layout, Numbering, Seeding, check_numbers};
use crate::generators::identity::{Identity, Lineage};
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Piece};
use crate::spec::parse_integer;

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: NAME,
    parameters: ":param=P",
    examples: &[NAME],
    build: |spec| Ok(SprngCmrg::new(spec.take("param", parse_integer)?.unwrap_or(0))?.into()),
}];

const NAME: &str = "sprng-cmrg";
const M: u32 = (1 << 31) - 1;
const RECURRENCE: Recurrence<'static> =
    Recurrence { modulus: Modulus::MERSENNE_31, factors: &FIFTH_ORDER };

/// `sprng-cmrg`: `sprng-lcg64`, plus 2^32 times a fifth-order recurrence y modulo 2^31 − 1.
///
/// - **Period:** about 2^218.
/// - **State and seeding:** x and c as in [`SprngLcg`], then five values of y, oldest first, from 1
///   to 2^31 − 1, which stands for 0. The raw value is SPRNG's integer, and `f64` is its double.
/// - **Parallel use:** 146,138,718 streams, each of which opens directly. Spawning follows SPRNG,
///   and is refused where that would lose a stream. Skips take O(log n).
/// - **Reference:** matches `cmrg` of SPRNG 2.0 on x86-64.
#[derive(Debug, Clone)]
pub struct SprngCmrg {
    pub(in crate::generators) lcg: SprngLcg,
}

impl SprngCmrg {
    /// The factors of y[n−1] and y[n−5].
    pub(in crate::generators) const FACTORS: (u64, u64) =
        (FIFTH_ORDER[0] as u64, FIFTH_ORDER[4] as u64);

    /// With the multiplier that SPRNG's parameter 0 to 2 chooses.
    ///
    /// # Errors
    ///
    /// Fails for any other parameter.
    pub fn new(parameter: u32) -> Result<Self> {
        Ok(Self { lcg: SprngLcg::wide(NAME, parameter)? })
    }
}

/// A residue as SPRNG holds it, with 2^31 − 1 in place of 0.
#[inline]
fn nonzero(y: u32) -> u32 {
    if y == 0 { M } else { y }
}

fn jump_history(history: &mut [u32], plan: &[u32]) {
    RECURRENCE.jump(history, plan);
    history.iter_mut().for_each(|y| *y = nonzero(*y));
}

impl Stepper for SprngCmrg {
    fn name(&self) -> String {
        format!("{NAME}:param={}", self.lcg.parameter())
    }

    fn output(&self) -> Output {
        Output::SPRNG
    }

    fn state_words(&self) -> usize {
        8
    }

    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        let [_, _, addend, y1, y2, y3, y4, y5] = state.as_chunks().0[0];
        let x = apply(self.lcg.multiplier, joined(state), addend.into());
        let sum = Self::FACTORS.0 * u64::from(y1) + Self::FACTORS.1 * u64::from(y5);
        let y = nonzero((sum % u64::from(M)) as u32);
        put(state, x);
        state[3..].copy_from_slice(&[y, y1, y2, y3, y4]);
        x.wrapping_add(u64::from(y) << 32)
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/congruential/sprng_cmrg.wgsl"))
            .offering(&[Capability::Jump])
            .using(&MODULAR)
            .constant("MS_GEN_MULTIPLIER", self.lcg.multiplier)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[2] & 1 == 1, "the addend of {NAME} must be odd");
        require!(
            state[3..].iter().all(|y| (1..=M).contains(y)) && state[3..] != [M; 5],
            "the five values of y in {NAME} must be from 1 to 2^31-1, and not all 2^31-1"
        );
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for SprngCmrg {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        Ok([self.lcg.plan_jump(distance)?, RECURRENCE.plan_jump(distance)].concat())
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let mut lcg = [state[0], state[1], state[2], 0];
        self.lcg.jump(&mut lcg, plan);
        put(state, joined(&lcg));
        jump_history(&mut state[3..], &plan[4..]);
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(1024)
    }
}

impl Algorithm for SprngCmrg {
    fn info(&self) -> Info {
        let summary = "64-bit LCG with a prime addend, plus a fifth-order recurrence";
        Info::new(summary, "about 2^218", "SPRNG 2.0 cmrg", Verdict::Legacy)
    }

    fn layout(&self) -> Layout {
        Layout { cycle: None, ..self.lcg.layout() }
    }

    /// As y has only 31 bits, it does not hide the top bit of x. The coarsest faults of the LCG, those
    /// of its pairs and triples, show through that bit.
    fn lag_fault(&self, lag: u128, tuple: usize) -> Option<String> {
        self.lcg.lag_fault(lag, tuple.min(3)).map(|fault| format!("in its LCG, {fault}"))
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        let mut random = [0; 13];
        identity.fill(Domain::Cmrg as u32, &mut random);
        state[..3].copy_from_slice(&[random[0], random[1], random[2] | 1]);
        RECURRENCE.start(&random[3..], &mut state[3..]);
        state[3..].iter_mut().for_each(|y| *y = nonzero(*y));
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(NAME, numbers, 7, 64)?;
        check_numbers(NAME, &numbers[1..], 6, 32)?;
        put(state, numbers[0]);
        state[2] = numbers[1] as u32;
        set_history(&numbers[2..], &mut state[3..]);
        self.check_state(state)
    }
}

seeded_by_numbering!(SprngCmrg);

impl Numbering for SprngCmrg {
    /// Every y starts from five ones, and shares the LCG's run-up.
    fn seed_descendants(
        &self,
        seed: u128,
        first: u64,
        lineage: &Lineage,
        states: &mut [u32],
    ) -> Result<()> {
        let (mut history, mut steps) = ([1; 5], 0);
        // Neighbours' run-ups differ by the same amount, so one plan serves nearly all.
        let (mut gap, mut plan) = (0, RECURRENCE.steps(&BigUint::ZERO));
        for (state, start) in states.chunks_mut(8).zip(self.lcg.starts(NAME, seed, first, lineage))
        {
            let SprngStart { x, addend, run_up } = start?;
            if run_up < steps {
                (history, steps) = ([1; 5], 0);
            }
            if run_up != steps {
                if run_up - steps != gap {
                    gap = run_up - steps;
                    plan = RECURRENCE.steps(&gap.into());
                }
                jump_history(&mut history, &plan);
                steps = run_up;
            }
            put(state, x);
            state[2] = addend;
            state[3..].copy_from_slice(&history);
        }
        Ok(())
    }

    fn streams_fault(&self, streams: [u64; 2], lineage: &Lineage, _: u64) -> Option<String> {
        self.lcg.run_up_fault(NAME, streams, lineage)
    }
}
