//! Keyed arrays on one core: beside streams, and with a parameter for each element.

use criterion::Criterion;
use manystreams::distributions::Uniform64;
use manystreams::{
    AnyDistribution, Array, ArrayEngine, Device, Elements, Generator, PerElement, Permutation,
};

use crate::cpu::Fill;
use crate::timing::{Group, IN_CACHE, group, words_in_cache};

/// Two distributions with a fixed number of draws, and three that reject.
const DISTRIBUTIONS: [&str; 5] =
    ["f32", "normal", "int:high=1000", "gamma:shape=2.5", "poisson:mean=10000"];

fn time(
    group: &mut Group<'_>,
    name: &str,
    generator: &str,
    width: usize,
    elements: impl Elements<Value = u32> + Copy,
) {
    let generator: Generator = generator.parse().unwrap();
    let array = Array::new(1, &[IN_CACHE as u64]).unwrap().generator(&generator).unwrap();
    let mut engine = ArrayEngine::new(&Device::Cpu);
    engine.set_threads(1).unwrap();
    words_in_cache(group, name, width, |out| engine.read_into(&array, out, elements).unwrap());
}

fn beside_streams(group: &mut Group<'_>) {
    for generator in ["philox4x32", "lxm32"] {
        for distribution in DISTRIBUTIONS {
            let (name, elements) =
                (format!("{generator} {distribution}"), distribution.parse::<AnyDistribution>());
            time(group, &format!("{name} array"), generator, 1, &elements.unwrap());
            Fill { generator, distribution, ..Fill::DEFAULT }
                .time(group, &format!("{name} streams"));
        }
    }
    time(group, "permutation array", "philox4x32", 1, Permutation::<u32>::of(1_000_000).unwrap());
}

/// The cases of `varying.tsv`. Each parameter is uniform in its range, and has the type that the
/// sampler takes.
fn varying(group: &mut Group<'_>) {
    for row in include_str!("../varying.tsv").lines().skip(1) {
        let [name, family, _, ranges @ ..] = &Vec::from_iter(row.split('\t'))[..] else { continue };
        let columns = Vec::from_iter((0..).zip(ranges).map(|(key, range)| {
            let [name, low, high] = Vec::from_iter(range.split(' '))[..] else { panic!("{range}") };
            let uniform = Uniform64::new(low.parse().unwrap(), high.parse().unwrap()).unwrap();
            let reals = Array::new(key, &[IN_CACHE as u64]).unwrap().read(uniform).unwrap();
            let narrow = Vec::from_iter(reals.iter().map(|&real| real as f32));
            let whole = Vec::from_iter(reals.iter().map(|&real| real as u64));
            let short = Vec::from_iter(reals.iter().map(|&real| real as u32));
            (name, reals, narrow, whole, short)
        }));
        for bits in [32, 64] {
            let kind = if *family == "int" { "type=u" } else { "bits=" };
            let mut elements = PerElement::new(&format!("{family}:{kind}{bits}")).unwrap();
            for (name, reals, narrow, whole, short) in &columns {
                let values: manystreams::Parameter<'_> =
                    match (*family == "int" || *name == "n", bits) {
                        (false, 32) => narrow[..].into(),
                        (false, _) => reals[..].into(),
                        (true, 32) => short[..].into(),
                        (true, _) => whole[..].into(),
                    };
                elements = elements.with(name, values).unwrap();
            }
            let width = elements.value_type().words();
            time(group, &format!("{name} {bits}"), "philox4x32", width, &elements);
        }
    }
}

pub fn all(criterion: &mut Criterion) {
    beside_streams(&mut group(criterion, "arrays"));
    varying(&mut group(criterion, "varying"));
}
