//! `manystreams plot`.

use std::io::Read;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use manystreams::distributions::ValueType;
use manystreams::quality::plot::{self, Picture, View};
use manystreams::{AnyDistribution, Device, Generator, Order, parse_integer};

use crate::arguments::{DeviceChoice, OrderChoice, Selection};
use crate::failure::{Failure, Outcome, refuse_if};
use crate::ising::{self, Model};
use crate::sink::Sink;
use crate::subject::{Subject, standard_input};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  manystreams plot lcg:a=106,c=1283,m=6075 --seed 1 -o pairs.png
  manystreams plot randu --kind triples --seed 1 -o planes.png
  manystreams plot lxm32 --dist normal --seed 1 -o normal.svg
  manystreams plot sprng-lcg sprng-lcg:runup=0 --kind ising --seed 1 -o ising.svg
  my-generator | manystreams plot - --kind sphere -o sphere.png";

/// The most numbers that are read for one picture.
const MOST_NUMBERS: u64 = 1 << 25;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Successive pairs, in the square
    Pairs,
    /// Successive triples, in the cube, seen along any planes that they lie on
    Triples,
    /// Successive triples, as directions
    Sphere,
    /// The density of --dist, or of its first coordinate
    Histogram,
    /// The Ising energy's error against its standard deviation, for several generators
    Ising,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Png,
    Svg,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A name from `manystreams list`, or - for little-endian 32-bit words on standard input
    #[arg(value_name = "GEN", required = true)]
    generators: Vec<Subject>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What to draw [default: histogram with --dist, ising with its options, else pairs]
    #[arg(long, ignore_case = true)]
    kind: Option<Kind>,
    /// Points, or values of a histogram, from all streams together [default: 5000; sphere 10000;
    /// histogram 1e6]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    count: Option<u64>,
    /// The distribution of a histogram [default: f32]
    #[arg(long, value_name = "D")]
    dist: Option<AnyDistribution>,
    /// Interleaved makes points across streams, and stream makes them within each
    #[arg(long, default_value = "interleaved", ignore_case = true)]
    order: OrderChoice,
    /// Where to see the cube or the sphere from, in degrees
    #[arg(long, value_name = "AZIMUTH,ELEVATION", value_parser = view, allow_hyphen_values = true)]
    view: Option<View>,
    /// The line above the picture [default: what it shows]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The kind of file [default: by FILE's ending]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Where the streams run
    #[arg(long, default_value = "auto", ignore_case = true)]
    device: DeviceChoice,
    #[command(flatten)]
    model: Model,
    #[command(flatten)]
    selection: Selection,
}

fn view(text: &str) -> Result<View, String> {
    let angles = text.split_once(',').and_then(|(a, e)| a.parse().ok().zip(e.parse().ok()));
    let (azimuth, elevation) = angles.ok_or("write two angles, like 60,20")?;
    View::new(azimuth, elevation).map_err(|error| error.to_string())
}

/// A word as a number in [0, 1).
fn fraction(word: u32) -> f64 {
    f64::from(word) / 2f64.powi(32)
}

fn number(value_type: ValueType, words: &[u32]) -> f64 {
    let bits = words.iter().rev().fold(0, |bits, &word| bits << 32 | u64::from(word));
    match value_type {
        ValueType::I32 => f64::from(bits as i32),
        ValueType::F16 => half::f16::from_bits(bits as u16).into(),
        ValueType::BF16 => half::bf16::from_bits(bits as u16).into(),
        ValueType::F32 => f64::from(f32::from_bits(bits as u32)),
        ValueType::I64 => bits as i64 as f64,
        ValueType::F64 => f64::from_bits(bits),
        _ => bits as f64,
    }
}

impl Arguments {
    fn format(&self) -> Outcome<Format> {
        let ending = self.output.extension().and_then(|ending| ending.to_str());
        (self.format.or_else(|| Format::from_str(ending?, true).ok())).ok_or_else(|| {
            Failure::Usage("name the file .png or .svg, or choose with --format".into())
        })
    }

    /// What to draw, if every option that was given applies to it.
    fn kind(&self) -> Outcome<Kind> {
        let kind = match self.kind {
            Some(kind) => kind,
            None if self.dist.is_some() => Kind::Histogram,
            None if self.model.is_given() => Kind::Ising,
            None => Kind::Pairs,
        };
        let (ising, solid) = (kind == Kind::Ising, matches!(kind, Kind::Triples | Kind::Sphere));
        refuse_if(self.dist.is_some() && kind != Kind::Histogram, "--dist is for a histogram")?;
        refuse_if(self.view.is_some() && !solid, "--view is for triples and the sphere")?;
        refuse_if(self.count.is_some() && ising, "an Ising run's length is --steps, not --count")?;
        refuse_if(self.model.is_given() && !ising, "the Ising options are for --kind ising")?;
        refuse_if(
            self.generators.len() > 1 && !ising,
            "only --kind ising takes several generators",
        )?;
        Ok(kind)
    }

