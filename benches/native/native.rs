//! Other libraries on one core. `scripts/bench` builds them with `target-cpu=native`.

#[path = "../suite/timing.rs"]
mod timing;

use criterion::Criterion;
use rand::distr::Uniform;
use rand::rngs::SmallRng;
use rand::{Rng, RngExt, SeedableRng};
use rand_core_09::SeedableRng as _;
use rand_distr::{Exp1, Gamma, Poisson, StandardNormal};

use timing::{Group, group, in_cache, one_at_a_time};

unsafe extern "C" {
    fn random123_fill(out: *mut f32, count: usize);
    fn sprng_fill(kind: i32, out: *mut f32, count: usize);
    safe fn sprng_open(stream: i32);
}

/// simd_rand's widest xoshiro256++ that this processor runs.
fn simd_rand(group: &mut Group<'_>) {
    #[cfg(all(target_feature = "avx2", not(target_feature = "avx512dq")))]
    use simd_rand::specific::avx2::{SimdRand, Xoshiro256PlusPlusX4 as Xoshiro};
    #[cfg(target_feature = "avx512dq")]
    use simd_rand::specific::avx512::{SimdRand, Xoshiro256PlusPlusX8 as Xoshiro};

    #[cfg(target_feature = "avx2")]
    {
        let mut rng = Xoshiro::seed_from_u64(1);
        #[cfg(not(target_feature = "avx512dq"))]
        let next = |rng: &mut Xoshiro| *rng.next_u64x4();
        #[cfg(target_feature = "avx512dq")]
        let next = |rng: &mut Xoshiro| *rng.next_u64x8();
        in_cache(group, "simd_rand u64", |out| out.as_chunks_mut().0.fill_with(|| next(&mut rng)));
    }
}

fn in_bulk(group: &mut Group<'_>) {
    // SAFETY, for each call into C: it writes `count` floats, a multiple of four, to a slice that
    // has as many; `kind` is within its tables; and only this thread calls it.
    in_cache(group, "Random123", |out| unsafe { random123_fill(out.as_mut_ptr(), out.len()) });
    for (kind, name) in (0..).zip(["lfg", "lcg", "lcg64", "cmrg", "mlfg", "pmlcg"]) {
        in_cache(group, &format!("libsprng {name}"), |out| unsafe {
            sprng_fill(kind, out.as_mut_ptr(), out.len())
        });
    }
    let mut small = SmallRng::seed_from_u64(1);
    in_cache::<u32>(group, "SmallRng u32", |out| small.fill_bytes(bytemuck::cast_slice_mut(out)));
    simd_rand(group);
    let mut shishua = shishua::ShiShuAState::new([1, 2, 3, 4]);
    in_cache(group, "shishua u64", |out| {
        out.as_chunks_mut().0.fill_with(|| shishua.round_unpack())
    });
}

fn singly(group: &mut Group<'_>) {
    // How fast a sampler is depends on what the compiler makes of the loop around it. So each is
    // timed in two forms of loop, and the report takes the faster.
    macro_rules! time {
        ($name:literal, |$small:ident| $next:expr) => {
            let mut $small = SmallRng::seed_from_u64(1);
            let mut next = || $next;
            in_cache(group, concat!($name, ", again"), |out| out.fill_with(&mut next));
            one_at_a_time(group, $name, move || $next);
        };
    }
    let below = Uniform::new(0u32, 1000).unwrap();
    let (gamma, poisson) = (Gamma::new(2.5f32, 1.0).unwrap(), Poisson::new(10f32).unwrap());
    time!("rand u32", |small| small.next_u32());
    time!("rand u64", |small| small.next_u64());
    time!("rand f32", |small| small.random::<f32>());
    time!("rand f64", |small| small.random::<f64>());
    time!("rand int", |small| small.sample(below));
    time!("rand normal", |small| small.sample::<f32, _>(StandardNormal));
    time!("rand exponential", |small| small.sample::<f32, _>(Exp1));
    time!("rand poisson", |small| small.sample(poisson));
    // The gamma is fastest if it has only one caller, into which it is inlined.
    let mut small = SmallRng::seed_from_u64(1);
    one_at_a_time(group, "rand gamma", move || small.sample(gamma));
    let mut twister = rand_mt::Mt::new(1);
    one_at_a_time(group, "rand_mt", move || twister.next_u32());
    let mut philox = rand_philox::Philox::from_u64_seed(1);
    one_at_a_time(group, "rand_philox", move || philox.next_u32());
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    in_bulk(&mut group(&mut criterion, "generators"));
    singly(&mut group(&mut criterion, "single"));
    // Its cost grows in proportion to the stream's number, so the middle stream's is the mean.
    group(&mut criterion, "open").bench_function("libsprng lcg64 stream 32768", |bencher| {
        bencher.iter(|| sprng_open(32_768))
    });
}
