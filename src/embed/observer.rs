//! Watching an embedding form.

use super::Embedding;
use crate::{Progress, Result};

/// [`Progress`] that can also be shown an iterative method's embedding as it forms.
/// Pass `&()` to ignore both.
pub trait Observer: Progress {
    /// Whether a snapshot is wanted after `iteration` of at most `total`. Making one costs a copy.
    fn wants_snapshot(&self, _iteration: usize, _total: usize) -> bool {
        false
    }

    /// The embedding as it stands after `iteration`.
    fn snapshot(&self, _iteration: usize, _embedding: Embedding) {}
}

impl Observer for () {}

/// An observer that takes no snapshots, for a stage that has only some of the items.
pub(super) struct Unwatched<'a>(pub &'a dyn Observer);

impl Progress for Unwatched<'_> {
    fn begin(&self, stage: &str, total: u64) {
        self.0.begin(stage, total);
    }

    fn advance(&self, steps: u64) {
        self.0.advance(steps);
    }

    fn note(&self, text: &str) {
        self.0.note(text);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

impl Observer for Unwatched<'_> {}

impl dyn Observer + '_ {
    /// Ends an iteration: offers a snapshot, advances by one step, and fails if cancelled.
    pub(crate) fn iterated(
        &self,
        iteration: usize,
        total: usize,
        embedding: impl FnOnce() -> Embedding,
    ) -> Result<()> {
        if self.wants_snapshot(iteration, total) {
            self.snapshot(iteration, embedding());
        }
        (self as &dyn Progress).step(1)
    }
}
