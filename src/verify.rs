//! Checks that a device gives the right bits.
//!
//! ```
//! use manystreams::verify::Verifier;
//! use manystreams::{Device, generators::Philox4x32};
//!
//! let mut verifier = Verifier::new(&Device::auto());
//! assert_eq!(verifier.known_answers(&Philox4x32.into())?, None);
//! assert!(verifier.values() > 0);
//! # Ok::<(), manystreams::Error>(())
//! ```

use crate::distributions::{AnyDistribution, Raw64};
use crate::error::{Error, Result};
pub use crate::mismatch::Mismatch;
use crate::spec::parse_integer;
use crate::{Device, Generator, Order, Streams};

/// Rows of generator, options, raw values and source, all computed by other implementations.
const KNOWN_ANSWERS: &[&str] = &[
    include_str!("../data/known-answers.tsv"),
    include_str!("../data/known-answers-congruential.tsv"),
    include_str!("../data/known-answers-libraries.tsv"),
    include_str!("../data/known-answers-quasi.tsv"),
    include_str!("../data/known-answers-tables.tsv"),
];

/// The most words compared at once.
const CHUNK_WORDS: u64 = 1 << 24;

/// Compares a device with the CPU engine and with other implementations, and counts what it saw.
#[derive(Debug)]
pub struct Verifier {
    device: Device,
    values: u64,
    answers: u64,
    models: u64,
}

impl Verifier {
    /// For checks of this device. They report its wrong values as a [`Mismatch`], so a GPU neither
    /// refuses a kernel that fails its proof, nor falls back to the CPU.
    pub fn new(device: &Device) -> Self {
        let device = match device {
            Device::Cpu => Device::Cpu,
            #[cfg(feature = "gpu")]
            Device::Gpu(gpu) => Device::Gpu(gpu.clone().exposed()),
        };
        Self { device, values: 0, answers: 0, models: 0 }
    }

    /// How many values have agreed.
    pub fn values(&self) -> u64 {
        self.values
    }

    /// How many rows of known answers have passed.
    pub fn answers(&self) -> u64 {
        self.answers
    }

    /// How many of those rows came from a generic implementation that was given our parameters or
    /// our state. Such a row checks the recurrence, but not our constants or our seeding.
    pub fn modelled_answers(&self) -> u64 {
        self.models
    }

    /// Checks the plain reference, the CPU engine and the device against the built-in answers for
    /// this generator's family, which other implementations computed. A family may have none, and
    /// then [`answers`](Self::answers) does not grow.
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if the device fails.
    pub fn known_answers(&mut self, generator: &Generator) -> Result<Option<Mismatch>> {
        let family = generator.family();
        for row in KNOWN_ANSWERS.iter().flat_map(|file| file.lines().skip(1)) {
            let [name, options, values, source] = row.split('\t').collect::<Vec<_>>()[..] else {
                return Err(Error::Invalid(format!("malformed known answer: {row}")));
            };
            if name.split([':', '(']).next() != Some(&family) {
                continue;
            }
            let streams = streams_of(name.parse()?, options)?;
            let expected = values.split(' ').map(parse_integer).collect::<Result<Vec<u64>>>()?;
            let count =
                expected.len() as u64 / streams.generator().dimensions().unwrap_or(1) as u64;
            let mut plain = vec![0; expected.len()];
            streams.reference(streams.first())?.fill(&mut plain, Raw64)?;
            let mut results = vec![("the reference".to_owned(), plain)];
            for device in [&Device::Cpu, &self.device] {
                results.push((device.to_string(), device.open(&streams)?.read(count, Raw64)?));
            }
            for (culprit, found) in results {
                if let Some(at) = found.iter().zip(&expected).position(|(a, b)| a != b) {
                    let words = |value: u64| crate::arithmetic::halves(value).to_vec();
                    return Ok(Some(Mismatch {
                        generator: streams.generator().clone(),
                        distribution: "raw".into(),
                        stream: streams.first(),
                        position: streams.position().unwrap_or(0).saturating_add(at as u128),
                        culprit,
                        found: words(found[at]),
                        witness: source.into(),
                        expected: words(expected[at]),
                    }));
                }
            }
            self.values += expected.len() as u64;
            self.answers += 1;
            self.models += u64::from(source.starts_with("model: "));
        }
        Ok(None)
    }

