//! Gene expression by tau-leaping, with Poisson and binomial parameters that change at every leap.
//!
//! A gene makes messengers, each messenger makes proteins, and both decay. Every rate is linear in
//! the counts, so the steady mean and variance of the proteins are known exactly.

use manystreams::distributions::InKernel;
use manystreams::wgsl::Imports;
use manystreams::{Gpu, Result, Streams, generators::Lxm32, wgpu::BufferUsages as Usage};

const CELLS: u32 = 4096;
/// The leaps in one dispatch, and the dispatches. Together they outlast 14 lifetimes of a protein.
const LEAPS: u32 = 16;
const DISPATCHES: u32 = 7;

// Each rate, times the length of a leap.
const TRANSCRIPTION: f32 = 2.0;
const TRANSLATION: f32 = 2.0;
const MESSENGER_DECAY: f32 = 0.25;
const PROTEIN_DECAY: f32 = 0.125;

/// The steady mean of the proteins, and their variance over that mean. They are the fixed point of
/// the equations that take the moments through one leap. As leaps get shorter, the second tends to
/// 1 + translation / (messenger decay + protein decay).
fn exact() -> (f64, f64) {
    let [k, c, a, b] = [TRANSCRIPTION, TRANSLATION, MESSENGER_DECAY, PROTEIN_DECAY].map(f64::from);
    let either = a + b - a * b;
    (k / a * c / b, 1.0 + c * (2.0 - either) / ((2.0 - b) * either))
}

/// One cell on the CPU, which draws the very same counts.
fn replay(streams: &Streams, cell: u64) -> Result<[u32; 2]> {
    let (mut rng, mut messengers, mut proteins) = (streams.stream(cell)?, 0, 0);
    for _ in 0..LEAPS * DISPATCHES {
        let transcribed = rng.sample(InKernel::poisson(TRANSCRIPTION)?);
        let translated = rng.sample(InKernel::poisson(TRANSLATION * messengers as f32)?);
        let spent = rng.sample(InKernel::binomial(messengers, MESSENGER_DECAY)?);
        let broken = rng.sample(InKernel::binomial(proteins, PROTEIN_DECAY)?);
        (messengers, proteins) = (messengers + transcribed - spent, proteins + translated - broken);
    }
    Ok([messengers, proteins])
}

/// The mean of some numbers, and its standard error.
fn estimate(numbers: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let n = f64::from(CELLS);
    let mean = numbers.clone().sum::<f64>() / n;
    (mean, (numbers.map(|x| (x - mean).powi(2)).sum::<f64>() / (n * (n - 1.0))).sqrt())
}

fn main() -> Result<()> {
    let source = format!(
        "const LEAPS = {LEAPS}u;
         const TRANSCRIPTION = {TRANSCRIPTION}f;
         const TRANSLATION = {TRANSLATION}f;
         const MESSENGER_DECAY = {MESSENGER_DECAY}f;
         const PROTEIN_DECAY = {PROTEIN_DECAY}f;
         {}",
        include_str!("shaders/tau_leaping.wgsl")
    );
    let (gpu, streams) = (Gpu::new()?, Streams::new(Lxm32, 42).count(CELLS.into()));
    let cells = gpu.create_buffer(8 * u64::from(CELLS), Usage::STORAGE | Usage::COPY_SRC)?;
    let mut on_gpu = streams.on(&gpu)?;
    let kernel = on_gpu.wgsl(Imports::used_by(1, &source))?.kernel(&source, &[&cells])?;
    for _ in 0..DISPATCHES {
        kernel.run(CELLS.div_ceil(64))?;
    }
    let cells: Vec<[u32; 2]> = on_gpu.read_buffer(&cells)?;

    let (mean, fano) = exact();
    let proteins = cells.iter().map(|cell| f64::from(cell[1]));
    let squares = proteins.clone().map(|count| (count - mean).powi(2) / mean);
    println!("{CELLS} cells after {} leaps on {gpu}", LEAPS * DISPATCHES);
    for (name, (found, error), exact) in
        [("mean proteins", estimate(proteins), mean), ("variance / mean", estimate(squares), fano)]
    {
        println!("{name:16} {found:8.3} ± {error:.3}, exactly {exact:.3}");
        assert!((found - exact).abs() < 4.0 * error);
    }
    assert_eq!(replay(&streams, 17)?, cells[17]);
    println!("cell 17 has {:?} on the CPU too", cells[17]);
    Ok(())
}
