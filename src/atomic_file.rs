//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// Writes beside its destination as `.NAME.XXXXXX.partial`, and takes the name on
/// [`commit`](Self::commit). If dropped before that, it leaves any earlier file as it was.
pub(crate) struct AtomicFile {
    pub file: File,
    /// The partial file and its destination; `None` for a device or a pipe, written in place.
    pub rename: Option<(TempPath, PathBuf)>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let earlier = fs::metadata(path).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            return Ok(Self { file: File::options().write(true).open(path)?, rename: None });
        }
        // Through a symbolic link, it is the target that is replaced.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "not a file name"));
        };
        let prefix = format!(".{}.", name.to_string_lossy().chars().take(40).collect::<String>());
        let (file, partial) = (tempfile::Builder::new().prefix(&prefix).suffix(".partial"))
            .make_in(folder, |partial| File::create_new(partial))?
            .into_parts();
        if let Some(earlier) = earlier {
            file.set_permissions(earlier.permissions())?;
        }
        Ok(Self { file, rename: Some((partial, path)) })
    }

    /// Puts the data on the disk, and then gives it its name.
    pub fn commit(self) -> io::Result<()> {
        let Some((partial, path)) = self.rename else {
            return Ok(());
        };
        self.file.sync_all()?;
        drop(self.file);
        partial.persist(&path)?;
        // The new name outlives a power cut only once its folder is synced. Not every system can.
        if let Some(Ok(folder)) = path.parent().map(File::open) {
            _ = folder.sync_all();
        }
        Ok(())
    }
}
