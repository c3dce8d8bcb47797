//! The ranking loss: over each node u and related v, -ln of e^-d(u,v) as a share of itself and
//! the e^-d(u,w) of some unrelated nodes w, the negatives.
//!
//! Uniform negatives soon all lie far away, and teach nothing. So each node keeps its nearest
//! negatives from one epoch to the next, and draws some new ones from nearby in the graph.

use fastrand::Rng;
use rayon::prelude::*;

use super::relations::Relations;
use crate::embed::columns::stretch;
use crate::embed::{Matrix, random, simd};

/// Nodes are cut into this many runs, each with a gradient of its own.
const RUNS: usize = 8;

pub(super) struct Ranking<'a> {
    relations: &'a Relations<'a>,
    /// The most negatives that a node has.
    quota: usize,
    /// For each node, its negatives. [`Self::loss`] leaves the nearest half first.
    negatives: Vec<Vec<u32>>,
    /// The points are drawn to these, each by its tether times the squared distance.
    anchors: Matrix,
    tethers: Vec<f64>,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(
        relations: &'a Relations,
        quota: usize,
        anchors: Matrix,
        tether: f64,
    ) -> Self {
        // Edges pull on a node, and the more that lies below it, the more its place says.
        let sizes = relations.subtree_sizes().into_iter().enumerate();
        let loads = sizes.map(|(node, size)| relations.graph.neighbours(node).len().max(size));
        let tethers = loads.map(|load| tether * load as f64).collect();
        Self { relations, quota, negatives: vec![Vec::new(); anchors.rows()], anchors, tethers }
    }

    /// Draws new negatives in place of each node's further half.
    pub(super) fn resample(&mut self, seed: u64, epoch: usize) {
        let (relations, quota, n) = (self.relations, self.quota, self.negatives.len());
        self.negatives.par_iter_mut().enumerate().with_min_len(128).for_each(
            |(node, negatives)| {
                let related = &relations.related[node];
                let mut rng = random::stream(seed, (1 + epoch as u64) << 32 | node as u64);
                negatives.truncate(quota / 2);
                let kept = negatives.len();
                for draw in (kept..quota).take_while(|_| !related.is_empty()) {
                    let other = match draw % 4 {
                        0 => wander(relations, node as u32, &mut rng),
                        1 if kept > 0 => wander(relations, negatives[rng.usize(..kept)], &mut rng),
                        _ => rng.u32(..n as u32),
                    };
                    let is_known =
                        negatives.iter().chain(related).fold(false, |is, &n| is | (n == other));
                    if other != node as u32 && !is_known {
                        negatives.push(other);
                    }
                }
            },
        );
    }

    /// The loss, tether included. Its partial derivatives are added to `gradient`.
    pub(super) fn loss(&mut self, points: &Matrix, gradient: &mut Matrix) -> f64 {
        let stretches: Vec<f64> = points.iter_rows().map(stretch).collect();
        let run = points.rows().div_ceil(RUNS);
        let (relations, kept) = (self.relations, self.quota / 2);
        let runs = self.negatives.par_chunks_mut(run).enumerate().map(|(index, negatives)| {
            let mut tally = Tally::new(points, &stretches);
            for (node, negatives) in (index * run..).zip(negatives) {
                tally.rank(node, &relations.related[node], negatives, kept);
                tally.hold(node, self.anchors.row(node), self.tethers[node]);
            }
            tally
        });
        let mut loss = 0.0;
        for tally in runs.collect::<Vec<_>>() {
            simd::add_scaled(gradient.values_mut(), 1.0, tally.gradient.values());
            loss += tally.loss;
        }
        loss
    }
}

/// The end of a short random walk.
fn wander(relations: &Relations, mut node: u32, rng: &mut Rng) -> u32 {
    for _ in 0..rng.usize(1..=3) {
        node = rng.choice(relations.graph.neighbours(node as usize)).map_or(node, |&next| next);
    }
    node
}

/// Two points x and y. The gradient of their distance in x is slope × (x - y + gap × stretch × x).
#[derive(Clone, Copy)]
struct Link {
    /// e to the minus distance.
    nearness: f64,
    slope: f64,
    gap: f64,
}

