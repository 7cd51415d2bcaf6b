//! Every shader validates in naga, translates to MSL and HLSL, and keeps to portable WGSL.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use manystreams::wgsl::Imports;
use manystreams::{AnyDistribution, Order, Partition, StorePattern, Streams, wgpu};
use naga::valid::{Capabilities, FunctionInfo, ValidationFlags, Validator};
use naga::{
    AddressSpace, BinaryOperator as Op, Expression, Function, Handle, Literal,
    MathFunction as Math, Module, ScalarKind, Statement, TypeInner,
};

use crate::support::*;

const WRAPS: &str = "min or max of a number and its wrapped sum or difference";

/// Every statement of a function, at any depth.
fn statements(function: &Function) -> Vec<&Statement> {
    let (mut blocks, mut found) = (vec![&function.body], Vec::new());
    while let Some(block) = blocks.pop() {
        for statement in block {
            match statement {
                Statement::Block(inner) => blocks.push(inner),
                Statement::If { accept, reject, .. } => blocks.extend([accept, reject]),
                Statement::Loop { body, continuing, .. } => blocks.extend([body, continuing]),
                Statement::Switch { cases, .. } => {
                    blocks.extend(cases.iter().map(|case| &case.body))
                }
                _ => {}
            }
            found.push(statement);
        }
    }
    found
}

/// The arguments of the call that gives this result.
fn arguments_of(function: &Function, call: Handle<Expression>) -> &[Handle<Expression>] {
    let found = statements(function).into_iter().find_map(|statement| match statement {
        Statement::Call { arguments, result, .. } if *result == Some(call) => Some(arguments),
        _ => None,
    });
    found.expect("a result has a call")
}

/// Whether two expressions are written alike. Each use of a variable is an expression of its own.
fn same(function: &Function, a: Handle<Expression>, b: Handle<Expression>) -> bool {
    use Expression::*;
    match (&function.expressions[a], &function.expressions[b]) {
        (Load { pointer: a }, Load { pointer: b }) => same(function, *a, *b),
        (AccessIndex { base: a, index: i }, AccessIndex { base: b, index: j }) => {
            i == j && same(function, *a, *b)
        }
        (Binary { op, left, right }, Binary { op: other, left: a, right: b }) => {
            op == other && same(function, *left, *a) && same(function, *right, *b)
        }
        (CallResult(callee), CallResult(other)) => {
            let mut pairs = arguments_of(function, a).iter().zip(arguments_of(function, b));
            callee == other && pairs.all(|(a, b)| same(function, *a, *b))
        }
        (a, b) => a == b,
    }
}

/// What is not portable in one function.
fn lint_function(module: &Module, function: &Function, info: &FunctionInfo) -> Vec<&'static str> {
    let inner =
        |handle: Handle<Expression>| -> &TypeInner { info[handle].ty.inner_with(&module.types) };
    let kind = |handle: Handle<Expression>| inner(handle).scalar_kind();
    let power_of_two = |handle| matches!(function.expressions[handle], Expression::Literal(Literal::F32(x)) if x.to_bits() << 9 == 0);
    // Whether `moved` is `base` plus or minus something. FXC assumes that this does not wrap.
    let is_offset = |base, moved| match function.expressions[moved] {
        Expression::Binary { op: Op::Subtract, left, .. } => same(function, left, base),
        Expression::Binary { op: Op::Add, left, right } => {
            same(function, left, base) || same(function, right, base)
        }
        _ => false,
    };
    let mut faults = Vec::new();
    for (_, expression) in function.expressions.iter() {
        faults.extend(match *expression {
            Expression::Math { arg, .. } if kind(arg) == Some(ScalarKind::Float) => {
                Some("a float built-in")
            }
            Expression::Math { fun: Math::Min | Math::Max, arg, arg1: Some(other), .. }
                if is_offset(arg, other) || is_offset(other, arg) =>
            {
                Some(WRAPS)
            }
            Expression::Binary { op, left, right } => match (op, kind(left)) {
                (Op::Multiply, Some(ScalarKind::Float))
                    if power_of_two(left) || power_of_two(right) =>
                {
                    None
                }
                (
                    Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo,
                    Some(ScalarKind::Float),
                ) => Some("inexact float arithmetic"),
                (Op::Divide | Op::Modulo, Some(ScalarKind::Sint)) => Some("signed division"),
                _ => None,
            },
            _ => None,
        });
    }
    for statement in statements(function) {
        if let Statement::Store { pointer, .. } = *statement
            && matches!(inner(pointer), TypeInner::ValuePointer { size: None, .. })
            && matches!(function.expressions[pointer], Expression::Access { .. })
        {
            faults.push("assignment to a vector component by variable index");
        }
    }
    faults
}

