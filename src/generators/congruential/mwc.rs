//! Multiply-with-carry. The state is a quad of digits, newest first, and a quad with the carry.
//!
//! Let h be what a state would add to all later sums, as one number in the base b. A step divides
//! h by b modulo M = a1·b + … + ar·b^r − 1, so periods and jumps are those of an LCG modulo M.

use num_bigint::BigUint;

use super::cycle::{describe, streams_of, written};
use super::planes::lattice_fault;
use super::recurrence::set_history;
use super::{Domain, check_padding, residues, seed_below, shader_modulo};
use crate::arithmetic::low_bits;
use crate::arithmetic::modular::Modulus;
use crate::arithmetic::primes::Factors;
use crate::error::{Error, Result, require};
use crate::generators::algorithm::{Layout, Seeding, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::{
    Algorithm, Generator, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict,
};
use crate::linker::{Capability, Piece};
use crate::spec::{Spec, list, parse_integer, slashed};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[
    GeneratorEntry {
        name: "mwc",
        parameters: ":a=A1/A2/…,b=BASE",
        examples: &["mwc", "mwc:a=0/7/7,b=10"],
        build,
    },
    GeneratorEntry {
        name: "mother",
        parameters: "",
        examples: &["mother"],
        build: |_| Ok(Mwc::mother().into()),
    },
];

/// The most factors. Mother-of-All has four, and so many digits fill one vector on a GPU.
const MAX_LAGS: usize = 4;

/// The word of the state that holds the carry. The digits come before it.
const CARRY: usize = 4;

/// The words of a number below M.
const LIMBS: usize = MAX_LAGS + 1;

/// The steps that the WGSL twin makes within a jump.
const REDUCING_STEPS: u32 = 14;

fn build(spec: &mut Spec) -> Result<Generator> {
    let factors = spec.take("a", list(parse_integer))?.unwrap_or(vec![698_769_069]);
    Ok(Mwc::new(&factors, spec.take("b", parse_integer)?.unwrap_or(1 << 32))?.into())
}

/// `mwc` and `mother`: t = a1·x(n−1) + … + ar·x(n−r) + carry. The digit x(n) is t modulo the base b,
/// and the new carry is ⌊t/b⌋.
///
/// - **Period:** the order of b modulo a1·b + … + ar·b^r − 1, which [`Info`] gives. It is about 2^60
///   for `mwc` with no parameters, which is a=698769069 in base 2^32, and 2^158 for `mother`.
/// - **State and seeding:** the last r digits, oldest first, then the carry, which is below the
///   sum of the factors. They come from Philox, except in stream 0 of `mother` with a seed below
///   2^32, which has Agner Fog's seeding. The raw value is the new digit.
/// - **Parallel use:** a period below 2^96 is cut into blocks; a longer one has 2^64 streams at
///   random places. Skips take O(log n).
/// - **Reference:** Marsaglia's generators, as in Lančinskas 2.
///
/// ```
/// use manystreams::{Streams, distributions::Raw64, generators::Mwc};
///
/// let decimal = Streams::from_state(Mwc::new(&[0, 7, 7], 10)?, &[9, 2, 1, 13]);
/// assert_eq!(decimal.on_cpu()?.read(12, Raw64)?, [0, 0, 0, 1, 0, 7, 7, 9, 2, 2, 9, 6]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Mwc {
    /// Padded with zeros.
    pub(in crate::generators) factors: [u32; MAX_LAGS],
    pub(in crate::generators) lags: usize,
    base: Modulus,
    /// M = a1·b + … + ar·b^r − 1.
    modulus: BigUint,
    modulus_is_prime: bool,
    /// The period, or a bound on it if `primes` is incomplete.
    period: BigUint,
    /// The prime factors of M and of the period.
    primes: Factors,
    layout: Layout,
    is_mother: bool,
}

impl Mwc {
    /// `mwc:a=,b=`: one to four factors, that of the newest digit first, whose sum is below 2^32,
    /// and a base up to 2^32.
    ///
    /// # Errors
    ///
    /// Fails if the factors or the base are out of range, or if the last factor is zero.
    pub fn new(factors: &[u32], base: u64) -> Result<Self> {
        let lags = factors.len();
        if lags > MAX_LAGS {
            return Err(Error::Limit(format!("mwc: give up to {MAX_LAGS} factors, not {lags}")));
        }
        require!((2..=1 << 32).contains(&base), "mwc: b must be from 2 to 2^32, not {base}");
        require!(factors.last().is_some_and(|&a| a != 0), "mwc: the last factor must not be zero");
        let sum: u64 = factors.iter().map(|&a| u64::from(a)).sum();
        require!(
            (2..1 << 32).contains(&sum),
            "mwc: the sum of the factors must be from 2 to 2^32-1, not {sum}"
        );
        Ok(Self::unchecked(factors, base))
    }

