//! `manystreams bench`.

use clap::Args;

use crate::failure::Outcome;

#[derive(Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> Outcome {
    Ok(())
}
