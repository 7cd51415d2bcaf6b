//! `ms_gamma` and its kind in users' kernels, and the distributions that share their code.

use manystreams::distributions::{Beta64, Gamma64, InKernel, TruncatedNormal, U32};
use manystreams::generators::Lxm32;
use manystreams::wgsl::Imports;
use manystreams::{AnyDistribution, Streams};

use crate::kernels::kernel;
use crate::support::{assert_refused, dist, each_gpu, generator, gpu, marked_buffer, streams};

/// A call of each function, with a parameter `x`.
const CALLS: [&str; 5] = [
    "ms_gamma(&rng, x, 2.0)",
    "ms_beta(&rng, 0.75, x)",
    "ms_poisson(&rng, x)",
    "ms_binomial(&rng, 1000u, x / 64.0)",
    "ms_truncated_normal(&rng, 1.0, x, 0.5, 9.0)",
];

fn on_the_cpu(call: usize, x: f32) -> manystreams::Result<AnyDistribution> {
    match call {
        0 => InKernel::gamma(x, 2.0).map(AnyDistribution::new),
        1 => InKernel::beta(0.75, x).map(AnyDistribution::new),
        2 => InKernel::poisson(x).map(AnyDistribution::new),
        3 => InKernel::binomial(1000, x / 64.0).map(AnyDistribution::new),
        _ => TruncatedNormal::new(1.0, x, 0.5, 9.0).map(AnyDistribution::new),
    }
}

/// The first four invocations have parameters that no function takes, or only the counts do.
#[test]
fn each_function_gives_the_cpus_value_or_marks_an_invalid_parameter() {
    let odd = [-1.0, 0.0, 3.3e38, -1e-30];
    let parameter = |id: usize| odd.get(id).copied().unwrap_or((id * id) as f32 / 64.0);
    let stores = CALLS
        .iter()
        .enumerate()
        .map(|(at, call)| format!("out[6u * id + {at}u] = bitcast<u32>({call});"));
    let source = kernel(&format!(
        "var rng = ms_load(id);
         var x = f32(id * id) / 64.0;
         if id < 4u {{ x = vec4(-1.0, 0.0, 3.3e38, -1e-30)[id]; }}
         {}
         out[6u * id + 5u] = ms_u32(&rng);
         ms_store(id, &rng);",
        stores.collect::<String>()
    ));
    each_gpu(|gpu| {
        let streams = streams(&generator("lxm32"), 64);
        let (mut on_gpu, out) = (streams.on(gpu).unwrap(), marked_buffer(gpu, 6 * 64, 7));
        // These bindings lack the functions until they see the kernel.
        on_gpu.wgsl(1).unwrap().kernel(&source, &[&out]).unwrap().run(1).unwrap();
        let after = on_gpu.read(1, U32).unwrap();
        for (id, found) in on_gpu.read_buffer::<u32>(&out).unwrap().chunks(6).enumerate() {
            let mut rng = streams.stream(id as u64).unwrap();
            let (float, count) = (f32::MIN.to_bits(), u32::MAX);
            let mut expected = [float, float, count, count, float, 0];
            for call in 0..5 {
                if let Ok(distribution) = on_the_cpu(call, parameter(id)) {
                    rng.fill(&mut expected[call..=call], &distribution).unwrap();
                }
            }
            expected[5] = rng.sample(U32);
            assert_eq!((found, after[id]), (&expected[..], rng.sample(U32)), "{id}");
        }
    });
}

#[test]
fn a_generator_whose_draws_are_joined_serves_too() {
    let source =
        kernel("var rng = ms_load(id); out[id] = ms_poisson(&rng, f32(id)); ms_store(id, &rng);");
    let streams = streams(&generator("minstd"), 64);
    let (mut on_gpu, out) = (streams.on(gpu()).unwrap(), marked_buffer(gpu(), 64, 7));
    on_gpu
        .wgsl(Imports::used_by(1, &source))
        .unwrap()
        .kernel(&source, &[&out])
        .unwrap()
        .run(1)
        .unwrap();
    let count = |id| streams.stream(id).unwrap().sample(InKernel::poisson(id as f32).unwrap());
    assert_eq!(on_gpu.read_buffer::<u32>(&out).unwrap(), (0..64).map(count).collect::<Vec<_>>());
}

