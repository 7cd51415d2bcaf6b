//! The physical tests, the pictures, and their commands.

#[cfg(feature = "cli")]
mod command;
mod ising;
#[cfg(feature = "plot")]
mod plot;
mod tree;
mod well;
