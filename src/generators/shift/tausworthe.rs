//! A Tausworthe generator with a polynomial for each stream.
//!
//! Bit i of a `u128` is the coefficient of x^i. The state is a polynomial p of degree 127 and a
//! remainder r modulo it. The bits of the quotient r/p, as a series in 1/x, obey the recurrence
//! whose characteristic polynomial is p, and long division yields them in order.

use num_bigint::BigUint;

use crate::arithmetic::gf2::{BinaryModulus, minimal_polynomial};
use crate::arithmetic::{low_bits, power};
use crate::error::{Result, require};
use crate::generators::algorithm::{Layout, Seeding, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "tausworthe",
    parameters: "",
    examples: &["tausworthe"],
    build: |_| Ok(Tausworthe.into()),
}];

/// 2^127 − 1 is prime, so every irreducible polynomial of this degree gives the full period.
const DEGREE: u32 = 127;
/// 2^127 − 1. It is prime, so every irreducible polynomial of the degree is primitive.
const PERIOD: u128 = u128::MAX >> 1;
/// Keeps its seed material apart from other generators'. Values depend on it.
const DOMAIN: u32 = 0x204;

/// The element of GF(2)\[x\]/(x^127 + x + 1) whose odd powers give the polynomials. Any but 0 and 1
/// would do, and these first 127 bits of π's fraction make them dense.
const BASE: u128 = 0x243F_6A88_85A3_08D3_1319_8A2E_0370_7344 >> 1;

/// `tausworthe`: a linear feedback shift register of 127 bits, read 32 bits at a time (the digital
/// multi-step method), with a primitive polynomial of its own for every stream.
///
/// - **Period:** 2^127 − 1.
/// - **State and seeding:** the polynomial p and a register r, from Philox. The bits, highest first
///   in each draw, are those of r/p as a series in 1/x. An explicit state is p and then r, each as
///   a low and a high 64-bit half.
/// - **Parallel use:** 2^63 streams, no two with the same polynomial. That of stream s is the
///   minimal polynomial of β^(2s+1), for one β in GF(2^127), so Weil's bound on exponential sums
///   limits the correlation of two streams over their period. A spawned stream has a random
///   primitive polynomial. Skips take O(log n).
/// - **Reference:** Srinivasan and others, *Random number generators for parallel applications*, 3.2.
#[derive(Debug, Clone)]
pub struct Tausworthe;

pub(crate) fn unpack(state: &[u32]) -> [u128; 2] {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(state))
}

pub(crate) fn pack(state: &mut [u32], polynomial: u128, register: u128) {
    state.copy_from_slice(bytemuck::cast_slice(&[polynomial, register]));
}

/// The quotient and the remainder of `register`·x.
#[inline]
pub(crate) fn times_x(register: u128, polynomial: u128) -> (u32, u128) {
    let quotient = register >> (DEGREE - 1);
    (quotient as u32, (register << 1) ^ (polynomial & quotient.wrapping_neg()))
}

fn times(a: u128, b: u128, polynomial: u128) -> u128 {
    let bits = (0..u128::BITS - b.leading_zeros()).rev();
    bits.fold(0, |sum, bit| times_x(sum, polynomial).1 ^ (a & (b >> bit & 1).wrapping_neg()))
}

/// Multiplication by `a` modulo x^127 + x + 1. It is linear, so a table for each four bits of the
/// other factor gives the product as 32 independent look-ups.
fn field_multiplier(a: u128) -> impl Fn(u128) -> u128 {
    let (mut tables, mut shifted) = ([[0; 16]; 32], a);
    for table in &mut tables {
        for bit in [1, 2, 4, 8] {
            for lower in 0..bit {
                table[bit + lower] = table[lower] ^ shifted;
            }
            shifted = times_x(shifted, 1 << DEGREE | 3).1;
        }
    }
    move |mut b| {
        let mut product = 0;
        for table in &tables {
            product ^= table[b as usize & 15];
            b >>= 4;
        }
        product
    }
}

/// The polynomial with this root, which is not 0 or 1.
fn polynomial_of(root: u128) -> u128 {
    let (times_root, mut power) = (field_multiplier(root), 1);
    low_bits(&minimal_polynomial(DEGREE as usize, || {
        let bit = power & 1 == 1;
        power = times_root(power);
        bit
    }))
}

/// 127 bits of seed material.
fn material(identity: Identity, index: u32) -> u128 {
    bytemuck::cast::<_, u128>(identity.block(DOMAIN, index)) & PERIOD
}

impl Stepper for Tausworthe {
    fn name(&self) -> String {
        "tausworthe".into()
    }

    fn output(&self) -> Output {
        Output::FULL
    }

    fn state_words(&self) -> usize {
        8
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let [polynomial, mut register] = unpack(state);
        let draw = (0..32).fold(0, |draw, _| {
            let bit;
            (bit, register) = times_x(register, polynomial);
            draw << 1 | bit
        });
        pack(state, polynomial, register);
        draw.into()
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/shift/tausworthe.wgsl"))
            .offering(&[Capability::Jump])
            // A draw is one loop of four rounds.
            .looping(5)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        let [polynomial, register] = unpack(state);
        require!(polynomial > PERIOD, "the polynomial of tausworthe must have degree 127");
        let primitive = BinaryModulus::new(&polynomial.into()).is_irreducible();
        require!(primitive, "the polynomial {polynomial:#x} of tausworthe is not primitive");
        let in_range = (1..=PERIOD).contains(&register);
        require!(in_range, "the register of tausworthe must be from 1 to 2^127-1");
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Tausworthe {
    /// The bits to pass over, as each stream needs its own power of x. Four words of zeros follow,
    /// which allow the twin its loops.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let mut plan = (distance * 32u32 % PERIOD).to_u32_digits();
        plan.resize(8, 0);
        Ok(plan)
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let ([polynomial, register], [bits, _]) = (unpack(state), unpack(plan));
        let power = (0..u128::BITS - bits.leading_zeros()).rev().fold(1, |power, bit| {
            let square = times(power, power, polynomial);
            if bits >> bit & 1 == 1 { times_x(square, polynomial).1 } else { square }
        });
        pack(state, polynomial, times(register, power, polynomial));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(1024)
    }
}

impl Algorithm for Tausworthe {
    fn info(&self) -> Info {
        let summary = "shift register with a polynomial per stream";
        Info::new(summary, "2^127−1", "Srinivasan 3.2", Verdict::Legacy)
    }

    /// Powers have the same polynomial when their exponents are rotations of each other, and no two
    /// odd numbers below 2^64 are.
    fn layout(&self) -> Layout {
        Layout { streams: 1 << 63, spacing: None, cycle: Some(PERIOD) }
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        pack(state, polynomial_of(material(identity, 1).max(2)), material(identity, 0).max(1));
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("tausworthe", numbers, 4, 64)?;
        state.copy_from_slice(bytemuck::cast_slice(numbers));
        self.check_state(state)
    }
}

impl Seeding for Tausworthe {
    fn seed(&self, seed: u128, first: u64, states: &mut [u32]) -> Result<()> {
        let product = |&a: &u128, &b: &u128| field_multiplier(a)(b);
        let mut root = power(&BASE, &(2 * u128::from(first) + 1).into(), 1, product);
        let next_root = field_multiplier(product(&BASE, &BASE));
        for (stream, state) in (first..).zip(states.chunks_exact_mut(8)) {
            pack(state, polynomial_of(root), material(Identity::new(seed, stream), 0).max(1));
            root = next_root(root);
        }
        Ok(())
    }
}
