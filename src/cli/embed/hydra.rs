//! `--method hydra` and `--method hydra-plus`.

use clap::Args;
use serde_json::json;

use super::report::with_stress;
use super::{Job, Outcome, Recipe};
use crate::Result;
use crate::embed::{self, Curvature, HydraOptions, HydraPlusOptions, Space};

pub(super) const HYDRA: Recipe = Recipe {
    flags: &["curvature", "landmarks", "alpha", "equi-adj", "isotropic", "unadjusted"],
    spaces: &[Space::Poincare],
    run: hydra,
};

pub(super) const HYDRA_PLUS: Recipe = Recipe {
    flags: &[
        "movie",
        "watch",
        "curvature",
        "landmarks",
        "alpha",
        "equi-adj",
        "isotropic",
        "unadjusted",
        "max-iter",
        "eps",
    ],
    spaces: &[Space::Poincare],
    run: hydra_plus,
};

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "hydra and hydra-plus")]
pub(super) struct Flags {
    /// Above 1, moves the innermost points out from the centre [default: 1.1]
    #[arg(long, value_name = "A")]
    alpha: Option<f64>,

    /// How far angles move towards even spacing in two dimensions, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "E")]
    equi_adj: Option<f64>,

    /// Whether all axes weigh alike in a direction [default: in two dimensions only]
    #[arg(long, value_name = "true|false", num_args = 0..=1, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    isotropic: Option<bool>,

    /// Adjust nothing, so that exactly hyperbolic distances come back exactly
    #[arg(long, conflicts_with_all = ["alpha", "equi_adj", "isotropic"])]
    unadjusted: bool,
}

fn options(job: &Job) -> HydraOptions {
    let (flags, usual) = (&job.flags.hydra, HydraOptions::default());
    let curvature = if job.is_default { Curvature::Legible } else { usual.curvature };
    HydraOptions {
        dim: job.dim,
        curvature: job.flags.shared.curvature.unwrap_or(curvature),
        alpha: flags.alpha.unwrap_or(usual.alpha),
        equi_adj: flags.equi_adj.unwrap_or(usual.equi_adj),
        isotropic: flags.isotropic,
        unadjusted: flags.unadjusted,
        landmarks: job.landmarks(),
        seed: job.seed,
    }
}

fn hydra(job: &Job) -> Result<Outcome> {
    let found = embed::hydra(job.data, &options(job), job.observer)?;
    let report = with_stress(found.stress, json!({ "landmarks": job.landmarks() }));
    Ok(Outcome { raw_lorentz: Some(found.raw_lorentz), ..Outcome::new(found.embedding, report) })
}

fn hydra_plus(job: &Job) -> Result<Outcome> {
    let (shared, usual) = (&job.flags.shared, HydraPlusOptions::default());
    let options = HydraPlusOptions {
        hydra: options(job),
        max_iterations: shared.max_iter.unwrap_or(usual.max_iterations),
        eps: shared.eps.unwrap_or(usual.eps),
    };
    let found = embed::hydra_plus(job.data, &options, job.observer)?;
    let more = json!({
        "start_stress": found.start_stress.value,
        "landmarks": job.landmarks(),
        "iterations": found.iterations,
        "converged": found.converged,
    });
    Ok(Outcome::new(found.embedding, with_stress(found.stress, more)))
}