    /// `mother`: Marsaglia's Mother-of-All, with the factors 5115, 1776, 1492 and 2111111111.
    pub fn mother() -> Self {
        Self { is_mother: true, ..Self::unchecked(&[5115, 1776, 1492, 2_111_111_111], 1 << 32) }
    }

    fn unchecked(factors: &[u32], base: u64) -> Self {
        let modulus = factors.iter().rev().fold(BigUint::ZERO, |sum, &a| (sum + a) * base) - 1u32;
        let mut primes = Factors::of(modulus.clone());
        let modulus_is_prime = primes.primes.contains(&modulus);
        let mut period = &modulus - 1u32;
        if !primes.incomplete {
            period = primes.totient(modulus.clone());
            primes.include(period.clone());
            let repeats = |steps: &BigUint| BigUint::from(base).modpow(steps, &modulus).bits() == 1;
            period = primes.order(period, repeats);
        }
        let (known, cycle) = (!primes.incomplete, u128::try_from(&period).ok());
        Self {
            factors: std::array::from_fn(|lag| factors.get(lag).copied().unwrap_or(0)),
            lags: factors.len(),
            base: Modulus::new(base.into()),
            layout: if known { streams_of(cycle) } else { Layout { cycle, ..Layout::INDEPENDENT } },
            modulus,
            modulus_is_prime,
            period,
            primes,
            is_mother: false,
        }
    }

    pub(in crate::generators) fn base(&self) -> u64 {
        self.base.top() + 1
    }

    fn carries(&self) -> u32 {
        self.factors.iter().sum()
    }

    /// What these digits add to the sum that is `ahead` steps after the next.
    #[inline]
    fn terms(&self, digits: &[u32], ahead: usize) -> u64 {
        self.factors[ahead..].iter().zip(digits).map(|(&a, &x)| u64::from(a) * u64::from(x)).sum()
    }

    /// h, less the carry.
    fn pending(&self, digits: &[u32]) -> BigUint {
        let sums = (0..self.lags).rev().map(|ahead| self.terms(digits, ahead));
        sums.fold(BigUint::ZERO, |h, sum| h * self.base() + sum)
    }

    fn h(&self, state: &[u32]) -> BigUint {
        self.pending(state) + state[CARRY]
    }

    /// Whether h is 0 or M, and so stays there.
    fn is_stuck(&self, state: &[u32]) -> bool {
        self.h(state) % &self.modulus == BigUint::ZERO
    }
}

impl Stepper for Mwc {
    fn name(&self) -> String {
        if self.is_mother {
            return "mother".into();
        }
        format!("mwc:a={},b={}", slashed(&self.factors[..self.lags]), written(self.base.get()))
    }

    fn output(&self) -> Output {
        residues(self.base)
    }

    fn state_words(&self) -> usize {
        8
    }

    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        let t = self.terms(state, 0) + u64::from(state[CARRY]);
        let (carry, digit) =
            if self.base() == 1 << 32 { (t >> 32, t & 0xFFFF_FFFF) } else { self.base.divide(t) };
        for lag in (1..MAX_LAGS).rev() {
            state[lag] = if lag < self.lags { state[lag - 1] } else { 0 };
        }
        (state[0], state[CARRY]) = (digit as u32, carry as u32);
        digit
    }

    fn shader(&self) -> Piece {
        let text = include_str!("../../../shaders/generators/congruential/mwc.wgsl");
        let piece = shader_modulo(self.base, text)
            .constant("MS_GEN_FACTORS", &self.factors[..])
            .constant("MS_GEN_LAGS", self.lags as u32);
        if self.base() != 1 << 32 {
            return piece;
        }
        piece
            .text(include_str!("../../../shaders/generators/congruential/mwc_jump.wgsl"))
            .offering(&[Capability::Jump])
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        let (base, carries) = (self.base(), self.carries());
        require!(
            state[..self.lags].iter().all(|&x| u64::from(x) < base) && state[CARRY] < carries,
            "the digits of {} must be below {base}, and its carry below {carries}",
            self.name()
        );
        require!(!self.is_stuck(state), "from this state, {} is constant", self.name());
        check_padding(self, &state[self.lags..CARRY])?;
        check_padding(self, &state[CARRY + 1..])
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Mwc {
    /// b^(14 − distance) modulo M, and then the distance, or 4 if it is more.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let inverse = (&self.modulus + 1u32) / self.base();
        let offset = BigUint::from(self.base()).pow(REDUCING_STEPS);
        let factor = inverse.modpow(distance, &self.modulus) * offset % &self.modulus;
        let mut plan = factor.to_u32_digits();
        plan.resize(LIMBS, 0);
        plan.push(low_bits(distance.min(&MAX_LAGS.into())) as u32);
        Ok(plan)
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        // The number h determines only digits that steps have made, and not those that were given
        // as an explicit state. So a jump too short to replace every digit is stepped.
        if plan[LIMBS] < MAX_LAGS as u32 {
            return (0..plan[LIMBS]).for_each(|_| _ = self.step(state));
        }
        let h = self.h(state) * BigUint::from_slice(&plan[..LIMBS]) % &self.modulus;
        // The digits before h are those of the fraction h/M.
        let mut rest = h.clone();
        for digit in &mut state[..self.lags] {
            rest *= self.base();
            *digit = low_bits(&(&rest / &self.modulus)) as u32;
            rest %= &self.modulus;
        }
        state[CARRY] = low_bits(&(h - self.pending(state))) as u32;
        (0..REDUCING_STEPS).for_each(|_| _ = self.step(state));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(2048)
    }
}

