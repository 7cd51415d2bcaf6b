//! A parameter for each element.

use manystreams::distributions::ValueType;
use manystreams::{StorePattern, wgpu};

use super::slices::{BOXES, boxed, cut_out};
use super::*;
use crate::support::*;

fn buffer_of(gpu: &Gpu, numbers: &[f32]) -> wgpu::Buffer {
    let buffer = marked_buffer(gpu, numbers.len(), 0);
    gpu.queue().write_buffer(&buffer, 0, bytemuck::cast_slice(numbers));
    buffer
}

#[test]
fn an_element_depends_on_its_own_parameters_alone() {
    for ((text, lists), bits) in CASES.into_iter().flat_map(|case| [(case, 32), (case, 64)]) {
        let (whole, mixed) = (array("lxm32", &[200, 5]), per_element((text, lists), bits));
        let (values, width) = (whole.read(&mixed).unwrap(), mixed.value_type().words());
        for column in 0..5 {
            let give = |all: PerElement<'static>, &(name, list): &(&str, &[f64])| {
                all.with(name, list[column]).unwrap()
            };
            let alike =
                whole.read(&lists.iter().fold(per_element((text, &[]), bits), give)).unwrap();
            let mut pairs = values.chunks(width).zip(alike.chunks(width)).skip(column).step_by(5);
            assert!(pairs.all(|(mixed, alike)| mixed == alike), "{mixed}, column {column}");
        }
    }
}

#[test]
fn each_column_has_the_mean_of_its_own_parameters() {
    const ROWS: usize = 4000;
    let means = [0.5, 9.0, 70.0, 1e4];
    let poisson = PerElement::new("poisson").unwrap().with("lam", &means).unwrap();
    let counts = array("philox4x32", &[ROWS as u64, 4]).read(&poisson).unwrap();
    for (column, mean) in means.into_iter().enumerate() {
        let sum: f64 = counts[column..].iter().step_by(4).map(|&count| f64::from(count)).sum();
        assert!((sum / ROWS as f64 - mean).abs() < 4.5 * f64::sqrt(mean / ROWS as f64), "{mean}");
    }
}

#[test]
fn every_family_agrees_on_the_gpu() {
    each_gpu(|gpu| {
        let mut engine = on(gpu);
        for (number, case) in CASES.into_iter().enumerate().filter(|(_, case)| wanted(case.0)) {
            for bits in [32, 64] {
                let (whole, each) =
                    (array(GENERATORS[number % 3], &[120, 5]), per_element(case, bits));
                assert_eq!(
                    engine.read(&whole, &each).unwrap(),
                    whole.read(&each).unwrap(),
                    "{each}"
                );
            }
        }
    });
}

/// With an sd of 0, the values are the means.
fn echo<'a>(means: Parameter<'a>, shape: &[u64]) -> PerElement<'a> {
    PerElement::new("norm:scale=0").unwrap().with("loc", means.shaped(shape).unwrap()).unwrap()
}

