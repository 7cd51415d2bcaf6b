//! The functions against libm, and the WGSL arithmetic against the processor's.

use super::*;

/// Numbers of every size and sign, with most between 2^-10 and 2^10, and many near 1.
fn samples() -> impl Iterator<Item = f64> {
    (0..300_000u64).map(|i| {
        let bits = i.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let moderate = f64::from_bits(bits & !(0x7FF << 52) | (1013 + i % 20) << 52);
        [f64::from_bits(bits), moderate, 1.0 + moderate / 1024.0][i as usize % 3]
    })
}

const EDGES: [f64; 9] = [0.0, -0.0, 1.0, -1.0, 5e-324, 709.78, -745.1, f64::MAX, f64::INFINITY];

#[test]
fn each_function_is_within_two_units_of_libms() {
    type Pair<T> = (fn(T) -> T, fn(f64) -> f64);
    let wide: [Pair<f64>; 3] = [(ln, libm::log), (exp, libm::exp), (exp_m1, libm::expm1)];
    let narrow: [Pair<f32>; 1] = [(exp32, libm::exp)];
    for x in samples().chain(EDGES).chain([f64::NEG_INFINITY, 1e-45, 88.7, -103.9]) {
        for (index, (ours, theirs)) in wide.iter().enumerate() {
            let (found, exact) = (ours(x), theirs(x));
            let close = found == exact || found.to_bits().abs_diff(exact.to_bits()) <= 2;
            assert!(if exact.is_nan() { found.is_nan() } else { close }, "{index} at {x:e}");
        }
        for (index, (ours, theirs)) in narrow.iter().enumerate() {
            let (found, exact) = (ours(x as f32), theirs((x as f32).into()) as f32);
            let close = found == exact || found.to_bits().abs_diff(exact.to_bits()) <= 2;
            assert!(if exact.is_nan() { found.is_nan() } else { close }, "f32 {index} at {x:e}");
        }
    }
}

#[cfg(feature = "gpu")]
mod on_a_gpu {
    use std::fmt;

    use super::*;
    use crate::arithmetic::halves;
    use crate::distributions::{AnyDistribution, DrawSource, Reads, Sampler, Shape, ValueType};
    use crate::error::Result;
    use crate::generators::{Lxm32, Output};
    use crate::linker::Piece;
    use crate::{Gpu, Streams};

    /// A WGSL expression in `a`, `b`, `x` and `y`, and its value. The first two are `f64`s, and the
    /// others `f32`s.
    type Case = (&'static str, fn(f64, f64, f32, f32) -> u64);

    fn wide(x: f64) -> u64 {
        if x.is_nan() { u64::MAX } else { x.to_bits() }
    }

    fn narrow(x: f32) -> u64 {
        if x.is_nan() { u64::MAX } else { x.to_bits().into() }
    }

    const CASES: [Case; 24] = [
        ("ms_dist_wide(ms_ieee64_add(a, b))", |a, b, _, _| wide(a + b)),
        ("ms_dist_wide(ms_ieee64_sub(a, b))", |a, b, _, _| wide(a - b)),
        ("ms_dist_wide(ms_ieee64_mul(a, b))", |a, b, _, _| wide(a * b)),
        ("ms_dist_wide(ms_ieee64_div(a, b))", |a, b, _, _| wide(a / b)),
        ("ms_dist_wide(ms_ieee64_sqrt(a))", |a, _, _, _| wide(a.sqrt())),
        ("ms_dist_wide(ms_ieee64_sqrt(ms_ieee64_mul(a, a)))", |a, _, _, _| wide((a * a).sqrt())),
        ("vec2(u32(ms_ieee64_less(a, b)), 0u)", |a, b, _, _| (a < b).into()),
        ("ms_ieee64_from_u64(ms_shr64(a, y & 63u))", |a, _, _, y| {
            wide((a.to_bits() >> (y.to_bits() & 63)) as f64)
        }),
        ("ms_ieee64_from_i32(bitcast<i32>(x))", |_, _, x, _| wide((x.to_bits() as i32).into())),
        ("ms_ieee64_to_u64(a)", |a, _, _, _| a as u64),
        ("ms_dist_wide(ms_ieee64_from_f32(x))", |_, _, x, _| wide(x.into())),
        ("ms_dist_wide(ms_ieee64_ln(a))", |a, _, _, _| wide(ln(a))),
        ("ms_dist_wide(ms_ieee64_exp(a))", |a, _, _, _| wide(exp(a))),
        ("ms_dist_wide(ms_ieee64_exp_m1(a))", |a, _, _, _| wide(exp_m1(a))),
        ("ms_dist_narrow(ms_ieee32_add(x, y))", |_, _, x, y| narrow(x + y)),
        ("ms_dist_narrow(ms_ieee32_sub(x, y))", |_, _, x, y| narrow(x - y)),
        ("ms_dist_narrow(ms_ieee32_mul(x, y))", |_, _, x, y| narrow(x * y)),
        ("ms_dist_narrow(ms_ieee32_div(x, y))", |_, _, x, y| narrow(x / y)),
        ("ms_dist_narrow(ms_ieee32_sqrt(x))", |_, _, x, _| narrow(x.sqrt())),
        ("ms_dist_narrow(ms_ieee32_sqrt(ms_ieee32_mul(x, x)))", |_, _, x, _| {
            narrow((x * x).sqrt())
        }),
        ("vec2(u32(ms_ieee32_less(x, y)), 0u)", |_, _, x, y| (x < y).into()),
        ("ms_dist_narrow(ms_ieee32_from_u32(x >> (y & 31u)))", |_, _, x, y| {
            narrow((x.to_bits() >> (y.to_bits() & 31)) as f32)
        }),
        ("ms_dist_narrow(ms_ieee32_from_i32(bitcast<i32>(x)))", |_, _, x, _| {
            narrow(x.to_bits() as i32 as f32)
        }),
        ("ms_dist_narrow(ms_ieee32_exp(x))", |_, _, x, _| narrow(exp32(x))),
    ];

    /// Pairs of operands, as 64 entries of eight words: an `f64`, an `f32`, a word that is not
    /// used, and for each of the two a mask of bits to make random. Sparse masks give ties, exact
    /// results and cancellation.
    fn operands() -> Vec<u32> {
        let sizes: [(f64, f32); 8] = [
            (0.0, 0.0),
            (f64::MIN_POSITIVE, f32::MIN_POSITIVE),
            (1.0, 1.0),
            (0.5f64.next_down(), 0.5f32.next_down()),
            (512.0, 64.0),
            (1e-40, 4e9),
            (f64::MAX, f32::MAX),
            (f64::INFINITY, f32::INFINITY),
        ];
        let masks: [(u64, u32); 8] = [
            (0, 0),
            (3, 3),
            (0x000F_0000_0400_0001, 0x0070_0801),
            (0x001F_FFFF_FFFF_FFFF, 0x00FF_FFFF),
            (0x001F_FFFF_F800_0000, 0x00FF_F000),
            (0x03F8_0000_0000_0001, 0x0FC0_0001),
            (0x43FF_FFFF_FFFF_FFFF, 0x4FFF_FFFF),
            (u64::MAX, u32::MAX),
        ];
        let entry = |(a, x): (f64, f32), (mask, short): (u64, u32)| {
            let parts = [a.to_bits(), x.to_bits().into(), mask | 1 << 63, (short | 1 << 31).into()];
            parts.map(halves).concat()
        };
        sizes.iter().flat_map(|&size| masks.map(|mask| entry(size, mask)).concat()).collect()
    }

    /// Every case at once, on random operands.
    #[derive(Debug, Clone, PartialEq)]
    struct Arithmetic(Vec<u32>);

    impl fmt::Display for Arithmetic {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("arithmetic")
        }
    }

