//! 16-bit values: their rounding, which the `half` crate checks, and their packing.

use half::{bf16, f16};
use manystreams::distributions::{Normal, Normal16, Uniform16, ValueType};
use manystreams::generators::Lxm32;
use manystreams::wgsl::Imports;
use manystreams::{Destination, Gpu, Order, StorePattern, Streams, wgpu};

use super::{forced, numbers};
use crate::support::*;

const TYPES: [(&str, ValueType); 2] = [("f16", ValueType::F16), ("bf16", ValueType::BF16)];

/// The number of this type that is nearest to `x`, and the one above that.
fn nearest_and_next(value_type: ValueType, x: f64) -> [f64; 2] {
    let up = |bits: u16| if x < 0.0 { bits - 1 } else { (bits & 0x7FFF) + 1 };
    if value_type == ValueType::F16 {
        let nearest = f16::from_f32(x as f32);
        [nearest, f16::from_bits(up(nearest.to_bits()))].map(f64::from)
    } else {
        let nearest = bf16::from_f32(x as f32);
        [nearest, bf16::from_bits(up(nearest.to_bits()))].map(f64::from)
    }
}

/// The chance that a value rounds, to nearest or down, to this 16-bit number or a lower one.
pub fn rounded(
    value_type: ValueType,
    nearest: bool,
    cdf: impl Fn(f64) -> f64,
) -> impl Fn(f64) -> f64 {
    move |x| {
        let [_, next] = nearest_and_next(value_type, x);
        cdf(if nearest { (x + next) / 2.0 } else { next })
    }
}

/// Words of every size, from both ends and from the middle of the range.
fn words() -> Vec<u32> {
    let spread = (0..8000u32).map(|i| i.wrapping_mul(0x9E37_79B9) >> (i % 32));
    spread.flat_map(|word| [word, !word, word ^ 1 << 31, !word ^ 1 << 31]).collect()
}

#[test]
fn a_normal_value_is_the_f32_rounded_to_nearest_and_is_finite() {
    let (streams, count) = (forced(&words()), words().len());
    for ((name, value_type), large) in TYPES.into_iter().zip([10_331.0, 3e37]) {
        for (mean, sd) in [
            (0.0, 1.0),
            (3.0, 0.01),
            (0.0, 1e-6),
            (0.0, 1e-39),
            (0.0, large),
            (2049.0, 0.0),
            (-257.0, 0.0),
        ] {
            let values = |end: &str| {
                numbers(&streams, &dist(&format!("normal:mean={mean},sd={sd},{end}")), count)
            };
            for (found, exact) in values(&format!("type={name}")).into_iter().zip(values("bits=32"))
            {
                assert!(found.is_finite());
                assert_eq!(found, nearest_and_next(value_type, exact)[0], "{name}, {exact}");
            }
        }
    }
}

#[test]
fn a_uniform_value_is_the_f32_rounded_down_and_is_below_high() {
    let (streams, count) = (forced(&words()), words().len());
    for ((name, value_type), largest) in TYPES.into_iter().zip([65504.0, bf16::MAX.into()]) {
        let tiny = 0.5f64.powi(20);
        for (low, high) in
            [(0.0, 1.0), (-1.0, 0.0), (-tiny, tiny), (255.0, 256.0), (-largest, largest)]
        {
            let values = |end: &str| {
                numbers(&streams, &dist(&format!("uniform:low={low},high={high},{end}")), count)
            };
            for (found, exact) in values(&format!("type={name}")).into_iter().zip(values("bits=32"))
            {
                let [_, next] = nearest_and_next(value_type, found);
                assert!(
                    low <= found && found <= exact && exact < next && next <= high,
                    "{name}, {exact}"
                );
            }
        }
    }
    assert_eq!(numbers(&forced(&[u32::MAX]), &dist("f16"), 1), [1.0 - 1.0 / 2048.0]);
    assert_eq!(numbers(&forced(&[u32::MAX]), &dist("bf16"), 1), [1.0 - 1.0 / 256.0]);
}

