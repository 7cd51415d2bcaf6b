//! The CPU engine, single streams, and opening and skipping.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use manystreams::distributions::{Exponential, F32, F64, Gamma, Int, Normal, Poisson};
use manystreams::rand_core::Rng;
use manystreams::{AnyDistribution, Generator, Order, Streams};

use crate::timing::{Group, IN_CACHE, aligned, group, one_at_a_time, space};

pub const ORDERS: [(Order, &str); 2] =
    [(Order::Stream, "stream"), (Order::Interleaved, "interleaved")];

pub fn streams(name: &str, count: u64) -> Streams {
    Streams::new(name.parse::<Generator>().unwrap(), 1).count(count)
}

/// One fill of the CPU engine.
#[derive(Clone, Copy)]
pub struct Fill<'a> {
    pub generator: &'a str,
    pub distribution: &'a str,
    pub streams: u64,
    /// About how many numbers it makes in all.
    pub numbers: usize,
    pub order: Order,
    pub threads: usize,
}

impl Fill<'_> {
    pub const DEFAULT: Self = Self {
        generator: "lxm32",
        distribution: "f32",
        streams: 1,
        numbers: IN_CACHE,
        order: Order::Stream,
        threads: 1,
    };

    pub fn time(self, group: &mut Group<'_>, name: &str) {
        let (streams, mut ready) = (streams(self.generator, self.streams), None);
        let distribution: AnyDistribution = self.distribution.parse().unwrap();
        let width = distribution.value_type(streams.generator()).unwrap().words();
        let numbers = self.numbers / self.streams as usize * self.streams as usize;
        group.throughput(Throughput::Elements(numbers as u64)).bench_function(name, |bencher| {
            let (cpu, space) = ready.get_or_insert_with(|| {
                let mut cpu = streams.on_cpu().unwrap();
                cpu.set_order(self.order).set_threads(self.threads).unwrap();
                (cpu, space(numbers * width))
            });
            bencher.iter(|| cpu.fill(black_box(aligned(space)), &distribution).unwrap());
        });
    }
}

/// The distributions of `distributions.tsv`, which also says how the peers make them.
fn distributions(group: &mut Group<'_>) {
    let rows = include_str!("../distributions.tsv").lines().skip(1);
    for distribution in rows.filter_map(|row| row.split('\t').next()) {
        let one = Fill { distribution, ..Fill::DEFAULT };
        one.time(group, &format!("{distribution} from 1"));
        let many = Fill { streams: 4096, numbers: 1 << 20, ..one };
        many.time(group, &format!("{distribution} from 4096"));
    }
}

fn generators(group: &mut Group<'_>) {
    let floats = "lxm32 philox4x32 threefry4x32 pcg32 mlfg mt19937 mrg32k3a sprng-lcg sprng-lcg64 \
                  sprng-cmrg sprng-lfg sprng-mlfg sprng-pmlcg";
    let integers = [("lxm32", "u32"), ("xoshiro256pp", "u64"), ("pcg64", "f64")];
    for (generator, distribution) in floats.split(' ').map(|name| (name, "f32")).chain(integers) {
        for (order, label) in ORDERS {
            let fill = Fill { generator, distribution, streams: 32, order, ..Fill::DEFAULT };
            fill.time(group, &format!("{generator} {distribution} {label}"));
        }
    }
}

fn singly(group: &mut Group<'_>) {
    let mut rng = streams("lxm32", 1).stream(0).unwrap();
    let below = Int::new(0u32..1000).unwrap();
    let (gamma, poisson) = (Gamma::new(2.5, 1.0).unwrap(), Poisson::new(10.0).unwrap());
    one_at_a_time(group, "u32", || rng.next_u32());
    one_at_a_time(group, "u64", || rng.next_u64());
    one_at_a_time(group, "f32", || rng.sample(F32));
    one_at_a_time(group, "f64", || rng.sample(F64));
    one_at_a_time(group, "int", || rng.sample(below));
    one_at_a_time(group, "normal", || rng.sample(Normal::STANDARD));
    one_at_a_time(group, "exponential", || rng.sample(Exponential::STANDARD));
    one_at_a_time(group, "gamma", || rng.sample(gamma));
    one_at_a_time(group, "poisson", || rng.sample(&poisson));
    for name in ["mt19937", "philox4x32"] {
        let mut rng = streams(name, 1).stream(0).unwrap();
        one_at_a_time(group, name, || rng.next_u32());
    }
}

/// 256 MiB in every shape, far more than the cache holds.
fn shapes(group: &mut Group<'_>) {
    const NUMBERS: usize = 1 << 26;
    for generator in ["lxm32", "philox4x32", "threefry4x32"] {
        for streams in [1, 5, 16, 100, 4096, 1 << 16, 1 << 20] {
            for (order, label) in ORDERS {
                let fill = Fill { generator, streams, numbers: NUMBERS, order, ..Fill::DEFAULT };
                fill.time(group, &format!("{generator} {streams} {label}"));
            }
        }
        let both = Fill { generator, streams: 4096, numbers: NUMBERS, threads: 2, ..Fill::DEFAULT };
        both.time(group, &format!("{generator} two threads"));
    }
}

fn opening(group: &mut Group<'_>) {
    let sets = [
        ("65536 sprng-lcg64", streams("sprng-lcg64", 65_536)),
        ("mt19937 at 2^100", streams("mt19937", 1).skip(1 << 100)),
        ("plfg at 2^60", streams("plfg", 1).skip(1 << 60)),
    ];
    for (name, streams) in sets {
        group.bench_function(name, |bencher| bencher.iter(|| streams.on_cpu().unwrap()));
    }
}

pub fn all(criterion: &mut Criterion) {
    distributions(&mut group(criterion, "distributions"));
    generators(&mut group(criterion, "generators"));
    singly(&mut group(criterion, "single"));
    shapes(&mut group(criterion, "shapes"));
    opening(&mut group(criterion, "open"));
}