    impl Sampler for Arithmetic {
        fn shape(&self, _: Output) -> Result<Shape> {
            let loops = LN_LOOPS + 2 * EXP_LOOPS;
            let (value_type, reads) = (ValueType::U64, Reads::Fixed(8));
            Ok(Shape { value_type, dimensions: CASES.len(), reads, loops })
        }

        fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
            let [(a, x), (b, y)] = [(); 2].map(|()| {
                let entry = &self.0[8 * (source.word() as usize % 64)..];
                let [low, high, short] = [0, 1, 2].map(|i| entry[i] ^ source.word() & entry[i + 4]);
                (f64::from_bits(u64::from(high) << 32 | u64::from(low)), f32::from_bits(short))
            });
            for (out, (_, value)) in out.as_chunks_mut().0.iter_mut().zip(CASES) {
                *out = halves(value(a, b, x, y));
            }
        }

        fn shader(&self, _: Output) -> Piece {
            let mut piece = Piece::new(
                "fn ms_dist_wide(a: vec2<u32>) -> vec2<u32> {
    return select(a, vec2(0xFFFFFFFFu), ms_ieee64_is_nan(a));
}
fn ms_dist_narrow(x: u32) -> vec2<u32> {
    return select(vec2(x, 0u), vec2(0xFFFFFFFFu), ms_ieee32_abs(x) > MS_IEEE32_INFINITY);
}
fn ms_dist_operand(rng: ptr<function, MsRng>) -> vec3<u32> {
    let at = 2u * (ms_word(rng) % 64u);
    let low = ms_word(rng);
    let high = ms_word(rng);
    let random = vec3(low, high, ms_word(rng)) & ms_table(MS_DIST_OPERANDS, at + 1u).xyz;
    return ms_table(MS_DIST_OPERANDS, at).xyz ^ random;
}
fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, MS_DIST_WORDS> {
    let first = ms_dist_operand(rng);
    let second = ms_dist_operand(rng);
    let a = first.xy;
    let b = second.xy;
    let x = first.z;
    let y = second.z;",
            );
            for (i, (call, _)) in CASES.iter().enumerate() {
                piece.text += &format!("    let v{i} = {call};\n");
            }
            let words: String = (0..CASES.len()).map(|i| format!("v{i}.x, v{i}.y, ")).collect();
            piece.text += &format!("    return array({words});\n}}\n");
            piece.using(&SHADER).table("MS_DIST_OPERANDS", self.0.clone())
        }
    }

    #[test]
    fn wgsl_arithmetic_has_the_processors_bits() {
        let gpu = Gpu::new().unwrap().without_proofs();
        let cases = AnyDistribution::from(Arithmetic(operands()));
        let streams = Streams::new(Lxm32, 754).count(4096);
        let expected = streams.on_cpu().unwrap().read(64, &cases).unwrap();
        let found = streams.on(&gpu).unwrap().read(64, &cases).unwrap();
        for (at, (found, expected)) in found.iter().zip(&expected).enumerate() {
            assert_eq!(found, expected, "word {at}: {}", CASES[at / 2 % CASES.len()].0);
        }
    }
}
