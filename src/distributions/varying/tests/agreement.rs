//! The reference against the batch form, the shaders and the distributions with fixed parameters.

use super::*;
use crate::arithmetic::halves;
use crate::arithmetic::simd::{LANES, compact, levels};
use crate::distributions::{U32, Unit, Word};
use crate::generators::{Forced, Generator};

/// Draws the index of a case, and then a value with its parameters. It gives the index, whether the
/// parameters are valid, and the value if they are.
#[derive(Debug, Clone)]
struct Sweep(&'static dyn Varying, Vec<Parameters>);

impl PartialEq for Sweep {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self.0, other.0) && self.1 == other.1
    }
}

impl std::fmt::Display for Sweep {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} with {:?}", self.0.name(), self.0.parameters())
    }
}

impl Sampler for Sweep {
    fn shape(&self, output: Output) -> Result<Shape> {
        let inner = self.0.shape(output);
        let reads = Reads::Variable { first: 1, budget: 32, most: inner.most_draws(output) + 1 };
        Ok(Shape { value_type: ValueType::U32, dimensions: 4, reads, ..inner })
    }

    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let index = (source.word() >> 8) % self.1.len() as u32;
        let parameters = self.1[index as usize];
        let valid = self.0.check(parameters).is_ok();
        let [low, high] = halves(if valid { self.0.sample(source, parameters) } else { 0 });
        out.copy_from_slice(&[index, valid.into(), low, high]);
    }

    fn shader(&self, _: Output) -> Piece {
        let text = "
fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 4> {
    let index = (ms_word(rng) >> 8u) % MS_DIST_COUNT;
    let first = ms_table(MS_DIST_CASES, 2u * index);
    let second = ms_table(MS_DIST_CASES, 2u * index + 1u);
    let parameters = array(first.xy, first.zw, second.xy, second.zw);
    let valid = ms_dist_valid(parameters);
    var value = vec2(0u);
    if valid {
        value = ms_dist_draw(rng, parameters);
    }
    return array(index, u32(valid), value.x, value.y);
}";
        let table: Vec<u32> = bytemuck::cast_slice(&self.1).to_vec();
        let piece = self.0.shader().text(text).table("MS_DIST_CASES", table);
        piece.constant("MS_DIST_COUNT", self.1.len() as u32)
    }
}

/// Random words, of which a third lie far in a tail, with runs that use up any method's attempts.
fn hard_words() -> Generator {
    let (mut rng, mut words) = (rng(2), Vec::new());
    while words.len() < 30_000 {
        let [bits, kind] = [(); 2].map(|()| rng.sample(U32));
        let word = if kind % 3 == 0 { (bits as i32 >> (kind >> 27)) as u32 } else { bits };
        words.extend(vec![word; if kind % 1500 == 0 { 200 } else { 1 }]);
    }
    Forced::new(&words).unwrap().into()
}

/// The units of one stream.
fn units(streams: &Streams, unit: Unit, words: usize) -> Vec<u32> {
    let (mut rng, mut units) = (streams.stream(0).unwrap(), vec![0; words / 2]);
    match unit {
        Unit::Word => rng.fill(bytemuck::cast_slice_mut(&mut units), Word),
        Unit::U32 => rng.fill(bytemuck::cast_slice_mut(&mut units), U32),
        Unit::U64 => rng.fill(&mut units, U64),
    }
    .unwrap();
    bytemuck::cast_slice(&units).to_vec()
}

fn columns(family: &dyn Varying, cases: &[Parameters]) -> Vec<Vec<u32>> {
    let words = 1 + usize::from(is_wide(family));
    let column = |at| {
        cases
            .iter()
            .flat_map(|case: &Parameters| halves(case[at]).into_iter().take(words))
            .collect()
    };
    (0..family.parameters().len()).map(column).collect()
}

