//! Draws any number of values in bounded memory, and hands them over a chunk at a time.

use manystreams::{AnyDistribution, Device, Engine, Order, Streams};

use crate::failure::{Failure, Outcome};

/// The most state that is opened at once in stream order, unless a batch needs more to be full.
const GROUP_BYTES: u64 = 64 << 20;

/// The most state in a batch. It holds 4096 of the catalogue's largest tables, which are `plfg`'s.
const BATCH_BYTES: u64 = 512 << 20;

/// A batch of this many streams repays the planning of its seeding and skipping by itself.
const LARGE_BATCH: u64 = 1024;

/// The most words in a read that is made longer to repay the traffic of the states.
const LONGEST_READ: u64 = 1 << 25;

/// Some values, and the device that made them.
pub struct Chunk<'a> {
    pub words: &'a [u32],
    /// The word of the output at which they start, or `None` if they follow the last chunk.
    pub place: Option<u64>,
    pub device: &'a Device,
}

pub type Emit<'a> = &'a mut dyn FnMut(Chunk<'_>) -> Outcome;

/// How much a device is given at a time.
#[derive(Clone, Copy)]
struct Appetite {
    /// The most words in one read.
    words: u64,
    /// The streams that keep it busy, even if they cannot be cut into segments.
    streams: u64,
}

impl Appetite {
    /// A read must outweigh the trip to the device. Each stream's share of it is then at least a
    /// page of a file.
    const GPU: Self = Self { words: 1 << 24, streams: 1 << 14 };

    /// A read stays in the cache, and has 16 SIMD lanes for each of 16 threads.
    const CPU: Self = Self { words: 1 << 21, streams: 1 << 8 };

    fn of(device: &Device) -> Self {
        if matches!(device, Device::Cpu) { Self::CPU } else { Self::GPU }
    }
}

/// The form of the output.
#[derive(Clone, Copy)]
pub struct Output {
    pub order: Order,
    /// The words in one value.
    pub width: u64,
    /// Whether values can be written at their places in any order.
    pub seekable: bool,
}

impl Output {
    /// The most values in one read.
    fn chunk(self, appetite: Appetite) -> u64 {
        (appetite.words / self.width).max(1)
    }

    /// The most values in one read of interleaved rows. Each read loads and stores every state, so
    /// it takes four words of a stream for each word of its state, as far as memory allows.
    fn rows_chunk(self, appetite: Appetite, streams: &Streams) -> u64 {
        let each = (streams.generator().state_bytes() as u64).min(256);
        let words = (each * streams.len()).min(LONGEST_READ).max(appetite.words);
        self.chunk(Appetite { words, ..appetite })
    }

    /// How many streams run side by side, for `count` values from each.
    fn batch(self, appetite: Appetite, streams: &Streams, count: u64) -> u64 {
        if self.order != Order::Stream {
            return streams.len();
        }
        let chunk = self.chunk(appetite);
        let busy = appetite.streams.min(states_in(BATCH_BYTES, streams)).min(chunk);
        let whole_rows = (chunk / count.max(1)).max(1);
        if self.seekable && whole_rows < busy.min(streams.len()) {
            // Batches of equal size leave no straggler.
            return streams.len().div_ceil(streams.len().div_ceil(busy));
        }
        let batch = whole_rows.min(busy.max(states_in(GROUP_BYTES, streams)));
        if batch >= streams.len() {
            return streams.len();
        }
        // Whole multiples of 32 streams keep every SIMD lane of two threads busy.
        if batch > 32 { batch / 32 * 32 } else { batch }
    }

    /// The device that should finish first. A GPU has only one batch to run at a time, so the job
    /// is weighed as if that batch made all the values.
    pub fn device_for(
        self,
        streams: &Streams,
        count: u64,
        distribution: &AnyDistribution,
    ) -> manystreams::Result<Device> {
        let batch = self.batch(Appetite::GPU, streams, count);
        let each = count.saturating_mul(streams.len()) / batch;
        Device::for_job(&streams.subset(0, batch)?, each, distribution)
    }
}

/// How many of these streams' states fit in so many bytes. It is at least one.
fn states_in(bytes: u64, streams: &Streams) -> u64 {
    (bytes / streams.generator().state_bytes() as u64).max(1)
}

pub struct Pump<'a> {
    /// It becomes the CPU if a GPU fails and may fall back.
    device: Device,
    appetite: Appetite,
    distribution: &'a AnyDistribution,
    output: Output,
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
        device: Device,
        distribution: &'a AnyDistribution,
        output: Output,
        keep_ends: bool,
    ) -> Self {
        let (appetite, ends) = (Appetite::of(&device), keep_ends.then(Vec::new));
        Self { device, appetite, distribution, output, buffer: Vec::new(), ends }
    }

    /// Emits `count` values from each stream, or values without end, and last an empty chunk.
    /// Returns the parts of the set as they stand afterwards, if asked to keep them.
    pub fn run(
        mut self,
        streams: &Streams,
        count: Option<u64>,
        emit: Emit<'_>,
    ) -> Outcome<Vec<Streams>> {
        match count {
            Some(count) if self.output.order == Order::Stream => {
                self.stream_by_stream(streams, count, emit)?;
            }
            _ => self.side_by_side(streams, Order::Interleaved, count, emit)?,
        }
        emit(Chunk { words: &[], place: None, device: &self.device })?;
        Ok(self.ends.unwrap_or_default())
    }

    fn stream_by_stream(&mut self, streams: &Streams, count: u64, emit: Emit<'_>) -> Outcome {
        let size = self.output.batch(self.appetite, streams, count);
        let in_pieces = size > 1 && size * count > self.output.chunk(self.appetite);
        let batches_in_group =
            if size < LARGE_BATCH { states_in(GROUP_BYTES, streams) / size } else { 1 };
        let group = batches_in_group.max(1) * size;
        for group in batches(streams, group) {
            let mut group = group?;
            if group.len() > size {
                // Seeding and skipping cost less for many streams at once.
                group = group.on_cpu()?.snapshot()?;
            }
            for batch in batches(&group, size) {
                let batch = batch?;
                if in_pieces {
                    self.rows_in_pieces(&batch, batch.first() - streams.first(), count, emit)?;
                } else {
                    self.side_by_side(&batch, Order::Stream, Some(count), emit)?;
                }
            }
        }
        Ok(())
    }

    /// Moves streams that are too long for one chunk on together, and emits each one's piece with
    /// its place. The first of them is row `first_row` of the output.
    fn rows_in_pieces(
        &mut self,
        batch: &Streams,
        first_row: u64,
        count: u64,
        emit: Emit<'_>,
    ) -> Outcome {
        let (mut engine, width) = (self.device.open(batch)?, self.output.width);
        let most = self.output.chunk(self.appetite) / batch.len();
        // Both engines are fastest while positions are multiples of 32.
        let most = if most > 32 { most / 32 * 32 } else { most };
        for done in (0..count).step_by(most as usize) {
            let step = most.min(count - done);
            self.read(&mut engine, Order::Stream, batch.len() * step)?;
            for (row, words) in (first_row..).zip(self.buffer.chunks((step * width) as usize)) {
                let place = Some((row * count + done) * width);
                emit(Chunk { words, place, device: &self.device })?;
            }
        }
        self.keep_end(&mut engine)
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
        let chunk = match (order, &self.device) {
            (Order::Interleaved, Device::Cpu) => self.output.rows_chunk(self.appetite, streams),
            _ => self.output.chunk(self.appetite),
        };
        let mut engines =
            batches(streams, chunk).map(open).collect::<Outcome<Vec<(Engine, u64)>>>()?;
        let (mut step, mut left) = ((chunk / streams.len()).max(1), count);
        while left != Some(0) {
            step = left.map_or(step, |left| step.min(left));
            match self.emit_step(&mut engines, order, step, emit) {
                // An endless run gives all that its streams have before it stops.
                Err(Failure::Usage(_)) if count.is_none() && step > 1 => step /= 2,
                Err(Failure::Usage(why)) if count.is_none() => return Err(Failure::Work(why)),
                result => left = result.map(|()| left.map(|left| left - step))?,
            }
        }
        engines.iter_mut().try_for_each(|(engine, _)| self.keep_end(engine))
    }

    fn emit_step(
        &mut self,
        engines: &mut [(Engine, u64)],
        order: Order,
        count: u64,
        emit: Emit<'_>,
    ) -> Outcome {
        for (engine, streams) in engines {
            self.read(engine, order, *streams * count)?;
            emit(Chunk { words: &self.buffer, place: None, device: &self.device })?;
        }
        Ok(())
    }

    /// Reads this many values, of all the engine's streams together, into the buffer.
    fn read(&mut self, engine: &mut Engine, order: Order, values: u64) -> Outcome {
        let words = (values * self.output.width) as usize;
        if words > self.buffer.capacity() {
            // Fresh memory is zero already, so this spares a pass over it.
            self.buffer = vec![0; words];
        }
        self.buffer.resize(words, 0);
        engine.set_order(order).read_into(&mut self.buffer, self.distribution)?;
        if engine.fallback().is_some() {
            self.device = Device::Cpu;
        }
        Ok(())
    }

    fn keep_end(&mut self, engine: &mut Engine) -> Outcome {
        if let Some(ends) = &mut self.ends {
            ends.push(engine.snapshot()?);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use manystreams::{Generator, Gpu};

    use super::*;

    const FILE: Output = Output { order: Order::Stream, width: 1, seekable: true };
    const PIPE: Output = Output { seekable: false, ..FILE };

    fn set(generator: &str, streams: u64) -> Streams {
        Streams::new(generator.parse::<Generator>().unwrap(), 1).count(streams)
    }

    #[test]
    fn long_streams_run_side_by_side_on_a_gpu_where_the_output_allows() {
        let batch = |output: Output, generator, streams, count| {
            output.batch(Appetite::GPU, &set(generator, streams), count)
        };
        assert_eq!(batch(FILE, "mt19937", 4096, 1 << 22), 4096);
        assert_eq!(batch(FILE, "plfg", 4096, 1 << 22), 4096);
        assert_eq!(batch(FILE, "mlfg", 20_000, 1 << 22), 10_000);
        assert!(batch(FILE, "plfg", 1 << 20, 1 << 22) * 92_864 <= BATCH_BYTES);
        assert_eq!(batch(PIPE, "mt19937", 4096, 1 << 22), 4);
        assert_eq!(batch(PIPE, "plfg", 4096, 1 << 10), 4096);
        assert_eq!(batch(Output { order: Order::Interleaved, ..PIPE }, "mlfg", 99, 1 << 30), 99);
    }

    #[test]
    fn pieces_land_in_their_places_and_name_the_cpu_after_a_fallback() {
        let wrong = |text: &str| text.replace("ms_out[index] = value;", "ms_out[index] = ~value;");
        let gpu = Gpu::new().unwrap();
        let broken = gpu.clone().with_shader_edit(wrong).with_cpu_fallback();
        let (streams, u32s) =
            (set("lxm32", 11).first_stream(5), "u32".parse::<AnyDistribution>().unwrap());
        let expected = streams.on_cpu().unwrap().read(1001, &u32s).unwrap();
        for (gpu, falls_back) in [(gpu, false), (broken, true)] {
            let mut pump = Pump::new(Device::Gpu(gpu), &u32s, FILE, false);
            pump.appetite = Appetite { words: 1024, streams: 4 };
            let mut found = vec![0; expected.len()];
            let mut emit = |Chunk { words, place, device }: Chunk<'_>| {
                assert_eq!(matches!(device, Device::Cpu), falls_back);
                found[place.unwrap_or(0) as usize..][..words.len()].copy_from_slice(words);
                Ok(())
            };
            assert!(pump.run(&streams, Some(1001), &mut emit).is_ok());
            assert_eq!(found, expected);
        }
    }
}