impl Algorithm for Mwc {
    fn info(&self) -> Info {
        let mut period = match u64::try_from(&self.period) {
            Ok(period) => period.to_string(),
            Err(_) => format!("about 2^{}", (&self.period * &self.period).bits() / 2),
        };
        let mut caution = None;
        if self.primes.incomplete {
            period = format!("at most {period}");
            caution = Some("the period is not known: its modulus is too hard to factor");
        } else if !self.modulus_is_prime {
            caution = Some("some explicit states have a shorter period");
        }
        let (lags, base) = (self.lags, written(self.base.get()));
        let summary = format!("multiply-with-carry of lag {lags} in base {base}");
        let reference = if self.is_mother { "Agner Fog's Mother-of-All" } else { "Lančinskas 2" };
        let mut info = describe(&summary, period, reference, &self.layout);
        if info.verdict != Verdict::Flawed && self.lag_fault(1, 2).is_some() {
            info.verdict = Verdict::Flawed;
        }
        Info { caution: caution.map(Into::into), ..info }
    }

    fn layout(&self) -> Layout {
        self.layout.clone()
    }

    /// With one factor a, this is an LCG with the multiplier a modulo M = a·b − 1. Only its pairs
    /// are judged: even the usual factors have a low merit for longer tuples, yet pass the battery.
    fn lag_fault(&self, lag: u128, _: usize) -> Option<String> {
        let modulus = u128::try_from(&self.modulus).ok().filter(|_| self.lags == 1)?;
        lattice_fault(self.factors[0].into(), modulus, lag, 2)
    }

    /// A factor that h shares with M drops out of the modulus.
    fn cycle_from(&self, state: &[u32]) -> Option<u128> {
        if self.modulus_is_prime {
            return None;
        }
        let (h, base) = (self.h(state), BigUint::from(self.base()));
        let repeats = |steps: &BigUint| base.modpow(steps, &self.modulus) * &h % &self.modulus == h;
        self.primes.order(self.period.clone(), repeats).try_into().ok()
    }

    /// Tries states until h is coprime to M, which puts it on a longest cycle.
    fn open(&self, identity: Identity, state: &mut [u32]) {
        let mut index = 0;
        let mut random = |bound: u64| {
            index += 1;
            seed_below(bound.into(), identity, Domain::Mwc, index) as u32
        };
        loop {
            state[..self.lags].fill_with(|| random(self.base()));
            state[CARRY] = random(self.carries().into());
            let coprime = || self.h(state).modinv(&self.modulus).is_some();
            if !self.is_stuck(state) && (self.modulus_is_prime || coprime()) {
                return;
            }
        }
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        self.is_mother.then_some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(&self.name(), numbers, self.lags + 1, 32)?;
        set_history(&numbers[..self.lags], state);
        state[CARRY] = numbers[self.lags] as u32;
        self.check_state(state)
    }
}

impl Seeding for Mwc {
    /// Fog fills the digits and the carry from s ← 29943829·s − 1, and discards 19 draws.
    fn seed(&self, seed: u128, first: u64, states: &mut [u32]) -> Result<()> {
        for (offset, state) in (0..).zip(states.chunks_mut(self.state_words())) {
            match (first + offset, u32::try_from(seed)) {
                (0, Ok(mut s)) => {
                    state[..=CARRY].fill_with(|| {
                        s = s.wrapping_mul(29_943_829).wrapping_sub(1);
                        s
                    });
                    (0..19).for_each(|_| _ = self.step(state));
                }
                (stream, _) => self.open(Identity::new(seed, stream), state),
            }
        }
        Ok(())
    }
}
