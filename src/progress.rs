//! How long work reports back, and is told to stop.

use crate::{Error, Result};

/// Receives progress and remarks from long work. Pass `&()` to ignore them.
pub trait Progress: Sync {
    /// A stage of `total` steps begins, and the one before it ends.
    fn begin(&self, _stage: &str, _total: u64) {}

    /// `steps` more steps of the current stage are done.
    fn advance(&self, _steps: u64) {}

    /// Something the user should know, such as a guess that was made or rows that were skipped.
    fn note(&self, _text: &str) {}

    /// Whether to stop, with [`Error::Cancelled`], at the next chance.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Progress for () {}

impl dyn Progress + '_ {
    /// Advances, and fails if the work has been cancelled.
    pub(crate) fn step(&self, steps: u64) -> Result<()> {
        self.advance(steps);
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
