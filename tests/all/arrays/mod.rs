//! Keyed arrays.

#[cfg(feature = "cli")]
mod command;
mod definition;
mod devices;
mod kernels;
mod parameters;
mod permutations;
mod slices;

use manystreams::{Array, ArrayEngine, Device, Gpu, Parameter, PerElement};

use crate::support::generator;

const GENERATORS: [&str; 3] = ["philox4x32", "threefry4x32", "lxm32"];

fn array(name: &str, shape: &[u64]) -> Array {
    Array::new(5, shape).unwrap().generator(generator(name)).unwrap()
}

fn on(gpu: &Gpu) -> ArrayEngine {
    ArrayEngine::new(&Device::Gpu(gpu.clone()))
}

/// A distribution with a list of values for some of its parameters.
type Case = (&'static str, &'static [(&'static str, &'static [f64])]);

/// Each distribution that takes a parameter for each element, with small and large ones side by side.
/// Every list has five values.
const CASES: [Case; 10] = [
    ("uniform", &[("low", &[0.0, -3.0, 1e6, 2.0, -1e-3]), ("high", &[1.0, -2.0, 2e6, 2.5, 0.0])]),
    ("int:low=-2", &[("high", &[0.0, 1e3, 1.5e9, 7.0, 2.0])]),
    ("normal:sd=2", &[("mean", &[0.0, -3.0, 1e6, 2.0, 0.5])]),
    (
        "truncated-normal",
        &[("low", &[40.0, -1.0, 0.0, -9.0, 2.0]), ("high", &[41.0, 1.0, 1e-3, 9.0, 1e9])],
    ),
    ("exponential", &[("scale", &[1.0, 0.01, 300.0, 2.0, 5.0])]),
    ("gamma:rate=2", &[("shape", &[0.3, 1.0, 2.5, 1e4, 9.0])]),
    ("beta", &[("a", &[0.5, 1.0, 2.0, 300.0, 0.1]), ("b", &[0.5, 1.0, 3.0, 2.0, 7.0])]),
    ("bernoulli", &[("p", &[0.0, 0.3, 1.0, 0.5, 0.999])]),
    ("poisson", &[("mean", &[0.0, 0.5, 9.0, 70.0, 1e6])]),
    ("binomial", &[("n", &[0.0, 1.0, 20.0, 1e3, 1e9]), ("p", &[0.5, 0.3, 0.9, 0.01, 0.4])]),
];

fn per_element((text, lists): Case, bits: u32) -> PerElement<'static> {
    let joint = if text.contains(':') { ',' } else { ':' };
    let start = PerElement::new(&format!("{text}{joint}bits={bits}")).unwrap();
    lists.iter().fold(start, |all, &(name, list)| all.with(name, Parameter::from(list)).unwrap())
}