    /// Makes one read of each of `counts` values a stream, on the device and on the CPU engine, and
    /// compares them. Memory stays bounded, whatever the counts.
    ///
    /// # Errors
    ///
    /// Those of [`Device::open`] and of [`Engine::read`](crate::Engine::read).
    pub fn agreement(
        &mut self,
        streams: &Streams,
        distribution: &AnyDistribution,
        order: Order,
        counts: &[u64],
    ) -> Result<Option<Mismatch>> {
        let generator = streams.generator();
        let width =
            distribution.value_type(generator)?.words() * distribution.dimensions(generator)?;
        let (mut device, mut cpu) = (self.device.open(streams)?, streams.on_cpu()?);
        let most = (CHUNK_WORDS / streams.len() / width as u64).max(1);
        let chunks = counts
            .iter()
            .flat_map(|&all| (0..all.div_ceil(most)).map(move |i| most.min(all - i * most)));
        let mut position = streams.position().unwrap_or(0);
        for count in chunks {
            let found = device.set_order(order).read(count, distribution)?;
            let expected = cpu.set_order(order).read(count, distribution)?;
            let pairs = found.chunks(width).zip(expected.chunks(width));
            if let Some((at, (found, expected))) = (found != expected)
                .then(|| (0u64..).zip(pairs).find(|(_, (a, b))| a != b))
                .flatten()
            {
                let (stream, k) = match order {
                    Order::Stream => (at / count, at % count),
                    Order::Interleaved => (at % streams.len(), at / streams.len()),
                };
                return Ok(Some(Mismatch {
                    generator: generator.clone(),
                    distribution: distribution.to_string(),
                    stream: streams.first() + stream,
                    position: position.saturating_add(k.into()),
                    culprit: self.device.to_string(),
                    found: found.to_vec(),
                    witness: Device::Cpu.to_string(),
                    expected: expected.to_vec(),
                }));
            }
            position = position.saturating_add(count.into());
            self.values += count * streams.len();
        }
        Ok(None)
    }
}

#[cfg(feature = "gpu")]
impl Verifier {
    /// Runs every kernel that a fill of such streams with `distribution` can use on this GPU, in
    /// either order and at any size, and compares each with the CPU. The CPU engine has no kernels.
    ///
    /// # Errors
    ///
    /// Those of [`GpuStreams::read`](crate::GpuStreams::read).
    pub fn fill_kernels(
        &mut self,
        streams: &Streams,
        distribution: impl crate::Distribution,
    ) -> Result<Option<Mismatch>> {
        self.judge(|gpu| gpu.try_fills(streams, distribution.sampler()))
    }

    /// [`fill_kernels`](Self::fill_kernels), without blocking on the device. It is the one check of
    /// a GPU that works in a browser.
    ///
    /// # Errors
    ///
    /// Those of [`GpuStreams::read_async`](crate::GpuStreams::read_async).
    pub async fn fill_kernels_async(
        &mut self,
        streams: &Streams,
        distribution: impl crate::Distribution,
    ) -> Result<Option<Mismatch>> {
        let Device::Gpu(gpu) = &self.device else { return Ok(None) };
        let gpu = &gpu.apart();
        for trial in gpu.try_fills(streams, distribution.sampler())? {
            let values = trial.values();
            if let Some(mismatch) = trial.outcome_async(gpu).await? {
                return Ok(Some(mismatch));
            }
            self.values += values;
        }
        Ok(None)
    }

    /// Runs a kernel that calls every function that `imports` gives to yours, and compares what it
    /// draws with the CPU.
    ///
    /// # Errors
    ///
    /// Those of [`GpuStreams::wgsl`](crate::GpuStreams::wgsl).
    pub fn kernel_functions(
        &mut self,
        streams: &Streams,
        imports: impl Into<crate::wgsl::Imports>,
    ) -> Result<Option<Mismatch>> {
        self.judge(|gpu| gpu.try_functions(streams, &imports.into()))
    }

    fn judge(
        &mut self,
        submit: impl FnOnce(&crate::Gpu) -> Result<Vec<crate::gpu::Trial>>,
    ) -> Result<Option<Mismatch>> {
        let Device::Gpu(gpu) = &self.device else { return Ok(None) };
        for trial in submit(gpu)? {
            let values = trial.values();
            if let Some(mismatch) = trial.outcome(gpu)? {
                return Ok(Some(mismatch));
            }
            self.values += values;
        }
        Ok(None)
    }
}

/// The stream that a row's options name, as the command would read them.
fn streams_of(generator: Generator, options: &str) -> Result<Streams> {
    let words: Vec<&str> = options.split(' ').collect();
    let option = |name: &str| words.chunks(2).find(|pair| pair[0] == name).map(|pair| pair[1]);
    let number = |name: &str| parse_integer::<u64>(option(name).unwrap_or("0"));
    let mut streams = match option("--state") {
        Some(state) => Streams::from_state(
            generator,
            &state.split(',').map(parse_integer).collect::<Result<Vec<_>>>()?,
        ),
        None => Streams::from_seed(generator, parse_integer(option("--seed").unwrap_or("0"))?),
    };
    streams = streams.first_stream(number("--first-stream")?);
    if option("--total").is_some() {
        streams = streams.total(number("--total")?);
    }
    for (size, index) in
        option("--spawn").unwrap_or("").split(',').filter_map(|step| step.split_once(':'))
    {
        streams = streams.spawn(parse_integer(size)?)?.get(parse_integer(index)?)?;
    }
    Ok(streams.skip(parse_integer(option("--skip").unwrap_or("0"))?))
}
