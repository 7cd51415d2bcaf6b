//! One integral by pseudo- and quasi-random points, with the convergence plotted.
//!
//! ```sh
//! cargo run --example quasi_integral -- convergence.png
//! ```

use std::f64::consts::PI;

use manystreams::distributions::F64;
use manystreams::quality::plot::{Axis, Chart, Series};
use manystreams::quasi::Sequence;
use manystreams::{Device, Generator, Streams, generators::Lxm32};

const DIMENSIONS: usize = 5;
const POINTS: usize = 1 << 16;
const REPEATS: usize = 16;

/// Its integral over the unit cube is 1.
fn integrand(point: &[f64]) -> f64 {
    point.iter().map(|x| PI / 2.0 * (PI * x).sin()).product()
}

/// The root mean square error of independent estimates, after 16, 32, 64, … points.
fn errors(generator: &Generator) -> manystreams::Result<Vec<(f64, f64)>> {
    // A quasi-random sequence counts points, and any other generator counts numbers.
    let count = POINTS * DIMENSIONS / generator.dimensions().unwrap_or(1);
    let streams = Streams::new(generator, 42).count(REPEATS as u64);
    let coordinates = Device::auto().open(&streams)?.read(count as u64, F64)?;
    let values: Vec<f64> = coordinates.chunks(DIMENSIONS).map(integrand).collect();
    let error = |points: usize| {
        let square =
            |values: &[f64]| (values[..points].iter().sum::<f64>() / points as f64 - 1.0).powi(2);
        (points as f64, (values.chunks(POINTS).map(square).sum::<f64>() / REPEATS as f64).sqrt())
    };
    Ok((4..=POINTS.ilog2()).map(|power| error(1 << power)).collect())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let generators: [Generator; 3] = [
        Lxm32.into(),
        Sequence::halton(DIMENSIONS as u32)?.scrambled().into(),
        Sequence::sobol(DIMENSIONS as u32)?.scrambled().into(),
    ];
    let mut chart =
        Chart::new("An integral in five dimensions", Axis::log("points"), Axis::log("RMS error"))
            .caption(format!(
                "The product of (π/2)·sin(πx), over {REPEATS} streams; the sequences are scrambled"
            ));
    let mut last = Vec::new();
    for generator in &generators {
        let errors = errors(generator)?;
        let error = *last.push_mut(errors[errors.len() - 1].1);
        println!("{:8}{error:.2e} at {POINTS} points", generator.family());
        chart = chart.series(Series::marked(&generator.family(), errors));
    }
    // Random points leave the integrand's standard deviation over the root of their number.
    let expected = (((PI * PI / 8.0).powi(DIMENSIONS as i32) - 1.0) / POINTS as f64).sqrt();
    assert!((last[0] / expected - 1.0).abs() < 4.0 / (2.0 * REPEATS as f64).sqrt());
    assert!(last[1] < expected / 10.0 && last[2] < expected / 10.0);
    let picture = chart.picture()?.png()?;
    if let Some(path) = std::env::args().nth(1) {
        std::fs::write(path, picture)?;
    }
    Ok(())
}