    /// `count` points of `width` numbers each, and what they are.
    fn generated(
        &self,
        generator: &Generator,
        count: u64,
        width: u64,
    ) -> Outcome<(Vec<f64>, String)> {
        let streams = self.selection.streams(generator, 1)?;
        let distribution = self.dist.clone().map_or_else(|| "f32".parse(), Ok)?;
        let value_type = distribution.value_type(generator)?;
        let dimensions = distribution.dimensions(generator)? as u64;
        // A value that has coordinates is a point by itself, of which the first `width` are kept.
        // Other values are taken `width` at a time.
        let (values, kept) = if dimensions > 1 { (count, width) } else { (count * width, 1) };
        let needs =
            format!("this picture needs {width} dimensions, and {generator} has {dimensions}");
        refuse_if(kept > dimensions, &needs)?;
        // Each stream gives whole points, so that in stream order no point spans two streams.
        let each = values.div_ceil(streams.len()).next_multiple_of(width / kept);
        refuse_if(
            (each * streams.len()).saturating_mul(dimensions) > MOST_NUMBERS,
            "a picture reads at most 2^25 numbers; lower --count or --streams",
        )?;
        streams.check_fill(each, &distribution)?;
        let device = self.device.open(|| Device::for_job(&streams, each, &distribution))?;
        terminal::warn(&streams.fill_warnings(each, &distribution)?);
        let (order, mut engine) = (Order::from(self.order), device.open(&streams)?);
        let words = engine.set_order(order).read(each, &distribution)?;
        let used = if engine.fallback().is_some() { &Device::Cpu } else { &device };
        terminal::provenance(&streams, &distribution, used);

        let numbers = words.chunks(value_type.words() * dimensions as usize).flat_map(|value| {
            value
                .chunks(value_type.words())
                .take(kept as usize)
                .map(|words| number(value_type, words))
        });
        let mut title = self.dist.as_ref().map_or(String::new(), |dist| format!("{dist} from "));
        title += &generator.to_string();
        if let Some(seed) = streams.seed128().filter(|_| generator.uses_seed()) {
            title += &format!(", seed {seed}");
        }
        if streams.len() > 1 {
            let how = if order == Order::Stream { "within" } else { "across" };
            title += &format!(", {how} {} streams", streams.len());
        }
        Ok((numbers.take((count * width) as usize).collect(), title))
    }

    /// `count` words of standard input, as fractions.
    fn piped(&self, count: u64) -> Outcome<Vec<f64>> {
        refuse_if(self.dist.is_some(), "--dist needs a generator; standard input holds words")?;
        let mut bytes = Vec::new();
        let input = standard_input(&self.selection, true, false)?;
        (input.take(4 * count).read_to_end(&mut bytes))
            .map_err(|error| Failure::Work(format!("cannot read the input: {error}")))?;
        let (words, _) = bytes.as_chunks();
        if (words.len() as u64) < count {
            return Err(Failure::Work(format!(
                "the input ended after {} words, and the picture needs {count}; lower --count",
                words.len()
            )));
        }
        Ok(words.iter().map(|&word| fraction(u32::from_le_bytes(word))).collect())
    }

    /// The numbers of a picture whose points have `width` of them, and its title. It has `usual`
    /// points unless `--count` asks for another number, up to `most`.
    fn sample(&self, width: u64, usual: u64, most: u64) -> Outcome<(Vec<f64>, String)> {
        let count = self.count.unwrap_or(usual);
        refuse_if(!(1..=most).contains(&count), &format!("--count is from 1 to {most} here"))?;
        let (numbers, title) = match &self.generators[0] {
            Subject::Generator(generator) => self.generated(generator, count, width)?,
            subject @ Subject::StandardInput => (self.piped(count * width)?, subject.name()),
        };
        Ok((numbers, self.title.clone().unwrap_or(title)))
    }

    fn picture(&self, kind: Kind) -> Outcome<Picture> {
        const MOST_POINTS: u64 = 1_000_000;
        Ok(match kind {
            Kind::Pairs => {
                let (numbers, title) = self.sample(2, 5000, MOST_POINTS)?;
                plot::pairs(&title, &numbers)?
            }
            Kind::Triples => {
                let (numbers, title) = self.sample(3, 5000, MOST_POINTS)?;
                plot::triples(&title, &numbers, self.view)?
            }
            Kind::Sphere => {
                let (numbers, title) = self.sample(3, 10_000, MOST_POINTS)?;
                plot::sphere(&title, &numbers, self.view)?
            }
            Kind::Histogram => {
                let (numbers, title) = self.sample(1, 1_000_000, MOST_NUMBERS)?;
                plot::histogram(&title, &numbers)?
            }
            Kind::Ising => {
                let runs = self.model.run(&self.generators, &self.selection, self.device)?;
                let named: Vec<_> = runs.iter().map(|run| (&*run.generator, &run.report)).collect();
                let title = self.title.clone().unwrap_or_else(|| ising::describe(named[0].1));
                plot::ising_errors(&title, &named)?
            }
        })
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (kind, format, output) = (arguments.kind()?, arguments.format()?, &*arguments.output);
    Sink::check(output)?;
    let picture = arguments.picture(kind)?;
    let bytes = match format {
        Format::Png => picture.png()?,
        Format::Svg => picture.svg()?.into_bytes(),
    };
    Sink::save(Some(output), &bytes)
}
