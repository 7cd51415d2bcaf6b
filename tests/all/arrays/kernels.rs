//! A user's kernel makes elements itself.

use manystreams::ArrayImports;
use manystreams::distributions::F64;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::*;
use crate::support::*;

const KERNEL: &str = "
    @group(0) @binding(0) var<storage, read_write> out: array<u32>;

    @compute @workgroup_size(64)
    fn main(@builtin(global_invocation_id) id: vec3<u32>) {
        let index = vec2(id.x, 3u);
        let wide = ms_wide(ms_array(), index);
        out[2u * id.x] = wide.x;
        out[2u * id.x + 1u] = wide.y;
        out[640u + id.x] = ms_die(ms_array_key(ms_array(), vec2(9u, 1u)), index);
        out[960u + id.x] = ms_wins(ms_array(), index, id.x);
        out[1280u] = bitcast<u32>(ms_noise(ms_array(), index, 0.0, -1.0));
    }";

fn imports() -> ArrayImports {
    let imports = ArrayImports::new(1).with("wide", F64).unwrap();
    let imports = imports.with("die", dist("int:high=3e9")).unwrap();
    let imports = imports.with("wins", &PerElement::new("binomial:p=0.25").unwrap()).unwrap();
    imports.with("noise", &PerElement::new("normal").unwrap()).unwrap()
}

#[test]
fn a_kernel_makes_the_elements_that_a_fill_does() {
    each_gpu(|gpu| {
        for name in ["philox4x32", "lxm32"] {
            let part = array(name, &[4, 1 << 32])
                .key(&[2])
                .slice(0, 3..)
                .unwrap()
                .slice(1, ..320)
                .unwrap();
            let out = marked_buffer(gpu, 1281, 0);
            let bindings = on(gpu).wgsl(&part, &imports()).unwrap();
            bindings.kernel(KERNEL, &[&out]).unwrap().run(5).unwrap();
            let trials = Vec::from_iter(0..320u32);
            let wins = PerElement::new("binomial:p=0.25").unwrap().with("n", &trials).unwrap();
            let expected = [
                part.read(dist("f64")).unwrap(),
                part.clone().key(&[1 << 32 | 9]).read(dist("int:high=3e9")).unwrap(),
                part.read(&wins).unwrap(),
                vec![f32::MIN.to_bits()],
            ];
            assert_eq!(gpu.read_buffer::<u32>(&out).unwrap(), expected.concat(), "{name}");
        }
    });
}

#[test]
fn the_text_for_other_hosts_is_valid_and_has_no_state() {
    for name in GENERATORS {
        let wgsl = array(name, &[]).wgsl(&imports()).unwrap();
        assert!(!wgsl.uses_states());
        let module = naga::front::wgsl::parse_str(&format!("{wgsl}{KERNEL}")).unwrap();
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    }
    let named = |name| array("lxm32", &[]).wgsl(&imports().with(name, F64).unwrap());
    assert_refused(named("array"), "is taken");
    assert_refused(named("die"), "is taken");
    assert_refused(named("a b"), "ASCII letters");
    let listed = PerElement::new("poisson").unwrap().with("mean", &[1.0]).unwrap();
    assert_refused(imports().with("counts", &listed), "leave that parameter out");
}

#[test]
fn a_wrong_function_fails_its_proof() {
    let wrong = gpu().clone().with_shader_edit(|text| text.replace("0x61726179u", "0x61726178u"));
    let imports = ArrayImports::new(1).with("wide", F64).unwrap();
    assert_refused(on(&wrong).wgsl(&array("lxm32", &[]), &imports), "wrong values in its proof");
}
