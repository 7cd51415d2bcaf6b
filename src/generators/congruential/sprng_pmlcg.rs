//! SPRNG's LCG with a prime modulus. The state is x and the stream's multiplier.

use std::sync::LazyLock;

use num_bigint::BigUint;

use super::sprng_lcg::SPRNG_LIMIT;
use super::{Domain, LinearForm, MODULAR, quad, seed_below};
use crate::arithmetic::{halves, joined, low_bits, put};
use crate::error::{Error, Result, require};
use crate::generators::algorithm::{Layout, Numbering, Seeding, check_numbers};
use crate::generators::identity::{Identity, Lineage};
use crate::generators::sprng_tree::{doubled_to, subtree};
use crate::generators::{
    Algorithm, Generator, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict,
};
use crate::linker::{Capability, Piece};
use crate::spec::{Spec, parse_integer};

pub(crate) const ENTRIES: &[GeneratorEntry] =
    &[GeneratorEntry { name: NAME, parameters: "", examples: &[NAME], build }];

const NAME: &str = "sprng-pmlcg";
const Q: u64 = SprngPmlcg::MODULUS;
const PERIOD: u64 = Q - 1;
/// The prime factors of the period.
const PERIOD_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 31, 41, 61, 151, 331, 1321];

/// φ(Q − 1): how many primitive roots there are.
const ROOTS: u64 = 406_467_072_000_000_000;
/// The primitive root whose powers are SPRNG's multipliers.
const ROOT: u64 = 37;

/// SPRNG passes over this many exponents.
const UNUSED_EXPONENTS: u64 = 5;

/// SPRNG's only parameter is 0.
fn build(spec: &mut Spec) -> Result<Generator> {
    let parameter: u32 = spec.take("param", parse_integer)?.unwrap_or(0);
    require!(parameter == 0, "{NAME}: param must be 0, not {parameter}");
    Ok(SprngPmlcg.into())
}

/// `sprng-pmlcg`: x ← a·x modulo 2^61 − 1, with a primitive root a for each stream.
///
/// - **Period:** 2^61 − 2.
/// - **State and seeding:** x and a. All streams of a seed s start from the same x: 2s + 1 as in
///   SPRNG, or from Philox if s is 2^31 or more. The raw value is SPRNG's integer, and `f64` is its
///   double.
/// - **Parallel use:** a stream for each of the 406,467,072,000,000,000 primitive roots, each of
///   which opens directly. Spawning follows SPRNG; a stream's second spawn is refused, as SPRNG
///   would repeat the first. Skips take O(log n).
/// - **Reference:** Srinivasan 3.1.2; matches `pmlcg` of SPRNG 2.0 on x86-64.
#[derive(Debug, Clone)]
pub struct SprngPmlcg;

impl SprngPmlcg {
    pub(in crate::generators) const MODULUS: u64 = (1 << 61) - 1;

    pub(super) fn linear_form(stream: u64) -> LinearForm {
        LinearForm { multiplier: Multipliers::new().get(stream), addend: 0, modulus: Q.into() }
    }
}

/// The product of two residues that are not 0. As 2^61 is 1, high bits fold onto low ones.
#[inline]
fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    let sum = (product as u64 & Q) + (product >> 61) as u64;
    (sum & Q) + (sum >> 61)
}

fn pow(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
        let square = times(power, power);
        if exponent >> bit & 1 == 1 { times(square, base) } else { square }
    })
}

fn is_coprime(exponent: u64) -> bool {
    PERIOD_PRIMES.iter().all(|&prime| !exponent.is_multiple_of(prime))
}

/// How many of the numbers from 1 to `bound` are coprime to Q − 1, by inclusion and exclusion.
fn coprimes_up_to(bound: u64) -> u64 {
    /// The squarefree divisors of Q − 1. Index i has as many prime factors as i has bits set.
    static DIVISORS: LazyLock<Vec<u64>> = LazyLock::new(|| {
        PERIOD_PRIMES.iter().fold(vec![1], |divisors, prime| {
            divisors.iter().copied().chain(divisors.iter().map(|d| d * prime)).collect()
        })
    });
    DIVISORS.iter().enumerate().fold(0, |count, (index, divisor)| match index.count_ones() % 2 {
        0 => count.wrapping_add(bound / divisor),
        _ => count.wrapping_sub(bound / divisor),
    })
}

/// Finds the multipliers of nodes: 37 to the power of each number that is coprime to Q − 1.
struct Multipliers {
    exponent: u64,
    /// The coprime numbers up to the exponent.
    count: u64,
    /// 37 to the exponent.
    power: u64,
}

impl Multipliers {
    /// How far `coprimes_up_to(n)` can be from n·ROOTS/PERIOD. It adds 2048 quotients and subtracts
    /// 2048, and rounds each down by less than 1.
    const SPREAD: u64 = 2048;

