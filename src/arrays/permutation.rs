//! Random permutations, of which any element is worked out alone. The twin of `permutation.wgsl`.
//!
//! Few numbers are shuffled by Fisher and Yates's method. More are enciphered by a Feistel network
//! on a rectangle that just holds them (Black and Rogaway, *Ciphers with arbitrary finite domains*).

use std::fmt;
use std::marker::PhantomData;

use super::Elements;
use super::task::{Law, Lawful};
use crate::arithmetic::{halves, joined};
use crate::distributions::{Reads, Shape, ValueType};
use crate::error::{Result, require};
use crate::generators::identity::Identity;
use crate::generators::philox4x32::philox;

/// Up to this many numbers are shuffled.
pub(super) const MOST_SHUFFLED: u64 = 256;

/// A number is enciphered again while it lies outside the range. Each time, the chance of that is
/// below 1/9, so it is below 2^-128 that this many times are too few.
pub(super) const MOST_WALKS: u32 = 41;

/// The most pairs of rounds, which the smallest rectangle has.
const MOST_PAIRS: u32 = 13;

/// The multiplier of Lea's 32-bit mixing function.
pub(super) const MIXER: u32 = 0xD36D_884B;

/// What each set of four round keys adds to the last: the golden ratio's fraction.
const KEY_STEP: u32 = 0x9E37_79B9;

/// The numbers from 0 to n − 1 in a random order, as the elements of an [`Array`](super::Array).
///
/// An array of n elements is a whole permutation, and one of k is a sample of k without replacement,
/// which costs O(k) however large n is. `T` is `u32` or `u64`, and changes no value. Nor does the
/// array's generator.
///
/// Up to n = 256, every order is equally likely. A longer permutation is chosen by a 128-bit key, so
/// most orders never occur, but any few of its elements are distributed as in a uniform one.
///
/// ```
/// use manystreams::{Array, Permutation};
///
/// let mut deck = Array::new(42, &[52])?.read(Permutation::<u32>::of(52)?)?;
/// deck.sort();
/// assert!(deck.into_iter().eq(0..52));
///
/// let five = Array::new(42, &[5])?.read(Permutation::<u64>::of(1 << 63)?)?;
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Permutation<T> {
    ordering: Ordering,
    value: PhantomData<T>,
}

/// A permutation's size, and the type of its numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ordering {
    pub n: u64,
    pub value_type: ValueType,
}

impl Permutation<u32> {
    /// A permutation of `n` numbers.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) if `n` is above 2^32.
    pub fn of(n: u64) -> Result<Self> {
        require!(n <= 1 << 32, "a permutation in u32 has at most 2^32 numbers, not {n}; use u64");
        Ok(Self { ordering: Ordering { n, value_type: ValueType::U32 }, value: PhantomData })
    }
}

impl Permutation<u64> {
    /// A permutation of `n` numbers.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) if `n` is above 2^63.
    pub fn of(n: u64) -> Result<Self> {
        require!(n <= 1 << 63, "a permutation has at most 2^63 numbers, not {n}");
        Ok(Self { ordering: Ordering { n, value_type: ValueType::U64 }, value: PhantomData })
    }
}

impl<T> Lawful for Permutation<T> {
    fn law(&self) -> Law<'_> {
        Law::Permutation(self.ordering)
    }
}

impl<T: bytemuck::Pod + Send + Sync> Elements for Permutation<T> {
    type Value = T;
}

impl<T> fmt::Display for Permutation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ordering.fmt(f)
    }
}

impl fmt::Display for Ordering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a permutation of {}", self.n)
    }
}

impl Ordering {
    pub fn shuffles(self) -> bool {
        self.n <= MOST_SHUFFLED
    }

    /// It reads no draws, but is planned as if it took one.
    pub fn shape(self) -> Shape {
        let loops =
            if self.shuffles() { MOST_SHUFFLED as u32 } else { MOST_WALKS * (MOST_PAIRS + 2) };
        Shape { loops: loops + 1, ..Shape::scalar(self.value_type, Reads::Fixed(1)) }
    }

    /// The key of this permutation in the array with this identity.
    pub fn key(self, array: Identity) -> [u32; 4] {
        philox(array.words(), halves(self.n))
    }

