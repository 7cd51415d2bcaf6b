//! A family with the same parameters for every value, as an ordinary distribution. The twin of
//! `constant.wgsl`.

use std::fmt;

use fearless_simd::Level;

use super::method::written;
use super::{Batch, Parameters, Varying};
use crate::arithmetic::halves;
use crate::distributions::{Attempts, Batches, DrawSource, Reading, Sampler, Shape};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;

#[derive(Clone, Copy)]
pub(crate) struct Fixed {
    family: &'static dyn Varying,
    parameters: Parameters,
    /// What stands before the parameters in its name, and what stands after them.
    frame: [&'static str; 2],
}

impl Fixed {
    /// Fails as [`Varying::check`] does.
    pub fn new(family: &'static dyn Varying, parameters: Parameters) -> Result<Self> {
        family.check(parameters)?;
        let wide = family.parameters()[0].value_type.words() == 2;
        Ok(Self { family, parameters, frame: [":", if wide { ",bits=64" } else { "" }] })
    }

    /// The same, named as a call of a kernel's function.
    pub(super) fn called(self) -> Self {
        Self { frame: [" as in a kernel (", ")"], ..self }
    }
}

impl PartialEq for Fixed {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self.family, other.family) && self.parameters == other.parameters
    }
}

impl fmt::Display for Fixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([before, after], family) = (self.frame, self.family);
        write!(
            f,
            "{}{before}{}{after}",
            family.name(),
            written(family.parameters(), self.parameters)
        )
    }
}

impl fmt::Debug for Fixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Sampler for Fixed {
    fn shape(&self, output: Output) -> Result<Shape> {
        Ok(self.family.shape(output))
    }

    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let words = self.family.value_type().words();
        out[..words].copy_from_slice(&halves(self.family.sample(source, self.parameters))[..words]);
    }

    /// A trial's second attempt differs from its first, which [`Attempts`] does not allow.
    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        (self.family.name() != "bernoulli").then_some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        let table = self.parameters.map(halves).concat();
        self.family.shader().text(shader!("varying/constant")).table("MS_DIST_PARAMETERS", table)
    }
}

impl Attempts for Fixed {
    fn reading(&self, _: Output) -> Reading {
        self.family.reading()
    }

    fn limit(&self) -> u32 {
        self.family.limit()
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let (names, numbers) = (self.family.parameters(), self.parameters.map(halves));
        let columns = numbers.each_ref().map(|number| &number[..names[0].value_type.words()]);
        let columns = &columns[..names.len()];
        self.family.attempt(level, output, Batch { failed: 0, columns, units, values, passed });
    }
}
