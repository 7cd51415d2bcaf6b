//! An estimate of what a kernel would do on a Radeon RX 6800 (navi21). Nothing here is measured.

use crate::assembly::Cost;
use crate::radv::Compiled;

/// 60 compute units of two SIMDs, each with 32 lanes, at a boost clock of 2105 MHz.
const SIMDS: f64 = 120.0;
const LANES: f64 = 32.0;
const CLOCK: f64 = 2.105e9;
const BYTES_PER_SECOND: f64 = 512e9;

/// RADV runs compute kernels in waves of 64. A SIMD holds up to 16 of them, which share 512 vector
/// registers for each invocation, and two SIMDs share 64 KiB of workgroup memory.
const WAVE: f64 = 64.0;
const MOST_WAVES: f64 = 16.0;
const REGISTERS: f64 = 512.0;
const CHIP_BYTES: f64 = 65536.0;

/// The mean attempts that a wave makes for one value in each invocation, if one invocation alone
/// would make `alone`. It is the mean of the largest of 64 geometric numbers: the sum, over k, of the
/// chance that some invocation fails k times.
pub fn attempts_of_a_wave(alone: f64) -> f64 {
    let rejection = 1.0 - 1.0 / alone;
    (0..1000).map(|k| 1.0 - (1.0 - rejection.powi(k)).powf(WAVE)).sum()
}

/// One invocation's share of a fill.
pub struct Work {
    /// The cost of each word in the hot loop.
    pub word: Cost,
    /// The cost of all that comes before and after it: jumps, and copying a table.
    pub setup: Cost,
    pub words: f64,
    /// The bytes of memory that move for each word, all told.
    pub bytes: f64,
}

/// The rates, in bytes written a second, that three limits would each allow.
pub struct Estimate {
    /// The waves that are resident on each SIMD.
    pub waves: f64,
    pub compute: f64,
    /// What those waves can do, each waiting for every result before it goes on.
    pub occupancy: f64,
    pub memory: f64,
}

impl Estimate {
    pub fn new(compiled: &Compiled, work: &Work, invocations: f64, workgroup: f64) -> Self {
        let by_registers = (REGISTERS / compiled.registers as f64).floor();
        let workgroups = (CHIP_BYTES / compiled.chip_bytes.max(1) as f64).floor();
        let by_chip = workgroups * (workgroup / WAVE).ceil() / 2.0;
        let waves = MOST_WAVES.min(by_registers).min(by_chip).min(invocations / WAVE / SIMDS);
        let each_word = |part: fn(&Cost) -> f64| part(&work.word) + part(&work.setup) / work.words;
        Self {
            waves,
            compute: 4.0 * SIMDS * LANES * CLOCK / each_word(|cost| cost.cycles),
            occupancy: 4.0 * SIMDS * waves * WAVE * CLOCK / each_word(|cost| cost.latency),
            memory: 4.0 * BYTES_PER_SECOND / work.bytes,
        }
    }

    /// The lowest of the limits.
    pub fn bound(&self) -> &'static str {
        if self.memory <= self.compute.min(self.occupancy) {
            "memory"
        } else if self.compute <= self.occupancy {
            "compute"
        } else {
            "occupancy"
        }
    }
}
