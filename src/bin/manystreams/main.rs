//! The `manystreams` command. It uses the crate's public API only.

// A browser has no command line, so there the program is empty.
#![cfg_attr(browser, no_main)]
#![cfg(not(browser))]

mod arguments;
mod array;
#[path = "../../atomic_file.rs"]
mod atomic_file;
mod axes;
mod battery;
mod bench;
mod clash;
mod command_line;
mod demo;
mod failure;
mod format;
mod generate;
mod ising;
mod keyed;
mod list;
mod permutation;
mod plot;
mod pump;
mod ranks;
mod sink;
#[path = "../../spec/spelling.rs"]
mod spelling;
mod state;
mod subject;
mod terminal;
mod verify;
mod wgsl;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use failure::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  manystreams demo
  manystreams gen lxm32 --seed 42 --streams 4096 --count 1e4 --dist f32 -o values.npy
  manystreams gen mlfg:lags=1279/418 --seed 1 --count 5
  manystreams array --seed 42 --shape 1000,64 --dist normal -o z.npy
  manystreams verify
  manystreams test lxm32 --seed 1

Integers may be typed 1000000, 1_000_000, 1e6, 2^20 or 0xFF.
A list, such as weights=1/2/3 or --state, may be read from text or .npy: weights=@FILE.
WGPU_BACKEND and WGPU_ADAPTER_NAME choose the adapter.
Exit status: 0 done, 1 a check or the work failed, 2 bad arguments.";

/// Thousands of parallel random streams in WGSL, bit-exact with the CPU.
#[derive(Parser)]
#[command(name = "manystreams", version, after_help = EXAMPLES)]
enum Command {
    /// Run the main job: fill a GPU buffer from 4096 streams, and check it against the CPU
    Demo,
    /// List the generators: period, state size, streams, what each matches, verdict
    List(list::Arguments),
    /// List the adapters, and which are software
    Devices,
    /// Write values to standard output or a file
    Gen(Box<generate::Arguments>),
    /// Write a random array, or any slice of one, from a seed and a key
    Array(Box<array::Arguments>),
    /// Write a random permutation, or a sample without replacement
    Permutation(Box<permutation::Arguments>),
    /// Check this machine's adapters against the CPU, and both against known answers
    Verify(verify::Arguments),
    /// Measure the generators on this machine
    Bench(bench::Arguments),
    /// Print the shader text, for any WebGPU host
    Wgsl(Box<wgsl::Arguments>),
    /// Run the quality battery, within streams and across them
    Test(Box<battery::Arguments>),
    /// Simulate the 2-D Ising model, and compare with the exact solution
    Ising(Box<ising::Arguments>),
    /// Draw a picture of a generator, as PNG or SVG
    Plot(Box<plot::Arguments>),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Demo => demo::run(),
        Command::List(arguments) => list::generators(&arguments),
        Command::Devices => list::devices(),
        Command::Gen(arguments) => generate::run(&arguments),
        Command::Array(arguments) => array::run(&arguments),
        Command::Permutation(arguments) => permutation::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Wgsl(arguments) => wgsl::run(&arguments),
        Command::Test(arguments) => battery::run(&arguments),
        Command::Ising(arguments) => ising::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "manystreams", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
    }
}

fn main() -> ExitCode {
    terminal::print_logged_warnings();
    let (message, status) = match run(command_line::parse()) {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Work(message)) => (message, 1),
        Err(Failure::Usage(message)) => (message, 2),
    };
    terminal::note(format_args!("error: {message}"));
    ExitCode::from(status)
}
