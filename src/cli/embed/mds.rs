//! `--method mds`.

use clap::Args;
use serde_json::json;

use super::report::with_stress;
use super::{Job, Outcome, Recipe};
use crate::embed::{self, MdsOptions, MdsStart, MdsVariant, Space};
use crate::{Error, Result};

pub(super) const MDS: Recipe = Recipe {
    flags: &["variant", "init", "n-init", "max-iter", "eps", "landmarks", "movie", "watch"],
    spaces: &[Space::Euclidean],
    run,
};

const VARIANTS: [(&str, MdsVariant); 3] = [
    ("classical", MdsVariant::Classical),
    ("metric", MdsVariant::Metric),
    ("non-metric", MdsVariant::NonMetric),
];

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "mds")]
pub(super) struct Flags {
    /// Runs to make, keeping the best; all but the first start at random [default: 1]
    #[arg(long, value_name = "N")]
    n_init: Option<usize>,
}

fn run(job: &Job) -> Result<Outcome> {
    let (shared, n_init, usual) = (&job.flags.shared, job.flags.mds.n_init, MdsOptions::default());
    let variant = job.variant(&VARIANTS)?.unwrap_or_default();
    let iterates = variant != MdsVariant::Classical;
    let is_tuned =
        shared.init.is_some() || n_init.or(shared.max_iter).is_some() || shared.eps.is_some();
    if is_tuned && !iterates {
        return Err(Error::Usage(
            "classical MDS does not iterate, so it takes no --init, --n-init, --max-iter or --eps"
                .into(),
        ));
    }
    let starts = [("classical", MdsStart::Classical), ("random", MdsStart::Random)];
    let options = MdsOptions {
        dim: job.dim,
        variant,
        start: job.start(&starts, MdsStart::Given)?.unwrap_or_default(),
        n_init: n_init.unwrap_or(usual.n_init),
        max_iterations: shared.max_iter.unwrap_or(usual.max_iterations),
        eps: shared.eps.unwrap_or(usual.eps),
        landmarks: job.landmarks(),
        seed: job.seed,
    };
    let found = embed::mds(job.data, &options, job.observer)?;
    let more = json!({
        "variant": VARIANTS.iter().find(|(_, known)| *known == variant).map(|(name, _)| name),
        "landmarks": options.landmarks,
        "iterations": iterates.then_some(found.iterations()),
        "converged": iterates.then_some(found.converged),
    });
    Ok(Outcome::new(found.embedding, with_stress(found.stress, more)))
}
