//! Cuts a fill into jobs that fit a device: its bindings, its workgroup counts and its loop limit.

use std::ops::Range;

use super::StorePattern;
use super::launch::WORK_BUDGET;
use crate::distributions::{Reads, Shape};
use crate::error::{Error, Result};
use crate::generators::Stepper;
use crate::linker::Capability;
use crate::streams::{Order, Request};
use crate::wgsl::kernel::Stores;
use crate::wgsl::teams::Teams;

/// The most loop iterations that one invocation spends on values. llvmpipe silently ends all loops
/// after 65,535, and the rest are for jumping to a segment or copying a table.
pub(crate) const LOOP_BUDGET: u64 = 52_000;

/// `segments.wgsl` numbers segments in three digits of base 64.
pub(super) const SEGMENT_BASE: u64 = 64;
pub(super) const SEGMENT_DIGITS: u32 = 3;

/// The number after the last segment is used too, to move the streams on.
const MAX_SEGMENTS: u64 = SEGMENT_BASE.pow(SEGMENT_DIGITS) - 1;

/// The invocations that fill a large GPU: about ten thousand lanes, and a dozen invocations for each
/// to hide the wait for memory.
const OCCUPYING: u64 = 1 << 17;

/// On a real GPU, a segment has at least this many loop iterations, which is 64 words of a short
/// generator. Below that its jump would take most of its time.
const SHORTEST_SEGMENT_LOOPS: u64 = 192;

/// From this many streams on, one invocation for each occupies a GPU without teams.
const TEAMLESS_STREAMS: u64 = OCCUPYING / 2;

/// With fewer streams, a kernel that takes them in groups would leave a software driver's threads
/// idle, since it cannot cut them into segments.
pub(super) const WIDE_STREAMS: u64 = 1024;

/// The loop iterations that a fill kernel takes for one value, at worst.
pub(super) fn loops_per_value(stepper: &dyn Stepper, shape: Shape) -> u64 {
    let output = stepper.output();
    let (draws, width) = (u64::from(shape.most_draws(output)), shape.words() as u64);
    // The loop in `ms_u32` that joins draws takes a round for each, and one more to end.
    let joining = if output.draws_per_u32() > 1 { 2 } else { 0 };
    let each_draw = u64::from(stepper.shader_loops()) + joining;
    // llvmpipe runs one round of every loop in a branch that is not taken. A kernel passes the
    // distribution's code in that way for each word of a value after the first. No distribution
    // has more than 16 loops of its own, or draws in more than four places.
    let idle = (width - 1) * (u64::from(shape.loops).min(16) + 4 * each_draw.min(16));
    // The kernels' own loops take at most three iterations for each word.
    u64::from(shape.loops) + draws * each_draw + idle + 3 * width
}

/// The loop iterations that one value is expected to take, which is far fewer than the worst case
/// for a method that rejects.
pub(super) fn usual_loops(stepper: &dyn Stepper, shape: Shape) -> u64 {
    let worst = loops_per_value(stepper, shape);
    match shape.reads {
        Reads::Variable { budget, most } => {
            (worst * u64::from(budget)).div_ceil(most.into()).max(3)
        }
        _ => worst,
    }
}

/// About how many invocations a real GPU with WebGPU's default limits has, when it makes `words`
/// words from `streams` streams. It serves to choose a device before any is open.
pub(crate) fn usual_invocations(
    stepper: &dyn Stepper,
    shape: Shape,
    streams: u64,
    words: u64,
) -> u64 {
    let (shader, limits) = (stepper.shader(), wgpu::Limits::default());
    let Some(draws) = shape.fixed_draws(stepper.output()) else { return streams };
    if shader.offers(Capability::Jump) {
        let loops = words / shape.words() as u64 * loops_per_value(stepper, shape);
        return (loops / SHORTEST_SEGMENT_LOOPS).min(OCCUPYING).max(streams);
    }
    let (widest, chip_bytes) =
        (limits.max_compute_invocations_per_workgroup, limits.max_compute_workgroup_storage_size);
    let teams = (shader.lag_table().filter(|_| streams < TEAMLESS_STREAMS))
        .and_then(|table| Teams::new(table, draws, Order::Stream, widest, chip_bytes));
    streams * teams.map_or(1, |teams| teams.lanes.into())
}

/// A block of the output: `count` values from each of some streams. Addresses are in words.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Area {
    /// As indexes in the set.
    pub streams: Range<u64>,
    pub count: u64,
    pub order: Order,
    pub base: u64,
    pub stream_stride: u64,
    /// Values that stay together, and the words from one such group to the next.
    pub group: u64,
    pub group_stride: u64,
    /// The words in a value.
    pub width: u64,
}

impl Area {
    /// `count` values from each of `streams`, packed from word `base` on in the request's order.
    pub fn packed(request: &Request, streams: Range<u64>, count: u64, base: u64) -> Self {
        let (width, group, order) = (request.shape.words() as u64, request.group, request.order);
        let (stream_stride, group_stride) = match order {
            Order::Stream => (count * width, width),
            Order::Interleaved => (group * width, (streams.end - streams.start) * group * width),
        };
        Self { streams, count, order, base, stream_stride, group, group_stride, width }
    }