#[test]
fn other_spellings_work_and_bad_parameters_are_refused() {
    for (typed, name) in [
        ("float16", "f16"),
        ("uniform:dtype=bfloat16", "bf16"),
        ("uniform:low=0.1,high=2,bits=16", "uniform:low=0.099975586,high=2.0,type=f16"),
        ("randn:dtype=float16", "normal:mean=0.0,sd=1.0,type=f16"),
        ("normal:type=f64", "normal:mean=0.0,sd=1.0,bits=64"),
    ] {
        assert_eq!(dist(typed).to_string(), name);
    }
    for (name, words) in [
        ("uniform:high=65520,type=f16", "the largest f16 is 65504"),
        ("uniform:low=256,high=257,type=bf16", "round to the same bf16"),
        ("uniform:low=2,high=1,type=f16", "low must be below high"),
        ("normal:sd=11000,type=f16", "could overflow"),
        ("normal:sd=-1,type=bf16", "sd must be positive"),
        ("normal:type=f16,method=polar", "needs method=inversion"),
        ("normal:type=f16,bits=64", "not both"),
        ("normal:type=f8", "none of f16, bf16"),
    ] {
        assert_refused(name.parse::<manystreams::AnyDistribution>(), words);
    }
    assert_refused(Uniform16::f16(0.0, f32::NAN), "finite");
}

/// What `count` values of each stream should be, by way of the `f32` values.
fn expected(streams: &Streams, order: Order, count: u64) -> Vec<u16> {
    let floats = streams.on_cpu().unwrap().set_order(order).read(count, Normal::STANDARD).unwrap();
    floats.into_iter().map(|z| f16::from_f32(z).to_bits()).collect()
}

#[test]
fn slices_are_packed_for_any_count_in_either_order() {
    let normal = Normal16::f16(0.0, 1.0).unwrap();
    let points = Streams::new(generator("sobol:dim=3,scramble=1"), 1).count(3);
    // The longer counts take several pieces.
    let sets = [1, 3, 2049].map(|streams| Streams::new(Lxm32, 3).count(streams));
    for (streams, count) in sets.iter().zip([140_001, 7, 131]).chain([(&points, 15_001)]) {
        for order in ORDERS {
            let mut cpu = streams.on_cpu().unwrap();
            let mut found = cpu.set_order(order).read(count, normal).unwrap();
            assert!(found == expected(streams, order, count), "{streams}, {order:?}");
            cpu.fill(&mut found, normal).unwrap();
            assert!(found == expected(&streams.clone().skip(count.into()), order, count));
        }
    }
    let (mut stream, mut found) = (sets[0].stream(0).unwrap(), [0; 4]);
    found[0] = stream.sample(normal);
    stream.fill(&mut found[1..], normal).unwrap();
    assert_eq!(found[..], expected(&sets[0], Order::Stream, 4));
    assert_refused(sets[1].on_cpu().unwrap().fill(&mut found, normal), "2-byte values");
}

/// Fills a range in the middle of a buffer, and then reads the next values to the host.
fn assert_packed(gpu: &Gpu, streams: &Streams, order: Order, count: u64) {
    let (normal, first) = (Normal16::f16(0.0, 1.0).unwrap(), expected(streams, order, count));
    let buffer = marked_buffer(gpu, first.len() / 2 + 2, 0xABCD_ABCD);
    let mut on_gpu = streams.on(gpu).unwrap();
    let out = Destination::new(&buffer, 4..4 + 2 * first.len() as u64);
    on_gpu.set_order(order).fill(out, normal).unwrap();
    let found: Vec<u16> = on_gpu.read_buffer(&buffer).unwrap();
    let (before, rest) = found.split_at(2);
    let (values, after) = rest.split_at(first.len());
    assert!(values == first, "{streams}, {order:?}, {count}");
    assert!(before.iter().chain(after).all(|&marker| marker == 0xABCD));
    let next = expected(&streams.clone().skip(count.into()), order, count);
    assert!(on_gpu.read(count, normal).unwrap() == next, "{streams}, {order:?}, {count}");
}

#[test]
fn buffers_are_packed_for_any_count_in_either_order() {
    each_gpu(|gpu| {
        for order in ORDERS {
            for (streams, count) in [(1, 1), (3, 7), (67, 34)] {
                assert_packed(gpu, &Streams::new(Lxm32, 3).count(streams), order, count);
            }
        }
        let points = Streams::new(generator("halton:dim=3"), 0);
        assert_packed(gpu, &points, Order::Stream, 2);
        let hardware = gpu.clone().with_pattern(StorePattern::Coalesced);
        assert_packed(&hardware, &Streams::new(Lxm32, 3).count(5), Order::Stream, 602);
    });
}

