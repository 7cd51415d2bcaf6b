//! `manystreams array`.

use std::str::FromStr;

use clap::Args;
use manystreams::{
    AnyDistribution, Array, ArrayEngine, Device, Elements, Error, Generator, PerElement, Shard,
};

use crate::axes::{Bounds, Shape, Slice};
use crate::command_line::with_files;
use crate::failure::{Outcome, refuse_if};
use crate::keyed::{Contents, Delivery, Keying};

const EXAMPLES: &str = "\
Examples:
  manystreams array --seed 42 --shape 1000,64 --dist normal -o z.npy
  manystreams array --seed 42 --shape 1000,64 --dist normal --slice 100:200,: -o rows.npy
  manystreams array --seed 42 --shape 1e15 --key 7/1 --dist f64 --slice -10:
  manystreams array --seed 42 --shape 1000,64 --dist poisson:mean=@means.npy -o counts.npy
  mpirun -n 4 manystreams array --seed 42 --shape 2^20,64 --dist f32 --shard auto -o 'part{rank}.npy'";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The length of each axis of the whole array
    #[arg(long, value_name = "N,N,…")]
    shape: Shape,
    /// As for `gen`. NAME=@FILE gives each element its own parameter, broadcast as in NumPy
    #[arg(long, value_name = "D", default_value = "u32")]
    dist: Law,
    /// philox4x32, threefry4x32 or lxm32
    #[arg(long, value_name = "GEN", default_value = "philox4x32")]
    generator: Generator,
    /// A range or an index for each axis, as in NumPy: 100:200,: or -10:
    #[arg(long, value_name = "A:B,…", allow_hyphen_values = true)]
    slice: Option<Slice>,
    /// A range of the elements, of the array or of its slice, counted in row-major order
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    flat: Option<Bounds>,
    /// This rank's share of the first axis; auto asks Open MPI, MPICH or Slurm
    #[arg(long, value_name = "I/N|auto")]
    shard: Option<Shard>,
    #[command(flatten)]
    keying: Keying,
    #[command(flatten)]
    delivery: Delivery,
}

#[derive(Clone)]
enum Law {
    Fixed(AnyDistribution),
    PerElement(PerElement<'static>),
}

impl FromStr for Law {
    type Err = Error;

    /// A file gives each element a parameter, unless the distribution takes a list, as `categorical`
    /// does, and so has no such form.
    fn from_str(text: &str) -> Result<Self, Error> {
        if !text.contains('@') {
            return text.parse().map(Self::Fixed);
        }
        match PerElement::new(text.split(':').next().unwrap_or(text)) {
            Ok(_) => PerElement::with_files(text).map(Self::PerElement),
            Err(unfit) => with_files(text).map(Self::Fixed).map_err(|error| match error {
                Error::Invalid(why) if why.contains("is not one number") => unfit,
                other => other,
            }),
        }
    }
}

impl Arguments {
    /// The part of the array that is asked for, and its axes. A single index drops its axis.
    fn part(&self, mut array: Array) -> Outcome<(Array, Vec<u64>)> {
        let (Shape(shape), picks) =
            (&self.shape, self.slice.as_ref().map_or(&[][..], |slice| &slice.0));
        refuse_if(
            picks.len() > shape.len(),
            &format!("--slice has {} axes, and --shape has {}", picks.len(), shape.len()),
        )?;
        let mut kept = Vec::new();
        for (axis, &len) in shape.iter().enumerate() {
            let pick = picks.get(axis).copied().unwrap_or(Bounds::ALL);
            array = array.slice(axis, pick.within(len, &format!("axis {axis}"))?)?;
            kept.extend((!pick.is_index()).then_some(axis));
        }
        if let Some(flat) = self.flat {
            array = array.flat(flat.within(array.len(), "the flattened array")?)?;
            kept = if flat.is_index() { Vec::new() } else { vec![0] };
        }
        if let Some(shard) = self.shard {
            refuse_if(kept.is_empty(), "a single element has no axis for --shard to share")?;
            let rows = u128::from(array.shape()[kept[0]]);
            let edge = |rank: u32| (rows * u128::from(rank) / u128::from(shard.ranks())) as u64;
            array = array.slice(kept[0], edge(shard.rank())..edge(shard.rank() + 1))?;
        }
        let lengths = array.shape();
        Ok((array, kept.into_iter().map(|axis| lengths[axis]).collect()))
    }

    fn write(
        &self,
        array: &Array,
        contents: Contents,
        elements: impl Elements<Value = u32> + Copy,
    ) -> Outcome {
        // Making no elements finds whatever is wrong with the request as a whole.
        array.flat(..0)?.read(elements)?;
        let open = || Device::for_array(array, elements);
        self.delivery.write(self.shard, contents, open, |engine: &mut ArrayEngine, range, out| {
            engine.read_into(&array.flat(range)?, out, elements)
        })
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { shape: Shape(shape), generator, keying, .. } = arguments;
    let whole = |seed| Array::new(seed, shape)?.generator(generator);
    // Bad arguments are refused before a seed is taken from the OS and announced.
    arguments.part(whole(0)?)?;
    let seed = keying.seed(arguments.shard)?;
    let (array, axes) = arguments.part(whole(seed)?.key(keying.key()))?;
    let origin = format!("{generator}, {}, shape {shape:?}", keying.describe(seed));
    match &arguments.dist {
        Law::Fixed(fixed) => {
            let (value_type, dimensions) =
                (fixed.value_type(generator)?, fixed.dimensions(generator)?);
            let contents =
                Contents { axes, value_type, dimensions, origin, name: fixed.to_string() };
            arguments.write(&array, contents, fixed)
        }
        Law::PerElement(each) => {
            let (value_type, name) = (each.value_type(), each.to_string());
            arguments.write(
                &array,
                Contents { axes, value_type, dimensions: 1, origin, name },
                each,
            )
        }
    }
}
