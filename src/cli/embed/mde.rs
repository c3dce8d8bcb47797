//! `--method neighbors`, `distances`, `spectral` and `pca`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::distortions::Diagnosis;
use super::{Job, Outcome, Recipe};
use crate::embed::mde::{
    self, Constraint, DistanceOptions, Loss, Mde, NeighborOptions, Penalty, SolveOptions,
};
use crate::embed::{self, Space};
use crate::{Result, io};

/// These flags, after the ones that every minimum-distortion method takes.
macro_rules! solver_flags_and {
    ($($flag:literal),*) => {
        &[
            "init", "max-iter", "eps", "memory", "metric", "distortions", "distortion-plot",
            "movie", "watch", $($flag),*
        ]
    };
}

pub(super) const NEIGHBORS: Recipe = Recipe {
    flags: solver_flags_and![
        "neighbors",
        "search",
        "max-distance",
        "repulsive-fraction",
        "attractive",
        "repulsive",
        "constraint",
        "anchors",
        "curvature"
    ],
    spaces: &[Space::Euclidean, Space::Poincare],
    run: |job| solve(job, || mde::preserve_neighbors(job.data, &neighbours(job)?, job.observer)),
};

pub(super) const SPECTRAL: Recipe = Recipe {
    flags: solver_flags_and!["neighbors", "search", "max-distance"],
    spaces: &[Space::Euclidean],
    run: |job| solve(job, || mde::spectral(job.data, &neighbours(job)?, job.observer)),
};

pub(super) const DISTANCES: Recipe = Recipe {
    flags: solver_flags_and!["loss", "max-distances", "constraint", "anchors", "curvature"],
    spaces: &[Space::Euclidean, Space::Poincare],
    run: |job| solve(job, || mde::preserve_distances(job.data, &distances(job)?, job.observer)),
};

pub(super) const PCA: Recipe = Recipe { flags: &[], spaces: &[Space::Euclidean], run: pca };

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Minimum distortion (neighbors, distances, spectral)")]
pub(super) struct Flags {
    /// Items further apart than this are not neighbours
    #[arg(long, value_name = "D")]
    max_distance: Option<f64>,

    /// Repelling pairs for each pair of neighbours [default: 1, or 0.5 if standardized]
    #[arg(long, value_name = "F")]
    repulsive_fraction: Option<f64>,

    /// linear, quadratic, cubic, power:E, huber:T, logistic:T:ALPHA or log1p:E [default: log1p:1.5]
    #[arg(long, value_name = "PENALTY", value_parser = attractive)]
    attractive: Option<Penalty>,

    /// log:E, inverse-power:E or log-ratio:E [default: log:1]
    #[arg(long, value_name = "PENALTY", value_parser = repulsive)]
    repulsive: Option<Penalty>,

    /// absolute (default), quadratic, cubic, power:E, weighted-quadratic, fractional or soft-fractional:GAMMA
    #[arg(long, value_parser = loss)]
    loss: Option<Loss>,

    /// With more pairs than this, sample so many [default: 5000000]
    #[arg(long, value_name = "N")]
    max_distances: Option<usize>,

    /// What the coordinates must satisfy
    #[arg(long, ignore_case = true)]
    constraint: Option<ConstraintArg>,

    /// Hold items still: a table of coordinates, with a name column or a row column counted from 0
    #[arg(long, value_name = "FILE", conflicts_with = "constraint")]
    pub anchors: Option<PathBuf>,

    /// How many past steps L-BFGS remembers [default: 10]
    #[arg(long, value_name = "N")]
    memory: Option<usize>,

    /// Write every edge with its length and distortion, worst first
    #[arg(long, value_name = "FILE")]
    pub distortions: Option<PathBuf>,

