//! Tan's application: a diagonally dominant system Ax = b, solved by random walks on the GPU.
//!
//! With relaxation γ, x = Lx + f, where L = I − γD⁻¹A, f = γD⁻¹b and D is A's diagonal. Component i
//! is the mean of Σ W·f over walks from i that step in proportion to |L| and multiply their weight
//! W by ±‖L‖. Tan's tables 3 and 4 show PLFG twice as accurate as SPRNG's multiplicative generator.
//! Here both have the error that the walks' variance predicts.

use manystreams::distributions::F64;
use manystreams::wgsl::Imports;
use manystreams::{Generator, Gpu, Result, Streams, generators::Lxm32, wgpu};

const N: usize = 1000;
/// For each component: Tan's 2,274,000 in all.
const WALKS: usize = 2274;
const RELAXATION: f64 = 0.9;
/// Of L: each row's absolute values add up to this.
const NORM: f64 = 0.5;

/// The rows of A, each followed by its entry of b.
fn system() -> Result<Vec<Vec<f64>>> {
    let uniform = Streams::new(Lxm32, 1).on_cpu()?.read((N * (N + 1)) as u64, F64)?;
    let dominance = RELAXATION / (NORM - (1.0 - RELAXATION));
    let row = |(i, uniform): (usize, &[f64])| {
        let mut row: Vec<f64> = uniform.iter().map(|u| 2.0 * u - 1.0).collect();
        row[i] = dominance * (row[..N].iter().map(|a| a.abs()).sum::<f64>() - row[i].abs());
        row[N] *= row[i];
        row
    };
    Ok(uniform.chunks(N + 1).enumerate().map(row).collect())
}

/// Gaussian elimination, which needs no pivoting on a dominant diagonal.
fn solve_directly(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for i in 0..N {
        let (above, below) = rows.split_at_mut(i + 1);
        for row in below {
            let factor = row[i] / above[i][i];
            row[i..].iter_mut().zip(&above[i][i..]).for_each(|(a, pivot)| *a -= factor * pivot);
        }
    }
    let mut x = vec![0.0; N];
    for (i, row) in rows.iter().enumerate().rev() {
        x[i] = (row[N] - row.iter().zip(&x).map(|(a, x)| a * x).sum::<f64>()) / row[i];
    }
    x
}

/// For each row: the running sums of |L|/‖L‖, each with the sign of its entry, and then f.
fn walk_table(rows: &[Vec<f64>]) -> Vec<f32> {
    let mut table = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        let mut sum = 0.0;
        for (j, a) in row[..N].iter().enumerate() {
            let entry = f64::from(i == j) - RELAXATION * a / row[i];
            sum += entry.abs() / NORM;
            table.push(sum.copysign(entry) as f32);
        }
        table.push((RELAXATION * row[N] / row[i]) as f32);
    }
    table
}

fn main() -> Result<()> {
    use wgpu::BufferUsages as Usage;
    let (gpu, rows) = (Gpu::new()?, system()?);
    let table = gpu.create_buffer((4 * N * (N + 1)) as u64, Usage::STORAGE | Usage::COPY_DST)?;
    gpu.queue().write_buffer(&table, 0, bytemuck::cast_slice(&walk_table(&rows)));
    let exact = solve_directly(rows);
    let source = format!(
        "const N = {N}u; const NORM = {NORM:?};\n{}",
        include_str!("shaders/linear_system.wgsl")
    );

    println!("generator   RMS error  predicted");
    for name in ["plfg", "sprng-mlfg"] {
        let sums = gpu.create_buffer(8 * N as u64, Usage::STORAGE | Usage::COPY_SRC)?;
        let mut streams = Streams::new(name.parse::<Generator>()?, 42).count(N as u64).on(&gpu)?;
        let kernel =
            streams.wgsl(Imports::used_by(1, &source))?.kernel(&source, &[&table, &sums])?;
        (0..WALKS / 379).try_for_each(|_| kernel.run(N.div_ceil(64) as u32))?;
        let (mut square, mut variance) = (0.0, 0.0);
        for (sums, exact) in gpu.read_buffer::<[f32; 2]>(&sums)?.into_iter().zip(&exact) {
            let [mean, mean_square] = sums.map(|sum| f64::from(sum) / WALKS as f64);
            square += (mean - exact).powi(2) / N as f64;
            variance += (mean_square - mean * mean) / (WALKS * N) as f64;
        }
        println!("{name:12}{:.3e}   {:.3e}", square.sqrt(), variance.sqrt());
        assert!((square / variance - 1.0).abs() < 4.0 * (2.0 / N as f64).sqrt());
    }
    Ok(())
}
