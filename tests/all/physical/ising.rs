//! The Ising model: the exact solution, the twins, and what each algorithm exposes.

use approx::assert_abs_diff_eq;
use manystreams::distributions::Word;
use manystreams::quality::Source;
use manystreams::quality::physical::{Algorithm, Exact, Ising, IsingReport};
use manystreams::{Device, Error, Order, Partition, Result, Streams};

use crate::support::{catalogue, each_gpu, generator, gpu};

const BOTH: [Algorithm; 2] = [Algorithm::Metropolis, Algorithm::Wolff];

fn streams(ising: &Ising, name: &str, seed: u64, lattices: u64) -> Streams {
    Streams::new(generator(name), seed).count(lattices * ising.streams_per_lattice())
}

fn on_cpu(ising: &Ising, streams: &Streams) -> Result<IsingReport> {
    ising.check(streams)?;
    ising.run(Source::streams(streams, &Device::Cpu)?)
}

fn run(ising: &Ising, name: &str, seed: u64) -> IsingReport {
    on_cpu(ising, &streams(ising, name, seed, 1)).unwrap()
}

/// Side 16 is the value that Ising tests of generators quote. The others are traces of powers of the row-to-row
/// transfer matrix, in NumPy, which share no formula with Kaufman's solution.
#[test]
fn the_exact_solution_matches_outside_answers() {
    for (side, energy, specific_heat) in [
        (2, -1.697056274848, 0.403946087946),
        (3, -1.611246381531, 0.628736105646),
        (4, -1.565623787638, 0.783266825929),
        (5, -1.536719516535, 0.901200185824),
        (7, -1.502477887525, 1.076624805069),
        (8, -1.491589107440, 1.145559239894),
        (16, -1.4530648528, 1.4987049594),
    ] {
        let exact = Exact::of_side(side).unwrap();
        assert_abs_diff_eq!(exact.energy, energy, epsilon = 1e-10);
        assert_abs_diff_eq!(exact.specific_heat, specific_heat, epsilon = 1e-10);
    }
}

/// Onsager: the energy tends to −√2, and the specific heat grows as (8K²/π) ln L.
#[test]
fn large_lattices_approach_onsagers_limit() {
    let [large, larger] = [32768, 65536].map(|side| Exact::of_side(side).unwrap());
    assert_abs_diff_eq!(2.0 * larger.energy - large.energy, -(2f64.sqrt()), epsilon = 1e-9);
    let growth = 2.0 * 1f64.asinh().powi(2) / std::f64::consts::PI * 2f64.ln();
    assert_abs_diff_eq!(larger.specific_heat - large.specific_heat, growth, epsilon = 1e-5);
}

#[track_caller]
fn assert_twins(ising: &Ising, streams: &Streams, gpu: &manystreams::Gpu) {
    let on_gpu = ising.run(Source::streams(streams, &Device::Gpu(gpu.clone())).unwrap());
    assert_eq!(on_gpu.unwrap(), on_cpu(ising, streams).unwrap(), "{streams} on {gpu}");
}

#[test]
fn kernels_give_the_cpus_totals_on_every_adapter() {
    // Odd and even sides, more sites than a workgroup, lag tables, and a last workgroup part full.
    let cases = [
        (Algorithm::Metropolis, "lxm32", 9, 8, 2600),
        (Algorithm::Metropolis, "mlfg:lags=17/5", 4, 16, 1030),
        (Algorithm::Wolff, "philox4x32", 5, 67, 1500),
        (Algorithm::Wolff, "alfg:lags=55/24", 8, 64, 300),
    ];
    each_gpu(|gpu| {
        for (algorithm, name, side, lattices, steps) in cases {
            let ising = Ising::new(algorithm).side(side).steps(steps);
            assert_twins(&ising, &streams(&ising, name, 3, lattices), gpu);
        }
    });
}

/// Each draw jumps in a loop, so a dispatch holds few of them, and clusters outlast dispatches.
#[test]
fn kernels_stay_within_the_loop_limit_when_a_draw_loops() {
    each_gpu(|gpu| {
        for (algorithm, lattices, steps) in [(BOTH[0], 16, 1024), (BOTH[1], 32, 512)] {
            let ising = Ising::new(algorithm).side(4).steps(steps);
            let streams = streams(&ising, "cong", 3, lattices).partition(Partition::Leapfrog(257));
            assert_twins(&ising, &streams, gpu);
        }
    });
}

#[test]
#[ignore = "long: compiles two kernels for every generator"]
fn kernels_give_the_cpus_totals_for_every_generator() {
    let mut compared = 0;
    for generator in catalogue() {
        for (algorithm, lattices, steps) in [(BOTH[0], 4, 4096), (BOTH[1], 16, 1024)] {
            let ising = Ising::new(algorithm).side(4).steps(steps);
            let streams = streams(&ising, &generator.to_string(), 3, lattices);
            if on_cpu(&ising, &streams).is_ok() {
                assert_twins(&ising, &streams, gpu());
                compared += 1;
            }
        }
    }
    assert!(compared >= catalogue().len());
}