/// Validates and translates a shader, and returns what is not portable in it. naga itself refuses
/// a constant shift by 32 or more.
fn lint(text: &str, capabilities: Capabilities) -> Vec<&'static str> {
    let module = naga::front::wgsl::parse_str(text)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(text)));
    let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(text)));
    let metal = naga::back::msl::Options {
        lang_version: (2, 3),
        fake_missing_bindings: true,
        ..Default::default()
    };
    naga::back::msl::write_string(&module, &info, &metal, &Default::default()).unwrap();
    let (mut hlsl, options, pipeline) = (String::new(), Default::default(), Default::default());
    naga::back::hlsl::Writer::new(&mut hlsl, &options, &pipeline)
        .write(&module, &info, None)
        .unwrap();

    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module
        .entry_points
        .iter()
        .enumerate()
        .map(|(i, entry)| (&entry.function, info.get_entry_point(i)));
    let mut faults: Vec<_> = functions
        .chain(entries)
        .flat_map(|(function, info)| lint_function(&module, function, info))
        .collect();
    let variables = || module.global_variables.iter().map(|(_, variable)| variable);
    let bytes = |space| -> u32 {
        variables()
            .filter(|each| each.space == space)
            .map(|each| module.types[each.ty].inner.size(module.to_ctx()))
            .sum()
    };
    let storage =
        variables().filter(|each| matches!(each.space, AddressSpace::Storage { .. })).count();
    faults.extend(
        (bytes(AddressSpace::WorkGroup) > 16 << 10).then_some("over 16 KiB of workgroup memory"),
    );
    faults
        .extend((bytes(AddressSpace::Private) > 8 << 10).then_some("over 8 KiB of private memory"));
    // naga gives such an alias a SPIR-V type of its own, and then mixes the two up.
    let aliased = module
        .types
        .iter()
        .any(|(_, ty)| ty.name.is_some() && matches!(ty.inner, TypeInner::Array { .. }));
    faults.extend(aliased.then_some("an alias of an array"));
    faults.extend((storage > 4).then_some("over 4 storage buffers"));
    faults
}

#[test]
fn the_lint_catches_what_is_not_portable() {
    for (body, fault) in [
        ("_ = log(x);", "a float built-in"),
        ("_ = x * 0.1;", "inexact float arithmetic"),
        ("_ = x + 1.0;", "inexact float arithmetic"),
        ("_ = i % 3;", "signed division"),
        ("let p = u32(i); _ = min(p, p - 5u);", WRAPS),
        ("var v = vec2(u32(i)); _ = min(v.x - 5u, v.x);", WRAPS),
        ("var p = u32(i); _ = max(p, 5u + p);", WRAPS),
        (
            "var v = vec4(0); if i > 0 { v[i] = 1; }",
            "assignment to a vector component by variable index",
        ),
    ] {
        assert_eq!(
            lint(&format!("fn f(x: f32, i: i32) {{ {body} }}"), Capabilities::empty()),
            [fault]
        );
    }
    assert_eq!(
        lint("var<workgroup> w: array<u32, 5000>;", Capabilities::empty()),
        ["over 16 KiB of workgroup memory"]
    );
    assert_eq!(
        lint("alias A = array<u32, 2>; var<private> a: A;", Capabilities::empty()),
        ["an alias of an array"]
    );
    for (second, faults) in [("p", &[WRAPS][..]), ("q", &[])] {
        let text = format!(
            "fn g(x: u32) -> u32 {{ return x; }}
             fn f(p: u32, q: u32) {{ _ = max(g(p), g({second}) + 2u); }}"
        );
        assert_eq!(lint(&text, Capabilities::empty()), faults);
    }
    assert!(naga::front::wgsl::parse_str("const a = 1u << 32u;").is_err());
}

