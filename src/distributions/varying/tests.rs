//! What the tests of the families share: parameters of every kind, and the outside values.

mod accuracy;
mod agreement;
mod fit;

use super::*;
#[cfg(feature = "gpu")]
use crate::Gpu;
use crate::distributions::{AnyDistribution, U64};
use crate::generators::Lxm32;
use crate::{Stream, Streams};

fn rng(seed: u64) -> Stream {
    Streams::new(Lxm32, seed).stream(0).unwrap()
}

fn bits_of(value_type: ValueType, number: f64) -> u64 {
    match value_type {
        ValueType::F32 => (number as f32).to_bits().into(),
        ValueType::F64 => number.to_bits(),
        ValueType::U32 => (number as u32).into(),
        ValueType::I32 => (number as i32 as u32).into(),
        ValueType::I64 => number as i64 as u64,
        _ => number as u64,
    }
}

fn number_of(value_type: ValueType, bits: u64) -> f64 {
    match value_type {
        ValueType::F32 => f32::from_bits(bits as u32).into(),
        ValueType::F64 => f64::from_bits(bits),
        _ => bits as f64,
    }
}

fn is_wide(family: &dyn Varying) -> bool {
    family.parameters()[0].value_type.words() == 2
}

/// The ends of ranges, and the numbers at which a method changes.
const EDGES: [f64; 22] = [
    0.0,
    0.5,
    1.0,
    16.0,
    31.0,
    16384.0,
    1.0 / 512.0,
    511.0 / 512.0,
    4e9,
    1e19,
    2e19,
    1e36,
    1e306,
    1e-45,
    5e-324,
    1.352e-37,
    46.0 / f64::MAX,
    f32::MAX as f64,
    f64::MAX,
    f64::MIN_POSITIVE,
    f64::INFINITY,
    f64::NAN,
];

/// Parameters of every size, many of them invalid. Runs of a block's length are drawn in one manner, so that
/// some blocks take one path through a method and others take several.
fn cases(family: &dyn Varying, count: usize) -> Vec<Parameters> {
    let mut rng = rng(1);
    let mut one = |index: usize, &Parameter { name, value_type, .. }: &Parameter| {
        let [bits, choice] = [(); 2].map(|()| rng.sample(U64));
        let (u, mask) = (bits as f64 / 2f64.powi(64), u64::MAX >> (64 - 32 * value_type.words()));
        let sign = if choice >> 61 == 0 { -1.0 } else { 1.0 };
        match if (index / 128).is_multiple_of(2) { index as u64 / 256 % 4 } else { choice % 6 } {
            _ if name == "p" && choice & 0x3000_0000 != 0 => {
                bits_of(value_type, u.powi(choice as i32 >> 12 & 7 | 1))
            }
            0 => bits_of(value_type, u),
            1 => bits_of(value_type, sign * 40.0 * u * u),
            2 => bits_of(value_type, 1.0 + 500.0 * u),
            3 => bits_of(value_type, sign * (140.0 * (u - 0.5)).exp2()),
            4 => (bits >> ((choice >> 8) % 2 * ((choice >> 16) % 64))) & mask,
            _ => {
                let edge = bits_of(value_type, sign * EDGES[(choice >> 8) as usize % EDGES.len()]);
                edge.wrapping_add([0, 0, 1, u64::MAX][bits as usize % 4]) & mask
            }
        }
    };
    let case = |index| {
        let mut parameters = [0; 4];
        for (bits, parameter) in parameters.iter_mut().zip(family.parameters()) {
            *bits = one(index, parameter);
        }
        parameters
    };
    (0..count).map(case).collect()
}

/// The bits of values with fixed parameters, from the engine.
fn draw(distribution: impl Into<AnyDistribution>, streams: &Streams, count: usize) -> Vec<u64> {
    let distribution = distribution.into();
    let words = streams.on_cpu().unwrap().read(count as u64, &distribution).unwrap();
    let number =
        |words: &[u32]| words.iter().rev().fold(0, |sum, &word| sum << 32 | u64::from(word));
    words.chunks(words.len() / count).map(number).collect()
}

/// A row of `varying.tsv`, for one family that can take its parameters exactly.
struct Known {
    distribution: Fixed,
    family: &'static dyn Varying,
    parameters: Parameters,
    pairs: Vec<(&'static str, f64)>,
}

fn known(kind: &str) -> Vec<Known> {
    let mut found = Vec::new();
    for line in include_str!("../../../tests/data/varying.tsv").lines() {
        let fields: Vec<&str> = line.split('\t').collect();
        let unscaled = |family: &&dyn Varying| family.parameters().iter().all(|p| p.name != "rate");
        for family in named(fields[1]).filter(unscaled).filter(|_| fields[0] == kind) {
            let (mut parameters, mut exact) = ([0; 4], true);
            for (at, text) in fields[2].split(' ').enumerate() {
                let (of, number) = (family.parameters()[at].value_type, text.parse().unwrap());
                parameters[at] =
                    if of == ValueType::U64 { text.parse().unwrap() } else { bits_of(of, number) };
                exact &= number_of(of, parameters[at]) == number;
            }
            let pairs = fields[3].split(' ').map(|pair| pair.split_once(':').unwrap());
            let pairs = pairs.map(|(x, y)| (x, y.parse().unwrap())).collect();
            match Fixed::new(family, parameters) {
                Ok(distribution) if exact => {
                    found.push(Known { distribution, family, parameters, pairs });
                }
                _ => assert!(!is_wide(family), "{line}"),
            }
        }
    }
    found
}
