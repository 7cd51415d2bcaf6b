//! Known answers from the generators of the rand project. See libraries.sh.

use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg32;
use rand_xoshiro::Xoshiro256PlusPlus;

const XOSHIRO: &str = "rand_xoshiro 0.8";
const PCG: &str = "rand_pcg 0.10";

fn row<T: ToString>(name: &str, options: &str, mut next: impl FnMut() -> T, source: &str) {
    let values = [(); 4].map(|()| next().to_string()).join(" ");
    println!("{name}\t{options}\t{values}\t{source}");
}

fn main() {
    if std::env::args().any(|argument| argument == "values") {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(42);
        row("xoshiro256pp", "--seed 42\tu32", || rng.next_u32(), XOSHIRO);
        let mut rng = Pcg32::new(42, 54);
        row("pcg32", "--seed 42 --first-stream 54\tu64", || rng.next_u64(), PCG);
        let fresh = || (Xoshiro256PlusPlus::seed_from_u64(7), Pcg32::new(7, 0));
        let (mut xoshiro, mut pcg) = fresh();
        row("xoshiro256pp", "--seed 7\tf32", || xoshiro.random::<f32>(), XOSHIRO);
        row("pcg32", "--seed 7\tf32", || pcg.random::<f32>(), PCG);
        let (mut xoshiro, mut pcg) = fresh();
        row("xoshiro256pp", "--seed 7\tf64", || xoshiro.random::<f64>(), XOSHIRO);
        row("pcg32", "--seed 7\tf64", || pcg.random::<f64>(), PCG);
        return;
    }
    for (seed, stream, skip) in [(0, 0, 0), (42, 1, 0), (u64::MAX, 4095, 100_003)] {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        (0..stream).for_each(|_| rng.jump());
        (0..skip).for_each(|_| _ = rng.next_u64());
        let options = format!("--seed {seed} --first-stream {stream} --skip {skip}");
        row("xoshiro256pp", &options, || rng.next_u64(), XOSHIRO);
    }
    let bytes = std::array::from_fn(|i| if i % 8 == 0 { i as u8 / 8 + 1 } else { 0 });
    let mut rng = Xoshiro256PlusPlus::from_seed(bytes);
    (0..2).for_each(|_| rng.jump());
    row("xoshiro256pp", "--state 1,2,3,4 --first-stream 2", || rng.next_u64(), XOSHIRO);

    for (seed, stream, skip) in [(42, 54, 0), (0, 0, 1000), (u64::MAX, u64::MAX / 2, 1 << 63 | 5)] {
        let mut rng = Pcg32::new(seed, stream);
        rng.advance(skip);
        let options = format!("--seed {seed} --first-stream {stream} --skip {skip}");
        row("pcg32", &options, || rng.next_u32(), PCG);
    }
    let mut rng = Pcg32::from_state(0x853C_49E6_748F_EA9B, 5);
    row("pcg32", "--state 0x853C49E6748FEA9B,11", || rng.next_u32(), PCG);
}
