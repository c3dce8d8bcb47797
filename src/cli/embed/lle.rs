//! `--method lle`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde_json::json;

use super::{Job, Outcome, Recipe};
use crate::Result;
use crate::embed::{self, Data, Embedding, LleOptions, LleSolver, LleVariant, Space};
use crate::io::{self, DataKind, DataOptions, Dataset, TableWriter};

pub(super) const LLE: Recipe = Recipe {
    flags: &[
        "variant",
        "neighbors",
        "reg",
        "solver",
        "eps",
        "max-iter",
        "hessian-tol",
        "modified-tol",
        "metric",
        "search",
        "place",
        "place-output",
    ],
    spaces: &[Space::Euclidean],
    run,
};

const VARIANTS: [(&str, LleVariant); 4] = [
    ("standard", LleVariant::Standard),
    ("modified", LleVariant::Modified),
    ("hessian", LleVariant::Hessian),
    ("ltsa", LleVariant::Ltsa),
];

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "lle")]
pub(super) struct Flags {
    /// Regularisation, as a share of each neighbourhood's variance [default: 0.001]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    reg: Option<f64>,

    /// The eigen-solver
    #[arg(long, ignore_case = true)]
    solver: Option<Solver>,

    /// hessian and ltsa ignore directions thinner than this share of the widest [default: 1e-4]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    hessian_tol: Option<f64>,

    /// modified skips reflections smaller than this [default: 1e-12]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    modified_tol: Option<f64>,

    /// More rows, with the same columns, to place in the finished embedding
    #[arg(long, value_name = "FILE", requires = "place_output")]
    pub place: Option<PathBuf>,

    /// Where to write their coordinates
    #[arg(long, value_name = "OUT", requires = "place")]
    pub place_output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Solver {
    /// Dense up to 200 items (default)
    Auto,
    /// A full decomposition, in cubic time
    Dense,
    /// Shift-invert iteration
    #[value(alias = "arpack")]
    Sparse,
}

fn run(job: &Job) -> Result<Outcome> {
    let (flags, shared, usual) = (&job.flags.lle, &job.flags.shared, LleOptions::default());
    let options = LleOptions {
        dim: job.dim,
        variant: job.variant(&VARIANTS)?.unwrap_or_default(),
        neighbors: job.flags.neighbours.neighbors,
        regularization: flags.reg.unwrap_or(usual.regularization),
        solver: match flags.solver {
            None | Some(Solver::Auto) => LleSolver::Auto,
            Some(Solver::Dense) => LleSolver::Dense,
            Some(Solver::Sparse) => LleSolver::Sparse,
        },
        tolerance: shared.eps.unwrap_or(usual.tolerance),
        max_iterations: shared.max_iter.unwrap_or(usual.max_iterations),
        hessian_tolerance: flags.hessian_tol.unwrap_or(usual.hessian_tolerance),
        modified_tolerance: flags.modified_tol.unwrap_or(usual.modified_tolerance),
        search: job.search(),
        seed: job.seed,
    };
    let paths = flags.place.as_deref().zip(flags.place_output.as_deref());
    let newcomers = paths.map(|(input, output)| Newcomers::open(job, input, output)).transpose()?;
    let found = embed::lle(job.data, &options, job.observer)?;
    let placed = newcomers.map(|new| new.place(job, &found.embedding, &options)).transpose()?;
    let report = json!({
        "variant": VARIANTS.iter().find(|(_, known)| *known == options.variant).map(|(name, _)| name),
        "neighbors": found.neighbors,
        "recall": found.recall,
        "reconstruction_error": found.reconstruction_error,
        "placed": placed,
    });
    job.judged(found.embedding, report)
}

/// The rows of `--place`, and the file that they go to.
struct Newcomers<'a> {
    path: &'a Path,
    dataset: Dataset,
    writer: TableWriter,
}

impl<'a> Newcomers<'a> {
    fn open(job: &Job, path: &'a Path, output: &Path) -> Result<Self> {
        let writer = TableWriter::create(output)?;
        let (kind, columns) = (Some(DataKind::Features), job.dataset.columns.clone());
        let options = DataOptions { kind, columns, ..DataOptions::default() };
        Ok(Self { path, dataset: io::read_data(path, &options, job.console)?, writer })
    }

    /// Returns how many there are.
    fn place(mut self, job: &Job, embedding: &Embedding, options: &LleOptions) -> Result<usize> {
        let Data::Features(rows) = &self.dataset.data else {
            unreachable!("features were asked for")
        };
        let placed = embed::lle_place(job.data, embedding, rows, options, job.observer)
            .map_err(|error| error.in_file(self.path))?;
        if self.writer.is_bare_matrix() {
            self.dataset.labels.clear();
        }
        self.writer.write(&self.dataset.table(&placed)?)?;
        Ok(placed.coordinates.rows())
    }
}