#[test]
fn every_level_makes_the_references_first_attempts() {
    const COUNT: usize = 2000;
    let coarse = "lcg:a=106,c=1283,m=6075".parse().unwrap();
    for generator in [hard_words(), coarse] {
        let (output, streams) = (generator.0.output(), Streams::new(generator, 3));
        for &family in FAMILIES {
            let (cases, reading) = (cases(family, COUNT), family.reading());
            let size = reading.count * if reading.unit == Unit::U64 { 2 } else { 1 };
            let (units, columns) =
                (units(&streams, reading.unit, COUNT * size), columns(family, &cases));
            let columns: Vec<&[u32]> = columns.iter().map(Vec::as_slice).collect();
            let draws = u128::from(reading.unit.draws(output)) * reading.count as u128;
            let words = family.value_type().words();
            // The value of each case whose first attempt passes.
            let (mut start, mut expected) = (streams.reference(0).unwrap(), Vec::new());
            for &case in &cases {
                let (mut rng, mut value) = (start.clone(), vec![0; words]);
                start.fill(&mut vec![0; draws as usize], Word).unwrap();
                expected.push(Fixed::new(family, case).ok().map(|fixed| {
                    rng.fill(&mut value, &AnyDistribution::from(fixed)).unwrap();
                    (rng.position() == start.position()).then_some(value)
                }));
            }
            assert!(expected.iter().flatten().flatten().count() > COUNT / 10, "{family:?}");
            for level in levels() {
                let (values, passed) = (&mut vec![7; COUNT * words], &mut [7; COUNT / LANES]);
                let batch = Batch { failed: 0, columns: &columns, units: &units, values, passed };
                let valid = family.attempt(level, output, batch);
                assert_eq!(valid, expected.iter().all(Option::is_some), "{family:?}");
                for (i, expected) in expected.iter().enumerate() {
                    let found = (passed[i / LANES] >> (i % LANES) & 1 == 1)
                        .then(|| values[i * words..][..words].to_vec());
                    assert!(
                        expected.as_ref().is_none_or(|value| *value == found),
                        "{family:?} at {level:?}: {:x?}",
                        cases[i]
                    );
                }
            }
        }
    }
}

/// Parameters that all attempts share take paths of their own.
#[test]
fn shared_parameters_give_what_a_column_of_them_gives() {
    const COUNT: usize = 400;
    let streams = Streams::new(hard_words(), 4);
    for &family in FAMILIES {
        let (reading, words) = (family.reading(), family.value_type().words());
        let units = units(&streams, reading.unit, COUNT * reading.words());
        for case in cases(family, 60).into_iter().filter(|&case| family.check(case).is_ok()) {
            let attempt = |level, copies: usize| {
                let columns = columns(family, &vec![case; copies]);
                let columns: Vec<&[u32]> = columns.iter().map(Vec::as_slice).collect();
                let (values, passed) = (&mut vec![7; COUNT * words], &mut [7; COUNT / LANES]);
                let batch = Batch { failed: 0, columns: &columns, units: &units, values, passed };
                family.attempt(level, Output::FULL, batch);
                let kept = compact(level, values, words, passed);
                (values[..kept * words].to_vec(), *passed)
            };
            for level in levels() {
                assert!(attempt(level, 1) == attempt(level, COUNT), "{family:?}: {case:x?}");
            }
        }
    }
}

#[test]
fn the_first_invalid_parameters_are_found_wherever_they_lie() {
    for &family in FAMILIES {
        let (valid, invalid): (Vec<_>, Vec<_>) =
            cases(family, 4000).into_iter().partition(|&case| family.check(case).is_ok());
        let find = |cases: &[Parameters]| {
            let columns = columns(family, cases);
            let columns: Vec<&[u32]> = columns.iter().map(Vec::as_slice).collect();
            family.first_invalid(Level::new(), &columns)
        };
        assert!(invalid.len() > 20 && find(&valid).is_none(), "{family:?}");
        for (index, &case) in invalid.iter().enumerate().take(100) {
            let at = index * 37 % 300;
            let cases = [&valid[..at], &[case], &invalid[..index % 3]].concat();
            assert_eq!(find(&cases), Some(at), "{family:?}");
        }
    }
    let refusal = Fixed::new(&counts::POISSON32, [(-1f32).to_bits().into(), 0, 0, 0]).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "poisson: the mean must be from 0 to 4e9, which rules out mean=-1.0"
    );
}

