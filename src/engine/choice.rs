//! Estimates whether the CPU engine or a GPU delivers a job's values sooner.
//!
//! No hardware GPU has been measured, so the figures for one are estimates. The rule has only to
//! be right where one device is much the faster, and a wrong choice never changes a value.

use super::Device;
use crate::Streams;
use crate::distributions::{Reads, Sampler, Shape, ValueType, shape_for};
use crate::error::Result;
use crate::generators::Stepper;
use crate::linker::Capability;
use crate::wgsl::transfer::seeded_on_device;

/// Loading a driver and opening a device take a few tenths of a second.
const OPENING_SECONDS: f64 = 0.3;

/// Compiling the kernels that seed and fill takes about a tenth of a second each, and proving
/// them adds up to a quarter.
const COMPILING_SECONDS: f64 = 0.25;

/// Submitting work, and waking when its results are mapped.
const ROUND_TRIP_SECONDS: f64 = 2e-4;

/// One invocation issues an instruction about every five cycles, at 2 GHz. A GPU is fast only
/// because it runs many invocations at once.
const INSTRUCTION_SECONDS: f64 = 2.5e-9;

/// This many invocations, such as the team of one lag table, share one compute unit. That is no
/// faster than one core's SIMD.
const ONE_WORKGROUP: f64 = 256.0;

/// What a piece of work costs on either device.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cost {
    /// On one core.
    pub cpu_seconds: f64,
    pub gpu_instructions: f64,
}

impl Cost {
    /// A draw with SIMD. Such generators give 4 to 20 GB/s on a core, and take 20 to 60
    /// instructions on a GPU (see `docs/performance.md`).
    const TUNED_DRAW: Self = Self { cpu_seconds: 0.4e-9, gpu_instructions: 30.0 };

    /// A draw without SIMD, or one round of a loop inside a draw: about five cycles of a core.
    const PLAIN_DRAW: Self = Self { cpu_seconds: 1.5e-9, gpu_instructions: 30.0 };

    /// Turning a word into a value with SIMD. It lies between `f32`, which is nearly free, and the
    /// normal, which takes 0.7 ns and 40 instructions.
    const TUNED_MAP: Self = Self { cpu_seconds: 0.2e-9, gpu_instructions: 20.0 };

    /// Each draw's share of a distribution whose attempts are made many at once, as the gamma's are.
    const BATCHED: Self = Self { cpu_seconds: 1e-9, gpu_instructions: 200.0 };

    /// Each draw's share of a 64-bit quantile or logarithm. A GPU builds every 64-bit operation from
    /// tens or hundreds of its own.
    const WIDE: Self = Self { cpu_seconds: 0.7e-9, gpu_instructions: 1000.0 };

    /// Each draw's share of a distribution that runs a value at a time. Its fixed-point logarithm
    /// or search takes some 30 cycles of a core, and a GPU must build wide products from pieces.
    const SAMPLING: Self = Self { cpu_seconds: 10e-9, gpu_instructions: 200.0 };

    pub fn of_draw(stepper: &dyn Stepper) -> Self {
        // Lag tables and counters use SIMD within a stream, and the others across streams.
        let tuned = stepper.lanes().is_some()
            || stepper.shader().offers(Capability::Quads)
            || stepper.shader().lag_table().is_some();
        let first = if tuned { Self::TUNED_DRAW } else { Self::PLAIN_DRAW };
        first.plus(Self::PLAIN_DRAW.times(stepper.shader_loops().into()))
    }

    fn of_value(stepper: &dyn Stepper, sampler: &dyn Sampler, shape: Shape) -> Self {
        let draws = f64::from(match shape.reads {
            // A budget is well above the mean.
            Reads::Variable { budget, .. } => budget.div_ceil(2),
            _ => shape.most_draws(stepper.output()),
        });
        let making = match (sampler.tuned(), sampler.batches(stepper.output())) {
            (None, None) => Self::SAMPLING,
            _ if shape.value_type == ValueType::F64 && shape.loops > 0 => Self::WIDE,
            (_, Some(_)) => Self::BATCHED,
            (Some(_), None) => Self::TUNED_MAP,
        };
        Self::of_draw(stepper).plus(making).times(draws)
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            cpu_seconds: self.cpu_seconds + other.cpu_seconds,
            gpu_instructions: self.gpu_instructions + other.gpu_instructions,
        }
    }

    pub fn times(self, factor: f64) -> Self {
        Self {
            cpu_seconds: self.cpu_seconds * factor,
            gpu_instructions: self.gpu_instructions * factor,
        }
    }
}

