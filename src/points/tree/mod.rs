//! The spatial hierarchy: a k-d tree whose nodes are balls about their centroids.
//!
//! Each node is halved at the middle of the longest side of its points' box, so the tree follows
//! clusters to any depth, and its shape does not depend on the order of the rows. The points are
//! sorted so that each node's are one run of *slots*. Balls suit every camera, because Möbius maps
//! take balls to balls.

use std::array;
use std::collections::VecDeque;
use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use crate::pages::ask_for_huge_pages;
use crate::{Progress, Result};

/// The most points in a leaf.
const LEAF_POINTS: usize = 16;

/// A subtree of this many points is built by one thread, within its cache.
const BLOCK_POINTS: usize = 1 << 15;

/// Below this level nodes are halved by count, which bounds the depth whatever the data.
const DEEPEST_SPATIAL_LEVEL: u32 = 200;

/// Some points, and a ball that holds them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub(crate) centroid: DVec3,
    radius: f32,
    start: u32,
    count: u32,
    /// The first of two neighbouring nodes, or 0 in a leaf.
    first_child: u32,
}

impl Node {
    #[inline]
    pub(crate) fn radius(&self) -> f64 {
        f64::from(self.radius)
    }

    #[inline]
    pub(crate) fn slots(&self) -> Range<usize> {
        self.start as usize..self.start as usize + self.count as usize
    }

    #[inline]
    pub(crate) fn children(&self) -> Option<[usize; 2]> {
        let first = self.first_child as usize;
        (first != 0).then_some([first, first + 1])
    }
}

/// Points in slot order, and the nodes over them. Children come after their parents.
pub(crate) struct Tree {
    /// The third is empty for points of a plane.
    axes: [Vec<f64>; 3],
    rows: Vec<u32>,
    nodes: Vec<Node>,
}

impl Tree {
    /// The index of the node that holds every point.
    pub(crate) const ROOT: usize = 0;

    /// Sorts at least one finite point, in place. `rows` says which row each one is.
    pub(crate) fn new(
        mut axes: [Vec<f64>; 3],
        mut rows: Vec<u32>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        progress.begin("indexing points", rows.len() as u64);
        let [x, y, z] = &mut axes;
        let top = if z.is_empty() {
            Top::grow(Part { axes: [x, y], rows: &mut rows, start: 0, level: 0 }, progress)?
        } else {
            Top::grow(Part { axes: [x, y, z], rows: &mut rows, start: 0, level: 0 }, progress)?
        };
        Ok(Self { axes, rows, nodes: top.into_nodes() })
    }

    #[inline]
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The row in each slot.
    #[inline]
    pub(crate) fn rows(&self) -> &[u32] {
        &self.rows
    }

    #[inline]
    pub(crate) fn position(&self, slot: usize) -> DVec3 {
        let [x, y, z] = &self.axes;
        DVec3::new(x[slot], y[slot], z.get(slot).copied().unwrap_or(0.0))
    }

    /// A value for each node: `of_leaf` for a leaf's slots, and `join` of its children's above.
    pub(crate) fn summarise<T: Copy + Default + Send>(
        &self,
        of_leaf: impl Fn(Range<usize>) -> T + Sync,
        join: impl Fn(T, T) -> T,
    ) -> Vec<T> {
        let leaf =
            |node: &Node| node.children().map_or_else(|| of_leaf(node.slots()), |_| T::default());
        let mut values: Vec<T> = self.nodes.par_iter().map(leaf).collect();
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let Some([first, second]) = node.children() {
                values[index] = join(values[first], values[second]);
            }
        }
        values
    }
}

/// The points of a node that is yet to be built.
struct Part<'a, const D: usize> {
    axes: [&'a mut [f64]; D],
    rows: &'a mut [u32],
    start: u32,
    level: u32,
}

/// The top of the tree, with whole blocks below it.
enum Top {
    Block(Vec<Node>),
    Halved(Node, Box<[Top; 2]>),
}

