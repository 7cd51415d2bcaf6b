//! Every path of the engine, at every SIMD level, against the plain reference.

use std::fmt;

use fearless_simd::Level;

use super::CpuStreams;
use crate::arithmetic::halves;
use crate::arithmetic::simd::{LANES, levels};
use crate::distributions::{AnyDistribution, Attempts, Batches, DrawSource, Reading, Reads};
use crate::distributions::{Sampler, Scan, Shape, Unit, ValueType};
use crate::error::Result;
use crate::generators::{Generator, Output};
use crate::linker::Piece;
use crate::streams::{Order, Streams};

const ORDERS: [Order; 2] = [Order::Stream, Order::Interleaved];

fn set(generator: &str, streams: u64) -> Streams {
    Streams::new(generator.parse::<Generator>().unwrap(), 1).count(streams)
}

fn named(distribution: &str) -> AnyDistribution {
    distribution.parse().unwrap()
}

fn has_lanes(generator: &Generator) -> bool {
    generator.0.tuned().is_some_and(|tuned| tuned.lanes().is_some())
}

/// Makes the fills one after another, and compares their values and the final states.
fn check(streams: &Streams, orders: &[Order], fills: &[(&AnyDistribution, usize)]) {
    let generator = streams.generator();
    let numbers = (0..streams.len()).map(|offset| streams.first() + offset);
    let mut references: Vec<_> = numbers.map(|number| streams.reference(number).unwrap()).collect();
    let mut expected = Vec::new();
    for &(distribution, count) in fills {
        let cell = distribution.value_type(generator).unwrap().words()
            * distribution.dimensions(generator).unwrap();
        let mut runs = vec![0; references.len() * count * cell];
        for (reference, run) in references.iter_mut().zip(runs.chunks_mut(count * cell)) {
            reference.fill(run, distribution).unwrap();
        }
        let row =
            |k: usize| runs.chunks(count * cell).flat_map(move |run| &run[k * cell..][..cell]);
        expected.push([runs.clone(), (0..count).flat_map(row).copied().collect()]);
    }
    let ends = references.iter().flat_map(|reference| reference.snapshot().open().unwrap().1);
    let (ends, opened): (Vec<u32>, _) = (ends.collect(), streams.on_cpu().unwrap());
    for (shift, level) in levels().into_iter().enumerate() {
        for &order in orders {
            let mut cpu = CpuStreams { level, order, ..opened.clone() };
            cpu.set_threads(1).unwrap();
            let case = format!("{streams}, {order:?}, {level:?}");
            for (&(distribution, count), expected) in fills.iter().zip(&expected) {
                // Each level finds the output at another place in a cache line.
                let expected = &expected[usize::from(order == Order::Interleaved)];
                let (start, mut out) = (3 * shift, vec![7; 3 * shift + expected.len() + LANES]);
                cpu.fill(&mut out[start..][..expected.len()], distribution).unwrap();
                let same = out == [&vec![7; start], expected, &[7; LANES][..]].concat();
                assert!(same, "{count} of {distribution} from {case}");
            }
            assert!(cpu.snapshot().unwrap().open().unwrap().1 == ends, "the states of {case}");
        }
    }
}

/// Two fills, so that the second starts in the middle of a block.
fn check_two_fills(generator: &Generator, distribution: &AnyDistribution, orders: &[Order]) {
    let wanted = if has_lanes(generator) { 21 } else { 2 };
    let streams = Streams::new(generator, 1).count(generator.max_streams().min(wanted) as u64);
    let counts = [701, 150].map(|count| count / generator.dimensions().unwrap_or(1) + 1);
    if streams.check_fill(2 * (counts[0] + counts[1]) as u64, distribution).is_ok() {
        check(&streams, orders, &counts.map(|count| (distribution, count)));
    }
}

#[test]
fn every_simd_level_equals_the_reference() {
    for generator in Generator::variants() {
        // The order matters to the generator only if it has lanes.
        let orders = if has_lanes(&generator) { &ORDERS[..] } else { &ORDERS[..1] };
        check_two_fills(&generator, &named("word"), orders);
    }
    for generator in
        ["mrg32k3a", "lcg:a=7777,c=101,m=32771", "mt19937-64", "xoshiro256pp", "sobol:dim=3"]
    {
        check_two_fills(&generator.parse().unwrap(), &named("u64"), &ORDERS);
    }
    for distribution in AnyDistribution::variants() {
        check_two_fills(&"philox4x32".parse().unwrap(), &distribution, &[Order::Stream]);
    }
}

