//! The shift registers: along one stream, and across streams where a state fits registers.

use std::cell::Cell;
use std::ops::{BitAnd, BitXor, Shl, Shr};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use super::lagged::{Stretch, advance, hand_on, load};
use crate::arithmetic::halves;
use crate::arithmetic::polynomial::Word;
use crate::arithmetic::simd::{self, LANES, Rows, gather, scatter};
use crate::generators::shift::twister::{LOW_BITS, Twister};
use crate::generators::shift::{
    Tausworthe, Well512a, Well19937c, Xorwow, tausworthe, well512a, well19937c, xorwow,
};
use crate::generators::{Lanes, Tuned};

/// Fills `out` with `value` of each of the next draws.
#[inline]
fn twister<const WIDE: bool, T>(
    level: Level,
    state: &mut [u32],
    mut out: &mut [T],
    value: impl Fn(u64) -> T,
) {
    let make = |words: &mut [u32], run: Stretch<'_>| {
        dispatch!(level, simd => match WIDE {
            true => twist::<_, u64, WIDE>(simd, words, run),
            false => twist::<_, u32, WIDE>(simd, words, run),
        });
    };
    let (steps, value) = (out.len(), |word| value(Twister::<WIDE>::temper(word)));
    advance(Twister::<WIDE>::RING, &Twister::<WIDE>::LAGS, state, steps, make, |new| match WIDE {
        true => hand_on(level, new, &mut out, |word: [u32; 2]| value(bytemuck::cast(word))),
        false => hand_on(level, new, &mut out, |[word]| value(word.into())),
    });
}

#[inline(always)]
fn twist<S: Simd, W: Word, const WIDE: bool>(simd: S, words: &mut [u32], run: Stretch<'_>) {
    let (taps, whole) = ([run.taps[0], run.taps[1], run.taps[2]], run.length / LANES * LANES);
    let (zero, one) = (W::Vector::splat(simd, W::low(0)), W::low(1));
    for i in (0..whole).step_by(LANES) {
        let oldest: W::Vector<S> = load(simd, words, taps[0] + i).bitcast();
        let second: W::Vector<S> = load(simd, words, taps[1] + i).bitcast();
        let middle: W::Vector<S> = load(simd, words, taps[2] + i).bitcast();
        let joined = (oldest & W::low(!LOW_BITS)) | (second & W::low(LOW_BITS));
        let matrix = (zero - (second & one)) & W::low(Twister::<WIDE>::MATRIX);
        let new: u32x16<S> = (middle ^ (joined >> 1u32) ^ matrix).bitcast();
        new.store_slice(&mut words[run.to + i..run.to + i + LANES]);
    }
    let ring = Twister::<WIDE>::RING;
    for i in (whole..run.length).step_by(ring.width) {
        let old = [
            ring.read(words, taps[0] + i),
            ring.read(words, taps[1] + i),
            ring.read(words, taps[2] + i),
        ];
        ring.write(words, run.to + i, Twister::<WIDE>::twist(old));
    }
}

/// Each step needs the last, so only the tempering is in vectors.
fn well19937c(level: Level, state: &mut [u32], out: &mut [u32]) {
    use well19937c::{FRONT, LAGS, RING, mix, temper};
    let (steps, mut done) = (out.len(), 0);
    let make = |words: &mut [u32], Stretch { to, taps, length }: Stretch<'_>| {
        let words = Cell::from_mut(words).as_slice_of_cells();
        let [new, a, b, c, d, e] = [to, taps[0], taps[1], taps[2], taps[3], taps[4]]
            .map(|start| &words[start..][..length]);
        let (fronts, mut front) = (&mut out[done..][..length], words[FRONT].get());
        for i in 0..length {
            let word;
            (front, word) =
                mix(front, [a[i].get(), b[i].get(), c[i].get(), d[i].get(), e[i].get()]);
            new[i].set(word);
            fronts[i] = front;
        }
        words[FRONT].set(front);
        done += length;
    };
    advance(RING, &LAGS, state, steps, make, |_| {});
    dispatch!(level, _ => for word in out {
        *word = temper(*word);
    });
}

/// A draw is linear in the register, whose low 95 bits only move up. So, as for a CRC, tables say
/// what each digit of its top 32 bits adds to the draw and to the next register.
fn tausworthe(state: &mut [u32], out: &mut [u32]) {
    let [polynomial, mut register] = tausworthe::unpack(state);
    let (mut quotients, mut remainders) = ([[0u32; 16]; 8], [[0u128; 16]; 8]);
    // Bit 95 + i of the register becomes x^(127+i).
    let (mut quotient, mut remainder) = (0, 1 << 126);
    for (quotients, remainders) in quotients.iter_mut().zip(&mut remainders) {
        for bit in [1, 2, 4, 8] {
            let (digit, next) = tausworthe::times_x(remainder, polynomial);
            (quotient, remainder) = (quotient << 1 | digit, next);
            for below in 0..bit {
                quotients[bit + below] = quotients[below] ^ quotient;
                remainders[bit + below] = remainders[below] ^ remainder;
            }
        }
    }
    out.fill_with(|| {
        let (top, mut draw) = ((register >> 95) as u32, 0);
        register = register << 33 >> 1;
        for place in 0..8 {
            let digit = (top >> (4 * place) & 15) as usize;
            draw ^= quotients[place][digit];
            register ^= remainders[place][digit];
        }
        draw
    });
    tausworthe::pack(state, polynomial, register);
}