impl Top {
    /// Depth first, so that a part is still in the cache when its halves are sorted.
    fn grow<const D: usize>(part: Part<D>, progress: &dyn Progress) -> Result<Self> {
        if part.rows.len() <= BLOCK_POINTS {
            return progress.step(part.rows.len() as u64).map(|()| Self::Block(grow_block(part)));
        }
        let (node, [lower, upper]) = part.halve();
        let (lower, upper) =
            rayon::join(|| Self::grow(lower, progress), || Self::grow(upper, progress));
        Ok(Self::Halved(node, Box::new([lower?, upper?])))
    }

    fn count(&self) -> usize {
        match self {
            Self::Block(nodes) => nodes.len(),
            Self::Halved(_, halves) => 1 + halves[0].count() + halves[1].count(),
        }
    }

    /// Every node, with the top's a level at a time.
    fn into_nodes(self) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(self.count());
        ask_for_huge_pages(nodes.spare_capacity_mut());
        nodes.push(Node::default());
        let mut pending = VecDeque::from([(Tree::ROOT, self)]);
        while let Some((index, top)) = pending.pop_front() {
            match top {
                Self::Block(block) => graft(&mut nodes, index, block),
                Self::Halved(node, halves) => {
                    let first = nodes.len();
                    nodes[index] = Node { first_child: first as u32, ..node };
                    nodes.extend([Node::default(); 2]);
                    pending.extend((first..).zip(*halves));
                }
            }
        }
        nodes
    }
}

/// Builds a subtree breadth first, so that the upper levels, which a frame reads, lie together.
fn grow_block<const D: usize>(all: Part<D>) -> Vec<Node> {
    let mut nodes = Vec::with_capacity(all.rows.len() / 4);
    let mut queue = VecDeque::from([all]);
    while let Some(part) = queue.pop_front() {
        if part.rows.len() <= LEAF_POINTS {
            nodes.push(part.leaf());
        } else {
            let (node, halves) = part.halve();
            nodes.push(Node { first_child: (nodes.len() + 1 + queue.len()) as u32, ..node });
            queue.extend(halves);
        }
    }
    nodes
}

/// Puts a block's root at `index`, and the rest of it at the end.
fn graft(nodes: &mut Vec<Node>, index: usize, mut block: Vec<Node>) {
    let shift = nodes.len() as u32 - 1;
    for node in block.iter_mut().filter(|node| node.first_child != 0) {
        node.first_child += shift;
    }
    nodes[index] = block[0];
    nodes.extend_from_slice(&block[1..]);
}

impl<const D: usize> Part<'_, D> {
    fn leaf(&self) -> Node {
        let mean: [f64; D] = array::from_fn(|axis| Spread::of(self.axes[axis]).mean);
        let square = |at: usize| (0..D).map(|k| (self.axes[k][at] - mean[k]).powi(2)).sum::<f64>();
        self.node(mean, (0..self.rows.len()).map(square).fold(0.0, f64::max))
    }

    fn halve(mut self) -> (Node, [Self; 2]) {
        let spreads: [Spread; D] = array::from_fn(|axis| Spread::of(self.axes[axis]));
        let to_corner = spreads.iter().map(|spread| spread.reach().powi(2)).sum();
        let node = self.node(spreads.map(|spread| spread.mean), to_corner);

        let longer =
            |a: usize, b: usize| if spreads[b].width() > spreads[a].width() { b } else { a };
        let axis = (0..D).fold(0, longer);
        let Spread { low, high, .. } = spreads[axis];
        let below = if low < high && self.level < DEEPEST_SPATIAL_LEVEL {
            self.partition(axis, low.midpoint(high).max(low.next_up()))
        } else {
            self.rows.len() / 2
        };
        (node, self.split_at(below))
    }

    fn node(&self, mean: [f64; D], square_radius: f64) -> Node {
        Node {
            centroid: DVec3::from_array(array::from_fn(|k| mean.get(k).copied().unwrap_or(0.0))),
            radius: (square_radius.sqrt() as f32).max(f32::MIN_POSITIVE).next_up(),
            start: self.start,
            count: self.rows.len() as u32,
            first_child: 0,
        }
    }

    /// Moves the points below `cut` to the front, and counts them. Every point is swapped, because
    /// a branch on each would be mispredicted half the time.
    fn partition(&mut self, axis: usize, cut: f64) -> usize {
        let (rows, mut below) = (&mut *self.rows, 0);
        let mut axes = self.axes.each_mut().map(|values| &mut values[..rows.len()]);
        axes.swap(0, axis);
        for at in 0..rows.len() {
            let is_below = axes[0][at] < cut;
            for values in &mut axes {
                values.swap(below, at);
            }
            rows.swap(below, at);
            below += usize::from(is_below);
        }
        below
    }

    fn split_at(self, count: usize) -> [Self; 2] {
        let Self { axes: mut upper, rows, start, level } = self;
        let lower = upper.each_mut().map(|values| {
            let (front, back) = std::mem::take(values).split_at_mut(count);
            *values = back;
            front
        });
        let (lower_rows, upper_rows) = rows.split_at_mut(count);
        [
            Self { axes: lower, rows: lower_rows, start, level: level + 1 },
            Self { axes: upper, rows: upper_rows, start: start + count as u32, level: level + 1 },
        ]
    }
}

