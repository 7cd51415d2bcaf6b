//! `manystreams demo`: the main job.

use std::time::Instant;

use manystreams::distributions::F32;
use manystreams::generators::Lxm32;
use manystreams::{Error, Gpu, Streams, wgpu};

use crate::failure::{Failure, Outcome};
use crate::terminal::say;

const STREAMS: u64 = 4096;
const COUNT: u64 = 4096;
const BYTES: u64 = 4 * STREAMS * COUNT;

/// Runs a fill twice, and reports the second, which has nothing left to set up.
fn timed(
    place: impl std::fmt::Display,
    mut fill: impl FnMut() -> manystreams::Result<()>,
) -> Outcome {
    fill()?;
    let start = Instant::now();
    fill()?;
    let seconds = start.elapsed().as_secs_f64();
    say(format_args!("{place}: {:.1} ms, {:.1} GB/s", 1e3 * seconds, BYTES as f64 / seconds / 1e9))
}

pub fn run() -> Outcome {
    let streams = Streams::new(Lxm32, 42).count(STREAMS);
    say(format_args!("filling {} MiB of f32 from {STREAMS} streams of lxm32", BYTES >> 20))?;
    let (mut cpu, mut expected) = (streams.on_cpu()?, vec![0.0; (STREAMS * COUNT) as usize]);
    timed("the CPU engine", || cpu.fill(&mut expected, F32))?;
    let (found, witness) = match Gpu::new() {
        Ok(gpu) => {
            let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
            let buffer = gpu.create_buffer(BYTES, usage)?;
            let mut on_gpu = streams.on(&gpu)?;
            timed(&gpu, || on_gpu.fill(&buffer, F32).and_then(|()| on_gpu.wait()))?;
            (on_gpu.read_buffer::<f32>(&buffer)?, "the GPU")
        }
        Err(Error::NoAdapter(_)) => {
            say("no GPU adapter was found, so no WGSL ran; checking the CPU engine alone")?;
            let mut plain = vec![0.0; expected.len()];
            for (stream, row) in (0..).zip(plain.chunks_mut(COUNT as usize)) {
                streams.clone().skip(COUNT.into()).reference(stream)?.fill(row, F32)?;
            }
            (plain, "the scalar reference")
        }
        Err(error) => return Err(error.into()),
    };
    match found.iter().zip(&expected).position(|(a, b)| a.to_bits() != b.to_bits()) {
        None => say(format_args!(
            "{witness} and the CPU engine agree on all {} values, bit for bit",
            found.len()
        )),
        Some(at) => Err(Failure::Work(format!(
            "lxm32, stream {}, position {}: {witness} gives {}, and the CPU engine gives {}",
            at as u64 / COUNT,
            COUNT + at as u64 % COUNT,
            found[at],
            expected[at]
        ))),
    }
}
