//! The native part of the Python package, `manystreams._native`.
//!
//! It turns Python's objects into calls of the public Rust API. Whatever is not urgent, such as
//! NumPy's rules for arguments, is in Python. `_native.pyi` has the types of everything here.

mod arrays;
mod battery;
mod bits;
mod buffers;
mod devices;
mod errors;
mod keys;
mod laws;
mod names;
mod portable;
mod streams;
mod threads;

/// A fork happens with the GIL held, so it never finds locked a mutex that is taken only under the
/// GIL. The module relies on that.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        arrays::Key,
        battery::{test_reader, test_streams},
        bits::Bits,
        buffers::empty,
        keys::Keys,
        names::{Distribution, distributions, generators},
        portable::{apply, extent},
        streams::{Children, Engine, Streams},
        threads::set_threads,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
