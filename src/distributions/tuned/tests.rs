//! Checks tuned paths against their references. Each file's own tests say which distributions.

use fearless_simd::Level;

use crate::arithmetic::simd::{LANES, levels};
use crate::distributions::{AnyDistribution, Attempts, Batches, Reads, Scan, Sealed};
use crate::distributions::{U32, U64, Unit, Word, shape_for};
use crate::generators::{Forced, Generator, Output};
use crate::{Streams, quasi::Sequence};

/// The words that each tuned path is given.
const WORDS: usize = 1 << 14;

/// Words in every octave of both tails and next to the centre, in a random order. Among them are
/// runs of one word that are long enough to use up any method's attempts.
fn edge_words() -> Vec<u32> {
    let mut rng = Streams::new("lxm32".parse::<Generator>().unwrap(), 1).stream(0).unwrap();
    let mut words = Vec::new();
    while words.len() < WORDS {
        let [bits, shift, kind, flip, run] = [(); 5].map(|()| rng.sample(U32));
        let size = [bits, bits, 1 << 31, u32::MAX, 0][kind as usize % 5] >> (shift % 32);
        let word = size ^ [0, u32::MAX, 1 << 31, u32::MAX >> 1][flip as usize % 4];
        words.extend(vec![word; if run % 400 == 0 { 20 + (run >> 24) as usize } else { 1 }]);
    }
    [vec![0; 333], vec![u32::MAX; 333], words].concat()
}

fn units(streams: &Streams, unit: Unit) -> Vec<u32> {
    let (mut rng, mut words) = (streams.stream(0).unwrap(), vec![0; WORDS / 2]);
    match unit {
        Unit::Word => rng.fill(bytemuck::cast_slice_mut(&mut words), Word),
        Unit::U32 => rng.fill(bytemuck::cast_slice_mut(&mut words), U32),
        Unit::U64 => rng.fill(&mut words, U64),
    }
    .unwrap();
    bytemuck::cast_slice(&words).to_vec()
}

fn attempted(
    method: &dyn Attempts,
    (level, output): (Level, Output),
    units: &[u32],
    width: usize,
) -> Vec<u32> {
    let reading = method.reading(output);
    let size = reading.count * if reading.unit == Unit::U64 { 2 } else { 1 };
    // An odd number of rows leaves the last block short.
    let mut passed = vec![0xAAAA; (units.len() / size / LANES - 1) | 1];
    let count = LANES * passed.len();
    let mut values = vec![0xDEAD_BEEF; count * width];
    method.attempt(level, output, &units[..count * size], &mut values, &mut passed);
    let (mut kept, mut made) = (Vec::new(), 0);
    for (index, value) in values.chunks(width).enumerate() {
        made += 1;
        if passed[index / LANES] >> (index % LANES) & 1 == 1 || made == method.limit() {
            kept.extend(value);
            made = 0;
        }
    }
    kept
}

/// Scans in pieces of many sizes, some cut short by the units and some by the values.
fn scanned(method: &dyn Scan, (level, output): (Level, Output), units: &[u32]) -> Vec<u32> {
    let (mut values, mut used) = (Vec::new(), 0);
    for round in 1.. {
        let given = &units[used..][..(round * 211 % 1500).min(units.len() - used)];
        let mut room = vec![0xDEAD_BEEF; round * 37 % 400];
        let (read, made) = method.scan(level, output, given, &mut room);
        values.extend(&room[..made]);
        used += read;
        assert!(made == room.len() || given.len() - read < 100, "the scan stopped early");
        if units.len() - used < 100 {
            break;
        }
    }
    values
}

/// Checks that a first attempt passes if a scan makes a value of its reading, and is that value.
fn check_firsts(method: &dyn Scan, (level, output): (Level, Output), units: &[u32]) {
    let reading = method.reading(output);
    let size = reading.count * if reading.unit == Unit::U64 { 2 } else { 1 };
    let (mut passed, mut values) = ([0xAAAA; 19], [0; 19 * LANES]);
    let units = &units[units.len() - values.len() * size..];
    method.first(level, output, units, &mut values, &mut passed);
    for (index, units) in units.chunks(size).enumerate() {
        let mut value = [values[index]];
        let (_, made) = method.scan(level, output, units, &mut value);
        assert_eq!(usize::from(passed[index / LANES] >> (index % LANES) & 1), made);
        assert_eq!(value[0], values[index]);
    }
}

#[test]
fn plain_floats_equal_the_reference() {
    assert_agree(&["f32", "f64"]);
}

/// Checks the tuned paths of these distributions against their references, at every SIMD level.
pub(super) fn assert_agree(names: &[&str]) {
    for name in names {
        assert_agrees(&name.parse().unwrap());
    }
}

/// It tries random words and edge words, where there must be a tuned path, and then draws of 64
/// bits, coarse draws and quasi-random points.
pub(super) fn assert_agrees(distribution: &AnyDistribution) {
    let generators: [Generator; 5] = [
        "lxm32".parse().unwrap(),
        Forced::new(&edge_words()).unwrap().into(),
        "mt19937-64".parse().unwrap(),
        "lcg:a=106,c=1283,m=6075".parse().unwrap(),
        Sequence::halton(1).unwrap().into(),
    ];
    let sampler = distribution.sampler();
    for (index, generator) in generators.into_iter().enumerate() {
        let Ok(shape) = shape_for(sampler, &*generator.0) else { continue };
        let (output, streams) = (generator.0.output(), Streams::new(generator, 7));
        let batches = sampler.batches(output);
        let unit = match (shape.reads, batches) {
            (Reads::Map(unit), _) => unit,
            (_, Some(Batches::Attempts(method))) => method.reading(output).unit,
            (_, Some(Batches::Scan(method))) => method.reading(output).unit,
            (_, None) if index < 2 => panic!("{distribution} has no tuned path"),
            (_, None) => continue,
        };
        let (units, mut expected) = (units(&streams, unit), Vec::new());
        for level in levels() {
            let found = match batches {
                Some(Batches::Attempts(method)) => {
                    attempted(method, (level, output), &units, shape.words())
                }
                Some(Batches::Scan(method)) => {
                    if shape.words() == 1 {
                        check_firsts(method, (level, output), &units);
                    }
                    scanned(method, (level, output), &units)
                }
                None => {
                    let mut words = units[..WORDS - 6].to_vec();
                    sampler.tuned().unwrap().map(level, output, &mut words);
                    words
                }
            };
            if expected.is_empty() {
                expected.resize(found.len(), 0);
                streams.reference(0).unwrap().fill(&mut expected, distribution).unwrap();
            }
            let wrong = found.iter().zip(&expected).position(|(a, b)| a != b);
            assert!(
                wrong.is_none() && found.len() == expected.len() && found.len() > 50,
                "{distribution} on generator {index} at {level:?}: word {wrong:?} of {}",
                found.len()
            );
        }
    }
}
