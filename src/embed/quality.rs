//! How well an embedding keeps each item's neighbourhood.

use rayon::prelude::*;

use super::embedding::check_start;
use super::neighbours::{Metric, Packed, Rows, TILE, least, sample};
use super::simd::vectorised;
use super::{Data, Embedding, Matrix, Space};
use crate::{Error, Progress, Result};

/// Options for [`quality`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QualityOptions {
    /// The size of a neighbourhood: 10. It is cut to less than half of the items.
    pub neighbors: usize,
    /// How distance is measured among features.
    pub metric: Metric,
    /// With more items than this, 2,000, only so many are judged. Each is ranked against all.
    pub sample: usize,
}

impl Default for QualityOptions {
    fn default() -> Self {
        Self { neighbors: 10, metric: Metric::Euclidean, sample: 2000 }
    }
}

/// Two scores from 0 to 1, where 1 is best. Items that tie in the data share the best rank.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// Falls as neighbours in the embedding rank further apart in the data (Venna and Kaski 2001).
    pub trustworthiness: f64,
    /// The share of neighbours in the embedding that are neighbours in the data.
    pub neighbors_kept: f64,
    /// The size of neighbourhood that was used.
    pub neighbors: usize,
    /// The number of items that were judged.
    pub sample: usize,
}

/// Compares neighbourhoods in `data` with those in `embedding`, by its space's own distance.
pub fn quality(
    data: &Data,
    embedding: &Embedding,
    options: &QualityOptions,
    progress: &dyn Progress,
) -> Result<Quality> {
    data.check()?;
    options.metric.check(data)?;
    let items = data.items();
    check_start(&embedding.coordinates, items, embedding.coordinates.cols(), embedding.space)?;
    if options.neighbors == 0 || options.sample == 0 {
        return Err(Error::Usage("quality needs at least 1 neighbour and a sample of 1".into()));
    }
    let neighbours = options.neighbors.min((items - 1) / 2).max(1);
    let sample = sample(items, options.sample, 3);
    progress.begin("quality", sample.len() as u64);

    let (source, layout) = (Source::new(data, options.metric)?, Layout::new(embedding));
    let judge = |batch: &[u32]| -> Result<Vec<usize>> {
        let scores = source.scores(batch)?;
        let mut ranks = Vec::new();
        for (&item, scores) in batch.iter().zip(scores.chunks(items)) {
            let near = layout.nearest(item as usize, neighbours);
            ranks.extend(near.into_iter().map(|other| rank(scores, item as usize, other)));
        }
        progress.step(batch.len() as u64)?;
        Ok(ranks)
    };
    let ranks: Vec<_> = sample.par_chunks(2 * TILE).map(judge).collect::<Result<_>>()?;
    let ranks = ranks.concat();

    let excess: usize = ranks.iter().map(|rank| rank.saturating_sub(neighbours)).sum();
    let kept = ranks.iter().filter(|&&rank| rank <= neighbours).count();
    let worst_excess = ranks.len() as f64 * (2 * items - 3 * neighbours - 1).max(1) as f64 / 2.0;
    Ok(Quality {
        trustworthiness: 1.0 - excess as f64 / worst_excess,
        neighbors_kept: kept as f64 / ranks.len() as f64,
        neighbors: neighbours,
        sample: sample.len(),
    })
}

/// Where `other` stands among the neighbours of `item`, from 1.
fn rank(scores: &[f32], item: usize, other: usize) -> usize {
    let limit = scores[other];
    let closer: u32 = vectorised(
        #[inline(always)]
        || scores.iter().map(|&score| u32::from(score < limit)).sum(),
    );
    closer as usize + 1 - usize::from(scores[item] < limit)
}

/// The data, ready to give numbers that rise with distance.
enum Source<'a> {
    Features(Rows, Packed),
    Other(&'a Data),
}

impl<'a> Source<'a> {
    fn new(data: &'a Data, metric: Metric) -> Result<Self> {
        let Data::Features(features) = data else { return Ok(Self::Other(data)) };
        let [rows] = Rows::prepare([features], metric)?;
        let packed = Packed::all(&rows);
        Ok(Self::Features(rows, packed))
    }

    /// A row for each of `items`.
    fn scores(&self, items: &[u32]) -> Result<Vec<f32>> {
        match self {
            Self::Features(rows, packed) => Ok(packed.scores(rows, items)),
            Self::Other(data) => {
                let sources: Vec<_> = items.iter().map(|&item| item as usize).collect();
                let distances = data.distances_from(&sources, &())?.into_values();
                let finite = distances.iter().copied().filter(|distance| distance.is_finite());
                let unit = finite.fold(f64::MIN_POSITIVE, f64::max);
                Ok(distances.iter().map(|distance| (distance / unit) as f32).collect())
            }
        }
    }
}

/// The embedding. From a fixed x, the ball's distance to y rises with |x - y|² / (1 - |y|²).
struct Layout {
    axes: Matrix,
    stretches: Vec<f64>,
}

impl Layout {
    fn new(embedding: &Embedding) -> Self {
        let stretch = |point: &[f64]| match embedding.space {
            Space::Euclidean => 1.0,
            Space::Poincare => 1.0 / (1.0 - point.iter().map(|x| x * x).sum::<f64>()).max(1e-17),
        };
        let stretches = embedding.coordinates.iter_rows().map(stretch).collect();
        Self { axes: embedding.coordinates.transposed(), stretches }
    }

    fn nearest(&self, item: usize, count: usize) -> Vec<usize> {
        let mut gaps = vec![0.0; self.stretches.len()];
        vectorised(
            #[inline(always)]
            || {
                for axis in self.axes.iter_rows() {
                    let own = axis[item];
                    for ((gap, other), stretch) in gaps.iter_mut().zip(axis).zip(&self.stretches) {
                        *gap += (own - other) * (own - other) * stretch;
                    }
                }
            },
        );
        least(&gaps, item, count)
    }
}
