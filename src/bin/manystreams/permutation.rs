//! `manystreams permutation`.

use clap::Args;
use manystreams::distributions::ValueType;
use manystreams::{Array, Device, Permutation, Shard, parse_integer};

use crate::failure::{Outcome, refuse_if};
use crate::keyed::{Contents, Delivery, Keying};

const EXAMPLES: &str = "\
Examples:
  manystreams permutation --seed 42 --count 52
  manystreams permutation --seed 42 --key 3 --count 1e6 -o epoch3.npy
  manystreams permutation --seed 42 --count 2^63 --take 10";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// How many numbers, from 0 on, are put in a random order; at most 2^63
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    count: u64,
    /// Write only the first K, which are a sample without replacement [default: all]
    #[arg(long, value_name = "K", value_parser = parse_integer::<u64>)]
    take: Option<u64>,
    /// This rank's share of them; auto asks Open MPI, MPICH or Slurm
    #[arg(long, value_name = "I/N|auto")]
    shard: Option<Shard>,
    #[command(flatten)]
    keying: Keying,
    #[command(flatten)]
    delivery: Delivery,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { count, take, shard, ref keying, ref delivery } = *arguments;
    let (wide, take) = (Permutation::<u64>::of(count)?, take.unwrap_or(count));
    refuse_if(
        take > count,
        &format!("{take} numbers cannot be taken from {count} without replacement"),
    )?;
    let seed = keying.seed(shard)?;
    let whole = Array::new(seed, &[take])?.key(keying.key());
    let array = shard.map_or(Ok(whole.clone()), |shard| whole.shard(shard))?;
    let narrow = Permutation::<u32>::of(count).ok();
    let contents = Contents {
        axes: array.shape(),
        value_type: if narrow.is_some() { ValueType::U32 } else { ValueType::U64 },
        dimensions: 1,
        origin: keying.describe(seed),
        name: wide.to_string(),
    };
    let auto = || Device::for_array(&array, wide);
    delivery.write(shard, contents, auto, |engine, range, out| match narrow {
        Some(narrow) => engine.read_into(&array.flat(range)?, out, narrow),
        None => engine.read_into(&array.flat(range)?, bytemuck::cast_slice_mut(out), wide),
    })
}