/// The text of each kernel that these fills would run. Nothing is compiled for the device.
fn kernels(
    int64: bool,
    fills: &[(Streams, AnyDistribution)],
    launches: &[(StorePattern, Order, u64, u64)],
) -> BTreeSet<String> {
    let texts = Arc::new(Mutex::new(BTreeSet::new()));
    let seen = texts.clone();
    let gpu = with_empty_kernels(gpu(), move |text| _ = seen.lock().unwrap().insert(text.into()));
    let gpu = if int64 { gpu } else { gpu.without_int64() };
    for (streams, distribution) in fills {
        for &(pattern, order, count, each) in launches {
            let streams =
                streams.clone().count(streams.generator().max_streams().min(count.into()) as u64);
            let generator = streams.generator();
            let width = distribution.value_type(generator).unwrap().words()
                * distribution.dimensions(generator).unwrap();
            let bytes = 4 * streams.len() * fitting(&streams, distribution, each) * width as u64;
            let out = gpu.create_buffer(bytes, wgpu::BufferUsages::STORAGE).unwrap();
            streams
                .on(&gpu.clone().with_pattern(pattern))
                .unwrap()
                .set_order(order)
                .fill(&out, distribution)
                .unwrap();
        }
    }
    texts.lock().unwrap().clone()
}

#[test]
fn every_kernel_is_portable() {
    use {Order::*, StorePattern::*};
    let lxm = Streams::new(generator("lxm32"), 1);
    let mut fills: Vec<_> =
        generators().iter().map(|each| (Streams::new(each, 1), dist("f64"))).collect();
    fills.extend(distributions().into_iter().map(|each| (lxm.clone(), each)));
    fills.push((lxm.clone().partition(Partition::ShuffledLeapfrog(5)), dist("u32")));
    fills.push((Streams::new(generator("mlfg"), 1).partition(Partition::Leapfrog(5)), dist("u32")));
    let every_launch = [
        (Coalesced, Stream, 1, 4096),
        (Coalesced, Stream, 3, 33),
        (OwnRun, Stream, 2, 8),
        (OwnRun, Interleaved, 4096, 17),
    ];
    for int64 in [false, true] {
        let mut texts = kernels(int64, &fills, &every_launch[..1]);
        texts.extend(kernels(int64, &[(lxm.clone(), dist("f32"))], &every_launch));
        let tuned = ["philox4x32", "mrg32k3a", "alfg", "mt19937"]
            .map(|name| (Streams::new(generator(name), 1), dist("normal")));
        let in_groups = ORDERS.map(|order| (OwnRun, order, 1024, 16));
        texts.extend(kernels(int64, &tuned, &in_groups));
        let extensions = Capabilities::SHADER_INT64 | Capabilities::SUBGROUP;
        assert!(texts.len() > fills.len() / 2);
        for text in texts {
            let faults = lint(&text, if int64 { extensions } else { Capabilities::empty() });
            assert!(faults.is_empty(), "{faults:?} in\n{text}");
        }
    }
}

#[test]
fn the_exported_text_is_portable_and_all_its_names_are_prefixed() {
    let all = distributions()
        .into_iter()
        .enumerate()
        .fold(Imports::all(1), |imports, (i, each)| imports.with(&format!("mine{i}"), each));
    let mut texts = vec![Streams::new(generator("lxm32"), 1).wgsl(all).unwrap()];
    texts.extend(generators().iter().map(|each| Streams::new(each, 1).wgsl(1).unwrap()));
    for text in texts {
        assert_eq!(lint(text.source(), Capabilities::empty()), [""; 0], "{text}");
        let module = naga::front::wgsl::parse_str(text.source()).unwrap();
        let names = (module.functions.iter().map(|(_, each)| &each.name))
            .chain(module.constants.iter().map(|(_, each)| &each.name))
            .chain(module.global_variables.iter().map(|(_, each)| &each.name))
            .chain(module.types.iter().map(|(_, each)| &each.name));
        for name in names.flatten() {
            assert!(["ms_", "MS_", "Ms"].iter().any(|prefix| name.starts_with(prefix)), "{name}");
        }
    }
}
