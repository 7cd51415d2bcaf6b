//! The form of the kernel in which an invocation advances two lag tables: `pairs.wgsl`.

use super::Target;
use crate::linker::{LagTable, Piece};
use crate::streams::Order;

/// Two neighbouring streams whose tables share each access to the state buffer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pairs {
    table: LagTable,
    pub order: Order,
}

impl Pairs {
    /// It is `None` unless pairs would work on this target, and be the faster way.
    pub fn new(target: &Target, table: LagTable, order: Order) -> Option<Self> {
        let shortest = table.lags.into_iter().filter(|&lag| lag > 0).min()?;
        let wide = target.software && target.int64 && target.layout.tile > 1;
        // A table that slides stays in registers. The words of a quad must not depend on each other.
        (wide && !table.slides && shortest * table.width >= 4).then_some(Self { table, order })
    }

    /// Adds the kernel's text to that of a job.
    pub(super) fn describe(self, piece: Piece) -> Piece {
        let LagTable { width, lags, steps_per_draw, .. } = self.table;
        // In a twister, the first two lags start in the same quad, and the first fills it.
        let [first, second] = [lags[0] * width, lags[1] * width];
        let trails = first.is_multiple_of(4) && second.div_ceil(4) == first / 4;
        piece
            .text(include_str!("../../shaders/kernels/pair_ring.wgsl"))
            .text(include_str!("../../shaders/kernels/pairs.wgsl"))
            .constant("MS_PAIR_INTERLEAVES", self.order == Order::Interleaved)
            .constant("MS_PAIR_LAGS", &lags[..])
            .constant("MS_PAIR_DRAW_STEPS", steps_per_draw)
            .constant("MS_PAIR_TRAILS", trails)
    }
}
