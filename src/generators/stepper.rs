//! A generator's recurrence, and the two jobs that it may add: jumps and tuned code.
//!
//! The engines know generators through [`Stepper`] alone.

use std::fmt::Debug;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::Output;
use super::identity::Identity;
use crate::arithmetic::simd::{LANES, Rows, Runs};
use crate::arithmetic::{halves, joined};
use crate::error::{Error, Result};
use crate::linker::Piece;

/// The most words in one stream's state: 4 MiB.
pub(crate) const MAX_STATE_WORDS: usize = 1 << 20;

/// The most draws that a generator with no jump formula steps over.
const MAX_STEPPED_SKIP: u64 = 1 << 32;

/// A generator with its parameters, as pure functions of a state.
///
/// A state is [`state_words`](Self::state_words) words. The same words, in the same order, stand
/// in CPU memory, on the GPU and in checkpoints, so their layout is part of the file format.
/// Words that only pad the state are zero.
///
/// Two jobs are optional, and each has a trait of its own: [`Jump`] passes over many draws at once,
/// and [`Tuned`] makes many draws faster. Callers use the methods of `dyn Stepper` below, which fall
/// back on [`step`](Self::step) where a generator has left a job out.
///
/// # The WGSL twin
///
/// `ms_gen`, `MsGen` and `MS_GEN` start every name in a generator's file, so that several
/// generators can stand in one shader. `at` locates a state for `shaders/engine/state.wgsl`.
///
/// ```wgsl
/// struct MsGen { … }                                    // what stays in registers
/// fn ms_gen_load(at: u32) -> MsGen
/// fn ms_gen_store(at: u32, g: ptr<function, MsGen>)
/// fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32>  // `step`, low half first
///
/// // Optional: `open`, for seeding on the device.
/// fn ms_gen_open(at: u32, identity: vec4<u32>) -> MsGen
/// // Optional, for states that fit registers: `jump`, with a plan of at most 16 words and
/// // at most 40 loop iterations for each of them.
/// // It lets few streams occupy a whole device, and makes leapfrog O(1) a draw.
/// fn ms_gen_jump(g: ptr<function, MsGen>, plan: array<u32, MS_GEN_PLAN_WORDS>)
/// // Optional: moves to a position, counted from the start of the stream, in O(1).
/// fn ms_gen_seek(g: ptr<function, MsGen>, position: vec2<u32>)
/// // Optional: the words of four draws at once, called only while `ms_gen_aligned` holds.
/// fn ms_gen_aligned(g: ptr<function, MsGen>) -> bool
/// fn ms_gen_next4(g: ptr<function, MsGen>) -> vec4<u32>
/// // Optional: the same for eight draws.
/// fn ms_gen_next8(g: ptr<function, MsGen>) -> array<vec4<u32>, 2>
/// ```
///
/// The piece declares its optional functions with [`Piece::offering`], and the loops of
/// `ms_gen_next` with [`Piece::looping`]. Tests check both against the text.
pub(crate) trait Stepper: PlainLoops + Debug + Send + Sync + 'static {
    /// The name with its parameters, which parses back to this generator.
    fn name(&self) -> String;

    /// How a draw becomes a raw value and a word.
    fn output(&self) -> Output;

    /// A multiple of four, at most [`MAX_STATE_WORDS`].
    fn state_words(&self) -> usize;

    /// One draw. This is the definition that every faster path is tested against.
    fn step(&self, state: &mut [u32]) -> u64;

    /// The WGSL twin.
    fn shader(&self) -> Piece;

    /// For a quasi-random sequence, the draws in one point. Counts and skips are then in points.
    fn dimensions(&self) -> Option<usize> {
        None
    }

    /// Refuses a state, as from a checkpoint, that stepping could never reach or would panic on.
    fn check_state(&self, state: &[u32]) -> Result<()>;

    /// `Some(self)` if the generator implements [`Jump`].
    fn jumps(&self) -> Option<&dyn Jump> {
        None
    }

    /// `Some(self)` if the generator implements [`Tuned`].
    fn tuned(&self) -> Option<&dyn Tuned> {
        None
    }
}