#[test]
fn every_shape_of_a_map_equals_the_reference() {
    let (narrow, wide) = (named("f32"), named("f64"));
    for generator in ["lxm32", "philox4x32", "threefry4x32", "sprng-lcg64", "mlfg", "xoshiro256pp"]
    {
        for streams in [1, 2, 3, 7, 9, 16, 21, 70] {
            let counts = [1, 2, 8, 3, 13, 16, 21, 97, 530];
            let mut fills = counts.map(|count| (&narrow, count)).to_vec();
            fills.extend([1, 3, 8, 75].map(|count| (&wide, count)));
            check(&set(generator, streams), &ORDERS, &fills);
        }
    }
    for (generator, streams) in [("lxm32", 4128), ("philox4x32", 560), ("well512a", 531)] {
        check(&set(generator, streams), &ORDERS, &[(&narrow, 5), (&narrow, 35), (&wide, 2)]);
    }
    for (generator, streams) in [("lxm32", 2), ("philox4x32", 1), ("sprng-lcg64", 3)] {
        check(&set(generator, streams), &ORDERS, &[(&narrow, 20_011), (&wide, 4099)]);
    }
    check(&set("lxm32", 16), &ORDERS, &[(&narrow, 1024)]);
}

#[test]
fn counters_carry_into_their_high_word_and_wrap() {
    let word = named("word");
    for generator in ["philox4x32", "threefry4x32"] {
        for (streams, count) in [(17, 100), (1, 1000)] {
            for end in [1 << 34, 1 << 66] {
                // Only a stream that is alone may go round its cycle.
                let streams = set(generator, if end == 1 << 34 { streams } else { 1 });
                let streams = streams.skip(end - count as u128 / 2 - 1);
                check(&streams, &ORDERS, &[(&word, count), (&word, 9)]);
            }
        }
    }
}

#[test]
fn streams_open_in_turn_as_they_do_alone() {
    use crate::generators::identity::Identity;
    for generator in Generator::variants() {
        let (algorithm, words) = (&*generator.0, generator.0.state_words());
        let Some(tuned) = algorithm.tuned() else { continue };
        for (level, first) in levels().into_iter().zip([u64::MAX - 40, (1 << 32) - 9].repeat(2)) {
            let identity = |offset| Identity { seed: !77, stream: first }.later(offset);
            let mut states = vec![9; 75 * words];
            if tuned.open_in_turn(level, identity(0), &mut states) {
                for (offset, state) in (0..).zip(states.chunks(words)) {
                    let mut alone = vec![0; words];
                    algorithm.open(identity(offset), &mut alone);
                    assert_eq!(state, alone, "{generator}, {offset} after {first}, {level:?}");
                }
            }
        }
    }
}

#[test]
fn a_large_set_may_keep_no_states_until_its_second_fill() {
    let (u64s, streams) = (named("u64"), (1 << 14) + 37);
    for (generator, threads) in [("lxm32", 1), ("philox4x32", 2)] {
        let streams = set(generator, streams).first_stream(5);
        for order in ORDERS {
            let mut lazy = streams.on_cpu().unwrap();
            let mut eager = lazy.snapshot().unwrap().on_cpu().unwrap();
            assert!(eager.states == streams.open().unwrap().1);
            for stays_unopened in [true, false] {
                let [found, expected] = [&mut lazy, &mut eager].map(|cpu| {
                    let values = cpu.set_order(order).set_threads(threads).unwrap().read(3, &u64s);
                    (values.unwrap(), cpu.snapshot().unwrap().to_bytes().unwrap())
                });
                assert!(found == expected, "{streams}, {order:?}");
                assert_eq!(lazy.unopened.is_some(), stays_unopened);
            }
        }
    }
}

/// A made-up method in stages. An attempt reads `count` units and passes if the last is below
/// `bound`, and a value is the sum of what each stage's standing attempt read.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Trial {
    unit: Unit,
    count: usize,
    bound: u32,
    limit: u32,
    /// With one stage it is [`Attempts`], and with more a [`Scan`].
    stages: usize,
    width: usize,
    tuned: bool,
}

