//! The CPU engine: bulk fills with SIMD and threads.

mod batches;
mod draws;
mod maps;
mod split;
mod supply;
#[cfg(test)]
mod tests;
mod threads;
mod unopened;
mod worker;

use std::fmt;
use std::sync::Arc;

use fearless_simd::Level;

pub(crate) use self::supply::Supply;
pub(crate) use self::threads::Threads;
use self::unopened::Unopened;
use self::worker::Worker;
use crate::arithmetic::simd;
use crate::distributions::{Distribution, Sampler};
use crate::error::{Error, Result, try_zeros};
use crate::generators::Stepper;
use crate::streams::{Amount, Children, Order, Request, Streams};

/// A set of streams that is open on the CPU. Each fill carries on from the last.
///
/// ```
/// use manystreams::{Order, Streams, distributions::F32, generators::Lxm32};
///
/// let mut cpu = Streams::new(Lxm32, 42).count(4096).on_cpu()?;
/// let mut values = vec![0.0; 4096 * 100];
/// cpu.set_order(Order::Interleaved).fill(&mut values, F32)?;
/// assert_eq!(cpu.position(), Some(100));
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Clone)]
pub struct CpuStreams {
    streams: Streams,
    stepper: Arc<dyn Stepper>,
    states: Vec<u32>,
    /// Present while `states` is empty, and only holds room for them.
    unopened: Option<Unopened>,
    order: Order,
    threads: Threads,
    pub(crate) level: Level,
}

impl Streams {
    /// Opens the set on the CPU engine.
    ///
    /// # Errors
    ///
    /// If the generator does not have these streams, or cannot be partitioned or skipped as the set
    /// asks, or if the states do not fit in memory.
    pub fn on_cpu(&self) -> Result<CpuStreams> {
        let opener = self.opener()?;
        let unopened = Unopened::of(self, &*opener.stepper);
        let states = if unopened.is_some() {
            let (words, mut room) = (self.len() * opener.stepper.state_words() as u64, Vec::new());
            room.try_reserve_exact(usize::try_from(words).unwrap_or(usize::MAX)).map_err(|_| {
                Error::OutOfMemory(format!(
                    "cannot allocate {} bytes for the streams' states",
                    4 * words
                ))
            })?;
            room
        } else {
            opener.states(0, self.len())?
        };
        Ok(CpuStreams {
            streams: self.without_states(),
            stepper: opener.stepper,
            states,
            unopened,
            order: Order::default(),
            threads: Threads::Ambient,
            level: simd::level(),
        })
    }
}

impl CpuStreams {
    /// Sets the order of later fills.
    pub fn set_order(&mut self, order: Order) -> &mut Self {
        self.order = order;
        self
    }

    /// Sets the threads of later fills. By default they use the caller's rayon pool: all cores.
    ///
    /// # Errors
    ///
    /// If `threads` is not from 1 to 1024, or the operating system cannot start them.
    pub fn set_threads(&mut self, threads: usize) -> Result<&mut Self> {
        self.threads = Threads::new(threads)?;
        Ok(self)
    }

    /// Fills a slice with the same number of values from each stream.
    ///
    /// # Errors
    ///
    /// If the slice does not divide evenly among the streams, if the distribution does not suit the
    /// generator, or if a stream would run past its end. No stream has moved then.
    pub fn fill<D: Distribution>(&mut self, out: &mut [D::Value], distribution: D) -> Result<()> {
        let request = self.request(distribution.sampler(), Amount::of(out))?;
        request.fill(out, |request, words| self.run(distribution.sampler(), request, words))
    }

    /// Returns `count` values, or quasi-random points, from each stream.
    ///
    /// # Errors
    ///
    /// If the values do not fit in memory, if the distribution does not suit the generator, or if a
    /// stream would run past its end. No stream has moved then.
    pub fn read<D: Distribution>(&mut self, count: u64, distribution: D) -> Result<Vec<D::Value>> {
        let request = self.request(distribution.sampler(), Amount::Each(count))?;
        let mut values = request.allocate()?;
        request
            .fill(&mut values, |request, words| self.run(distribution.sampler(), request, words))?;
        Ok(values)
    }

    fn request(&self, sampler: &dyn Sampler, amount: Amount) -> Result<Request> {
        self.streams.request(&*self.stepper, sampler, self.order, amount)
    }

    fn run(&mut self, sampler: &dyn Sampler, request: &Request, out: &mut [u32]) {
        if out.is_empty() {
            return;
        }
        let mut worker = Worker::new(&*self.stepper, sampler, request, self.level);
        let (states, unopened) = (&mut self.states, &mut self.unopened);
        let fill = |threads: usize| {
            if !unopened.as_mut().is_some_and(|it| it.fill(&worker, request, threads, out)) {
                if let Some(unopened) = unopened.take() {
                    // The room is given back first, because fresh memory needs no pass to zero it.
                    *states = Vec::new();
                    *states = vec![0; request.streams as usize * worker.state_words];
                    unopened.open_all(&worker, threads, states);
                }
                split::fill(&mut worker, request, threads, states, out);
            }
        };
        self.threads.run(request.words(), fill);
        self.streams.advance(request);
    }

    /// The draws that each stream has passed. See [`Streams::position`].
    pub fn position(&self) -> Option<u128> {
        self.streams.position()
    }

    /// Makes children, as [`Streams::spawn`] does.
    ///
    /// # Errors
    ///
    /// As [`Streams::spawn`].
    pub fn spawn(&mut self, size: u32) -> Result<Children> {
        self.streams.spawn(size)
    }

    /// The streams where they stand, to save or to open elsewhere.
    ///
    /// # Errors
    ///
    /// If a copy of the states does not fit in memory.
    pub fn snapshot(&self) -> Result<Streams> {
        let words = u128::from(self.streams.len()) * self.stepper.state_words() as u128;
        let mut states = try_zeros(words, "a copy of the streams' states")?;
        match self.unopened {
            Some(unopened) => unopened.open(&*self.stepper, self.level, 0, &mut states),
            None => states.copy_from_slice(&self.states),
        }
        Ok(self.streams.with_states(states))
    }
}

impl fmt::Debug for CpuStreams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CpuStreams({})", self.streams)
    }
}
