//! How a subcommand ends.

use std::io;
use std::path::Path;

use manystreams::Error;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Bad arguments: exit status 2.
    Usage(String),
    /// A check or the work failed: exit status 1.
    Work(String),
    /// The reader has gone, which ends the command quietly.
    ClosedPipe,
}

impl Failure {
    pub fn of_file(path: &Path, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Work(format!("{}: {error}", path.display())),
        }
    }
}

/// Fails with exit status 2 if `wrong` holds.
pub fn refuse_if(wrong: bool, message: &str) -> Outcome {
    if wrong { Err(Failure::Usage(message.into())) } else { Ok(()) }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::UnknownName(_) | Error::Invalid(_) | Error::Limit(_) | Error::Overlap(_) => {
                Self::Usage(error.to_string())
            }
            _ => Self::Work(error.to_string()),
        }
    }
}

/// Any other file is named through [`Failure::of_file`].
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::of_file(Path::new("standard output"), error)
    }
}