/// Passing over many draws without making them.
pub(crate) trait Jump: Stepper {
    /// Works out, once for any number of states, what [`jump`](Self::jump) needs to pass over
    /// `distance` draws.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>>;

    /// Passes over the draws that `plan` was made for.
    fn jump(&self, state: &mut [u32], plan: &[u32]);

    /// About how many draws take as long as planning and making one jump. It decides when work is
    /// split by jumping, and never changes a value. It is `None` only for a generator that is made
    /// of others, if one of those has to step.
    fn jump_cost(&self) -> Option<u64>;
}

/// Faster ways to make the draws that [`Stepper::step`] defines. The implementations are under
/// `tuned`, and each overrides only the methods that it makes faster.
pub(crate) trait Tuned: Stepper {
    /// The next draws of one stream.
    fn draws(&self, state: &mut [u32], out: &mut [u64]) {
        self.plain_draws(state, out);
    }

    /// The words of the next draws of one stream.
    fn words(&self, _level: Level, state: &mut [u32], out: &mut [u32]) {
        self.plain_words(state, out);
    }

    /// The code that runs streams side by side, if that is ever faster than [`Self::words`].
    fn lanes(&self) -> Option<&dyn Lanes> {
        None
    }

    /// The same for whole draws of 64 bits, if that is faster than [`Self::draws`].
    fn wide_lanes(&self) -> Option<&dyn WideLanes> {
        None
    }

    /// For a generator that has lanes, whether [`Self::words`] is as fast as they are for a run of
    /// this length.
    fn is_fast_along(&self, _length: usize) -> bool {
        false
    }

    /// Opens consecutive streams from `first` on, as `Algorithm::open` would, into consecutive
    /// states, whatever those held. Stream numbers wrap.
    /// It returns false if the generator has no such code.
    fn open_in_turn(&self, _level: Level, _first: Identity, _states: &mut [u32]) -> bool {
        false
    }
}

/// SIMD across streams, with one stream in each lane.
pub(crate) trait Lanes: Sync {
    /// Fills each row with the next word of each of the sixteen consecutive `states`.
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>);

    /// `Some(self)` if the generator implements [`LaneRuns`].
    fn transposing(&self) -> Option<&dyn LaneRuns> {
        None
    }
}

/// [`Lanes`] that transpose their rows while they are still in registers. That pays where making a
/// row takes little longer than storing and loading it.
pub(crate) trait LaneRuns: Sync {
    /// Fills each run with the next words of one of the sixteen consecutive `states`.
    fn runs(&self, level: Level, states: &mut [u32], runs: Runs<'_>);
}

/// [`Lanes`] for a generator whose draws have 64 good bits.
pub(crate) trait WideLanes: Sync {
    /// Fills each row with the next draw of each of the sixteen consecutive `states`, as two words
    /// with the low half first.
    fn draw_rows(&self, level: Level, states: &mut [u32], rows: Rows<'_, { 2 * LANES }>);

    /// Gives each of those states a run of its next draws, `length` words long, which is a multiple
    /// of sixteen. The runs start `pitch` words apart in `out`.
    fn draw_runs(
        &self,
        level: Level,
        states: &mut [u32],
        out: &mut [u32],
        pitch: usize,
        length: usize,
    );
}

/// Loops over [`Stepper::step`]. Every generator gets a copy of its own, so that a caller with a
/// `dyn Stepper` pays for one indirect call a slice, and not for one a draw.
pub(crate) trait PlainLoops {
    fn plain_draws(&self, state: &mut [u32], out: &mut [u64]);

    fn plain_words(&self, state: &mut [u32], out: &mut [u32]);

    fn plain_skip(&self, state: &mut [u32], draws: u64);
}

impl<S: Stepper> PlainLoops for S {
    fn plain_draws(&self, state: &mut [u32], out: &mut [u64]) {
        out.fill_with(|| self.step(state));
    }

    fn plain_words(&self, state: &mut [u32], out: &mut [u32]) {
        let output = self.output();
        out.fill_with(|| output.word(self.step(state)));
    }

