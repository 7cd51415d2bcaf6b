//! What passes between the host and a device. The GPU engine follows these rules, and the choice of
//! an engine estimates by them, even in a build that has no GPU engine.

use crate::generators::Stepper;
use crate::linker::Capability;
use crate::streams::{Origin, Streams};

/// The words in one read of a real GPU, which needs a large block to occupy it.
pub(crate) const READ_WORDS: u64 = 1 << 24;

/// Where the streams come from, if a kernel can seed them. If not, their states are uploaded.
pub(crate) fn seeded_on_device(streams: &Streams, stepper: &dyn Stepper) -> Option<Origin> {
    streams.origin().filter(|origin| {
        origin.ordinals.is_empty()
            && streams.position() == Some(0)
            && stepper.shader().offers(Capability::Open)
    })
}