impl Link {
    #[inline]
    fn new(x: &[f64], y: &[f64], stretches: f64) -> Self {
        let gap: f64 = x.iter().zip(y).map(|(x, y)| (x - y) * (x - y)).sum();
        let cosh_less_one = 2.0 * gap * stretches;
        let sinh = (cosh_less_one * (cosh_less_one + 2.0)).sqrt();
        let slope = if gap > 0.0 { 4.0 * stretches / sinh } else { 0.0 };
        Self { nearness: 1.0 / (1.0 + cosh_less_one + sinh), slope, gap }
    }

    /// Adds `weight` times the distance's gradient in `x`.
    #[inline]
    fn push(self, weight: f64, x: &[f64], stretch: f64, y: &[f64], gradient: &mut [f64]) {
        let (weight, outward) = (weight * self.slope, self.gap * stretch);
        for ((entry, x), y) in gradient.iter_mut().zip(x).zip(y) {
            *entry += weight * (x - y + outward * x);
        }
    }
}

/// One run's share of the loss and gradient.
struct Tally<'a> {
    points: &'a Matrix,
    stretches: &'a [f64],
    loss: f64,
    gradient: Matrix,
    rivals: Vec<(u32, Link)>,
}

impl<'a> Tally<'a> {
    fn new(points: &'a Matrix, stretches: &'a [f64]) -> Self {
        let gradient = Matrix::zeros(points.rows(), points.cols());
        Self { points, stretches, loss: 0.0, gradient, rivals: Vec::new() }
    }

    /// Adds one node's terms, and moves its `kept` nearest negatives to the front.
    fn rank(&mut self, node: usize, related: &[u32], negatives: &mut [u32], kept: usize) {
        let mut rivals = std::mem::take(&mut self.rivals);
        rivals.clear();
        rivals.extend(negatives.iter().map(|&other| (other, self.link(node, other as usize))));
        let crowd: f64 = rivals.iter().map(|(_, link)| link.nearness).sum();
        let mut pressure = 0.0;
        for &other in related {
            let link = self.link(node, other as usize);
            let per_total = 1.0 / (link.nearness + crowd);
            self.loss -= (link.nearness * per_total).ln();
            self.push_both(node, other as usize, link, crowd * per_total);
            pressure += per_total;
        }
        for &(other, link) in &rivals {
            self.push_both(node, other as usize, link, -pressure * link.nearness);
        }
        if kept < rivals.len() {
            rivals.select_nth_unstable_by_key(kept, |(_, link)| !link.nearness.to_bits());
            negatives.iter_mut().zip(&rivals).for_each(|(slot, &(other, _))| *slot = other);
        }
        self.rivals = rivals;
    }

    /// Adds `strength` times the squared distance from a node to its `anchor`.
    fn hold(&mut self, node: usize, anchor: &[f64], strength: f64) {
        let (point, own) = (self.points.row(node), self.stretches[node]);
        let link = Link::new(point, anchor, own * stretch(anchor));
        let distance = -link.nearness.ln();
        self.loss += strength * distance * distance;
        link.push(2.0 * strength * distance, point, own, anchor, self.gradient.row_mut(node));
    }

    #[inline]
    fn link(&self, a: usize, b: usize) -> Link {
        Link::new(self.points.row(a), self.points.row(b), self.stretches[a] * self.stretches[b])
    }

    #[inline]
    fn push_both(&mut self, a: usize, b: usize, link: Link, weight: f64) {
        let (x, y) = (self.points.row(a), self.points.row(b));
        link.push(weight, x, self.stretches[a], y, self.gradient.row_mut(a));
        link.push(weight, y, self.stretches[b], x, self.gradient.row_mut(b));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::embed::optimise::assert_gradient;
    use crate::embed::{Direction, Graph};

    #[test]
    fn the_gradient_matches_finite_differences() {
        let graph = Graph::unweighted(15, (1..15).map(|node| [node, (node - 1) / 2])).unwrap();
        let relations = Relations::new(&graph, Direction::Auto, true).unwrap();
        let rng = &mut random::stream(1, 0);
        let [points, anchors] = [(); 2].map(|()| random::normal_matrix(15, 3, 0.25, rng));
        let mut ranking = Ranking::new(&relations, 6, anchors, 0.3);
        ranking.resample(0, 0);
        assert_gradient(&points, |points, gradient| ranking.loss(points, gradient));
    }
}