    /// Where value `k` of a stream starts.
    pub fn address(&self, stream: u64, k: u64) -> u64 {
        let within = k / self.group * self.group_stride + k % self.group * self.width;
        self.base + (stream - self.streams.start) * self.stream_stride + within
    }

    /// The words from the first of these values to past the last.
    pub fn span(&self, streams: Range<u64>, values: Range<u64>) -> Range<u64> {
        self.address(streams.start, values.start)
            ..self.address(streams.end - 1, values.end - 1) + self.width
    }
}

/// One dispatch: `segments` runs of `count` values, from value `first_value` on, for each stream.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Job {
    pub streams: Range<u64>,
    pub first_value: u64,
    pub count: u64,
    pub segments: u64,
    pub stores: Stores,
}

impl Job {
    /// Whether every run is whole vectors of `unit` words, after leaving any odd values at the end
    /// for another job.
    fn trim_to_vectors(&mut self, area: &Area, unit: u64) -> bool {
        let one_row = self.streams.end - self.streams.start == 1;
        let starts_align = (one_row || area.stream_stride.is_multiple_of(unit))
            && area.address(self.streams.start, self.first_value).is_multiple_of(unit);
        if starts_align && self.count > unit && !(self.count * area.width).is_multiple_of(unit) {
            self.count -= self.count % unit;
        }
        starts_align && (self.count * area.width).is_multiple_of(unit)
    }
}

/// What a device and a kernel allow.
#[derive(Debug, Clone, Copy)]
pub(super) struct Planner {
    pub pattern: StorePattern,
    /// The words in one binding of the output, and the multiple of words at which it must start.
    pub binding: u64,
    pub alignment: u64,
    /// The most workgroups in a dispatch, and the invocations in an ordinary one.
    pub workgroups: u64,
    pub workgroup: u64,
    /// The streams in one state buffer.
    pub part_streams: u64,
    /// Loop iterations for one value, at worst.
    pub loops: u64,
    /// Whether a stream can be cut into segments.
    pub jumps: bool,
    /// A software driver's kernels that take streams in groups, to make wider accesses: for stream
    /// order and for interleaved order.
    pub wide: [Option<Stores>; 2],
    /// The teams that can share a lag table, in stream order and in interleaved order.
    pub teams: [Option<Teams>; 2],
}

impl Planner {
    /// Refuses work that no cutting can make fit.
    pub fn check(&self, width: u64, what: impl FnOnce() -> String) -> Result<()> {
        if self.loops > LOOP_BUDGET {
            return Err(Error::Limit(format!(
                "one value of {} can take {} loop iterations, and a kernel may take {LOOP_BUDGET}; \
                 use the CPU engine",
                what(),
                self.loops
            )));
        }
        if width > self.window() || self.invocations() == 0 {
            return Err(Error::Limit(format!("the device's limits are too low for {}", what())));
        }
        Ok(())
    }

    /// The words of output that a job may span, wherever it starts.
    pub fn window(&self) -> u64 {
        self.binding.saturating_sub(self.alignment)
    }

    /// The most invocations in a dispatch of ordinary workgroups.
    pub fn invocations(&self) -> u64 {
        self.workgroups * self.workgroup
    }

    /// The most values in one row: an invocation's work, or a team's.
    pub fn longest_run(&self, teams: Option<Teams>) -> u64 {
        whole_tiles(LOOP_BUDGET / self.loops * teams.map_or(1, Teams::round_values))
    }

    /// The jobs that fill an area. Where it takes several, they are of about the same size.
    pub fn jobs(&self, area: &Area) -> Vec<Job> {
        let teams = self.teams[usize::from(area.order == Order::Interleaved)].filter(|teams| {
            area.streams.end - area.streams.start < TEAMLESS_STREAMS
                && area.count >= teams.fewest_values()
        });
        let mut jobs = Vec::new();
        let mut first = area.streams.start;
        while first < area.streams.end {
            let streams = first..first + self.streams_from(area, first, teams);
            let mut first_value = 0;
            while first_value < area.count {
                let job = self.job(area, streams.clone(), first_value, teams);
                first_value += job.count * job.segments;
                jobs.push(job);
            }
            first = streams.end;
        }
        jobs
    }

    /// How many streams to take together, from `first` on. They share one state buffer.
    fn streams_from(&self, area: &Area, first: u64, teams: Option<Teams>) -> u64 {
        let left = (area.streams.end - first).min(self.part_streams - first % self.part_streams);
        let rows =
            teams.map_or(self.invocations(), |teams| self.workgroups * u64::from(teams.count));
        let run = area.count.min(self.longest_run(None));
        let most = left.min(rows).min(WORK_BUDGET / (run * self.loops));
        // In stream order, whole rows come before more streams; interleaved, the reverse.
        let values = if area.order == Order::Stream { area.count } else { 1 };
        even_share(
            left,
            largest(most, |count| self.fits(area.span(first..first + count, 0..values))),
        )
    }