#[test]
fn packing_works_across_blocks_and_bindings() {
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 16 << 10, ..Default::default() };
    let (device, queue) = own_device(limits);
    let gpu = Gpu::from_device(device, queue);
    for order in ORDERS {
        for (streams, count) in [(1, 20_001), (41, 1001)] {
            assert_packed(&gpu, &Streams::new(Lxm32, 3).count(streams), order, count);
        }
    }
}

#[test]
fn a_short_buffer_or_a_miscompiled_packing_is_refused() {
    let (streams, uniform) = (Streams::new(Lxm32, 3).count(3), Uniform16::bf16(0.0, 1.0).unwrap());
    let short = gpu().create_buffer(6, wgpu::BufferUsages::STORAGE).unwrap();
    assert_refused(streams.on(gpu()).unwrap().fill(&short, uniform), "make it 2 bytes longer");
    let broken = gpu().clone().with_shader_edit(|text| text.replace("kept >> 16u", "kept >> 17u"));
    let buffer = marked_buffer(&broken, 2, 0);
    assert_refused(streams.on(&broken).unwrap().fill(buffer.slice(..6), uniform), "proof");
}

#[test]
fn a_kernel_gets_bits_that_it_can_unpack() {
    const KERNEL: &str = "
        @group(0) @binding(0) var<storage, read_write> out: array<f32>;
        @compute @workgroup_size(64)
        fn main(@builtin(global_invocation_id) id: vec3<u32>) {
            var rng = ms_load(id.x);
            out[id.x] = unpack2x16float(ms_weight(&rng)).x;
        }";
    let (streams, normal) = (Streams::new(Lxm32, 3).count(64), dist("normal:sd=50,type=f16"));
    let (mut on_gpu, out) = (streams.on(gpu()).unwrap(), marked_buffer(gpu(), 64, 0));
    let imports = Imports::used_by(1, KERNEL).with("weight", &normal);
    on_gpu.wgsl(imports).unwrap().kernel(KERNEL, &[&out]).unwrap().run(1).unwrap();
    let found = on_gpu.read_buffer::<f32>(&out).unwrap().into_iter().map(f64::from);
    assert_eq!(found.collect::<Vec<_>>(), numbers(&streams, &normal, 1));
}

/// The streams are so long that the command writes them in pieces, each at its place in the file.
#[cfg(feature = "cli")]
#[test]
fn the_command_writes_every_format() {
    use crate::command::generate;

    let folder = tempfile::tempdir().unwrap();
    let written = |line: &str, file: &str| {
        generate(&folder, &format!("lxm32 --seed 3 --streams 3 {line} -o {file}")).text();
        std::fs::read(folder.path().join(file)).unwrap()
    };
    let streams = Streams::new(Lxm32, 3).count(3);
    let bytes = written("--count 700001 --dist normal:type=f16", "long.npy");
    let array = npyz::NpyFile::new(&bytes[..]).unwrap();
    assert_eq!((array.dtype().descr(), array.shape()), ("'<f2'".into(), &[3, 700_001][..]));
    let values = expected(&streams, Order::Stream, 700_001);
    assert!(bytes.len() < 2 * values.len() + 200 && bytes.ends_with(bytemuck::cast_slice(&values)));

    let bits = streams.on_cpu().unwrap().read(7, Uniform16::bf16(0.0, 1.0).unwrap()).unwrap();
    let floats: Vec<f32> = bits.iter().map(|&bits| bf16::from_bits(bits).into()).collect();
    let written = |file| written("--count 7 --dist bf16", file);
    assert_eq!(written("short.bin"), bytemuck::cast_slice::<_, u8>(&bits));
    assert_eq!(
        npyz::NpyFile::new(&written("short.npy")[..]).unwrap().into_vec::<f32>().unwrap(),
        floats
    );
    let text = String::from_utf8(written("short.txt")).unwrap();
    assert!(text.lines().map(|line| line.parse::<f32>().unwrap()).eq(floats));
}
