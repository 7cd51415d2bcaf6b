//! How every benchmark is timed, ours and the peers'.

use std::hint::black_box;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};

pub type Group<'a> = BenchmarkGroup<'a, WallTime>;

/// The numbers in a fill that stays in the second-level cache: 256 KiB of `f32`.
pub const IN_CACHE: usize = 1 << 16;

/// Short samples, since the report takes the fastest of each round.
pub fn group<'a>(criterion: &'a mut Criterion, name: &str) -> Group<'a> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10).nresamples(1001);
    group.warm_up_time(Duration::from_millis(10)).measurement_time(Duration::from_millis(40));
    group
}

/// Space for this many numbers and a cache line, for [`aligned`].
pub fn space<T: bytemuck::Pod>(numbers: usize) -> Vec<T> {
    bytemuck::zeroed_vec(numbers + 64 / size_of::<T>())
}

/// The numbers of a [`space`], from the start of a cache line.
pub fn aligned<T>(space: &mut [T]) -> &mut [T] {
    let (start, numbers) = (space.as_ptr().align_offset(64), space.len() - 64 / size_of::<T>());
    &mut space[start..][..numbers]
}

/// Times what fills a slice of [`IN_CACHE`] numbers.
pub fn in_cache<T: bytemuck::Pod>(group: &mut Group<'_>, name: &str, fill: impl FnMut(&mut [T])) {
    words_in_cache(group, name, 1, fill);
}

/// The same, where a number takes `width` items of the slice.
pub fn words_in_cache<T: bytemuck::Pod>(
    group: &mut Group<'_>,
    name: &str,
    width: usize,
    mut fill: impl FnMut(&mut [T]),
) {
    let mut space = space(IN_CACHE * width);
    let out = aligned(&mut space);
    group.throughput(Throughput::Elements(IN_CACHE as u64));
    group.bench_function(name, |bencher| bencher.iter(|| fill(black_box(out))));
}

/// Times what makes one number at a time.
pub fn one_at_a_time<T: bytemuck::Pod>(
    group: &mut Group<'_>,
    name: &str,
    mut next: impl FnMut() -> T,
) {
    /// A function of its own, so that the call is inlined and its constants stay in registers, as
    /// they would in a program.
    #[inline(never)]
    fn plain_loop<T>(out: &mut [T], next: &mut impl FnMut() -> T) {
        for number in out {
            *number = next();
        }
    }
    in_cache(group, name, |out| plain_loop(out, &mut next));
}
