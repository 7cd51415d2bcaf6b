//! Where output goes: standard output, or a file that appears whole or not at all.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use crate::atomic_file::AtomicFile;
use crate::failure::{Failure, Outcome};

/// The file being written, which a signal must not leave behind.
static PARTIAL: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The exit status of a command that a signal ended.
const INTERRUPTED: i32 = 130;

pub struct Sink(Option<(AtomicFile, PathBuf)>);

impl Sink {
    /// With no path, or with `-` or `/dev/stdout`, it is standard output.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let Some(path) = path.filter(|&path| path != "-" && path != "/dev/stdout") else {
            return Ok(Self(None));
        };
        static HANDLER: Once = Once::new();
        // Without a handler the partial file stays, under a name that says so.
        HANDLER.call_once(|| _ = ctrlc::try_set_handler(remove_partial_and_exit));
        let mut partial = PARTIAL.lock().unwrap_or_else(PoisonError::into_inner);
        let file = AtomicFile::create(path).map_err(|error| Failure::of_file(path, error))?;
        *partial = file.rename.as_ref().map(|(partial, _)| partial.to_path_buf());
        Ok(Self(Some((file, path.to_owned()))))
    }

    /// Whether nothing can be read until [`Self::finish`].
    pub fn is_atomic(&self) -> bool {
        self.0.as_ref().is_some_and(|(file, _)| file.rename.is_some())
    }

    pub fn write(&mut self, write: impl FnOnce(&mut &mut dyn Write) -> io::Result<()>) -> Outcome {
        match &mut self.0 {
            Some((out, path)) => {
                write(&mut (&mut out.file as _)).map_err(|error| Failure::of_file(path, error))
            }
            None => Ok(write(&mut (&mut standard_output()? as _))?),
        }
    }

    pub fn finish(self) -> Outcome {
        match self.0 {
            Some((file, path)) => file.commit().map_err(|error| Failure::of_file(&path, error)),
            None => Ok(io::stdout().flush()?),
        }
    }

    /// Writes a whole file at once.
    pub fn save(path: Option<&Path>, bytes: &[u8]) -> Outcome {
        let mut sink = Self::open(path)?;
        sink.write(|out| out.write_all(bytes))?;
        sink.finish()
    }
}

/// Standard output without its line buffer, which would scan binary data for line ends.
#[cfg(unix)]
fn standard_output() -> io::Result<impl Write> {
    use std::os::fd::AsFd;
    io::stdout().as_fd().try_clone_to_owned().map(std::fs::File::from)
}

#[cfg(not(unix))]
fn standard_output() -> io::Result<impl Write> {
    Ok(io::stdout().lock())
}

fn remove_partial_and_exit() {
    if let Some(partial) = &*PARTIAL.lock().unwrap_or_else(PoisonError::into_inner) {
        _ = std::fs::remove_file(partial);
    }
    std::process::exit(INTERRUPTED);
}
