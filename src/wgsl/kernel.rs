//! The engine's own kernels, linked from the functions that users get.

use std::ops::RangeInclusive;

use super::Target;
use super::attest::attest;
use super::compose::sampler_piece;
use super::pairs::Pairs;
use super::state::StateLayout;
use super::teams::Teams;
use crate::distributions::{Sampler, Shape};
use crate::generators::Stepper;
use crate::generators::algorithm::generator_piece;
use crate::linker::{Capability, Linked, Linker, Piece};
use crate::streams::Order;

/// The entry point of every kernel here.
pub(crate) const ENTRY: &str = "ms_main";
pub(crate) const OUTPUT_BINDING: u32 = 2;
pub(crate) const JOB_BINDING: u32 = 3;
pub(crate) const LEDGER_BINDING: u32 = 4;
pub(crate) const PLANS_BINDING: u32 = 5;

/// Drivers inline every call, so the calls that make four words measure the size of a kernel's hot
/// path. Up to this many, it may be copied four times over, or eight for `columns.wgsl`. That takes
/// in `lxm32` and Philox, whose loop counters would otherwise cost a tenth of their time, while
/// lavapipe still compiles the result in a fraction of a second.
const MOST_COPIED_CALLS: u64 = 130;

/// Past this many, as for a sum of two large generators, drivers take seconds over the hot path.
/// The few instructions that making four words at once saves are then not worth it.
const MOST_QUAD_CALLS: u64 = 600;

/// A draw with more loop iterations than this dwarfs the kernel's own loops, so nothing is gained by
/// making four words at once.
const MOST_QUAD_LOOPS: u32 = 16;

/// States of this many words are tables that may stay in registers. FXC copies such a table at every
/// call, and takes most of a minute over a kernel that draws in twenty places.
const REGISTER_TABLE_WORDS: RangeInclusive<usize> = 17..=160;

/// How a fill kernel stores its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Stores {
    /// Word by word, at any address.
    Direct,
    /// Each invocation writes its own run, eight aligned words at a time.
    Runs,
    /// Each invocation writes interleaved values of eight streams at a time.
    Columns,
    /// Eight neighbouring invocations swap values, and each then writes one of each of their streams.
    Transposed,
    /// Each invocation runs two lag tables, and stores as `Runs` or as `Transposed` does.
    Pairs(Pairs),
    /// Runs pass through workgroup memory, so that neighbours write neighbouring addresses.
    Staged { aligned: bool },
    /// A team of invocations makes each row, and its lanes write neighbouring values.
    Teams(Teams),
}

impl Stores {
    /// A row's count is a multiple of this, for values of `width` words.
    pub fn unit(self, width: u64) -> u64 {
        let words: u64 = match self {
            Self::Direct | Self::Staged { aligned: false } | Self::Teams(_) => 1,
            Self::Staged { aligned: true } => 4,
            Self::Runs | Self::Pairs(_) => 8,
            Self::Columns | Self::Transposed => 16,
        };
        words >> width.trailing_zeros().min(words.ilog2())
    }

    /// The rows that one invocation makes.
    pub fn abreast(self) -> u64 {
        match self {
            Self::Columns => 8,
            Self::Pairs(_) => 2,
            _ => 1,
        }
    }

    /// A job's streams are a multiple of this.
    pub fn together(self) -> u64 {
        match self {
            Self::Transposed | Self::Pairs(Pairs { order: Order::Interleaved, .. }) => {
                8 * self.abreast()
            }
            _ => self.abreast(),
        }
    }

    /// The order of the values that it writes. `Direct` can write the other one too.
    pub fn order(self) -> Order {
        match self {
            Self::Runs | Self::Staged { .. } => Order::Stream,
            Self::Direct | Self::Columns | Self::Transposed => Order::Interleaved,
            Self::Pairs(Pairs { order, .. }) | Self::Teams(Teams { order, .. }) => order,
        }
    }
}

/// How a fill kernel makes its values. Longer code gets fewer copies, so that it compiles quickly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Batching {
    /// One value at a time.
    Single,
    /// Four words at a time.
    Quads,
    /// Four words at a time, in code short enough to copy.
    Unrolled,
}

impl Batching {
    pub fn of(target: &Target, stepper: &dyn Stepper, sampler: &dyn Sampler, shape: Shape) -> Self {
        let slow = target.compiles_slowly && REGISTER_TABLE_WORDS.contains(&stepper.state_words());
        if slow || !shape.maps_words(stepper.output()) || stepper.shader_loops() > MOST_QUAD_LOOPS {
            return Self::Single;
        }
        let linker = with_sampler(target.linker(stepper), stepper, sampler, shape);
        let four = linker.calls("ms_gen_next4") + linker.calls("ms_dist_map_quad");
        match four {
            // A generator with no shorter way to make four words has four copies of one draw.
            _ if four > MOST_QUAD_CALLS && four > 3 * linker.calls("ms_dist_bits") => Self::Single,
            0..=MOST_COPIED_CALLS if stepper.shader_loops() == 0 => Self::Unrolled,
            _ => Self::Quads,
        }
    }
}

fn with_sampler(
    mut linker: Linker,
    stepper: &dyn Stepper,
    sampler: &dyn Sampler,
    shape: Shape,
) -> Linker {
    linker.piece(sampler_piece(sampler, stepper, shape), "dist", "dist");
    linker
}

