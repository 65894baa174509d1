//! Writing files so that a failure damages none.

use crate::Error;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Writes a whole file or leaves it as it was: the contents go to a neighbour, which then takes its place. A link is
/// followed, and a device or pipe is written directly. Fails with [`Error::File`].
pub fn write_atomically(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), Error> {
    write_together(&[(path.as_ref(), contents)])
}

/// Like [`write_atomically`] for several files, none of which is replaced until all have been written.
pub fn write_together(files: &[(&Path, &[u8])]) -> Result<(), Error> {
    let drafts = files.iter().map(|&(path, contents)| draft(path, contents).map_err(Error::file("write", path)));
    for (draft, &(path, contents)) in drafts.collect::<Result<Vec<_>, _>>()?.into_iter().zip(files) {
        let result = match draft {
            Some((draft, target)) => draft.persist(target).map(drop).map_err(|error| error.error),
            None => fs::write(path, contents),
        };
        result.map_err(Error::file("write", path))?;
    }
    Ok(())
}

/// The contents in a temporary file, with the place that it is to take. `None` for a device or pipe.
fn draft(path: &Path, contents: &[u8]) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(metadata) if !metadata.is_file() => return Ok(None),
        _ => {}
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(Path::new("."));
    // The folder is checked first so that an error names no temporary file.
    fs::metadata(folder)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    draft.write_all(contents)?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_all()?;
    Ok(Some((draft, target)))
}
