//! Lagged Fibonacci generators: x[n] = x[n−L] ∘ x[n−K] ∘ …
//!
//! The state is the ring's next slot, three words of padding, and the ring. The ring is the long
//! lag rounded up to a multiple of four, so that a GPU reads and writes it in whole vectors.

use crate::arithmetic::{joined, put};
use crate::error::{Error, Result, require};
use crate::generators::algorithm::check_numbers;
use crate::generators::identity::{self, Identity};
use crate::generators::{Algorithm, Entry, Generator, Info, Output, Stepper, Verdict};
use crate::spec::{Spec, list, parse_integer, slashed};
use crate::wgsl::Piece;

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        name: "alfg",
        parameters: ":lags=L/K",
        examples: &["alfg", "alfg:lags=55/24", "alfg:lags=8/4/3/2"],
        build: |spec| build(spec, Lagged::additive, &[1279, 418]),
    },
    Entry {
        name: "mlfg",
        parameters: ":lags=L/K",
        examples: &["mlfg", "mlfg:lags=17/5"],
        build: |spec| build(spec, Lagged::multiplicative, &[55, 24]),
    },
];

const MAX_LAG: u32 = 50_000;
const MAX_TAPS: usize = 6;
const DOMAIN: u32 = 2;
/// The words before the ring.
const HEAD: usize = 4;

fn build(spec: &mut Spec, new: fn(&[u32]) -> Result<Lagged>, default: &[u32]) -> Result<Generator> {
    let lags = spec.take("lags", list(parse_integer))?;
    Ok(new(lags.as_deref().unwrap_or(default))?.into())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Operation {
    Add = 0,
    Multiply = 1,
}

/// `alfg` and `mlfg`: each word is the sum or the product of earlier ones, modulo 2^64.
///
/// - **Period:** (2^L − 1)·2^63 for sums and (2^L − 1)·2^61 for products.
/// - **State and seeding:** the last L words, from Philox. An explicit state lists them, oldest
///   first. The raw value is the top half of a word.
/// - **Parallel use:** 2^64 streams with tables of their own.
/// - **Reference:** Katzgraber 3.2; Srinivasan 3.3.
#[derive(Debug, Clone)]
pub struct Lagged {
    operation: Operation,
    /// Longest first.
    lags: Vec<u32>,
}

impl Lagged {
    /// `alfg`, with the longest lag first.
    pub fn additive(lags: &[u32]) -> Result<Self> {
        Self::new(Operation::Add, lags)
    }

    /// `mlfg`, with the longest lag first.
    pub fn multiplicative(lags: &[u32]) -> Result<Self> {
        Self::new(Operation::Multiply, lags)
    }

    fn new(operation: Operation, lags: &[u32]) -> Result<Self> {
        let taps = lags.len();
        require!((2..=MAX_TAPS).contains(&taps), "give 2 to {MAX_TAPS} lags, not {taps}");
        require!(
            lags.is_sorted_by(|a, b| a > b) && !lags.contains(&0),
            "lags must be positive and in falling order, unlike {}",
            slashed(lags)
        );
        if lags[0] > MAX_LAG {
            return Err(Error::Limit(format!("lags go up to {MAX_LAG}, not {}", lags[0])));
        }
        Ok(Self { operation, lags: lags.to_vec() })
    }

    fn long_lag(&self) -> usize {
        self.lags[0] as usize
    }

    fn ring(&self) -> usize {
        self.long_lag().next_multiple_of(4)
    }

    /// Where in the state the word `lag` draws back stands.
    fn tap(&self, state: &[u32], lag: usize) -> usize {
        HEAD + 2 * ((state[0] as usize + self.ring() - lag) % self.ring())
    }

    /// The last L words, oldest first.
    fn table(&self, state: &[u32]) -> impl Iterator<Item = u64> {
        (1..=self.long_lag()).rev().map(|lag| joined(&state[self.tap(state, lag)..]))
    }
}

impl Stepper for Lagged {
    fn name(&self) -> String {
        let family = ["alfg", "mlfg"][self.operation as usize];
        format!("{family}:lags={}", slashed(&self.lags))
    }

    fn output(&self) -> Output {
        Output::FULL
    }

    fn state_words(&self) -> usize {
        HEAD + 2 * self.ring()
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let terms = self.lags.iter().map(|&lag| joined(&state[self.tap(state, lag as usize)..]));
        let word = match self.operation {
            Operation::Add => terms.fold(0, u64::wrapping_add),
            Operation::Multiply => terms.fold(1, u64::wrapping_mul),
        };
        let slot = self.tap(state, 0);
        put(&mut state[slot..], word);
        state[0] = (state[0] + 1) % self.ring() as u32;
        word >> 32
    }

    fn shader(&self) -> Piece {
        let mut lags = self.lags.clone();
        lags.resize(MAX_TAPS, 0);
        Piece::new(include_str!("../../../shaders/generators/lagged/fibonacci.wgsl"))
            .using(&identity::SHADER)
            .constant("MS_GEN_DOMAIN", DOMAIN)
            .constant("MS_GEN_MULTIPLY", self.operation == Operation::Multiply)
            .constant("MS_GEN_LAGS", &lags[..])
            .constant("MS_GEN_SHORT_LAG", self.lags[self.lags.len() - 1])
            .constant("MS_GEN_RING", self.ring() as u32)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!((state[0] as usize) < self.ring(), "the lag table has no slot {}", state[0]);
        let odd = self.table(state).filter(|word| word & 1 == 1).count();
        require!(odd > 0, "a lag table needs an odd word");
        require!(
            self.operation == Operation::Add || odd == self.long_lag(),
            "every word of a multiplicative lag table must be odd"
        );
        Ok(())
    }
}

impl Algorithm for Lagged {
    fn info(&self) -> Info {
        let (summary, bits, reference) = match self.operation {
            Operation::Add => ("additive lagged Fibonacci", 63, "Katzgraber 3.2"),
            Operation::Multiply => ("multiplicative lagged Fibonacci", 61, "Srinivasan 3.3"),
        };
        let period = format!("2^{bits}·(2^{}−1)", self.long_lag());
        Info::new(summary, period, reference, Verdict::Recommended)
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        let ring = &mut state[HEAD..];
        identity.fill(DOMAIN, ring);
        // The newest word is odd in a sum, and 3 or 5 modulo 8 in a product, for the full period.
        let newest = ring.len() - 2;
        ring[newest] |= 1;
        if self.operation == Operation::Multiply {
            ring.iter_mut().step_by(2).for_each(|low| *low |= 1);
            ring[newest] = (ring[newest] & !4) | ((!ring[newest] & 2) << 1);
        }
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(&self.name(), numbers, self.long_lag(), 64)?;
        for (back, &number) in numbers.iter().rev().enumerate() {
            let slot = self.tap(state, back + 1);
            put(&mut state[slot..], number);
        }
        self.check_state(state)
    }
}
