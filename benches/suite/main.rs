//! The benchmarks that need no other library. `benches/peers` runs them beside the peers, and
//! `benches/report` turns either run into ratios.

mod arrays;
mod cpu;
mod gpu;
mod proofs;
mod timing;

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    cpu::all(&mut criterion);
    arrays::all(&mut criterion);
    gpu::all(&mut criterion, |_| {});
    proofs::all(&mut criterion);
}
