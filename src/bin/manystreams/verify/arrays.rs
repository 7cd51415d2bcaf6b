//! What `verify` checks of arrays: each generator, each family with a parameter for each element,
//! and permutations.

use manystreams::{
    AnyDistribution, Array, ArrayEngine, Device, Elements, Error, Generator, Gpu, PerElement,
    Permutation, Result,
};

use super::announce;
use crate::failure::Outcome;

/// The values of a parameter, which the elements of a row take in turn.
type List = (&'static str, [f64; 5]);

/// Each family, with parameters that take its paths for small and for large ones.
const FAMILIES: [(&str, &[List]); 10] = [
    ("uniform", &[("low", [0.0, -3.0, 1e6, 2.0, -1e-3]), ("high", [1.0, -2.0, 2e6, 2.5, 0.0])]),
    ("int", &[("low", [-2.0, 0.0, -1e9, 6.0, 0.0]), ("high", [0.0, 1e3, 1.5e9, 7.0, 2.0])]),
    ("normal", &[("mean", [0.0, -3.0, 1e6, 2.0, 0.5]), ("sd", [1.0, 0.0, 3.0, 1e-9, 2e9])]),
    (
        "truncated-normal",
        &[("low", [40.0, -1.0, 0.0, -9.0, 2.0]), ("high", [41.0, 1.0, 1e-3, 9.0, 1e9])],
    ),
    ("exponential", &[("scale", [1.0, 0.01, 300.0, 0.0, 5.0])]),
    ("gamma", &[("shape", [0.3, 1.0, 2.5, 1e4, 0.01]), ("scale", [1.0, 0.1, 7.0, 2.0, 1e9])]),
    ("beta", &[("a", [0.5, 1.0, 2.0, 300.0, 0.1]), ("b", [0.5, 1.0, 3.0, 2.0, 7.0])]),
    ("bernoulli", &[("p", [0.0, 0.3, 1.0, 1e-4, 0.999])]),
    ("poisson", &[("mean", [0.0, 0.5, 15.0, 70.0, 3e9])]),
    ("binomial", &[("n", [0.0, 1.0, 20.0, 1e3, 1e9]), ("p", [0.5, 0.3, 0.9, 0.01, 0.4])]),
];

/// Compares the elements of an array on a GPU with the CPU's, and returns how many they are.
fn compare<E>(gpu: &Gpu, array: &Array, elements: E) -> Result<u64>
where
    E: Elements<Value: PartialEq> + Copy,
{
    let found = ArrayEngine::new(&Device::Gpu(gpu.clone())).read(array, elements)?;
    let expected = array.read(elements)?;
    match found.iter().zip(&expected).position(|(found, expected)| found != expected) {
        None => Ok(array.len()),
        Some(at) => Err(Error::Device(format!(
            "{gpu} and the CPU engine differ at element {} of the slice",
            at as u64 * array.len() / found.len() as u64
        ))),
    }
}

/// Runs the checks, each on a `fresh` GPU, and says of each whether it passed.
pub fn check(fresh: impl Fn() -> Gpu) -> Outcome<Vec<bool>> {
    let mut passed = Vec::new();
    let mut run = |name: &str, steps: &dyn Fn(&Gpu) -> Result<u64>| -> Outcome {
        let outcome = steps(&fresh()).map(|values| format!("{values} values"));
        passed.push(announce(name, outcome.map_err(|error| format!("{name}: {error}")))?);
        Ok(())
    };
    // The indexes of these rows carry into their high half.
    let rows = Array::new(1, &[1 << 30, 5])?.key(&[2]).slice(0, (1 << 32) / 5 - 999..)?;
    let rows = rows.slice(0, ..2001)?;
    for generator in ["philox4x32", "threefry4x32", "lxm32"] {
        run(&format!("arrays of {generator}"), &|gpu| {
            let rows = rows.clone().generator(&generator.parse::<Generator>()?)?;
            let [plain, rejecting] = ["f32", "int:high=3e9"].map(str::parse::<AnyDistribution>);
            Ok(compare(gpu, &rows, &plain?)? + compare(gpu, &rows.slice(1, 1..4)?, &rejecting?)?)
        })?;
    }
    for (family, lists) in FAMILIES {
        for bits in [32, 64] {
            let name = format!("{family}:bits={bits}");
            run(&format!("{name} with a parameter for each element"), &|gpu| {
                let mut lists = lists.iter();
                let elements = lists
                    .try_fold(PerElement::new(&name)?, |all, (name, list)| all.with(name, list))?;
                compare(gpu, &rows, &elements)
            })?;
        }
    }
    run("permutations", &|gpu| {
        let of = |n: u64| compare(gpu, &Array::new(1, &[n.min(9000)])?, Permutation::<u64>::of(n)?);
        [52, 9000, 1 << 63].into_iter().map(of).sum()
    })?;
    Ok(passed)
}
