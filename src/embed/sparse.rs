//! A sparse symmetric matrix.

use std::mem::{replace, take};

use rayon::prelude::*;

use super::Matrix;

/// A symmetric matrix in compressed rows, with both triangles and the whole diagonal stored.
#[derive(Clone, Debug)]
pub(crate) struct Sparse {
    pub(super) starts: Vec<usize>,
    pub(super) columns: Vec<u32>,
    pub(super) values: Vec<f64>,
}

impl Sparse {
    /// From `(row, column, value)` entries of both triangles. Repeats are summed in order.
    pub(crate) fn from_triplets(size: usize, entries: Vec<(u32, u32, f64)>) -> Self {
        let mut counts = vec![1; size];
        entries.iter().for_each(|&(row, ..)| counts[row as usize] += 1);
        let mut rows: Vec<Vec<(u32, f64)>> = counts.into_iter().map(Vec::with_capacity).collect();
        for (row, column, value) in entries.into_iter().chain((0..size as u32).map(|i| (i, i, 0.0)))
        {
            rows[row as usize].push((column, value));
        }

        // Summing before sorting leaves far less to sort.
        let mut matrix = Self { starts: vec![0], columns: Vec::new(), values: Vec::new() };
        let (mut sums, mut last_row) = (vec![0.0; size], vec![usize::MAX; size]);
        for (index, row) in rows.into_iter().enumerate() {
            let start = matrix.columns.len();
            for (column, value) in row {
                if replace(&mut last_row[column as usize], index) != index {
                    matrix.columns.push(column);
                }
                sums[column as usize] += value;
            }
            let columns = &mut matrix.columns[start..];
            columns.sort_unstable();
            matrix.values.extend(columns.iter().map(|&column| take(&mut sums[column as usize])));
            matrix.starts.push(matrix.columns.len());
        }
        matrix
    }

    pub(crate) fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// The columns and values of row `i`.
    pub(crate) fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> {
        let slots = self.starts[i]..self.starts[i + 1];
        let columns = self.columns[slots.clone()].iter().map(|&column| column as usize);
        columns.zip(self.values[slots].iter().copied())
    }

    /// The matrix applied to each row of `block`.
    pub(crate) fn apply(&self, block: &Matrix) -> Matrix {
        let mut images = Matrix::zeros(block.rows(), self.size());
        for (image, vector) in images.iter_rows_mut().zip(block.iter_rows()) {
            image.par_iter_mut().enumerate().with_min_len(1024).for_each(|(i, entry)| {
                *entry = self.row(i).map(|(j, value)| value * vector[j]).sum();
            });
        }
        images
    }

    pub(crate) fn to_dense(&self) -> Matrix {
        let mut dense = Matrix::zeros(self.size(), self.size());
        for (i, row) in dense.iter_rows_mut().enumerate() {
            self.row(i).for_each(|(j, value)| row[j] = value);
        }
        dense
    }

    /// A bound on every eigenvalue's size: the largest absolute row sum.
    pub(crate) fn norm(&self) -> f64 {
        let row_sum = |i| self.row(i).map(|(_, value)| value.abs()).sum();
        (0..self.size()).map(row_sum).fold(0.0, f64::max)
    }

    /// The matrix with `shift` added along its diagonal.
    pub(super) fn shifted(&self, shift: f64) -> Self {
        let mut shifted = self.clone();
        for i in 0..self.size() {
            let before = self.row(i).take_while(|&(j, _)| j < i).count();
            shifted.values[self.starts[i] + before] += shift;
        }
        shifted
    }
}
