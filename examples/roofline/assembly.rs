//! Finds the hot loop in RDNA2 assembly, and adds up its cost.

use std::collections::HashMap;
use std::ops::RangeInclusive;

/// The cost of one stored word.
pub struct HotLoop {
    /// Of every kind, scalar ones and waits too.
    pub instructions: f64,
    /// Cycles of a vector lane. A 32-bit integer multiplication takes four.
    pub cycles: f64,
    /// Loaded from and stored to buffers.
    pub bytes: f64,
}

/// The bytes in a `buffer_*` or `ds_*` access, by the ending of its name.
fn width(operation: &str) -> f64 {
    let endings = [
        ("x2", 8.0),
        ("x3", 12.0),
        ("x4", 16.0),
        ("2_b64", 16.0),
        ("2_b32", 8.0),
        ("b128", 16.0),
        ("b64", 8.0),
    ];
    endings.iter().find(|(ending, _)| operation.ends_with(ending)).map_or(4.0, |(_, bytes)| *bytes)
}

fn cycles(operation: &str) -> f64 {
    let slow = ["v_mul_lo_u32", "v_mul_hi_u32", "v_mul_hi_i32", "v_mad_u64", "v_mad_i64"];
    match operation {
        _ if slow.iter().any(|name| operation.starts_with(name)) => 4.0,
        _ if operation.starts_with("v_") => 1.0,
        _ => 0.0,
    }
}

impl HotLoop {
    /// In a `staged` kernel it is the first loop with a barrier and a store: it makes 32 words, and
    /// its inner loop runs until those are in workgroup memory. Otherwise it is the first loop with
    /// a store, and makes sixteen.
    pub fn find(assembly: &str, staged: bool) -> Option<Self> {
        let (mut operations, mut labels, mut loops) = (Vec::new(), HashMap::new(), Vec::new());
        for line in assembly.lines() {
            let mut words = line.split_whitespace();
            let Some(first) = words.next() else { continue };
            if let Some(label) = first.strip_suffix(':') {
                labels.insert(label, operations.len());
                continue;
            }
            if let Some(&start) = words.next().and_then(|target| labels.get(target)) {
                loops.retain(|known: &RangeInclusive<usize>| *known.start() != start);
                loops.push(start..=operations.len());
            }
            operations.push(first);
        }
        let sum = |range: &RangeInclusive<usize>, prefix: &str| -> f64 {
            operations[range.clone()]
                .iter()
                .filter(|each| each.starts_with(prefix))
                .map(|each| width(each))
                .sum()
        };
        let hot = loops.iter().find(|each| {
            sum(each, "buffer_store") > 0.0 && (!staged || sum(each, "ds_read") > 0.0)
        })?;
        let mut trips = vec![1.0; operations.len()];
        for inner in
            loops.iter().filter(|each| each.start() > hot.start() && each.end() < hot.end())
        {
            let written = Some(sum(inner, "ds_write")).filter(|&bytes| bytes > 0.0)?;
            trips[inner.clone()].fill(128.0 / written);
        }
        let words = if staged { 32.0 } else { 16.0 };
        let each = |cost: &dyn Fn(&str) -> f64| {
            hot.clone().map(|at| trips[at] * cost(operations[at])).sum::<f64>() / words
        };
        let memory = |operation: &str| {
            operation.starts_with("buffer_load") || operation.starts_with("buffer_store")
        };
        Some(Self {
            instructions: each(&|_| 1.0),
            cycles: each(&cycles),
            bytes: each(&|operation| if memory(operation) { width(operation) } else { 0.0 }),
        })
    }
}