/// Work whose results the host needs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Workload {
    /// All of the work.
    pub cost: Cost,
    /// The most cores that can share it.
    pub threads: f64,
    /// The invocations that share it on a GPU.
    pub invocations: f64,
    /// The states that go to a GPU, and the results that come back.
    pub bytes: f64,
    /// How often the host waits for results.
    pub reads: f64,
}

impl Workload {
    /// `count` values, or quasi-random points, from each stream, read `read_words` words at a time.
    pub fn fill(
        streams: &Streams,
        count: u64,
        sampler: &dyn Sampler,
        read_words: u64,
    ) -> Result<Self> {
        let stepper = &*streams.stepper()?;
        let shape = shape_for(sampler, stepper)?;
        let len = streams.len() as f64;
        let values = len * count as f64 * stepper.dimensions().unwrap_or(1) as f64;
        let words = values * shape.words() as f64;
        let read = words.clamp(1.0, read_words as f64);
        let fixed = shape.fixed_draws(stepper.output()).is_some();
        // The CPU engine cuts a stream among its threads if a read repays the jumps.
        let cuts =
            fixed && stepper.jump_cost().is_some_and(|cost| read / len >= 64.0 * cost as f64);
        let seeds_itself = seeded_on_device(streams, stepper).is_some();
        let state_words = if seeds_itself { 0.0 } else { len * stepper.state_words() as f64 };
        #[cfg(feature = "gpu")]
        let invocations = crate::gpu::usual_invocations(stepper, shape, streams.len(), read as u64);
        #[cfg(not(feature = "gpu"))]
        let invocations = streams.len();
        Ok(Self {
            cost: Cost::of_value(stepper, sampler, shape).times(values),
            threads: if cuts { f64::INFINITY } else { len },
            invocations: invocations as f64,
            bytes: 4.0 * (words + state_words),
            reads: (words / read).ceil(),
        })
    }

    /// Opens the device that should finish first. No adapter is even listed unless the best kind of
    /// GPU would beat the CPU engine.
    pub fn device(&self) -> Device {
        #[cfg(feature = "gpu")]
        {
            let cores = rayon::current_num_threads();
            if gpu_is_sooner(self, cores, Card::DISCRETE) {
                return Device::first_gpu(|kind| {
                    let discrete = kind == crate::wgpu::DeviceType::DiscreteGpu;
                    discrete || gpu_is_sooner(self, cores, Card::INTEGRATED)
                });
            }
        }
        Device::Cpu
    }
}

/// A kind of GPU. wgpu tells no more of an adapter's speed than whether it is discrete.
#[derive(Debug, Clone, Copy)]
struct Card {
    /// The invocations that it runs at once, each at [`INSTRUCTION_SECONDS`].
    invocations: f64,
    /// Copies between its memory and the caller's.
    bytes_per_second: f64,
}

impl Card {
    /// The best kind: about 4096 lanes, each of which takes turns among four invocations. PCIe 4
    /// carries 25 GB/s, but one thread then copies from the staging buffer, at about 10.
    const DISCRETE: Self = Self { invocations: 16_384.0, bytes_per_second: 10e9 };

    /// About 512 lanes, and the same two copies within the memory that it shares with the host.
    const INTEGRATED: Self = Self { invocations: 2048.0, bytes_per_second: 8e9 };
}

