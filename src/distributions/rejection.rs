//! Acceptance–rejection for a user's own density (Katzgraber 5.6). The twin of `rejection.wgsl`.

use std::fmt;
use std::sync::Arc;

use super::affine::{self, Affine};
use super::cells::{CELL_BITS, Polyline, tabulate};
use super::envelope::{self, Envelope};
use super::{Batches, DistributionEntry, DrawSource, Sampler, Shape, ValueType};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "rejection",
    parameters: ":low=,high=,density=F/F/…",
    examples: &["rejection:low=-1,high=3,density=0/2/0/0/1"],
    build: |spec| {
        let line = Polyline::parse(spec)?;
        let rejection = Rejection::new(line.low, line.high, |x| line.at(x))?;
        Ok(Rejection { name: line.text("rejection").into(), ..rejection }.into())
    },
}];

/// Your own density on [low, high), by acceptance–rejection under a staircase that hugs it.
///
/// The host tabulates the density once, as a cubic through four of its values in each of 1024
/// equal cells, and the engines draw from that table. So a smooth density is followed closely, a
/// jump is spread over its cell, and a peak narrower than a cell can be missed.
///
/// The values are the same on every platform if your function's are. `f64::exp` and its kind
/// differ between platforms; those of the `libm` crate do not.
///
/// ```
/// use manystreams::{Streams, distributions::Rejection, generators::Lxm32};
///
/// let parabola = Rejection::new(-1.0, 1.0, |x| 1.0 - x * x)?;
/// let values = Streams::new(Lxm32, 42).on_cpu()?.read(10_000, &parabola)?;
/// assert!((values.iter().map(|x| x * x).sum::<f32>() / 1e4 - 0.2).abs() < 0.01);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Rejection {
    name: Arc<str>,
    pub(super) line: Affine,
    pub(super) envelope: Envelope,
}

/// Copies share their name, so comparing them is quick.
impl PartialEq for Rejection {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.name, &other.name)
            || (&self.name, &self.line, &self.envelope)
                == (&other.name, &other.line, &other.envelope)
    }
}

impl Eq for Rejection {}

scalar!(Rejection: f32);

impl Rejection {
    /// The density need not integrate to 1. It must be finite and not negative, at both ends too.
    ///
    /// # Errors
    ///
    /// If `low` is not below `high`, or the density is negative, not finite or zero everywhere.
    pub fn new(low: f32, high: f32, density: impl Fn(f64) -> f64) -> Result<Self> {
        let cells = tabulate("rejection", low, high, density)?;
        Ok(Self {
            name: format!("rejection of a density from {low:?} to {high:?}").into(),
            line: Affine::between(low, high),
            envelope: Envelope::new(&cells, 32 - CELL_BITS),
        })
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Sampler for Rejection {
    fn shape(&self, output: Output) -> Result<Shape> {
        Ok(self.envelope.shape(ValueType::F32, output))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        out[0] = self.line.floor((self.envelope.point(source) >> CELL_BITS) as u32);
    }

    fn batches(&self, output: Output) -> Option<Batches<'_>> {
        Envelope::suits_batches(output).then_some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        Piece::new(shader!("rejection"))
            .using(&affine::SHADER)
            .using(&envelope::SHADER)
            .constant("MS_DIST_CELL_BITS", CELL_BITS)
            .table("MS_DIST_LINE", self.line.quad().to_vec())
            .table("MS_DIST_TABLE", self.envelope.words())
    }
}
