//! Reading what users give us: typed numbers, names with parameters, and files of numbers.
//!
//! Only [`Numbers::read`] opens files, and those who ask for it by name, as [`inline_files`] does.
//! Parsing a name never does, so the text in a checkpoint cannot make the library read one.

mod inline;
mod messages;
mod number;
mod numbers;
mod parameters;
mod spelling;

pub use inline::inline_files;
pub(crate) use inline::split_files;
pub(crate) use messages::{excerpt, nearest, unknown_name, unknown_name_suggesting};
pub use number::parse_integer;
pub(crate) use number::parse_real;
pub use numbers::Numbers;
pub(crate) use parameters::{MAX_NESTING, Spec, list, slashed};
pub(crate) use spelling::bare;