    fn new() -> Self {
        Self { exponent: 0, count: 0, power: 1 }
    }

    /// The node's multiplier. It counts on from the last one if that is near, and otherwise from an
    /// estimate of the exponent that is sure to be too low.
    fn get(&mut self, node: u64) -> u64 {
        let wanted = node + UNUSED_EXPONENTS + 1;
        if !(self.count..self.count + 2 * Self::SPREAD).contains(&wanted) {
            let below = u128::from(wanted.saturating_sub(Self::SPREAD + 1));
            let exponent = (below * u128::from(PERIOD) / u128::from(ROOTS)) as u64;
            *self = Self { exponent, count: coprimes_up_to(exponent), power: pow(ROOT, exponent) };
        }
        let before = self.exponent;
        while self.count < wanted {
            self.exponent += 1;
            self.count += u64::from(is_coprime(self.exponent));
        }
        self.power = times(self.power, pow(ROOT, self.exponent - before));
        self.power
    }
}

/// The node of a stream's descendant in SPRNG's binary tree.
fn node_of(stream: u64, lineage: &Lineage) -> Result<u64> {
    let mut node = BigUint::from(stream);
    let mut pointer = BigUint::from(doubled_to(2 * u128::from(stream) + 1, lineage.total));
    for birth in &lineage.births {
        if !birth.earlier.is_empty() {
            return Err(Error::Overlap(format!(
                "a stream of {NAME} spawns only once: SPRNG's second spawn repeats the first"
            )));
        }
        let index = u128::from(birth.index);
        node = subtree(&pointer, index);
        pointer = subtree(&pointer, doubled_to(2 * index + 1, birth.size.into()));
    }
    u64::try_from(node).ok().filter(|&node| node < ROOTS).ok_or_else(|| {
        Error::Overlap(format!(
            "this descendant of stream {stream} is past the {ROOTS} multipliers of {NAME}"
        ))
    })
}

impl Stepper for SprngPmlcg {
    fn name(&self) -> String {
        NAME.into()
    }

    fn output(&self) -> Output {
        Output::SPRNG
    }

    fn state_words(&self) -> usize {
        4
    }

    /// SPRNG's double has the top 52 bits of x.
    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        let x = times(joined(state), joined(&state[2..]));
        put(state, x);
        x >> 9 << 12
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/congruential/sprng_pmlcg.wgsl"))
            .offering(&[Capability::Jump])
            .using(&MODULAR)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        let (x, a) = (joined(state), joined(&state[2..]));
        require!((1..Q).contains(&x), "x of {NAME} must be from 1 to 2^61-2, not {x}");
        require!(
            (1..Q).contains(&a) && PERIOD_PRIMES.iter().all(|prime| pow(a, PERIOD / prime) != 1),
            "the multiplier of {NAME} must be a primitive root modulo 2^61-1, and {a} is not"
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

impl Jump for SprngPmlcg {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        Ok(halves(low_bits(&(distance % PERIOD)) as u64).into())
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        put(state, times(joined(state), pow(joined(&state[2..]), joined(plan))));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(128)
    }
}

impl Algorithm for SprngPmlcg {
    fn info(&self) -> Info {
        let summary = "LCG modulo 2^61−1 with a multiplier for each stream";
        Info::new(summary, "2^61−2", "SPRNG 2.0 pmlcg", Verdict::Flawed)
    }

    fn layout(&self) -> Layout {
        Layout { streams: ROOTS.into(), spacing: None, cycle: Some(PERIOD.into()) }
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        let random = |index| seed_below(PERIOD.into(), identity, Domain::Pmlcg, index);
        let exponent = (random(2)..).find(|&exponent| is_coprime(exponent)).unwrap_or(1);
        state.copy_from_slice(&quad(1 + random(1), pow(ROOT, exponent)));
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(NAME, numbers, 2, 61)?;
        state.copy_from_slice(&quad(numbers[0], numbers[1]));
        self.check_state(state)
    }
}

seeded_by_numbering!(SprngPmlcg);

impl Numbering for SprngPmlcg {
    fn seed_descendants(
        &self,
        seed: u128,
        first: u64,
        lineage: &Lineage,
        states: &mut [u32],
    ) -> Result<()> {
        let x = 1 + match u64::try_from(seed) {
            Ok(seed @ ..SPRNG_LIMIT) => 2 * seed,
            _ => seed_below(PERIOD.into(), Identity::new(seed, 0), Domain::Pmlcg, 0),
        };
        let mut multipliers = Multipliers::new();
        for (state, stream) in states.as_chunks_mut().0.iter_mut().zip(first..) {
            *state = quad(x, multipliers.get(node_of(stream, lineage)?));
        }
        Ok(())
    }
}