#[test]
fn parameters_broadcast_as_in_numpy_from_the_host_and_from_buffers() {
    let (whole, numbers) = (array("philox4x32", &[6, 7, 300]), Vec::from_iter(1..=12_601));
    let floats = Vec::from_iter(numbers.iter().map(|&number| number as f32));
    let (buffer, coalesced) =
        (buffer_of(gpu(), &floats), gpu().clone().with_pattern(StorePattern::Coalesced));
    let mut engines = [ArrayEngine::new(&Device::Cpu), on(gpu()), on(&coalesced)];
    for shape in [&[6, 7, 300][..], &[300], &[7, 1], &[6, 1, 300], &[6, 1, 1], &[1], &[]] {
        let len = shape.iter().product::<u64>();
        let place = |index: u64| {
            let indexes = [index / 2100, index / 300 % 7, index % 300];
            let pairs = indexes[3 - shape.len()..].iter().zip(shape);
            pairs.fold(0, |place, (&at, &len)| place * len + at % len)
        };
        // The first number is left out, so the buffer's range starts at an odd word.
        let expected = Vec::from_iter(
            (0..whole.len()).map(|index| floats[1 + place(index) as usize].to_bits()),
        );
        let in_buffer = Parameter::buffer(buffer.slice(4..4 + 4 * len), ValueType::F32).unwrap();
        let (on_host, in_buffer) =
            (echo(numbers[1..][..len as usize].into(), shape), echo(in_buffer, shape));
        assert_eq!(whole.read(&on_host).unwrap(), expected);
        assert_refused(whole.read(&in_buffer), "the CPU engine cannot read");
        for ranges in BOXES {
            let (part, expected) =
                (boxed(&whole, ranges).flat(2..).unwrap(), cut_out(&expected, ranges));
            for (number, engine) in engines.iter_mut().enumerate() {
                for each in [&on_host, &in_buffer].into_iter().take(1 + number) {
                    assert_eq!(
                        engine.read(&part, each).unwrap(),
                        expected[2..],
                        "{shape:?}, {ranges:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_slice_may_bring_only_its_own_parameters() {
    let poisson = |means| PerElement::new("poisson").unwrap().with("mean", means).unwrap();
    let means = Vec::from_iter((0..50).map(f64::from));
    let whole = array("philox4x32", &[50]).read(&poisson(&means[..])).unwrap();
    let part = array("philox4x32", &[1 << 50]).slice(0, 20..30).unwrap();
    assert_eq!(part.read(&poisson(&means[20..30])).unwrap(), whole[20..30]);
    assert_refused(
        part.read(&poisson(&means[..9])),
        "mean has the shape [9], which cannot be broadcast",
    );
}

#[test]
fn an_invalid_parameter_names_its_element() {
    let (whole, mut means) = (array("philox4x32", &[300, 400]), vec![3.0f32; 120_000]);
    (means[70_001], means[110_000]) = (-1.0, f32::NAN);
    let poisson =
        |means| PerElement::new("poisson")?.with("mean", Parameter::shaped(means, &[300, 400])?);
    let on_host = poisson((&means).into()).unwrap();
    // A device with ledgers of its own, so that the fault fails no other test's reads.
    let gpu = gpu().clone().with_shader_edit(str::to_owned);
    for mut engine in [ArrayEngine::new(&Device::Cpu), on(&gpu)] {
        assert_refused(engine.read(&whole, &on_host), "element 70001, at [175, 1]: poisson: ");
        assert_refused(engine.read(&whole.slice(0, 200..).unwrap(), &on_host), "mean=NaN");
        engine.read(&whole.slice(0, 170..175).unwrap(), &on_host).unwrap();
    }

    let (buffer, out) = (buffer_of(&gpu, &means), marked_buffer(&gpu, 120_000, 0));
    let in_buffer = poisson(Parameter::buffer(&buffer, ValueType::F32).unwrap()).unwrap();
    let mut engine = on(&gpu);
    engine.fill(&whole, &out, &in_buffer).unwrap();
    assert_refused(gpu.read_buffer::<u32>(&out), "element 70001: poisson: ");
    assert_refused(engine.wait(), "element 70001: poisson: ");
    // The fault has been reported, so the engine carries on.
    let valid = whole.slice(0, ..3).unwrap();
    assert_eq!(engine.read(&valid, &in_buffer).unwrap(), valid.read(&on_host).unwrap());
    let far = array("philox4x32", &[1 << 40, 400]).slice(0, 1 << 30..(1 << 30) + 300).unwrap();
    let index = format!("element {}: ", 400 * (1u64 << 30) + 110_000);
    assert_refused(engine.read(&far.flat(100_000..).unwrap(), &in_buffer), &index);
    assert_refused(engine.fill(&whole, &buffer, &in_buffer), "the buffer that it fills");
    // An engine that is dropped leaves its fault for the next read.
    on(&gpu).fill(&whole, &out, &in_buffer).unwrap();
    assert_refused(gpu.read_buffer::<u32>(&out), "element 70001");
    gpu.read_buffer::<u32>(&out).unwrap();
}

#[test]
fn names_types_and_numbers_that_do_not_fit_are_refused() {
    let (new, three) = (PerElement::new, array("lxm32", &[3]));
    assert_refused(new("lognormal"), "not among the distributions that take a parameter for each");
    assert_refused(new("poisson:bits=16"), "bits= is 32 or 64");
    assert_refused(new("poisson:maen=1"), "did you mean `mean`");
    assert_refused(new("normal:sd=1").unwrap().with("sigma", 2.0), "`sd` is given twice");
    assert_refused(new("gamma:rate=1").unwrap().with("scale", 2.0), "rate or scale, not both");
    assert_refused(new("uniform").unwrap().with("loc", 2.0), "uniform parameter");
    assert_refused(new("normal").unwrap().of::<f64>(), "are f32, not f64");
    assert_refused(three.read(&new("binomial:p=0.5").unwrap()), "needs the parameter `n`");
    assert_refused(Parameter::from(&[1, 2, 3]).shaped(&[2, 2]), "3 numbers cannot have the shape");
    for n in
        [Parameter::from(&[1.0, 2.5, 3.0]), (&[1i64, -2, 3]).into(), (&[1, 1u64 << 32, 3]).into()]
    {
        let binomial = new("binomial:p=0.5").unwrap().with("n", n).unwrap();
        assert_refused(
            three.read(&binomial),
            "element 1: binomial: n must be a whole number of type u32",
        );
    }
    let wide = new("binomial:p=0.5,bits=64").unwrap().with("n", &[1i64, 2, -3]).unwrap();
    assert_refused(three.read(&wide), "element 2: binomial: n must be a whole number of type u64");
    let buffer = marked_buffer(gpu(), 6, 0);
    let doubles = Parameter::buffer(&buffer, ValueType::F64).unwrap();
    assert_refused(
        three.read(&new("poisson").unwrap().with("mean", doubles).unwrap()),
        "must be f32",
    );
    // Integers keep all their bits.
    let low = [u64::MAX - 1, 1 << 53 | 1, 0];
    let high = low.map(|low| low + 1);
    let int = new("int:type=u64").unwrap().with("low", &low).unwrap().with("high", &high).unwrap();
    assert_eq!(three.read(&int.of::<u64>().unwrap()).unwrap(), low);
}
