//! Draws any number of values in bounded memory, and hands them over in output order.

use manystreams::{AnyDistribution, Device, Engine, Order, Streams};

use crate::failure::{Failure, Outcome};

/// The most state that is opened at once in stream order.
const GROUP_BYTES: u64 = 64 << 20;

pub type Emit<'a> = &'a mut dyn FnMut(&[u32]) -> Outcome;

pub struct Pump<'a> {
    device: &'a Device,
    distribution: &'a AnyDistribution,
    /// The words in one value.
    width: u64,
    /// The most values in one chunk.
    chunk: u64,
    buffer: Vec<u32>,
    /// Where the streams ended, if that is wanted.
    ends: Option<Vec<Streams>>,
}

/// The set, `size` streams at a time.
fn batches(streams: &Streams, size: u64) -> impl Iterator<Item = manystreams::Result<Streams>> {
    let starts = (0..streams.len()).step_by(size as usize);
    starts.map(move |offset| streams.subset(offset, size.min(streams.len() - offset)))
}

impl<'a> Pump<'a> {
    pub fn new(
        device: &'a Device,
        distribution: &'a AnyDistribution,
        width: usize,
        keep_ends: bool,
    ) -> Self {
        // The CPU's chunks stay in its cache, and a GPU's must outweigh the trip to the device.
        let words: u64 = if matches!(device, Device::Cpu) { 1 << 21 } else { 1 << 24 };
        let (width, ends) = (width as u64, keep_ends.then(Vec::new));
        Self {
            device,
            distribution,
            width,
            chunk: (words / width).max(1),
            buffer: Vec::new(),
            ends,
        }
    }

    /// Emits `count` values from each stream, or values without end. Returns the parts of the set
    /// as they stand afterwards, if asked to keep them.
    pub fn run(
        mut self,
        streams: &Streams,
        order: Order,
        count: Option<u64>,
        emit: Emit<'_>,
    ) -> Outcome<Vec<Streams>> {
        match count {
            Some(count) if order == Order::Stream => self.stream_by_stream(streams, count, emit)?,
            _ => self.side_by_side(streams, Order::Interleaved, count, emit)?,
        }
        Ok(self.ends.unwrap_or_default())
    }

    fn stream_by_stream(&mut self, streams: &Streams, count: u64, emit: Emit<'_>) -> Outcome {
        let group = (GROUP_BYTES / streams.generator().state_bytes() as u64).max(1);
        let batch = (self.chunk / count.max(1)).clamp(1, group);
        // Whole multiples of 32 streams keep every SIMD lane of two threads busy.
        let batch = if batch > 32 { batch / 32 * 32 } else { batch };
        for group in batches(streams, group) {
            let mut group = group?;
            if group.len() > batch {
                // Seeding and skipping cost less for many streams at once.
                group = group.on_cpu()?.snapshot()?;
            }
            for batch in batches(&group, batch) {
                self.side_by_side(&batch?, Order::Stream, Some(count), emit)?;
            }
        }
        Ok(())
    }

    /// Moves all the streams on together. In stream order, one chunk must hold them all, or there
    /// must be only one.
    fn side_by_side(
        &mut self,
        streams: &Streams,
        order: Order,
        count: Option<u64>,
        emit: Emit<'_>,
    ) -> Outcome {
        let open = |batch: manystreams::Result<Streams>| {
            let batch = batch?;
            Ok((self.device.open(&batch)?, batch.len()))
        };
        streams.check_memory()?;
        let mut engines =
            batches(streams, self.chunk).map(open).collect::<Outcome<Vec<(Engine, u64)>>>()?;
        let (mut step, mut left) = ((self.chunk / streams.len()).max(1), count);
        while left != Some(0) {
            step = left.map_or(step, |left| step.min(left));
            match self.emit_step(&mut engines, order, step, emit) {
                // An endless run gives all that its streams have before it stops.
                Err(Failure::Usage(_)) if count.is_none() && step > 1 => step /= 2,
                Err(Failure::Usage(why)) if count.is_none() => return Err(Failure::Work(why)),
                result => left = result.map(|()| left.map(|left| left - step))?,
            }
        }
        if let Some(ends) = &mut self.ends {
            for (engine, _) in &mut engines {
                ends.push(engine.snapshot()?);
            }
        }
        Ok(())
    }

    fn emit_step(
        &mut self,
        engines: &mut [(Engine, u64)],
        order: Order,
        count: u64,
        emit: Emit<'_>,
    ) -> Outcome {
        for (engine, streams) in engines {
            self.buffer.resize((*streams * count * self.width) as usize, 0);
            engine.set_order(order).read_into(&mut self.buffer, self.distribution)?;
            emit(&self.buffer)?;
        }
        Ok(())
    }
}
