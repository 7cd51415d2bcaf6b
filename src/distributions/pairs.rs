//! Two 16-bit values as one word, which lets a fill kernel write them packed. The twin of `pairs.wgsl`.

use std::fmt;
use std::sync::Arc;

use super::{DrawSource, Reads, Sampler, Shape, ValueType};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;

/// Consecutive values of a distribution that maps a word to 16 bits, the first in the low half.
#[derive(Debug, Clone)]
pub(crate) struct Pairs(pub Arc<dyn Sampler>);

impl PartialEq for Pairs {
    fn eq(&self, other: &Self) -> bool {
        self.0.same(&*other.0)
    }
}

impl fmt::Display for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "pairs of {}", self.0)
    }
}

impl Sampler for Pairs {
    fn shape(&self, _: Output) -> Result<Shape> {
        Ok(Shape::scalar(ValueType::U32, Reads::Fixed(2)))
    }

    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let mut second = [0];
        self.0.sample(source, out);
        self.0.sample(source, &mut second);
        out[0] |= second[0] << 16;
    }

    fn shader(&self, output: Output) -> Piece {
        self.0.shader(output).text(shader!("pairs"))
    }
}
