//! Writes a file so that a failure leaves the old one as it was.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use super::unnamed;

/// The temporary file that is being written. There is at most one at a time.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the unfinished file. No other is begun or put in place while the result lives.
pub fn abandon() -> impl Sized {
    let mut unfinished = unfinished();
    if let Some(path) = unfinished.take() {
        let _ = fs::remove_file(path);
    }
    unfinished
}

/// The new contents of a file, which go to a temporary one beside it until they are whole.
pub struct Replacement {
    path: PathBuf,
    /// Opened at the first write, so that an interrupted drawing leaves nothing behind.
    file: Option<File>,
    is_unnamed: bool,
}

fn folder_of(path: &Path) -> &Path {
    crate::files::or_current(path.parent().unwrap_or(Path::new("")))
}

impl Replacement {
    /// Fails at once where a file is in the way, before any time is spent on drawing.
    pub fn new(path: &Path) -> Result<Replacement> {
        anyhow::ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
        if let Some(file) = folder_of(path).ancestors().find(|it| it.exists()).filter(|it| !it.is_dir()) {
            anyhow::bail!("cannot write {}: {} is not a folder", path.display(), file.display());
        }
        // Through any link, so that the link stays one.
        let path = if path.is_symlink() && path.is_file() { path.canonicalize()? } else { path.into() };
        Ok(Replacement { path, file: None, is_unnamed: false })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.file {
            Some(file) => file.write_all(bytes),
            None => self.open().and_then(|file| self.file.insert(file).write_all(bytes)),
        };
        written.with_context(|| format!("cannot write {}", self.path.display()))
    }

    pub fn commit(mut self) -> Result<()> {
        self.put_in_place().with_context(|| format!("cannot write {}", self.path.display()))
    }

    fn put_in_place(&mut self) -> io::Result<()> {
        let mut unfinished = unfinished();
        if let Some(file) = self.file.take().filter(|_| self.is_unnamed) {
            // A link cannot replace a file.
            let temporary = self.temporary_path();
            unnamed::name(&file, &temporary)?;
            *unfinished = Some(temporary);
        }
        if let Some(temporary) = &*unfinished {
            fs::rename(temporary, &self.path)?;
        }
        *unfinished = None;
        Ok(())
    }

    fn open(&mut self) -> io::Result<File> {
        let old = self.path.metadata().ok();
        if let Some(old) = &old {
            // This refuses a file that is protected. A pipe or a device cannot be replaced, only written.
            let in_place = File::options().write(true).open(&self.path)?;
            if !old.is_file() {
                return Ok(in_place);
            }
        }
        fs::create_dir_all(folder_of(&self.path))?;
        let file = unnamed::create_in(folder_of(&self.path));
        self.is_unnamed = file.is_some();
        let file = file.map_or_else(|| self.create_named(), Ok)?;
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        Ok(file)
    }

    fn create_named(&self) -> io::Result<File> {
        let (temporary, mut unfinished) = (self.temporary_path(), unfinished());
        let file = File::create_new(&temporary)?;
        *unfinished = Some(temporary);
        Ok(file)
    }

    fn temporary_path(&self) -> PathBuf {
        // Machines that share a folder may share process ids.
        let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), &self.path);
        self.path.with_file_name(format!(".quadrille-{unique:016x}.tmp"))
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        self.file = None;
        drop(abandon());
    }
}
