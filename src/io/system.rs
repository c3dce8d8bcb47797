//! Folders, and what the system tells through files.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::{Error, Result};

/// Makes a folder and its parents, unless they exist.
pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(Error::writing(path))
}

/// An empty folder that is removed when it is dropped.
pub(crate) fn scratch_folder() -> Result<TempDir> {
    tempfile::tempdir().map_err(Error::writing(&std::env::temp_dir()))
}

/// The processor time that all of this process's threads have used. Zero except on Linux.
pub(crate) fn core_seconds() -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let after_name = stat.rsplit(')').next().unwrap_or_default();
    let user_and_system = after_name.split_whitespace().skip(11).take(2);
    user_and_system.filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() / TICKS_A_SECOND
}
