//! Files and folders that must not outlive a failure, or an interrupted process.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

/// Every one that exists. They are made and finished under its lock.
static ALL: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn all() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file, for a process that is about to exit. No other can be started or
/// finished until the result is dropped.
#[must_use]
pub(crate) fn discard_unfinished() -> impl Sized {
    let all = all();
    // In reverse order a folder comes after the files in it.
    all.iter().rev().for_each(|path| remove(path));
    all
}

/// A file, or a folder that is empty by then, which is removed when this is dropped.
pub(super) struct Unfinished(PathBuf);

impl Unfinished {
    /// A hidden name that nothing else has.
    pub(super) fn fresh_name() -> String {
        format!(".hyperfold-{:016x}", fastrand::u64(..))
    }

    pub(super) fn make<T>(
        path: PathBuf,
        create: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let mut all = all();
        let made = create(&path)?;
        all.insert(path.clone());
        Ok((made, Self(path)))
    }

    pub(super) fn folder(path: PathBuf) -> io::Result<Self> {
        Self::make(path, |path| fs::create_dir(path)).map(|((), folder)| folder)
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    /// Takes a last step, and unless that fails, leaves the result for good.
    pub(super) fn finish(self, last_step: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let mut all = all();
        last_step(&self.0)?;
        all.remove(&self.0);
        Ok(())
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut all = all();
        if all.remove(&self.0) {
            remove(&self.0);
        }
    }
}

fn remove(path: &Path) {
    // The failure that led here is the one worth reporting.
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
}