impl Lanes for Xorwow {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        dispatch!(level, simd => xorwow_rows(simd, states, rows));
    }
}

#[inline(always)]
fn xorwow_rows<S: Simd>(simd: S, states: &mut [u32], rows: Rows<'_>) {
    let states = &mut states[..8 * LANES];
    let [mut a, mut b, mut c, mut d, mut e, mut counter] = gather(simd, states);
    for row in rows {
        let t = a ^ (a >> 2);
        (a, b, c, d, e) = (b, c, d, e, e ^ (e << 4) ^ t ^ (t << 1));
        counter += xorwow::INCREMENT;
        (e + counter).store_slice(row);
    }
    scatter([a, b, c, d, e, counter], states);
}

impl Lanes for Well512a {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        dispatch!(level, simd => well512a_rows(simd, states, rows));
    }
}

#[inline(always)]
fn well512a_rows<S: Simd>(simd: S, states: &mut [u32], rows: Rows<'_>) {
    let states = &mut states[..16 * LANES];
    let mut well = WellRing::new(gather(simd, states));
    for row in rows {
        well.next().store_slice(row);
    }
    scatter(well.words(), states);
}

fn well512a(state: &mut [u32; 16], out: &mut [u32]) {
    let mut well = WellRing::new(*state);
    out.fill_with(|| well.next());
    *state = well.words();
}

/// WELL512a on words or on vectors. They stay where they are, and an index moves back over them.
struct WellRing<T> {
    v: [T; 16],
    index: usize,
    /// The word at the index.
    front: T,
}

impl<T> WellRing<T>
where
    T: Copy + BitXor<Output = T> + BitAnd<u32, Output = T>,
    T: Shl<u32, Output = T> + Shr<u32, Output = T>,
{
    #[inline(always)]
    fn new(v: [T; 16]) -> Self {
        Self { v, index: 0, front: v[0] }
    }

    #[inline(always)]
    fn next(&mut self) -> T {
        let Self { v, index, front } = self;
        let (middle, far, oldest) =
            (v[(*index + 9) % 16], v[(*index + 13) % 16], v[(*index + 15) % 16]);
        let z1 = *front ^ (*front << 16) ^ far ^ (far << 15);
        let z2 = middle ^ (middle >> 11);
        let z3 = z1 ^ z2;
        *front = oldest ^ (oldest << 2) ^ z2 ^ (z2 << 28) ^ (z1 << 18) ^ ((z3 << 5) & 0xDA44_2D24);
        v[*index % 16] = z3;
        *index = (*index + 15) % 16;
        *front
    }

    #[inline(always)]
    fn words(mut self) -> [T; 16] {
        self.v[self.index] = self.front;
        self.v.rotate_left(self.index);
        self.v
    }
}

impl Tuned for Tausworthe {
    fn words(&self, _: Level, state: &mut [u32], out: &mut [u32]) {
        tausworthe(state, out);
    }
}

impl<const WIDE: bool> Tuned for Twister<WIDE> {
    fn draws(&self, state: &mut [u32], out: &mut [u64]) {
        twister::<WIDE, _>(simd::level(), state, out, |draw| draw);
    }

    fn words(&self, level: Level, state: &mut [u32], out: &mut [u32]) {
        twister::<WIDE, _>(level, state, out, |draw| halves(draw)[usize::from(WIDE)]);
    }
}

impl Tuned for Well19937c {
    fn words(&self, level: Level, state: &mut [u32], out: &mut [u32]) {
        well19937c(level, state, out);
    }
}

impl Tuned for Well512a {
    fn words(&self, _: Level, state: &mut [u32], out: &mut [u32]) {
        well512a(well512a::array(state), out);
    }

    fn lanes(&self) -> Option<&dyn Lanes> {
        Some(self)
    }
}

impl Tuned for Xorwow {
    fn words(&self, _: Level, state: &mut [u32], out: &mut [u32]) {
        let (words, counter) = xorwow::parts(state);
        let mut registers = (*words, *counter);
        out.fill_with(|| xorwow::next(&mut registers.0, &mut registers.1));
        (*words, *counter) = registers;
    }

    fn lanes(&self) -> Option<&dyn Lanes> {
        Some(self)
    }
}
