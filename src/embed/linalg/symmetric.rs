//! Every eigenpair of a dense symmetric matrix, in O(n³).
//!
//! Householder reduction to a tridiagonal matrix, then implicit QR steps with Wilkinson's shift:
//! the symmetric QR algorithm. Errors are a few roundings of the largest eigenvalue.

use super::orthogonal::Householder;
use super::{identity, rotate_rows, unsolved};
use crate::Result;
use crate::embed::Matrix;
use crate::embed::simd::{add_scaled, dot, vectorised};

/// A symmetric matrix's eigenvalues in rising order, and its eigenvectors, one a row. Only the
/// lower triangle is read.
pub(in crate::embed) fn symmetric_eigen(matrix: &Matrix) -> Result<(Vec<f64>, Matrix)> {
    let size = matrix.rows();
    let scale = matrix.values().iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
    let scaled = Matrix::from_fn(size, size, |i, j| matrix[(i.max(j), i.min(j))] / scale);
    let solved = vectorised(
        #[inline(always)]
        || Tridiagonal::of(scaled).diagonalised(),
    );
    let Tridiagonal { diagonal, basis, .. } = solved.ok_or_else(|| unsolved("eigen-solver"))?;
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&a, &b| diagonal[a].total_cmp(&diagonal[b]));
    Ok((order.iter().map(|&i| diagonal[i] * scale).collect(), basis.select_rows(&order)))
}

/// A matrix whose largest entry was 1, in the orthonormal `basis`.
struct Tridiagonal {
    diagonal: Vec<f64>,
    /// Entry i joins rows i and i + 1.
    beside: Vec<f64>,
    basis: Matrix,
}

impl Tridiagonal {
    #[inline(always)]
    fn of(mut matrix: Matrix) -> Self {
        let size = matrix.rows();
        let (mut reflections, mut beside) = (Vec::new(), Vec::new());
        for rest in 1..size {
            let (reflection, entry) = Householder::clearing(&matrix.row(rest - 1)[rest..]);
            // Reflecting on both sides subtracts v·wᵀ + w·vᵀ, where w = Av - ½(vᵀAv)v.
            let (v, mut w) = (&reflection.0, vec![0.0; size - rest]);
            for (i, w) in w.iter_mut().enumerate() {
                *w = dot(&matrix.row(rest + i)[rest..], v);
            }
            let half = 0.5 * dot(v, &w);
            add_scaled(&mut w, -half, v);
            for i in 0..v.len() {
                let row = &mut matrix.row_mut(rest + i)[rest..];
                add_scaled(row, -v[i], &w);
                add_scaled(row, -w[i], v);
            }
            reflections.push(reflection);
            beside.push(entry);
        }
        let mut basis = identity(size);
        for i in 0..size {
            for reflection in reflections[..i].iter().rev() {
                reflection.apply(basis.row_mut(i));
            }
        }
        Self { diagonal: (0..size).map(|i| matrix[(i, i)]).collect(), beside, basis }
    }

    /// `None` if it does not converge, which takes a NaN.
    #[inline(always)]
    fn diagonalised(mut self) -> Option<Self> {
        for _ in 0..=30 * self.diagonal.len() {
            let is_split = |&i: &usize| {
                let size = self.diagonal[i].abs() + self.diagonal[i + 1].abs();
                self.beside[i].abs() <= 0.5 * f64::EPSILON * size.max(1e-3)
            };
            let Some(last) = (0..self.beside.len()).rfind(|i| !is_split(i)) else {
                return Some(self);
            };
            let first = (0..last).rfind(is_split).map_or(0, |i| i + 1);
            self.beside.truncate(last + 1);
            self.step(first, last + 1);
        }
        None
    }

    /// One shifted QR step on rows `first..=last`, chasing the bulge down with rotations.
    #[inline(always)]
    fn step(&mut self, first: usize, last: usize) {
        let Self { diagonal, beside, basis } = self;
        let (half_gap, corner) = ((diagonal[last - 1] - diagonal[last]) / 2.0, beside[last - 1]);
        let shift = diagonal[last]
            - corner * corner / (half_gap + half_gap.hypot(corner).copysign(half_gap));
        let (mut kept, mut bulge) = (diagonal[first] - shift, beside[first]);
        for i in first..last {
            let length = (kept * kept + bulge * bulge).sqrt();
            let (c, s) =
                if length < 1e-140 { (1.0, 0.0) } else { (kept / length, -bulge / length) };
            if i > first {
                beside[i - 1] = length;
            }
            let (a, b, link) = (diagonal[i], diagonal[i + 1], beside[i]);
            diagonal[i] = c * c * a - 2.0 * c * s * link + s * s * b;
            diagonal[i + 1] = s * s * a + 2.0 * c * s * link + c * c * b;
            beside[i] = c * s * (a - b) + (c * c - s * s) * link;
            kept = beside[i];
            if i + 1 < last {
                bulge = -s * beside[i + 1];
                beside[i + 1] *= c;
            }
            rotate_rows(basis, [i, i + 1], c, s);
        }
    }
}
