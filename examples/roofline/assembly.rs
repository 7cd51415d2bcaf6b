//! Finds the loops in RDNA2 assembly, and adds up their cost.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

/// The cycles that a wave waits for the result of a vector instruction, of workgroup memory, and of
/// a buffer. The last is for a hit in the second-level cache, where tables stay.
const VECTOR_LATENCY: f64 = 5.0;
const CHIP_LATENCY: f64 = 64.0;
const BUFFER_LATENCY: f64 = 200.0;

/// What some code costs one invocation.
#[derive(Default, Clone, Copy)]
pub struct Cost {
    /// Of every kind, scalar ones and waits too.
    pub instructions: f64,
    /// Cycles of a vector lane. A 32-bit integer multiplication takes four.
    pub cycles: f64,
    /// Cycles from start to end, if each instruction needs the result of the one before.
    pub latency: f64,
    /// Loaded from and stored to buffers.
    pub bytes: f64,
}

/// The kinds of fill kernel, which differ in how many words their hot loop makes.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// 32 words, through workgroup memory. They may be made `singly`, and not four at a time.
    Staged { singly: bool },
    /// As many as it stores.
    Direct,
    /// Each lane makes one step of a table, and a value takes this many.
    Teams { steps: f64 },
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

type Loop = RangeInclusive<usize>;

fn is_inside(inner: &Loop, outer: &Loop) -> bool {
    inner != outer && outer.contains(inner.start()) && outer.contains(inner.end())
}

/// A kernel's instructions, and its loops in the order in which they end.
pub struct Program<'a> {
    operations: Vec<&'a str>,
    loops: Vec<Loop>,
}

impl<'a> Program<'a> {
    pub fn parse(assembly: &'a str) -> Self {
        let (mut operations, mut labels, mut loops) = (Vec::new(), HashMap::new(), Vec::new());
        for line in assembly.lines() {
            let mut words = line.split_whitespace();
            let Some(first) = words.next() else { continue };
            if let Some(label) = first.strip_suffix(':') {
                labels.insert(label, operations.len());
                continue;
            }
            if let Some(&start) = words.next().and_then(|target| labels.get(target)) {
                loops.retain(|known: &Loop| *known.start() != start);
                loops.push(start..=operations.len());
            }
            operations.push(first);
        }
        Self { operations, loops }
    }

    /// The bytes that the instructions with this prefix move, in one pass through a loop.
    fn moved(&self, range: &Loop, prefix: &str) -> f64 {
        let chosen = self.operations[range.clone()].iter().filter(|each| each.starts_with(prefix));
        chosen.map(|each| width(each)).sum()
    }

    fn depth(&self, inner: &Loop) -> usize {
        self.loops.iter().filter(|outer| is_inside(inner, outer)).count()
    }

    /// The cost of some instructions, each of which runs as often as `trips` says.
    fn cost(&self, range: Range<usize>, trips: &[f64]) -> Cost {
        // Loads that are issued together are waited for together.
        let (mut cost, mut awaited) = (Cost::default(), 0f64);
        for at in range {
            let (operation, times) = (self.operations[at], trips[at]);
            cost.instructions += times;
            cost.cycles += times * cycles(operation);
            cost.latency += times
                * match operation {
                    "s_waitcnt" => std::mem::take(&mut awaited),
                    // A wave of 64 passes through the 32 lanes twice.
                    _ if operation.starts_with("v_") => VECTOR_LATENCY.max(2.0 * cycles(operation)),
                    _ => 1.0,
                };
            if operation.starts_with("buffer_load") {
                awaited = BUFFER_LATENCY;
            } else if operation.starts_with("ds_read") {
                awaited = awaited.max(CHIP_LATENCY);
            }
            if operation.starts_with("buffer_load") || operation.starts_with("buffer_store") {
                cost.bytes += times * width(operation);
            }
        }
        cost
    }

    /// The cost of one word in the hot loop, and that of the set-up around it.
    ///
    /// The hot loop is the first outermost one that stores values. Loops before it jump or copy a
    /// table, and `before` gives their trips by depth. A table is copied back in as many trips.
    /// An innermost loop of it that stores nothing is a distribution's, and makes `attempts` trips.
    pub fn costs(&self, form: Form, before: [f64; 2], attempts: f64) -> Option<(Cost, Cost)> {
        let stores = |each: &&Loop| self.depth(each) == 0 && self.moved(each, "buffer_store") > 0.0;
        let hot = self.loops.iter().find(stores)?;
        let mut trips = vec![1.0; self.operations.len()];
        for each in &self.loops {
            let times = if is_inside(each, hot) {
                match (self.moved(each, "ds_write"), self.moved(each, "buffer_store")) {
                    (written, _) if written > 0.0 && form == (Form::Staged { singly: true }) => {
                        32.0
                    }
                    // It runs until 32 words have gone into the tile, or come out of it.
                    (written, stored) if written + stored > 0.0 => 128.0 / (written + stored),
                    _ if self.loops.iter().any(|inner| is_inside(inner, each)) => return None,
                    _ if form == (Form::Staged { singly: true }) => attempts,
                    _ => return None,
                }
            } else if each.end() < hot.start() {
                *before.get(self.depth(each))?
            } else {
                1.0
            };
            trips[each.clone()].iter_mut().for_each(|trips| *trips *= times);
        }
        let words = match form {
            Form::Staged { .. } => 32.0,
            Form::Direct => self.moved(hot, "buffer_store") / 4.0,
            Form::Teams { steps } => {
                // After the last barrier, only the waves whose lanes have values go on.
                let barrier = hot.clone().rfind(|&at| self.operations[at] == "s_barrier");
                let after = barrier.unwrap_or(*hot.end())..=*hot.end();
                trips[after].iter_mut().for_each(|trips| *trips /= steps);
                1.0 / steps
            }
        };
        trips[hot.clone()].iter_mut().for_each(|trips| *trips /= words);
        if matches!(form, Form::Teams { .. }) {
            trips[..*hot.start()].iter_mut().for_each(|trips| *trips *= 2.0);
        }
        Some((self.cost(*hot.start()..hot.end() + 1, &trips), self.cost(0..*hot.start(), &trips)))
    }
}
