//! A stand-in for a generator whose WGSL is long.
//!
//! Drivers inline every call, so a kernel that tried twenty functions on such a generator would take
//! many seconds to compile. Those functions are tried on a recording of its draws instead.

use crate::error::{Result, require};
use crate::generators::{Output, Stepper};
use crate::linker::Piece;

/// A prime, so that rows and functions do not keep meeting the same draws.
const PERIOD: u32 = 1021;

/// Draws of another generator, repeated. The state is the index of the next.
#[derive(Debug)]
pub(super) struct Replay {
    name: String,
    output: Output,
    dimensions: Option<usize>,
    draws: Vec<u64>,
}

impl Replay {
    pub fn of(stepper: &dyn Stepper, state: &[u32]) -> Self {
        let mut draws = vec![0; PERIOD as usize];
        stepper.draws(&mut state.to_vec(), &mut draws);
        let (output, dimensions) = (stepper.output(), stepper.dimensions());
        Self { name: stepper.name(), output, dimensions, draws }
    }
}

impl Stepper for Replay {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn output(&self) -> Output {
        self.output
    }

    fn dimensions(&self) -> Option<usize> {
        self.dimensions
    }

    fn state_words(&self) -> usize {
        4
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let draw = self.draws[state[0] as usize];
        state[0] = (state[0] + 1) % PERIOD;
        draw
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/replay.wgsl"))
            .text(include_str!("../../../shaders/generators/cycle.wgsl"))
            .constant("MS_GEN_PERIOD", PERIOD)
            .table("MS_GEN_DRAWS", bytemuck::cast_slice(&self.draws).to_vec())
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[0] < PERIOD, "a recording has no draw {}", state[0]);
        Ok(())
    }
}