/// The rule.
fn gpu_is_sooner(job: &Workload, cores: usize, card: Card) -> bool {
    let on_cpu = job.cost.cpu_seconds / job.threads.min(cores as f64);
    let computing =
        job.cost.gpu_instructions * INSTRUCTION_SECONDS / job.invocations.min(card.invocations);
    let moving = job.bytes / card.bytes_per_second + job.reads * ROUND_TRIP_SECONDS;
    let on_gpu = OPENING_SECONDS + COMPILING_SECONDS + computing + moving;
    job.invocations > ONE_WORKGROUP && on_gpu < on_cpu
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distributions::Sealed;
    use crate::wgsl::transfer::READ_WORDS;
    use crate::{AnyDistribution, Generator, Partition};

    fn set(generator: &str, streams: u64) -> Streams {
        Streams::new(generator.parse::<Generator>().unwrap(), 1).count(streams)
    }

    fn job(streams: &Streams, count: u64, distribution: &str) -> Workload {
        let distribution: AnyDistribution = distribution.parse().unwrap();
        Workload::fill(streams, count, distribution.sampler(), READ_WORDS).unwrap()
    }

    const GAMMA: &str = "gamma:shape=2";

    #[test]
    fn one_twister_or_five_numbers_never_go_to_the_best_gpu() {
        for distribution in AnyDistribution::variants() {
            for (streams, count) in [(set("mt19937", 1), 1 << 50), (set("lxm32", 1), 5)] {
                let job =
                    Workload::fill(&streams, count, distribution.sampler(), READ_WORDS).unwrap();
                assert!(!gpu_is_sooner(&job, 1, Card::DISCRETE), "{streams}, {distribution}");
            }
        }
        for generator in Generator::catalogue() {
            let job = job(&Streams::new(&generator, 1), 5, "f64");
            assert!(!gpu_is_sooner(&job, 1, Card::DISCRETE), "{generator}");
        }
    }

    #[test]
    fn the_choice_follows_the_job_the_cores_and_the_card() {
        // The last column is the choice with a discrete card, and with an integrated one.
        for (generator, streams, count, distribution, cores, expected) in [
            // Costly values repay the start, but only if there are enough of them.
            ("lxm32", 1 << 16, 1 << 18, GAMMA, 2, [true, true]),
            ("lxm32", 1 << 16, 1 << 6, GAMMA, 2, [false, false]),
            // Rejection cannot be cut into segments, so few streams leave lanes idle.
            ("lxm32", 64, 1 << 28, GAMMA, 2, [false, false]),
            // More cores beat a small GPU, and then any.
            ("lxm32", 1 << 16, 1 << 20, GAMMA, 4, [true, false]),
            ("lxm32", 1 << 16, 1 << 20, GAMMA, 32, [false, false]),
            // 64-bit floats cost a GPU far more than a core.
            ("lxm32", 1 << 16, 1 << 20, "gamma:shape=2,bits=64", 2, [true, false]),
            // A few cores make cheap values faster than they can be read back.
            ("lxm32", 4096, 1 << 24, "f32", 4, [false, false]),
            ("lxm32", 4096, 1 << 24, "f32", 1, [true, true]),
            ("mt19937", 4096, 1 << 24, "f32", 1, [true, true]),
            // One stream of a slow generator that jumps fills a card.
            ("eicg", 1, 1 << 30, "f32", 4, [true, true]),
        ] {
            let job = job(&set(generator, streams), count, distribution);
            let chosen = [Card::DISCRETE, Card::INTEGRATED].map(|c| gpu_is_sooner(&job, cores, c));
            assert_eq!(chosen, expected, "{generator}, {distribution}, {cores} cores: {job:?}");
        }
    }

    #[test]
    fn uploading_large_states_can_outweigh_the_work() {
        // Neither is seeded on the device, and these states of `plfg` take 12 GB.
        let [small, large] = ["sprng-lcg64", "plfg"].map(|name| job(&set(name, 1 << 17), 1, "f32"));
        let cost = Cost { cpu_seconds: 1.0, gpu_instructions: 1e9 };
        assert!(gpu_is_sooner(&Workload { cost, ..small }, 1, Card::DISCRETE));
        assert!(!gpu_is_sooner(&Workload { cost, ..large }, 1, Card::DISCRETE));
    }

    #[test]
    fn invocations_depend_on_how_a_stream_can_be_shared() {
        let launched = |streams: Streams, name| job(&streams, 1 << 20, name).invocations;
        assert_eq!(launched(set("lxm32", 1), "f32"), 16_384.0);
        assert_eq!(launched(set("lxm32", 100), "f32"), 131_072.0);
        assert_eq!(launched(set("lxm32", 100), GAMMA), 100.0);
        assert_eq!(launched(set("mlfg", 100), "f32"), 1600.0);
        assert_eq!(launched(set("mlfg", 100).partition(Partition::Leapfrog(100)), "f32"), 100.0);
        assert_eq!(launched(set("well19937c", 100), "f32"), 100.0);
    }
}