/// One fill kernel, for any generator and distribution.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FillKernel {
    pub stores: Stores,
    pub batching: Batching,
    /// Several invocations share a stream, and jump to their segments.
    pub segmented: bool,
    /// Consecutive values of a stream that stay together in the output.
    pub group: u32,
    pub workgroup: u32,
}

impl FillKernel {
    pub fn link(
        self,
        target: &Target,
        stepper: &dyn Stepper,
        sampler: &dyn Sampler,
        shape: Shape,
    ) -> Linked {
        let paired = matches!(self.stores, Stores::Pairs(_));
        let target = &Target { layout: StateLayout { paired, ..target.layout }, ..*target };
        let generator = match self.stores {
            Stores::Teams(teams) => {
                stepper.output().describe(teams.piece(generator_piece(stepper)))
            }
            _ => generator_piece(stepper),
        };
        let linker = with_sampler(target.linker_around(generator), stepper, sampler, shape);
        let piece = Piece::new(include_str!("../../shaders/kernels/job.wgsl"))
            .text(if self.segmented {
                include_str!("../../shaders/kernels/segments.wgsl")
            } else {
                include_str!("../../shaders/kernels/whole_streams.wgsl")
            })
            .constant("MS_GROUP_VALUES", self.group)
            .constant("MS_MAKES_QUADS", self.batching != Batching::Single)
            .text(match self.batching {
                Batching::Single => include_str!("../../shaders/kernels/no_quads.wgsl"),
                _ => include_str!("../../shaders/kernels/quads.wgsl"),
            })
            .text(self.sixteen(target, stepper, &linker))
            .text(include_str!("../../shaders/kernels/transpose.wgsl"));
        let eight = if target.int64 {
            include_str!("../../shaders/kernels/eight_int64.wgsl")
        } else {
            include_str!("../../shaders/kernels/eight_portable.wgsl")
        };
        let piece = match self.stores {
            Stores::Teams(_) => piece,
            Stores::Direct => piece.text(include_str!("../../shaders/kernels/direct.wgsl")),
            Stores::Runs => piece.text(eight).text(include_str!("../../shaders/kernels/runs.wgsl")),
            Stores::Columns => {
                piece.text(eight).text(include_str!("../../shaders/kernels/columns.wgsl"))
            }
            // llvmpipe keeps in memory every variable of a loop that has a barrier. That costs more
            // than it saves, unless the state is small.
            Stores::Transposed => (piece.text(eight))
                .text(include_str!("../../shaders/kernels/transposed.wgsl"))
                .constant("MS_KEEPS_BANDS", stepper.state_words() < *REGISTER_TABLE_WORDS.start()),
            Stores::Pairs(pairs) => pairs.describe(piece.text(eight)),
            Stores::Staged { aligned } => {
                piece.text(include_str!("../../shaders/kernels/staged.wgsl")).text(if aligned {
                    include_str!("../../shaders/kernels/staged_vectors.wgsl")
                } else {
                    include_str!("../../shaders/kernels/staged_words.wgsl")
                })
            }
        };
        link_work(target, linker, piece, self.workgroup)
    }

    /// The text that makes sixteen words.
    fn sixteen(self, target: &Target, stepper: &dyn Stepper, linker: &Linker) -> &'static str {
        let shader = stepper.shader();
        // A software driver gains from a longer loop, if the distribution is short enough to copy.
        let lengthens = matches!(self.stores, Stores::Runs | Stores::Transposed)
            && self.batching != Batching::Single
            && !target.compiles_slowly
            && linker.calls("ms_dist_map_quad") <= MOST_COPIED_CALLS;
        // Such a driver copies a table that slides in each round of a loop.
        let slides = shader.lag_table().is_some_and(|table| table.slides);
        if lengthens && shader.offers(Capability::Eights) {
            include_str!("../../shaders/kernels/sixteen_in_eights.wgsl")
        } else if self.batching == Batching::Unrolled || lengthens && slides {
            include_str!("../../shaders/kernels/sixteen_unrolled.wgsl")
        } else {
            include_str!("../../shaders/kernels/sixteen_rolled.wgsl")
        }
    }
}

/// Links a kernel around a piece that defines `ms_work`.
fn link_work(target: &Target, mut linker: Linker, work: Piece, workgroup: u32) -> Linked {
    let main = work.text(include_str!("../../shaders/kernels/main.wgsl"));
    linker.piece(attest(0, LEDGER_BINDING), "gen", "gen");
    // FXC refuses a barrier after a loop whose count differs between invocations.
    let main = main.constant("MS_WAITS_LAST", target.software && !target.compiles_slowly);
    linker.piece(main.constant("MS_WORKGROUP", workgroup), "gen", "gen");
    target.link(&linker, [ENTRY])
}

/// The size of a generator's draw once a driver has inlined it, as a number of calls.
pub(crate) fn draw_size(target: &Target, stepper: &dyn Stepper) -> u64 {
    1 + target.linker(stepper).calls("ms_gen_next")
}

/// The kernel that packs 16-bit values, two to a word.
pub(crate) fn packing(target: &Target, workgroup: u32) -> Linked {
    let work = Piece::new(include_str!("../../shaders/kernels/pack.wgsl"));
    link_work(target, Linker::default(), work, workgroup)
}

/// The kernel that seeds a buffer of states, for a generator that has `ms_gen_open`.
pub(crate) fn seeding(target: &Target, stepper: &dyn Stepper, workgroup: u32) -> Linked {
    let work = Piece::new(include_str!("../../shaders/kernels/seed.wgsl"));
    link_work(target, target.linker(stepper), work, workgroup)
}