    fn plain_skip(&self, state: &mut [u32], draws: u64) {
        for _ in 0..draws {
            self.step(state);
        }
    }
}

/// What any generator can do, through its optional traits if it has them and by stepping if not.
impl dyn Stepper {
    /// As [`Jump::plan_jump`]. For a generator that steps, the plan is the distance itself.
    pub fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        match (self.jumps(), u64::try_from(distance)) {
            (Some(jumps), _) => jumps.plan_jump(distance),
            (None, Ok(steps @ ..=MAX_STEPPED_SKIP)) => Ok(halves(steps).to_vec()),
            (None, _) => Err(Error::Limit(format!(
                "{} has no formula for skipping and steps over at most 2^32 draws, not {distance}",
                self.name()
            ))),
        }
    }

    /// As [`Jump::jump`].
    pub fn jump(&self, state: &mut [u32], plan: &[u32]) {
        match self.jumps() {
            Some(jumps) => jumps.jump(state, plan),
            None => self.plain_skip(state, joined(plan)),
        }
    }

    /// As [`Jump::jump_cost`], and `None` for a generator that steps.
    pub fn jump_cost(&self) -> Option<u64> {
        self.jumps()?.jump_cost()
    }

    /// As [`Tuned::draws`].
    pub fn draws(&self, state: &mut [u32], out: &mut [u64]) {
        match self.tuned() {
            Some(tuned) => tuned.draws(state, out),
            None => self.plain_draws(state, out),
        }
    }

    /// As [`Tuned::words`].
    pub fn words(&self, level: Level, state: &mut [u32], out: &mut [u32]) {
        match self.tuned() {
            Some(tuned) => tuned.words(level, state, out),
            None => self.plain_words(state, out),
        }
    }

    /// As [`Tuned::lanes`].
    pub fn lanes(&self) -> Option<&dyn Lanes> {
        self.tuned()?.lanes()
    }

    /// Loop iterations, at most, in one call of `ms_gen_next`, as the twin's piece declares them.
    pub fn shader_loops(&self) -> u32 {
        self.shader().loops()
    }
}

/// Loop iterations, at most, in an `ms_gen_jump` whose plan has this many words. It is the bound
/// that [`Stepper`] sets for every twin: a round for each of a word's 32 bits, and some to spare.
pub(crate) fn shader_jump_loops(plan_words: usize) -> u32 {
    40 * plan_words as u32
}

#[cfg(test)]
mod tests {
    use crate::generators::Generator;
    use crate::linker::{Capability, Linker};

    /// Every registered variant, and generators whose twins leave out what those have.
    fn generators() -> Vec<Generator> {
        let others = ["forced:words=1/2", "xor(icg,tausworthe)", "xor(well512a,lxm32)"];
        [Generator::variants(), others.map(|name| name.parse().unwrap()).into()].concat()
    }

    fn linker(generator: &Generator) -> Linker {
        let mut linker = Linker::default();
        linker.piece(generator.0.shader(), "gen", "gen");
        linker
    }

    #[test]
    fn a_twin_declares_exactly_the_optional_functions_that_it_defines() {
        for generator in generators() {
            let (piece, linker) = (generator.0.shader(), linker(&generator));
            let defined = linker.names();
            for (capability, function) in [
                (Capability::Open, "ms_gen_open"),
                (Capability::Jump, "ms_gen_jump"),
                (Capability::Seek, "ms_gen_seek"),
                (Capability::Quads, "ms_gen_aligned"),
                (Capability::Quads, "ms_gen_next4"),
                (Capability::Eights, "ms_gen_two_blocks"),
            ] {
                let declared = piece.offers(capability);
                assert_eq!(declared, defined.contains(&function), "{generator}: {function}");
            }
            let has_plans = generator.0.jumps().is_some();
            assert!(has_plans || !piece.offers(Capability::Jump), "{generator} lacks `Jump`");
        }
    }

    #[test]
    fn a_twin_declares_loops_exactly_if_a_draw_reaches_one() {
        let opens_loop =
            |line: &str| matches!(line.split_whitespace().next(), Some("for" | "while" | "loop"));
        for generator in generators() {
            let loops = linker(&generator).link(["ms_gen_next"]).text.lines().any(opens_loop);
            assert_eq!(generator.0.shader().loops() > 0, loops, "{generator}");
        }
    }
}