#[test]
fn constant_parameters_give_the_values_of_the_fixed_distribution() {
    let streams = Streams::new(Lxm32, 4);
    for name in ["uniform", "int", "normal", "exponential", "bernoulli"] {
        for family in named(name) {
            let mut compared = 0;
            for case in cases(family, 1024) {
                let Ok(ours) = Fixed::new(family, case) else { continue };
                let numbers = family.parameters().iter().zip(case).map(|(parameter, bits)| {
                    format!("{}={:e}", parameter.name, number_of(parameter.value_type, bits))
                });
                let numbers = numbers.collect::<Vec<_>>().join(",");
                let text = match name {
                    "int" => {
                        let of = format!("{:?}", family.value_type()).to_lowercase();
                        format!("int:{},type={of}", method::written(family.parameters(), case))
                    }
                    "bernoulli" => format!("{name}:{numbers}"),
                    _ => format!("{name}:{numbers},bits={}", 32 * family.value_type().words()),
                };
                // The fixed exponential refuses a scale whose reciprocal overflows.
                let Ok(theirs) = text.parse::<AnyDistribution>() else { continue };
                // The fixed trial reads a `u64` for a rare outcome.
                let reads = theirs.sampler().shape(Output::FULL).unwrap().reads;
                if name != "bernoulli" || reads == Reads::Map(Unit::Word) {
                    assert_eq!(draw(ours, &streams, 20), draw(theirs, &streams, 20), "{text}");
                    compared += 1;
                }
            }
            assert!(compared > 200, "{family:?}");
        }
    }
}

/// Constant parameters take paths of their own, and only many values reach the edges of a squeeze.
#[test]
fn batches_with_constant_parameters_equal_the_reference() {
    let streams = Streams::new(Lxm32, 8);
    let shapes = [0.4, 1.0, 1.3, 2.5, 30.0, 1e9];
    let gammas = shapes.map(|shape| AnyDistribution::new(Gamma64::new(shape, 3.0).unwrap()));
    let betas =
        [(1.0, 2.0), (0.5, 2.0)].map(|(a, b)| AnyDistribution::new(Beta64::new(a, b).unwrap()));
    for distribution in gammas.into_iter().chain(betas) {
        let mut expected = vec![0; 60_000];
        streams.reference(0).unwrap().fill(&mut expected, &distribution).unwrap();
        assert!(
            streams.on_cpu().unwrap().read(30_000, &distribution).unwrap() == expected,
            "{distribution}"
        );
    }
}

#[test]
fn a_tie_in_a_trial_is_settled_by_the_next_word() {
    let p = 5.25 / 2f64.powi(32);
    let trial = Fixed::new(&discrete::BERNOULLI64, [p.to_bits(), 0, 0, 0]).unwrap();
    let words = Forced::new(&[4, 6, 5, (1 << 30) - 1, 5, 1 << 30]).unwrap();
    assert_eq!(draw(trial, &Streams::new(words, 0), 4), [1, 0, 1, 0]);
}

#[cfg(feature = "gpu")]
#[test]
fn the_shaders_equal_the_reference_for_parameters_of_every_size() {
    let gpu = Gpu::new().unwrap();
    let streams = Streams::new(hard_words(), 5);
    for &family in FAMILIES {
        let sweep = Sweep(family, cases(family, 4096));
        let distribution = AnyDistribution::from(sweep.clone());
        let expected = streams.on_cpu().unwrap().read(6000, &distribution).unwrap();
        let found = streams.on(&gpu).unwrap().read(6000, &distribution).unwrap();
        for (found, expected) in found.chunks(4).zip(expected.chunks(4)) {
            let case = method::written(family.parameters(), sweep.1[expected[0] as usize]);
            assert_eq!(found, expected, "{}: {case}", family.name());
        }
    }
}
