//! Matrix products.

use rayon::prelude::*;

use crate::embed::{Matrix, parallel};

impl Matrix {
    /// A·B.
    pub(crate) fn times(&self, other: &Self) -> Self {
        self.product(Operand::of(other))
    }

    /// A·Bᵀ: the dot product of each row with each row of `other`.
    pub(crate) fn times_transposed(&self, other: &Self) -> Self {
        self.product(Operand::of(other).transposed())
    }

    /// Aᵀ·B, for two tall matrices.
    pub(crate) fn transposed_times(&self, other: &Self) -> Self {
        assert_eq!(self.rows(), other.rows());
        let (rows, cols) = (self.cols(), other.cols());
        let chunk = self.rows().div_ceil(16).max(1024);
        let values = parallel::sum_vectors(self.rows(), chunk, rows * cols, |range, part| {
            let [a, b] = [self, other].map(|tall| {
                Operand::rows(&tall.values()[range.start * tall.cols()..], range.len(), tall.cols())
            });
            multiply(part, a.transposed(), b);
        });
        Self::new(rows, cols, values).expect("the sum has the product's size")
    }

    fn product(&self, other: Operand) -> Self {
        const ROWS_AT_ONCE: usize = 256;
        let cols = other.shape[1];
        let mut product = Self::zeros(self.rows(), cols);
        let blocks = product.values_mut().par_chunks_mut(ROWS_AT_ONCE * cols.max(1));
        blocks.enumerate().for_each(|(index, block)| {
            let rows = &self.values()[index * ROWS_AT_ONCE * self.cols()..];
            multiply(block, Operand::rows(rows, block.len() / cols, self.cols()), other);
        });
        product
    }
}

/// A borrowed matrix, all of whose entries lie within its slice.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    values: &'a [f64],
    shape: [usize; 2],
    strides: [isize; 2],
}

impl<'a> Operand<'a> {
    /// The first `rows` rows of `values`.
    pub(super) fn rows(values: &'a [f64], rows: usize, cols: usize) -> Self {
        Self { values: &values[..rows * cols], shape: [rows, cols], strides: [cols as isize, 1] }
    }

    fn of(matrix: &'a Matrix) -> Self {
        Self::rows(matrix.values(), matrix.rows(), matrix.cols())
    }

    pub(super) fn transposed(mut self) -> Self {
        self.shape.reverse();
        self.strides.reverse();
        self
    }
}

/// Writes A·B to `out`, row by row.
#[expect(unsafe_code, reason = "matrixmultiply takes pointers")]
#[rustfmt::skip]
pub(super) fn multiply(out: &mut [f64], a: Operand, b: Operand) {
    let ([rows, inner], cols) = (a.shape, b.shape[1]);
    assert_eq!((out.len(), b.shape[0]), (rows * cols, inner));
    // SAFETY: an operand's entries lie within its slice, `out` has just been checked to hold the
    // product, and being borrowed mutably it overlaps neither.
    unsafe {
        matrixmultiply::dgemm(
            rows, inner, cols,
            1.0, a.values.as_ptr(), a.strides[0], a.strides[1],
            b.values.as_ptr(), b.strides[0], b.strides[1],
            0.0, out.as_mut_ptr(), cols as isize, 1,
        );
    }
}
