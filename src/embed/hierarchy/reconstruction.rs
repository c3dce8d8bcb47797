//! How well the relations can be read back from the points.

use super::relations::Relations;
use crate::embed::columns::Columns;
use crate::embed::{Matrix, Space, parallel, simd};
use crate::{Progress, Result};

/// Ranking all nodes against all is quadratic, so past this many only an even sample is judged.
const MOST_JUDGED: usize = 200_000;

/// Nickel and Kiela's scores. Each node ranks all others by distance; its descendants count as
/// unrelated, and a tie counts against it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reconstruction {
    /// The mean, over relations, of the related node's rank among the unrelated. At best 1.
    pub mean_rank: f64,
    /// The mean, over nodes with relations, of the ranking's average precision. At best 1.
    pub mean_average_precision: f64,
    /// How many nodes were judged: all that have relations, up to 200,000.
    pub nodes: usize,
}

impl Reconstruction {
    pub(super) fn of(
        points: &Matrix,
        relations: &Relations,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut judged: Vec<usize> = (0..points.rows()).collect();
        judged.retain(|&node| !relations.related[node].is_empty());
        let judged: Vec<usize> =
            judged.iter().copied().step_by(judged.len().div_ceil(MOST_JUDGED)).collect();
        let columns = Columns::new(points, Space::Poincare);
        progress.begin("ranks", judged.len() as u64);
        let parts = parallel::map_chunks(judged.len(), 64, |range| {
            let mut rankers: Vec<Ranker> = judged[range]
                .iter()
                .map(|&node| Ranker::new(points.row(node), &relations.related[node], &columns))
                .collect();
            count_nearer(&mut rankers, &columns);
            progress.step(rankers.len() as u64)?;
            Ok(rankers.iter().map(Ranker::scores).fold((0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1)))
        });
        let parts = parts.into_iter().collect::<Result<Vec<(usize, f64)>>>()?;
        let pairs: usize = judged.iter().map(|&node| relations.related[node].len()).sum();
        Ok(Self {
            mean_rank: parts.iter().map(|part| part.0).sum::<usize>() as f64 / pairs as f64,
            mean_average_precision: parts.iter().map(|part| part.1).sum::<f64>()
                / judged.len() as f64,
            nodes: judged.len(),
        })
    }
}

/// One node's ranking. It compares keys |x - y|²/(1 - |y|²), which rise with the distance from x.
struct Ranker<'a> {
    point: &'a [f64],
    /// The related nodes' keys, in rising order.
    keys: Vec<f64>,
    /// For each of those, how many nodes of any kind are no further.
    within: Vec<usize>,
}

impl<'a> Ranker<'a> {
    fn new(point: &'a [f64], related: &[u32], columns: &Columns) -> Self {
        let mut keys = vec![0.0; related.len()];
        for (key, &other) in keys.chunks_mut(1).zip(related) {
            fill_keys(point, columns, other as usize, key);
        }
        keys.sort_by(f64::total_cmp);
        Self { point, within: vec![0; keys.len()], keys }
    }

    /// The sum of the ranks, and the average precision.
    fn scores(&self) -> (usize, f64) {
        let (mut ranks, mut precisions) = (0, 0.0);
        for (index, (key, within)) in self.keys.iter().zip(&self.within).enumerate() {
            // The node itself is among those within, and so are related ones.
            let unrelated = within - 1 - self.keys.partition_point(|other| other <= key);
            ranks += 1 + unrelated;
            precisions += (index + 1) as f64 / (index + 1 + unrelated) as f64;
        }
        (ranks, precisions / self.keys.len() as f64)
    }
}

#[inline(always)]
fn fill_keys(point: &[f64], columns: &Columns, start: usize, keys: &mut [f64]) {
    columns.gaps(point, start, keys);
    for (key, stretch) in keys.iter_mut().zip(&columns.stretches[start..]) {
        *key *= stretch;
    }
}

/// Passes every node before each ranker, a run at a time so that the run stays in cache.
fn count_nearer(rankers: &mut [Ranker], columns: &Columns) {
    const RUN: usize = 512;
    let n = columns.stretches.len();
    simd::vectorised(
        #[inline(always)]
        || {
            let mut keys = [0.0; RUN];
            for start in (0..n).step_by(RUN) {
                let keys = &mut keys[..RUN.min(n - start)];
                for ranker in &mut *rankers {
                    fill_keys(ranker.point, columns, start, keys);
                    for (&limit, within) in ranker.keys.iter().zip(&mut ranker.within).rev() {
                        let count: usize = keys.iter().map(|&key| usize::from(key <= limit)).sum();
                        if count == 0 {
                            break;
                        }
                        *within += count;
                    }
                }
            }
        },
    );
}