    /// Element `index`. Past the last, every bit is set.
    pub fn element(self, key: [u32; 4], index: u64) -> u64 {
        if index >= self.n {
            u64::MAX
        } else if self.shuffles() {
            self.shuffled(key, index + 1)[index as usize].into()
        } else {
            let network = Network::new(self.n, key);
            network.walk(network.encipher(index))
        }
    }

    /// The numbers, once the first `count` of them are settled. Step t swaps number t with a random
    /// one from there on, chosen by 64 bits.
    pub fn shuffled(self, key: [u32; 4], count: u64) -> [u8; MOST_SHUFFLED as usize] {
        let (mut numbers, mut block) = (std::array::from_fn(|number| number as u8), [0; 4]);
        for step in 0..count {
            if step % 2 == 0 {
                block = philox([step as u32 / 2, 0, key[2], key[3]], [key[0], key[1]]);
            }
            let bits = joined(&block[2 * (step as usize % 2)..]);
            let further = (u128::from(bits) * u128::from(self.n - step)) >> 64;
            numbers.swap(step as usize, step as usize + further as usize);
        }
        numbers
    }
}

/// A Feistel network on `rows` rows of 2^`bits` columns. Rounds add and do not exclusive-or, since
/// that would make only even permutations.
#[derive(Clone, Copy)]
pub(super) struct Network {
    pub n: u64,
    pub bits: u32,
    pub rows: u32,
    /// The pairs of rounds. Each makes it `rows` times less likely that two numbers stay related.
    pub pairs: u32,
    key: [u32; 4],
}

/// The round function. Its high bits are the best.
#[inline(always)]
fn mix(half: u32, key: u32) -> u32 {
    let z = half.wrapping_add(key);
    let z = (z ^ (z >> 16)).wrapping_mul(MIXER);
    (z ^ (z >> 16)).wrapping_mul(MIXER)
}

impl Network {
    /// For more than [`MOST_SHUFFLED`] numbers.
    pub fn new(n: u64, key: [u32; 4]) -> Self {
        let bits = (n - 1).ilog2() / 2 + 1;
        let rows = n.div_ceil(1 << bits) as u32;
        Self { n, bits, rows, pairs: 2 + 32u32.div_ceil(rows.ilog2()), key }
    }

    /// The keys of one pair of rounds.
    #[inline(always)]
    pub fn keys(&self, pair: u32) -> [u32; 2] {
        let [a, b, c, d] = self.key;
        let [first, second] = if pair.is_multiple_of(2) { [a, b] } else { [c, d] };
        let step = KEY_STEP.wrapping_mul(pair / 2);
        [first.wrapping_add(step), second.wrapping_add(step)]
    }

    /// A number's row and column.
    #[inline(always)]
    pub fn split(&self, number: u64) -> [u32; 2] {
        [(number >> self.bits) as u32, (number % (1 << self.bits)) as u32]
    }

    #[inline(always)]
    pub fn join(&self, [row, column]: [u32; 2]) -> u64 {
        u64::from(row) << self.bits | u64::from(column)
    }

    /// Moves along the row by a function of the row, and then along the column by one of the column.
    #[inline(always)]
    fn two_rounds(&self, [row, column]: [u32; 2], keys: [u32; 2]) -> [u32; 2] {
        let spare = 32 - self.bits;
        let column = column.wrapping_add(mix(row, keys[0]) >> spare) & u32::MAX >> spare;
        let down = (u64::from(mix(column, keys[1])) * u64::from(self.rows)) >> 32;
        let row = row.wrapping_add(down as u32);
        [row.min(row.wrapping_sub(self.rows)), column]
    }

    pub fn encipher(&self, number: u64) -> u64 {
        let rounds = |cell, pair| self.two_rounds(cell, self.keys(pair));
        self.join((0..self.pairs).fold(self.split(number), rounds))
    }

    /// Enciphers a number that has been enciphered once, until it is below n.
    pub fn walk(&self, mut number: u64) -> u64 {
        for _ in 1..MOST_WALKS {
            if number < self.n {
                break;
            }
            number = self.encipher(number);
        }
        number.min(self.n - 1)
    }
}
