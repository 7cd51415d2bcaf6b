//! Pictures of streams, as PNG or SVG. The font is built in, so they need nothing of the system.
//!
//! ```
//! use manystreams::quality::plot::{Axis, Chart, Series};
//!
//! let errors = [(1e2, 0.08), (1e4, 0.011), (1e6, 0.0007)];
//! let picture = Chart::new("Convergence", Axis::log("samples"), Axis::log("error"))
//!     .series(Series::marked("lxm32", errors))
//!     .series(Series::guide("1/√n", [(1e2, 0.1), (1e6, 0.001)]))
//!     .picture()?;
//! assert!(picture.svg()?.contains("lxm32") && picture.png()?.starts_with(b"\x89PNG"));
//! # Ok::<(), manystreams::Error>(())
//! ```

mod axis;
mod chart;
mod histogram;
mod ising;
mod picture;
mod planes;
mod tuples;

pub use axis::Axis;
pub use chart::{Chart, Series};
pub use histogram::histogram;
pub use ising::ising_errors;
pub use picture::Picture;
pub use tuples::{View, pairs, sphere, triples};
