//! What the tests share.
//!
//! `MANYSTREAMS_TEST_ONLY=lxm32,mlfg` narrows the shared tests to names that start so.
//!
//! The tests use every hardware adapter and the best software one. Compiling kernels is most of
//! their time, so they are repeated on further software drivers only if
//! `MANYSTREAMS_TEST_BACKENDS=vulkan,gl` names their backends, which must then be present.

use std::sync::{LazyLock, Mutex};

use manystreams::verify::Verifier;
use manystreams::{AnyDistribution, Device, Generator, Gpu, Order, Streams, wgpu};

pub const ORDERS: [Order; 2] = [Order::Stream, Order::Interleaved];

/// The starts of the names that the shared tests are narrowed to. With none, they take every name.
static ONLY: LazyLock<Vec<String>> = LazyLock::new(|| {
    let prefixes = listed_in("MANYSTREAMS_TEST_ONLY");
    for prefix in &prefixes {
        let generators = Generator::variants().into_iter().map(|each| each.to_string());
        let distributions = AnyDistribution::variants().into_iter().map(|each| each.to_string());
        assert!(
            generators.chain(distributions).any(|name| name.starts_with(prefix)),
            "the name of no generator or distribution starts with `{prefix}`"
        );
    }
    prefixes
});

/// The items of an environment variable that holds a list with commas.
fn listed_in(variable: &str) -> Vec<String> {
    let list = std::env::var(variable).unwrap_or_default();
    list.split_terminator(',').map(str::to_owned).collect()
}

/// Whether the shared tests take the generator or distribution of this name.
pub fn wanted(name: impl ToString) -> bool {
    ONLY.is_empty() || ONLY.iter().any(|prefix| name.to_string().starts_with(prefix))
}

/// Every generator, with each registered set of parameters.
pub fn generators() -> Vec<Generator> {
    Generator::variants().into_iter().filter(|each| wanted(each)).collect()
}

/// Every generator, once.
pub fn catalogue() -> Vec<Generator> {
    Generator::catalogue().into_iter().filter(|each| wanted(each)).collect()
}

pub fn distributions() -> Vec<AnyDistribution> {
    AnyDistribution::variants().into_iter().filter(|each| wanted(each)).collect()
}

pub fn generator(name: &str) -> Generator {
    name.parse().unwrap()
}

pub fn dist(name: &str) -> AnyDistribution {
    name.parse().unwrap()
}

/// Up to `count` streams, as many as the generator has.
pub fn streams(generator: &Generator, count: u64) -> Streams {
    Streams::new(generator, 5).count(generator.max_streams().min(count.into()) as u64)
}

/// Up to `count` values of each stream, as many as it has room for, counted in points.
pub fn fitting(streams: &Streams, distribution: &AnyDistribution, count: u64) -> u64 {
    let mut count = count.div_ceil(streams.generator().dimensions().unwrap_or(1) as u64);
    while count > 1 && streams.check_fill(count, distribution).is_err() {
        count /= 2;
    }
    count
}

static GPUS: LazyLock<Vec<Gpu>> = LazyLock::new(|| {
    let (adapters, required) = (Gpu::adapters(), listed_in("MANYSTREAMS_TEST_BACKENDS"));
    assert!(!adapters.is_empty(), "no adapter: run scripts/test, which installs a software driver");
    let backend = |adapter: &wgpu::Adapter| adapter.get_info().backend.to_string();
    for name in &required {
        let present = adapters.iter().any(|adapter| backend(adapter) == *name);
        assert!(present, "no adapter on the {name} backend");
    }
    let is_software =
        |adapter: &wgpu::Adapter| adapter.get_info().device_type == wgpu::DeviceType::Cpu;
    let best_software = adapters.iter().position(is_software);
    let used = adapters.iter().enumerate().filter(|&(place, adapter)| {
        !is_software(adapter)
            || Some(place) == best_software
            || required.contains(&backend(adapter))
    });
    used.map(|(_, adapter)| Gpu::from_adapter(adapter).unwrap()).collect()
});

/// `scripts/test` runs this first, and installs a software driver if it says "no adapter".
#[test]
fn the_adapters_open() {
    assert_eq!(gpu().device().adapter_info(), Gpu::adapters()[0].get_info());
}

/// The best adapter.
pub fn gpu() -> &'static Gpu {
    &GPUS[0]
}

/// Runs a test on every adapter in use. wgpu's GL backend gives up if one thread keeps another
/// waiting for seconds, so tests take turns on it.
pub fn each_gpu(mut test: impl FnMut(&Gpu)) {
    static GL: Mutex<()> = Mutex::new(());
    for gpu in GPUS.iter() {
        let _turn = (gpu.device().adapter_info().backend == wgpu::Backend::Gl).then(|| GL.lock());
        test(gpu);
    }
}

/// A device of its own on the best adapter, as a caller would open it.
pub fn own_device(limits: wgpu::Limits) -> (wgpu::Device, wgpu::Queue) {
    static OPENING: Mutex<()> = Mutex::new(());
    let _alone = (gpu(), OPENING.lock());
    let descriptor = wgpu::DeviceDescriptor { required_limits: limits, ..Default::default() };
    pollster::block_on(Gpu::adapters()[0].request_device(&descriptor)).unwrap()
}

/// The same device, with an empty kernel in the place of each of ours, so that it compiles and runs
/// next to nothing. `look` is given the text that was replaced.
pub fn with_empty_kernels(gpu: &Gpu, look: impl Fn(&str) + Send + Sync + 'static) -> Gpu {
    gpu.clone().without_proofs().with_shader_edit(move |text| {
        look(text);
        // Pipelines are kept by their text, so kernels with other bindings need another text.
        let bindings = text.lines().filter(|line| line.contains("@binding"));
        let kinds: String = bindings.filter_map(|line| line.split(':').next()).collect();
        format!("@compute @workgroup_size(1) fn ms_main() {{}} // {kinds}")
    })
}

/// A storage buffer that can be read back, full of one word.
pub fn marked_buffer(gpu: &Gpu, words: usize, marker: u32) -> wgpu::Buffer {
    use wgpu::BufferUsages as Usage;
    let buffer = gpu
        .create_buffer(4 * words as u64, Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST)
        .unwrap();
    gpu.queue().write_buffer(&buffer, 0, bytemuck::cast_slice(&vec![marker; words]));
    buffer
}

/// Asserts that a call fails, with a message that holds these words.
#[track_caller]
pub fn assert_refused<T>(result: manystreams::Result<T>, words: &str) {
    let message = result.map(drop).expect_err(words).to_string();
    assert!(message.contains(words), "`{message}` lacks `{words}`");
}

/// Asserts that reads of these sizes give the same bits on the GPU as on the CPU.
#[track_caller]
pub fn assert_agrees(
    gpu: &Gpu,
    streams: &Streams,
    distribution: &AnyDistribution,
    order: Order,
    counts: &[u64],
) {
    let mut verifier = Verifier::new(&Device::Gpu(gpu.clone()));
    match verifier.agreement(streams, distribution, order, counts) {
        Ok(None) => assert_eq!(verifier.values(), streams.len() * counts.iter().sum::<u64>()),
        Ok(Some(mismatch)) => panic!("{mismatch} ({streams}, {order:?}, {counts:?})"),
        Err(error) => panic!("{streams}, {distribution} on {gpu}: {error}"),
    }
}