impl Trial {
    const PLAIN: Self = Self {
        unit: Unit::Word,
        count: 1,
        bound: 1 << 31,
        limit: 3,
        stages: 1,
        width: 1,
        tuned: true,
    };

    fn reading(&self) -> Reading {
        Reading { unit: self.unit, count: self.count }
    }

    /// The sum of a reading, and whether it passes.
    fn judge(&self, words: &[u32]) -> (u32, bool) {
        let sum = words.iter().fold(0u32, |sum, &word| sum.rotate_left(5).wrapping_add(word));
        (sum, words[words.len() - 1] < self.bound)
    }

    /// One value, unless the readings run out.
    fn value(&self, mut read: impl FnMut() -> Option<(u32, bool)>, out: &mut [u32]) -> Option<()> {
        let mut total = 0u32;
        for _ in 0..self.stages {
            let (mut attempt, mut made) = (read()?, 1);
            while !attempt.1 && made < self.limit {
                (attempt, made) = (read()?, made + 1);
            }
            total = total.wrapping_add(attempt.0);
        }
        (0..).zip(out).for_each(|(index, word)| *word = total ^ index);
        Some(())
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl Sampler for Trial {
    fn shape(&self, output: Output) -> Result<Shape> {
        let most = self.unit.draws(output) * (self.count * self.stages) as u32 * self.limit;
        let reads = match most {
            1 if !self.tuned => Reads::Map(Unit::Word),
            _ if self.limit == 1 => Reads::Fixed(most),
            _ => Reads::Variable { budget: most, most },
        };
        Ok(Shape { dimensions: self.width, ..Shape::scalar(ValueType::U32, reads) })
    }

    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let read = || {
            let mut words = Vec::new();
            for _ in 0..self.count {
                match self.unit {
                    Unit::Word => words.push(source.word()),
                    Unit::U32 => words.push(source.u32()),
                    Unit::U64 => words.extend(halves(source.u64())),
                }
            }
            Some(self.judge(&words))
        };
        self.value(read, out);
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        let batches = if self.stages == 1 { Batches::Attempts(self) } else { Batches::Scan(self) };
        self.tuned.then_some(batches)
    }

    fn shader(&self, _: Output) -> Piece {
        unreachable!("only the CPU engine runs it")
    }
}

impl Attempts for Trial {
    fn reading(&self, _: Output) -> Reading {
        self.reading()
    }

    fn limit(&self) -> u32 {
        self.limit
    }

    fn attempt(&self, _: Level, _: Output, units: &[u32], values: &mut [u32], passed: &mut [u16]) {
        let (words, count) = (self.reading().words(), LANES * passed.len());
        assert_eq!((units.len(), values.len()), (count * words, count * self.width));
        passed.fill(0);
        for (index, (units, out)) in
            units.chunks(words).zip(values.chunks_mut(self.width)).enumerate()
        {
            let (sum, passes) = self.judge(units);
            self.value(|| Some((sum, true)), out);
            passed[index / LANES] |= u16::from(passes) << (index % LANES);
        }
    }
}

impl Scan for Trial {
    fn reading(&self, _: Output) -> Reading {
        Reading { count: self.count * self.stages, ..self.reading() }
    }

    fn scan(&self, _: Level, _: Output, units: &[u32], values: &mut [u32]) -> (usize, usize) {
        let (words, mut done) = (self.reading().words(), (0, 0));
        let mut readings = units.chunks_exact(words);
        for out in values.chunks_mut(self.width) {
            if self.value(|| readings.next().map(|reading| self.judge(reading)), out).is_none() {
                break;
            }
            done = ((units.len() / words - readings.len()) * words, done.1 + self.width);
        }
        done
    }

