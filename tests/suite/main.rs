//! Integration tests. They share one binary, because each binary links wgpu anew.

mod cell_files;
mod cells;
mod shapes;
mod support;
