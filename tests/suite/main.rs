//! Integration tests. They share one binary, because each binary links wgpu anew.

#[cfg(target_os = "linux")]
mod adapters;
mod animation;
mod cell_files;
mod cells;
#[cfg(feature = "embed")]
mod embed;
mod manifolds;
mod pictures;
mod scenes;
mod shapes;
mod files;
mod support;
mod tiling;
