//! What the methods that work from neighbours share: the search's flags, and the report of quality.

use clap::{Args, ValueEnum};
use serde_json::json;

use super::{Job, Outcome};
use crate::embed::{
    self, Curvature, Embedding, Metric, QualityOptions, Search, SearchOptions, Start,
};
use crate::{Progress, Result};

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Neighbours (tsne, lle, neighbors, spectral)")]
pub(super) struct Flags {
    /// Neighbours for each item [default: 12 for lle; else 5 to 15, by size]
    #[arg(long, value_name = "K", alias = "neighbours")]
    pub neighbors: Option<usize>,

    /// The distance between rows of features; for a matrix of distances, give --input distances
    #[arg(long, ignore_case = true)]
    metric: Option<MetricArg>,

    /// Whether the search among features may miss a few neighbours
    #[arg(long, ignore_case = true)]
    search: Option<SearchArg>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MetricArg {
    /// The straight line (default)
    #[value(alias = "l2")]
    Euclidean,
    /// One minus the cosine of the angle
    Cosine,
    /// The sum of absolute differences
    #[value(alias = "l1", alias = "cityblock")]
    Manhattan,
}

#[derive(Clone, Copy, ValueEnum)]
enum SearchArg {
    /// Exact while that is quick (default)
    Auto,
    /// Find every neighbour
    Exact,
    /// Find about 98% of them, and report the share
    Approximate,
}

impl Job<'_> {
    pub(super) fn search(&self) -> SearchOptions {
        let metric = match self.flags.neighbours.metric {
            None | Some(MetricArg::Euclidean) => Metric::Euclidean,
            Some(MetricArg::Cosine) => Metric::Cosine,
            Some(MetricArg::Manhattan) => Metric::Manhattan,
        };
        let search = match self.flags.neighbours.search {
            None | Some(SearchArg::Auto) => Search::Auto,
            Some(SearchArg::Exact) => Search::Exact,
            Some(SearchArg::Approximate) => Search::Approximate,
        };
        SearchOptions { metric, search }
    }

    pub(super) fn neighbour_start(&self) -> Result<Option<Start>> {
        let named = [("pca", Start::Pca), ("spectral", Start::Spectral), ("random", Start::Random)];
        self.start(&named, Start::Given)
    }

    /// The curvature, unless it is left to the method.
    pub(super) fn fixed_curvature(&self) -> Option<f64> {
        match self.flags.shared.curvature {
            Some(Curvature::Fixed(kappa)) => Some(kappa),
            _ => None,
        }
    }

    /// An outcome whose report ends with how well neighbourhoods are kept.
    pub(super) fn judged(
        &self,
        embedding: Embedding,
        mut report: serde_json::Value,
    ) -> Result<Outcome> {
        let options = QualityOptions { metric: self.search().metric, ..QualityOptions::default() };
        let quality =
            embed::quality(self.data, &embedding, &options, self.observer as &dyn Progress)?;
        report["trustworthiness"] = json!(quality.trustworthiness);
        report["neighbors_kept"] = json!(quality.neighbors_kept);
        report["quality_sample"] = json!(Some(quality.sample).filter(|&n| n < self.data.items()));
        Ok(Outcome::new(embedding, report))
    }
}
