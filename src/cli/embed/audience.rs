//! Who sees an embedding form: the console, and the film and window of `--movie` and `--watch`.

use std::path::PathBuf;

use clap::Args;

use super::{Console, plot};
use crate::embed::{Embedding, Observer};
use crate::io::Dataset;
use crate::scene::Scene;
use crate::{Progress, Result};

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Picture")]
pub(super) struct Flags {
    /// Film an iterative embedding as it forms: .gif, .apng, .mp4, or frames such as f%04d.png
    #[arg(long, value_name = "OUT.gif")]
    pub movie: Option<PathBuf>,

    /// Show an iterative embedding in the window as it forms
    #[arg(long)]
    pub watch: bool,
}

/// Makes the picture of a snapshot.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub picture: &'a plot::Flags,
    pub dataset: &'a Dataset,
}

impl Stage<'_> {
    pub(super) fn scene(&self, embedding: &Embedding) -> Result<Scene> {
        self.picture.scene(self.dataset, self.dataset.labels.clone(), embedding, &())
    }
}

/// Something that takes snapshots.
pub(super) trait Spectator: Sync {
    /// Asked once after each iteration.
    fn is_ready(&self) -> bool;

    fn see(&self, embedding: &Embedding);
}

pub(super) struct Audience<'a> {
    pub console: &'a Console,
    pub spectators: Vec<&'a dyn Spectator>,
}

impl Progress for Audience<'_> {
    fn begin(&self, stage: &str, total: u64) {
        self.console.begin(stage, total);
    }

    fn advance(&self, steps: u64) {
        self.console.advance(steps);
    }

    fn note(&self, text: &str) {
        self.console.note(text);
    }

    fn is_cancelled(&self) -> bool {
        self.console.is_cancelled()
    }
}

impl Observer for Audience<'_> {
    fn wants_snapshot(&self, _iteration: usize, _total: usize) -> bool {
        self.spectators.iter().filter(|spectator| spectator.is_ready()).count() > 0
    }

    fn snapshot(&self, _iteration: usize, embedding: Embedding) {
        self.spectators.iter().for_each(|spectator| spectator.see(&embedding));
    }
}