/// The range and mean of one coordinate.
#[derive(Clone, Copy)]
struct Spread {
    low: f64,
    high: f64,
    mean: f64,
}

impl Spread {
    /// Sums offsets from the first value, which keeps the digits of a tiny cluster at the rim.
    fn of(values: &[f64]) -> Self {
        const LANES: usize = 4;
        let first = values[0];
        let (mut low, mut high, mut sum) = ([first; LANES], [first; LANES], [0.0; LANES]);
        let mut take = |lane: usize, value: f64| {
            low[lane] = if value < low[lane] { value } else { low[lane] };
            high[lane] = if value > high[lane] { value } else { high[lane] };
            sum[lane] += value - first;
        };
        let (chunks, rest) = values.as_chunks::<LANES>();
        for chunk in chunks {
            (0..LANES).for_each(|lane| take(lane, chunk[lane]));
        }
        rest.iter().for_each(|&value| take(0, value));
        Self {
            low: low.into_iter().fold(first, f64::min),
            high: high.into_iter().fold(first, f64::max),
            mean: first + sum.iter().sum::<f64>() / values.len() as f64,
        }
    }

    fn width(self) -> f64 {
        self.high - self.low
    }

    /// The farthest that a value lies from the mean.
    fn reach(self) -> f64 {
        (self.high - self.mean).max(self.mean - self.low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(x: Vec<f64>, y: Vec<f64>) {
        let rows = (0..x.len() as u32).collect();
        let tree = Tree::new([x.clone(), y.clone(), Vec::new()], rows, &()).unwrap();
        for (slot, &row) in tree.rows().iter().enumerate() {
            assert_eq!(tree.position(slot), DVec3::new(x[row as usize], y[row as usize], 0.0));
        }
        for node in tree.nodes() {
            let inside = |slot| tree.position(slot).distance(node.centroid) <= node.radius();
            assert!(node.slots().all(inside));
            assert!(node.children().is_some() || (1..=LEAF_POINTS).contains(&node.slots().len()));
        }
        assert_eq!(tree.summarise(|slots| slots.len(), |a, b| a + b)[Tree::ROOT], x.len());
    }

    #[test]
    fn every_ball_holds_its_points_and_every_point_is_in_one_leaf() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut axis = || (0..100_000).map(|_| random.f64().powi(9)).collect();
        check(axis(), axis());
    }

    #[test]
    fn duplicates_neighbouring_floats_and_geometric_series_end_in_small_leaves() {
        check(vec![0.5; 1000], vec![0.25; 1000]);
        check([0.5, 0.5f64.next_up()].repeat(500), vec![0.0; 1000]);
        check((0..1000).map(|power| 0.5f64.powi(power)).collect(), vec![0.0; 1000]);
    }
}
