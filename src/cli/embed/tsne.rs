//! `--method tsne`.

use clap::{Args, ValueEnum};
use serde_json::json;

use super::{Job, Outcome, Recipe};
use crate::Result;
use crate::embed::{self, Space, TsneAlgorithm, TsneOptions};

pub(super) const TSNE: Recipe = Recipe {
    flags: &[
        "perplexity",
        "early-exaggeration",
        "learning-rate",
        "max-iter",
        "patience",
        "eps",
        "algorithm",
        "angle",
        "init",
        "curvature",
        "metric",
        "search",
        "movie",
        "watch",
    ],
    spaces: &[Space::Poincare, Space::Euclidean],
    run,
};

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "tsne")]
pub(super) struct Flags {
    /// The effective number of neighbours [default: 30, or less for few items]
    #[arg(long, value_name = "P")]
    perplexity: Option<f64>,

    /// The factor on attraction in the first 250 iterations [default: 12]
    #[arg(long, value_name = "FACTOR")]
    early_exaggeration: Option<f64>,

    /// Stop after N iterations without progress [default: 300]
    #[arg(long, value_name = "N")]
    patience: Option<usize>,

    /// How repulsion is summed
    #[arg(long, ignore_case = true)]
    algorithm: Option<Algorithm>,

    /// Barnes-Hut's trade of accuracy, at 0, for speed, at 1 [default: 0.5]
    #[arg(long, value_name = "A")]
    angle: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Algorithm {
    /// Chosen by size and space (default)
    Auto,
    /// Every pair, in quadratic time and memory
    Exact,
    /// A tree
    #[value(alias = "barnes_hut")]
    BarnesHut,
    /// Interpolation on a grid, in one or two flat dimensions
    Fft,
}

fn run(job: &Job) -> Result<Outcome> {
    let (flags, shared, usual) = (&job.flags.tsne, &job.flags.shared, TsneOptions::default());
    let options = TsneOptions {
        dim: job.dim,
        space: job.space,
        curvature: job.fixed_curvature(),
        perplexity: flags.perplexity,
        early_exaggeration: flags.early_exaggeration.unwrap_or(usual.early_exaggeration),
        learning_rate: shared.learning_rate,
        max_iterations: shared.max_iter.unwrap_or(usual.max_iterations),
        patience: flags.patience.unwrap_or(usual.patience),
        gradient_tolerance: shared.eps.unwrap_or(usual.gradient_tolerance),
        algorithm: match flags.algorithm {
            None | Some(Algorithm::Auto) => TsneAlgorithm::Auto,
            Some(Algorithm::Exact) => TsneAlgorithm::Exact,
            Some(Algorithm::BarnesHut) => TsneAlgorithm::BarnesHut,
            Some(Algorithm::Fft) => TsneAlgorithm::Fft,
        },
        angle: flags.angle.unwrap_or(usual.angle),
        search: job.search(),
        start: job.neighbour_start()?.unwrap_or(usual.start),
        seed: job.seed,
    };
    let found = embed::tsne(job.data, &options, job.observer)?;
    let report = json!({
        "algorithm": match found.algorithm {
            TsneAlgorithm::Exact => "exact",
            TsneAlgorithm::Fft => "fft",
            TsneAlgorithm::Auto | TsneAlgorithm::BarnesHut => "barnes-hut",
        },
        "perplexity": found.perplexity,
        "recall": found.recall,
        "iterations": found.iterations,
        "kl_divergence": found.kl_divergence,
    });
    job.judged(found.embedding, report)
}
