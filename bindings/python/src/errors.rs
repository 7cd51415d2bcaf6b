//! Rust's errors and panics as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use manystreams::Error;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// An exception. Unlike with `PyErr`, the `?` operator makes one from the library's errors too.
pub struct Failure(PyErr);

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        Self(match error {
            Error::OutOfMemory(_) => PyMemoryError::new_err(message),
            Error::NoAdapter(_) | Error::Device(_) => PyRuntimeError::new_err(message),
            Error::Entropy(_) => PyOSError::new_err(message),
            Error::File { path, source } => match source.raw_os_error() {
                // With the number, Python picks the subclass, such as `FileNotFoundError`.
                Some(number) if cfg!(unix) => {
                    let cause = source.to_string().replace(&format!(" (os error {number})"), "");
                    PyOSError::new_err((number, cause, path.into_os_string()))
                }
                _ if source.kind() == std::io::ErrorKind::InvalidData => {
                    PyValueError::new_err(message)
                }
                _ => std::io::Error::new(source.kind(), message).into(),
            },
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

/// A `ValueError`.
pub fn invalid(message: impl Into<String>) -> Failure {
    Failure(PyValueError::new_err(message.into()))
}

/// Turns a panic, which only a bug here or in a driver can cause, into a `RuntimeError`. PyO3's own
/// `PanicException` would pass through `except Exception` and end the program.
pub fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(PyRuntimeError::new_err(format!("a bug in manystreams: {cause}")).into())
    })
}

/// Issues a Python warning at the caller's line.
pub fn warn(py: Python<'_>, kind: &str, message: &str) -> PyResult<()> {
    py.import("manystreams._warnings")?.call_method1("warn", (kind, message)).map(drop)
}
