//! Uniform real numbers.

use super::Parameter;
use super::method::{INPUTS, Method};
use crate::distributions::affine::{self, Affine};
use crate::distributions::{Reading, Unit, ValueType};
use crate::linker::Piece;

#[derive(Debug)]
pub(super) struct Uniform32;

impl Method for Uniform32 {
    type Parameter = u32;
    type Unit = u32;
    type Value = u32;

    const NAME: &str = "uniform";
    const PARAMETERS: &[Parameter] = &[
        Parameter { name: "low", value_type: ValueType::F32, default: Some(0.0) },
        Parameter { name: "high", value_type: ValueType::F32, default: Some(1.0) },
    ];
    const RULE: &str = "the ends must be finite, and low must not be above high";
    const VALUE: ValueType = ValueType::F32;
    const READING: Reading = Reading { unit: Unit::Word, count: 1 };

    fn valid(parameters: [u32; 4]) -> bool {
        let [low, high, ..] = parameters.map(f32::from_bits);
        low.is_finite() & high.is_finite() & (low <= high)
    }

    fn attempt(parameters: [u32; 4], [word, ..]: [u32; INPUTS], _: u32) -> (u32, bool) {
        let [low, high, ..] = parameters.map(f32::from_bits);
        if !Self::valid(parameters) {
            return (0, true);
        }
        (Affine::between(low, high).floor(word & 0xFFFF_FF00), true)
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/uniform32"))
            .using(&affine::SHADER)
            .using(&crate::distributions::elementary::IEEE32)
    }
}
