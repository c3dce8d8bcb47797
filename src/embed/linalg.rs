//! Products and factorisations. Only this file uses faer, so its generics are compiled once.
//!
//! faer runs on one thread, on pieces cut by size alone, which keeps results reproducible.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Accum, Conj, MatMut, MatRef, Par, Side};
use rayon::prelude::*;

use super::sparse::Sparse;
use super::{Matrix, parallel};
use crate::limits::check_memory;
use crate::{Error, Result};

impl Matrix {
    /// A·B.
    pub(crate) fn times(&self, other: &Self) -> Self {
        product(view(self), view(other))
    }

    /// A·Bᵀ: the dot product of each row with each row of `other`.
    pub(crate) fn times_transposed(&self, other: &Self) -> Self {
        product(view(self), view(other).transpose())
    }

    /// Aᵀ·B, for two tall matrices.
    pub(crate) fn transposed_times(&self, other: &Self) -> Self {
        assert_eq!(self.rows(), other.rows());
        let (rows, cols) = (self.cols(), other.cols());
        let chunk = self.rows().div_ceil(16).max(1024);
        let values = parallel::sum_vectors(self.rows(), chunk, rows * cols, |range, part| {
            let [a, b] = [self, other].map(|tall| view(tall).subrows(range.start, range.len()));
            multiply(part, a.transpose(), b);
        });
        Self::new(rows, cols, values).expect("the sum has the product's size")
    }
}

fn product(a: MatRef<f64>, b: MatRef<f64>) -> Matrix {
    const ROWS_AT_ONCE: usize = 256;
    let mut product = Matrix::zeros(a.nrows(), b.ncols());
    let blocks = product.values_mut().par_chunks_mut(ROWS_AT_ONCE * b.ncols().max(1));
    blocks.enumerate().for_each(|(index, block)| {
        multiply(block, a.subrows(index * ROWS_AT_ONCE, block.len() / b.ncols()), b);
    });
    product
}

fn multiply(out: &mut [f64], a: MatRef<f64>, b: MatRef<f64>) {
    let out = MatMut::from_row_major_slice_mut(out, a.nrows(), b.ncols());
    faer::linalg::matmul::matmul(out, Accum::Replace, a, b, 1.0, Par::Seq);
}

fn view(matrix: &Matrix) -> MatRef<'_, f64> {
    MatRef::from_row_major_slice(matrix.values(), matrix.rows(), matrix.cols())
}

fn owned(matrix: MatRef<f64>) -> Matrix {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)])
}

fn unsolved(what: &str) -> Error {
    Error::Data(format!("the {what} did not converge; rescale the data to a moderate range"))
}

/// A symmetric matrix's eigenvalues in rising order, and its eigenvectors, one a row.
pub(super) fn symmetric_eigen(matrix: &Matrix) -> Result<(Vec<f64>, Matrix)> {
    let eigen =
        view(matrix).self_adjoint_eigen(Side::Lower).map_err(|_| unsolved("eigen-solver"))?;
    Ok((eigen.S().column_vector().iter().copied().collect(), owned(eigen.U().transpose())))
}

/// A = U·diag(values)·Vᵀ, with the values falling.
pub(crate) struct Svd {
    pub u: Matrix,
    pub values: Vec<f64>,
    pub v: Matrix,
}

/// The thin singular value decomposition.
pub(crate) fn svd(matrix: &Matrix) -> Result<Svd> {
    let svd = view(matrix).thin_svd().map_err(|_| unsolved("singular value decomposition"))?;
    let values = svd.S().column_vector().iter().copied().collect();
    Ok(Svd { u: owned(svd.U()), values, v: owned(svd.V()) })
}

/// The Q of the thin QR decomposition.
pub(crate) fn orthonormal_columns(matrix: &Matrix) -> Matrix {
    owned(view(matrix).qr().compute_thin_Q().as_ref())
}

/// The X with A·X = B, or `None` unless A is positive definite.
pub(crate) fn solve_positive_definite(a: &Matrix, b: &Matrix) -> Option<Matrix> {
    Some(owned(view(a).llt(Side::Lower).ok()?.solve(view(b)).as_ref()))
}

/// The Cholesky factor of a sparse matrix, in a fill-reducing order.
pub(super) struct SparseCholesky {
    pattern: SymbolicCholesky<usize>,
    values: Vec<f64>,
}

impl SparseCholesky {
    /// Factors a symmetric matrix, or gives `None` unless it is positive definite.
    pub(super) fn new(matrix: &Sparse) -> Result<Option<Self>> {
        const FIX: &str = "use fewer rows or neighbours";
        let n = matrix.size();
        let columns: Vec<usize> = matrix.columns.iter().map(|&column| column as usize).collect();
        let shape = SymbolicSparseColMatRef::new_checked(n, n, &matrix.starts, None, &columns);
        let pattern =
            factorize_symbolic_cholesky(shape, Side::Lower, Default::default(), Default::default())
                .map_err(|_| Error::TooLarge(format!("the sparse factor is too large; {FIX}")))?;
        check_memory(8.0 * pattern.len_val() as f64, "the sparse Cholesky factor", FIX)?;
        let mut values = vec![0.0; pattern.len_val()];
        let scratch = pattern.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let definite = pattern
            .factorize_numeric_llt::<f64>(
                &mut values,
                SparseColMatRef::new(shape, &matrix.values),
                Side::Lower,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut MemBuffer::new(scratch)),
                Default::default(),
            )
            .is_ok();
        Ok(definite.then_some(Self { pattern, values }))
    }

    /// A⁻¹ applied to each row of `block`.
    pub(super) fn solve(&self, block: &Matrix) -> Matrix {
        let mut solved = block.clone();
        let scratch = self.pattern.solve_in_place_scratch::<f64>(block.rows(), Par::Seq);
        LltRef::new(&self.pattern, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(solved.values_mut(), block.cols(), block.rows()),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
        );
        solved
    }
}
