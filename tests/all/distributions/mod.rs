//! The distributions. `agreement.rs` checks that every device gives the CPU's bits.

mod accuracy;
mod cases;
mod closed_forms;
mod coarse;
mod fit;
mod half;
mod kernels;
mod monotone;
mod of_gammas;
mod registered;
#[path = "../../../examples/make_tables/tables.rs"]
mod tables;

use manystreams::distributions::ValueType;
use manystreams::generators::{Forced, Lxm32};
use manystreams::{AnyDistribution, Streams};

use crate::support::dist;

/// `count` values from each stream, as numbers.
fn numbers(streams: &Streams, distribution: &AnyDistribution, count: usize) -> Vec<f64> {
    let words = streams.on_cpu().unwrap().read(count as u64, distribution).unwrap();
    let value_type = distribution.value_type(streams.generator()).unwrap();
    let number = |words: &[u32]| {
        let wide = words.iter().rev().fold(0, |bits, &word| bits << 32 | u64::from(word));
        match value_type {
            ValueType::F16 => ::half::f16::from_bits(wide as u16).into(),
            ValueType::BF16 => ::half::bf16::from_bits(wide as u16).into(),
            ValueType::F32 => f32::from_bits(words[0]).into(),
            ValueType::F64 => f64::from_bits(wide),
            ValueType::I32 => (wide as i32).into(),
            ValueType::I64 => wide as i64 as f64,
            _ => wide as f64,
        }
    };
    words.chunks(value_type.words()).map(number).collect()
}

fn drawn(name: &str, count: usize) -> Vec<f64> {
    numbers(&Streams::new(Lxm32, 2024), &dist(name), count)
}

/// A stream that repeats these words.
fn forced(words: &[u32]) -> Streams {
    Streams::new(Forced::new(words).unwrap(), 0)
}

/// A stream that repeats these `u64` values.
fn forced64(bits: &[u64]) -> Streams {
    forced(bytemuck::cast_slice(bits))
}

#[test]
fn the_program_makes_the_tables() {
    for (path, bytes) in tables::files() {
        assert!(std::fs::read(&path).unwrap() == bytes, "{} differs", path.display());
    }
}

#[test]
fn names_parse_back() {
    let more = [
        "int:high=9,type=i64",
        "poisson:mean=2,bits=64",
        "normal:sd=1e-40",
        "exponential:scale=0",
        "exponential:scale=0,bits=64",
        "exponential:scale=0,bits=64,method=ziggurat",
        "gamma:shape=2,rate=3",
    ]
    .map(dist);
    for distribution in AnyDistribution::variants().into_iter().chain(more) {
        let (name, streams) = (distribution.to_string(), Streams::new(Lxm32, 1));
        let read = |each| streams.on_cpu().unwrap().read(20, each).unwrap();
        assert_eq!(read(dist(&name.to_uppercase())), read(distribution), "{name}");
    }
}