#[test]
fn any_generator_or_reader_gives_what_its_streams_give() {
    for algorithm in BOTH {
        let ising = Ising::new(algorithm).side(6).steps(20_000);
        let streams = streams(&ising, "lxm32", 8, 1);
        let expected = on_cpu(&ising, &streams).unwrap();
        let mut cpu = streams.on_cpu().unwrap();
        let words =
            cpu.set_order(Order::Interleaved).read(1_500_000 / streams.len(), Word).unwrap();
        let bytes: &[u8] = bytemuck::cast_slice(&words);
        assert_eq!(ising.run(Source::reader(bytes, 1).unwrap()).unwrap(), expected);
        let own = |count| (0..count).map(|number| streams.stream(number).unwrap()).collect();
        assert_eq!(ising.run(Source::generators(own(streams.len())).unwrap()).unwrap(), expected);
        assert!(ising.run(Source::generators(own(7)).unwrap()).is_err());
        // The warm-up draws too, so the words of the measured steps alone are too few.
        for length in [0, 3, 4 * expected.totals.draws as usize] {
            let error = ising.run(Source::reader(&bytes[..length], 1).unwrap()).unwrap_err();
            assert!(matches!(error, Error::Input(_)), "{error}");
            assert!(error.to_string().contains(&format!("after {} words", length / 4)), "{error}");
        }
    }
}

/// If the error bars are right, the deviations have mean 0 and variance 1.
#[test]
fn error_bars_are_calibrated() {
    const RUNS: u64 = 100;
    for (algorithm, side, lattices) in [(BOTH[0], 5, 1), (BOTH[0], 8, 4), (BOTH[1], 6, 1)] {
        let ising = Ising::new(algorithm).side(side).steps(16_384 / lattices);
        let run = |seed| on_cpu(&ising, &streams(&ising, "lxm32", seed, lattices)).unwrap();
        let reports: Vec<_> = (0..RUNS).map(run).collect();
        assert!(reports.iter().all(|report| report.passed));
        for pick in [|r: &IsingReport| r.energy, |r: &IsingReport| r.specific_heat] {
            let moment = |power| {
                reports.iter().map(|r| pick(r).deviation.powi(power)).sum::<f64>() / RUNS as f64
            };
            assert_abs_diff_eq!(moment(1), 0.0, epsilon = 3.5 * (1.0 / RUNS as f64).sqrt());
            assert_abs_diff_eq!(moment(2), 1.0, epsilon = 3.5 * (2.0 / RUNS as f64).sqrt());
        }
    }
}

#[test]
fn each_algorithm_exposes_its_generator() {
    for (algorithm, bad) in [(BOTH[0], "sprng-lcg:runup=0"), (BOTH[1], "r250")] {
        let ising = Ising::new(algorithm).steps(600_000);
        assert!(!run(&ising, bad, 1).passed, "{bad}");
        assert!(run(&ising, "sprng-lcg", 1).passed, "{algorithm}");
    }
}

#[test]
#[ignore = "long: ten runs of the default length"]
fn the_default_length_exposes_both_and_passes_good_generators() {
    for (algorithm, bad) in [(BOTH[0], "sprng-lcg:runup=0"), (BOTH[1], "r250")] {
        let ising = Ising::new(algorithm);
        let report = run(&ising, bad, 1);
        assert!(!report.passed && report.energy.deviation < -6.0, "{bad}: {:?}", report.energy);
        for good in ["lxm32", "philox4x32", "mlfg", "sprng-lcg"] {
            assert!(run(&ising, good, 1).passed, "{good}, {algorithm}");
        }
    }
}

#[test]
fn constant_words_fail() {
    for algorithm in BOTH {
        for name in ["forced:words=0", "forced:words=0xFFFFFFFF"] {
            let report = run(&Ising::new(algorithm).side(4).steps(16_384), name, 0);
            assert!(!report.passed && report.p_value == 0.0, "{algorithm}, {name}");
        }
    }
}

#[test]
fn a_run_that_would_overlap_is_refused_on_either_engine() {
    for (algorithm, steps, room) in [(BOTH[0], 256, 511), (BOTH[1], 256, 2000)] {
        let ising = Ising::new(algorithm).side(4).steps(steps);
        let streams = streams(&ising, "philox4x32", 1, 64).partition(Partition::Block(room));
        for device in [Device::Cpu, Device::Gpu(gpu().clone())] {
            let error = ising.run(Source::streams(&streams, &device).unwrap()).unwrap_err();
            assert!(matches!(error, Error::Overlap(_)), "{error}");
        }
    }
    let ising = Ising::new(Algorithm::Metropolis).side(4).steps(256);
    let just_enough = streams(&ising, "philox4x32", 1, 64).partition(Partition::Block(512));
    assert_twins(&ising, &just_enough, gpu());
}

#[test]
fn bad_runs_are_refused_with_their_cause() {
    let metropolis = || Ising::new(Algorithm::Metropolis);
    for (ising, count, cause) in [
        (metropolis().side(3), 9, "from 4 to 256"),
        (metropolis().side(u32::MAX), 1, "from 4 to 256"),
        (metropolis(), 100, "multiple of 256"),
        (metropolis(), 0, "multiple of 256"),
        (metropolis(), 1 << 30, "at most 4096 lattices"),
        (metropolis().steps(1000), 256, "at least 65536"),
        (metropolis().steps(u64::MAX), 256, "at most 2^40"),
    ] {
        let error = on_cpu(&ising, &Streams::new(generator("lxm32"), 1).count(count)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn progress_reaches_its_total_and_the_history_ends_in_the_result() {
    let (ising, mut calls) = (Ising::new(Algorithm::Wolff).side(4).steps(50_001), Vec::new());
    let streams = streams(&ising, "lxm32", 1, 3);
    let input = Source::streams(&streams, &Device::Cpu).unwrap();
    let report = ising.run_with_progress(input, |done, total| calls.push((done, total))).unwrap();
    assert!(calls.len() > 2 && calls.is_sorted());
    assert_eq!(calls.last(), Some(&(50_257, 50_257)));
    assert_eq!(report.totals.steps, 3 * 50_001);
    let (first, last) = (report.history[0], report.history[report.history.len() - 1]);
    assert_eq!((last.steps, last.energy), (50_001, report.energy));
    assert!(first.energy.sigma > 2.0 * last.energy.sigma);
}