fn assert_compiles(text: &str) {
    let module = naga::front::wgsl::parse_str(text)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(text)));
    let (flags, capabilities) =
        (naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
    naga::valid::Validator::new(flags, capabilities).validate(&module).unwrap();
}

#[test]
fn a_kernel_keeps_its_own_functions_of_these_names() {
    let own = "fn ms_gamma() -> u32 { return 1u; }
        const ms_beta = 20u;
        alias ms_binomial = u32;
        var<private> ms_truncated_normal = 4000u;";
    let sum = "ms_gamma() + ms_beta + ms_binomial(300) + ms_truncated_normal";
    let old = format!("{own} fn ms_poisson() {{}} {}", kernel(&format!("out[0] = {sum};")));
    // This one has four names of its own, and takes the fifth from us.
    let body = format!(
        "var rng = ms_load(id); out[0] = {sum} + ms_poisson(&rng, 0.0); ms_store(id, &rng);"
    );
    let mixed = format!("{own} {}", kernel(&body));
    let streams = Streams::new(Lxm32, 1).count(64);
    let mut on_gpu = streams.on(gpu()).unwrap();
    let bindings = on_gpu.wgsl(1).unwrap();
    assert_compiles(&format!("{}{old}", streams.wgsl(1).unwrap()));
    assert!(!bindings.source().contains("ms_gamma"));
    for source in [&old, &mixed] {
        assert_compiles(&format!("{}{source}", streams.wgsl(Imports::used_by(1, source)).unwrap()));
        let out = marked_buffer(gpu(), 1, 0);
        bindings.kernel(source, &[&out]).unwrap().run(1).unwrap();
        assert_eq!(on_gpu.read_buffer::<u32>(&out).unwrap(), [4321]);
    }
    // A function that was added under such a name stays the one that is called.
    let source = kernel("var rng = ms_load(id); out[id] = bitcast<u32>(ms_gamma(&rng));");
    for imports in [Imports::all(1), Imports::used_by(1, &source)] {
        let wgsl = streams.wgsl(imports.with("gamma", dist("gamma:shape=2"))).unwrap();
        assert_compiles(&format!("{wgsl}{source}"));
    }
}

#[test]
fn mistakes_are_named() {
    let misspelt = Imports::used_by(1, "ms_poison(&rng, 1.0)");
    assert_refused(Streams::new(Lxm32, 1).wgsl(misspelt), "did you mean `ms_poisson`");
    assert_refused(
        InKernel::binomial(5, f32::NAN),
        "p must be from 0 to 1, which rules out n=5,p=NaN",
    );
    assert_refused(InKernel::poisson(4.1e9), "from 0 to 4e9");
    assert_refused(Gamma64::new(1.0, f64::INFINITY), "scale=inf");
    assert_refused(Beta64::new(0.0, 1.0), "positive and finite");
    for (text, cause) in [
        ("truncated-normal:low=2,high=1", "low must not be above high"),
        ("truncated-normal:low=1.000000001,high=1", "low must not be above high"),
        ("truncated-normal:sd=0", "sd must be positive"),
        ("truncated-normal:low=nan", "low=NaN"),
        ("truncated-normal:low=inf", "low=inf"),
        ("truncated-normal:low=1,high=1.000000001", "add bits=64"),
        ("truncated-normal:low=1e5", "add bits=64"),
        ("truncated-normal:mean=1e100", "add bits=64"),
        ("truncnorm:a=1,b=2", "give low= and high="),
        ("gamma:shape=1e100", "add bits=64"),
    ] {
        assert_refused(text.parse::<AnyDistribution>(), cause);
    }
}

#[test]
fn an_interval_of_a_few_floats_gives_each_its_share() {
    let high = 40.0 + 4.0 * 2f64.powi(-47);
    let distribution = dist(&format!("truncated-normal:low=40,high={high},bits=64"));
    let words = Streams::new(Lxm32, 3).on_cpu().unwrap().read(80_000, &distribution).unwrap();
    let mut counts = [0.0; 5];
    words.chunks(2).for_each(|value| counts[value[0] as usize] += 1.0);
    // Values round to nearest, so each end has half a share.
    for (count, expected) in counts.into_iter().zip([1e4, 2e4, 2e4, 2e4, 1e4]) {
        assert!((count - expected) * (count - expected) < 16.0 * expected, "{counts:?}");
    }
}