    /// Draw the distribution of the edges' distortions
    #[arg(long, value_name = "OUT.png")]
    pub distortion_plot: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ConstraintArg {
    /// Mean zero (default)
    #[value(alias = "centred")]
    Centered,
    /// Mean zero, and uncorrelated axes of variance 1
    #[value(alias = "standardised")]
    Standardized,
}

/// `name:1:2` as the name, without its hyphens, and the numbers.
fn name_and_numbers(text: &str) -> Result<(String, Vec<f64>), String> {
    let mut parts = text.split(':');
    let name = parts.next().unwrap_or_default().to_lowercase().replace(['-', '_'], "");
    let number = |part: &str| part.parse().map_err(|_| format!("`{part}` is not a number"));
    Ok((name, parts.map(number).collect::<Result<_, _>>()?))
}

fn attractive(text: &str) -> Result<Penalty, String> {
    let (name, numbers) = name_and_numbers(text)?;
    Ok(match (name.as_str(), &numbers[..]) {
        ("linear", []) => Penalty::Linear,
        ("quadratic", []) => Penalty::Quadratic,
        ("cubic", []) => Penalty::Cubic,
        ("power", &[exponent]) => Penalty::Power(exponent),
        ("huber", []) => Penalty::Huber(0.5),
        ("huber", &[threshold]) => Penalty::Huber(threshold),
        ("logistic", []) => Penalty::Logistic { threshold: 0.0, alpha: 3.0 },
        ("logistic", &[threshold, alpha]) => Penalty::Logistic { threshold, alpha },
        ("log1p", []) => Penalty::Log1p(1.5),
        ("log1p", &[exponent]) => Penalty::Log1p(exponent),
        _ => Err("give linear, quadratic, cubic, power:E, huber:T, logistic:T:ALPHA or log1p:E")?,
    })
}

fn repulsive(text: &str) -> Result<Penalty, String> {
    let (name, numbers) = name_and_numbers(text)?;
    Ok(match (name.as_str(), &numbers[..]) {
        ("log", []) => Penalty::Log(1.0),
        ("log", &[exponent]) => Penalty::Log(exponent),
        ("inversepower", []) => Penalty::InversePower(1.0),
        ("inversepower", &[exponent]) => Penalty::InversePower(exponent),
        ("logratio", []) => Penalty::LogRatio(2.0),
        ("logratio", &[exponent]) => Penalty::LogRatio(exponent),
        _ => Err("give log:E, inverse-power:E or log-ratio:E")?,
    })
}

fn loss(text: &str) -> Result<Loss, String> {
    let (name, numbers) = name_and_numbers(text)?;
    Ok(match (name.as_str(), &numbers[..]) {
        ("absolute", []) => Loss::Absolute,
        ("quadratic", []) => Loss::Quadratic,
        ("cubic", []) => Loss::Cubic,
        ("power", &[exponent]) => Loss::Power(exponent),
        ("weightedquadratic", []) => Loss::WeightedQuadratic,
        ("fractional", []) => Loss::Fractional,
        ("softfractional", []) => Loss::SoftFractional(10.0),
        ("softfractional", &[gamma]) => Loss::SoftFractional(gamma),
        _ => Err("give absolute, quadratic, cubic, power:E, weighted-quadratic, fractional or \
                  soft-fractional:GAMMA")?,
    })
}

fn solver(job: &Job) -> Result<SolveOptions> {
    let (shared, usual) = (&job.flags.shared, SolveOptions::default());
    Ok(SolveOptions {
        dim: job.dim,
        space: job.space,
        curvature: job.fixed_curvature(),
        start: job.neighbour_start()?,
        max_iterations: shared.max_iter.unwrap_or(usual.max_iterations),
        tolerance: shared.eps.unwrap_or(usual.tolerance),
        memory: job.flags.mde.memory.unwrap_or(usual.memory),
        seed: job.seed,
    })
}

fn constraint(job: &Job) -> Result<Option<Constraint>> {
    if let Some(path) = &job.flags.mde.anchors {
        let (items, positions) = io::read_anchors(path, job.dataset, job.console)?;
        return Ok(Some(Constraint::Anchored { items, positions }));
    }
    Ok(job.flags.mde.constraint.map(|constraint| match constraint {
        ConstraintArg::Centered => Constraint::Centered,
        ConstraintArg::Standardized => Constraint::Standardized,
    }))
}

fn neighbours(job: &Job) -> Result<NeighborOptions> {
    let (flags, usual) = (&job.flags.mde, NeighborOptions::default());
    Ok(NeighborOptions {
        neighbors: job.flags.neighbours.neighbors,
        max_distance: flags.max_distance,
        repulsive_fraction: flags.repulsive_fraction,
        attractive: flags.attractive.unwrap_or(usual.attractive),
        repulsive: flags.repulsive.unwrap_or(usual.repulsive),
        constraint: constraint(job)?,
        search: job.search(),
        solve: solver(job)?,
    })
}

fn distances(job: &Job) -> Result<DistanceOptions> {
    let (flags, usual) = (&job.flags.mde, DistanceOptions::default());
    Ok(DistanceOptions {
        loss: flags.loss.unwrap_or(usual.loss),
        max_distances: flags.max_distances.unwrap_or(usual.max_distances),
        constraint: constraint(job)?.unwrap_or_default(),
        metric: job.search().metric,
        solve: solver(job)?,
    })
}

fn solve(job: &Job, work: impl FnOnce() -> Result<Mde>) -> Result<Outcome> {
    let diagnosis = Diagnosis::prepare(&job.flags.mde)?;
    let Mde { problem, solved, recall } = work()?;
    let worst = diagnosis.write(job.dataset, &problem, &solved.embedding)?;
    let report = json!({
        "recall": recall,
        "pairs": problem.edges().len(),
        "iterations": solved.steps.len(),
        "converged": solved.converged,
        "residual": solved.residual,
        "distortion": solved.distortion,
        "worst_pairs": worst,
    });
    job.judged(solved.embedding, report)
}

fn pca(job: &Job) -> Result<Outcome> {
    let found = embed::pca(job.data, job.dim, job.observer)?;
    job.judged(found.embedding, json!({ "explained_variance": found.explained_variance }))
}