    fn first(&self, _: Level, _: Output, _: &[u32], _: &mut [u32], _: &mut [u16]) {
        unreachable!("streams have no use for it")
    }
}

/// Between them they reach their limits often, seldom and never, with every unit and width.
fn trials() -> [AnyDistribution; 8] {
    let plain = Trial::PLAIN;
    [
        plain,
        Trial { bound: u32::MAX - (1 << 22), unit: Unit::U32, ..plain },
        Trial { bound: 1 << 26, limit: 70, ..plain },
        Trial { unit: Unit::U64, width: 2, limit: 2, ..plain },
        Trial { count: 3, width: 3, limit: 1, ..plain },
        Trial { count: 2, stages: 2, bound: 7 << 29, ..plain },
        Trial { unit: Unit::U64, stages: 3, width: 2, ..plain },
        Trial { limit: 1, tuned: false, ..plain },
    ]
    .map(AnyDistribution::from)
}

#[test]
fn rejection_in_batches_keeps_its_limit_and_ends_at_the_exact_position() {
    let (word, shapes) = (named("word"), [(1, 300), (3, 40), (18, 70), (37, 3)]);
    for trial in &trials() {
        for generator in ["lxm32", "philox4x32", "mrg32k3a", "mt19937-64"] {
            for (streams, count) in shapes {
                // The map at the end finds the streams at different places in their blocks.
                check(
                    &set(generator, streams),
                    &ORDERS,
                    &[(trial, count), (trial, 1), (&word, 19)],
                );
            }
        }
    }
    let [often, _, _, _, _, scan, ..] = &trials();
    for (generator, streams, count) in
        [("lxm32", 1, 9000), ("lxm32", 300, 9), ("lxm32", 16, 700), ("sprng-lcg64", 1, 9000)]
    {
        check(&set(generator, streams), &ORDERS, &[(often, count), (scan, count)]);
    }
}

#[test]
fn values_made_ahead_change_neither_a_value_nor_the_position() {
    use rand_core::Rng;
    let mut distributions = trials().to_vec();
    distributions.extend(["normal", "normal:bits=64", "normal:sd=2", "gamma:shape=0.5"].map(named));
    for generator in ["lxm32", "mt19937-64", "mrg32k3a"] {
        let streams = set(generator, 1);
        let mut both = [streams.stream(0).unwrap(), streams.reference(0).unwrap()];
        for distribution in &distributions {
            let width = distribution.dimensions(streams.generator()).unwrap()
                * distribution.value_type(streams.generator()).unwrap().words();
            // Long stretches let values be made ahead, and each ends in another way.
            for (turn, count) in [700, 1, 90, 1, 1, 300, 70, 45, 2500].into_iter().enumerate() {
                let [found, expected] = both.each_mut().map(|stream| {
                    let mut values = vec![0; count * width];
                    stream.fill(&mut values, distribution).unwrap();
                    let saved = stream.clone().snapshot().to_bytes().unwrap();
                    match turn % 4 {
                        0 => values.push(stream.next_u32()),
                        1 => values.extend(halves(stream.next_u64())),
                        2 => stream.fill(&mut values[..1], &distributions[10]).unwrap(),
                        _ => {}
                    }
                    (values, saved, stream.position())
                });
                assert!(found == expected, "{generator}, {distribution}, turn {turn}");
            }
        }
    }
}

#[test]
fn single_values_equal_the_reference() {
    use crate::distributions::{F32, F64, Int, Normal, Raw64, U32, U64, Word};
    for generator in ["lxm32", "pcg64", "sprng-lcg", "mrg32k3a", "sobol:dim=2"] {
        let streams = set(generator, 1);
        let [found, expected] = [streams.stream(0), streams.reference(0)].map(|stream| {
            let (mut rng, mut values) = (stream.unwrap(), Vec::new());
            for _ in 0..600 {
                values.extend([rng.sample(U64), rng.sample(Raw64), rng.sample(F64).to_bits()]);
                let normal = rng.sample(Normal::STANDARD).to_bits();
                let narrow = [rng.sample(U32), rng.sample(Word), rng.sample(F32).to_bits(), normal];
                values.extend(narrow.map(u64::from));
                values.extend([
                    rng.sample(Int::new(-5..1_500_000_000).unwrap()) as u64,
                    rng.sample(Int::new(-5..10).unwrap().by_inversion()) as u64,
                    rng.sample(Int::<u32>::new(..).unwrap()).into(),
                    rng.sample(Int::new(-5..i64::MAX).unwrap()) as u64,
                    rng.sample(Int::<u64>::new(..).unwrap()),
                ]);
            }
            // Here the normal is made ahead, with other draws in between.
            for turn in 0..3000 {
                let normal = Normal::new(0.0, if turn % 1000 == 999 { 2.0 } else { 1.0 }).unwrap();
                values.extend([rng.sample(normal).to_bits().into(), rng.sample(U64)]);
            }
            (values, rng.snapshot().to_bytes().unwrap())
        });
        assert!(found == expected, "{generator}");
    }
}