    fn fits(&self, span: Range<u64>) -> bool {
        span.end - span.start + span.start % self.alignment <= self.binding
    }

    /// The next job for these streams, from value `first_value` on.
    fn job(&self, area: &Area, streams: Range<u64>, first_value: u64, teams: Option<Teams>) -> Job {
        let (left, rows) = (area.count - first_value, streams.end - streams.start);
        let most_segments =
            if self.jumps { (self.invocations() / rows).clamp(1, MAX_SEGMENTS) } else { 1 };
        let most = (left.min(self.longest_run(teams) * most_segments))
            .min((WORK_BUDGET / (rows * self.loops)).max(1));
        let fitting = largest(most, |count| {
            self.fits(area.span(streams.clone(), first_value..first_value + count))
        });
        let values = even_share(left, fitting);
        let (segments, count) = self.segments(rows, values, area.width, most_segments);
        let mut job = Job { streams, first_value, count, segments, stores: Stores::Direct };
        match (teams, area.order, self.pattern) {
            (Some(teams), ..) => job.stores = Stores::Teams(teams),
            (_, Order::Stream, StorePattern::Coalesced) => {
                job.stores = Stores::Staged { aligned: job.trim_to_vectors(area, 4) };
            }
            (_, Order::Stream, StorePattern::OwnRun) if job.trim_to_vectors(area, 8) => {
                job.stores = Stores::Runs;
            }
            _ => {}
        }
        self.widened(area, &job, values).unwrap_or(job)
    }

    /// A job for up to `values` values with a kernel that takes streams in groups, if one suits.
    fn widened(&self, area: &Area, job: &Job, values: u64) -> Option<Job> {
        let stores = self.wide[usize::from(area.order == Order::Interleaved)]?;
        let (streams, unit) = (job.streams.clone(), stores.unit(area.width));
        // An invocation has the loops of all its streams.
        let count = values.min(self.longest_run(None) / stores.abreast()) / unit * unit;
        let stride =
            if area.order == Order::Stream { area.stream_stride } else { area.group_stride };
        let suits = count > 0
            && streams.end - streams.start >= WIDE_STREAMS
            && (streams.end - streams.start).is_multiple_of(stores.together())
            && (streams.start % self.part_streams).is_multiple_of(stores.abreast().min(2))
            && area.address(streams.start, job.first_value).is_multiple_of(8)
            && stride.is_multiple_of(8);
        suits.then_some(Job { streams, count, segments: 1, stores, ..*job })
    }

    /// How many segments to cut `values` values of each stream into, and the length of each. Any
    /// values that are left over, fewer than one segment has, make a job of their own.
    fn segments(&self, streams: u64, values: u64, width: u64, most: u64) -> (u64, u64) {
        if most == 1 {
            return (1, values);
        }
        // Enough invocations to occupy the device, and runs long enough to repay their jump.
        let (busy, shortest) = match self.pattern {
            StorePattern::Coalesced => (OCCUPYING, SHORTEST_SEGMENT_LOOPS.div_ceil(self.loops)),
            StorePattern::OwnRun => (1 << 10, 4096),
        };
        // A run is whole cache lines, or whole vectors if its values are wide or slow.
        let longest = self.longest_run(None);
        let unit = (if width <= 2 && shortest >= 16 { 32 / width } else { 4 }).min(longest);
        let shortest = shortest.max(values.div_ceil(most)).next_multiple_of(unit).min(longest);
        // The invocations that the average value is made among, those left over included.
        let occupies = |count: u64| {
            let (segments, rest) = (values / count, values % count);
            (segments * segments * count + rest) * streams >= busy * values
        };
        if values <= longest && (occupies(values) || values < 2 * shortest) {
            return (1, values);
        }
        let wanted = busy.div_ceil(streams).max(values.div_ceil(longest));
        let mut count = (values / wanted / unit * unit).max(shortest);
        while count >= shortest + unit && !occupies(count) {
            count -= unit;
        }
        ((values / count).min(most), count)
    }
}

/// The size of the first of the fewest equal shares of `all` that are at most `most`. It is whole
/// tiles where that takes no more shares, so that later shares start on a cache line.
fn even_share(all: u64, most: u64) -> u64 {
    let share = all.div_ceil(all.div_ceil(most));
    if share == all { all } else { share.next_multiple_of(32).min(whole_tiles(most).max(share)) }
}

/// Rounds a number of values down to whole cache lines, or else to whole vectors, if it has any.
fn whole_tiles(values: u64) -> u64 {
    [32, 8, 4].into_iter().find(|&unit| values >= unit).map_or(values, |unit| values / unit * unit)
}

/// The largest number from 1 to `most` that passes a test which all smaller ones pass too.
fn largest(most: u64, passes: impl Fn(u64) -> bool) -> u64 {
    let (mut good, mut bad) = (1, most + 1);
    while bad - good > 1 {
        let middle = good + (bad - good) / 2;
        *if passes(middle) { &mut good } else { &mut bad } = middle;
    }
    good
}
